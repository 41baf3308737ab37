//! Conditions on the elements of a list: an array on PostgreSQL, a JSON array elsewhere and inside JSON.

use filter_spec::tree::{Node, Operand};
use filter_spec::value::Kind;
use filter_spec::{Dialect, Value};

use super::fold::fold_all;
use super::stored::{stored, stored_list};
use super::subject::JsonType;
use super::{Alias, Place, Subject, Writer};

impl Writer<'_> {
    /// A table with the elements in its column `value`. What is no list has none.
    pub fn elements(&mut self, list: Subject<'_>, alias: Alias) -> &mut Self {
        let (open, close) = match self.dialect {
            Dialect::Postgres => (if list.in_json { "jsonb_array_elements(" } else { "unnest(" }, ") "),
            Dialect::MySql => ("JSON_TABLE(", ", '$[*]' COLUMNS (value JSON PATH '$')) "),
            _ => ("json_each(", ") "),
        };
        self.push(open);
        if list.in_json {
            self.push("CASE WHEN ").has_json_type(list, JsonType::Array).push(" THEN ").json(list).push(" END");
        } else {
            self.raw(list);
        }
        let columns = if self.dialect == Dialect::Postgres { " (value)" } else { "" };
        self.push(close).alias(alias).push(columns)
    }

    pub(super) fn some_element(&mut self, list: &Operand, inner: &Node<'_>, place: Place, negated: bool) {
        let alias = self.new_alias();
        self.has_element(negated, |sql| {
            sql.elements_where(Subject::new(place, list), alias);
            sql.predicate(inner, Place { element: Some(alias), ..place });
        });
    }

    /// Whether there is a row in what `from` writes.
    fn has_element(&mut self, negated: bool, from: impl FnOnce(&mut Self)) {
        // MySQL 8 turns `EXISTS` into a semi-join, in which a `JSON_TABLE` loses its outer row and finds nothing.
        let (before, select, after) = match (self.dialect, negated) {
            (Dialect::MySql, false) => ("", "SELECT COUNT(*)", " > 0"),
            (Dialect::MySql, true) => ("", "SELECT COUNT(*)", " = 0"),
            (_, false) => ("EXISTS ", "SELECT 1", ""),
            (_, true) => ("NOT EXISTS ", "SELECT 1", ""),
        };
        self.push(before).subquery(|sql| from(sql.push(select))).push(after);
    }

    /// ` FROM` the elements ` WHERE `. The condition follows.
    fn elements_where(&mut self, list: Subject<'_>, alias: Alias) {
        self.push(" FROM ").elements(list, alias).push(" WHERE ");
        // When MySQL 8 flattens an enclosing subquery, it does not look in `JSON_TABLE` for what this one depends on.
        if self.dialect == Dialect::MySql {
            self.push("JSON_TYPE(").raw(list).push(") IS NOT NULL AND ");
        }
    }

    pub(super) fn contains_any(&mut self, list: Subject<'_>, values: &[Value<'_>], ignore_case: bool) {
        if !ignore_case && self.array_operator(list, values, false) {
            return;
        }
        let alias = self.new_alias();
        self.has_element(false, |sql| sql.matching_elements(list, alias, values, ignore_case));
    }

    pub(super) fn contains_all(&mut self, list: Subject<'_>, values: &[Value<'_>], ignore_case: bool) {
        if values.is_empty() {
            if list.in_json {
                self.has_json_type(list, JsonType::Array);
            } else {
                self.raw(list).push(" IS NOT NULL");
            }
            return;
        }
        if !ignore_case && self.array_operator(list, values, true) {
            return;
        }
        let alias = self.new_alias();
        let element = list.element(alias);
        if values.iter().any(|value| stored(self.dialect, element, value).order.is_ne()) {
            return self.constant(false);
        }
        self.subquery(|sql| {
            sql.push("SELECT COUNT(DISTINCT ");
            if ignore_case {
                sql.folded(element, &sql.unknown_cases(fold_all(values).iter().filter_map(Value::as_str)));
            } else {
                sql.exact(element);
            }
            sql.push(")").matching_elements(list, alias, values, ignore_case);
        });
        self.push(" = ").bind(&Value::Integer(values.len() as i64));
    }

    fn matching_elements(&mut self, list: Subject<'_>, alias: Alias, values: &[Value<'_>], ignore_case: bool) {
        self.elements_where(list, alias);
        if ignore_case {
            self.is_in_ignoring_case(list.element(alias), values);
        } else {
            self.is_in(list.element(alias), values);
        }
    }

    /// Writes `&&` or `@>` where PostgreSQL has them for this list, since a GIN index serves those.
    fn array_operator(&mut self, list: Subject<'_>, values: &[Value<'_>], needs_all: bool) -> bool {
        if self.dialect != Dialect::Postgres || list.in_json || list.has_database_collation() || values.is_empty() {
            return false;
        }
        let fits = |least: i64, most: i64| {
            values.iter().all(|value| matches!(value, Value::Integer(number) if (least..=most).contains(number)))
        };
        // Both sides must be arrays of one type.
        let cast = match list.kind {
            _ if list.is_text() => "::text[]",
            Kind::Uuid if !list.is_stored_as_text(self.dialect) => "::uuid[]",
            Kind::Integer(of) if of.max() <= i16::MAX as u64 && fits(i16::MIN.into(), i16::MAX.into()) => "::int2[]",
            Kind::Integer(of) if of.max() <= i32::MAX as u64 && fits(i32::MIN.into(), i32::MAX.into()) => "::int4[]",
            Kind::Integer(of) if of.max() <= i64::MAX as u64 && fits(i64::MIN, i64::MAX) => "::int8[]",
            _ => return false,
        };
        let values = stored_list(self.dialect, list, values);
        self.raw(list).push(cast).push(if needs_all { " @> " } else { " && " }).bind_array(&values);
        self.push(if matches!(list.kind, Kind::Integer(_)) { cast } else { "" });
        true
    }
}
