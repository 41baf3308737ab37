//! A whole tree as a predicate. Negation is pushed down to the comparisons, which know their NULLs.

use filter_spec::tree::Node;

use super::{Place, Writer};

/// A chain of operators is as deep as it is long, and SQLite limits the depth.
const LONGEST_CHAIN: usize = 8;

impl Writer<'_> {
    /// A predicate that `AND` may stand beside.
    pub fn predicate(&mut self, node: &Node<'_>, place: Place) {
        self.node(node, place, false);
    }

    /// ` WHERE …`, unless every row matches. Says whether it wrote anything.
    pub fn where_clause(&mut self, node: &Node<'_>, place: Place) -> bool {
        let restricts = node.as_constant() != Some(true);
        if restricts {
            self.push(" WHERE ").predicate(node, place);
        }
        restricts
    }

    fn node(&mut self, node: &Node<'_>, place: Place, negated: bool) {
        match node {
            Node::Compare(comparison) => self.comparison(comparison, place, negated),
            Node::And(nodes) => self.junction(nodes, !negated, place, negated),
            Node::Or(nodes) => self.junction(nodes, negated, place, negated),
            Node::Not(inner) => self.node(inner, place, !negated),
            Node::Related(relation, inner) => match self.inner_joined(place, relation) {
                Some(joined) => self.node(inner, joined, negated),
                None => self.semi_join(relation, inner, place, negated),
            },
            Node::Element(list, inner) => self.some_element(list, inner, place, negated),
            _ => self.unsupported(node),
        }
    }

    fn junction(&mut self, nodes: &[Node<'_>], is_and: bool, place: Place, negated: bool) {
        if !is_and && !negated && self.prefers_union(nodes, place) {
            return self.union(nodes, place);
        }
        self.chain(nodes, is_and, &mut |sql, node| sql.node(node, place, negated));
    }

    /// Joins what `write` writes by `AND` or by `OR`. An `OR` gets parentheses.
    pub fn chain<T>(&mut self, items: &[T], is_and: bool, write: &mut impl FnMut(&mut Self, &T)) {
        let (open, word, close) = if is_and { ("", " AND ", "") } else { ("(", " OR ", ")") };
        let outer = self.is_under_or;
        self.is_under_or |= !is_and && items.len() > 1;
        match items {
            [] => self.constant(is_and),
            [only] => write(self, only),
            _ if items.len() <= LONGEST_CHAIN => _ = self.push(open).each(items, word, write).push(close),
            _ => {
                let parts = items.chunks(items.len().div_ceil(LONGEST_CHAIN).max(LONGEST_CHAIN));
                self.push(open).each(parts, word, |sql, part| {
                    sql.push("(").chain(part, is_and, write);
                    sql.push(")");
                });
                self.push(close);
            }
        }
        self.is_under_or = outer;
    }
}
