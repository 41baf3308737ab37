//! MySQL and MariaDB.

mod accents;
mod charset;
mod json;
mod settings;
mod values;
mod year;

use std::borrow::Cow;

use filter_spec::__internal::Direction;
use filter_spec::tree::{Inequality, Place, Test};
use filter_spec::value::Kind;
use filter_spec::{AggregateFunction, Dialect, Value};
use rust_decimal::Decimal;

pub(super) use self::settings::Vendor;
use self::values::{may_be_rounded, nearest, nearest_list};
use super::common;
use super::syntax::{
    Bound, KeysFirst, Negation, Nulls, SemiJoinFacts, SemiJoinForm, SemiJoinShape, Settings, Syntax, Write,
};
use crate::sql::Sql;
use crate::strategy::Strategy;
use crate::writer::{Alias, Field, JsonType, Lexicon, Writer};

pub(super) struct MySql {
    /// With `None`, the SQL must be right on both.
    pub vendor: Option<Vendor>,
}

const MOST_TABLES_TO_ORDER: usize = 7;

static LEXICON: Lexicon = Lexicon {
    dialect: Dialect::MySql,
    quote: b'`',
    numbers_placeholders: false,
    max_values: 65_535,
    cast: |_| "",
    has_untyped_text: false,
    as_text: [&["CAST(", " AS CHAR)"]; 2],
};

/// Whether `LOWER` folds this letter in `utf8mb4_general_ci`, whose tables are those of Unicode 3.
fn folds(letter: char) -> bool {
    let may_be_newer = matches!(letter,
        '\u{220}' | '\u{3CF}'..='\u{3FF}' | '\u{48A}' | '\u{4C0}'..='\u{4CD}' | '\u{4F6}'..='\u{525}' | 'ẞ' | '\u{1EFA}'..='\u{1EFE}');
    common::is_in_old_range(letter) && !may_be_newer
}

fn folded(sql: &mut Writer<'_>, value: impl FnOnce(&mut Writer<'_>), texts: &[Value<'_>]) {
    // Newer collations know more letters. But they know `Ⱥ`, whose lower case is longer, and MySQL then loses
    // the text after it.
    common::replacing(sql.push("CAST("), &common::unknown_cases(texts, folds), 0, |sql| {
        sql.push("LOWER(CONVERT(").with(value).push(" USING utf8mb4) COLLATE utf8mb4_general_ci)");
    });
    sql.push(" AS BINARY)");
}

/// A quotient or an average is compared with more digits than a client is sent. By way of text it has only those.
fn decimal_as_read(sql: &mut Writer<'_>, value: Write<'_>) {
    sql.push("CAST(CONCAT(").with(value).push(") AS DECIMAL(65, 30))");
}

fn is_plain_decimal(field: &Field<'_>) -> bool {
    matches!(field.kind, Kind::Decimal) && field.is_stored_column() && !field.is_stored_as_text(Dialect::MySql)
}

/// Follows a binary form, whose `LIKE` is not reliable with a pattern that is text.
fn like_binary(sql: &mut Writer<'_>, pattern: String) {
    sql.push(" LIKE CAST(").bind_text(pattern).push(" AS BINARY) ESCAPE '!'");
}

impl MySql {
    /// The value of a field that is an expression, lies in JSON or is kept as text.
    #[inline(never)]
    fn converted(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        match field.kind {
            Kind::IpAddress => {
                let bytes: Write<'_> =
                    &|sql| _ = sql.push("INET6_ATON(").with(|sql| self.value(sql, &field.as_text())).push(")");
                sql.push("CONCAT(CHAR(LENGTH(").with(bytes).push(")), ").with(bytes).push(")");
            }
            Kind::Json if field.is_json_or_element() => json::value(sql, field),
            _ if field.is_json_or_element() => common::json_scalar(self, sql, field, |sql| json::scalar(sql, field)),
            Kind::Decimal if field.is_stored_as_text(Dialect::MySql) => {
                _ = sql.push("CAST(").raw(field).push(" AS DECIMAL(65, 30))")
            }
            Kind::Decimal if field.is_users_sql() => decimal_as_read(sql, &|sql| _ = sql.raw(field)),
            _ => self.selected(sql, field),
        }
    }

    /// Tests for equality with these stored values. `plain` is the whole test on the field as it is, which an index
    /// can serve, and `rest` follows any other form of the field.
    fn equality(
        &self,
        sql: &mut Writer<'_>,
        field: &Field<'_>,
        stored: &[Value<'_>],
        plain: impl FnOnce(&mut Writer<'_>),
        rest: impl FnOnce(&mut Writer<'_>),
    ) {
        // MariaDB rounds a number to the column's decimals to look it up, and may not compare the rows again.
        let may_be_changed = |value| may_be_rounded(value) || year::may_be_short(field, value);
        let is_loose = field.is_exact_text() || is_plain_decimal(field) || stored.iter().any(may_be_changed);
        if field.is_exact_text() && field.is_json_or_element() {
            sql.with(|sql| self.exact(sql, field)).with(rest);
        } else if is_loose {
            sql.push("(").with(plain).push(" AND ").with(|sql| self.unindexed(sql, field)).with(rest).push(")");
        } else {
            plain(sql);
        }
    }

    /// A form that no index serves, so that neither a collation nor rounding makes unlike values equal.
    fn unindexed(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        let (open, close) = match field.kind {
            Kind::Time => ("CAST(", " AS TIME(6))"),
            Kind::Timestamp | Kind::Instant => ("CAST(", " AS DATETIME(6))"),
            Kind::Integer(_) | Kind::Decimal => ("", " + 0"),
            _ => return self.exact(sql, field),
        };
        sql.push(open).with(|sql| self.value(sql, field)).push(close);
    }

    /// Compares the field with one value, in the field's own collation.
    fn plain(&self, sql: &mut Writer<'_>, field: &Field<'_>, operator: &'static str, value: &Value<'_>) {
        match value {
            Value::Text(text) if charset::may_not_hold(field, text) => {
                charset::compare(sql, self.vendor, field, operator, text)
            }
            _ => {
                self.value(sql, field);
                sql.operator(operator).bind(value).push(charset::suffix(operator));
            }
        }
    }
}

impl Syntax for MySql {
    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn selected(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        match field.kind {
            // The expression may be a decimal, which is sent and sorted with fewer digits than it is compared by.
            Kind::Float32 | Kind::Float64 if field.is_computed() => sql.push("CAST(").raw(field).push(" AS DOUBLE)"),
            _ => sql.raw(field),
        };
    }

    /// MariaDB sends an expression of type `BIT` as digits under that type. Beside a number it becomes one, and any other
    /// type keeps its value.
    fn sent_like_column(&self, kind: Kind) -> [&'static str; 2] {
        let may_be_bits = matches!(kind, Kind::Bool | Kind::Integer(_)) && self.vendor != Some(Vendor::MySql);
        if may_be_bits { ["IF(1, ", ", 0)"] } else { [""; 2] }
    }

    fn value(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        // A shortcut for most fields. It must leave out each kind of stored column that `converted` changes.
        let is_as_stored = match field.kind {
            Kind::IpAddress => false,
            Kind::Decimal => is_plain_decimal(field),
            _ => field.is_stored_column(),
        };
        if is_as_stored { _ = sql.raw(field) } else { self.converted(sql, field) }
    }

    fn exact(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        let (open, close) = match field.is_exact_text() {
            false => ("", ""),
            true if field.is_json_or_element() => ("CAST(", " AS BINARY)"),
            // The bytes of another character set would not be those of the value.
            true => ("CAST(CONVERT(", " USING utf8mb4) AS BINARY)"),
        };
        sql.push(open).with(|sql| self.value(sql, field)).push(close);
    }

    fn exact_in_byte_order(&self, sql: &mut Writer<'_>, field: &Field<'_>) {
        self.exact(sql, field);
    }

    fn folded(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>]) {
        folded(sql, |sql| self.value(sql, field), texts);
    }

    fn sorted(&self, sql: &mut Writer<'_>, field: &Field<'_>, ignore_case: bool) {
        let (open, close) =
            if ignore_case { ("CONVERT(", " USING utf8mb4) COLLATE utf8mb4_unicode_520_ci") } else { ("", "") };
        sql.push(open).with(|sql| self.value(sql, field)).push(close);
    }

    fn negation(&self, field: &Field<'_>, test: &Test<'_>) -> Negation {
        // With an index, MariaDB's `NOT IN` takes a number below the column's range for its least value.
        if matches!(test, Test::IsIn(_)) { Negation::IsNotTrue } else { common::negation(field, test) }
    }

    fn is_json(&self, field: &Field<'_>) -> bool {
        field.is_json_or_element()
    }

    fn has_json_type(&self, sql: &mut Writer<'_>, field: &Field<'_>, wanted: JsonType) {
        json::has_type(sql, field, wanted);
    }

    fn rounding(&self) -> Option<[&'static str; 2]> {
        Some(["ROUND(", ", "])
    }

    fn can_hold(&self, field: &Field<'_>, value: &Value<'_>) -> bool {
        nearest(field, value).order.is_eq()
    }

    fn equals(&self, sql: &mut Writer<'_>, field: &Field<'_>, value: &Value<'_>) {
        if matches!(field.kind, Kind::Float32) {
            return self.is_in(sql, field, std::slice::from_ref(value));
        } else if common::is_in_addresses(self, sql, field, std::slice::from_ref(value)) {
            return;
        }
        let nearest = nearest(field, value);
        if nearest.order.is_ne() {
            return sql.constant(false);
        }
        let stored = &*nearest.value;
        let plain = |sql: &mut Writer<'_>| self.plain(sql, field, "=", stored);
        self.equality(sql, field, std::slice::from_ref(stored), plain, |sql| _ = sql.push(" = ").bind(stored));
    }

    fn is_in(&self, sql: &mut Writer<'_>, field: &Field<'_>, values: &[Value<'_>]) {
        if common::is_in_addresses(self, sql, field, values) {
            return;
        }
        let list = nearest_list(field, values);
        let may_not_hold = list.iter().filter_map(Value::as_str).any(|text| charset::may_not_hold(field, text));
        // MySQL's `IN` compares times of day as text, in which 09:30:00 is not 09:30:00.000.
        if matches!(list.first(), None | Some(Value::Time(_))) || (may_not_hold && field.has_database_collation()) {
            return sql.chain(&list, false, &mut |sql, value| self.equals(sql, field, value));
        }
        let in_list = |sql: &mut Writer<'_>, [open, close]: [&'static str; 2]| {
            common::padded(sql, &list, |sql, value| _ = sql.push(open).bind(value).push(close))
        };
        let plain = |sql: &mut Writer<'_>| {
            self.value(sql, field);
            in_list(sql, if may_not_hold { charset::IN_WIDEST_COLLATION } else { [""; 2] });
        };
        self.equality(sql, field, &list, plain, |sql| in_list(sql, [""; 2]));
    }

    fn is_in_ignoring_case(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>]) {
        self.folded(sql, field, texts);
        common::padded(sql, texts, |sql, text| _ = sql.bind(text));
    }

    fn order(&self, sql: &mut Writer<'_>, field: &Field<'_>, side: Inequality, value: &Value<'_>) {
        if let Some(spellings) = common::f32_spellings(field, value).filter(|_| field.is_json_or_element()) {
            return common::order_of_f32(self, sql, field, side, spellings);
        }
        let nearest = nearest(field, value);
        if matches!(field.kind, Kind::Time) && may_be_rounded(&nearest.value) {
            self.unindexed(sql, field);
            sql.operator(nearest.side(side)).bind(&nearest.value);
        } else if let Some([word, inequality]) = year::guard(field, side, value) {
            self.plain(sql.push("("), field, side.symbol(), value);
            sql.push(word).raw(field).push(inequality).push(")");
        } else {
            self.plain(sql, field, nearest.side(side), &nearest.value);
        }
    }

    fn has_text(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Place, text: &str) {
        let pattern = common::like_pattern(at, text);
        let plain = |sql: &mut Writer<'_>| self.plain(sql, field, "LIKE", &Value::Text(Cow::Borrowed(&pattern)));
        if field.has_database_collation() {
            return plain(sql);
        }
        let may_use_index = at == Place::Start && !field.is_json_or_element();
        if may_use_index {
            sql.push("(").with(plain).push(" AND ");
        }
        self.exact(sql, field);
        like_binary(sql, pattern);
        sql.push(if may_use_index { ")" } else { "" });
    }

    fn has_text_ignoring_case(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Option<Place>, text: &str) {
        let folded = common::folded_pattern(at, text);
        self.folded(sql, field, &[Value::Text(Cow::Borrowed(&folded))]);
        match at {
            Some(_) => like_binary(sql, folded),
            None => _ = sql.push(" = ").bind_text(folded),
        }
    }

    fn unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>], ignore_case: bool) {
        let stripped: Write<'_> = &|sql| accents::stripped(sql, &|sql| self.value(sql, field), texts, ignore_case);
        if ignore_case {
            folded(sql, stripped, texts)
        } else {
            _ = sql.push("CAST(").with(stripped).push(" AS BINARY)")
        }
    }

    fn is_in_unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>], ignore_case: bool) {
        self.unaccented(sql, field, texts, ignore_case);
        common::padded(sql, texts, |sql, text| _ = sql.bind(text));
    }

    fn has_text_unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Place, text: &str, ignore_case: bool) {
        self.unaccented(sql, field, &[Value::Text(text.into())], ignore_case);
        like_binary(sql, common::like_pattern(at, text));
    }

    fn elements(&self, sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias) {
        json::elements(sql, list, alias);
    }

    fn elements_where(&self, sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias) {
        json::elements(sql.push(" FROM "), list, alias);
        // When MySQL 8 flattens an enclosing subquery, it does not look in `JSON_TABLE` for what this one depends on.
        sql.push(" WHERE JSON_VALID(").raw(list).push(") IS NOT NULL AND ");
    }

    fn has_element(&self, sql: &mut Writer<'_>, negated: bool, from: Write<'_>) {
        // MySQL 8 turns `EXISTS` into a semi-join, in which a `JSON_TABLE` loses its outer row and finds nothing.
        sql.subquery(|sql| from(sql.push("SELECT COUNT(*)"))).push(if negated { " = 0" } else { " > 0" });
    }

    fn array_operator(&self, sql: &mut Writer<'_>, list: &Field<'_>, values: &[Value<'_>], needs_all: bool) -> bool {
        common::has_delimited(sql, list, values, needs_all, |sql, separator, item| {
            sql.push("INSTR(CAST(CONCAT(").bind_text(separator).push(", CONVERT(").raw(list).push(" USING utf8mb4), ");
            sql.bind_text(separator).push(") AS BINARY), CAST(").bind_text(item).push(" AS BINARY)) > 0");
        })
    }

    fn links_loosely(&self, field: &Field<'_>) -> bool {
        field.is_exact_text()
    }

    /// MariaDB caches a subquery's answer by the outer column, in that column's collation, so `X` would get the answer
    /// for `x`. It caches none that is random.
    fn after_loose_correlation(&self) -> &'static str {
        if self.vendor == Some(Vendor::MySql) { "" } else { " /*M! AND RAND() < 2 */" }
    }

    fn semi_join(&self, facts: SemiJoinFacts) -> SemiJoinForm {
        // For a `DISTINCT`, MySQL 9 may read one row of each key from an index, and only then apply an anti-join.
        // To count, it must read them all. MariaDB has no such fault, and would work a grouped table out for each row.
        let must_count = facts.may_anti_join && self.vendor != Some(Vendor::MariaDb);
        let distinct = if must_count { SemiJoinShape::InGrouped } else { SemiJoinShape::InDistinct };
        let shape = match facts.strategy {
            // An UPDATE or a DELETE may read its own table only through a derived one.
            _ if facts.reads_changed_table => distinct,
            Strategy::RowByRow => SemiJoinShape::RowByRow,
            _ if facts.fans_out => distinct,
            Strategy::In => SemiJoinShape::In,
            // A subquery that is random can't become a join, and an `IN` has no need to be.
            _ if facts.links_loosely && self.vendor != Some(Vendor::MySql) => SemiJoinShape::In,
            // Under an OR, MySQL runs an `EXISTS` for each row, and may run an `IN` once.
            _ if facts.is_under_or && !facts.is_negated => SemiJoinShape::In,
            _ => SemiJoinShape::Exists,
        };
        // Where there are semi-joins, MySQL tries nearly every order of the tables. For ten that takes seconds.
        let has_many_tables = facts.block_tables >= MOST_TABLES_TO_ORDER && self.vendor != Some(Vendor::MariaDb);
        SemiJoinForm { shape, is_fenced: facts.is_one_of_many || has_many_tables }
    }

    /// MySQL flattens a subquery under `IS TRUE` and `IS NOT TRUE` too.
    fn fence(&self, is_negated: bool) -> (&'static str, &'static str) {
        ("IF(", if is_negated { ", 0, 1)" } else { ", 1, 0)" })
    }

    /// MariaDB's parser reserves room for a subquery's columns once more for each subquery that follows it. Nested, those
    /// factors multiply, and a query within a client's limits could take all of the server's memory.
    fn needs_largest_subquery_last(&self) -> bool {
        self.vendor != Some(Vendor::MySql)
    }

    fn unindexed_test(&self, sql: &mut Writer<'_>, test: Write<'_>) {
        test(sql);
    }

    /// The server's own plan is as quick, and such a probe can take as long as the count.
    fn gains_from_large_probes(&self) -> bool {
        false
    }

    fn keys_first(&self, _: usize) -> KeysFirst {
        KeysFirst::Join(" STRAIGHT_JOIN ")
    }

    fn keys_in_one_load(&self, columns: usize) -> usize {
        // A key may take a few values for each column, and the scope needs some too.
        if columns == 1 { 16_384 } else { 4_000 / columns }
    }

    fn aggregate(&self, sql: &mut Writer<'_>, function: AggregateFunction, field: &Field<'_>) {
        let value: Write<'_> = &|sql| self.exact_in_byte_order(sql, field);
        match (function, field.kind) {
            (AggregateFunction::Avg, Kind::Integer(_) | Kind::Decimal) => {
                common::exact_average(sql, value, "DECIMAL(65, 30)");
            }
            // The column may be a `BIT`, whose extreme MariaDB sends as digits under the same type.
            (AggregateFunction::Min | AggregateFunction::Max, Kind::Bool | Kind::Integer(_)) => {
                sql.push("(").with(|sql| common::aggregate(sql, function, value)).push(" + 0)");
            }
            // It is picked by its bytes, and is then text again.
            _ if field.is_exact_text() => {
                sql.push("CONVERT(").with(|sql| common::aggregate(sql, function, value)).push(" USING utf8mb4)");
            }
            _ => common::aggregate(sql, function, value),
        }
    }

    fn merges_groups(&self) -> bool {
        false
    }

    fn can_read_changed_table(&self) -> bool {
        false
    }

    fn order_by_key(&self, sql: &mut Writer<'_>, value: Write<'_>, direction: Direction, nulls: Nulls) {
        let needs_own_key = match nulls {
            Nulls::Never => false,
            // The zero date of a subquery gets the sort key of NULL.
            Nulls::InExpression(Kind::Date | Kind::Timestamp | Kind::Instant) => true,
            // There is no `NULLS LAST`.
            Nulls::InColumn | Nulls::InExpression(_) => !self.index_serves_nulls(direction),
        };
        if needs_own_key {
            sql.with(value).push(if direction.nulls_first { " IS NOT NULL, " } else { " IS NULL, " });
        }
        common::order_by_key(sql, value, direction, false);
    }

    fn index_serves_nulls(&self, direction: Direction) -> bool {
        // NULL sorts below every value.
        direction.nulls_first != direction.descending
    }

    fn sorts_as_null(&self, kind: Kind) -> &'static str {
        // In a `WHERE`, and only there, `IS NULL` also holds for a zero date.
        if matches!(kind, Kind::Date | Kind::Timestamp | Kind::Instant) { " <=> NULL" } else { " IS NULL" }
    }

    fn beside(
        &self,
        sql: &mut Writer<'_>,
        value: Write<'_>,
        field: &Field<'_>,
        side: Option<Inequality>,
        bound: Bound<'_>,
    ) {
        let symbol = common::symbol(side);
        let is_date = matches!(field.kind, Kind::Date | Kind::Timestamp | Kind::Instant);
        // A column of a view can be a quotient too.
        match (bound, side.filter(|_| is_plain_decimal(field) && !matches!(bound, Bound::Value(Value::Float(_))))) {
            // Under `NO_ZERO_DATE`, MySQL compares no date with a subquery's zero date. As numbers it does.
            (Bound::Lookup(lookup), _) if is_date => {
                _ = sql.with(value).push(" + 0").operator(symbol).with(lookup).push(" + 0")
            }
            // The same, but the expression may be text, which is no such number.
            (Bound::ValueOfExpression(bound), _) if is_date => {
                let bound = self.cursor_bound(field, bound);
                let as_number = if matches!(field.kind, Kind::Date) { " AS DATE) + 0" } else { " AS DATETIME(6)) + 0" };
                sql.push("COALESCE(").with(value).operator(symbol).bind(&bound).push(", ");
                sql.with(value).push(" + 0").operator(symbol).push("CAST(").bind(&bound).push(as_number).push(")");
            }
            (Bound::ValueOfExpression(bound), _) => self.beside(sql, value, field, side, Bound::Value(bound)),
            (Bound::Value(bound), None) => _ = sql.with(value).operator(symbol).bind(&self.cursor_bound(field, bound)),
            (Bound::Lookup(lookup), None) => _ = sql.with(value).operator(symbol).with(lookup),
            (Bound::Lookup(lookup), Some(_)) => {
                decimal_as_read(sql, value);
                decimal_as_read(sql.operator(symbol), lookup);
            }
            (Bound::Value(bound), Some(side)) => {
                // A looser test of the column itself lets an index seek.
                if let Value::Decimal(number) = bound {
                    let is_above = matches!(side, Inequality::Greater | Inequality::GreaterOrEquals);
                    let slack = Decimal::new(if is_above { -1 } else { 1 }, number.scale());
                    sql.with(value).push(if is_above { " >= " } else { " <= " });
                    sql.bind(&Value::Decimal(number.saturating_add(slack))).push(" AND ");
                }
                decimal_as_read(sql, value);
                sql.operator(symbol).bind(bound);
            }
        }
    }

    /// These sort as they are declared, and compare as text.
    fn types_that_sort_otherwise(&self) -> &'static [&'static str] {
        &["ENUM", "SET"]
    }

    fn has_raw_cursors(&self) -> bool {
        false
    }

    fn cursor_bound<'v>(&self, field: &Field<'_>, value: &'v Value<'v>) -> Cow<'v, Value<'v>> {
        nearest(field, value).value
    }

    fn takes_cursor_value(&self, value: &Value<'_>, kind: Kind) -> bool {
        common::fits_typed_column(value, kind, 0..=9999)
            && !matches!(value, Value::Float(number) if !number.is_finite())
    }

    fn break_ties(&self, sql: &mut Writer<'_>, value: Write<'_>, direction: Direction) {
        // With a `LIMIT`, MariaDB sorts a `TEXT` column by its first 16,383 letters at most, but not an expression.
        common::order_by_key(
            sql.push(", "),
            &|sql| _ = sql.push("CONCAT(").with(value).push(", '')"),
            direction,
            false,
        );
        if let Some([open, close]) = self.collation_test() {
            let weights: Write<'_> = &|sql| {
                sql.push("IF(").push(open).with(value).push(close);
                sql.push(", WEIGHT_STRING(RTRIM(").with(value).push(")), '')");
            };
            common::order_by_key(sql.push(", "), weights, direction, false);
        }
    }

    /// With a `LIMIT`, MariaDB pads each level of a collation to the column's width. The levels for accents and case are
    /// then cut off, and such values tie although `<` tells them apart.
    fn collation_test(&self) -> Option<[&'static str; 2]> {
        (self.vendor == Some(Vendor::MariaDb)).then_some(["COLLATION(", ") RLIKE '_(ai_cs|as_c[is]|w2)'"])
    }

    fn sort_bytes_for(&self, length: usize, type_name: &str) -> Option<usize> {
        settings::sort_bytes_for(length, type_name)
    }

    fn has_generic_plans(&self) -> bool {
        false
    }

    fn apply_settings(&self, settings: Settings, select: &mut Sql) {
        settings::apply(self.vendor, settings, select);
    }

    fn explain(&self, select: &mut Sql) -> Option<&'static str> {
        select.insert(0, "EXPLAIN ");
        None
    }

    fn plan_line(&self, cells: &[(&str, Value<'_>)]) -> String {
        // MariaDB gives a table, and newer versions of MySQL one text.
        if let [(_, words)] = cells {
            return words.to_string();
        }
        let filled = cells.iter().filter(|(_, cell)| !cell.is_null());
        Vec::from_iter(filled.map(|(name, cell)| format!("{name}={cell}"))).join(" ")
    }
}
