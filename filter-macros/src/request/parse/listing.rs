//! `#[listing(…)]`.

use syn::LitStr;

use super::checked_path;
use crate::attr::{Arg, Args};
use crate::request::model::{Facet, Key, Listing, Sort};

/// The fields of `ListNames`, which are also the parameters' usual names.
const ROLES: [&str; 10] =
    ["sort", "order_by", "page", "per_page", "limit", "offset", "cursor", "fields", "include", "facets"];

pub fn parse(mut args: Args) -> Listing {
    let mut renames = args.take("rename").and_then(|arg| arg.list());
    let names = ROLES.iter().map(|&role| (role, renames.as_mut().and_then(|renames| renames.name(role)))).collect();
    renames.into_iter().for_each(Args::finish);
    let listing = Listing {
        span: args.span,
        sorts: args.take_all(&["sort"]).iter().filter_map(Arg::list).flat_map(sorts).collect(),
        default_sort: args.name("default_sort"),
        per_page: args.take("per_page").and_then(|arg| arg.expr()),
        max_per_page: args.take("max_per_page").and_then(|arg| arg.expr()),
        total: args.take("total").and_then(|arg| arg.boolean()).unwrap_or(true),
        fields: args.take("fields").map_or(Some(Vec::new()), |arg| (!arg.is_flag()).then(|| paths(&arg))),
        includes: args.take_all(&["include"]).iter().flat_map(paths).collect(),
        facets: args.take_all(&["facet"]).iter().filter_map(Arg::list).flat_map(facets).collect(),
        names,
    };
    args.finish();
    listing
}

fn paths(arg: &Arg) -> Vec<LitStr> {
    let Some(mut args) = arg.list() else { return Vec::new() };
    let (errors, paths) = (args.errors, args.bare_strings());
    args.finish();
    paths.into_iter().filter_map(|path| checked_path(path, errors)).collect()
}

fn sorts(mut args: Args) -> Vec<Sort> {
    let ignore_case = args.flag("ignore_case");
    keys(args).into_iter().map(|key| Sort { key, ignore_case }).collect()
}

fn facets(mut args: Args) -> Vec<Facet> {
    let limit = args.take("limit").and_then(|arg| arg.expr());
    let ignore_own_filter = args.flag("ignore_own_filter").is_some();
    keys(args).into_iter().map(|key| Facet { key, limit: limit.clone(), ignore_own_filter }).collect()
}

/// Any number of paths that are their own names, or one with a `name`.
fn keys(mut args: Args) -> Vec<Key> {
    let (errors, span) = (args.errors, args.span);
    let errors_before = errors.count();
    let mut paths: Vec<_> = args.bare_strings().into_iter().chain(args.name("path")).collect();
    let name = args.name("name");
    let target_type = args.take("target_type").and_then(|arg| arg.ty());
    args.finish();
    match (&name, paths.len()) {
        _ if errors.count() > errors_before => {}
        (None, 0) => {
            errors.at(span, "name a path here, as in `(\"title\")` or `(name = \"price\", path = \"unit_price\")`")
        }
        (Some(name), 0) => paths.push(name.clone()),
        (Some(name), 2..) => errors.at(name.span(), "a `name` stands for one path: declare each other on its own"),
        _ => {}
    }
    let name = name.filter(|_| paths.len() == 1);
    let key =
        |path: LitStr| Key { name: name.as_ref().unwrap_or(&path).clone(), path, target_type: target_type.clone() };
    paths.into_iter().filter_map(|path| checked_path(path, errors)).map(key).collect()
}
