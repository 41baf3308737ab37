//! Values inside JSON.

use filter_spec::tree::Operand;

use crate::dialect::syntax::Syntax;
use crate::writer::{Field, JsonType, Writer};

/// Writes paths such as `$."a"[0]`, for the databases that spell a key and an index differently.
pub struct JsonPath<'p> {
    /// Gets each key as a JSON string.
    pub respell: fn(String) -> String,
    /// Writes whether the document has an array at this path.
    pub is_array: &'p dyn Fn(&mut Writer<'_>, &str),
}

impl JsonPath<'_> {
    /// An expression for the field's path. At each number, the stored value decides between a key and an index.
    pub fn write(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        self.write_from(sql, "$".into(), &Vec::from_iter(field.keys()));
    }

    fn write_from(&self, sql: &mut Writer<'_>, path: String, keys: &[&str]) {
        let Some((&key, rest)) = keys.split_first() else {
            sql.bind_text(path);
            return;
        };
        let by_key = format!("{path}.{}", (self.respell)(serde_json::Value::from(key).to_string()));
        let Some(index) = Operand::index(key) else { return self.write_from(sql, by_key, rest) };
        (self.is_array)(sql.push("CASE WHEN "), &path);
        self.write_from(sql.push(" THEN "), format!("{path}[{index}]"), rest);
        self.write_from(sql.push(" ELSE "), by_key, rest);
        sql.push(" END");
    }
}

/// What `convert` writes where the JSON value has the field's type, and else NULL.
pub fn json_scalar(
    syntax: &dyn Syntax,
    sql: &mut Writer<'_>,
    field: &Field<'_>,
    convert: impl FnOnce(&mut Writer<'_>),
) {
    // The elements of a list column have its type, though a `Decimal` may be written as text.
    let (open, tested, close) = match field.in_json {
        true => ("CASE WHEN ", field.json_type(), " THEN "),
        false => ("CASE WHEN NOT (", JsonType::Null, ") THEN "),
    };
    syntax.has_json_type(sql.push(open), field, tested);
    sql.push(close).with(convert).push(" END");
}
