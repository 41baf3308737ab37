//! "Some related row matches", in the shape that suits the database. No shape repeats a root row.

use filter_spec::tree::{Node, Test};
use filter_spec::{Dialect, EntityMeta, Relation};

use super::joins::{End, converges};
use super::{Place, Subject, Writer};

/// How a condition on related rows is written. Every strategy finds the same rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// The shape with the better worst case on each database.
    #[default]
    Auto,
    /// Looks up each row's related rows, in a form that no planner turns around. That is the quickest way to the
    /// first page where many rows match, and the slowest where few do. It needs an index on the foreign key.
    RowByRow,
    /// `IN (SELECT …)`, which finds the related rows first.
    In,
    /// Like `Auto`, but an OR with a relation in it becomes a `UNION` of its branches' keys. That is quick when
    /// an index finds a few rows for each branch, and slow when a branch matches many.
    Union,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Exists,
    RowByRow,
    In,
    /// Over a `SELECT DISTINCT`, which no planner merges into the outer join.
    Distinct,
}

/// Planners take exponential time to order semi-joins, so further ones are kept from being flattened.
const MAX_FLATTENED: usize = 6;

/// Whether a to-many step comes after one where paths meet. Followed row by row, that does the same work again.
fn fans_out(node: &Node<'_>, is_shared: bool) -> bool {
    match node {
        Node::And(nodes) | Node::Or(nodes) => nodes.iter().any(|node| fans_out(node, is_shared)),
        Node::Not(inner) => fans_out(inner, is_shared),
        Node::Related(relation, inner) => step_fans_out(relation, inner, is_shared),
        _ => false,
    }
}

fn step_fans_out(relation: &Relation, inner: &Node<'_>, is_shared: bool) -> bool {
    (is_shared && relation.is_to_many()) || fans_out(inner, is_shared || converges(relation))
}

/// Whether the tree crosses a relation that passes the test.
fn crosses(node: &Node<'_>, test: &impl Fn(&Relation) -> bool) -> bool {
    match node {
        Node::And(nodes) | Node::Or(nodes) => nodes.iter().any(|node| crosses(node, test)),
        Node::Not(inner) => crosses(inner, test),
        Node::Related(relation, inner) => test(relation) || crosses(inner, test),
        _ => false,
    }
}

/// Whether the SQL may have a negated subquery in it.
fn may_anti_join(node: &Node<'_>) -> bool {
    match node {
        Node::And(nodes) | Node::Or(nodes) => nodes.iter().any(may_anti_join),
        Node::Related(_, inner) | Node::Element(_, inner) => may_anti_join(inner),
        Node::Compare(comparison) => matches!(comparison.test(), Test::Custom(..)),
        _ => true,
    }
}

fn reads_table(relation: &Relation, entity: &EntityMeta) -> bool {
    relation.target().table == entity.table || relation.through.is_some_and(|through| through.table == entity.table)
}

/// How many values [`Writer::keys`] writes.
fn width(columns: impl Iterator<Item = (Subject<'static>, bool)>) -> usize {
    columns.map(|(_, needs_exact)| 1 + usize::from(needs_exact)).sum()
}

impl Writer<'_> {
    fn shape(&self, relation: &Relation, inner: &Node<'_>, place: Place, negated: bool) -> Shape {
        // MySQL lets an UPDATE or a DELETE read its own table only through a derived one.
        let reads_changing =
            |entity| reads_table(relation, entity) || crosses(inner, &|step| reads_table(step, entity));
        match (self.strategy, self.dialect) {
            (_, Dialect::MySql) if self.changing.is_some_and(reads_changing) => Shape::Distinct,
            (Strategy::RowByRow, _) => Shape::RowByRow,
            (_, Dialect::Sqlite) => Shape::In,
            _ if step_fans_out(relation, inner, place.is_shared) => Shape::Distinct,
            (Strategy::In, _) => Shape::In,
            // Under an OR, MySQL runs an `EXISTS` for each row, and may run an `IN` once.
            (_, Dialect::MySql) if self.is_under_or && !negated => Shape::In,
            _ => Shape::Exists,
        }
    }

    pub(super) fn semi_join(&mut self, relation: &'static Relation, inner: &Node<'_>, place: Place, negated: bool) {
        let shape = self.shape(relation, inner, place, negated);
        if shape == Shape::RowByRow {
            self.subquery(|sql| _ = sql.correlated(relation, inner, place).push(" LIMIT 1"));
            self.push(if negated { " IS NULL" } else { " IS NOT NULL" });
            return;
        }
        self.subqueries += 1;
        let is_fenced = self.subqueries > MAX_FLATTENED && self.dialect != Dialect::Sqlite;
        // PostgreSQL has no good plan for a large `IN` that is negated or under an OR.
        let uses_exists =
            shape == Shape::Exists || (self.dialect == Dialect::Postgres && (shape == Shape::Distinct || negated));
        let (open, close) = match (negated, uses_exists && !is_fenced) {
            (true, true) => ("NOT ", ""),
            (true, false) => ("(", ") IS NOT TRUE"),
            (false, _) if is_fenced => ("(", ") IS TRUE"),
            (false, _) => ("", ""),
        };
        let near = End::source(relation, place.alias);
        self.push(open);
        match (shape, uses_exists) {
            (Shape::Distinct, true) => self.push("EXISTS ").subquery(|sql| {
                let keys = sql.new_alias();
                sql.push("SELECT 1 FROM ").subquery(|sql| sql.distinct_keys(relation, inner, place));
                sql.push(" ").alias(keys).push(" WHERE ").each(
                    near.columns().enumerate(),
                    " AND ",
                    |sql, (index, column)| {
                        sql.alias(keys).push(".k").number(index).push(" = ").raw(column);
                    },
                );
            }),
            (_, true) => self.push("EXISTS ").subquery(|sql| _ = sql.correlated(relation, inner, place)),
            (Shape::Distinct, false) => {
                self.keys_in(near.columns()).derived(|sql| sql.distinct_keys(relation, inner, place))
            }
            (_, false) => {
                self.keys_in(near.columns()).subquery(|sql| sql.related_keys("SELECT ", relation, inner, place))
            }
        };
        self.push(close);
    }

    /// Selects something for each matching row that is related to the one at `from`.
    fn correlated(&mut self, relation: &'static Relation, inner: &Node<'_>, from: Place) -> &mut Self {
        let related = from.across(relation, self.new_alias());
        let far = self.far_end(relation, related.alias);
        self.push("SELECT 1 FROM ").tables_to(far, related.alias).inner_joins(inner, related);
        self.push(" WHERE ").link(far, End::source(relation, from.alias));
        if inner.as_constant() != Some(true) {
            self.push(" AND ").predicate(inner, related);
        }
        self
    }

    /// Each column, and after it its exact form where that is needed.
    fn keys(&mut self, columns: impl Iterator<Item = (Subject<'static>, bool)>, is_named: bool) -> &mut Self {
        self.each(columns.enumerate(), ", ", |sql, (index, (column, needs_exact))| {
            sql.raw(column);
            if is_named {
                sql.push(" AS k").number(index);
            }
            if needs_exact {
                sql.push(", ").exact(column);
                if is_named {
                    sql.push(" AS x").number(index);
                }
            }
        })
    }

    fn with_exactness<I>(&self, columns: I) -> impl Iterator<Item = (Subject<'static>, bool)> + Clone + use<I>
    where
        I: Iterator<Item = Subject<'static>> + Clone,
    {
        let dialect = self.dialect;
        columns.map(move |column| (column, column.links_loosely(dialect)))
    }

    fn keys_in(&mut self, columns: impl Iterator<Item = Subject<'static>> + Clone) -> &mut Self {
        let columns = self.with_exactness(columns);
        let is_row = width(columns.clone()) > 1;
        self.push(if is_row { "(" } else { "" }).keys(columns, false).push(if is_row { ") IN " } else { " IN " })
    }

    fn derived(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        let alias = self.new_alias();
        self.subquery(|sql| _ = sql.push("SELECT * FROM ").subquery(write).push(" ").alias(alias))
    }

    /// Selects the columns by which the matching related rows refer to their source.
    fn related_keys(&mut self, select: &'static str, relation: &'static Relation, inner: &Node<'_>, from: Place) {
        let related = from.across(relation, self.new_alias());
        let far = self.far_end(relation, related.alias);
        let needs_exact = self.with_exactness(End::source(relation, from.alias).columns()).map(|column| column.1);
        self.push(select).keys(far.columns().zip(needs_exact), true).push(" FROM ").tables_to(far, related.alias);
        self.inner_joins(inner, related);
        self.where_clause(inner, related);
    }

    /// The same, each once.
    fn distinct_keys(&mut self, relation: &'static Relation, inner: &Node<'_>, from: Place) {
        if self.dialect != Dialect::MySql || !may_anti_join(inner) {
            return self.related_keys("SELECT DISTINCT ", relation, inner, from);
        }
        // For a `DISTINCT`, MySQL 9 may read one row of each key from an index, and only then apply an anti-join.
        // To count, it must read them all.
        self.related_keys("SELECT ", relation, inner, from);
        let width = width(self.with_exactness(End::source(relation, from.alias).columns()));
        self.push(" GROUP BY ").each(1..=width, ", ", |sql, position| _ = sql.number(position));
        self.push(" HAVING COUNT(*) > 0");
    }

    pub(super) fn prefers_union(&self, branches: &[Node<'_>], place: Place) -> bool {
        // SQLite's limit on the terms of a compound SELECT.
        const MAX_BRANCHES: usize = 500;
        self.strategy == Strategy::Union
            && place.element.is_none()
            && (2..=MAX_BRANCHES).contains(&branches.len())
            && branches.iter().any(|branch| crosses(branch, &|_| true))
    }

    pub(super) fn union(&mut self, branches: &[Node<'_>], place: Place) {
        let key = |alias| place.entity.key().map(move |column| Subject::column(alias, column));
        self.subqueries += 1;
        self.keys_in(key(place.alias)).derived(|sql| {
            sql.each(branches, " UNION ", |sql, branch| match branch {
                Node::Related(relation, inner) if relation.source_columns().eq(place.entity.key()) => {
                    sql.related_keys("SELECT ", relation, inner, place);
                }
                _ => {
                    let own = Place { alias: sql.new_alias(), ..place };
                    let columns = sql.with_exactness(key(own.alias));
                    sql.push("SELECT ").keys(columns, true).push(" FROM ").entity(own.entity, own.alias);
                    sql.inner_joins(branch, own);
                    sql.where_clause(branch, own);
                }
            });
        });
    }
}
