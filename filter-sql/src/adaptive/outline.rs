//! The ways that are open to a query, by its conjuncts and the indexes.

use filter_spec::EntityMeta;
use filter_spec::tree::Node;

use super::indexes::{Indexes, TableName};
use crate::dialect::Syntax;
use crate::order::Order;
use crate::reach::{crosses, grouped_relations, has_fan_out, relations};

/// Each is counted in a probe, and so are the branches of an OR.
const MAX_PROBED_BRANCHES: usize = 16;

/// The part that one conjunct of the condition can play.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// An index of the root table finds its rows.
    Narrows,
    /// It crosses a relation, and indexes lead from the related rows back to the keys of its rows.
    HasKeys {
        /// Whether an index also finds those related rows, so that counting a few of them is cheap.
        is_indexed: bool,
        is_union: bool,
    },
    /// It is the negation of such a conjunct, and an index finds the related rows. Their keys can be counted.
    Excludes,
    /// It can only be tested on each row.
    Tests,
}

#[derive(Debug)]
pub struct Outline {
    /// One for each of the condition's [`conjuncts`].
    pub(crate) roles: Vec<Role>,
    /// How many of them cross a relation.
    pub(crate) relational_conjuncts: usize,
    /// Whether indexes lead from a root row along all its relations.
    pub(crate) can_go_row_by_row: bool,
    /// Whether an index also gives the first rows of the order.
    pub(crate) has_windows: bool,
    /// Whether aggregates are best tested for all rows at once, where a window does not do. That is so unless an index
    /// narrows the rows, and others lead from them to their related rows.
    pub(crate) prefers_groups: bool,
    /// Whether groups come in the order of the rows, so that a page of them stops early.
    pub(crate) streams_groups: bool,
    /// Whether the way may be chosen by probes of tens of thousands of rows.
    pub(crate) has_large_probes: bool,
}

impl Outline {
    pub(crate) fn new(condition: &Node<'_>, order: &Order, indexes: &Indexes, syntax: &dyn Syntax) -> Self {
        let (entity, conjuncts) = (order.entity, conjuncts(condition));
        let (has_key, mut room) = (indexes.has_key(entity), MAX_PROBED_BRANCHES);
        let role = |node: &&Node<'_>| {
            if !crosses(node, &|_| true) {
                return if is_found(node, entity, indexes) { Role::Narrows } else { Role::Tests };
            }
            let (is_negated, node) = (matches!(node, Node::Not(_)), without_negation(node));
            let (is_indexed, branches) = (is_found(node, entity, indexes), branches(node).len());
            // Only a large probe counts the keys that are excluded.
            let can_count = !is_negated || (is_indexed && syntax.gains_from_large_probes());
            if !has_key || !leads_back(node, indexes) || branches > room || !can_count {
                return Role::Tests;
            }
            room -= branches;
            if is_negated { Role::Excludes } else { Role::HasKeys { is_indexed, is_union: branches > 1 } }
        };
        let (roles, grouped) = (Vec::from_iter(conjuncts.iter().map(role)), grouped_relations(condition));
        let can_aggregate_row_by_row = grouped.iter().all(|step| indexes.leads_across(step));
        let can_go_row_by_row = can_aggregate_row_by_row
            && !has_fan_out(condition, false)
            && !crosses(condition, &|step| !indexes.leads_across(step));
        let is_narrowed =
            roles.iter().any(|role| matches!(role, Role::Narrows | Role::HasKeys { is_indexed: true, .. }));
        Self {
            roles,
            prefers_groups: !(grouped.is_empty() || is_narrowed && can_aggregate_row_by_row),
            streams_groups: syntax.merges_groups()
                && grouped.len() == 1
                && order.keys.iter().all(|key| order.identifies(key)),
            relational_conjuncts: conjuncts.iter().filter(|node| crosses(node, &|_| true)).count(),
            can_go_row_by_row,
            has_large_probes: can_go_row_by_row && syntax.gains_from_large_probes(),
            has_windows: can_go_row_by_row && has_key && indexes.sorts(order, &conjuncts, syntax),
        }
    }
}

/// The parts of a condition that must all hold.
pub(crate) fn conjuncts<'n, 'a>(node: &'n Node<'a>) -> Vec<&'n Node<'a>> {
    if let Node::And(nodes) = node { nodes.iter().flat_map(conjuncts).collect() } else { vec![node] }
}

/// The parts of a condition of which one must hold.
pub(crate) fn branches<'n, 'a>(node: &'n Node<'a>) -> Vec<&'n Node<'a>> {
    if let Node::Or(nodes) = node { nodes.iter().flat_map(branches).collect() } else { vec![node] }
}

pub(crate) fn without_negation<'n, 'a>(node: &'n Node<'a>) -> &'n Node<'a> {
    if let Node::Not(inner) = node { inner } else { node }
}

/// The tables whose indexes matter to a condition, each once.
pub(crate) fn tables(entity: &EntityMeta, condition: &Node<'_>) -> Vec<TableName> {
    let mut tables = vec![(entity.schema, entity.table)];
    for relation in relations(condition).into_iter().chain(grouped_relations(condition)) {
        tables.push((relation.target().schema, relation.target().table));
        tables.extend(relation.through.map(|through| (through.schema, through.table)));
    }
    tables.sort_unstable();
    tables.dedup();
    tables
}

/// Whether its rows can be gathered from the related rows, with no look at the others. A negation has to see them all.
fn leads_back(node: &Node<'_>, indexes: &Indexes) -> bool {
    match node {
        _ if !crosses(node, &|_| true) => true,
        Node::And(nodes) => nodes.iter().any(|node| crosses(node, &|_| true) && leads_back(node, indexes)),
        Node::Or(nodes) => nodes.iter().all(|node| leads_back(node, indexes)),
        Node::Related(relation, inner) => {
            indexes.leads_back(relation)
                && !has_fan_out(node, false)
                && !crosses(inner, &|step| !indexes.leads_back(step))
        }
        _ => false,
    }
}

/// Whether indexes find its rows.
fn is_found(node: &Node<'_>, entity: &EntityMeta, indexes: &Indexes) -> bool {
    match node {
        Node::And(nodes) => nodes.iter().any(|node| is_found(node, entity, indexes)),
        Node::Or(nodes) => nodes.iter().all(|node| is_found(node, entity, indexes)),
        Node::Related(relation, inner) => is_found(inner, relation.target(), indexes),
        Node::Compare(comparison) => indexes.finds(entity, comparison),
        _ => false,
    }
}
