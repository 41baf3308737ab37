//! SQL for a driver that we do not know, and cursors from the values that it has read.
//!
//! Every driver binds booleans, 64-bit integers, doubles, text and bytes. Any other value is sent as those, and the SQL
//! makes it again. So a bridge turns on no feature of the crate that it serves.

mod mysql;
mod postgres;
mod sqlite;

use filter_spec::__internal::PerDialect;
use filter_spec::value::Kind;
use filter_spec::{Dialect, Error, ErrorKind, Value};

use crate::sql::{Bind, Facts, Placeholder, Sql};
use crate::writer::{Field, Lexicon};

/// What the user's driver can do, and where its statement has got to.
#[derive(Clone, Copy)]
pub(crate) struct Driver {
    pub first_placeholder: usize,
    /// Whether it can leave the type of text to the database.
    pub sends_untyped_text: bool,
}

pub(super) trait Portable {
    /// Writes a value that is none of the five, or that has no type.
    fn bind(&self, sql: &mut Rewriter, bind: Bind<'_>);

    /// What a cursor holds for a stored column, if the value that a program read of it is surely the stored one.
    fn cursor_value(&self, field: &Field<'_>, value: Value<'static>) -> Option<Value<'static>>;
}

pub(super) fn of(dialect: Dialect) -> &'static dyn Portable {
    *PerDialect::<&dyn Portable> { postgres: &postgres::Postgres, mysql: &mysql::MySql, sqlite: &sqlite::Sqlite }
        .get(dialect)
}

/// These parts as one text, with only the values that any driver binds.
pub(super) fn rewrite(parts: &[Sql], lexicon: &'static Lexicon, driver: Driver) -> Result<Sql, Error> {
    let text = String::with_capacity(parts.iter().map(|part| part.text.len()).sum());
    let sql = Sql { text, values: Vec::new(), placeholders: Default::default(), facts: Facts::default() };
    let mut sql = Rewriter { sql, lexicon, driver };
    for part in parts {
        for (before, bind) in part.binds() {
            sql.sql.text.push_str(before);
            sql.bind(bind);
        }
        sql.sql.text.push_str(part.tail());
    }
    if (driver.first_placeholder - 1).saturating_add(sql.sql.values.len()) > lexicon.max_values {
        let message = format_args!("the request is past the limit of {} bound values in one query", lexicon.max_values);
        return Err(Error::new(ErrorKind::Rejected, message));
    }
    Ok(sql.sql)
}

pub(super) struct Rewriter {
    sql: Sql,
    lexicon: &'static Lexicon,
    driver: Driver,
}

impl Rewriter {
    fn bind(&mut self, bind: Bind<'_>) {
        match bind {
            Bind::Value(
                value @ (Value::Bool(_) | Value::Integer(_) | Value::Float(_) | Value::Text(_) | Value::Bytes(_)),
            ) => _ = self.value(value.clone().into_owned()),
            Bind::Untyped(text) if self.driver.sends_untyped_text => {
                self.placeholder(Value::Text(text.to_owned().into()), true);
            }
            _ => of(self.lexicon.dialect).bind(self, bind),
        }
    }

    fn push(&mut self, text: &'static str) -> &mut Self {
        self.sql.text.push_str(text);
        self
    }

    fn value(&mut self, value: Value<'static>) -> &mut Self {
        self.placeholder(value, false)
    }

    fn text(&mut self, text: impl ToString) -> &mut Self {
        self.value(Value::Text(text.to_string().into()))
    }

    fn placeholder(&mut self, value: Value<'static>, is_untyped: bool) -> &mut Self {
        let start = self.sql.text.len();
        if self.lexicon.numbers_placeholders {
            let number = self.driver.first_placeholder.saturating_add(self.sql.values.len());
            self.push("$").sql.text.push_str(itoa::Buffer::new().format(number));
        } else {
            self.push("?");
        }
        self.sql.placeholders.push(Placeholder { start, length: (self.sql.text.len() - start) as u8, is_untyped });
        self.sql.values.push(value);
        self
    }
}

/// [`Portable::cursor_value`] where columns have types.
fn typed_cursor_value(dialect: Dialect, field: &Field<'_>, value: Value<'static>) -> Option<Value<'static>> {
    // A number with about all the digits of a `Decimal` may be a longer one that the driver rounded.
    const MANY_DIGITS: u32 = 22;
    match (&value, field.kind) {
        (Value::Decimal(number), _) => {
            let number = number.normalize();
            let is_short = number.scale() <= MANY_DIGITS && number.mantissa().unsigned_abs() < 10_u128.pow(MANY_DIGITS);
            (is_short && !field.is_stored_as_text(dialect)).then_some(value)
        }
        // The column may be a double.
        (Value::Float(_), Kind::Float32) => None,
        _ => Some(value),
    }
}
