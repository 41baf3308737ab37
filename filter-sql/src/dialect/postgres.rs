//! PostgreSQL.

use std::borrow::Cow;

use filter_spec::__internal::Direction;
use filter_spec::tree::{Inequality, Operand, Place, Test};
use filter_spec::value::Kind;
use filter_spec::{AggregateFunction, Dialect, Value};

use super::common::{self, Nearest};
use super::syntax::{
    Bound, KeysFirst, Negation, Nulls, SemiJoinFacts, SemiJoinForm, SemiJoinShape, Settings, Syntax, Write,
};
use crate::sql::Sql;
use crate::strategy::Strategy;
use crate::writer::{Alias, Field, JsonType, Lexicon, Writer};

pub(super) struct Postgres;

/// Comparing a row with this many items costs about as much as reading it.
const LONGEST_UNHASHED: usize = 128;

static LEXICON: Lexicon = Lexicon {
    dialect: Dialect::Postgres,
    quote: b'"',
    numbers_placeholders: true,
    max_values: 65_535,
    cast,
    has_untyped_text: true,
    // A cast adds `/32` to an `inet`. `concat` writes a value as psql shows it, and so does the text of an array.
    as_text: [
        &["CASE WHEN num_nulls(", ") = 0 THEN concat(", ") END"],
        &["(CASE WHEN pg_typeof(", ") = 'inet[]'::regtype THEN ", "::text::text[] ELSE ", "::text[] END)"],
    ],
};

/// Drivers cache a statement by its text alone, so the text says each value's type.
fn cast(value: &Value<'_>) -> &'static str {
    match value {
        Value::Bool(_) => "::bool",
        Value::Integer(_) => "::int8",
        Value::Float(_) => "::float8",
        Value::Decimal(_) => "::numeric",
        Value::Date(_) => "::date",
        Value::Time(_) => "::time",
        Value::Timestamp(_) => "::timestamp",
        Value::Instant(_) => "::timestamptz",
        Value::Uuid(_) => "::uuid",
        Value::IpAddress(_) => "::text::inet",
        Value::Bytes(_) => "::bytea",
        Value::List(_) | Value::Json(_) => "::text::jsonb",
        _ => "::text",
    }
}

fn nearest<'v>(field: &Field<'_>, value: &'v Value<'v>) -> Nearest<'v> {
    match value {
        Value::Enum(variant) => Nearest::exactly(variant.stored()),
        // Beside a `numeric`, an integer column would be converted and lose its index. The other way round it is the value.
        Value::Decimal(number) if number.is_integer() && field.is_stored_column() => {
            i64::try_from(*number).map_or(Nearest::unchanged(value), |whole| Nearest::exactly(Value::Integer(whole)))
        }
        Value::Uuid(_) | Value::Date(_) | Value::Time(_)
            if field.in_json || field.is_stored_as_text(Dialect::Postgres) =>
        {
            Nearest::as_text(value)
        }
        _ => common::to_microseconds(value, matches!(field.kind, Kind::Instant)),
    }
}

/// The values that the field can hold, all of one type.
fn nearest_list<'v>(field: &Field<'_>, values: &'v [Value<'v>]) -> Cow<'v, [Value<'v>]> {
    let mut list = common::nearest_list(field, values, field.in_json, nearest);
    if list.iter().any(|value| matches!(value, Value::Decimal(_))) {
        for value in list.to_mut() {
            if let Value::Integer(number) = *value {
                *value = Value::Decimal(number.into());
            }
        }
    }
    list
}

/// The column may be of an enum type, or `citext`, which a value of the type `text` would not be compared as.
fn needs_untyped_text(field: &Field<'_>) -> bool {
    field.is_text() && (matches!(field.kind, Kind::Enum(_)) || field.has_database_collation())
}

fn bind_for(sql: &mut Writer<'_>, field: &Field<'_>, value: &Value<'_>) {
    if needs_untyped_text(field) {
        sql.bind_untyped(value)
    } else {
        sql.bind(value)
    };
}

/// One text serves lists of any length, but an array can't be untyped.
fn in_list(sql: &mut Writer<'_>, field: &Field<'_>, list: &[Value<'_>]) {
    if needs_untyped_text(field) {
        common::padded(sql, list, |sql, value| _ = sql.bind_untyped(value));
    } else if matches!(field.kind, Kind::IpAddress) {
        let texts = Vec::from_iter(list.iter().map(|address| Value::from(address.to_string())));
        sql.push(" = ANY(").bind_array(&texts).push("::inet[])");
    } else {
        sql.push(" = ANY(").bind_array(list).push(")");
    }
}

/// A list column as an array.
fn array(sql: &mut Writer<'_>, list: &Field<'_>) {
    let (Some(separator), Some(Kind::List(&kind))) = (list.separator(), list.column.map(|column| column.kind)) else {
        sql.raw(list);
        return;
    };
    sql.push("string_to_array(CAST(").raw(list).push(" AS text), ").bind_text(separator).push(match kind {
        _ if Field { kind, ..*list }.is_text() => ")",
        // An empty item becomes NULL, since it would fail the cast.
        Kind::Uuid => ", '')::uuid[]",
        Kind::Integer(of) if of.max() > i64::MAX as u64 => ", '')::numeric[]",
        _ => ", '')::int8[]",
    });
}

fn json(sql: &mut Writer<'_>, field: &Field<'_>) {
    sql.push("(").raw(field).push("::jsonb");
    for key in field.keys() {
        // `#>` takes a number as a key in an object, and as an index in an array.
        let (open, close) = if Operand::index(key).is_some() { (" #> ARRAY[", "]") } else { (" -> ", "") };
        sql.push(open).bind_text(key).push(close);
    }
    sql.push(")");
}

impl Postgres {
    /// Without an index, each row is compared with each item, unless the planner hashes the array. It does that only
    /// if it knows the values, and they are of the very type of the column.
    fn is_in_long_list(&self, sql: &mut Writer<'_>, field: &Field<'_>, list: &[Value<'_>]) {
        sql.plan_each_time();
        let value = |sql: &mut Writer<'_>| self.value(sql, field);
        let all_fit = |most: i64| {
            list.iter().all(|item| matches!(item, Value::Integer(number) if (-most - 1..=most).contains(number)))
        };
        let (narrowed, wide) = match (field.kind, &list[0]) {
            (Kind::Integer(of), _) if of.max() <= i16::MAX as u64 && all_fit(i16::MAX.into()) => {
                ("::int2[]", " AS int8)")
            }
            (Kind::Integer(of), _) if of.max() <= i32::MAX as u64 && all_fit(i32::MAX.into()) => {
                ("::int4[]", " AS int8)")
            }
            (Kind::Integer(_), Value::Integer(_)) => ("", " AS int8)"),
            (Kind::Decimal, Value::Integer(_)) => ("", " AS numeric)"),
            (Kind::Float32, _) => ("", " AS float8)"),
            _ => return in_list(sql.with(value), field, list),
        };
        // The column may have another width than the field. The first test can use an index, and the second, which the
        // planner runs first, can always be hashed. The `CASE` keeps it from counting twice in estimates.
        sql.push("(").with(value).push(" = ANY(").bind_array(list).push(narrowed).push(") AND CASE WHEN CAST(");
        sql.with(value).push(wide).push(" = ANY(").bind_array(list).push(") THEN true END)");
    }

    fn lower(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        // A column's own collation may know only ASCII, as "C" does.
        sql.push("lower(").with(|sql| self.value(sql, field)).push(" COLLATE \"default\")");
    }
}

impl Syntax for Postgres {
    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn selected(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        sql.raw(field);
    }

    fn sent_like_column(&self, _: Kind) -> [&'static str; 2] {
        [""; 2]
    }

    fn value(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        match field.kind {
            Kind::Json if field.in_json => json(sql, field),
            _ if field.in_json => common::json_scalar(self, sql, field, |sql| {
                let (open, close) = match (field.json_type(), field.kind) {
                    (JsonType::Bool, _) => ("", "::bool"),
                    (JsonType::Number, Kind::Float32 | Kind::Float64) => ("CAST(", " AS float8)"),
                    (JsonType::Number, _) => ("CAST(", " AS NUMERIC)"),
                    _ => ("", " #>> '{}'"),
                };
                sql.push(open).with(|sql| json(sql, field)).push(close);
            }),
            Kind::Decimal if field.is_stored_as_text(Dialect::Postgres) => {
                _ = sql.push("CAST(").raw(field).push(" AS NUMERIC)")
            }
            Kind::IpAddress if field.is_stored_as_text(Dialect::Postgres) => {
                _ = sql.push("CAST(").raw(field).push(" AS inet)")
            }
            _ => _ = sql.raw(field),
        }
    }

    fn exact(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        let (open, close) = if field.is_exact_text() { ("CAST(", " AS text)") } else { ("", "") };
        sql.push(open).with(|sql| self.value(sql, field)).push(close);
    }

    fn exact_in_byte_order(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        self.exact(sql, field);
        sql.push(if field.is_exact_text() { " COLLATE \"C\"" } else { "" });
    }

    fn folded(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>]) {
        common::replacing(sql, &common::unknown_cases(texts, common::is_in_old_range), 0, |sql| self.lower(sql, field));
    }

    fn sorted(&self, sql: &mut Writer<'_>, field: &Field<'_>, ignore_case: bool) {
        if ignore_case { self.lower(sql, field) } else { self.value(sql, field) }
    }

    fn negation(&self, field: &Field<'_>, test: &Test<'_>) -> Negation {
        match common::negation(field, test) {
            // postgres_fdw sends no `IS NOT TRUE` to a shard.
            Negation::IsNotTrue if field.is_stored_column() => Negation::NotOrNull,
            standard => standard,
        }
    }

    fn is_json(&self, field: &Field<'_>) -> bool {
        field.in_json
    }

    fn has_json_type(&self, sql: &mut Writer<'_>, field: &Field<'_>, wanted: JsonType) {
        json(sql.push(if wanted == JsonType::Null { "COALESCE(jsonb_typeof" } else { "jsonb_typeof" }), field);
        sql.push(match wanted {
            JsonType::Null => ", 'null') = 'null'",
            JsonType::Bool => " = 'boolean'",
            JsonType::Number => " = 'number'",
            JsonType::Text => " = 'string'",
            JsonType::Array => " = 'array'",
            JsonType::Object => " = 'object'",
        });
    }

    fn rounding(&self) -> Option<[&'static str; 2]> {
        Some(["ROUND(CAST(", " AS NUMERIC), "])
    }

    fn can_hold(&self, field: &Field<'_>, value: &Value<'_>) -> bool {
        nearest(field, value).order.is_eq()
    }

    fn equals(&self, sql: &mut Writer<'_>, field: &Field<'_>, value: &Value<'_>) {
        if matches!(field.kind, Kind::Float32) {
            return self.is_in(sql, field, std::slice::from_ref(value));
        }
        let nearest = nearest(field, value);
        if nearest.order.is_ne() {
            return sql.constant(false);
        }
        self.value(sql, field);
        bind_for(sql.push(" = "), field, &nearest.value);
    }

    fn is_in(&self, sql: &mut Writer<'_>, field: &Field<'_>, values: &[Value<'_>]) {
        let list = nearest_list(field, values);
        if list.is_empty() {
            return sql.constant(false);
        }
        if list.len() > LONGEST_UNHASHED {
            return self.is_in_long_list(sql, field, &list);
        }
        self.value(sql, field);
        in_list(sql, field, &list);
    }

    fn is_in_ignoring_case(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>]) {
        self.folded(sql, field, texts);
        in_list(sql, field, texts);
    }

    fn order(&self, sql: &mut Writer<'_>, field: &Field<'_>, side: Inequality, value: &Value<'_>) {
        if let Some(spellings) = common::f32_spellings(field, value).filter(|_| field.in_json) {
            return common::order_of_f32(self, sql, field, side, spellings);
        }
        let nearest = nearest(field, value);
        self.value(sql, field);
        sql.operator(nearest.side(side));
        // The order of text is the column's own.
        if matches!(field.kind, Kind::Text) {
            sql.bind_untyped(value)
        } else {
            sql.bind(&nearest.value)
        };
    }

    fn has_text(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Place, text: &str) {
        self.exact(sql, field);
        sql.push(" LIKE ").bind_text(common::like_pattern(at, text)).push(" ESCAPE '!'");
    }

    fn has_text_ignoring_case(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Option<Place>, text: &str) {
        let folded = common::folded_pattern(at, text);
        self.folded(sql, field, &[Value::Text(Cow::Borrowed(&folded))]);
        match at {
            Some(_) => sql.push(" LIKE ").bind_text(folded).push(" ESCAPE '!'"),
            None => sql.push(" = ").bind_text(folded),
        };
    }

    fn unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>], ignore_case: bool) {
        let (from, to) = common::translation(texts, ignore_case);
        // In "C", `lower` folds only ASCII, whatever the locale.
        let text = |sql: &mut Writer<'_>| {
            _ = sql.push("CAST(").with(|sql| self.value(sql, field)).push(" AS text) COLLATE \"C\"")
        };
        sql.push(if ignore_case { "lower(" } else { "(" });
        sql.push("CASE WHEN octet_length(").with(text).push(") = length(").with(text).push(") THEN ").with(text);
        sql.push(" ELSE translate(").with(text).push(", ").bind_text(from).push(", ").bind_text(to).push(") END)");
    }

    fn is_in_unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>], ignore_case: bool) {
        self.unaccented(sql, field, texts, ignore_case);
        in_list(sql, field, texts);
    }

    fn has_text_unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Place, text: &str, ignore_case: bool) {
        self.unaccented(sql, field, &[Value::Text(text.into())], ignore_case);
        sql.push(" LIKE ").bind_text(common::like_pattern(at, text)).push(" ESCAPE '!'");
    }

    fn elements(&self, sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias) {
        if list.in_json {
            self.has_json_type(sql.push("jsonb_array_elements(CASE WHEN "), list, JsonType::Array);
            sql.push(" THEN ").with(|sql| json(sql, list)).push(" END");
        } else {
            array(sql.push("unnest("), list);
        }
        sql.push(") ").alias(alias).push(" (value)");
    }

    fn elements_where(&self, sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias) {
        sql.push(" FROM ").with(|sql| self.elements(sql, list, alias)).push(" WHERE ");
    }

    fn has_element(&self, sql: &mut Writer<'_>, negated: bool, from: Write<'_>) {
        common::exists(sql, negated, from);
    }

    /// A GIN index serves `&&` and `@>`.
    fn array_operator(&self, sql: &mut Writer<'_>, list: &Field<'_>, values: &[Value<'_>], needs_all: bool) -> bool {
        if list.in_json || list.has_database_collation() || values.is_empty() {
            return false;
        }
        let fits = |least: i64, most: i64| {
            values.iter().all(|value| matches!(value, Value::Integer(number) if (least..=most).contains(number)))
        };
        // Both sides must be arrays of one type.
        let cast = match list.kind {
            _ if list.is_text() => "::text[]",
            Kind::Uuid if !list.is_stored_as_text(Dialect::Postgres) => "::uuid[]",
            Kind::Integer(of) if of.max() <= i16::MAX as u64 && fits(i16::MIN.into(), i16::MAX.into()) => "::int2[]",
            Kind::Integer(of) if of.max() <= i32::MAX as u64 && fits(i32::MIN.into(), i32::MAX.into()) => "::int4[]",
            Kind::Integer(of) if of.max() <= i64::MAX as u64 && fits(i64::MIN, i64::MAX) => "::int8[]",
            _ => return false,
        };
        array(sql, list);
        sql.push(cast).push(if needs_all { " @> " } else { " && " }).bind_array(&nearest_list(list, values));
        sql.push(if matches!(list.kind, Kind::Integer(_)) { cast } else { "" });
        true
    }

    fn links_loosely(&self, _: &Field<'_>) -> bool {
        false
    }

    fn after_loose_correlation(&self) -> &'static str {
        ""
    }

    fn semi_join(&self, facts: SemiJoinFacts) -> SemiJoinForm {
        // An `EXISTS` that is not flattened is planned twice, so nested ones would take exponential time.
        let would_multiply = facts.is_between_subqueries && (facts.is_under_or || facts.is_one_of_many);
        // Otherwise there is no good plan for a large `IN` that is negated or under an OR.
        let shape = match facts.strategy {
            Strategy::RowByRow => SemiJoinShape::RowByRow,
            _ if would_multiply => SemiJoinShape::InDistinct,
            // The planner takes the distinct keys for all that there are, and so expects no row to be left. It would then
            // join the rows that are left to the next table in a loop.
            _ if facts.fans_out && facts.is_negated && !facts.is_under_or && !facts.is_one_of_many => {
                SemiJoinShape::BlindExistsInDistinct
            }
            _ if facts.fans_out => SemiJoinShape::ExistsInDistinct,
            Strategy::In if !facts.is_negated => SemiJoinShape::In,
            _ => SemiJoinShape::Exists,
        };
        SemiJoinForm { shape, is_fenced: facts.is_one_of_many }
    }

    fn fence(&self, is_negated: bool) -> (&'static str, &'static str) {
        common::is_true(is_negated)
    }

    fn needs_largest_subquery_last(&self) -> bool {
        false
    }

    fn unindexed_test(&self, sql: &mut Writer<'_>, test: Write<'_>) {
        // A generic plan takes each value for an average one, and would read all rows of a common one again and again.
        sql.push("(").with(test).push(") IS TRUE");
    }

    fn gains_from_large_probes(&self) -> bool {
        true
    }

    fn keys_first(&self, columns: usize) -> KeysFirst {
        // An array is worked out first, and an index scan then gives its rows in the order of the key.
        if columns == 1 { KeysFirst::Test(" = ANY(ARRAY", ")") } else { KeysFirst::In }
    }

    fn keys_in_one_load(&self, columns: usize) -> usize {
        if columns == 1 { 30_000 } else { 4_000 / columns }
    }

    fn aggregate(&self, sql: &mut Writer<'_>, function: AggregateFunction, field: &Field<'_>) {
        let value: Write<'_> = &|sql| self.exact_in_byte_order(sql, field);
        match (function, field.kind) {
            (AggregateFunction::Min, Kind::Bool) => _ = sql.push("bool_and(").with(value).push(")"),
            (AggregateFunction::Max, Kind::Bool) => _ = sql.push("bool_or(").with(value).push(")"),
            // A sum of `real` would have only the digits of one.
            (AggregateFunction::Sum | AggregateFunction::Avg, Kind::Float32 | Kind::Float64) => {
                common::aggregate(sql, function, &|sql| _ = sql.push("CAST(").with(value).push(" AS float8)"));
            }
            (AggregateFunction::Avg, _) => common::exact_average(sql, value, "NUMERIC(200, 30)"),
            _ => common::aggregate(sql, function, value),
        }
    }

    fn merges_groups(&self) -> bool {
        true
    }

    fn can_read_changed_table(&self) -> bool {
        true
    }

    fn order_by_key(&self, sql: &mut Writer<'_>, value: Write<'_>, direction: Direction, nulls: Nulls) {
        common::order_by_key(sql, value, direction, nulls != Nulls::Never && !self.index_serves_nulls(direction));
    }

    fn index_serves_nulls(&self, direction: Direction) -> bool {
        // NULL sorts above every value.
        direction.nulls_first == direction.descending
    }

    fn sorts_as_null(&self, _: Kind) -> &'static str {
        " IS NULL"
    }

    fn beside(
        &self,
        sql: &mut Writer<'_>,
        value: Write<'_>,
        field: &Field<'_>,
        side: Option<Inequality>,
        bound: Bound<'_>,
    ) {
        sql.with(value).operator(common::symbol(side));
        match bound {
            Bound::Value(bound) | Bound::ValueOfExpression(bound) => {
                _ = sql.bind_untyped(&self.cursor_bound(field, bound))
            }
            Bound::Lookup(lookup) => lookup(sql),
        }
    }

    fn types_that_sort_otherwise(&self) -> &'static [&'static str] {
        &[]
    }

    fn has_raw_cursors(&self) -> bool {
        false
    }

    fn cursor_bound<'v>(&self, field: &Field<'_>, value: &'v Value<'v>) -> Cow<'v, Value<'v>> {
        nearest(field, value).value
    }

    fn takes_cursor_value(&self, value: &Value<'_>, kind: Kind) -> bool {
        common::fits_typed_column(value, kind, -4000..=200_000)
            && value.as_str().is_none_or(|text| !text.contains('\0'))
    }

    fn break_ties(&self, _: &mut Writer<'_>, _: Write<'_>, _: Direction) {}

    fn collation_test(&self) -> Option<[&'static str; 2]> {
        None
    }

    fn sort_bytes_for(&self, _: usize, _: &str) -> Option<usize> {
        None
    }

    fn has_generic_plans(&self) -> bool {
        true
    }

    fn apply_settings(&self, _: Settings, _: &mut Sql) {}

    fn explain(&self, select: &mut Sql) -> Option<&'static str> {
        select.insert(0, "EXPLAIN ");
        None
    }

    fn plan_line(&self, cells: &[(&str, Value<'_>)]) -> String {
        cells.last().map(|(_, words)| words.to_string()).unwrap_or_default()
    }
}
