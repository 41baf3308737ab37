//! Text that a column's character set may not hold.
//!
//! Comparing a `latin1` or `utf8mb3` column with such a value is an error. Converting the column avoids that, but
//! hides it from its index. So the statement asks for the character set, in a way that the optimizer works out before
//! it picks an index, and converts only a column that is too narrow.

use filter_spec::EntityMeta;

use super::settings::Vendor;
use crate::writer::{Field, Writer};

/// Surrounds each value of a list. A narrower column is converted, and one in `utf8mb4` keeps its index for equality.
/// MySQL 8.0.28 takes a bare placeholder for binary data, which can have no such collation.
pub const IN_WIDEST_COLLATION: [&str; 2] = ["CONVERT(", " USING utf8mb4) COLLATE utf8mb4_bin"];

/// Every character set holds ASCII, and what comes out of JSON is `utf8mb4`.
pub fn may_not_hold(field: &Field<'_>, text: &str) -> bool {
    !text.is_ascii() && !field.is_json_or_element()
}

/// What follows the value of this operator.
pub fn suffix(operator: &str) -> &'static str {
    if operator == "LIKE" { " ESCAPE '!'" } else { "" }
}

pub fn compare(sql: &mut Writer<'_>, vendor: Option<Vendor>, field: &Field<'_>, operator: &'static str, text: &str) {
    // MySQL converts a pattern for `latin1` only if it is a bare value, and else finds nothing.
    let is_latin1 = operator != "LIKE" && text.chars().all(is_in_latin1);
    let wide_enough = match text.chars().all(|letter| letter <= '\u{FFFF}') {
        true if is_latin1 => " IN ('utf8mb4', 'utf8mb3', 'utf8', 'latin1')",
        true => " IN ('utf8mb4', 'utf8mb3', 'utf8')",
        false => " IN ('utf8mb4')",
    };
    let holds = |sql: &mut Writer<'_>| _ = sql.with(|sql| charset_of(sql, vendor, field)).push(wide_enough);
    // A bare value would be converted, and fail, even in a branch that is never taken.
    sql.push("((").with(holds).push(" AND ").raw(field).operator(operator);
    sql.push("IF(").with(holds).push(", ").bind_text(text).push(", '')").push(suffix(operator));
    sql.push(") OR (NOT (").with(holds).push(") AND CONVERT(").raw(field).push(" USING utf8mb4)").operator(operator);
    sql.bind_text(text).push(suffix(operator)).push("))");
}

/// MySQL's `latin1` is Windows-1252.
fn is_in_latin1(letter: char) -> bool {
    matches!(letter, '\0'..='\x7F' | '\u{A0}'..='ÿ') || "€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ".contains(letter)
}

/// MariaDB takes `CHARSET(column)` for a constant, and MySQL only a subquery on no rows.
fn charset_of(sql: &mut Writer<'_>, vendor: Option<Vendor>, field: &Field<'_>) {
    let EntityMeta { schema, table, .. } = *field.row.entity;
    let directly = |sql: &mut Writer<'_>| _ = sql.push("CHARSET(").raw(field).push(")");
    // The derived table lets an UPDATE read its own table.
    let by_subquery = |sql: &mut Writer<'_>| {
        sql.push("(SELECT c FROM (SELECT CHARSET(MIN(").name(field.name).push(")) AS c FROM ");
        sql.table_name(schema, table).push(" WHERE 0) d)");
    };
    let ends_a_comment = || [schema.unwrap_or_default(), table, field.name].iter().any(|name| name.contains("*/"));
    match vendor {
        _ if field.is_computed() || field.is_in_join_table() => directly(sql),
        Some(Vendor::MariaDb) => directly(sql),
        Some(Vendor::MySql) => by_subquery(sql),
        None if ends_a_comment() => directly(sql),
        // Each vendor runs its own kind of comment, and skips the other's.
        None => _ = sql.push("/*M! ").with(directly).push(" */ /*!80000 ").with(by_subquery).push(" */"),
    }
}
