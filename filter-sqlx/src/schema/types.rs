//! Which SQL types fit which fields.

use filter_spec::value::{EnumType, IntegerType, Kind};
use filter_spec::{Column, Dialect};

use super::catalog::Stored;

const TEXT: &[&str] = &["text", "varchar", "bpchar", "citext", "name", "char", "tinytext", "mediumtext", "longtext"];
const BYTES: &[&str] = &["bytea", "binary", "varbinary", "blob", "tinyblob", "mediumblob", "longblob"];
const DECIMAL: &[&str] = &["numeric", "decimal"];

/// Fails with what the field needs.
pub(super) fn check(dialect: Dialect, column: &Column, stored: &Stored) -> Result<(), String> {
    let as_text = *column.stored_as_text.get(dialect);
    let sql_type = stored.sql_type.as_str();
    match (dialect, column.kind) {
        (Dialect::Sqlite, kind) if fits_sqlite(kind, &sql_type.to_lowercase(), as_text) => Ok(()),
        (Dialect::Sqlite, kind) => Err(needs(kind, as_text)),
        (Dialect::Postgres, Kind::List(element)) => match sql_type.strip_suffix("[]") {
            Some(inner) => check_server(dialect, *element, inner, as_text),
            None => Err("an array; for a list in JSON, mark it `json`".into()),
        },
        (_, kind) => check_server(dialect, kind, sql_type, as_text),
    }
}

fn needs(kind: Kind, as_text: bool) -> String {
    match kind {
        _ if as_text => "text, since it is marked `stored_as_text`".into(),
        Kind::Uuid => "a UUID, or the mark `stored_as_text`".into(),
        Kind::Decimal => "an exact number, or the mark `stored_as_text`".into(),
        Kind::Integer(of) => format!("a whole number from {} to {}", of.min(), of.max()),
        Kind::Float32 => "a 4-byte float".into(),
        Kind::Float64 => "an 8-byte float".into(),
        Kind::Instant => "a timestamp with time zone".into(),
        Kind::Timestamp => "a timestamp without time zone".into(),
        other => other.to_string(),
    }
}

fn is_numbered(of: &EnumType) -> bool {
    of.variants.iter().any(|variant| variant.number.is_some())
}

fn check_server(dialect: Dialect, kind: Kind, sql_type: &str, as_text: bool) -> Result<(), String> {
    let is_mysql = dialect == Dialect::MySql;
    let name = if sql_type.ends_with("[]") { "" } else { sql_type.split(['(', ' ']).next().unwrap_or_default() };
    let bits = match name {
        "tinyint" => Some(8),
        "int2" | "smallint" | "year" => Some(16),
        "mediumint" => Some(24),
        "int4" | "int" => Some(32),
        "int8" | "bigint" => Some(64),
        _ => None,
    };
    let fits = match kind {
        // MariaDB's own UUID type is read and written as text.
        _ if as_text => TEXT.contains(&name) || (is_mysql && name == "uuid"),
        Kind::Enum(of) if is_numbered(of) => bits.is_some(),
        Kind::Enum(of) if name == "enum" => return has_labels(of, sql_type),
        // MySQL sorts an `ENUM` as declared and compares it as text, so a cursor would lose rows.
        Kind::Text if name == "enum" => return Err("text; for this column, declare an enum".into()),
        Kind::Text | Kind::Enum(_) => TEXT.contains(&name),
        Kind::Bool => name == "bool" || (is_mysql && matches!(name, "tinyint" | "bit")),
        Kind::Integer(of) if DECIMAL.contains(&name) => of.max() >= i64::MAX as u64,
        // PostgreSQL has nothing narrower.
        Kind::Integer(_) if name == "int2" => true,
        Kind::Integer(of) => bits.is_some_and(|bits| holds(of, bits, sql_type.contains("unsigned"))),
        Kind::Float32 => matches!(name, "float4" | "float"),
        Kind::Float64 => matches!(name, "float8" | "double"),
        Kind::Decimal => DECIMAL.contains(&name) || bits.is_some(),
        Kind::Date => name == "date",
        Kind::Time => name == "time",
        Kind::Timestamp | Kind::Instant if is_mysql => matches!(name, "datetime" | "timestamp"),
        Kind::Timestamp => name == "timestamp",
        Kind::Instant => name == "timestamptz",
        Kind::Uuid if is_mysql => BYTES.contains(&name),
        Kind::Uuid => name == "uuid",
        Kind::Bytes => BYTES.contains(&name),
        // MariaDB's JSON is a `longtext`.
        Kind::Json | Kind::List(_) => matches!(name, "json" | "jsonb") || (is_mysql && TEXT.contains(&name)),
        _ => false,
    };
    if fits { Ok(()) } else { Err(needs(kind, as_text)) }
}

/// An unsigned field may sit in the next wider signed column, which is all that PostgreSQL has for it.
fn holds(field: IntegerType, bits: u32, is_unsigned: bool) -> bool {
    let field_bits = field.max().count_ones();
    match (field.min() == 0, is_unsigned) {
        (true, false) => bits <= field_bits * 2,
        (_, true) => bits <= field_bits,
        (false, false) => bits <= field_bits + 1,
    }
}

fn has_labels(of: &EnumType, sql_type: &str) -> Result<(), String> {
    let is_there = |label: &str| {
        let quoted = format!("'{}'", label.replace('\'', "''"));
        ['(', ',']
            .iter()
            .any(|before| [',', ')'].iter().any(|after| sql_type.contains(&format!("{before}{quoted}{after}"))))
    };
    let missing: Vec<_> = of.variants.iter().map(|variant| variant.label).filter(|label| !is_there(label)).collect();
    if missing.is_empty() { Ok(()) } else { Err(format!("these labels too: {}", missing.join(", "))) }
}

/// SQLite goes by words in the declared type, and takes anything in a column without one.
fn fits_sqlite(kind: Kind, declared: &str, as_text: bool) -> bool {
    let has = |words: &[&str]| words.iter().any(|word| declared.contains(word));
    let is_text = has(&["char", "clob", "text"]);
    let is_number = has(&["int", "real", "floa", "doub", "numeric", "dec"]);
    match kind {
        _ if declared.is_empty() || declared == "any" => true,
        _ if as_text => is_text || (kind == Kind::Uuid && has(&["uuid"])),
        Kind::Bool => has(&["bool", "int"]),
        Kind::Integer(_) => has(&["int", "numeric", "dec"]),
        Kind::Enum(of) if is_numbered(of) => has(&["int"]),
        Kind::Float32 | Kind::Float64 | Kind::Decimal => is_number,
        Kind::Text | Kind::Enum(_) => is_text,
        Kind::Date => is_text || declared == "date",
        Kind::Time => is_text || declared.starts_with("time") && !has(&["stamp"]),
        Kind::Timestamp | Kind::Instant => is_text || has(&["datetime", "timestamp"]),
        Kind::Uuid | Kind::Bytes => has(&["blob", "binary", "bytea", "uuid"]),
        Kind::Json | Kind::List(_) => is_text || has(&["json"]),
        _ => false,
    }
}
