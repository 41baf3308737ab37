//! Lists that are kept as text with a separator, on a database that has no arrays.

use filter_spec::Value;

use crate::dialect::syntax::Write;
use crate::writer::{Field, Writer};

/// With more values, splitting the text once is quicker than searching it for each.
const MOST_SEARCHED: usize = 16;

/// The items as JSON strings with commas between them. `quoted` writes the whole text as a JSON string.
pub fn delimited_as_json(sql: &mut Writer<'_>, quoted: Write<'_>, separator: &str) {
    let escaped = serde_json::Value::from(separator).to_string();
    let escaped = &escaped[1..escaped.len() - 1];
    sql.push("REPLACE(");
    if escaped == separator {
        quoted(sql);
    } else {
        // Otherwise the `\n` of a line break would also be found in `\\n`.
        sql.push("REPLACE(").with(quoted).push(", ").bind_text(r"\\").push(", ").bind_text(r"\u005c").push(")");
    }
    sql.push(", ").bind_text(escaped).push(", ").bind_text("\",\"").push(")");
}

/// Tests for some or all of the values without splitting the text, where that gives the same rows, and says so.
/// `search` gets the separator and a value between two of them. It looks for that in the text between two of them.
pub fn has_delimited(
    sql: &mut Writer<'_>,
    list: &Field<'_>,
    values: &[Value<'_>],
    needs_all: bool,
    search: impl Fn(&mut Writer<'_>, &str, &str),
) -> bool {
    // A longer separator could be found across the end of an item.
    let Some(separator) = list.separator().filter(|separator| separator.len() == 1) else { return false };
    let enclosed = |value: &Value<'_>| {
        let stored = if let Value::Enum(variant) = value { &variant.stored() } else { value };
        let item = stored.as_str().filter(|item| !item.is_empty() && !item.contains(separator))?;
        Some([separator, item, separator].concat())
    };
    let items: Option<Vec<_>> = values.iter().map(enclosed).collect();
    let Some(items) = items.filter(|items| (1..=MOST_SEARCHED).contains(&items.len())) else { return false };
    sql.chain(&items, needs_all, &mut |sql, item| search(sql, separator, item));
    true
}
