//! Spells an operator out in the tests of the tree. Annotations, rules and client queries all come through here.

use std::cmp::Ordering;
use std::fmt;

use super::coerce::{coerce, to_json_type};
use super::path::{Route, Target};
use super::{Comparison, Inequality, Node, Operand, Place, Test};
use crate::value::nfc::composed;
use crate::value::{Kind, Value, ValueError, Variant, accents, case};
use crate::{AggregateFunction, CustomOp, Op, Relation};

/// The options of one comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub ignore_case: bool,
    pub ignore_accents: bool,
    /// `nulls = Exclude`.
    pub exclude_nulls: bool,
}

/// Why a comparison can't be made. It names neither the parameter nor the whole path: the caller knows those.
#[derive(Clone, Debug)]
pub enum CompareError {
    /// The operator does not fit the target.
    Operator(ValueError),
    /// The value does not.
    Value(ValueError),
}

impl From<ValueError> for CompareError {
    fn from(error: ValueError) -> Self {
        CompareError::Value(error)
    }
}

impl fmt::Display for CompareError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (CompareError::Operator(error) | CompareError::Value(error)) = self;
        error.fmt(f)
    }
}

impl Route {
    /// A comparison on some row at the end of this path.
    ///
    /// List operators, `Between` and custom operators with several values take a `Value::List`, where a bound
    /// of `Between` may be NULL for absent, and an item of `IsIn` for NULL. `IsNull` takes a boolean. `Dynamic` is the caller's to resolve.
    /// `max_branches` limits a `ContainsAll` along a to-many path, which costs a subquery for each value.
    #[inline]
    pub fn compare<'a>(
        &self,
        op: Op,
        value: Value<'a>,
        options: Options,
        max_branches: usize,
    ) -> Result<Node<'a>, CompareError> {
        if self.relations.is_empty() {
            return self.target.compare(op, value, options);
        }
        self.compare_along_relations(op, value, options, max_branches)
    }

    fn compare_along_relations<'a>(
        &self,
        op: Op,
        value: Value<'a>,
        options: Options,
        max_branches: usize,
    ) -> Result<Node<'a>, CompareError> {
        let (Op::ContainsAll, true, Target::Value(operand)) = (op, self.crosses_to_many(), &self.target) else {
            return Ok(self.target.compare(op, value, options)?.along(&self.relations));
        };
        let values = distinct(value.into_list(), options.ignore_case);
        if values.len() > max_branches {
            return Err(ValueError::expected(format_args!("at most {max_branches} different values")).into());
        }
        let each = if operand.element_kind().is_some() { Op::Contains } else { Op::Equals };
        let branch = |value| Ok(self.target.compare(each, value, options)?.along(&self.relations));
        values.into_iter().map(branch).collect::<Result<_, _>>().map(Node::And)
    }
}

impl Target {
    /// A comparison on the row that has this target.
    #[inline]
    pub fn compare<'a>(&self, op: Op, value: Value<'a>, options: Options) -> Result<Node<'a>, CompareError> {
        match (self, op) {
            (_, Op::IsNull | Op::IsNotNull) => self.null_test(op, value),
            (Target::Value(operand), _) => {
                op.check_fit(operand.kind, options.ignore_case).map_err(CompareError::Operator)?;
                if options.ignore_accents {
                    return operand.compare_unaccented(op, value, options);
                }
                operand.compare(op, value, options)
            }
            (Target::Relation(relation), _) => Err(CompareError::Operator(relation_needs_column(relation, op))),
        }
    }

    #[inline(never)]
    fn null_test<'a>(&self, op: Op, mut value: Value<'a>) -> Result<Node<'a>, CompareError> {
        coerce(&mut value, Kind::Bool)?;
        Ok(self.is_null().negated_if((op == Op::IsNull) != (value == Value::Bool(true))))
    }

    /// The value is NULL, or there is no related row.
    pub fn is_null<'a>(&self) -> Node<'a> {
        match self {
            Target::Value(operand) => operand.is_null(),
            Target::Relation(relation) => Node::Related(relation, Box::new(Node::TRUE)).negated(),
        }
    }
}

#[cold]
fn relation_needs_column(relation: &Relation, op: Op) -> ValueError {
    let hint = if relation.is_to_many() { format!("; {}", AggregateFunction::HINT) } else { String::new() };
    op.needs(format_args!("a column; a relation takes only IsNull and IsNotNull{hint}"))
}

impl Operand {
    fn is_null<'a>(&self) -> Node<'a> {
        self.node(self.kind, Test::IsNull, false)
    }

    /// A test of the value's shape, which compares it with nothing.
    #[cfg(feature = "client")]
    pub(crate) fn shape<'a>(&self, test: Test<'a>) -> Node<'a> {
        self.node(self.element_kind().unwrap_or(self.kind), test, false)
    }

    #[cfg(feature = "client")]
    pub(crate) fn is_list<'a>(&self) -> Node<'a> {
        self.shape(Test::ContainsAll(Vec::new()))
    }

    #[inline]
    fn node<'a>(&self, kind: Kind, test: Test<'a>, ignore_case: bool) -> Node<'a> {
        let operand = Operand { kind, ..self.clone() };
        Node::Compare(Comparison { operand, test, ignore_case: ignore_case && matches!(kind, Kind::Text) })
    }

    /// The type of the elements, if this is or may be a list.
    pub(crate) fn element_kind(&self) -> Option<Kind> {
        match self.kind {
            Kind::List(element) => Some(*element),
            _ => self.in_json.then_some(Kind::Json),
        }
    }

    #[inline(never)]
    fn compare_unaccented<'a>(&self, op: Op, value: Value<'a>, options: Options) -> Result<Node<'a>, CompareError> {
        op.check_ignore_accents(self.kind).map_err(CompareError::Operator)?;
        let mut node = self.compare(op, value, options)?;
        node.ignore_accents();
        Ok(node)
    }

    /// The operator must fit this operand.
    #[inline(always)]
    fn compare<'a>(&self, op: Op, mut value: Value<'a>, options: Options) -> Result<Node<'a>, CompareError> {
        if let Some(form) = self.text_form.filter(|_| !matches!(op, Op::Custom(_))) {
            form.parse_texts(&mut value)?;
        }
        match op {
            Op::Contains | Op::ContainsAny | Op::ContainsAll => self.contains(op, value, options.ignore_case),
            Op::Custom(custom) => self.custom(custom, value),
            Op::Equals => self.equals(value, options.ignore_case),
            Op::IsIn => self.is_in(value.into_list(), options.ignore_case),
            Op::NotEquals => self.opposite(Op::Equals, value, options),
            Op::NotLike => self.opposite(Op::Like, value, options),
            Op::IsNotIn => self.opposite(Op::IsIn, value, options),
            Op::Greater => self.order(Inequality::Greater, value),
            Op::GreaterOrEquals => self.order(Inequality::GreaterOrEquals, value),
            Op::Less => self.order(Inequality::Less, value),
            Op::LessOrEquals => self.order(Inequality::LessOrEquals, value),
            Op::Between => self.between(value),
            Op::Like => self.text(Place::Anywhere, value, options),
            Op::StartsWith => self.text(Place::Start, value, options),
            Op::EndsWith => self.text(Place::End, value, options),
            Op::IsNull | Op::IsNotNull | Op::Dynamic => Err(CompareError::Operator(op.needs("a `Dynamic` value"))),
        }
    }

    fn equals<'a>(&self, mut value: Value<'a>, ignore_case: bool) -> Result<Node<'a>, CompareError> {
        Ok(self.node(typed(&mut value, self.kind)?, Test::Equals(value), ignore_case))
    }

    #[inline(never)]
    fn opposite<'a>(&self, plain: Op, value: Value<'a>, options: Options) -> Result<Node<'a>, CompareError> {
        let node = self.compare(plain, value, options)?.negated();
        let can_be_null = self.in_json || self.column.is_none_or(|column| column.nullable);
        Ok(if options.exclude_nulls && can_be_null { self.is_null().negated().and(node) } else { node })
    }

    /// A NULL among the values matches NULL.
    fn is_in<'a>(&self, mut values: Vec<Value<'a>>, ignore_case: bool) -> Result<Node<'a>, CompareError> {
        if !values.iter().any(Value::is_null) {
            return self.for_each_type(values, self.kind, Test::IsIn, ignore_case, Node::or);
        }
        values.retain(|value| !value.is_null());
        let others = if values.is_empty() { Node::FALSE } else { self.is_in(values, ignore_case)? };
        Ok(others.or(self.is_null()))
    }

    fn order<'a>(&self, side: Inequality, mut value: Value<'a>) -> Result<Node<'a>, CompareError> {
        let kind = typed(&mut value, self.kind)?;
        Ok(match value {
            Value::Enum(bound) => self.variants(|variant| side.holds(variant.position.cmp(&bound.position))),
            value => self.node(kind, Test::Order(side, value), false),
        })
    }

    #[inline(never)]
    fn between<'a>(&self, bounds: Value<'a>) -> Result<Node<'a>, CompareError> {
        let Ok(bounds) = <[Value; 2]>::try_from(bounds.into_list()) else {
            return Err(ValueError::expected("two bounds").into());
        };
        let sides = [Inequality::GreaterOrEquals, Inequality::LessOrEquals];
        let mut given = sides.into_iter().zip(bounds).filter(|(_, bound)| !bound.is_null());
        given.try_fold(Node::TRUE, |node, (side, bound)| Ok(node.and(self.order(side, bound)?)))
    }

    fn text<'a>(&self, place: Place, mut value: Value<'a>, options: Options) -> Result<Node<'a>, CompareError> {
        coerce(&mut value, Kind::Text)?;
        let Value::Text(part) = value else { return Err(ValueError::expected(Kind::Text).into()) };
        Ok(match self.kind {
            Kind::Enum(_) => self.variants_with_text(place, &part, options),
            _ => self.node(Kind::Text, Test::Text(place, part), options.ignore_case),
        })
    }

    #[inline(never)]
    fn variants_with_text<'a>(&self, place: Place, part: &str, options: Options) -> Node<'a> {
        let ignore_case = options.ignore_case;
        let composed = composed(part, ignore_case);
        let plain = |text: &str| if options.ignore_accents { accents::strip(text).into_owned() } else { text.into() };
        let finds = |name: &str, part: &str| {
            let (name, part) = (plain(name), plain(part));
            if ignore_case { place.finds(&case::fold(&name), &case::fold(&part)) } else { place.finds(&name, &part) }
        };
        self.variants(|each| finds(each.name, part) || composed.as_ref().is_some_and(|part| finds(each.name, part)))
    }

    /// Databases disagree on the order and the text of an enum, but not on which variant a row has.
    #[inline(never)]
    fn variants<'a>(&self, matches: impl Fn(&Variant) -> bool) -> Node<'a> {
        let all = if let Kind::Enum(of) = self.kind { of.variants } else { &[] };
        self.node(
            self.kind,
            Test::IsIn(all.iter().filter(|variant| matches(variant)).map(Value::Enum).collect()),
            false,
        )
    }

    #[inline(never)]
    fn contains<'a>(&self, op: Op, value: Value<'a>, ignore_case: bool) -> Result<Node<'a>, CompareError> {
        let (element, values) = (self.element_kind().unwrap_or(self.kind), value.into_list());
        if op == Op::ContainsAll {
            let test = |values| Test::contains_all(values, ignore_case);
            return self.for_each_type(values, element, test, ignore_case, Node::and);
        }
        self.for_each_type(values, element, Test::ContainsAny, ignore_case, Node::or)
    }

    /// One test of all the values, or in JSON one for each type among them.
    fn for_each_type<'a>(
        &self,
        mut values: Vec<Value<'a>>,
        kind: Kind,
        test: impl Fn(Vec<Value<'a>>) -> Test<'a>,
        ignore_case: bool,
        join: fn(Node<'a>, Node<'a>) -> Node<'a>,
    ) -> Result<Node<'a>, CompareError> {
        if kind != Kind::Json {
            values.iter_mut().try_for_each(|value| coerce(value, kind))?;
            return Ok(self.node(kind, test(values), ignore_case));
        }
        let mut groups = [Kind::Bool, Kind::Decimal, Kind::Text].map(|kind| (kind, Vec::new()));
        for mut value in values {
            let kind = to_json_type(&mut value)?;
            if let Some((_, group)) = groups.iter_mut().find(|group| group.0 == kind) {
                group.push(value);
            }
        }
        let filled = groups.into_iter().filter(|(_, group)| !group.is_empty());
        let nodes = filled.map(|(kind, group)| self.node(kind, test(group), ignore_case));
        Ok(nodes.reduce(join).unwrap_or_else(|| self.node(Kind::Text, test(Vec::new()), false)))
    }

    #[inline(never)]
    fn custom<'a>(&self, op: &'static CustomOp, value: Value<'a>) -> Result<Node<'a>, CompareError> {
        let mut values = value.into_list();
        if op.takes_list() && (values.is_empty() || values.iter().any(Value::is_null)) {
            return Err(ValueError::expected(format_args!("at least one value for {}, and no null", op.name())).into());
        }
        if !op.takes_list() && (values.len() != op.arity || values.iter().any(Value::is_null)) {
            return Err(ValueError::expected(format_args!("{} value(s) for {}", op.arity, op.name())).into());
        }
        if values.iter().any(|value| matches!(value, Value::Period(_))) {
            return Err(CompareError::Operator(Op::Custom(op).needs("a single date or time, and a period has many")));
        }
        values.iter_mut().try_for_each(|value| coerce(value, op.argument))?;
        Ok(self.node(op.compared_kind(self.kind).unwrap_or(self.kind), Test::Custom(op, values), false))
    }
}

/// Converts the value for a column of this kind, and returns the kind that they are compared as.
#[inline(always)]
fn typed(value: &mut Value<'_>, kind: Kind) -> Result<Kind, ValueError> {
    if matches!(kind, Kind::Json) { to_json_type(value) } else { coerce(value, kind).map(|()| kind) }
}

impl<'a> Test<'a> {
    /// A `ContainsAll`, whose values must all differ.
    pub(super) fn contains_all(values: Vec<Value<'a>>, ignore_case: bool) -> Self {
        Test::ContainsAll(distinct(values, ignore_case))
    }
}

fn distinct(mut values: Vec<Value<'_>>, ignore_case: bool) -> Vec<Value<'_>> {
    let order = |a: &Value<'_>, b: &Value<'_>| match (a, b) {
        (Value::Text(a), Value::Text(b)) if ignore_case => Some(case::fold(a).cmp(&case::fold(b))),
        _ => a.compare(b),
    };
    // Values of unlike types have no order, and are left as they are.
    if values.iter().all(|value| order(value, &values[0]).is_some()) {
        values.sort_by(|a, b| order(a, b).unwrap_or(Ordering::Equal));
        values.dedup_by(|a, b| order(a, b) == Some(Ordering::Equal));
    }
    values
}
