//! The statements for the root rows: all or a window of them, their count, and whether there are any.

use std::task::Poll;

use filter_spec::__private::{ListNames, Paging, RecordData, SortKey, Start};
use filter_spec::tree::Node;
use filter_spec::{Dialect, ErrorKind, ParamError, Rejection, Value};
use futures_util::stream::{self, BoxStream};
use futures_util::{StreamExt, future};

use super::layout::{Layout, LayoutRef};
use super::load::Loader;
use super::output::{Reader, Shape};
use super::page::{offset, paging};
use crate::backend::Handle;
use crate::cursor::Cursor;
use crate::memo::Form;
use crate::query::{Query, Write};
use crate::sql::{Order, Writer, sort_kind};
use crate::statement::{Draft, OnRow, Statement, database_error, read_cell, read_count, unreadable};
use crate::{Backend, Error};

/// The statement for some of the matching rows, in order.
pub(super) struct RowsPlan<'q, 'a> {
    query: &'q Query<'a>,
    pub layout: LayoutRef,
    /// The sort values that the rows come after.
    after: Option<Vec<Value<'static>>>,
    limit: Option<u64>,
    offset: Option<i64>,
    /// Whether each row's sort values are selected, for cursors.
    has_sort_values: bool,
}

impl<'q, 'a> RowsPlan<'q, 'a> {
    /// Within what the program set, and `at_most`.
    #[inline(always)]
    pub fn all(query: &'q Query<'a>, shape: Shape, dialect: Dialect, at_most: Option<u64>) -> Result<Self, Error> {
        let mut plan = Self::new(query, shape)?;
        if let Some(own) = query.own() {
            plan.limit = own.limit;
            if let Some(start) = &own.start {
                let size = if let Start::Page(_) = start { Some(paging(query).size) } else { own.limit };
                let paging =
                    Paging { start: start.clone(), size: size.unwrap_or(0), total: false, names: &ListNames::DEFAULT };
                plan.limit = size;
                plan.start_at(&paging, dialect)?;
            }
        }
        // Backwards, the first row is the last that comes.
        if let (Some(most), false) = (at_most, plan.layout.order.is_reversed) {
            plan.limit = Some(plan.limit.map_or(most, |limit| limit.min(most)));
        }
        Ok(plan)
    }

    /// With one row more than the page has, which tells whether another page follows.
    #[inline(always)]
    pub fn page(query: &'q Query<'a>, shape: Shape, dialect: Dialect, paging: &Paging<'_>) -> Result<Self, Error> {
        let mut plan = Self::new(query, shape)?;
        if paging.size == 0 {
            return Err(Rejection::from(ParamError::new(paging.names.per_page, "expected at least 1")).into());
        }
        (plan.limit, plan.has_sort_values) = (Some(paging.size.saturating_add(1)), true);
        plan.start_at(paging, dialect)?;
        Ok(plan)
    }

    #[inline(always)]
    fn new(query: &'q Query<'a>, shape: Shape) -> Result<Self, Error> {
        query.check()?;
        let layout = Layout::of(query, shape)?;
        Ok(Self { query, layout, after: None, limit: None, offset: None, has_sort_values: false })
    }

    fn start_at(&mut self, paging: &Paging<'_>, dialect: Dialect) -> Result<(), Error> {
        let Start::Cursor(text) = &paging.start else {
            self.offset = Some(offset(paging)?);
            return Ok(());
        };
        let refuse = |cause| Rejection::from(ParamError::new(paging.names.cursor, cause).with_received(text));
        let cursor = Cursor::decode(text, &self.layout.order, dialect).map_err(refuse)?;
        if cursor.is_backward {
            self.layout = LayoutRef::Own(Box::new(self.layout.reversed()));
        }
        self.after = Some(cursor.values);
        Ok(())
    }

    /// Where a key's value is among the projection's columns, if it is.
    fn selected_at(&self, key: &SortKey) -> Option<usize> {
        self.layout.projection.position(Order::plain_column(key)?)
    }

    fn write(&self, sql: &mut Writer<'_>, condition: &Node<'_>, numbers: &[i64]) {
        let (root, order) = (self.query.root(), &self.layout.order);
        sql.plan_filter_joins(condition, root);
        order.keys.iter().for_each(|key| sql.plan_sort_joins(root, &key.relations));
        self.layout.projection.write(sql);
        for (index, key) in order.keys.iter().enumerate() {
            if self.has_sort_values && self.selected_at(key).is_none() {
                sql.push(", ").sort_value(order, key).push(" AS _sort").number(index);
            }
        }
        sql.push(" FROM ").entity(root.entity, root.alias).write_joins(0);
        let has_where = sql.where_clause(condition, root);
        if let Some(values) = &self.after {
            sql.push(if has_where { " AND " } else { " WHERE " }).after(order, values);
        }
        sql.order_by(order);
        for (word, &number) in [" LIMIT ", " OFFSET "].into_iter().zip(numbers) {
            sql.push(word).bind(&Value::Integer(number));
        }
    }

    #[inline]
    pub fn draft<T>(&self, finish: impl FnOnce(&Draft<'_, 'a>) -> T) -> T {
        // Only PostgreSQL takes an offset without a limit, and SQLite adds the two up.
        let most = i64::MAX - self.offset.unwrap_or(0);
        let limit = self.limit.and_then(|limit| i64::try_from(limit).ok()).map_or(most, |limit| limit.min(most));
        let count = if self.offset.is_some() { 2 } else { u8::from(self.limit.is_some()) };
        let numbers = &[limit, self.offset.unwrap_or(0)][..count.into()];
        let form = match self.layout {
            LayoutRef::Remembered(layout) if self.after.is_none() => {
                let layout = std::ptr::from_ref(layout).addr();
                Some(Form::Rows { layout, has_sort_values: self.has_sort_values, numbers: count })
            }
            _ => None,
        };
        finish(&Draft {
            query: self.query,
            form,
            numbers,
            write: &|sql, condition| self.write(sql, condition, numbers),
        })
    }

    #[inline]
    pub fn statement<DB: Backend>(&self) -> Result<Statement<DB>, Error> {
        self.draft(Statement::of)
    }

    pub fn sort_values<DB: Backend>(&self, row: &DB::Row) -> Result<Vec<Value<'static>>, Error> {
        let mut added = self.layout.projection.width()..;
        let values = self.layout.order.keys.iter().map(|key| {
            let index = self.selected_at(key).or_else(|| added.next()).unwrap_or_default();
            let (entity, field) = (self.query.entity, key.operand.column().map_or("", |column| column.name));
            // SQLite sorts what is stored, whatever the column's type says.
            let value = match DB::DIALECT {
                Dialect::Sqlite => DB::cell(row, index).map_err(|cause| unreadable(entity, field, &cause)),
                _ => read_cell::<DB>(row, index, sort_kind(key), entity, field),
            };
            Ok(value?.into_owned())
        });
        values.collect()
    }

    /// Runs the statement and loads the relations. `keeps` sees each row first, in the statement's order.
    pub async fn fetch<DB: Backend, T: Send>(
        &self,
        statement: Statement<DB>,
        reader: Reader<DB, T>,
        connection: &mut DB::Connection,
        mut keeps: impl FnMut(&DB::Row) -> Result<bool, Error> + Send,
    ) -> Result<Vec<T>, Error> {
        let (mut items, mut records) = (Vec::new(), Vec::<RecordData>::new());
        let from_row = reader.from_row.filter(|_| self.layout.projection.includes.is_empty());
        let on_row: OnRow<'_, DB> = &mut |row| {
            match (keeps(row)?, from_row) {
                (false, _) => {}
                (true, Some(from_row)) => items.push(from_row(row)?),
                (true, None) => records.push(self.layout.projection.read::<DB>(row)?),
            }
            Ok(())
        };
        statement.run(Handle::Connection(connection), self.query.entity, "rows", on_row).await?;
        if let (None, Some(from_record)) = (from_row, reader.from_record) {
            let records = Loader::<DB>::new(self.query, connection).load(&self.layout.projection, records).await?;
            items = records.iter().map(|(record, _)| from_record(record)).collect::<Result<_, _>>()?;
        }
        if self.layout.order.is_reversed {
            items.reverse();
        }
        Ok(items)
    }
}

pub(super) async fn fetch_all<DB: Backend, T: Send>(
    query: &Query<'_>,
    reader: Reader<DB, T>,
    on: Handle<'_, DB>,
    at_most: Option<u64>,
) -> Result<Vec<T>, Error> {
    let plan = RowsPlan::all(query, reader.shape, DB::DIALECT, at_most)?;
    let statement = plan.statement()?;
    let mut held = None;
    let connection = on.connect(&mut held, statement.sql.as_str()).await?;
    plan.fetch(statement, reader, connection, |_| Ok(true)).await
}

pub(super) fn stream<'c, DB: Backend, T: Send + 'static>(
    query: &Query<'_>,
    reader: Reader<DB, T>,
    on: Handle<'c, DB>,
) -> BoxStream<'c, Result<T, Error>> {
    let prepare = || {
        let plan = RowsPlan::all(query, reader.shape, DB::DIALECT, None)?;
        if !plan.layout.projection.includes.is_empty() || plan.layout.order.is_reversed {
            let message = "a stream can neither load relations nor go back from a cursor; fetch pages instead";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok((plan.statement::<DB>()?, plan.layout))
    };
    let (statement, layout) = match prepare() {
        Ok(prepared) => prepared,
        Err(error) => return stream::once(future::ready(Err(error))).boxed(),
    };
    let read =
        move |row: sqlx::Result<DB::Row>| match (row.map_err(database_error)?, reader.from_row, reader.from_record) {
            (row, Some(from_row), _) => from_row(&row),
            (row, _, Some(from_record)) => from_record(&layout.projection.finish(layout.projection.read::<DB>(&row)?)),
            (_, None, None) => unreachable!("every reader has one of the two"),
        };
    let span = statement.span(query.entity, "rows");
    let mut rows = statement.fetch(on);
    let poll = move |task: &mut std::task::Context<'_>| -> Poll<_> { span.in_scope(|| rows.poll_next_unpin(task)) };
    stream::poll_fn(poll).map(read).boxed()
}

/// The matching rows after a `SELECT` list.
pub(super) fn write_from(sql: &mut Writer<'_>, query: &Query<'_>, condition: &Node<'_>) {
    let root = query.root();
    sql.push(" FROM ").entity(root.entity, root.alias).inner_joins(condition, root);
    sql.where_clause(condition, root);
}

pub(super) fn draft_count<'a, T>(query: &Query<'a>, finish: impl FnOnce(&Draft<'_, 'a>) -> T) -> T {
    let write: Write<'_> = &|sql, condition| write_from(sql.push("SELECT COUNT(*)"), query, condition);
    finish(&Draft { query, form: Some(Form::Count), numbers: &[], write })
}

pub(super) async fn count<DB: Backend>(query: &Query<'_>, on: Handle<'_, DB>) -> Result<u64, Error> {
    let statement = draft_count(query, Statement::<DB>::of)?;
    let mut count = 0;
    statement.run(on, query.entity, "count", &mut |row| read_count::<DB>(row, 0).map(|read| count = read)).await?;
    Ok(count)
}

pub(super) async fn exists<DB: Backend>(query: &Query<'_>, on: Handle<'_, DB>) -> Result<bool, Error> {
    let write = |sql: &mut Writer<'_>, condition: &Node<'_>| {
        write_from(sql.push("SELECT 1"), query, condition);
        sql.push(" LIMIT 1");
    };
    let statement = Statement::<DB>::of(&Draft { query, form: Some(Form::Exists), numbers: &[], write: &write })?;
    let mut exists = false;
    let mut on_row = |_: &DB::Row| {
        exists = true;
        Ok(())
    };
    statement.run(on, query.entity, "exists", &mut on_row).await?;
    Ok(exists)
}
