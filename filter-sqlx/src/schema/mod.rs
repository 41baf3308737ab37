//! Checks entities against the live database.

mod catalog;
mod types;

use std::fmt;

use filter_spec::value::Kind;
use filter_spec::{Column, Dialect, Entity, EntityMeta, ErrorKind, Value};

use crate::backend::Handle;
use crate::query::Query;
use crate::sql::{Alias, Subject};
use crate::statement::Statement;
use crate::{Backend, Error, Executor};
use catalog::Stored;

/// One way in which the database differs from an entity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    kind: MismatchKind,
    table: &'static str,
    column: Option<&'static str>,
    message: String,
}

/// What differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MismatchKind {
    /// The table is not there.
    MissingTable,
    /// The column is not there.
    MissingColumn,
    /// The column's type does not fit the field's, or an enum lacks a variant.
    Type,
    /// The column can be NULL and the field is no `Option`, or the other way round.
    Nullability,
    /// The character set, the collation or the locale would make text compare wrongly.
    Text,
    /// The database refuses a computed column's SQL, or has none.
    Computed,
}

impl Mismatch {
    /// What differs.
    pub fn kind(&self) -> MismatchKind {
        self.kind
    }

    /// The table.
    pub fn table(&self) -> &str {
        self.table
    }

    /// The column, unless it is about the whole table.
    pub fn column(&self) -> Option<&str> {
        self.column
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.column {
            Some(column) => write!(f, "`{}.{column}` {}", self.table, self.message),
            None => write!(f, "`{}` {}", self.table, self.message),
        }
    }
}

/// Lists every way in which the database differs from `E`, and from the entities that its relations reach.
///
/// It reads only the catalogue, so it suits start-up or a test. An empty list means that they match. A computed
/// column is tried on no rows, unless it needs a context; on PostgreSQL, one that fails ends a transaction.
///
/// # Errors
/// If the catalogue can't be read.
pub fn check_schema<'c, E: Entity>(
    executor: impl Executor<'c>,
) -> impl Future<Output = Result<Vec<Mismatch>, Error>> + Send {
    check(E::meta(), executor.handle())
}

async fn check<DB: Backend>(root: &'static EntityMeta, on: Handle<'_, DB>) -> Result<Vec<Mismatch>, Error> {
    let mut held = None;
    let mut checker =
        Checker::<DB> { connection: on.connect(&mut held, "").await?, query: Query::new(root), found: Vec::new() };
    let entities = reachable(root);
    for entity in &entities {
        checker.entity(entity).await?;
    }
    checker.locale().await?;
    // Last, since a failure here may end the transaction.
    for entity in entities {
        checker.computed_columns(entity).await?;
    }
    Ok(checker.found)
}

fn reachable(root: &'static EntityMeta) -> Vec<&'static EntityMeta> {
    let mut entities = vec![root];
    let mut next = 0;
    while let Some(entity) = entities.get(next) {
        next += 1;
        for target in entity.relations.iter().map(|relation| relation.target()) {
            if !entities.contains(&target) {
                entities.push(target);
            }
        }
    }
    entities
}

struct Checker<'c, DB: Backend> {
    connection: &'c mut DB::Connection,
    query: Query<'static>,
    found: Vec<Mismatch>,
}

impl<DB: Backend> Checker<'_, DB> {
    fn report(
        &mut self,
        kind: MismatchKind,
        table: &'static str,
        column: Option<&'static str>,
        message: impl fmt::Display,
    ) {
        let mismatch = Mismatch { kind, table, column, message: message.to_string() };
        // Both sides of a many-to-many relation name the middle table.
        if !self.found.contains(&mismatch) {
            self.found.push(mismatch);
        }
    }

    async fn entity(&mut self, entity: &'static EntityMeta) -> Result<(), Error> {
        let columns: Vec<_> = entity.columns.iter().filter_map(|column| Some((column.sql_name()?, column))).collect();
        self.table(entity.schema, entity.table, &columns, Some(entity)).await?;
        for relation in entity.relations {
            if let Some(through) = relation.through {
                let names = through.source_columns.iter().chain(through.target_columns).copied();
                let columns: Vec<_> = names.zip(relation.source_columns().chain(relation.target_columns())).collect();
                self.table(through.schema, through.table, &columns, None).await?;
            }
        }
        Ok(())
    }

    /// A middle table has no `entity`, and its columns are like those that they refer to.
    async fn table(
        &mut self,
        schema: Option<&str>,
        table: &'static str,
        columns: &[(&'static str, &'static Column)],
        entity: Option<&EntityMeta>,
    ) -> Result<(), Error> {
        let stored = catalog::columns::<DB>(&self.query, self.connection, schema, table).await?;
        if stored.is_empty() {
            self.report(MismatchKind::MissingTable, table, None, "is not in the database");
            return Ok(());
        }
        for &(name, column) in columns {
            let is_it = |stored: &&Stored| match DB::DIALECT {
                Dialect::Postgres => stored.name == name,
                _ => stored.name.eq_ignore_ascii_case(name),
            };
            match stored.iter().find(is_it) {
                Some(stored) => self.column(table, name, column, stored, entity.is_some()),
                None => self.report(MismatchKind::MissingColumn, table, Some(name), "is not in the table"),
            }
        }
        Ok(())
    }

    fn column(&mut self, table: &'static str, name: &'static str, column: &Column, stored: &Stored, has_field: bool) {
        let mut report = |kind, message: fmt::Arguments<'_>| self.report(kind, table, Some(name), message);
        if let Err(wanted) = types::check(DB::DIALECT, column, stored) {
            report(MismatchKind::Type, format_args!("is `{}`, and the field needs {wanted}", stored.sql_type));
        }
        match (stored.is_nullable.filter(|_| has_field), column.nullable) {
            (Some(true), false) => {
                report(MismatchKind::Nullability, format_args!("can be NULL, and the field is no `Option`"))
            }
            (Some(false), true) => {
                report(MismatchKind::Nullability, format_args!("is NOT NULL, and the field is an `Option`"))
            }
            _ => {}
        }
        match (column.kind, DB::DIALECT, &stored.unfit_text) {
            (Kind::Text, Dialect::MySql, Some(charset)) => {
                report(MismatchKind::Text, format_args!("has the character set {charset}, and filters need utf8mb4"))
            }
            (Kind::Text, Dialect::Postgres, Some(collation)) if !column.database_collation => report(
                MismatchKind::Text,
                format_args!("has the nondeterministic collation {collation}; mark the field `database_collation`"),
            ),
            _ => {}
        }
    }

    async fn locale(&mut self) -> Result<(), Error> {
        if DB::DIALECT == Dialect::Postgres {
            let statement =
                Statement::<DB>::write(&self.query, |sql| _ = sql.push("SELECT lower(").bind_text("ÉI").push(")"))?;
            if catalog::rows(statement, &self.query, self.connection).await? != [[Value::Text("éi".into())]] {
                let message =
                    "is in a database whose locale lacks Unicode's usual lower case, which `ignore_case` needs";
                self.report(MismatchKind::Text, self.query.entity.table, None, message);
            }
        }
        Ok(())
    }

    async fn computed_columns(&mut self, entity: &'static EntityMeta) -> Result<(), Error> {
        if self.found.iter().any(|found| found.kind == MismatchKind::MissingTable && found.table == entity.table) {
            return Ok(());
        }
        for column in entity.columns.iter().filter(|column| column.computed.is_some()) {
            let statement = Statement::<DB>::write(&self.query, |sql| {
                sql.push("SELECT ").raw(Subject::column(Alias::ROOT, column));
                sql.push(" FROM ").entity(entity, Alias::ROOT).push(" WHERE 1 = 0");
            });
            let cause = match async { catalog::rows(statement?, &self.query, self.connection).await }.await {
                Ok(_) => continue,
                Err(Error::Filter(error)) if error.kind() == ErrorKind::MissingContext => continue,
                Err(Error::Filter(error)) => error.to_string(),
                Err(Error::Database(sqlx::Error::Database(error))) => error.message().to_owned(),
                Err(other) => return Err(other),
            };
            self.report(
                MismatchKind::Computed,
                entity.table,
                Some(column.name),
                format_args!("can't be computed: {cause}"),
            );
        }
        Ok(())
    }
}
