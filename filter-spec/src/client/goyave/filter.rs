//! Goyave's conditions: `filter`, `or` and `search`.

use super::Param;
use crate::Op;
use crate::client::compare::{Literal, join};
use crate::client::fault::{Fault, Severity, within};
use crate::client::field::{Field, Start};
use crate::client::operator::{Arity, Language, Operator};
use crate::client::policy::{Capability, Rules};
use crate::client::reader::{Read, Reader};
use crate::tree::Node;
use crate::value::Value;

/// `path||$operator||values`, taken apart.
struct Filter<'a> {
    path: &'a str,
    operator: Operator,
    values: Vec<Literal<'a>>,
    /// Values beyond those that the operator takes, which Goyave ignores.
    surplus: Option<Fault>,
}

impl<'a> Filter<'a> {
    fn parse(rules: &Rules, text: &'a str) -> Result<Self, Fault> {
        let mut parts = text.splitn(3, "||").map(str::trim);
        let [path, name, sent] = [(); 3].map(|()| parts.next().unwrap_or_default());
        if path.is_empty() || name.is_empty() {
            return Err(Fault::malformed("`field||$operator||value`"));
        }
        let operator = rules.operator(Language::Goyave, name)?;
        let arity = operator.arity();
        let splits = matches!(arity, Arity::List | Arity::Exactly(_));
        let items = sent.split(|letter| splits && letter == ',').filter(|_| !sent.is_empty());
        let mut values: Vec<_> = items.map(|item| Literal::text(item.trim())).collect();
        within(values.len(), rules.limits.list_items, "items in a list")?;
        values.iter().try_for_each(|value| value.check(&rules.limits))?;

        let (least, most, expected) = match arity {
            Arity::None => (0, 0, "no value".into()),
            Arity::One => (1, 1, "a value".into()),
            Arity::Exactly(count) => (count, count, format!("{count} values with commas between them")),
            Arity::List => (1, usize::MAX, "values with commas between them".into()),
        };
        let fault = |severity| Fault::new(severity, format_args!("expected {expected} after `{name}`"));
        if values.len() < least {
            return Err(fault(Severity::Malformed));
        }
        if values.iter().any(|value| value.text.is_empty()) {
            return Err(Fault::malformed("a value on both sides of each comma"));
        }
        let surplus = (values.len() > most).then(|| fault(Severity::Unknown));
        values.truncate(most);
        Ok(Self { path, operator, values, surplus })
    }
}

impl Reader<'_> {
    /// The rows that meet all of these, or any.
    pub(super) fn filters(&mut self, params: &[Param<'_>], all: bool) -> Read {
        let nodes = params.iter().map(|param| self.at(&param.name, |reader| reader.filter(&param.value)));
        Ok(join(all, nodes.collect::<Result<Vec<_>, _>>()?))
    }

    fn filter(&mut self, text: &str) -> Read {
        self.count()?;
        let filter = Filter::parse(self.rules, text).map_err(|fault| fault.given(text));
        let Some(Filter { path, operator, values, surplus }) = self.accept(filter)? else { return Ok(None) };
        if !self.may(Capability::Filter)? {
            return Ok(None);
        }
        if let Some(fault) = surplus {
            self.report(fault.given(text))?;
        }
        let node = self.rules.field(&Start::ROOT, path).and_then(|field| condition(&field, operator, path, &values));
        self.settle(node.map_err(|fault| fault.given(text)))
    }

    pub(super) fn search(&mut self, params: &[Param<'_>]) -> Read {
        let Some(param) = self.single(params)?.filter(|param| !param.value.is_empty()) else { return Ok(None) };
        self.at(&param.name, |reader| {
            let Rules { search_fields, search_operator: (_, operator), limits, .. } = reader.rules;
            let values = [Literal::text(&*param.value)];
            if reader.accept(values[0].check(limits))?.is_none() || !reader.may(Capability::Search)? {
                return Ok(None);
            }
            // With `$eq` on a name and a number, most searches can be read for only one of them.
            let tests = search_fields.iter().map(|(path, field)| condition(field, *operator, path, &values));
            let tests: Vec<_> = tests.collect();
            match tests.first() {
                None => reader.report(Fault::unknown("there is no field to search here")),
                Some(Err(fault)) if tests.iter().all(Result::is_err) => reader.report(fault.clone()),
                Some(_) => Ok(join(false, tests.into_iter().map(Result::ok))),
            }
        })
    }
}

fn condition(field: &Field, operator: Operator, path: &str, values: &[Literal<'_>]) -> Result<Node<'static>, Fault> {
    match operator.op {
        Op::IsNull => return Ok(is_null(field)),
        Op::IsNotNull => return Ok(field.on_some_row(field.route.target.is_null().negated())),
        _ => field.check(&operator, path)?,
    }
    let kind = field.value_kind(&operator);
    let values = values.iter().map(|value| value.read(kind).map_err(|fault| fault.about(path)));
    let values = values.chain(operator.implied.map(|value| Ok(Value::Bool(value)))).collect::<Result<_, _>>()?;
    let (plain, is_opposite) = operator.plain();
    let test = field.test(&plain, path, values)?;
    Ok(field.on_some_row(if is_opposite { field.fails(test) } else { test }))
}

/// A missing to-one relation reads as NULL, but a to-many one still needs some row.
fn is_null(field: &Field) -> Node<'static> {
    let relations = &field.route.relations;
    let after_to_many = relations.iter().rposition(|relation| relation.is_to_many()).map_or(0, |last| last + 1);
    let (needed, optional) = relations.split_at(after_to_many);
    field.route.target.is_null().negated().along(optional).negated().along(needed)
}
