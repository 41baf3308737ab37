//! One comparison.

use std::borrow::Cow;
use std::slice;

use filter_spec::__internal::case;
use filter_spec::tree::{Comparison, Test};
use filter_spec::value::Kind;
use filter_spec::{CustomOp, Value};
use rust_decimal::Decimal;

use super::Renderer;
use crate::dialect::{Negation, fold_all};
use crate::writer::{Alias, Field, JsonType, Row, Writer};

/// What a test of text takes no notice of.
#[derive(Clone, Copy)]
struct Ignored {
    case: bool,
    accents: bool,
}

impl Ignored {
    fn is_anything(self) -> bool {
        self.case || self.accents
    }

    /// The tree has already stripped the accents.
    fn fold<'v>(self, texts: &'v [Value<'v>]) -> Cow<'v, [Value<'v>]> {
        if self.case { fold_all(texts).into() } else { texts.into() }
    }
}

/// The test without its [`Test::Unaccented`], and what it ignores.
fn plain_test<'c, 'a>(comparison: &'c Comparison<'a>) -> (&'c Test<'a>, Ignored) {
    let case = comparison.ignores_case();
    match comparison.test() {
        Test::Unaccented(test) => (test, Ignored { case, accents: true }),
        test => (test, Ignored { case, accents: false }),
    }
}

fn is_long(number: &Decimal) -> bool {
    const MANY_DIGITS: u32 = 22;
    number.scale() > MANY_DIGITS || number.mantissa().unsigned_abs() >= 10_u128.pow(MANY_DIGITS)
}

impl Renderer {
    #[inline(never)]
    pub(super) fn negated_comparison(self, sql: &mut Writer<'_>, comparison: &Comparison<'_>, row: &Row) {
        let field = &row.field(comparison.operand());
        let test = |sql: &mut Writer<'_>| self.comparison(sql, comparison, row);
        match plain_test(comparison).0 {
            Test::IsNull if self.syntax.is_json(field) => sql.push("NOT ").with(test),
            Test::IsNull => sql.raw(field).push(" IS NOT NULL"),
            Test::Custom(..) => sql.with(test).push(" IS NOT TRUE"),
            other => match self.syntax.negation(field, other) {
                Negation::Not => sql.push("NOT (").with(test).push(")"),
                Negation::NotOrNull => sql.push("(NOT (").with(test).push(") OR ").raw(field).push(" IS NULL)"),
                Negation::IsNotTrue => sql.push("(").with(test).push(") IS NOT TRUE"),
            },
        };
    }

    pub(super) fn comparison(self, sql: &mut Writer<'_>, comparison: &Comparison<'_>, row: &Row) {
        let (syntax, (test, ignored)) = (self.syntax, plain_test(comparison));
        let field = &row.field(comparison.operand());
        match test {
            Test::IsNull if syntax.is_json(field) => {
                _ = sql.push("(").with(|sql| syntax.has_json_type(sql, field, JsonType::Null)).push(")")
            }
            Test::IsNull => _ = sql.raw(field).push(" IS NULL"),
            Test::Equals(value) if ignored.accents => self.is_in(sql, field, slice::from_ref(value), ignored),
            Test::Text(at, text) if ignored.accents => {
                let text = if ignored.case { case::fold(text) } else { Cow::Borrowed(&**text) };
                syntax.has_text_unaccented(sql, field, *at, &text, ignored.case)
            }
            Test::Equals(Value::Text(text)) if ignored.case => syntax.has_text_ignoring_case(sql, field, None, text),
            Test::Equals(value) => self.equals(sql, field, value),
            Test::IsIn(values) if values.iter().any(|value| self.reading_scale(field, value).is_some()) => {
                sql.chain(values, false, &mut |sql, value| self.equals(sql, field, value));
            }
            Test::IsIn(values) => self.is_in(sql, field, values, ignored),
            Test::Order(side, value) => match self.reading_scale(field, value) {
                Some(scale) => self.rounded(sql, field, scale, side.symbol(), value),
                None => syntax.order(sql, field, *side, value),
            },
            Test::Text(at, text) if ignored.case => syntax.has_text_ignoring_case(sql, field, Some(*at), text),
            Test::Text(at, text) => syntax.has_text(sql, field, *at, text),
            Test::ContainsAny(values) => self.contains_any(sql, field, values, ignored),
            Test::ContainsAll(values) => self.contains_all(sql, field, values, ignored),
            Test::Length(length) => self.has_length(sql, field, *length),
            Test::IsObject => syntax.has_json_type(sql, field, JsonType::Object),
            Test::Custom(op, values) => self.custom(sql, field, *row, op, values),
            _ => sql.unsupported(comparison),
        }
    }

    fn equals(self, sql: &mut Writer<'_>, field: &Field<'_>, value: &Value<'_>) {
        match self.reading_scale(field, value) {
            Some(scale) => self.rounded(sql, field, scale, "=", value),
            None => self.syntax.equals(sql, field, value),
        }
    }

    /// A number with about all the digits of a `Decimal` may be a longer one that was rounded when it was read. To
    /// find that row again, the field is rounded to the same scale.
    #[inline]
    fn reading_scale(self, field: &Field<'_>, value: &Value<'_>) -> Option<u32> {
        let (Value::Decimal(number), Kind::Decimal, false) = (value, field.kind, field.is_json_or_element()) else {
            return None;
        };
        // Dropping zeros takes time, and makes no number longer.
        let mut number = is_long(number).then(|| number.normalize()).filter(is_long)?;
        self.syntax.rounding().map(|_| {
            number.rescale(Decimal::MAX_SCALE);
            number.scale()
        })
    }

    fn rounded(self, sql: &mut Writer<'_>, field: &Field<'_>, scale: u32, operator: &'static str, value: &Value<'_>) {
        let [open, close] = self.syntax.rounding().unwrap_or_default();
        self.syntax.value(sql.push(open), field);
        sql.push(close).number(scale).push(")").operator(operator).bind(value);
    }

    fn is_in(self, sql: &mut Writer<'_>, field: &Field<'_>, values: &[Value<'_>], ignored: Ignored) {
        if ignored.accents {
            self.syntax.is_in_unaccented(sql, field, &ignored.fold(values), ignored.case);
        } else if ignored.case && !values.is_empty() {
            self.syntax.is_in_ignoring_case(sql, field, &fold_all(values));
        } else {
            self.syntax.is_in(sql, field, values);
        }
    }

    fn contains_any(self, sql: &mut Writer<'_>, list: &Field<'_>, values: &[Value<'_>], ignored: Ignored) {
        if ignored.is_anything() || !self.syntax.array_operator(sql, list, values, false) {
            let alias = sql.new_alias();
            self.syntax.has_element(sql, false, &|sql| self.matching_elements(sql, list, alias, values, ignored));
        }
    }

    fn contains_all(self, sql: &mut Writer<'_>, list: &Field<'_>, values: &[Value<'_>], ignored: Ignored) {
        if values.is_empty() {
            return self.is_list(sql, list);
        } else if !ignored.is_anything() && self.syntax.array_operator(sql, list, values, true) {
            return;
        }
        let alias = sql.new_alias();
        let element = list.element(alias);
        if !values.iter().all(|value| self.syntax.can_hold(&element, value)) {
            return sql.constant(false);
        }
        sql.subquery(|sql| {
            sql.push("SELECT COUNT(DISTINCT ");
            if ignored.accents {
                self.syntax.unaccented(sql, &element, &ignored.fold(values), ignored.case)
            } else if ignored.case {
                self.syntax.folded(sql, &element, &fold_all(values))
            } else {
                self.syntax.exact(sql, &element)
            }
            self.matching_elements(sql.push(")"), list, alias, values, ignored);
        });
        sql.push(" = ").bind_count(values.len() as u64);
    }

    fn is_list(self, sql: &mut Writer<'_>, list: &Field<'_>) {
        if list.in_json {
            self.syntax.has_json_type(sql, list, JsonType::Array);
        } else {
            sql.raw(list).push(" IS NOT NULL");
        }
    }

    fn has_length(self, sql: &mut Writer<'_>, list: &Field<'_>, length: u64) {
        let alias = sql.new_alias();
        sql.push("(").with(|sql| self.is_list(sql, list)).push(" AND ").subquery(|sql| {
            self.syntax.elements_where(sql.push("SELECT COUNT(*)"), list, alias);
            sql.constant(true);
        });
        sql.push(" = ").bind_count(length).push(")");
    }

    fn matching_elements(
        self,
        sql: &mut Writer<'_>,
        list: &Field<'_>,
        alias: Alias,
        values: &[Value<'_>],
        ignored: Ignored,
    ) {
        self.syntax.elements_where(sql, list, alias);
        self.is_in(sql, &list.element(alias), values, ignored);
    }

    fn custom(self, sql: &mut Writer<'_>, field: &Field<'_>, row: Row, op: &CustomOp, values: &[Value<'_>]) {
        let Some(mut rest) = op.sql(sql.dialect()) else {
            return sql.unsupported(format_args!("the operator `{}`", op.name()));
        };
        // The key by which we compare addresses would mean nothing to the user's SQL.
        let field = if field.kind == Kind::IpAddress { field.as_text() } else { *field };
        sql.push("(");
        while let Some((before, after)) = rest.split_once('{') {
            sql.push_users(before);
            let (name, tail) = after.split_once('}').unwrap_or(("", after));
            rest = tail;
            match (name, name.parse().ok().and_then(|place: usize| values.get(place))) {
                ("column", _) => sql.with(|sql| self.syntax.value(sql, &field)),
                ("table", _) => sql.alias(row.alias),
                ("values", _) if op.takes_list() => sql.each(values, ", ", |sql, value| _ = sql.bind(value)),
                (_, Some(value)) => sql.bind(value),
                // Any other brace is the SQL's own.
                _ => {
                    rest = after;
                    sql.push("{")
                }
            };
        }
        sql.push_users(rest).push(")");
    }
}
