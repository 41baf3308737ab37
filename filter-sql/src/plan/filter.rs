//! Plans a condition: which relations are joined, and the shape of the others.

use std::iter::once_with;
use std::slice;

use filter_spec::tree::Node;
use filter_spec::{Error, ErrorKind, Relation, RelationKind};

use super::parts::{ElementTest, Join, Matches, Predicate, SemiJoin, Step, Union};
use super::planner::Planner;
use crate::dialect::{SemiJoinFacts, SemiJoinShape};
use crate::reach::{converges, crosses, fans_out, may_anti_join, reads_table};
use crate::strategy::Strategy;
use crate::writer::Row;

/// More would slow the planners down. Further steps of a filter become semi-joins.
const MAX_FILTER_JOINS: usize = 12;
/// Planners take exponential time to order semi-joins, so further ones are kept from being flattened.
const MAX_FLATTENED: usize = 6;
/// The lowest limit of any database on the terms of a compound SELECT.
const MAX_BRANCHES: usize = 500;
const TESTS_IN_SMALL_SUBQUERY: usize = 8;

impl<'p> Planner<'p> {
    /// The joins and the filter of a SELECT from this row's table.
    #[inline]
    pub fn matches(&mut self, node: &'p Node<'p>, row: Row) -> Matches<'p> {
        let mut joins = Vec::new();
        self.required_joins(node, row, &mut joins);
        Matches { joins, filter: self.predicate(node, row) }
    }

    /// Joins each `belongs_to` that every matching row must have. That drops and repeats no match.
    pub fn required_joins(&mut self, node: &Node<'_>, row: Row, joins: &mut Vec<Join<'p>>) {
        match node {
            Node::And(nodes) => nodes.iter().for_each(|node| self.required_joins(node, row, joins)),
            Node::Related(relation, inner)
                if relation.kind == RelationKind::BelongsTo && relation.is_unique() && self.may_join() =>
            {
                let step = self.join_from(row, relation).map(|(step, _)| step).unwrap_or_else(|| {
                    let step = self.join(row, relation, true);
                    joins.push(Join { step, is_outer: false, scope: Predicate::TRUE });
                    step
                });
                self.required_joins(inner, step.to, joins);
            }
            _ => {}
        }
    }

    pub(super) fn may_join(&self) -> bool {
        self.joined.len() < MAX_FILTER_JOINS
    }

    /// Joins each of these relations that is not joined yet, within its scope, and returns their end.
    pub fn join_path(
        &mut self,
        from: Row,
        relations: &[&'static Relation],
        is_outer: bool,
        joins: &mut Vec<Join<'p>>,
    ) -> Row {
        relations.iter().fold(from, |from, relation| {
            self.join_from(from, relation).map(|(step, _)| step.to).unwrap_or_else(|| {
                let step = self.join(from, relation, false);
                joins.push(Join { step, is_outer, scope: self.scope_across(step) });
                step.to
            })
        })
    }

    /// What the related row, and its row in a join table, must meet to exist for the query.
    pub fn scope_across(&mut self, step: Step) -> Predicate<'p> {
        self.scope(self.context.scope_across(step.relation), step.to)
    }

    pub(super) fn scope(&mut self, scope: Result<Node<'static>, Error>, row: Row) -> Predicate<'p> {
        match scope {
            Ok(scope) if scope.as_constant() == Some(true) => {}
            Ok(scope) => return self.predicate(self.scopes.trees.push_get(Box::new(scope)), row),
            Err(error) => self.fail(error),
        }
        Predicate::TRUE
    }

    #[inline]
    pub fn predicate(&mut self, node: &'p Node<'p>, row: Row) -> Predicate<'p> {
        self.node(node, row, false)
    }

    /// All of these hold.
    #[inline]
    pub fn conjunction(&mut self, nodes: &[&'p Node<'p>], row: Row) -> Predicate<'p> {
        let lists = nodes.iter().map(|&node| if let Node::And(nodes) = node { nodes } else { slice::from_ref(node) });
        let count = lists.clone().map(<[_]>::len).sum();
        if count == 1
            && let Some(only) = lists.clone().find_map(<[_]>::first)
        {
            return self.predicate(only, row);
        }
        let mut parts = Vec::with_capacity(count);
        for nodes in lists {
            self.add_parts(&mut parts, nodes, row, false);
        }
        Predicate::All(self.ordered(parts))
    }

    fn add_parts(&mut self, parts: &mut Vec<Predicate<'p>>, nodes: &'p [Node<'p>], row: Row, is_negated: bool) {
        for node in nodes {
            match node {
                // Most nodes are comparisons. Built in its place, a test needs no call and no copy.
                Node::Compare(comparison) => {
                    parts.extend(once_with(|| Predicate::Test { comparison, row, is_negated }))
                }
                _ => parts.push(self.node(node, row, is_negated)),
            }
        }
    }

    pub(super) fn node(&mut self, node: &'p Node<'p>, row: Row, is_negated: bool) -> Predicate<'p> {
        match node {
            Node::Compare(comparison) => Predicate::Test { comparison, row, is_negated },
            Node::And(nodes) => self.junction(nodes, !is_negated, row, is_negated),
            Node::Or(nodes) => self.junction(nodes, is_negated, row, is_negated),
            Node::Not(inner) => self.node(inner, row, !is_negated),
            Node::Related(relation, inner) => match self.join_from(row, relation) {
                Some((step, true)) => {
                    let filter = self.node(inner, step.to, is_negated);
                    self.after_lookup(relation, filter)
                }
                _ => self.semi_join(relation, inner, row, is_negated),
            },
            Node::JoinRow(entity, inner) if let Some(alias) = row.join_table => {
                self.node(inner, Row { is_shared: row.is_shared, ..Row::new(entity, alias) }, is_negated)
            }
            Node::Aggregate(aggregation, test) => self.aggregate_test(aggregation, test, row, is_negated),
            Node::Element(list, inner) => {
                let alias = self.new_alias();
                let filter = self.in_subquery(|plan| plan.predicate(inner, Row { element: Some(alias), ..row }));
                Predicate::Element(Box::new(ElementTest { list: row.field(list), alias, filter, is_negated }))
            }
            _ => {
                self.fail(Error::new(ErrorKind::Unsupported, format_args!("{node} can't be written as SQL")));
                Predicate::TRUE
            }
        }
    }

    #[inline(never)]
    fn junction(&mut self, nodes: &'p [Node<'p>], is_and: bool, row: Row, is_negated: bool) -> Predicate<'p> {
        if !is_and && !is_negated && self.prefers_union(nodes, row) {
            return self.union(nodes, row);
        }
        let outer = self.is_under_or;
        self.is_under_or |= !is_and && nodes.len() > 1;
        let mut parts = Vec::with_capacity(nodes.len());
        self.add_parts(&mut parts, nodes, row, is_negated);
        self.is_under_or = outer;
        let parts = self.ordered(parts);
        if is_and { Predicate::All(parts) } else { Predicate::Any(parts) }
    }

    /// The parts of an AND or an OR. Those with only small subqueries keep their order.
    #[inline]
    fn ordered(&self, mut parts: Vec<Predicate<'p>>) -> Vec<Predicate<'p>> {
        if self.has_many_subqueries() && self.syntax.needs_largest_subquery_last() {
            parts.sort_by_cached_key(|part| part.largest_subquery() / TESTS_IN_SMALL_SUBQUERY);
        }
        parts
    }

    fn in_subquery<T>(&mut self, plan: impl FnOnce(&mut Self) -> T) -> T {
        let is_under_or = std::mem::take(&mut self.is_under_or);
        let planned = plan(self);
        self.is_under_or = is_under_or;
        planned
    }

    /// Plans a subquery that the database orders on its own, apart from the tables around it.
    pub(super) fn in_own_block<T>(&mut self, plan: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::take(&mut self.semi_joins), std::mem::replace(&mut self.block_tables, 1));
        let planned = self.in_subquery(plan);
        (self.semi_joins, self.block_tables) = outer;
        planned
    }

    #[inline(never)]
    fn semi_join(
        &mut self,
        relation: &'static Relation,
        inner: &'p Node<'p>,
        row: Row,
        is_negated: bool,
    ) -> Predicate<'p> {
        let reads = |entity| reads_table(relation, entity) || crosses(inner, &|step| reads_table(step, entity));
        let form = self.syntax.semi_join(SemiJoinFacts {
            strategy: self.strategy,
            is_negated,
            is_under_or: self.is_under_or,
            fans_out: fans_out(relation, inner, row.is_shared),
            reads_changed_table: self.changing.is_some_and(reads),
            may_anti_join: may_anti_join(inner),
            is_one_of_many: self.semi_joins >= MAX_FLATTENED,
            block_tables: self.block_tables,
            links_loosely: relation.source_columns().any(|column| self.syntax.links_loosely(&row.column(column))),
            is_between_subqueries: self.correlated_depth > 0 && crosses(inner, &|_| true),
        });
        let is_flattened = !form.is_fenced && !self.is_under_or && form.shape != SemiJoinShape::RowByRow;
        let is_correlated = usize::from(!is_flattened && form.shape.is_exists());
        self.semi_joins += usize::from(is_flattened);
        self.correlated_depth += is_correlated;
        let step = self.step(row, relation);
        self.block_tables += usize::from(is_flattened);
        let plan = |plan: &mut Self| {
            // Either block has counted the first table.
            plan.block_tables += step.tables() - 1;
            plan.matches(inner, step.to)
        };
        let merges = is_flattened && matches!(form.shape, SemiJoinShape::Exists | SemiJoinShape::In);
        let matches = if merges { self.in_subquery(plan) } else { self.in_own_block(plan) };
        self.correlated_depth -= is_correlated;
        let matches = Matches { filter: self.after_lookup(relation, matches.filter), ..matches };
        Predicate::SemiJoin(Box::new(SemiJoin { step, matches, form, is_negated }))
    }

    fn after_lookup(&self, relation: &Relation, filter: Predicate<'p>) -> Predicate<'p> {
        let is_by_key = self.looks_rows_up && converges(relation) && !filter.is_true();
        if is_by_key { Predicate::Unindexed(Box::new(filter)) } else { filter }
    }

    fn prefers_union(&self, branches: &[Node<'_>], row: Row) -> bool {
        self.strategy == Strategy::Union
            && row.element.is_none()
            && (2..=MAX_BRANCHES).contains(&branches.len())
            && branches.iter().any(|branch| crosses(branch, &|_| true))
    }

    #[inline(never)]
    fn union(&mut self, branches: &'p [Node<'p>], row: Row) -> Predicate<'p> {
        self.semi_joins += 1;
        self.block_tables += 1;
        let branches = branches.iter().map(|node| self.branch(node, row)).collect();
        Predicate::Union(Box::new(Union { row, branches }))
    }
}
