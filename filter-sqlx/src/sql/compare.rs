//! One comparison.

use filter_spec::tree::{Comparison, Inequality, Test};
use filter_spec::value::Kind;
use filter_spec::{CustomOp, Dialect, Value};

use super::sqlite_time::day_of;
use super::stored::{may_be_rounded, spellings_of_f32, stored, stored_list};
use super::subject::JsonType;
use super::{Place, Subject, Writer};

impl Writer<'_> {
    /// SQL's unknown counts as false, since no `NOT` is ever put around this. So only negation has to mind NULL.
    pub(super) fn comparison(&mut self, comparison: &Comparison<'_>, place: Place, negated: bool) {
        let subject = Subject::new(place, comparison.operand());
        let is_list_test = matches!(comparison.test(), Test::ContainsAny(_) | Test::ContainsAll(_));
        let mut adds_nulls = false;
        let (open, close) = match comparison.test() {
            Test::IsNull => return self.is_null(subject, negated),
            _ if !negated => ("", ""),
            Test::Custom(..) => ("", " IS NOT TRUE"),
            // With an index, MariaDB's `NOT IN` takes a number below the column's range for its least value.
            Test::IsIn(_) if self.dialect == Dialect::MySql => ("(", ") IS NOT TRUE"),
            _ if !subject.can_be_null() && !is_list_test => ("NOT (", ")"),
            // postgres_fdw sends no `IS NOT TRUE` to a shard.
            _ if self.dialect == Dialect::Postgres && subject.is_whole_stored_column() => {
                adds_nulls = true;
                ("(NOT (", ") OR ")
            }
            _ => ("(", ") IS NOT TRUE"),
        };
        let ignore_case = comparison.ignores_case();
        self.push(open);
        match comparison.test() {
            Test::Equals(Value::Text(text)) if ignore_case => self.text_test(subject, None, text, true),
            Test::Equals(value) => self.equals(subject, value),
            Test::IsIn(values) if ignore_case => self.is_in_ignoring_case(subject, values),
            Test::IsIn(values) => self.is_in(subject, values),
            Test::Order(side, value) => self.order(subject, *side, value),
            Test::Text(at, text) => self.text_test(subject, Some(*at), text, ignore_case),
            Test::ContainsAny(values) => self.contains_any(subject, values, ignore_case),
            Test::ContainsAll(values) => self.contains_all(subject, values, ignore_case),
            Test::Custom(op, values) => self.custom(subject, place, op, values),
            _ => self.unsupported(comparison),
        }
        self.push(close);
        if adds_nulls {
            self.raw(subject).push(" IS NULL)");
        }
    }

    pub fn constant(&mut self, value: bool) {
        self.push(if value { "1 = 1" } else { "1 = 0" });
    }

    pub(super) fn side(&mut self, side: Inequality) -> &mut Self {
        self.push(" ").push(side.symbol()).push(" ")
    }

    fn is_null(&mut self, subject: Subject<'_>, negated: bool) {
        if subject.is_stored_in_json(self.dialect) {
            self.push(if negated { "NOT (" } else { "(" }).has_json_type(subject, JsonType::Null).push(")");
        } else {
            self.raw(subject).push(if negated { " IS NOT NULL" } else { " IS NULL" });
        }
    }

    /// Writes `test` of each form of the subject that must pass it for the values to be the same.
    fn equality(&mut self, subject: Subject<'_>, values: &[Value<'_>], stored: &[Value<'_>], test: impl Fn(&mut Self)) {
        let is_exact_text = subject.is_text() && !subject.has_database_collation();
        let index_is_loose = || {
            (is_exact_text && !subject.is_stored_in_json(Dialect::MySql))
                || subject.is_rounded_decimal(Dialect::MySql)
                || stored.iter().any(|value| may_be_rounded(Dialect::MySql, value))
        };
        match (self.dialect, subject.kind) {
            // The plain comparison can use an index.
            (Dialect::MySql, _) if index_is_loose() => {
                test(self.push("(").value(subject));
                test(self.push(" AND ").unindexed(subject));
                self.push(")");
            }
            // SQLite uses no index for an OR with a `COLLATE` in it. An expression has no collation either.
            (Dialect::Sqlite, _) if is_exact_text && self.is_under_or && subject.is_whole_stored_column() => {
                test(self.push("(").value(subject));
                test(self.push(" AND ").value(subject).push(" || ''"));
                self.push(")");
            }
            (Dialect::MySql | Dialect::Sqlite, _) if is_exact_text => test(self.exact(subject)),
            (Dialect::Sqlite, Kind::Time) => test(self.time_key(subject)),
            (Dialect::Sqlite, Kind::Timestamp | Kind::Instant) => {
                let days = values.iter().filter_map(day_of);
                let (first, last) = days.clone().min().zip(days.max()).unwrap_or_default();
                test(self.push("(").near_days(subject, first, last).timestamp_key(subject));
                self.push(")");
            }
            _ => test(self.value(subject)),
        }
    }

    /// A form that no MySQL index serves, so that neither a collation nor rounding makes unlike values equal.
    fn unindexed(&mut self, subject: Subject<'_>) -> &mut Self {
        match subject.kind {
            Kind::Time => self.push("CAST(").value(subject).push(" AS TIME(6))"),
            Kind::Timestamp | Kind::Instant => self.push("CAST(").value(subject).push(" AS DATETIME(6))"),
            Kind::Decimal => self.value(subject).push(" + 0"),
            _ => self.exact(subject),
        }
    }

    /// Binds a stored value to compare the subject with.
    #[inline]
    fn bind_for(&mut self, subject: Subject<'_>, value: &Value<'_>) {
        match subject.kind {
            Kind::Enum(_) => self.bind_untyped(value),
            Kind::Text if subject.has_database_collation() => self.bind_untyped(value),
            // The cast makes SQLite read a column of text as numbers too.
            Kind::Decimal if self.dialect == Dialect::Sqlite => self.push("CAST(").bind(value).as_number(Kind::Decimal),
            _ => self.bind(value),
        };
    }

    pub fn equals(&mut self, subject: Subject<'_>, value: &Value<'_>) {
        let one = std::slice::from_ref(value);
        if matches!(subject.kind, Kind::Float32) {
            return self.is_in(subject, one);
        }
        let nearest = stored(self.dialect, subject, value);
        if nearest.order.is_ne() {
            return self.constant(false);
        }
        let stored = std::slice::from_ref(&*nearest.value);
        self.equality(subject, one, stored, |sql| sql.push(" = ").bind_for(subject, &nearest.value));
    }

    pub fn is_in(&mut self, subject: Subject<'_>, values: &[Value<'_>]) {
        let list = stored_list(self.dialect, subject, values);
        if list.is_empty() {
            return self.constant(false);
        }
        // MySQL's `IN` compares times of day as text, in which 09:30:00 is not 09:30:00.000.
        if self.dialect == Dialect::MySql && matches!(list[0], Value::Time(_)) {
            return self.chain(&list, false, &mut |sql, time| sql.equals(subject, time));
        }
        self.equality(subject, values, &list, |sql| sql.in_list(subject, &list));
    }

    /// ` IN (…)`, with one text for lists of any length where the database allows. The list is not empty.
    pub(super) fn in_list(&mut self, subject: Subject<'_>, list: &[Value<'_>]) {
        let is_untyped = matches!(subject.kind, Kind::Enum(_)) || subject.has_database_collation();
        match (self.dialect, subject.kind) {
            (Dialect::Postgres, _) if !(is_untyped && subject.is_text()) => {
                self.push(" = ANY(").bind_array(list).push(")");
            }
            // A double might not survive the way through text.
            (Dialect::Sqlite, kind) if !matches!(kind, Kind::Float32 | Kind::Float64) => {
                self.push(match (kind, &list[0]) {
                    (_, Value::Bytes(_)) => " IN (SELECT unhex(value) FROM json_each(",
                    (Kind::Decimal, _) => " IN (SELECT CAST(value AS NUMERIC) FROM json_each(",
                    _ => " IN (SELECT value FROM json_each(",
                });
                self.bind_text(&json_list(list)).push("))");
            }
            _ => {
                // Repeating the last value leaves few lengths, and so few statements to cache.
                let length = list.len().next_power_of_two().min(list.len().next_multiple_of(128));
                let padded = (0..length).map(|index| &list[index.min(list.len() - 1)]);
                self.sql.reserve(length * 3);
                self.push(" IN (").each(padded, ", ", |sql, value| sql.bind_for(subject, value)).push(")");
            }
        }
    }

    fn order(&mut self, subject: Subject<'_>, side: Inequality, value: &Value<'_>) {
        if let Some([low, high]) = spellings_of_f32(self.dialect, subject, value) {
            let includes_low = matches!(side, Inequality::GreaterOrEquals | Inequality::Less);
            self.value(subject).side(side).bind(if includes_low { &low } else { &high });
            return;
        }
        let nearest = stored(self.dialect, subject, value);
        let side = nearest.side(side);
        match (self.dialect, subject.kind, day_of(value)) {
            (Dialect::Sqlite, _, Some(day)) => self.timestamp_order(subject, side, day, &nearest.value),
            (Dialect::Sqlite, Kind::Time, _) => self.time_key(subject).side(side).bind_for(subject, &nearest.value),
            (_, Kind::Time, _) if may_be_rounded(self.dialect, &nearest.value) => {
                self.unindexed(subject).side(side).bind_for(subject, &nearest.value);
            }
            // The order of text is the column's own.
            (_, Kind::Text, _) => _ = self.value(subject).side(side).bind_untyped(value),
            _ => self.value(subject).side(side).bind_for(subject, &nearest.value),
        }
    }

    fn custom(&mut self, subject: Subject<'_>, place: Place, op: &CustomOp, values: &[Value<'_>]) {
        let Some(mut rest) = op.sql(self.dialect) else {
            return self.unsupported(format_args!("the operator `{}`", op.name()));
        };
        self.push("(");
        while let Some((before, after)) = rest.split_once('{') {
            self.push(before);
            let (name, tail) = after.split_once('}').unwrap_or(("", after));
            rest = tail;
            match (name, name.parse().ok().and_then(|place: usize| values.get(place))) {
                ("column", _) => self.value(subject),
                ("table", _) => self.alias(place.alias),
                (_, Some(value)) => self.bind(value),
                // Any other brace is the SQL's own.
                _ => {
                    rest = after;
                    self.push("{")
                }
            };
        }
        self.push(rest).push(")");
    }
}

/// The values as a JSON array, with bytes in hexadecimal.
pub(super) fn json_list(list: &[Value<'_>]) -> String {
    let mut json = String::with_capacity(list.len() * 8);
    for value in list {
        json.push(if json.is_empty() { '[' } else { ',' });
        match value {
            Value::Integer(number) => json.push_str(itoa::Buffer::new().format(*number)),
            Value::Bytes(bytes) => {
                let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
                json.push('"');
                json.extend(digits.filter_map(|digit| char::from_digit(digit.into(), 16)));
                json.push('"');
            }
            other => json.push_str(&serde_json::to_string(other).unwrap_or_default()),
        }
    }
    json + "]"
}
