//! A filter inside SQL that the user owns.

use std::marker::PhantomData;

use filter_spec::__private::Start;
use filter_spec::{Context, Entity, Filter, ParamError, Rejection, Value};
use sqlx::QueryBuilder;

use crate::memo::{self, Form, Values};
use crate::query::{Query, Write};
use crate::sql::{Bind, Sink};
use crate::{Backend, Error, Sort, Strategy};

/// Writes a filter into a [`QueryBuilder`] of your own, which may have binds before and after it.
///
/// After an error, the builder's SQL is left invalid on purpose, so that it can't run unfiltered.
#[must_use]
pub struct Fragment<'a, E> {
    query: Query<'a>,
    alias: Option<&'a str>,
    requires_filter: bool,
    entity: PhantomData<fn() -> E>,
}

impl<'a, E: Entity> Fragment<'a, E> {
    /// A fragment for this filter.
    #[inline]
    pub fn new(filter: &'a (impl Filter<E> + ?Sized)) -> Self {
        Self { query: Query::new(E::meta()), alias: None, requires_filter: false, entity: PhantomData }.filter(filter)
    }

    /// Adds a further filter, by AND.
    #[inline]
    pub fn filter(mut self, filter: &'a (impl Filter<E> + ?Sized)) -> Self {
        self.query.filter(filter);
        self
    }

    /// The name that your SQL gives to the entity's table; by default the table's own. It is written in quotes.
    pub fn alias(mut self, alias: &'a str) -> Self {
        self.alias = Some(alias);
        self
    }

    /// Applies scopes, a time zone and the values of computed columns. The scopes of every context hold.
    pub fn context(mut self, context: &'a Context) -> Self {
        self.query.set_context(context);
        self
    }

    /// Makes it an [`Error::NoFilter`] if the request supplied no value. Use it for every UPDATE and DELETE.
    ///
    /// Defaults, constants, scopes and rules beside a request do not count, nor does an empty list that excludes
    /// nothing.
    pub fn require_filter(mut self) -> Self {
        self.requires_filter = true;
        self
    }

    /// Chooses how conditions on related rows are written.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.query.strategy = strategy;
        self
    }

    /// Adds a sort key for [`Self::push_order_by`], after those of the request.
    pub fn sort(mut self, sort: Sort<'_>) -> Self {
        self.query.sort(&sort);
        self
    }

    /// Writes one predicate in parentheses, for a SELECT, an UPDATE or a DELETE. It is true when nothing applies.
    ///
    /// For a row that does not match it may be NULL, so negate the filter and not the SQL.
    ///
    /// # Errors
    /// If the filter can't be written for this database, or a filter or a scope is required and missing.
    pub fn push_predicate<DB: Backend>(&self, builder: &mut QueryBuilder<DB>) -> Result<(), Error> {
        self.push_condition(builder, Form::Predicate, &|sql, condition| {
            sql.may_change(self.query.entity);
            sql.push("(").predicate(condition, self.query.root());
            sql.push(")");
        })
    }

    /// Follows the `FROM` of a SELECT with the `INNER JOIN`s that the filter needs, and its `WHERE`.
    ///
    /// There always is a `WHERE`, so you can go on with `AND`. Select `alias.*` or named columns, since a bare
    /// `*` would take in the joined tables.
    ///
    /// # Errors
    /// As for [`Self::push_predicate`].
    pub fn push_clauses<DB: Backend>(&self, builder: &mut QueryBuilder<DB>) -> Result<(), Error> {
        self.push_condition(builder, Form::Clauses, &|sql, condition| {
            sql.inner_joins(condition, self.query.root());
            sql.push(" WHERE ").predicate(condition, self.query.root());
        })
    }

    /// Writes ` ORDER BY` with the request's sort keys, those of [`Self::sort`] and the primary key.
    ///
    /// # Errors
    /// If a key can't be written for this database, or reaches an entity without the scope that it needs.
    pub fn push_order_by<DB: Backend>(&self, builder: &mut QueryBuilder<DB>) -> Result<(), Error> {
        or_spoil(builder, |builder| self.write(builder, &|sql, _| sql.order_by(&self.query.order())))
    }

    /// Writes ` LIMIT … OFFSET …` for the request's page, or nothing if its struct has no listing.
    ///
    /// # Errors
    /// If the request has a cursor, which only [`Select`](crate::Select) hands out and takes.
    pub fn push_paging<DB: Backend>(&self, builder: &mut QueryBuilder<DB>) -> Result<(), Error> {
        or_spoil(builder, |builder| {
            self.query.check()?;
            let Some(paging) = self.query.asked_paging() else { return Ok(()) };
            if let Start::Cursor(_) = paging.start {
                let message = format_args!("this list has no cursors; use `{}`", paging.names.page);
                return Err(Rejection::from(ParamError::new(paging.names.cursor, message)).into());
            }
            let (size, offset) = (paging.size.try_into().unwrap_or(i64::MAX), crate::select::offset(paging)?);
            for (word, number) in [(" LIMIT ", size), (" OFFSET ", offset)] {
                DB::bind(builder.push(word), Bind::Value(&Value::Integer(number)))?;
            }
            Ok(())
        })
    }

    fn root(&self) -> &str {
        self.alias.unwrap_or(self.query.entity.table)
    }

    fn push_condition<DB: Backend>(
        &self,
        builder: &mut QueryBuilder<DB>,
        form: Form,
        write: Write<'_>,
    ) -> Result<(), Error> {
        or_spoil(builder, |builder| {
            if self.requires_filter && !self.query.is_filtered()? {
                return Err(Error::NoFilter);
            }
            let mut values = Values::new();
            let memo = memo::recall(&self.query, DB::DIALECT, &form, Some(self.root()), write, &mut values);
            let Some(memo) = memo.filter(|memo| !(memo.has_aliases && IntoBuilder(builder).has_alias("_t"))) else {
                return self.write(builder, write);
            };
            for (before, bind) in memo.binds(&values) {
                DB::bind(builder.push(Verbatim(&memo.text[before])), bind)?;
            }
            builder.push(Verbatim(memo.end()));
            Ok(())
        })
    }

    fn write<DB: Backend>(&self, builder: &mut QueryBuilder<DB>, write: Write<'_>) -> Result<(), Error> {
        let end = self.query.write(DB::DIALECT, Some(self.root()), &mut IntoBuilder(builder), write)?;
        builder.push(Verbatim(&end));
        Ok(())
    }
}

/// After an error, leaves SQL that no database runs.
#[inline]
fn or_spoil<DB: Backend>(
    builder: &mut QueryBuilder<DB>,
    push: impl FnOnce(&mut QueryBuilder<DB>) -> Result<(), Error>,
) -> Result<(), Error> {
    push(builder).inspect_err(|_| _ = builder.push(" (the filter failed"))
}

/// Text that prints without a look at widths and precisions.
struct Verbatim<'t>(&'t str);

impl std::fmt::Display for Verbatim<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

impl<E> Clone for Fragment<'_, E> {
    fn clone(&self) -> Self {
        Self { query: self.query.clone(), ..*self }
    }
}

impl<E> std::fmt::Debug for Fragment<'_, E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Fragment").field(&self.query).finish()
    }
}

/// The builder numbers the placeholders, so the text goes to it piece by piece.
struct IntoBuilder<'b, DB: Backend>(&'b mut QueryBuilder<DB>);

impl<DB: Backend> Sink for IntoBuilder<'_, DB> {
    fn bind(&mut self, sql: &mut String, bind: Bind<'_>) -> Result<(), sqlx::Error> {
        self.0.push(Verbatim(sql));
        sql.clear();
        DB::bind(self.0, bind)
    }

    fn has_alias(&self, prefix: &str) -> bool {
        let sql = self.0.sql();
        let sql = sql.as_str();
        let mut starts = sql.match_indices('_').filter_map(|(at, _)| sql.as_bytes().get(at..=at + prefix.len()));
        starts.any(|text| {
            text[prefix.len()].is_ascii_digit() && text[..prefix.len()].eq_ignore_ascii_case(prefix.as_bytes())
        })
    }
}
