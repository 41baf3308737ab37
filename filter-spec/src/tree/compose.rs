//! Lets each text in a filter match as it was sent, and in its composed form.
//!
//! Keys into JSON stay as they are: a policy has checked them, and another spelling could be one that it hides.

use std::borrow::Cow;
use std::slice;

use super::{Comparison, Inequality, Node, Test};
use crate::value::Value;
use crate::value::nfc::composed;

/// In a `ContainsAll`, each value with two spellings costs a test of its own. Past so many, the list matches either
/// all as sent or all composed.
const MOST_SEPARATE_TESTS: usize = 64;

impl<'a> Node<'a> {
    /// The same tree, in which text that is not composed also matches as composed.
    pub(crate) fn with_composed_text(&self) -> Cow<'_, Self> {
        if !self.has_decomposed_text() {
            return Cow::Borrowed(self);
        }
        let mut tree = self.clone();
        tree.add_composed_text();
        Cow::Owned(tree)
    }

    fn has_decomposed_text(&self) -> bool {
        match self {
            Node::And(nodes) | Node::Or(nodes) => nodes.iter().any(Self::has_decomposed_text),
            Node::Not(inner)
            | Node::Related(_, inner)
            | Node::JoinRow(_, inner)
            | Node::Element(_, inner)
            | Node::Aggregate(_, inner) => inner.has_decomposed_text(),
            Node::Compare(comparison) => comparison.has_decomposed_text(),
            Node::Deferred(_) => false,
        }
    }

    fn add_composed_text(&mut self) {
        match self {
            Node::And(nodes) | Node::Or(nodes) => nodes.iter_mut().for_each(Self::add_composed_text),
            Node::Not(inner)
            | Node::Related(_, inner)
            | Node::JoinRow(_, inner)
            | Node::Element(_, inner)
            | Node::Aggregate(_, inner) => inner.add_composed_text(),
            Node::Compare(comparison) if comparison.has_decomposed_text() => *self = comparison.in_both_spellings(),
            Node::Compare(_) | Node::Deferred(_) => {}
        }
    }
}

impl<'a> Comparison<'a> {
    #[inline(always)]
    pub(crate) fn has_decomposed_text(&self) -> bool {
        let values = match &self.test {
            Test::IsNull | Test::Length(_) | Test::IsObject | Test::Unaccented(_) => return false,
            Test::Text(_, text) => return composed(text, self.ignore_case).is_some(),
            Test::Equals(value) | Test::Order(_, value) => slice::from_ref(value),
            Test::IsIn(values) | Test::ContainsAny(values) | Test::ContainsAll(values) | Test::Custom(_, values) => {
                values
            }
        };
        // The values of a test have one type, so a long list of numbers is not read.
        matches!(values, [Value::Text(_), ..]) && self.is_any_decomposed(values)
    }

    fn is_any_decomposed(&self, values: &[Value<'_>]) -> bool {
        values.iter().any(|value| self.composed(value).is_some())
    }

    #[inline]
    fn composed(&self, value: &Value<'_>) -> Option<Value<'a>> {
        composed(value.as_str()?, self.ignore_case).map(|text| Value::Text(text.into()))
    }

    fn both_spellings(&self, values: &[Value<'a>]) -> Vec<Value<'a>> {
        values.iter().cloned().chain(values.iter().filter_map(|value| self.composed(value))).collect()
    }

    fn all_composed(&self, values: &[Value<'a>]) -> Vec<Value<'a>> {
        values.iter().map(|value| self.composed(value).unwrap_or_else(|| value.clone())).collect()
    }

    fn testing(&self, test: Test<'a>) -> Node<'a> {
        Node::Compare(Comparison { operand: self.operand.clone(), test, ignore_case: self.ignore_case })
    }

    fn in_both_spellings(&self) -> Node<'a> {
        let as_sent = || Node::Compare(self.clone());
        match &self.test {
            Test::IsNull | Test::Length(_) | Test::IsObject | Test::Unaccented(_) => as_sent(),
            Test::Equals(value) => self.testing(Test::IsIn(self.both_spellings(slice::from_ref(value)))),
            Test::IsIn(values) => self.testing(Test::IsIn(self.both_spellings(values))),
            Test::ContainsAny(values) => self.testing(Test::ContainsAny(self.both_spellings(values))),
            Test::ContainsAll(values) => self.contains_all(values),
            Test::Text(place, text) => {
                let composed = composed(text, self.ignore_case).map_or_else(|| text.clone(), Cow::Owned);
                as_sent().or(self.testing(Test::Text(*place, composed)))
            }
            // Comparing with both spellings would also match every text that sorts between them. So the bound stays as
            // it was sent, and the composed text counts as equal to it.
            Test::Order(side, bound) => {
                let is_equal = self.testing(Test::IsIn(self.all_composed(slice::from_ref(bound))));
                match side {
                    Inequality::LessOrEquals | Inequality::GreaterOrEquals => as_sent().or(is_equal),
                    Inequality::Less | Inequality::Greater => as_sent().and(is_equal.negated()),
                }
            }
            Test::Custom(op, values) => as_sent().or(self.testing(Test::Custom(op, self.all_composed(values)))),
        }
    }

    fn contains_all(&self, values: &[Value<'a>]) -> Node<'a> {
        let holds_all = |values| self.testing(Test::contains_all(values, self.ignore_case));
        let (plain, decomposed): (Vec<_>, Vec<_>) =
            values.iter().cloned().partition(|value| self.composed(value).is_none());
        if decomposed.len() > MOST_SEPARATE_TESTS {
            return holds_all(values.to_vec()).or(holds_all(self.all_composed(values)));
        }
        let holds_either = |value| self.testing(Test::ContainsAny(self.both_spellings(slice::from_ref(value))));
        decomposed
            .iter()
            .map(holds_either)
            .fold(if plain.is_empty() { Node::TRUE } else { holds_all(plain) }, Node::and)
    }
}
