//! MonkQL, a subset of MongoDB's queries: `{"total": {"$gt": 200}}` or `total[$gt]=200`.
//!
//! `$not` is carried down to the comparisons as `holds`, so that one which a lenient policy made false stays so.

use std::borrow::Cow;

use super::brackets::{self, Leaf};
use super::compare::join;
use super::fault::{Fault, Name};
use super::field::{Field, Start};
use super::operator::{BARE_VALUE, Language, Operator};
use super::policy::{Capability, Rules};
use super::query::Parsed;
use super::reader::{Halt, Notation, Read, Reader};
use super::sent::{Entries, Sent, Shape};
use crate::bind::json::document;
use crate::bind::pairs::{Pairs, query_pairs};
use crate::value::Kind;
use crate::{Op, Rejection};

pub(super) fn parse_json(rules: &Rules, json: &[u8]) -> Result<Parsed, Rejection> {
    let sent = Sent::Json(document(json, &rules.limits)?);
    let mut reader = Reader::new(rules, Notation::Pointer);
    let node = reader.query(&sent, true);
    reader.finish(node.map(Parsed::from))
}

pub(super) fn parse_query(rules: &Rules, query: &str) -> Result<Parsed, Rejection> {
    parse_pairs(rules, query_pairs(query, &rules.limits)?)
}

pub(super) fn parse_pairs(rules: &Rules, pairs: Pairs<'_>) -> Result<Parsed, Rejection> {
    let mut reader = Reader::new(rules, Notation::Brackets);
    let node = reader.decoded(pairs).and_then(|pairs| {
        let mut leaves = Vec::new();
        for (name, value) in &pairs {
            let leaf = Leaf::new(name, value).ok_or_else(|| Fault::malformed("a name such as `total` or `total[$gt]`"));
            leaves.extend(reader.at(name, |reader| reader.accept(leaf))?);
        }
        reader.clauses(brackets::root(leaves), true)
    });
    reader.finish(node.map(Parsed::from))
}

impl Rules {
    /// Whether the policy leaves this name in a query string to the server.
    pub(super) fn is_other_param(&self, name: &str) -> bool {
        self.other_params.iter().any(|other| name.split('[').next() == Some(other))
    }
}

type Decoded<'a> = Vec<(Cow<'a, str>, Cow<'a, str>)>;

/// A path, and its field unless that was dropped. The operators on a dropped one must still be well formed.
type Subject<'s> = (&'s str, Option<&'s Field>);

impl Reader<'_> {
    fn decoded<'a>(&mut self, pairs: Pairs<'a>) -> Result<Decoded<'a>, Halt> {
        let mut decoded = Vec::new();
        for pair in pairs {
            match pair.decode() {
                _ if self.rules.is_other_param(&pair.name.lossy()) => {}
                Ok(pair) => decoded.push(pair),
                Err(error) => self.refuse(error)?,
            }
        }
        Ok(decoded)
    }

    fn query(&mut self, sent: &Sent<'_>, holds: bool) -> Read {
        let entries = sent.open(&self.rules.limits).and_then(|shape| match shape {
            Shape::Object(entries) => Ok(entries),
            _ => Err(sent.is_not("a query: an object whose keys are fields, `$and`, `$or` or `$not`")),
        });
        self.accept(entries)?.map_or(Ok(None), |entries| self.clauses(entries, holds))
    }

    fn clauses(&mut self, entries: Entries<'_>, holds: bool) -> Read {
        if entries.is_empty() {
            return self.constant(holds);
        }
        self.side_by_side(entries, holds, |reader, key, sent| match key {
            "$and" | "$or" => reader.nested(|reader| {
                let expected = match sent {
                    Sent::Json(_) => format!("a list of queries for `{key}`"),
                    Sent::Brackets(_) => format!("a list of queries, as in `{key}[0][id]=1&{key}[1][id]=2`"),
                };
                reader.junction(sent, &expected, (key == "$and") == holds, |reader, item| reader.query(item, holds))
            }),
            "$not" => reader.nested(|reader| reader.query(sent, !holds)),
            _ if key.starts_with('$') => reader.report(Fault::misspelt("key", key, "a field, `$and`, `$or` or `$not`")),
            path => reader.path(path, sent, holds),
        })
    }

    /// Keys side by side are ANDed, also a key that comes twice.
    fn side_by_side(
        &mut self,
        entries: Entries<'_>,
        holds: bool,
        read: impl Fn(&mut Self, &str, &Sent<'_>) -> Read,
    ) -> Read {
        let nodes = entries.iter().map(|(key, sent)| self.at(key, |reader| read(reader, key, sent)));
        Ok(join(holds, nodes.collect::<Result<Vec<_>, _>>()?))
    }

    fn path(&mut self, path: &str, sent: &Sent<'_>, holds: bool) -> Read {
        let field =
            if self.may(Capability::Filter)? { self.accept(self.rules.field(&Start::ROOT, path))? } else { None };
        self.operators((path, field.as_ref()), sent, holds)
    }

    /// An object of operators, or a bare value.
    fn operators(&mut self, subject: Subject<'_>, sent: &Sent<'_>, holds: bool) -> Read {
        match self.accept(sent.open(&self.rules.limits))? {
            None => Ok(None),
            Some(Shape::Object(entries)) if entries.is_empty() => self.report(sent.is_not("a value or an operator")),
            Some(Shape::Object(entries)) => self.side_by_side(entries, holds, |reader, key, sent| match key {
                "$not" => reader.nested(|reader| reader.operators(subject, sent, !holds)),
                _ if key.starts_with('$') => reader.operation(subject, key, sent, holds),
                _ => {
                    let dotted = format!("{}.{key}", subject.0);
                    let expected = format!("an operator such as `$eq`; a path is written with dots: {}", Name(&dotted));
                    reader.report(Fault::malformed(expected))
                }
            }),
            Some(_) => self.operation(subject, BARE_VALUE.name, sent, holds),
        }
    }

    fn operation(&mut self, (path, field): Subject<'_>, name: &str, sent: &Sent<'_>, holds: bool) -> Read {
        self.count()?;
        let operator = self.accept(self.rules.operator(Language::MonkQl, name))?;
        let (Some(operator), Some(field)) = (operator, field) else { return Ok(None) };
        let values = sent.values(field, &for_field(field, operator), path, &self.rules.limits);
        let (plain, is_opposite) = operator.plain();
        let test = values.and_then(|values| field.test(&for_field(field, plain), path, values));
        self.settle(test.map(|test| field.on_some_row(test).negated_if(is_opposite == holds)))
    }
}

/// As in MongoDB, a list column equals each of its elements.
fn for_field(field: &Field, operator: Operator) -> Operator {
    match (field.kind(), operator.plain().0.op) {
        (Some(Kind::List(_)), Op::Equals) => operator.as_op(Op::Contains),
        (Some(Kind::List(_)), Op::IsIn) => operator.as_op(Op::ContainsAny),
        _ => operator,
    }
}
