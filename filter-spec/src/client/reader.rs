//! The state of one parse: where it is, what it has counted, and what went wrong.

use super::compare::join;
use super::fault::{Fault, Severity, within};
use super::policy::{Capability, Rules};
use super::query::Parsed;
use super::sent::{Sent, Shape};
use crate::tree::Node;
use crate::{ParamError, Rejection};

/// Parsing ends here. The reader has the error.
pub(crate) struct Halt;

/// A part of a query as a condition, or `None` if it vanished.
pub(crate) type Read = Result<Option<Node<'static>>, Halt>;

/// How errors say where they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `/$or/0/total`
    Pointer,
    /// `$or[0][total]`
    Brackets,
}

pub(crate) struct Reader<'r> {
    pub rules: &'r Rules,
    notation: Notation,
    location: String,
    conditions: usize,
    depth: usize,
    errors: Vec<ParamError>,
    dropped: Vec<ParamError>,
}

impl<'r> Reader<'r> {
    pub fn new(rules: &'r Rules, notation: Notation) -> Self {
        let (errors, dropped) = (Vec::new(), Vec::new());
        Self { rules, notation, location: String::new(), conditions: 0, depth: 0, errors, dropped }
    }

    /// Reads what is under a key or an index.
    pub fn at<T>(&mut self, step: &str, read: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.location.len();
        match self.notation {
            Notation::Pointer if step.contains(['~', '/']) => {
                self.location.extend(["/", &step.replace('~', "~0").replace('/', "~1")]);
            }
            Notation::Pointer => self.location.extend(["/", step]),
            Notation::Brackets if length == 0 => self.location.push_str(step),
            Notation::Brackets => self.location.extend(["[", step, "]"]),
        }
        let result = read(self);
        self.location.truncate(length);
        result
    }

    /// Reads one level deeper. Every recursion goes through here, so the limit bounds the stack.
    pub fn nested(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Read {
        self.accept(within(self.depth + 1, self.rules.limits.depth, "levels of nesting"))?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Counts a condition, also one that is then dropped.
    pub fn count(&mut self) -> Result<(), Halt> {
        self.conditions += 1;
        self.accept(within(self.conditions, self.rules.limits.conditions, "conditions")).map(drop)
    }

    /// Joins the conditions of a list. An empty one is true for `all`, and else false.
    pub fn junction<'a>(
        &mut self,
        list: &Sent<'a>,
        expected: &str,
        all: bool,
        read: impl Fn(&mut Self, &Sent<'a>) -> Read,
    ) -> Read {
        let items = list.open(&self.rules.limits).and_then(|shape| match shape {
            Shape::List(items) => Ok(items),
            _ => Err(list.is_not(expected)),
        });
        match self.accept(items)? {
            None => Ok(None),
            Some(items) if items.is_empty() => self.constant(all),
            Some(items) => {
                let each = |(place, item): (usize, &Sent<'a>)| self.at(&item.index(place), |reader| read(reader, item));
                Ok(join(all, items.iter().enumerate().map(each).collect::<Result<Vec<_>, _>>()?))
            }
        }
    }

    pub fn constant(&mut self, value: bool) -> Read {
        self.count().map(|()| Some(Node::FALSE.negated_if(value)))
    }

    /// Whether the policy has this turned on. If not, that is reported.
    pub fn may(&mut self, capability: Capability) -> Result<bool, Halt> {
        if !self.rules.disabled.contains(&capability) {
            return Ok(true);
        }
        let what = match capability {
            Capability::Filter => "filtering",
            Capability::Sort => "sorting",
            Capability::Fields => "selecting fields",
            Capability::Join => "joining",
            Capability::Search => "searching",
        };
        self.report(Fault::unknown(format_args!("{what} is turned off here"))).map(|_| false)
    }

    /// Records a fault, and gives what stands in for the condition that had it.
    pub fn report(&mut self, fault: Fault) -> Read {
        let mut error = match fault.item.filter(|_| self.notation == Notation::Pointer) {
            Some(item) => ParamError::new(&format!("{}/{item}", self.location), &fault),
            None => ParamError::new(&self.location, &fault),
        };
        if let Some(received) = &fault.received {
            error = error.with_received(received);
        }
        let is_forgiven = self.rules.lenient && matches!(fault.severity, Severity::Unknown | Severity::Unusable);
        if is_forgiven { &mut self.dropped } else { &mut self.errors }.push(error);
        if fault.severity == Severity::OverLimit || self.errors.len() > self.rules.limits.conditions {
            return Err(Halt);
        }
        Ok((fault.severity == Severity::Unusable).then_some(Node::FALSE))
    }

    /// Records a parameter that can't be decoded.
    pub fn refuse(&mut self, error: ParamError) -> Result<(), Halt> {
        self.errors.push(error);
        if self.errors.len() > self.rules.limits.conditions { Err(Halt) } else { Ok(()) }
    }

    /// The value, or `None` once its fault is recorded.
    pub fn accept<T>(&mut self, result: Result<T, Fault>) -> Result<Option<T>, Halt> {
        result.map(Some).or_else(|fault| self.report(fault).map(|_| None))
    }

    /// The condition, or what stands in for it once its fault is recorded.
    pub fn settle(&mut self, result: Result<Node<'static>, Fault>) -> Read {
        result.map(Some).or_else(|fault| self.report(fault))
    }

    pub fn finish(self, parsed: Result<Parsed, Halt>) -> Result<Parsed, Rejection> {
        match parsed {
            Ok(parsed) if self.errors.is_empty() => Ok(Parsed { dropped: self.dropped, ..parsed }),
            _ => Err(Rejection::new(self.errors)),
        }
    }
}
