//! One page: its rows, cursors, total and facets.

use filter_spec::__private::{ListingSpec, Paging, Start};
use filter_spec::{Page, ParamError, Rejection};

use super::facet;
use super::output::Reader;
use super::rows::{RowsPlan, count};
use crate::backend::Handle;
use crate::cursor::Cursor;
use crate::query::Query;
use crate::{Backend, Error};

/// What the program set, else what the request asks for, else the defaults.
#[inline]
pub(super) fn paging<'q>(query: &'q Query<'_>) -> Paging<'q> {
    static DEFAULT: ListingSpec = ListingSpec::DEFAULT;
    let default = || Paging { start: Start::Page(1), size: DEFAULT.per_page, total: true, names: &DEFAULT.names };
    let mut paging = query.asked_paging().map_or_else(default, Paging::clone);
    if let Some(own) = query.own() {
        paging.start = own.start.clone().unwrap_or(paging.start);
        paging.size = own.limit.unwrap_or(paging.size);
        paging.total &= !own.without_total;
    }
    paging
}

pub(crate) fn offset(paging: &Paging<'_>) -> Result<i64, Rejection> {
    paging.offset().ok_or_else(|| match paging.start {
        Start::Page(page) => ParamError::new(paging.names.page, "expected a page from 1 on that a database can reach")
            .with_received(&page.to_string())
            .into(),
        _ => ParamError::new(paging.names.offset, "expected fewer rows than a database can count").into(),
    })
}

pub(super) async fn fetch<DB: Backend, T: Send>(
    query: &Query<'_>,
    reader: Reader<DB, T>,
    on: Handle<'_, DB>,
) -> Result<Page<T>, Error> {
    let paging = paging(query);
    let plan = RowsPlan::page(query, reader.shape, DB::DIALECT, &paging)?;
    let statement = plan.statement()?;
    let mut held = None;
    let connection = on.connect(&mut held, statement.sql.as_str()).await?;

    // The sort values of the page's two ends, as the statement gives them.
    let (mut first, mut last, mut seen) = (None, None, 0);
    let is_backward = plan.layout.order.is_reversed;
    let keeps = |row: &DB::Row| {
        seen += 1;
        if seen == 1 {
            first = Some(plan.sort_values::<DB>(row)?);
        }
        if seen == paging.size {
            last = Some(plan.sort_values::<DB>(row)?);
        }
        Ok(seen <= paging.size)
    };
    let mut page = Page::new(plan.fetch(statement, reader, connection, keeps).await?, &paging);

    let skipped = if let Start::Cursor(_) = paging.start { None } else { Some(offset(&paging)?.unsigned_abs()) };
    let cursor = |values, is_backward| Cursor { is_backward, values }.encode(&plan.layout.order);
    let onward = last.filter(|_| seen > paging.size).map(|values| cursor(values, is_backward));
    let back = first.filter(|_| skipped != Some(0)).map(|values| cursor(values, !is_backward));
    (page.next, page.previous) = if is_backward { (back, onward) } else { (onward, back) };

    page.total = match skipped {
        _ if !paging.total => None,
        // The last page tells the total.
        Some(skipped) if seen <= paging.size && (seen > 0 || skipped == 0) => Some(skipped + seen),
        _ => Some(count::<DB>(query, Handle::Connection(connection)).await?),
    };
    page.facets = facet::count_all::<DB>(query, connection).await?;
    Ok(page)
}
