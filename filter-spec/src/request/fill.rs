//! Fills a template with one request's values, which gives its condition tree.

use smallvec::SmallVec;

use super::arguments::Arguments;
use super::custom::{CustomFilter, Refusal};
use super::description::Description;
use super::input::Input;
use super::spec::Junction;
use super::switch::{State, Switch};
use super::template::{Clause, Group, Leaf, Operation, Template, invalid_filter};
use crate::condition::Origin;
use crate::list::query::ListQuery;
use crate::rule::RuleError;
use crate::tree::Node;
use crate::tree::deferred::Deferred;
use crate::tree::lower::CompareError;
use crate::tree::path::{Position, Quantifier, Route};
use crate::tree::search::{has_words, search};
use crate::value::argument::Argument;
use crate::value::{Value, ValueError};
use crate::{Condition, Error, Op, ParamError, Rejection};

impl Template {
    #[inline]
    pub(crate) fn condition<'a, E>(
        &'static self,
        description: &Description,
        arguments: &Arguments<'a>,
    ) -> Result<Condition<'a, E>, Error> {
        self.fill(description, arguments, None)
    }

    pub(crate) fn list_query<'a>(
        &'static self,
        description: &Description,
        arguments: &Arguments<'a>,
    ) -> Result<Box<ListQuery<'a>>, Error> {
        self.list.fill(description, arguments, |path| {
            Ok(self.fill::<()>(description, arguments, Some(path))?.into_parts().0)
        })
    }

    /// The filters on `ignored_path` are left out, except for those with constants.
    #[inline]
    fn fill<'a, E>(
        &'static self,
        description: &Description,
        arguments: &Arguments<'a>,
        ignored_path: Option<&str>,
    ) -> Result<Condition<'a, E>, Error> {
        arguments.check()?;
        let mut filler = Filler {
            description,
            arguments,
            ignored_path,
            origin: Origin::EmptyRequest,
            skips_filter: false,
            is_negated: false,
            refused: Vec::new(),
            error: None,
        };
        let node = filler.group(&self.root);
        if let Some(error) = filler.error {
            return Err(error);
        } else if !filler.refused.is_empty() {
            return Err(Rejection::new(filler.refused).into());
        }
        Ok(Condition::new(node, filler.origin).skipping_filter_if(filler.skips_filter))
    }
}

struct Filler<'f, 'a> {
    description: &'f Description,
    arguments: &'f Arguments<'a>,
    ignored_path: Option<&'f str>,
    origin: Origin,
    /// Whether a filter was left out, in whole or in part, for want of a value.
    skips_filter: bool,
    /// Whether the group being filled is under an odd number of negations.
    is_negated: bool,
    refused: Vec<ParamError>,
    /// The first mistake of the program's. Keeping it here saves a copy of each node on its way up.
    error: Option<Error>,
}

impl<'a> Filler<'_, 'a> {
    fn group(&mut self, group: &'static Group) -> Option<Node<'a>> {
        let present = self.arguments.present();
        let negates = group.negate != matches!(group.quantifier, Some((Quantifier::None, _)));
        self.is_negated ^= negates;
        let mut clauses = group.clauses.iter().filter(|clause| clause.0 & present != 0);
        // Most groups have one clause that applies, and need no `Vec`.
        let count = clauses.clone().count();
        self.skips_filter |= count < group.clauses.len();
        let mut node = if count <= 1 {
            clauses.next().and_then(|clause| self.clause(&clause.1))
        } else {
            let mut nodes = Vec::with_capacity(count);
            for (_, clause) in clauses {
                if let Some(node) = self.clause(clause) {
                    nodes.push(node);
                }
            }
            match group.junction {
                _ if nodes.len() <= 1 => nodes.pop(),
                Junction::And => Some(Node::And(nodes)),
                Junction::Or => Some(Node::Or(nodes)),
            }
        };
        self.is_negated ^= negates;
        if let Some((quantifier, route)) = &group.quantifier {
            node = node.map(|node| route.quantify(*quantifier, node));
        }
        if group.negate { node.map(Node::negated) } else { node }
    }

    #[inline(always)]
    fn clause(&mut self, clause: &'static Clause) -> Option<Node<'a>> {
        match clause {
            Clause::Leaf(leaf) if leaf.negate => self.negated_leaf(leaf),
            Clause::Leaf(leaf) => self.leaf(leaf),
            Clause::Group(group) => match &group.switch {
                None => self.group(group),
                Some(switch) => self.switched(group, switch),
            },
            Clause::Always(node) => Some(Node::clone(node)),
        }
    }

    #[inline(never)]
    fn negated_leaf(&mut self, leaf: &'static Leaf) -> Option<Node<'a>> {
        self.leaf(leaf).map(Node::negated)
    }

    #[inline(never)]
    fn switched(&mut self, group: &'static Group, switch: &Switch) -> Option<Node<'a>> {
        let negates = match switch.state(self.arguments).map_or_else(|error| self.fail(error), Some)? {
            _ if switch.own_paths.iter().any(|path| self.ignored_path == Some(path)) => return None,
            state @ (State::Absent | State::Off) => {
                self.skips_filter |= state == State::Absent;
                return None;
            }
            state => state == State::Negated,
        };
        self.is_negated ^= negates;
        let node = self.group(group);
        self.is_negated ^= negates;
        if node.is_some() && switch.was_sent(self.arguments) && switch.has_fixed_filter {
            self.origin = Origin::Request;
        }
        node.map(|node| node.negated_if(negates))
    }

    /// Without the leaf's own negation.
    #[inline(always)]
    fn leaf(&mut self, leaf: &'static Leaf) -> Option<Node<'a>> {
        if self.ignored_path == Some(&leaf.path) && leaf.inputs.iter().any(|input| input.slot.is_some()) {
            return None;
        }
        match &leaf.operation {
            Operation::Compare(route, op) => self.compare(leaf, route, *op),
            Operation::Context(route, op, name) => {
                let deferred = Deferred { route: route.clone(), op: *op, options: leaf.options, name };
                Some(Node::Deferred(Box::new(deferred)))
            }
            Operation::Search(_, paths) if paths.iter().any(|path| self.ignored_path == Some(path)) => None,
            Operation::Search(routes, _) => self.search(leaf, routes),
            Operation::Custom(start, call) => self.custom(leaf, *start, *call),
        }
    }

    #[inline(always)]
    fn compare(&mut self, leaf: &'static Leaf, route: &Route, op: Op) -> Option<Node<'a>> {
        let argument = match leaf.inputs.as_slice() {
            [input] => self.argument(leaf, input)?,
            inputs => self.several(leaf, inputs)?,
        };
        let picked = if matches!(op, Op::Dynamic) { argument.op.map_or(Op::Equals, Op::from) } else { op };
        match route.compare(picked, argument.value, leaf.options, self.description.spec.limits.conditions) {
            Ok(node) => Some(node),
            Err(CompareError::Operator(cause)) if op != Op::Dynamic => self.fail(invalid_filter(&leaf.path, &cause)),
            Err(CompareError::Operator(cause) | CompareError::Value(cause)) => self.blame(leaf, &leaf.inputs, &cause),
        }
    }

    #[inline(never)]
    fn search(&mut self, leaf: &'static Leaf, routes: &[Route]) -> Option<Node<'a>> {
        let input = &leaf.inputs[0];
        let sent = self.argument(leaf, input).filter(|sent| has_words(&sent.value));
        let Some(text) = sent.or_else(|| input.fallback.get().filter(|text| has_words(&text.value))) else {
            self.skips_filter = true;
            return None;
        };
        match search(routes, text.value) {
            Ok(node) => node,
            Err(CompareError::Operator(cause)) => self.fail(invalid_filter(&leaf.path, &cause)),
            Err(CompareError::Value(cause)) => self.blame(leaf, &leaf.inputs, &cause),
        }
    }

    #[inline(never)]
    fn custom(&mut self, leaf: &'static Leaf, start: Position, call: CustomFilter) -> Option<Node<'a>> {
        let mut arguments = SmallVec::<[_; 2]>::new();
        for input in &leaf.inputs {
            arguments.push(self.argument(leaf, input));
        }
        if arguments.iter().all(Option::is_none) {
            return None;
        }
        let error = match call(&mut arguments).map(|rule| rule.into_tree(start)) {
            Ok(Ok(node)) => return node,
            Ok(Err(RuleError::Other(error))) => return self.fail(error),
            Ok(Err(RuleError::Value { cause, .. } | RuleError::Search(cause))) | Err(Refusal::Value(None, cause)) => {
                return self.blame(leaf, &leaf.inputs, &cause);
            }
            Err(Refusal::Value(Some(place), cause)) => return self.blame(leaf, &leaf.inputs[place..=place], &cause),
            Err(Refusal::Named(error)) => error,
            Err(Refusal::Missing(place)) => {
                let name = |slot: Option<usize>| slot.map(|slot| self.description.params[slot].name);
                let with = name(self.first_sent(&leaf.inputs)).map(|other| format!(" with `{other}`"));
                let cause = format_args!("this parameter is required{}", with.unwrap_or_default());
                ParamError::new(name(leaf.inputs[place].slot).unwrap_or_default(), cause)
            }
        };
        self.record(error);
        None
    }

    fn first_sent(&self, inputs: &[Input]) -> Option<usize> {
        inputs.iter().filter_map(|input| input.slot).find(|&slot| self.arguments.has(slot))
    }

    /// Refuses the first of these inputs that was sent. If none was, the fault is the program's.
    #[cold]
    fn blame(&mut self, leaf: &Leaf, inputs: &[Input], cause: &ValueError) -> Option<Node<'a>> {
        let Some(slot) = self.first_sent(inputs) else { return self.fail(invalid_filter(&leaf.path, cause)) };
        self.refuse(slot, cause);
        None
    }

    #[inline(always)]
    fn argument(&mut self, leaf: &Leaf, input: &'static Input) -> Option<Argument<'a>> {
        let Some(slot) = input.slot else {
            return input
                .fallback
                .get()
                .or_else(|| self.fail(invalid_filter(&leaf.path, &"its constant has no value")));
        };
        let Some(sent) = self.arguments.get(slot) else {
            let fallback = input.fallback.get();
            self.skips_filter |= fallback.is_none();
            return fallback;
        };
        if let Some(Err(cause)) = input.checks.as_ref().map(|checks| checks.check(&sent.value)) {
            self.refuse(slot, &cause);
        }
        // A field that holds its default may not have been sent, and `require_filter` must fail closed.
        let is_default = !input.unsent.is_empty() && input.unsent.get().as_ref() == Some(&sent);
        if !is_default && !self.narrows_nothing(leaf, &sent.value) {
            self.origin = Origin::Request;
        }
        Some(sent)
    }

    /// Whether this is an empty list that lets every row pass, as that of `IsNotIn` does, or a search for no words.
    fn narrows_nothing(&self, leaf: &Leaf, value: &Value<'_>) -> bool {
        if let Operation::Search(..) = leaf.operation {
            return !has_words(value);
        }
        let holds_for_all = matches!(leaf.operation, Operation::Compare(_, Op::IsNotIn | Op::ContainsAll));
        matches!(value, Value::List(items) if items.is_empty()) && holds_for_all == (self.is_negated == leaf.negate)
    }

    /// The values of an operator that takes two or more, or none, as a list with NULL for the absent.
    #[inline(never)]
    fn several(&mut self, leaf: &Leaf, inputs: &'static [Input]) -> Option<Argument<'a>> {
        let mut values = Vec::with_capacity(inputs.len());
        for input in inputs {
            values.push(self.argument(leaf, input).map_or(Value::Null, |argument| argument.value));
        }
        let is_absent = !values.is_empty() && values.iter().all(Value::is_null);
        (!is_absent).then_some(Argument::plain(Value::List(values)))
    }

    #[cold]
    fn fail<T>(&mut self, error: Error) -> Option<T> {
        self.error.get_or_insert(error);
        None
    }

    #[cold]
    fn refuse(&mut self, slot: usize, cause: &ValueError) {
        let received = self.arguments.get(slot).map(|sent| sent.value.to_string()).unwrap_or_default();
        self.record(ParamError::new(self.description.params[slot].name, cause).with_received(&received));
    }

    #[cold]
    fn record(&mut self, error: ParamError) {
        // One field may serve many filters.
        if !self.refused.contains(&error) {
            self.refused.push(error);
        }
    }
}
