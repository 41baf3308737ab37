//! Writes a statement with its values, runs it, and reads its cells.

use filter_spec::value::Kind;
use filter_spec::{Dialect, EntityMeta, ErrorKind, Value};
use futures_util::TryStreamExt;
use futures_util::stream::BoxStream;
use sqlx::{Arguments, AssertSqlSafe, SqlSafeStr, SqlStr};
use tracing::{Instrument, Span};

use crate::backend::interpret::interpret;
use crate::backend::{Handle, IntoArguments};
use crate::memo::{self, Form, Memo, Values};
use crate::query::{Query, Write};
use crate::sql::{Sink, Writer};
use crate::{Backend, Error};

const USUAL_VALUE_BYTES: usize = 32;

pub(crate) struct Statement<DB: Backend> {
    pub sql: SqlStr,
    pub arguments: DB::Arguments,
}

/// A statement on a query's condition, before it is written.
#[derive(Clone, Copy)]
pub(crate) struct Draft<'d, 'a> {
    pub query: &'d Query<'a>,
    /// `None` if it can't be remembered.
    pub form: Option<Form>,
    /// What `write` binds after the condition's values, if it has a form.
    pub numbers: &'d [i64],
    pub write: Write<'d>,
}

impl<'a> Draft<'_, 'a> {
    /// The remembered text, with all its values put into `values`.
    #[inline]
    pub fn recall(&self, dialect: Dialect, values: &mut Values<'a>) -> Option<&'static Memo> {
        let memo = memo::recall(self.query, dialect, self.form.as_ref()?, None, self.write, values)?;
        self.numbers.iter().for_each(|&number| values.push(Value::Integer(number)));
        Some(memo)
    }
}

/// Reads each row of an answer.
pub(crate) type OnRow<'f, DB> = &'f mut (dyn FnMut(&<DB as sqlx::Database>::Row) -> Result<(), Error> + Send);

impl<DB: Backend> Statement<DB> {
    pub fn of(draft: &Draft<'_, '_>) -> Result<Self, Error> {
        let mut values = Values::new();
        let Some(memo) = draft.recall(DB::DIALECT, &mut values) else {
            return Self::bound(|sink| draft.query.write(DB::DIALECT, None, sink, draft.write));
        };
        let mut sink = IntoArguments::<DB>(DB::Arguments::default());
        sink.0.reserve(values.len(), values.len() * USUAL_VALUE_BYTES);
        memo.binds(&values).try_for_each(|(_, bind)| DB::bind(&mut sink, bind))?;
        Ok(Self { sql: SqlStr::from_static(&memo.text), arguments: sink.0 })
    }

    /// A statement that does not have the query's condition.
    pub fn write(query: &Query<'_>, write: impl FnOnce(&mut Writer<'_>)) -> Result<Self, Error> {
        Self::bound(|sink| {
            let mut writer = Writer::new(DB::DIALECT, query.context(), query.strategy, None, sink);
            write(&mut writer);
            writer.finish()
        })
    }

    fn bound(write: impl FnOnce(&mut dyn Sink) -> Result<String, Error>) -> Result<Self, Error> {
        let mut sink = IntoArguments::<DB>(DB::Arguments::default());
        sink.0.reserve(8, 8 * USUAL_VALUE_BYTES);
        Ok(Self { sql: AssertSqlSafe(write(&mut sink)?).into_sql_str(), arguments: sink.0 })
    }

    /// The fields are named as OpenTelemetry's conventions have it. Values are bound, so the text has none.
    pub fn span(&self, entity: &EntityMeta, purpose: &'static str) -> Span {
        let system = match DB::DIALECT {
            Dialect::Postgres => "postgresql",
            Dialect::MySql => "mysql",
            _ => "sqlite",
        };
        tracing::debug_span!(
            target: "filter_sqlx",
            "query",
            purpose,
            db.system.name = system,
            db.collection.name = entity.table,
            db.query.text = self.sql.as_str(),
        )
    }

    pub fn fetch(self, on: Handle<'_, DB>) -> BoxStream<'_, sqlx::Result<DB::Row>> {
        DB::fetch(on, self.sql, self.arguments)
    }

    pub async fn run(
        self,
        on: Handle<'_, DB>,
        entity: &EntityMeta,
        purpose: &'static str,
        on_row: OnRow<'_, DB>,
    ) -> Result<(), Error> {
        let span = self.span(entity, purpose);
        let mut held = None;
        let connection = on.connect(&mut held, self.sql.as_str()).await?;
        let mut rows = self.fetch(Handle::Connection(connection));
        let read = async {
            while let Some(row) = rows.try_next().await.map_err(database_error)? {
                on_row(&row)?;
            }
            Ok(())
        };
        read.instrument(span).await
    }
}

/// SQLite adds up the depth of nested subqueries in a way that only it can tell in advance.
pub(crate) fn database_error(error: sqlx::Error) -> Error {
    match error.as_database_error().map(|error| error.message()) {
        Some(message) if message.starts_with("Expression tree is too large") => {
            Error::new(ErrorKind::Rejected, "the request is past SQLite's limit of 1000 on the depth of a condition")
        }
        _ => error.into(),
    }
}

#[inline]
pub(crate) fn read_cell<'r, DB: Backend>(
    row: &'r DB::Row,
    index: usize,
    kind: Kind,
    entity: &EntityMeta,
    field: &str,
) -> Result<Value<'r>, filter_spec::Error> {
    DB::cell(row, index).and_then(|cell| interpret(cell, kind)).map_err(|cause| unreadable(entity, field, &cause))
}

#[cold]
pub(crate) fn unreadable(entity: &EntityMeta, field: &str, cause: &dyn std::fmt::Display) -> filter_spec::Error {
    filter_spec::Error::new(ErrorKind::Decode, format_args!("`{}::{field}` can't be read: {cause}", entity.name))
}

/// A cell that holds a `COUNT`.
pub(crate) fn read_count<DB: Backend>(row: &DB::Row, index: usize) -> Result<u64, Error> {
    match DB::cell(row, index).map_err(sqlx::Error::Decode)? {
        Value::Integer(count) => Ok(count.unsigned_abs()),
        other => Err(Error::new(ErrorKind::Decode, format_args!("expected a count, and got {other}"))),
    }
}
