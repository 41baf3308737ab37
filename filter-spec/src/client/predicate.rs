//! JSON predicates: `{"op": "eq", "path": "state", "arg": "CA"}`.
//!
//! The language has SQL's three values, and the tree has two. So each predicate is read for one outcome: `holds`
//! tells whether the tree is to match the rows where it is true, or those where it is false. `not` swaps them.

use super::compare::Literal;
use super::fault::Fault;
use super::field::{Field, Start};
use super::operator::{Arity, Language, Operator};
use super::policy::{Capability, Rules};
use super::query::Parsed;
use super::reader::{Halt, Notation, Read, Reader};
use super::sent::{Sent, Shape};
use crate::bind::json::document;
use crate::tree::Node;
use crate::tree::path::Quantifier;
use crate::value::{Kind, Value};
use crate::{Op, Rejection};

pub(super) fn parse(rules: &Rules, json: &[u8]) -> Result<Parsed, Rejection> {
    let sent = Sent::Json(document(json, &rules.limits)?);
    let mut reader = Reader::new(rules, Notation::Pointer);
    let node = reader.predicate(&sent, &Start::ROOT, true);
    reader.finish(node.map(Parsed::from))
}

const KEYS: [&str; 4] = ["op", "path", "arg", "args"];

/// The members of a predicate, in the order of [`KEYS`].
struct Members<'a>([Option<Sent<'a>>; 4]);

impl Reader<'_> {
    fn predicate(&mut self, sent: &Sent<'_>, start: &Start, holds: bool) -> Read {
        let Some(members) = self.members(sent)? else { return Ok(None) };
        let [op, _, arg, _] = &members.0;
        let Some(op) = op else {
            return match (arg.as_ref().map(Sent::raw), members.0.iter().flatten().count()) {
                (Some(constant @ ("true" | "false")), 1) => self.constant((constant == "true") == holds),
                _ => self.report(sent.is_not(r#"an `op`, or one of the constants {"arg": true} and {"arg": false}"#)),
            };
        };
        let Some(op) = self.text("op", op)? else { return Ok(None) };
        match &*op.text {
            name @ ("and" | "or") => {
                let Some([args]) = self.exactly(&members, name, ["args"])? else { return Ok(None) };
                // An `and` is true where all its parts are, and false where any is. An `or` is the other way round.
                let all = (name == "and") == holds;
                let part = |reader: &mut Self, arg: &Sent<'_>| reader.predicate(arg, start, holds);
                self.nested(|reader| {
                    reader.at("args", |reader| reader.junction(args, "a list of predicates", all, part))
                })
            }
            "not" => {
                let Some([arg]) = self.exactly(&members, "not", ["arg"])? else { return Ok(None) };
                self.nested(|reader| reader.at("arg", |reader| reader.predicate(arg, start, !holds)))
            }
            "any" => {
                let Some([path, arg]) = self.exactly(&members, "any", ["path", "arg"])? else { return Ok(None) };
                self.nested(|reader| reader.any(path, arg, start, holds))
            }
            name => self.comparison(&members, name, start, holds),
        }
    }

    fn members<'a>(&mut self, sent: &Sent<'a>) -> Result<Option<Members<'a>>, Halt> {
        let entries = sent.open(&self.rules.limits).and_then(|shape| match shape {
            Shape::Object(entries) => Ok(entries),
            _ => Err(sent.is_not(r#"a predicate such as {"op": "eq", "path": "id", "arg": 1}"#)),
        });
        let Some(entries) = self.accept(entries)? else { return Ok(None) };
        let mut members = Members([const { None }; 4]);
        for (key, value) in entries {
            let fault = match KEYS.iter().position(|known| *known == key).map(|place| &mut members.0[place]) {
                Some(vacant @ None) => {
                    *vacant = Some(value);
                    continue;
                }
                Some(Some(_)) => Fault::malformed("this key only once"),
                None => Fault::misspelt("key", &key, &format!("one of {}", KEYS.join(", "))),
            };
            self.at(&key, |reader| reader.report(fault))?;
            return Ok(None);
        }
        Ok(Some(members))
    }

    /// The members under these keys, if there are no others beside `op`.
    fn exactly<'m, 'a, const N: usize>(
        &mut self,
        members: &'m Members<'a>,
        op: &str,
        keys: [&str; N],
    ) -> Result<Option<[&'m Sent<'a>; N]>, Halt> {
        let given = || KEYS.iter().zip(&members.0).skip(1).filter_map(|(key, member)| Some((*key, member.as_ref()?)));
        if given().map(|(key, _)| key).eq(keys) {
            return Ok(given().map(|(_, member)| member).collect::<Vec<_>>().try_into().ok());
        }
        let expected = format!("`{}` with the op `{op}`, and no other key", keys.join("` and `"));
        self.report(Fault::malformed(expected)).map(|_| None)
    }

    fn text<'a>(&mut self, key: &str, sent: &Sent<'a>) -> Result<Option<Literal<'a>>, Halt> {
        let text = sent.open(&self.rules.limits).and_then(|shape| match shape {
            Shape::Literal(literal) if literal.own_kind == Kind::Text => Ok(literal),
            _ => Err(sent.is_not("text")),
        });
        self.at(key, |reader| reader.accept(text))
    }

    fn any(&mut self, path: &Sent<'_>, arg: &Sent<'_>, start: &Start, holds: bool) -> Read {
        let Some(Literal { text: path, .. }) = self.text("path", path)? else { return Ok(None) };
        if !self.may(Capability::Filter)? {
            return self.count().map(|()| None);
        }
        let found = self.rules.follow(start, &path).and_then(|field| Ok((field.inside(&path)?, field)));
        let (inside, field) = match found {
            Ok(found) => found,
            Err(fault) => {
                return self.count().and_then(|()| self.at("path", |reader| reader.report(fault.given(&path))));
            }
        };
        let inner = self.at("arg", |reader| reader.predicate(arg, &inside, true))?;
        Ok(inner.map(|inner| match inner.as_constant() {
            Some(false) => inner.negated_if(!holds),
            _ => field.route.quantify(if holds { Quantifier::Any } else { Quantifier::None }, inner),
        }))
    }

    fn comparison(&mut self, members: &Members<'_>, name: &str, start: &Start, holds: bool) -> Read {
        self.count()?;
        let operator = self.rules.operator(Language::Predicate, name).map_err(|fault| fault.given(name));
        let Some(operator) = self.at("op", |reader| reader.accept(operator))? else { return Ok(None) };
        let parts = match &members.0 {
            [_, Some(path), None, None] if operator.arity() == Arity::None => Some((path, None)),
            _ => self.exactly(members, name, ["path", "arg"])?.map(|[path, arg]| (path, Some(arg))),
        };
        let Some((path, arg)) = parts else { return Ok(None) };
        let Some(Literal { text: path, .. }) = self.text("path", path)? else { return Ok(None) };
        if !self.may(Capability::Filter)? {
            return Ok(None);
        }
        let field = self.rules.field(start, &path).map_err(|fault| fault.given(&path));
        let Some(field) = self.at("path", |reader| reader.accept(field))? else { return Ok(None) };

        let is_list = field.operand().is_some_and(|operand| operand.element_kind().is_some());
        let operator = if operator.op == Op::ContainsAll && !is_list { operator.as_op(Op::Like) } else { operator };
        let values = arg.map_or(Ok(Vec::new()), |arg| arg.values(&field, &operator, &path, &self.rules.limits));
        let is_text = arg.is_some_and(|arg| arg.raw().starts_with('"'));
        let node = values.and_then(|values| outcome(&field, operator, &path, values, is_text, holds));
        self.at("arg", |reader| reader.settle(node))
    }
}

/// The rows where a comparison is true, or those where it is false. `is_text` if its argument is one JSON string.
fn outcome(
    field: &Field,
    operator: Operator,
    path: &str,
    values: Vec<Value<'static>>,
    is_text: bool,
    holds: bool,
) -> Result<Node<'static>, Fault> {
    let (plain, is_opposite) = operator.plain();
    let knows_null = values.iter().any(Value::is_null) || (plain.op == Op::IsIn && values.is_empty());
    let is_decided = is_opposite || knows_null || !field.route.relations.is_empty();
    // Inside JSON, only the stored value tells whether `contains` is on an array or on text.
    let may_be_text = field.operand().is_some_and(|operand| operand.in_json) && matches!(values[..], [Value::Text(_)]);
    let in_text = match plain.op {
        Op::ContainsAll if is_text && may_be_text => field.test(&plain.as_op(Op::Like), path, values.clone())?,
        _ => Node::FALSE,
    };
    let node = field.on_some_row(field.test(&plain, path, values)?.or(in_text).negated_if(is_opposite));
    Ok(if holds || is_decided { node.negated_if(!holds) } else { field.fails(node) })
}
