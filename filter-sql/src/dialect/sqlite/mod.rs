//! SQLite.

mod accents;
mod aggregate;
mod glob;
mod ip_address;
mod json;
mod time;
mod values;

use std::borrow::Cow;

use filter_spec::__internal::Direction;
use filter_spec::tree::{Inequality, Place, Test};
use filter_spec::value::Kind;
use filter_spec::{AggregateFunction, Dialect, Value};

use self::values::nearest;
use super::common;
use super::syntax::{
    Bound, KeysFirst, Negation, Nulls, SemiJoinFacts, SemiJoinForm, SemiJoinShape, Settings, Syntax, Write,
};
use crate::sql::Sql;
use crate::strategy::Strategy;
use crate::writer::{Alias, Field, JsonType, Lexicon, Writer};

pub(super) struct Sqlite;

static LEXICON: Lexicon = Lexicon {
    dialect: Dialect::Sqlite,
    quote: b'"',
    numbers_placeholders: false,
    max_values: 32_766,
    cast: |_| "",
    has_untyped_text: false,
    as_text: [&["CAST(", " AS TEXT)"]; 2],
};

fn bind_for(sql: &mut Writer<'_>, field: &Field<'_>, value: &Value<'_>) {
    match field.kind {
        // The cast makes SQLite read a column of text as numbers too.
        Kind::Decimal => sql.push("CAST(").bind(value).push(" AS NUMERIC)"),
        _ => sql.bind(value),
    };
}

/// ` IN (…)` for a list that is not empty, with one text for any length.
fn in_list(sql: &mut Writer<'_>, field: &Field<'_>, list: &[Value<'_>]) {
    let item = match (field.kind, &list[0]) {
        // A double might not survive the way through text.
        (Kind::Float32 | Kind::Float64, _) => return common::padded(sql, list, |sql, value| _ = sql.bind(value)),
        (_, Value::Bytes(_)) => "unhex(value)",
        (Kind::Decimal, _) => "CAST(value AS NUMERIC)",
        _ => "value",
    };
    sql.push(" IN (SELECT ").push(item).push(" FROM json_each(").bind_text(json::array(list)).push("))");
}

/// Arithmetic on decimals is that of doubles, which leaves noise after the 15th digit: 128.73000000000002.
fn computed_decimal(sql: &mut Writer<'_>, field: &Field<'_>) {
    sql.push("CASE typeof(").raw(field).push(") WHEN 'real' THEN CAST(printf('%.15g', ").raw(field);
    sql.push(") AS NUMERIC) ELSE ").raw(field).push(" END");
}

impl Sqlite {
    /// Writes the form of the field that tells whether it is one of these values, and then `test`.
    fn equality(&self, sql: &mut Writer<'_>, field: &Field<'_>, values: &[Value<'_>], test: Write<'_>) {
        match field.kind {
            // No index serves an OR with a `COLLATE` in it. An expression has no collation either.
            _ if field.is_exact_text() && sql.is_under_or() && field.is_stored_column() => {
                sql.push("(").raw(field).with(test).push(" AND ").raw(field).push(" || ''").with(test).push(")");
            }
            Kind::Time => _ = sql.with(|sql| self.time_key(sql, field)).with(test),
            Kind::Timestamp | Kind::Instant => time::equality(sql, field, values, test),
            _ => _ = sql.with(|sql| self.exact(sql, field)).with(test),
        }
    }

    fn time_key(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        sql.push("rtrim(").with(|sql| self.value(sql, field)).push(", '0.:')");
    }

    fn lower(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        sql.push("lower(").with(|sql| self.value(sql, field)).push(")");
    }

    fn glob(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Option<Place>, text: &str, ignore_case: bool) {
        let pattern = glob::pattern(sql, at, text, ignore_case);
        sql.with(|sql| self.value(sql, field)).push(" GLOB ").bind_text(pattern);
    }
}

impl Syntax for Sqlite {
    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn selected(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        match field.kind {
            Kind::Decimal if field.is_users_sql() => computed_decimal(sql, field),
            _ => _ = sql.raw(field),
        }
    }

    fn sent_like_column(&self, _: Kind) -> [&'static str; 2] {
        [""; 2]
    }

    fn value(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        match field.kind {
            Kind::IpAddress => ip_address::key(sql, &|sql| self.value(sql, &field.as_text())),
            Kind::Json if field.is_json_or_element() => json::value(sql, field),
            _ if field.is_json_or_element() => common::json_scalar(self, sql, field, |sql| json::scalar(sql, field)),
            Kind::Decimal if field.is_stored_as_text(Dialect::Sqlite) => {
                _ = sql.push("CAST(").raw(field).push(" AS NUMERIC)")
            }
            _ => self.selected(sql, field),
        }
    }

    fn exact(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        self.value(sql, field);
        sql.push(if field.is_exact_text() { " COLLATE BINARY" } else { "" });
    }

    fn exact_in_byte_order(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        self.exact(sql, field);
    }

    fn folded(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>]) {
        // `lower` knows only ASCII. Even that may need two calls, since `i` and `k` have a third case.
        common::replacing(sql, &common::unknown_cases(texts, |_| false), 2, |sql| self.lower(sql, field));
    }

    fn sorted(&self, sql: &mut Writer<'_>, field: &Field<'_>, ignore_case: bool) {
        if ignore_case { self.lower(sql, field) } else { self.value(sql, field) }
    }

    fn negation(&self, field: &Field<'_>, test: &Test<'_>) -> Negation {
        common::negation(field, test)
    }

    fn is_json(&self, field: &Field<'_>) -> bool {
        field.is_json_or_element()
    }

    fn has_json_type(&self, sql: &mut Writer<'_>, field: &Field<'_>, wanted: JsonType) {
        json::has_type(sql, field, wanted);
    }

    fn rounding(&self) -> Option<[&'static str; 2]> {
        None
    }

    fn can_hold(&self, field: &Field<'_>, value: &Value<'_>) -> bool {
        nearest(field, value).order.is_eq()
    }

    fn equals(&self, sql: &mut Writer<'_>, field: &Field<'_>, value: &Value<'_>) {
        let one = std::slice::from_ref(value);
        if matches!(field.kind, Kind::Float32) {
            return self.is_in(sql, field, one);
        } else if common::is_in_addresses(self, sql, field, one) {
            return;
        }
        let nearest = nearest(field, value);
        if nearest.order.is_ne() {
            return sql.constant(false);
        }
        self.equality(sql, field, one, &|sql| bind_for(sql.push(" = "), field, &nearest.value));
    }

    fn is_in(&self, sql: &mut Writer<'_>, field: &Field<'_>, values: &[Value<'_>]) {
        if common::is_in_addresses(self, sql, field, values) {
            return;
        }
        let list = common::nearest_list(field, values, true, nearest);
        if list.is_empty() {
            return sql.constant(false);
        }
        self.equality(sql, field, values, &|sql| in_list(sql, field, &list));
    }

    fn is_in_ignoring_case(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>]) {
        if common::unknown_cases(texts, |_| false).len() <= common::MAX_REPLACED {
            self.folded(sql, field, texts);
            return in_list(sql, field, texts);
        }
        // Too many alphabets: try each value on each row.
        let pattern = |text| Value::Text(glob::pattern(sql, None, text, true).into());
        let patterns: Vec<_> = texts.iter().filter_map(Value::as_str).map(pattern).collect();
        let alias = sql.new_alias();
        common::exists(sql, false, &|sql| {
            sql.push(" FROM json_each(").bind_text(json::array(&patterns)).push(") ").alias(alias).push(" WHERE ");
            sql.with(|sql| self.value(sql, field)).push(" GLOB ").alias(alias).push(".value");
        });
    }

    fn order(&self, sql: &mut Writer<'_>, field: &Field<'_>, side: Inequality, value: &Value<'_>) {
        if let Some(spellings) = common::f32_spellings(field, value) {
            return common::order_of_f32(self, sql, field, side, spellings);
        }
        let nearest = nearest(field, value);
        match (time::day_of(value), field.kind) {
            (Some(day), _) => return time::order(sql, field, side, day, &nearest.value),
            (None, Kind::Time) => self.time_key(sql, field),
            (None, _) => self.value(sql, field),
        }
        bind_for(sql.operator(nearest.side(side)), field, &nearest.value);
    }

    fn has_text(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Place, text: &str) {
        let (value, exact) =
            (|sql: &mut Writer<'_>| self.value(sql, field), |sql: &mut Writer<'_>| self.exact(sql, field));
        match at {
            _ if field.has_database_collation() => {
                sql.with(value).push(" LIKE ").bind_text(common::like_pattern(at, text)).push(" ESCAPE '!'");
            }
            Place::Anywhere => _ = sql.push("instr(").with(value).push(", ").bind_text(text).push(") > 0"),
            // `GLOB` would use the index too, but be planned anew for each value.
            Place::Start => {
                sql.push("(").with(exact).push(" >= ").bind_text(text);
                sql.push(" AND ").with(exact).push(" < ").bind(&values::above_prefix(text)).push(")");
            }
            Place::End => self.glob(sql, field, Some(at), text, false),
        }
    }

    fn has_text_ignoring_case(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Option<Place>, text: &str) {
        self.glob(sql, field, at, text, true);
    }

    fn unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>], ignore_case: bool) {
        accents::stripped(sql, &|sql| self.value(sql, field), texts, ignore_case);
    }

    fn is_in_unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>], ignore_case: bool) {
        if let [Value::Text(only)] = texts {
            return accents::has_text(sql, &|sql| self.value(sql, field), None, only, ignore_case);
        }
        self.unaccented(sql, field, texts, ignore_case);
        in_list(sql, field, texts);
    }

    fn has_text_unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Place, text: &str, ignore_case: bool) {
        accents::has_text(sql, &|sql| self.value(sql, field), Some(at), text, ignore_case);
    }

    fn elements(&self, sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias) {
        sql.push("json_each(");
        if list.in_json {
            json::has_type(sql.push("CASE WHEN "), list, JsonType::Array);
            sql.push(" THEN ").with(|sql| json::value(sql, list)).push(" END");
        } else if let Some(separator) = list.separator() {
            let quoted = |sql: &mut Writer<'_>| _ = sql.push("json_quote(").raw(list).push(" || '')");
            sql.push("CASE WHEN length(").raw(list).push(") > 0 THEN '[' || ");
            common::delimited_as_json(sql, &quoted, separator);
            sql.push(" || ']' END");
        } else {
            sql.raw(list);
        }
        sql.push(") ").alias(alias);
    }

    fn elements_where(&self, sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias) {
        sql.push(" FROM ").with(|sql| self.elements(sql, list, alias)).push(" WHERE ");
    }

    fn has_element(&self, sql: &mut Writer<'_>, negated: bool, from: Write<'_>) {
        common::exists(sql, negated, from);
    }

    fn array_operator(&self, sql: &mut Writer<'_>, list: &Field<'_>, values: &[Value<'_>], needs_all: bool) -> bool {
        common::has_delimited(sql, list, values, needs_all, |sql, separator, item| {
            sql.push("instr(").bind_text(separator).push(" || ").raw(list).push(" || ").bind_text(separator);
            sql.push(", ").bind_text(item).push(") > 0");
        })
    }

    fn links_loosely(&self, _: &Field<'_>) -> bool {
        false
    }

    fn after_loose_correlation(&self) -> &'static str {
        ""
    }

    fn semi_join(&self, facts: SemiJoinFacts) -> SemiJoinForm {
        // An `EXISTS` runs once for each row, and an `IN` once in all. Neither is flattened, so none needs a fence.
        let shape = if facts.strategy == Strategy::RowByRow { SemiJoinShape::RowByRow } else { SemiJoinShape::In };
        SemiJoinForm { shape, is_fenced: false }
    }

    fn fence(&self, is_negated: bool) -> (&'static str, &'static str) {
        common::is_true(is_negated)
    }

    fn needs_largest_subquery_last(&self) -> bool {
        false
    }

    fn unindexed_test(&self, sql: &mut Writer<'_>, test: Write<'_>) {
        test(sql);
    }

    fn gains_from_large_probes(&self) -> bool {
        true
    }

    fn keys_first(&self, _: usize) -> KeysFirst {
        KeysFirst::In
    }

    fn keys_in_one_load(&self, columns: usize) -> usize {
        // The time to prepare an OR grows with the square of its branches.
        if columns == 1 { 30_000 } else { 500 }
    }

    fn aggregate(&self, sql: &mut Writer<'_>, function: AggregateFunction, field: &Field<'_>) {
        let value: Write<'_> = &|sql| self.exact_in_byte_order(sql, field);
        match (function, field.kind) {
            (AggregateFunction::Sum, Kind::Decimal) => aggregate::decimal_sum(sql, value),
            (AggregateFunction::Avg, Kind::Integer(_) | Kind::Decimal) => aggregate::exact_average(sql, value),
            (_, Kind::Timestamp | Kind::Instant) => {
                time::from_key(sql, &|sql| common::aggregate(sql, function, &|sql| time::timestamp_key(sql, field)));
            }
            // A decimal may be kept as text, which does not order as numbers do.
            (_, Kind::Decimal) => {
                common::aggregate(sql, function, &|sql| _ = sql.push("CAST(").with(value).push(" AS NUMERIC)"));
            }
            _ => common::aggregate(sql, function, value),
        }
    }

    fn merges_groups(&self) -> bool {
        false
    }

    fn can_read_changed_table(&self) -> bool {
        true
    }

    fn order_by_key(&self, sql: &mut Writer<'_>, value: Write<'_>, direction: Direction, nulls: Nulls) {
        common::order_by_key(sql, value, direction, nulls != Nulls::Never && !self.index_serves_nulls(direction));
    }

    fn index_serves_nulls(&self, direction: Direction) -> bool {
        // NULL sorts below every value.
        direction.nulls_first != direction.descending
    }

    fn sorts_as_null(&self, _: Kind) -> &'static str {
        " IS NULL"
    }

    fn beside(
        &self,
        sql: &mut Writer<'_>,
        value: Write<'_>,
        _: &Field<'_>,
        side: Option<Inequality>,
        bound: Bound<'_>,
    ) {
        sql.with(value).operator(common::symbol(side));
        match bound {
            Bound::Value(bound) | Bound::ValueOfExpression(bound) => _ = sql.bind(bound),
            Bound::Lookup(lookup) => lookup(sql),
        }
    }

    fn types_that_sort_otherwise(&self) -> &'static [&'static str] {
        &[]
    }

    /// SQLite sorts what is stored, whatever the column's type says.
    fn has_raw_cursors(&self) -> bool {
        true
    }

    fn cursor_bound<'v>(&self, _: &Field<'_>, value: &'v Value<'v>) -> Cow<'v, Value<'v>> {
        Cow::Borrowed(value)
    }

    fn takes_cursor_value(&self, value: &Value<'_>, _: Kind) -> bool {
        matches!(value, Value::Null | Value::Integer(_) | Value::Float(_) | Value::Text(_) | Value::Bytes(_))
    }

    fn break_ties(&self, _: &mut Writer<'_>, _: Write<'_>, _: Direction) {}

    fn collation_test(&self) -> Option<[&'static str; 2]> {
        None
    }

    fn sort_bytes_for(&self, _: usize, _: &str) -> Option<usize> {
        None
    }

    fn has_generic_plans(&self) -> bool {
        false
    }

    fn apply_settings(&self, _: Settings, _: &mut Sql) {}

    fn explain(&self, select: &mut Sql) -> Option<&'static str> {
        select.insert(0, "EXPLAIN QUERY PLAN ");
        // A cached one may give the plan from before the schema changed. And by itself, it does not notice an index that
        // another connection has made.
        select.facts.is_single_use = true;
        Some("SELECT 1 FROM sqlite_schema LIMIT 1")
    }

    fn plan_line(&self, cells: &[(&str, Value<'_>)]) -> String {
        cells.last().map(|(_, words)| words.to_string()).unwrap_or_default()
    }
}
