//! Parts of a statement that the user owns.

use filter_spec::list::{Paging, Start};
use filter_spec::{Dialect, EntityMeta, Error, ErrorKind, Page, ParamError, Rejection};

use super::build::Builder;
use super::named_row::named_key;
use super::rows::{Rows, offset};
use super::users_page::FieldValue;
use crate::dialect::Server;
use crate::order::can_be_null;
use crate::plan::{Keyset, Planner, SortTerm};
use crate::projection::OutputKind;
use crate::query::Query;
use crate::render::Renderer;
use crate::sql::Sql;
use crate::writer::{Host, HostBuilder, Row, Writer};

/// One part of the user's statement.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// One predicate in parentheses, for a SELECT, an UPDATE or a DELETE.
    Predicate,
    /// The joins that the filter needs, and always a `WHERE`.
    Clauses,
    /// ` ORDER BY …`, in which subqueries cross the relations.
    OrderBy,
    /// The same without those two words.
    SortKeys,
    /// The same without the last direction, which is [`Parts::ends_descending`], for a builder that always adds one.
    OpenSortKeys,
    /// ` LIMIT … OFFSET …`, or nothing.
    Paging,
}

/// What a fragment of any crate holds. It is not generic, so it is compiled once.
#[derive(Clone)]
pub struct Parts<'a> {
    pub query: Query<'a>,
    pub alias: Option<&'a str>,
    pub requires_filter: bool,
    pub has_cursors: bool,
}

/// The test for the rows after a cursor.
type AfterCursor<'p> = Option<(Vec<SortTerm<'p>>, Keyset<'p>)>;

impl<'a> Parts<'a> {
    #[inline]
    pub fn new(entity: &'static EntityMeta) -> Self {
        Self { query: Query::new(entity), alias: None, requires_filter: false, has_cursors: false }
    }

    /// Whether this part must not be written, since it needs a filter that the request did not supply.
    #[inline]
    pub fn lacks_filter(&self, part: Part) -> Result<bool, Error> {
        Ok(self.requires_filter && matches!(part, Part::Predicate | Part::Clauses) && !self.query.is_filtered()?)
    }

    /// With a builder, it returns only the text that is still to be pushed.
    pub fn write(&self, part: Part, dialect: Dialect, builder: Option<&dyn HostBuilder>) -> Result<Sql, Error> {
        let (query, server, root) = (&self.query, Server::from(dialect), Row::root(self.query.entity));
        let host = Host { root: self.alias.unwrap_or(query.entity.table), builder };
        let page = self.cursor_page(server)?;
        let page = page.as_deref();
        match part {
            Part::Predicate => {
                let [scope, filter] = &query.conjuncts()?;
                Builder::new(query, server, Some(host)).build(
                    |plan| {
                        // Only a SELECT has pages.
                        plan.changing = page.is_none().then_some(query.entity);
                        (plan.conjunction(&[scope, filter], root), after_cursor(plan, page))
                    },
                    |render, sql, (predicate, after)| {
                        render.predicate(sql.push("("), predicate);
                        and_after_cursor(render, sql, after).push(")");
                    },
                )
            }
            Part::Clauses => {
                let condition = query.condition()?;
                Builder::new(query, server, Some(host)).build(
                    |plan| (plan.matches(&condition, root), after_cursor(plan, page)),
                    |render, sql, (matches, after)| {
                        render.joins(sql, &matches.joins);
                        render.predicate(sql.push(" WHERE "), &matches.filter);
                        and_after_cursor(render, sql, after);
                    },
                )
            }
            Part::OrderBy | Part::SortKeys | Part::OpenSortKeys => {
                // A missing scope is an error in every part.
                query.condition()?;
                let order = page.map_or_else(|| query.order(), |page| page.order.clone());
                Builder::new(query, server, Some(host)).build(
                    |plan| plan.sort_terms(&order, root),
                    |render, sql, terms| match part {
                        Part::OrderBy => render.order_by(sql, terms),
                        Part::SortKeys => render.sort_keys(sql, terms, |_| false),
                        _ => open_sort_keys(render, sql, terms),
                    },
                )
            }
            Part::Paging => {
                let numbers = self.limit_and_offset(dialect)?;
                Builder::new(query, server, Some(host)).build(
                    |_| (),
                    |_, sql, ()| {
                        if let Some([limit, offset]) = numbers.map(|numbers| numbers.map(i64::unsigned_abs)) {
                            sql.push(" LIMIT ").bind_count(limit).push(" OFFSET ").bind_count(offset);
                        }
                    },
                )
            }
        }
    }

    /// The direction that [`Part::OpenSortKeys`] leaves out.
    pub fn ends_descending(&self, dialect: Dialect) -> Result<bool, Error> {
        let order = self.cursor_page(dialect.into())?.map_or_else(|| self.query.order(), |page| page.order);
        Ok(order.keys.last().is_some_and(|key| order.direction(key).descending))
    }

    /// The numbers for the page, if the request's struct has a listing or the program asks for one.
    pub fn limit_and_offset(&self, dialect: Dialect) -> Result<Option<[i64; 2]>, Error> {
        self.query.check()?;
        let [limit, offset] = if let Some(page) = self.cursor_page(dialect.into())? {
            [page.limit().unwrap_or(u64::MAX), page.offset.unwrap_or(0)]
        } else if self.query.requested_paging().is_some() || self.query.options().is_some_and(|it| it.limit.is_some()) {
            let paging = self.query.paging();
            refuse_named_row(&paging)?;
            if let Start::Cursor(_) = paging.start {
                let message = format_args!("this list has no cursors; use `{}`", paging.names.page);
                return Err(Rejection::from(ParamError::new(paging.names.cursor, message)).into());
            }
            [paging.size, offset(&paging)?]
        } else {
            return Ok(None);
        };
        // Some databases add the two up.
        let offset = i64::try_from(offset).unwrap_or(i64::MAX);
        Ok(Some([i64::try_from(limit).unwrap_or(i64::MAX).min(i64::MAX - offset), offset]))
    }

    /// The page of the rows that the user's statement gave, with its cursors.
    pub fn page<T>(&self, dialect: Dialect, rows: Vec<T>, value: FieldValue<'_, T>) -> Result<Page<T>, Error> {
        let Some(page) = self.cursor_page(dialect.into())? else {
            let message = "only a fragment `with_cursors()` makes a page, since its statement must read one more row";
            return Err(Error::new(ErrorKind::Invalid, message));
        };
        page.users_page(rows, value)
    }

    #[inline]
    fn cursor_page(&self, server: Server) -> Result<Option<Box<Rows<'_, 'a>>>, Error> {
        if self.has_cursors { self.page_with_cursors(server) } else { Ok(None) }
    }

    #[inline(never)]
    fn page_with_cursors(&self, server: Server) -> Result<Option<Box<Rows<'_, 'a>>>, Error> {
        refuse_named_row(&self.query.paging())?;
        Rows::page(&self.query, server, OutputKind::Row).map(|page| Some(Box::new(page)))
    }
}

/// It would take a second statement to tell a key that no row has from the end of the list.
#[inline]
fn refuse_named_row(paging: &Paging<'_>) -> Result<(), Rejection> {
    let Some((name, _)) = named_key(paging) else { return Ok(()) };
    Err(ParamError::new(name, format_args!("this list can't start from a row; use `{}`", paging.names.page)).into())
}

#[inline]
fn after_cursor<'p>(plan: &mut Planner<'p>, page: Option<&'p Rows<'_, '_>>) -> AfterCursor<'p> {
    let page = page?;
    let values = page.after.as_ref()?;
    Some((plan.sort_terms(&page.order, Row::root(page.query.entity)), plan.keyset(&page.order, values, None)))
}

#[inline]
fn and_after_cursor<'s, 'w>(render: Renderer, sql: &'s mut Writer<'w>, after: &AfterCursor<'_>) -> &'s mut Writer<'w> {
    if let Some((terms, keyset)) = after {
        render.keyset(sql.push(" AND "), terms, keyset);
    }
    sql
}

fn open_sort_keys(render: Renderer, sql: &mut Writer<'_>, terms: &[SortTerm<'_>]) {
    let Some((last, others)) = terms.split_last() else { return };
    // The place of NULL follows the direction, so such a key is written whole, and then once more to no effect.
    let closed = if can_be_null(last.value.key) { terms } else { others };
    render.sort_keys(sql, closed, |_| false);
    render.sort_value(sql.push(if closed.is_empty() { "" } else { ", " }), &last.value);
}
