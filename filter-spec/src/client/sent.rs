//! A nested query as it came, in JSON or in brackets. It is opened a level at a time, so only a parser recurses.

use std::borrow::Cow;

use super::brackets::Branch;
use super::compare::Literal;
use super::fault::{Fault, Severity, within};
use super::field::Field;
use super::operator::{Arity, Operator};
use crate::Limits;
use crate::bind::json::{Json, Part};
use crate::value::{Kind, Value};

#[derive(Clone, Debug)]
pub(crate) enum Sent<'a> {
    Json(Json<'a>),
    Brackets(Branch<'a>),
}

/// The outermost level of what was sent.
#[derive(Debug)]
pub(crate) enum Shape<'a> {
    Null,
    Literal(Literal<'a>),
    /// A value in a query string, which has no other way to spell a list or NULL than in its text.
    Word(&'a str),
    List(Vec<Sent<'a>>),
    Object(Entries<'a>),
}

/// In the order that they came, with any duplicates.
pub(crate) type Entries<'a> = Vec<(Cow<'a, str>, Sent<'a>)>;

impl<'a> Sent<'a> {
    pub fn open(&self, limits: &Limits) -> Result<Shape<'a>, Fault> {
        let json = match self {
            Sent::Json(json) => json,
            Sent::Brackets(branch) => return Ok(branch.open()),
        };
        let severity = if json.raw().starts_with('[') { Severity::OverLimit } else { Severity::Malformed };
        Ok(match json.open(limits.list_items).map_err(|cause| Fault::new(severity, cause))? {
            Part::Null => Shape::Null,
            Part::Bool(_) => Shape::Literal(Literal { text: json.raw().into(), own_kind: Kind::Bool }),
            Part::Number(text) => Shape::Literal(Literal { text, own_kind: Kind::Decimal }),
            Part::Text(text) => Shape::Literal(Literal::text(text)),
            Part::Array(items) => Shape::List(items.into_iter().map(Sent::Json).collect()),
            Part::Object(members) => {
                Shape::Object(members.into_iter().map(|(key, value)| (key, Sent::Json(value))).collect())
            }
        })
    }

    /// What came, for an error.
    pub fn raw(&self) -> &'a str {
        match self {
            Sent::Json(json) => json.raw(),
            Sent::Brackets(branch) => branch.first_value(),
        }
    }

    /// How the client named this item of a list.
    pub fn index(&self, place: usize) -> Cow<'a, str> {
        match self {
            Sent::Json(_) => place.to_string().into(),
            Sent::Brackets(branch) => branch.key.into(),
        }
    }

    /// The fault of something that has another shape than expected.
    pub fn is_not(&self, expected: &str) -> Fault {
        Fault::malformed(expected).given(self.raw())
    }

    /// The operator's values, read by the field's type. One value counts as a list.
    pub fn values(
        &self,
        field: &Field,
        operator: &Operator,
        path: &str,
        limits: &Limits,
    ) -> Result<Vec<Value<'static>>, Fault> {
        let arity = operator.arity();
        let mut list = Values { field, operator, path, limits, values: Vec::new() };
        match self.open(limits)? {
            Shape::Null if arity == Arity::None => {}
            Shape::List(items) if arity != Arity::One => {
                for (place, item) in items.iter().enumerate() {
                    let pushed = item.open(limits).and_then(|shape| list.push(item, shape));
                    pushed.map_err(|fault| Fault { item: Some(place), ..fault })?;
                }
            }
            shape => list.push(self, shape)?,
        }
        match arity {
            Arity::None if !list.values.is_empty() => Err(self.is_not("null, since this operator takes no value")),
            Arity::Exactly(count) if list.values.len() != count => {
                Err(self.is_not(&format!("a list of {count} values")))
            }
            _ => Ok(list.values),
        }
    }
}

struct Values<'v> {
    field: &'v Field,
    operator: &'v Operator,
    path: &'v str,
    limits: &'v Limits,
    values: Vec<Value<'static>>,
}

impl Values<'_> {
    fn push(&mut self, sent: &Sent<'_>, shape: Shape<'_>) -> Result<(), Fault> {
        let is_relation = self.field.kind().is_none();
        let is_text = !is_relation && matches!(self.field.value_kind(self.operator), Kind::Text | Kind::Json);
        match shape {
            Shape::Null => self.add(Value::Null),
            Shape::Literal(literal) => self.add(self.read(&literal)?),
            Shape::Word("") if self.operator.arity() == Arity::None => Ok(()),
            Shape::Word(word) if is_text => self.add(self.read(&Literal::text(word))?),
            Shape::Word(words) => {
                let splits = self.operator.arity() != Arity::One;
                words.split(|letter| splits && letter == ',').try_for_each(|word| {
                    match self.read(&Literal::text(word)) {
                        Err(_) if word.trim() == "null" => self.add(Value::Null),
                        value => self.add(value?),
                    }
                })
            }
            Shape::List(_) => Err(Fault::unusable("expected one value, not a list").about(self.path).given(sent.raw())),
            Shape::Object(_) => {
                Err(Fault::unusable("expected a value, not an object").about(self.path).given(sent.raw()))
            }
        }
    }

    fn read(&self, literal: &Literal<'_>) -> Result<Value<'static>, Fault> {
        literal.check(self.limits)?;
        self.field.check(self.operator, self.path)?;
        literal.read(self.field.value_kind(self.operator)).map_err(|fault| fault.about(self.path))
    }

    fn add(&mut self, value: Value<'static>) -> Result<(), Fault> {
        self.values.push(value);
        within(self.values.len(), self.limits.list_items, "items in a list")
    }
}
