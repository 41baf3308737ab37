//! What a page says about all the matching rows: a total that stops at a cap, and stats.

use filter_spec::__internal::StatsQuery;
use filter_spec::{AggregateFunction, Error};

use super::build::Builder;
use crate::dialect::Server;
use crate::order::Order;
use crate::plan::Matches;
use crate::query::Query;
use crate::sql::Sql;
use crate::writer::Row;

/// One row with the number of matching rows, of which it reads at most one more than the cap.
pub fn capped_count(query: &Query<'_>, server: Server, cap: u64) -> Result<Sql, Error> {
    let (condition, root) = (query.condition()?, Row::root(query.entity));
    Builder::new(query, server, None).build(
        |plan| plan.matches(&condition, root),
        |render, sql, matches| {
            sql.push("SELECT COUNT(*) FROM ").subquery(|sql| {
                render.matches(sql.push("SELECT 1 AS one FROM ").table(root), matches);
                sql.push(" LIMIT ").bind_count(cap.saturating_add(1));
            });
            sql.push(" capped");
        },
    )
}

/// The cells of [`stats`], in order.
pub const STATS: [AggregateFunction; 4] =
    [AggregateFunction::Min, AggregateFunction::Max, AggregateFunction::Sum, AggregateFunction::Avg];

/// One row with each of [`STATS`] over the matching rows.
pub fn stats(query: &Query<'_>, server: Server, stats: &StatsQuery) -> Result<Sql, Error> {
    let (condition, root) = (query.condition()?, Row::root(query.entity));
    let order = Order { entity: query.entity, keys: [stats.value.clone()].into_iter().collect(), is_reversed: false };
    Builder::new(query, server, None).build(
        |plan| {
            let mut joins = Vec::new();
            plan.required_joins(&condition, root, &mut joins);
            plan.sort_joins(&order, root, &mut joins);
            let value = plan.sort_terms(&order, root).remove(0).value;
            (value, plan.new_alias(), Matches { joins, filter: plan.predicate(&condition, root) })
        },
        |render, sql, (value, numbers, matches)| {
            let field = value.row.field(&value.key.operand);
            let number = field.in_join_table(*numbers, "v");
            sql.push("SELECT ").each(STATS, ", ", |sql, function| render.aggregate_function(sql, function, &number));
            sql.push(" FROM ").subquery(|sql| {
                render.sort_value(sql.push("SELECT "), value);
                render.matches(sql.push(" AS v FROM ").table(root), matches);
                // A limit keeps the table from being merged, which would work an expression out for each use.
                if field.is_computed() || !value.subqueries.is_empty() {
                    sql.push(" LIMIT ").number(i64::MAX);
                }
            });
            sql.push(" ").alias(*numbers);
        },
    )
}
