//! Reads an entity's attributes.

use heck::ToSnakeCase;
use proc_macro2::{Ident, Span};
use syn::punctuated::Punctuated;
use syn::{Attribute, DeriveInput, Expr, Field, LitStr, Meta, Token};

use super::aggregate::Aggregate;
use super::computed::{Computed, DIALECTS};
use super::fieldless::Fieldless;
use super::like::Like;
use super::model::{Column, Entity, JoinTable, Relation, RelationKind, Storage, Through};
use crate::attr::{Args, Case, Constraints, Via};
use crate::errors::Errors;
use crate::syntax::{Doc, is_named, name_of, named_fields, plain_expr, without_option, wrapped};

pub fn entity<'i>(input: &'i DeriveInput, errors: &Errors) -> Option<Entity<'i>> {
    let fields = named_fields(input, "an entity", errors)?;
    let snake_name = name_of(&input.ident).value().to_snake_case();
    let mut args = Args::of(&input.attrs, "entity", errors);
    let like = Like::parse(&mut args, &input.attrs);
    let mut entity = Entity {
        ident: &input.ident,
        doc: Doc::of(&input.attrs),
        table: args.name("table").map_or(snake_name.clone(), |table| table.value()),
        schema: args.name("schema"),
        needs_scope: args.flag("needs_scope").is_some(),
        ids_as_strings: args.flag("ids_as_strings").is_some(),
        columns: Vec::new(),
        fieldless: Fieldless::parse_all(&input.attrs, &like, errors),
        relations: Vec::new(),
        skipped: Vec::new(),
        broken: Vec::new(),
    };
    let case = args.take("rename_all").and_then(|arg| Case::parse(&arg));
    args.finish();
    refuse(&input.attrs, &["column", "param"], "goes on a field", errors);

    for (ident, field) in fields {
        refuse(&field.attrs, &["entity"], "goes on the struct", errors);
        let on_field =
            "goes on the struct; on a field, write `#[column(count = \"…\")]` or `#[column(computed = \"…\")]`";
        refuse(&field.attrs, &["aggregate", "computed"], on_field, errors);
        let mut relations = relation_attributes(&field.attrs, errors).into_iter();
        if let Some((kind, args)) = relations.next() {
            relations.for_each(|(_, again)| errors.at(again.span, "a field holds one relation: remove this one"));
            refuse(&field.attrs, &["column", "param"], "is for columns, and this field is a relation", errors);
            match relation(kind, args, Some((ident, field)), &snake_name, &like) {
                Some(relation) => entity.relations.push(relation),
                None => entity.broken.push(ident),
            }
        } else {
            add_column(&mut entity, ident, field, case, &like, errors);
        }
    }
    let declared = relation_attributes(&input.attrs, errors).into_iter();
    entity.relations.extend(declared.filter_map(|(kind, args)| relation(kind, args, None, &snake_name, &like)));
    Some(entity)
}

fn refuse(attrs: &[Attribute], names: &[&str], why: &str, errors: &Errors) {
    for name in names {
        if let Some(args) = Args::merged(attrs, name, errors) {
            errors.at(args.span, format_args!("`#[{name}]` {why}"));
        }
    }
}

fn add_column<'i>(
    entity: &mut Entity<'i>,
    ident: &'i Ident,
    field: &'i Field,
    case: Option<Case>,
    like: &Like,
    errors: &Errors,
) {
    let mut args = Args::of(&field.attrs, "column", errors);
    let (sqlx, is_marked) = (like.sqlx_field(field), field.attrs.iter().any(|attr| attr.path().is_ident("column")));
    if let Some(span) = sqlx.flatten.filter(|_| !is_marked) {
        errors.at(span, "an entity can't flatten a struct: declare its fields here, or add `#[column(skip)]`");
        return entity.broken.push(ident);
    }
    if args.flag("skip").is_some() || (sqlx.is_skipped && !is_marked) {
        args.rest().iter().for_each(|arg| arg.refuse("a skipped field is no column: remove this, or `skip`"));
        refuse(&field.attrs, &["param"], "is for columns, and this field is skipped", errors);
        return entity.skipped.push((ident, &field.ty));
    }
    for (holder, kinds) in [("One", "`#[belongs_to]` or `#[has_one]`"), ("Many", "`#[has_many]` or `#[many_to_many]`")]
    {
        if args.is_empty() && wrapped(&field.ty, holder).is_some() {
            errors.at(ident.span(), format_args!("say how these rows are related: add {kinds}"));
            return entity.broken.push(ident);
        }
    }

    let name = name_of(ident);
    let (renamed, computed) = (args.name("name"), Computed::parse(&mut args));
    let aggregate = Aggregate::parse(&mut args);
    if let Some(renamed) = renamed.as_ref().filter(|_| computed.is_some() || aggregate.is_some()) {
        errors.at(renamed.span(), "a computed column has no name in the database: remove `name`");
    }
    let cased =
        || case.map_or_else(|| like.sql_name(ident), |case| LitStr::new(&case.of_field(&name.value()), name.span()));
    let is_bytes = wrapped(without_option(&field.ty), "Vec").is_some_and(|item| is_named(item, &["u8"]));
    let is_named_json = wrapped(without_option(&field.ty), "Json").is_some();
    let json = args.take("json").and_then(|arg| Some((arg.span, arg.boolean()?)));
    let as_string = args.take("as_string").and_then(|arg| Some((arg.span, arg.boolean()?)));
    let marked = |mark: Option<(Span, bool)>| mark.and_then(|(span, is_set)| is_set.then_some(span));
    let storage = match Via::parse(&mut args, marked(as_string)) {
        Some(via) => {
            marked(json).into_iter().for_each(|span| errors.at(span, "`json` can't go with `via`: remove one"));
            Storage::Via(Box::new(via))
        }
        None if json.map_or(sqlx.is_json, |(_, is_set)| is_set) => Storage::Json,
        None if json.is_none() && is_named_json => Storage::NamedJson,
        None if is_bytes => Storage::Bytes,
        None => Storage::Typed,
    };
    let mut param = Args::of(&field.attrs, "param", errors);
    entity.columns.push(Column {
        ident,
        ty: &field.ty,
        sql_name: renamed.or(sqlx.rename).unwrap_or_else(cased),
        record_name: like.record_name(&name, &field.attrs),
        name,
        doc: Doc::of(&field.attrs),
        key: args.flag("key"),
        hidden: is_hidden(&mut args, &field.attrs),
        as_string,
        storage,
        database_collation: args.flag("database_collation"),
        stored_as_text: stored_as_text(&mut args),
        cast_to_text: args.flag("cast_to_text"),
        separator: args.take("separator").and_then(|arg| arg.string()),
        computed,
        aggregate,
        constraints: Constraints::parse(&mut param),
    });
    args.finish();
    param.finish();
}

fn is_hidden(args: &mut Args, attrs: &[Attribute]) -> bool {
    args.take("hidden").and_then(|arg| arg.boolean()).unwrap_or_else(|| is_never_serialized(attrs))
}

/// Whether serde leaves the field out of all output. Mistakes in its attributes are for serde to report.
fn is_never_serialized(attrs: &[Attribute]) -> bool {
    let lists = attrs.iter().filter(|attr| attr.path().is_ident("serde"));
    let mut keys =
        lists.filter_map(|attr| attr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()).flatten();
    keys.any(|key| key.path().is_ident("skip") || key.path().is_ident("skip_serializing"))
}

fn stored_as_text(args: &mut Args) -> Option<(Span, [bool; 3])> {
    let arg = args.take("stored_as_text")?;
    if !arg.is_list() {
        return arg.boolean()?.then_some((arg.span, [true; 3]));
    }
    let mut dialects = arg.list()?;
    let chosen = DIALECTS.map(|dialect| dialects.flag(dialect).is_some());
    dialects.finish();
    Some((arg.span, chosen))
}

fn relation_attributes<'e>(attrs: &[Attribute], errors: &'e Errors) -> Vec<(RelationKind, Args<'e>)> {
    let parse = |attr| {
        let each =
            |kind: RelationKind| Some((kind, Args::merged(std::slice::from_ref(attr), kind.attribute(), errors)?));
        RelationKind::ALL.into_iter().find_map(each)
    };
    attrs.iter().filter_map(parse).collect()
}

fn relation<'i>(
    kind: RelationKind,
    mut args: Args,
    field: Option<(&'i Ident, &'i Field)>,
    owner: &str,
    like: &Like,
) -> Option<Relation<'i>> {
    let (errors, span, attribute) = (args.errors, args.span, kind.attribute());
    let errors_before = errors.count();
    let (name, target) = match field {
        Some((ident, field)) => {
            let target = wrapped(&field.ty, kind.holder()).cloned();
            if target.is_none() {
                let holder = kind.holder();
                errors.on(&field.ty, format_args!("give a `{attribute}` field the type `{holder}<TheEntity>`"));
            }
            (Some(name_of(ident)), target)
        }
        None => (args.name("name"), args.take("target").and_then(|arg| arg.ty())),
    };
    let mut names = |key| args.take(key).and_then(|arg| arg.names());
    let (foreign_key, references) = (names("foreign_key"), names("references").unwrap_or_default());
    let is_conventional = foreign_key.is_none();
    let conventional = |stem: &str| vec![LitStr::new(&format!("{stem}_id"), span)];
    let (source_fields, target_fields, through) = match kind {
        RelationKind::BelongsTo => {
            let stem = name.as_ref().map(LitStr::value).unwrap_or_default();
            (foreign_key.unwrap_or_else(|| conventional(&stem)), references, None)
        }
        RelationKind::HasOne | RelationKind::HasMany => {
            (references, foreign_key.unwrap_or_else(|| conventional(owner)), None)
        }
        RelationKind::ManyToMany => {
            let (target_key, target_references) = (names("target_key"), names("target_references"));
            let through = join_table(&mut args).zip(foreign_key).zip(target_key);
            let through = through.map(|((table, source_columns), target_columns)| Through {
                table,
                source_columns,
                target_columns,
            });
            (references, target_references.unwrap_or_default(), through)
        }
    };
    let hidden = is_hidden(&mut args, field.map_or(&[], |(_, field)| &field.attrs));
    let is_unique = !kind.is_to_many() && args.flag("unique").is_some();
    args.finish();

    // A missing key may just be misspelt, which was reported already.
    let is_sound = errors.count() == errors_before;
    if is_sound && (name.is_none() || target.is_none()) {
        errors.at(span, "a relation on the struct needs `name = \"…\"` and `target = TheEntity`");
    }
    if is_sound && kind == RelationKind::ManyToMany && through.is_none() {
        let needs = "`through` (the table in the middle), `foreign_key` (its column for this entity) and `target_key`";
        errors.at(span, format_args!("`many_to_many` needs {needs} (its column for the other)"));
    }
    let is_linked = is_sound && (kind != RelationKind::ManyToMany || through.is_some());
    Some(Relation {
        record_name: like.record_name(name.as_ref()?, field.map_or(&[], |(_, field)| &field.attrs)),
        name: name?,
        doc: Doc::of(field.map_or(&[], |(_, field)| &field.attrs)),
        kind,
        target: target?,
        field: field.map(|(ident, _)| ident),
        source_fields: if is_linked { source_fields } else { Vec::new() },
        target_fields: if is_linked { target_fields } else { Vec::new() },
        is_conventional,
        is_unique,
        hidden,
        through,
    })
}

/// `through = "table"` with its `through_schema`, or `through = TheEntity`.
fn join_table(args: &mut Args) -> Option<JoinTable> {
    let (through, schema) = (args.take("through"), args.name("through_schema"));
    let through = through?;
    let entity = through.expr()?;
    if !matches!(plain_expr(&entity), Expr::Path(_)) {
        return Some(JoinTable::Named { table: through.name()?, schema });
    }
    if let Some(schema) = schema {
        args.errors.at(schema.span(), "the entity in `through` has its own schema: remove `through_schema`");
    }
    Some(JoinTable::Entity(Box::new(entity)))
}
