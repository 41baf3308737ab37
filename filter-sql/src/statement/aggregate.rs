//! Statements about the matching rows as a whole.

use filter_spec::__internal::FacetQuery;
use filter_spec::value::Kind;
use filter_spec::{Column, Error};

use super::build::Builder;
use crate::dialect::Server;
use crate::plan::Matches;
use crate::query::Query;
use crate::sql::Sql;
use crate::writer::Row;

/// Each value with how many of the matching rows have it, the most frequent first.
pub fn facet<'a>(query: &Query<'a>, server: Server, facet: &FacetQuery<'a>) -> Result<Sql, Error> {
    let condition = facet.condition.as_ref().map_or_else(|| query.condition(), |own| query.in_context(own))?;
    let root = Row::root(query.entity);
    Builder::new(query, server, None).build(
        |plan| {
            let mut joins = Vec::new();
            plan.required_joins(&condition, root, &mut joins);
            let counted = plan.join_path(root, &facet.relations, false, &mut joins).field(&facet.operand);
            let elements = matches!(counted.kind, Kind::List(_)).then(|| plan.new_alias());
            // Where a row can have a value twice, it still counts once.
            let repeats = elements.is_some() || facet.relations.iter().any(|relation| !relation.is_unique());
            (counted, elements, repeats, Matches { joins, filter: plan.predicate(&condition, root) })
        },
        |render, sql, &(counted, elements, repeats, ref matches)| {
            sql.push("SELECT v, COUNT(*) FROM ").subquery(|sql| {
                sql.push(if repeats { "SELECT DISTINCT " } else { "SELECT " });
                for (index, column) in root.key().enumerate().filter(|_| repeats) {
                    sql.raw(&column).push(" AS k").number(index).push(", ");
                }
                render.syntax.exact_in_byte_order(sql, &elements.map_or(counted, |alias| counted.element(alias)));
                render.joins(sql.push(" AS v FROM ").table(root), &matches.joins);
                if let Some(alias) = elements {
                    render.syntax.elements(sql.push(" CROSS JOIN "), &counted, alias);
                }
                render.where_clause(sql, &matches.filter);
            });
            sql.push(" counted WHERE v IS NOT NULL GROUP BY v ORDER BY COUNT(*) DESC, v LIMIT ")
                .bind_count(facet.limit);
        },
    )
}

/// A computed column's value in so many rows, whatever the scopes. With `None`, it is one NULL of the column's type.
pub fn computed_sample(
    query: &Query<'_>,
    server: Server,
    column: &'static Column,
    rows: Option<usize>,
) -> Result<Sql, Error> {
    let root = Row::root(query.entity);
    Builder::new(query, server, None).build(
        |_| (),
        |_, sql, ()| match rows {
            Some(rows) => {
                sql.push("SELECT ").raw(&root.column(column)).push(" FROM ").table(root).push(" LIMIT ").number(rows);
            }
            None => {
                sql.push("SELECT ").subquery(|sql| {
                    sql.push("SELECT ").raw(&root.column(column)).push(" FROM ").table(root).push(" WHERE 1 = 0");
                });
            }
        },
    )
}
