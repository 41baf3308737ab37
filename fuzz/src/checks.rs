//! The properties that every target shares.

use filter_spec::{Dialect, ErrorKind, Filter, Rejection, Value};
use filter_sqlx::{Backend, Error, Select, Sql, Strategy};
use sqlx::{MySql, Postgres, Sqlite};

use crate::entities::{CONTEXT, Item};

/// The seeds and dictionaries put this in values, keys and paths. No name in the entities has it.
const MARKER: &str = "zqx";

/// A refusal is the client's fault, says why, and is safe to send and to log.
pub fn rejection(rejection: &Rejection) {
    assert!((400..500).contains(&rejection.status()), "{rejection:?}");
    assert!(!rejection.errors().is_empty());
    assert!(rejection.errors().iter().all(|error| !error.message().is_empty()), "{rejection:?}");
    assert!(!rejection.to_string().contains(char::is_control), "{rejection:?}");
    serde_json::from_str::<serde_json::Value>(&rejection.to_json()).expect("the problem is JSON");
}

/// What was accepted, if anything.
pub fn accepted<T>(outcome: Result<T, Rejection>) -> Option<T> {
    outcome.inspect_err(rejection).ok()
}

/// Writes a filter's SQL for each database. The input's length picks the strategy.
pub fn filter(filter: &impl Filter<Item>, input: &[u8]) {
    let strategy = [Strategy::Auto, Strategy::RowByRow, Strategy::In, Strategy::Union][input.len() % 4];
    drop(select(Select::new().filter(filter).strategy(strategy)));
}

/// Writes the SQL for each database, and returns that or the error.
pub fn select(select: Select<'_, Item>) -> [Result<Sql, Error>; 3] {
    let select = select.context(&CONTEXT).records();
    [
        checked::<Postgres>(select.page_sql::<Postgres>()),
        checked::<MySql>(select.page_sql::<MySql>()),
        checked::<Sqlite>(select.page_sql::<Sqlite>()),
    ]
}

fn checked<DB: Backend>(outcome: Result<Sql, Error>) -> Result<Sql, Error> {
    match &outcome {
        Ok(sql) => statement(sql, DB::DIALECT),
        // Only these two lack SQL for some database.
        Err(Error::Filter(error)) if error.kind() == ErrorKind::Unsupported => {
            let message = error.to_string();
            assert!(message.contains("`length`") || message.contains("`AtLeastTwice`"), "{message}");
        }
        Err(error) => rejection(error.rejection().unwrap_or_else(|| panic!("a server error: {error:?}"))),
    }
    outcome
}

fn statement(sql: &Sql, dialect: Dialect) {
    let text = sql.text();
    assert!(text.is_ascii() && !text.to_ascii_lowercase().contains(MARKER), "the input is in the text: {sql}");
    assert!(!text.contains("secret"), "a hidden column is read: {sql}");
    assert_eq!(text.matches('(').count(), text.matches(')').count(), "{sql}");
    if dialect == Dialect::Postgres {
        let numbers = text.split('$').skip(1).map(|rest| {
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            rest[..digits].parse::<usize>().ok()
        });
        assert!(numbers.eq((1..=sql.values().len()).map(Some)), "placeholders differ from values: {sql}");
        assert!(!sql.values().iter().any(postgres_refuses), "PostgreSQL can't take a value: {sql}");
    } else {
        assert_eq!(text.matches('?').count(), sql.values().len(), "placeholders differ from values: {sql}");
    }
}

/// Text with NUL, or an array whose items differ in type.
fn postgres_refuses(value: &Value<'_>) -> bool {
    match value {
        Value::Text(text) => text.contains('\0'),
        Value::List(items) => {
            let differs = |item| std::mem::discriminant(item) != std::mem::discriminant(&items[0]);
            items.is_empty() || items.iter().any(|item| differs(item) || postgres_refuses(item))
        }
        _ => false,
    }
}
