//! The statement of eager loading.

use filter_spec::{Column, Error, Relation, Value};

use super::build::Builder;
use crate::dialect::Server;
use crate::plan::{Join, Predicate, Step};
use crate::projection::Projection;
use crate::query::Query;
use crate::sql::Sql;
use crate::writer::{Alias, Row};

/// The columns by which the rows of a relation's source ask for their related rows. Where a collation decides which
/// keys are equal, it is the primary key, and the database does the matching.
pub fn owner_columns(relation: &Relation) -> Vec<&'static Column> {
    if relation.links_by_collation() {
        (relation.source)().key().collect()
    } else {
        relation.source_columns().collect()
    }
}

/// How many keys [`related`] takes at once.
pub fn keys_in_one_load(server: Server, relation: &Relation) -> usize {
    server.syntax().keys_in_one_load(owner_columns(relation).len().max(1))
}

/// At most `limit` rows that are related to these values of the [`owner_columns`], in the order of their own keys. After
/// the projection's columns, each has the values that it belongs to.
pub fn related(
    query: &Query<'_>,
    server: Server,
    relation: &'static Relation,
    projection: &Projection,
    keys: &[Vec<Value<'_>>],
    limit: u64,
) -> Result<Sql, Error> {
    let joins_source = relation.links_by_collation();
    Builder::new(query, server, None).build(
        |plan| {
            let source = Row::new((relation.source)(), if joins_source { plan.new_alias() } else { Alias::ROOT });
            let step = plan.step_to(source, relation, Alias::ROOT);
            let step = Step { to: Row { is_shared: false, ..step.to }, ..step };
            (step, plan.scope_across(step), plan.key_order(step.to))
        },
        |render, sql, (step, scope, order)| {
            render.select(sql, step.to, projection.columns());
            let owner = if joins_source { Vec::from_iter(step.from.key()) } else { Vec::from_iter(step.far()) };
            owner.iter().for_each(|column| _ = sql.push(", ").raw(column));
            if joins_source {
                render.joins(
                    sql.push(" FROM ").table(step.from),
                    &[Join { step: *step, is_outer: false, scope: Predicate::TRUE }],
                );
            } else {
                render.related_tables(sql.push(" FROM "), *step);
            }
            sql.push(" WHERE ");
            match owner[..] {
                [column] => render.syntax.is_in(sql, &column, &keys.concat()),
                _ => sql.chain(keys, false, &mut |sql, key| {
                    sql.each(owner.iter().zip(key), " AND ", |sql, (column, value)| {
                        render.syntax.equals(sql, column, value)
                    });
                }),
            }
            render.and(sql, scope);
            render.order_by(sql, order);
            sql.push(" LIMIT ").bind_count(limit);
        },
    )
}
