//! `ORDER BY`, and the keyset condition for the rows after a cursor.

use filter_spec::__internal::Direction;
use filter_spec::list::SortKey;
use filter_spec::tree::Inequality;
use filter_spec::value::Kind;

use super::Renderer;
use crate::dialect::{Bound, Nulls, Write};
use crate::order::{can_be_null, sort_field, sort_kind};
use crate::plan::{Anchor, FirstRelated, Keyset, KeysetBound, SortTerm, SortValue};
use crate::writer::Writer;

impl Renderer {
    pub fn order_by(self, sql: &mut Writer<'_>, terms: &[SortTerm<'_>]) {
        self.order_by_whole(sql, terms, |_| false);
    }

    /// The same, where the values of some keys may be too long for the database to compare by default.
    pub fn order_by_whole(self, sql: &mut Writer<'_>, terms: &[SortTerm<'_>], is_long: fn(&SortKey) -> bool) {
        self.sort_keys(sql.push(" ORDER BY "), terms, is_long);
    }

    /// What follows `ORDER BY`.
    pub fn sort_keys(self, sql: &mut Writer<'_>, terms: &[SortTerm<'_>], is_long: fn(&SortKey) -> bool) {
        sql.each(terms, ", ", |sql, SortTerm { value, direction }| {
            let write: Write<'_> = &|sql| self.sort_value(sql, value);
            let nulls = match can_be_null(value.key) {
                false => Nulls::Never,
                true if is_expression(value) => Nulls::InExpression(sort_kind(value.key)),
                true => Nulls::InColumn,
            };
            self.syntax.order_by_key(sql, write, *direction, nulls);
            if is_long(value.key) {
                self.syntax.break_ties(sql, write, *direction);
            }
        });
    }

    pub fn sort_value(self, sql: &mut Writer<'_>, value: &SortValue<'_>) {
        self.within_subqueries(sql, value, &value.subqueries);
    }

    /// The same in the list of a SELECT, for a cursor.
    pub fn selected_sort_value(self, sql: &mut Writer<'_>, value: &SortValue<'_>) {
        let field = sort_field(value.row, value.key);
        let may_be_bare = !value.subqueries.is_empty() || field.is_users_sql();
        let [open, close] = if may_be_bare { self.syntax.sent_like_column(field.kind) } else { [""; 2] };
        sql.push(open).with(|sql| self.sort_value(sql, value)).push(close);
    }

    fn within_subqueries(self, sql: &mut Writer<'_>, value: &SortValue<'_>, subqueries: &[FirstRelated<'_>]) {
        match subqueries {
            [FirstRelated { step, scope, order }, rest @ ..] => {
                sql.subquery(|sql| {
                    self.within_subqueries(sql.push("SELECT "), value, rest);
                    self.correlation(sql.push(" FROM ").table(step.to).push(" WHERE "), *step);
                    self.and(sql, scope);
                    if !order.is_empty() {
                        self.order_by(sql, order);
                    }
                    sql.push(" LIMIT 1");
                });
            }
            // An expression can have a value where the outer join found no row.
            [] if value.is_joined && sort_field(value.row, value.key).is_computed() => {
                sql.push("CASE WHEN ").each(value.row.key().take(1), "", |sql, column| _ = sql.raw(&column));
                sql.push(" IS NOT NULL THEN ").with(|sql| self.sorted_form(sql, value)).push(" END");
            }
            [] => self.sorted_form(sql, value),
        }
    }

    fn sorted_form(self, sql: &mut Writer<'_>, value: &SortValue<'_>) {
        sql.with_sort_values(&value.key.values, |sql| self.sorted_field(sql, value));
    }

    fn sorted_field(self, sql: &mut Writer<'_>, SortValue { key, row, .. }: &SortValue<'_>) {
        let field = row.field(&key.operand);
        let Kind::Enum(of) = field.kind else {
            return self.syntax.sorted(sql, &sort_field(*row, key), key.ignore_case);
        };
        // The databases do not agree on an enum's order.
        self.syntax.exact(sql.push("CASE "), &field);
        for variant in of.variants {
            sql.push(" WHEN ").bind(&variant.stored()).push(" THEN ").number(variant.position);
        }
        sql.push(" ELSE CASE WHEN ").raw(&field).push(" IS NOT NULL THEN -1 END END");
    }

    /// The rows after the keyset's row: `a >= ? AND (a > ? OR …)`, which every database can seek.
    pub fn keyset(self, sql: &mut Writer<'_>, terms: &[SortTerm<'_>], keyset: &Keyset<'_>) {
        if let Some(anchor) = &keyset.anchor {
            // Without the row, a value that is looked up would pass for NULL.
            sql.push("EXISTS ").subquery(|sql| self.anchor(sql.push("SELECT 1"), anchor)).push(" AND ");
        }
        let mut open = 0;
        for (index, (term, bound)) in terms.iter().zip(&keyset.bounds).enumerate() {
            let is_last = index + 1 == terms.len();
            open += match (bound, &keyset.anchor) {
                (KeysetBound::Lookup(value), Some(anchor)) => {
                    let lookup = |sql: &mut Writer<'_>| {
                        self.anchor(sql.push("SELECT ").with(|sql| self.sort_value(sql, value)), anchor)
                    };
                    self.after_lookup(sql, term, &|sql| _ = sql.subquery(lookup), is_last)
                }
                (KeysetBound::Value(value), _) if !value.is_null() => {
                    self.after_value(sql, term, Bound::Value(value), is_last)
                }
                _ => self.after_null(sql, term, is_last),
            };
        }
        (0..open).for_each(|_| _ = sql.push(")"));
    }

    // Each of these ends where the test of the next key goes, and returns how many parentheses it leaves open.

    fn after_null(self, sql: &mut Writer<'_>, term: &SortTerm<'_>, is_last: bool) -> usize {
        let is_null = |sql: &mut Writer<'_>| self.is_null(sql, term, &|sql| self.sort_value(sql, &term.value));
        match term.direction.nulls_first {
            true => sql.push("(NOT (").with(is_null).push(") OR "),
            false => sql.push("(").with(is_null).push(" AND "),
        };
        if is_last {
            sql.constant(false);
        }
        1
    }

    fn after_value(self, sql: &mut Writer<'_>, term: &SortTerm<'_>, bound: Bound<'_>, is_last: bool) -> usize {
        let (from, beyond) = sides(term.direction);
        sql.push("(");
        if can_be_null(term.value.key) && !term.direction.nulls_first {
            self.is_null(sql, term, &|sql| self.sort_value(sql, &term.value));
            sql.push(" OR ");
        }
        if !is_last {
            self.beside(sql, &term.value, Some(from), bound);
            sql.push(" AND (");
        }
        self.beside(sql, &term.value, Some(beyond), bound);
        sql.push(if is_last { "" } else { " OR " });
        2 - usize::from(is_last)
    }

    /// Whether the value is NULL is not known either, since that would tell something of a hidden one.
    fn after_lookup(self, sql: &mut Writer<'_>, term: &SortTerm<'_>, lookup: Write<'_>, is_last: bool) -> usize {
        let bound = Bound::Lookup(lookup);
        if !can_be_null(term.value.key) {
            return self.after_value(sql, term, bound, is_last);
        }
        let ((from, beyond), own): (_, Write<'_>) = (sides(term.direction), &|sql| self.sort_value(sql, &term.value));
        // A row is later if the first of these is NULL and the second is not.
        let (first, second) = if term.direction.nulls_first { (lookup, own) } else { (own, lookup) };
        self.beside(sql.push("(("), &term.value, Some(from), bound);
        self.is_null(sql.push(" OR "), term, first);
        self.beside(sql.push(") AND ("), &term.value, Some(beyond), bound);
        self.is_null(sql.push(" OR "), term, first);
        self.is_null(sql.push(" AND NOT ("), term, second);
        sql.push(if is_last { ")" } else { ") OR " });
        2
    }

    fn is_null(self, sql: &mut Writer<'_>, term: &SortTerm<'_>, value: Write<'_>) {
        sql.with(value).push(self.syntax.sorts_as_null(sort_kind(term.value.key)));
    }

    fn beside(self, sql: &mut Writer<'_>, value: &SortValue<'_>, side: Option<Inequality>, bound: Bound<'_>) {
        let bound = match bound {
            Bound::Value(bound) if is_expression(value) => Bound::ValueOfExpression(bound),
            other => other,
        };
        self.syntax.beside(sql, &|sql| self.sort_value(sql, value), &sort_field(value.row, value.key), side, bound);
    }

    /// What follows the list of a SELECT of the anchor's row.
    pub fn anchor(self, sql: &mut Writer<'_>, anchor: &Anchor<'_>) {
        sql.push(" FROM ").table(anchor.row).push(" WHERE ");
        sql.each(&anchor.key, " AND ", |sql, (key, value)| self.beside(sql, key, None, Bound::Value(value)));
        if anchor.key.is_empty() {
            self.predicate(sql, &anchor.scope)
        } else {
            self.and(sql, &anchor.scope)
        }
        sql.push(" LIMIT 1");
    }
}

fn is_expression(value: &SortValue<'_>) -> bool {
    !value.subqueries.is_empty() || sort_field(value.row, value.key).is_computed()
}

/// The inequalities for the rows from a value on, and for those beyond it.
fn sides(direction: Direction) -> (Inequality, Inequality) {
    match direction.descending {
        true => (Inequality::LessOrEquals, Inequality::Less),
        false => (Inequality::GreaterOrEquals, Inequality::Greater),
    }
}
