//! Shows what a query does: its SQL and values, and the database's plan.

use std::fmt;

use filter_spec::__private::Quoted;
use filter_spec::{Dialect, Entity, Value};
use sqlx::{AssertSqlSafe, Column, Row, SqlSafeStr, SqlStr};

use super::Select;
use super::output::{Shape, Shaped};
use super::page::paging;
use super::rows::{RowsPlan, draft_count};
use crate::backend::Handle;
use crate::backend::interpret::interpret;
use crate::memo::{Recorder, Values};
use crate::query::Query;
use crate::statement::{Draft, Statement};
use crate::{Backend, Error, Executor};

/// A statement and its values, to look at. It prints as the text and then one line for each value.
#[derive(Clone, Debug, PartialEq)]
pub struct Sql {
    text: String,
    values: Vec<Value<'static>>,
}

impl Sql {
    /// The SQL, with placeholders.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The values, as they are bound. A PostgreSQL array is a [`Value::List`].
    pub fn values(&self) -> &[Value<'static>] {
        &self.values
    }

    fn of(draft: &Draft<'_, '_>, dialect: Dialect) -> Result<Self, Error> {
        let mut values = Values::new();
        if let Some(memo) = draft.recall(dialect, &mut values) {
            return Ok(Self { text: memo.text.clone(), values: values.into_iter().map(Value::into_owned).collect() });
        }
        let mut recorder = Recorder::new(dialect);
        let text = draft.query.write(dialect, None, &mut recorder, draft.write)?;
        Ok(Self { text, values: recorder.values })
    }
}

impl fmt::Display for Sql {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        self.values.chunks(1).zip(1..).try_for_each(|(value, number)| write!(f, "\n-- {number}: {}", Quoted(value)))
    }
}

impl<E: Entity, O: Shaped> Select<'_, E, O> {
    /// The statement of [`Self::fetch_all`].
    ///
    /// # Errors
    /// If that would fail before it reached the database.
    pub fn to_sql<DB: Backend>(&self) -> Result<Sql, Error> {
        let plan = RowsPlan::all(&self.query, O::SHAPE, DB::DIALECT, None)?;
        plan.draft(|draft| Sql::of(draft, DB::DIALECT))
    }

    /// The statement for the rows of [`Self::fetch_page`]. It asks for one more, to see if a page follows.
    ///
    /// # Errors
    /// If that would fail before it reached the database.
    pub fn page_sql<DB: Backend>(&self) -> Result<Sql, Error> {
        let plan = RowsPlan::page(&self.query, O::SHAPE, DB::DIALECT, &paging(&self.query))?;
        plan.draft(|draft| Sql::of(draft, DB::DIALECT))
    }

    /// The statement of [`Self::count`].
    ///
    /// # Errors
    /// If that would fail before it reached the database.
    pub fn count_sql<DB: Backend>(&self) -> Result<Sql, Error> {
        draft_count(&self.query, |draft| Sql::of(draft, DB::DIALECT))
    }

    /// The database's plan for the rows, in its own words: those of a page if a request pages, else all.
    pub fn explain<'c, X: Executor<'c>>(&self, executor: X) -> impl Future<Output = Result<String, Error>> + Send {
        explain(&self.query, O::SHAPE, executor.handle())
    }

    /// The statement that [`Self::explain`] explains, as it goes to sqlx. For the benchmarks.
    #[doc(hidden)]
    #[inline]
    pub fn __statement<DB: Backend>(&self) -> Result<(SqlStr, DB::Arguments), Error> {
        main_statement::<DB>(&self.query, O::SHAPE).map(|statement| (statement.sql, statement.arguments))
    }
}

fn main_statement<DB: Backend>(query: &Query<'_>, shape: Shape) -> Result<Statement<DB>, Error> {
    match query.asked_paging() {
        Some(_) => RowsPlan::page(query, shape, DB::DIALECT, &paging(query))?.statement(),
        None => RowsPlan::all(query, shape, DB::DIALECT, None)?.statement(),
    }
}

async fn explain<DB: Backend>(query: &Query<'_>, shape: Shape, on: Handle<'_, DB>) -> Result<String, Error> {
    let mut statement = main_statement::<DB>(query, shape)?;
    let explain = if DB::DIALECT == Dialect::Sqlite { "EXPLAIN QUERY PLAN " } else { "EXPLAIN " };
    statement.sql = AssertSqlSafe([explain, statement.sql.as_str()].concat()).into_sql_str();
    let mut held = None;
    let connection = on.connect(&mut held, statement.sql.as_str()).await?;
    if DB::DIALECT == Dialect::Sqlite {
        // An `EXPLAIN` alone does not notice an index that another connection has made.
        let read_schema = Statement::<DB>::write(query, |sql| _ = sql.push("SELECT 1 FROM sqlite_schema LIMIT 1"))?;
        read_schema.run(Handle::Connection(connection), query.entity, "explain", &mut |_| Ok(())).await?;
    }
    let mut lines = Vec::new();
    let mut on_row = |row: &DB::Row| {
        let mut cells = Vec::new();
        for (index, column) in row.columns().iter().enumerate() {
            let cell = DB::cell(row, index).map_err(sqlx::Error::Decode)?;
            let cell = interpret(cell.clone(), filter_spec::value::Kind::Text).unwrap_or(cell);
            match DB::DIALECT {
                // MariaDB gives a table, and newer versions of MySQL one text.
                Dialect::MySql if row.len() > 1 => {
                    cells.extend((!cell.is_null()).then(|| format!("{}={cell}", column.name())));
                }
                // The last column has the words.
                _ => cells = vec![cell.to_string()],
            }
        }
        lines.push(cells.join(" "));
        Ok(())
    };
    statement.run(Handle::Connection(connection), query.entity, "explain", &mut on_row).await?;
    Ok(lines.join("\n"))
}
