//! The macros of `filter-spec`. Depend on that crate instead.
//!
//! Each macro parses its attributes into a model, validates the model, and emits data and thin calls. Rules that need
//! types are emitted as checks for the compiler. After a mistake the rest is still emitted, so one run reports all.

mod attr;
mod entity;
mod errors;
mod request;
mod scalar;
mod syntax;

use proc_macro::TokenStream;
use syn::DeriveInput;

use errors::Errors;

/// Makes a struct stand for a table. `docs/entities.md` is the reference.
///
/// | attribute | keys |
/// |---|---|
/// | `#[entity]` | `table`, `schema`, `rename_all`, `needs_scope` |
/// | `#[column]` | `key`, `name`, `hidden`, `skip`, `json`, `computed`, `database_collation`, `stored_as_text` |
/// | `#[param]` | `min`, `max`, `min_length`, `max_length`, `pattern`, `example`, `deprecated` |
/// | `#[belongs_to]`, `#[has_one]`, `#[has_many]` | `foreign_key`, `references`; on the struct also `name` and `target` |
/// | `#[many_to_many]` | the same, and `through`, `through_schema`, `target_key`, `target_references` |
#[proc_macro_derive(Entity, attributes(entity, column, param, belongs_to, has_one, has_many, many_to_many))]
pub fn derive_entity(input: TokenStream) -> TokenStream {
    derive(input, entity::expand)
}

/// Lets an enum or a newtype be a column and a parameter. `docs/entities.md` is the reference.
///
/// | `#[scalar]` on | keys |
/// |---|---|
/// | an enum | `rename_all`, `integer` |
/// | a variant | `rename`, `stored` |
#[proc_macro_derive(Scalar, attributes(scalar))]
pub fn derive_scalar(input: TokenStream) -> TokenStream {
    derive(input, scalar::expand)
}

/// Makes a struct or a trait a filter whose parts must all hold. `docs/annotations.md` is the reference.
///
/// | where | keys |
/// |---|---|
/// | any statement | `filter(…)`, `conjunction(…)`, `disjunction(…)`, `any(…)`, `all(…)`, `none(…)`, `negate` |
/// | the attribute itself | `entity`, `extends(…)`, `deny_unknown`, `deserialize = false`, `limits` |
/// | `filter(…)` and `#[filter]` | `path`, `op`, `param`, `params`, `default`, `defaults`, `constant`, `constants`, `with`, `negate`, `ignore_case`, `nulls`, `format`, `separator`, `target_type`, `attribute_path` |
///
/// A field can also have `#[filter(flatten)]`, `#[param(…)]`, `#[listing(…)]` and `#[serde(…)]`.
#[proc_macro_attribute]
pub fn conjunction(args: TokenStream, item: TokenStream) -> TokenStream {
    request::gather("conjunction", args.into(), item.into()).into()
}

/// Like [`macro@conjunction`], where one of the parts must hold.
#[proc_macro_attribute]
pub fn disjunction(args: TokenStream, item: TokenStream) -> TokenStream {
    request::gather("disjunction", args.into(), item.into()).into()
}

/// Loads the relations along a path with the rows: `#[fetching("album.artist")]`.
///
/// With `join = Inner` it also drops the rows that have none.
#[proc_macro_attribute]
pub fn fetching(args: TokenStream, item: TokenStream) -> TokenStream {
    request::gather("fetching", args.into(), item.into()).into()
}

#[doc(hidden)]
#[proc_macro_derive(__Request, attributes(__logic, filter, param, listing, serde))]
pub fn derive_request(input: TokenStream) -> TokenStream {
    derive(input, request::expand_struct)
}

#[doc(hidden)]
#[proc_macro_attribute]
pub fn __filter_trait(_: TokenStream, item: TokenStream) -> TokenStream {
    run(|errors| Some(request::expand_trait(errors.keep(syn::parse(item))?, errors)))
}

#[doc(hidden)]
#[proc_macro_attribute]
pub fn __document(_: TokenStream, item: TokenStream) -> TokenStream {
    request::document(item.into()).into()
}

fn derive(input: TokenStream, expand: fn(&DeriveInput, &Errors) -> Option<proc_macro2::TokenStream>) -> TokenStream {
    run(|errors| expand(&errors.keep(syntax::derive_input(input.into()))?, errors))
}

fn run(expand: impl FnOnce(&Errors) -> Option<proc_macro2::TokenStream>) -> TokenStream {
    let errors = Errors::default();
    let mut output = expand(&errors).unwrap_or_default();
    output.extend(errors.into_tokens());
    output.into()
}
