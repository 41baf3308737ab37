//! `ORDER BY`, and the condition for the rows after a cursor.

use filter_spec::__private::{Direction, SortKey};
use filter_spec::tree::{Inequality, Operand};
use filter_spec::value::Kind;
use filter_spec::{Column, Dialect, EntityMeta, Relation, Value};
use smallvec::SmallVec;

use super::joins::End;
use super::stored::stored;
use super::{Alias, Place, Subject, Writer};

/// A total order of an entity's rows: the sort keys, then the primary key in the direction of the last.
#[derive(Clone)]
pub(crate) struct Order {
    entity: &'static EntityMeta,
    pub keys: SmallVec<[SortKey; 2]>,
    /// Turned around, to find the rows before a cursor.
    pub is_reversed: bool,
}

impl Order {
    pub fn new<'k>(entity: &'static EntityMeta, declared: impl IntoIterator<Item = &'k SortKey>) -> Self {
        let mut keys: SmallVec<[SortKey; 2]> = declared.into_iter().cloned().collect();
        let direction =
            Direction { descending: keys.last().is_some_and(|key| key.direction.descending), nulls_first: false };
        for column in entity.key() {
            if !keys
                .iter()
                .any(|key| key.relations.is_empty() && !key.ignore_case && key.operand.column() == Some(column))
            {
                keys.push(SortKey {
                    relations: Vec::new(),
                    operand: Operand::of(column),
                    direction,
                    ignore_case: false,
                });
            }
        }
        Self { entity, keys, is_reversed: false }
    }

    fn root(&self) -> Place {
        Place::new(self.entity, Alias::ROOT)
    }

    fn direction(&self, key: &SortKey) -> Direction {
        let Direction { descending, nulls_first } = key.direction;
        Direction { descending: descending != self.is_reversed, nulls_first: nulls_first != self.is_reversed }
    }

    /// The root's column, if the key is just that.
    pub fn plain_column(key: &SortKey) -> Option<&'static Column> {
        let is_plain = key.relations.is_empty() && !key.ignore_case && !key.operand.is_json();
        key.operand.column().filter(|column| is_plain && !matches!(column.kind, Kind::Enum(_) | Kind::Decimal))
    }
}

/// The type of what a key is sorted by.
pub(crate) fn sort_kind(key: &SortKey) -> Kind {
    match key.operand.kind() {
        Kind::Enum(_) => <i64 as filter_spec::Scalar>::KIND,
        // No `Decimal` holds every JSON number.
        Kind::Decimal if key.operand.is_json() => Kind::Float64,
        kind => kind,
    }
}

fn can_be_null(key: &SortKey) -> bool {
    !key.relations.is_empty() || key.operand.is_json() || key.operand.column().is_none_or(|column| column.nullable)
}

impl Writer<'_> {
    /// What the rows are sorted by for this key.
    pub fn sort_value(&mut self, order: &Order, key: &SortKey) -> &mut Self {
        self.sort_value_from(order.root(), &key.relations, key)
    }

    /// Where a relation is not joined, as in the user's own statement, a subquery crosses it.
    fn sort_value_from(&mut self, place: Place, relations: &[&'static Relation], key: &SortKey) -> &mut Self {
        match (self.joined_path(place, relations), relations) {
            (None, [relation, rest @ ..]) => self.subquery(|sql| {
                let related = place.across(relation, sql.new_alias());
                let far = sql.far_end(relation, related.alias);
                sql.push("SELECT ").sort_value_from(related, rest, key).push(" FROM ").tables_to(far, related.alias);
                sql.push(" WHERE ").link(far, End::source(relation, place.alias)).and_scope(related);
                sql.push(" LIMIT 1");
            }),
            // An expression can have a value where the outer join found no row.
            (Some(end), [_, ..]) if key.operand.column().is_some_and(|column| column.computed.is_some()) => {
                self.push("CASE WHEN ").each(end.entity.key().take(1), "", |sql, column| {
                    sql.raw(Subject::column(end.alias, column));
                });
                self.push(" IS NOT NULL THEN ").sorted_form(Subject::new(end, &key.operand), key).push(" END")
            }
            (end, _) => self.sorted_form(Subject::new(end.unwrap_or(place), &key.operand), key),
        }
    }

    fn sorted_form(&mut self, subject: Subject<'_>, key: &SortKey) -> &mut Self {
        match subject.kind {
            // The databases do not agree on an enum's order.
            Kind::Enum(of) => {
                self.push("CASE ").exact(subject);
                for variant in of.variants {
                    self.push(" WHEN ").bind(&variant.stored()).push(" THEN ").number(variant.position);
                }
                self.push(" ELSE CASE WHEN ").raw(subject).push(" IS NOT NULL THEN -1 END END")
            }
            _ if key.ignore_case => self.caseless(subject),
            _ => self.value(Subject { kind: sort_kind(key), ..subject }),
        }
    }

    pub fn order_by(&mut self, order: &Order) {
        self.push(" ORDER BY ").each(&order.keys, ", ", |sql, key| {
            let Direction { descending, nulls_first } = order.direction(key);
            let nulls_are_low = sql.dialect != Dialect::Postgres;
            // An index serves only the database's own place for NULL, so say nothing unless it is another.
            let moves_nulls = can_be_null(key) && nulls_first != (nulls_are_low != descending);
            if moves_nulls && sql.dialect == Dialect::MySql {
                sql.sort_value(order, key).push(if nulls_first { " IS NOT NULL, " } else { " IS NULL, " });
            }
            sql.sort_value(order, key).push(if descending { " DESC" } else { "" });
            if moves_nulls && sql.dialect != Dialect::MySql {
                sql.push(if nulls_first { " NULLS FIRST" } else { " NULLS LAST" });
            }
        });
    }

    /// The rows after the one with these sort values: `a >= ? AND (a > ? OR …)`, which every database can seek.
    pub fn after(&mut self, order: &Order, values: &[Value<'_>]) {
        let mut closing = Vec::new();
        for (index, (key, value)) in order.keys.iter().zip(values).enumerate() {
            let Direction { descending, nulls_first } = order.direction(key);
            if value.is_null() {
                self.push("(").sort_value(order, key).push(if nulls_first {
                    " IS NOT NULL OR "
                } else {
                    " IS NULL AND "
                });
                closing.push(")");
                if index + 1 == values.len() {
                    self.constant(false);
                }
                continue;
            }
            self.push("(");
            if can_be_null(key) && !nulls_first {
                self.sort_value(order, key).push(" IS NULL OR ");
            }
            let (beyond, from) = match descending {
                true => (Inequality::Less, Inequality::LessOrEquals),
                false => (Inequality::Greater, Inequality::GreaterOrEquals),
            };
            if index + 1 == values.len() {
                self.beside(order, key, beyond, value);
                closing.push(")");
            } else {
                self.beside(order, key, from, value).push(" AND (").beside(order, key, beyond, value).push(" OR ");
                closing.push("))");
            }
        }
        closing.into_iter().for_each(|text| _ = self.push(text));
    }

    fn beside(&mut self, order: &Order, key: &SortKey, side: Inequality, value: &Value<'_>) -> &mut Self {
        self.sort_value(order, key).side(side);
        // A cursor from SQLite holds what is stored, as it is.
        if self.dialect == Dialect::Sqlite {
            return self.bind(value);
        }
        let subject = Subject { kind: sort_kind(key), ..Subject::new(order.root(), &key.operand) };
        self.bind_untyped(&stored(self.dialect, subject, value).value)
    }
}
