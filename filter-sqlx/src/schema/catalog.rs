//! Reads a table's columns from each database's catalogue.

use filter_spec::value::Kind;
use filter_spec::{Dialect, Value};
use sqlx::Row;

use crate::backend::Handle;
use crate::backend::interpret::interpret;
use crate::query::Query;
use crate::statement::Statement;
use crate::{Backend, Error};

/// A column as the database has it.
pub(super) struct Stored {
    pub name: String,
    /// As MySQL spells types. An enum is `enum('a','b')`, and an array ends in `[]`.
    pub sql_type: String,
    /// `None` for a view, which does not know.
    pub is_nullable: Option<bool>,
    /// On MySQL a character set other than utf8mb4, and on PostgreSQL a nondeterministic collation.
    pub unfit_text: Option<String>,
}

// In each, `@schema` and `@table` are bound.

/// Steps down through domains and arrays to each column's base type.
const POSTGRES: &str = "WITH RECURSIVE step (name, base, is_array, in_domain, not_null, collation_id) AS (\
    SELECT a.attname, a.atttypid, false, false, CASE WHEN c.relkind NOT IN ('v', 'm') THEN a.attnotnull END, \
    a.attcollation FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid \
    WHERE c.oid = to_regclass(concat_ws('.', quote_ident(@schema), quote_ident(@table))) \
    AND a.attnum > 0 AND NOT a.attisdropped \
    UNION ALL SELECT name, CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END, is_array OR typtype <> 'd', \
    typtype = 'd', not_null OR (typnotnull AND NOT is_array), collation_id \
    FROM step JOIN pg_type t ON t.oid = base WHERE typtype = 'd' OR (typcategory = 'A' AND typelem <> 0)) \
    SELECT name::text, CASE WHEN typtype <> 'e' THEN typname::text WHEN in_domain THEN 'domain over an enum' \
    ELSE 'enum(' || (SELECT string_agg('''' || replace(enumlabel, '''', '''''') || '''', ',') \
    FROM pg_enum WHERE enumtypid = base) || ')' END || CASE WHEN is_array THEN '[]' ELSE '' END, \
    CASE not_null WHEN true THEN 'NO' WHEN false THEN 'YES' END, \
    (SELECT collname::text FROM pg_collation c WHERE c.oid = collation_id AND NOT collisdeterministic) \
    FROM step JOIN pg_type t ON t.oid = base WHERE typtype <> 'd' AND (typcategory <> 'A' OR typelem = 0)";

const MYSQL: &str = "SELECT c.COLUMN_NAME, c.COLUMN_TYPE, \
    CASE WHEN t.TABLE_TYPE <> 'VIEW' THEN c.IS_NULLABLE END, NULLIF(c.CHARACTER_SET_NAME, 'utf8mb4') \
    FROM information_schema.COLUMNS c, information_schema.TABLES t \
    WHERE c.TABLE_SCHEMA = COALESCE(@schema, DATABASE()) AND c.TABLE_NAME = @table \
    AND t.TABLE_SCHEMA = COALESCE(@schema, DATABASE()) AND t.TABLE_NAME = @table";

const SQLITE: &str = "SELECT c.name, c.type, \
    CASE WHEN t.type = 'view' THEN NULL WHEN c.\"notnull\" OR c.pk THEN 'NO' ELSE 'YES' END, NULL \
    FROM pragma_table_list t, pragma_table_xinfo(t.name, t.schema) c \
    WHERE t.schema = COALESCE(@schema, t.schema) COLLATE NOCASE AND t.name = @table COLLATE NOCASE";

/// Empty if there is no such table.
pub(super) async fn columns<DB: Backend>(
    query: &Query<'_>,
    connection: &mut DB::Connection,
    schema: Option<&str>,
    table: &str,
) -> Result<Vec<Stored>, Error> {
    let text = match DB::DIALECT {
        Dialect::Postgres => POSTGRES,
        Dialect::MySql => MYSQL,
        _ => SQLITE,
    };
    let statement = Statement::<DB>::write(query, |sql| {
        for part in text.split('@') {
            match (part.strip_prefix("schema"), part.strip_prefix("table")) {
                (Some(rest), _) => {
                    sql.bind(&schema.map_or(Value::Null, |schema| Value::Text(schema.into()))).push(rest)
                }
                (_, Some(rest)) => sql.bind_text(table).push(rest),
                _ => sql.push(part),
            };
        }
    })?;
    let stored = rows(statement, query, connection).await?.into_iter().map(|row| {
        let text = |index: usize| row.get(index).and_then(Value::as_str).map(String::from);
        let is_nullable = text(2).map(|answer| answer == "YES");
        Stored {
            name: text(0).unwrap_or_default(),
            sql_type: text(1).unwrap_or_default(),
            is_nullable,
            unfit_text: text(3),
        }
    });
    Ok(stored.collect())
}

/// The rows of a statement whose cells are text.
pub(super) async fn rows<DB: Backend>(
    statement: Statement<DB>,
    query: &Query<'_>,
    connection: &mut DB::Connection,
) -> Result<Vec<Vec<Value<'static>>>, Error> {
    let mut rows = Vec::new();
    let mut on_row = |row: &DB::Row| {
        let cells = (0..row.len()).map(|index| Ok(interpret(DB::cell(row, index)?, Kind::Text)?.into_owned()));
        rows.push(cells.collect::<Result<_, _>>().map_err(sqlx::Error::Decode)?);
        Ok(())
    };
    statement.run(Handle::Connection(connection), query.entity, "schema", &mut on_row).await?;
    Ok(rows)
}
