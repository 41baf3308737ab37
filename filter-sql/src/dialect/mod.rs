//! All that one database does differently, each workaround beside its reason.

mod common;
mod mysql;
mod portable;
mod postgres;
mod sqlite;
mod syntax;

use filter_spec::__internal::PerDialect;
use filter_spec::{Dialect, Error, Value};

pub(crate) use common::fold_all;
pub(crate) use portable::Driver;
pub use syntax::Settings;
pub(crate) use syntax::{Bound, KeysFirst, Negation, Nulls, SemiJoinFacts, SemiJoinForm, SemiJoinShape, Syntax, Write};

use crate::sql::Sql;
use crate::writer::Field;

/// What the SQL is written for: a dialect, and where that matters and is known, the vendor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Server {
    Postgres,
    /// MySQL or MariaDB. The SQL is right on both.
    MySqlFamily,
    MySql,
    MariaDb,
    Sqlite,
}

impl From<Dialect> for Server {
    #[inline]
    fn from(dialect: Dialect) -> Self {
        *PerDialect { postgres: Self::Postgres, mysql: Self::MySqlFamily, sqlite: Self::Sqlite }.get(dialect)
    }
}

impl Server {
    #[inline]
    pub(crate) fn syntax(self) -> &'static dyn Syntax {
        match self {
            Self::Postgres => &postgres::Postgres,
            Self::MySqlFamily => &mysql::MySql { vendor: None },
            Self::MySql => &mysql::MySql { vendor: Some(mysql::Vendor::MySql) },
            Self::MariaDb => &mysql::MySql { vendor: Some(mysql::Vendor::MariaDb) },
            Self::Sqlite => &sqlite::Sqlite,
        }
    }

    /// These parts as one text, with only the values that any driver binds.
    pub(crate) fn for_driver(self, parts: &[Sql], driver: Driver) -> Result<Sql, Error> {
        portable::rewrite(parts, self.syntax().lexicon(), driver)
    }

    /// What a cursor holds for a stored column, if the value that a program read of it is surely the stored one.
    pub(crate) fn cursor_value(self, field: &Field<'_>, value: Value<'static>) -> Option<Value<'static>> {
        let syntax = self.syntax();
        let value = portable::of(syntax.lexicon().dialect).cursor_value(field, value)?;
        syntax.takes_cursor_value(&value, field.kind).then_some(value)
    }

    /// Gives a whole SELECT the settings that this server takes in a statement's text. Call it once for a statement.
    pub fn apply(self, settings: Settings, select: &mut Sql) {
        self.syntax().apply_settings(settings, select);
    }

    /// Whether `<` on a cell whose type has this name agrees with `ORDER BY`.
    pub fn compares_as_it_sorts(self, type_name: &str) -> bool {
        !self.syntax().types_that_sort_otherwise().contains(&type_name)
    }

    /// Whether a prepared statement can settle on one plan for all its values.
    pub fn has_generic_plans(self) -> bool {
        self.syntax().has_generic_plans()
    }

    /// Turns a SELECT into the statement that asks for its plan, and returns what has to run before that.
    pub fn explain(self, select: &mut Sql) -> Option<&'static str> {
        self.syntax().explain(select)
    }

    /// One row of a plan as text, from its named cells.
    pub fn plan_line(self, cells: &[(&str, Value<'_>)]) -> String {
        self.syntax().plan_line(cells)
    }
}
