//! The schemas of what is sent back: records and pages of them.

use filter_spec::__internal::schemas::{facet_counts, plain_page};
use filter_spec::value::Kind;
use filter_spec::{Column, Entity, EntityMeta, Relation};
use schemars::Schema;
use serde_json::{Value as Json, json};

use super::names::choice;
use super::{described, integer, reference, standalone, variant_docs};

/// The schema of a [`Record`](filter_spec::Record) of `E` with all its fields and no relations.
///
/// ```
/// use filter_spec::prelude::*;
///
/// #[derive(Entity)]
/// struct Track {
///     id: i64,
///     composer: Option<String>,
/// }
///
/// let schema = filter_docs::record_schema::<Track>().to_value();
/// assert_eq!(schema["properties"]["composer"]["type"], serde_json::json!(["string", "null"]));
/// ```
pub fn record_schema<E: Entity>() -> Schema {
    let mut schema = Layout::new(E::meta(), false).schema();
    schema["title"] = E::meta().name().into();
    standalone(schema)
}

/// What a route's records can hold.
pub(crate) struct Layout {
    entity: &'static EntityMeta,
    pub columns: Vec<&'static Column>,
    /// Whether a request can leave out all but the key.
    is_partial: bool,
    /// Each with whether it is always loaded.
    relations: Vec<(&'static Relation, bool, Layout)>,
}

impl Layout {
    pub fn new(entity: &'static EntityMeta, is_partial: bool) -> Self {
        let columns = entity.columns().iter().filter(|column| !column.is_hidden()).collect();
        Self { entity, columns, is_partial, relations: Vec::new() }
    }

    /// Adds the relations of a path, and returns the layout at its end.
    pub fn load(&mut self, path: &[&'static Relation], always: bool) -> &mut Self {
        path.iter().fold(self, |layout, &relation| {
            let place = layout.relations.iter().position(|known| known.0 == relation).unwrap_or_else(|| {
                layout.relations.push((relation, false, Layout::new(relation.target(), layout.is_partial)));
                layout.relations.len() - 1
            });
            let (_, is_always, inner) = &mut layout.relations[place];
            *is_always |= always;
            inner
        })
    }

    /// The dotted name of every column.
    pub fn fields(&self) -> Vec<String> {
        let related = self.relations.iter().flat_map(|(relation, _, inner)| {
            inner.fields().into_iter().map(|field| format!("{}.{field}", relation.record_name()))
        });
        self.columns.iter().map(|column| column.record_name().to_owned()).chain(related).collect()
    }

    pub fn schema(&self) -> Json {
        let (mut properties, mut required) = (json!({}), Vec::new());
        for &column in &self.columns {
            properties[column.record_name()] = column_schema(column);
            if !self.is_partial || self.entity.key().any(|key| key == column) {
                required.push(column.record_name());
            }
        }
        for (relation, is_always, inner) in &self.relations {
            let rows = if relation.is_to_many() {
                json!({"type": "array", "items": inner.schema()})
            } else {
                nullable(inner.schema())
            };
            properties[relation.record_name()] =
                described(rows, [relation.doc, if *is_always { "" } else { "Present when it is loaded." }]);
            required.extend(is_always.then_some(relation.record_name()));
        }
        let mut schema = json!({"type": "object", "properties": properties});
        if !required.is_empty() {
            schema["required"] = json!(required);
        }
        described(schema, [self.entity.doc])
    }
}

fn column_schema(column: &Column) -> Json {
    let mut schema = match column.kind() {
        Kind::List(element) => json!({"type": "array", "items": column_value(column, *element)}),
        kind => column_value(column, kind),
    };
    if column.has_null_items {
        schema["items"] = nullable(schema["items"].take());
    }
    if column.is_nullable() {
        schema = nullable(schema);
    }
    if column.constraints.deprecated {
        schema["deprecated"] = true.into();
    }
    let variants: Vec<_> = match column.kind() {
        Kind::Enum(of) | Kind::List(&Kind::Enum(of)) => variant_docs(of).collect(),
        _ => Vec::new(),
    };
    let computed = match column.aggregate() {
        Some(aggregate) => format!("It is {aggregate}."),
        None => String::new(),
    };
    described(schema, [column.doc, &computed].into_iter().chain(variants.iter().map(String::as_str)))
}

/// A column's value, or each element, as records and facets hold it. `kind` is its type.
pub(crate) fn column_value(column: &Column, kind: Kind) -> Json {
    match column.text_form {
        Some(_) => stored(Kind::Text),
        None if column.is_id_string() => id_string(),
        None => stored(kind),
    }
}

/// A 64-bit integer that records hold as a string.
fn id_string() -> Json {
    json!({"type": "string", "format": "int64", "pattern": "^-?[0-9]+$", "examples": ["1"]})
}

/// A stored value as it is serialized. A column's constraints are left out: they bind requests, not rows.
pub(crate) fn stored(kind: Kind) -> Json {
    let text = |key: &str, value: &str| json!({"type": "string", key: value});
    match kind {
        Kind::Bool => json!({"type": "boolean"}),
        Kind::Integer(of) => integer(of),
        Kind::Float32 => json!({"type": "number", "format": "float"}),
        Kind::Float64 => json!({"type": "number", "format": "double"}),
        Kind::Decimal => {
            json!({"type": "string", "format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "examples": ["0.99"]})
        }
        Kind::Text => json!({"type": "string"}),
        Kind::Date => text("format", "date"),
        Kind::Time => text("format", "time-local"),
        Kind::Timestamp => text("format", "date-time-local"),
        Kind::Instant => text("format", "date-time"),
        Kind::Uuid => text("format", "uuid"),
        Kind::IpAddress => json!({"type": "string", "anyOf": [{"format": "ipv4"}, {"format": "ipv6"}]}),
        Kind::Bytes => text("contentEncoding", "base64"),
        Kind::Enum(of) => choice(&Vec::from_iter(of.variants().iter().map(|each| each.name()))),
        Kind::List(element) => json!({"type": "array", "items": stored(*element)}),
        _ => json!({}),
    }
}

fn nullable(mut schema: Json) -> Json {
    if let Some(name) = schema.get_mut("type") {
        *name = json!([name.take(), "null"]);
    }
    if let Some(Json::Array(choices)) = schema.get_mut("enum") {
        choices.push(Json::Null);
    }
    schema
}

/// A `Page`. Each facet comes with the schema of its values.
pub(crate) fn page(record: &Json, facets: &[(&str, Json)]) -> Json {
    let mut schema = plain_page(record);
    if !facets.is_empty() {
        let properties: Json = facets.iter().map(|(name, value)| (*name, facet_counts(value))).collect();
        let description = "The facets that were asked for, each with its most frequent value first.";
        schema["properties"]["facets"] =
            json!({"type": "object", "description": description, "properties": properties});
    }
    schema
}

/// The schema that `wrap` puts around a record, with the record as a named definition.
pub(crate) fn around(name: &str, record: Json, wrap: impl FnOnce(&Json) -> Json) -> Json {
    let mut schema = wrap(&reference(name));
    schema["$defs"] = json!({name: record});
    schema
}
