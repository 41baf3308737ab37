//! Aggregate functions, the subquery for an aggregate's value in one row, and tests of groups.

use filter_spec::AggregateFunction;
use filter_spec::value::{EnumType, Kind};

use super::Renderer;
use crate::plan::{AggregateValue, GroupTest, Reached, Reduction};
use crate::writer::{Field, Row, Writer};

impl Renderer {
    /// The function of a field over the rows of the current SELECT. Its type is [`AggregateFunction::result_kind`].
    pub fn aggregate_function(self, sql: &mut Writer<'_>, function: AggregateFunction, field: &Field<'_>) {
        match (function, field.kind) {
            (AggregateFunction::Count, _) => _ = sql.push("COUNT(").raw(field).push(")"),
            (_, Kind::Enum(of)) => self.extreme_variant(sql, function, field, of),
            _ => self.syntax.aggregate(sql, function, field),
        }
    }

    /// The databases do not agree on an enum's order, so this goes by position, and from there back to what is stored.
    fn extreme_variant(self, sql: &mut Writer<'_>, function: AggregateFunction, field: &Field<'_>, of: &EnumType) {
        sql.push(if function == AggregateFunction::Min { "CASE MIN(CASE " } else { "CASE MAX(CASE " });
        self.syntax.exact(sql, field);
        for variant in of.variants {
            sql.push(" WHEN ").bind(&variant.stored()).push(" THEN ").number(variant.position);
        }
        sql.push(" END)");
        for variant in of.variants {
            sql.push(" WHEN ").number(variant.position).push(" THEN ");
            match variant.number {
                Some(number) => sql.number(number),
                None => sql.bind(&variant.stored()),
            };
        }
        sql.push(" END");
    }

    /// A subquery with the aggregate's value for this row.
    pub fn aggregate_value(self, sql: &mut Writer<'_>, aggregate: &AggregateValue<'_>, row: Row) {
        let Some(alias) = aggregate.derived else { return self.correlated_aggregate(sql, aggregate) };
        let own = aggregate.reached.first.from;
        sql.subquery(|sql| {
            sql.push("SELECT ").alias(alias).push(".v FROM ").subquery(|sql| {
                // `DISTINCT` keeps the derived table from being merged into the statement.
                sql.push("SELECT DISTINCT ");
                own.key().enumerate().for_each(|(index, key)| _ = sql.raw(&key).push(" AS k").number(index).push(", "));
                sql.with(|sql| self.correlated_aggregate(sql, aggregate)).push(" AS v FROM ").table(own);
            });
            sql.push(" ").alias(alias).push(" WHERE ").each(row.key().enumerate(), " AND ", |sql, (index, key)| {
                sql.alias(alias).push(".k").number(index).push(" = ").raw(&key);
            });
        });
    }

    fn correlated_aggregate(self, sql: &mut Writer<'_>, aggregate: &AggregateValue<'_>) {
        let reached = &aggregate.reached;
        sql.subquery(|sql| {
            self.reduction(sql.push("SELECT "), aggregate.reduction);
            let Some(own) = aggregate.distinct else { return self.reached_from_row(sql, reached) };
            let key =
                |row: Row| move |sql: &mut Writer<'_>| _ = sql.each(row.key(), ", ", |sql, key| _ = sql.raw(&key));
            sql.push(" FROM ").table(own).push(" WHERE (").with(key(own)).push(") IN ");
            sql.subquery(|sql| self.reached_from_row(sql.push("SELECT ").with(key(reached.last)), reached));
        });
    }

    pub fn reduction(self, sql: &mut Writer<'_>, reduction: Reduction) {
        match reduction {
            Reduction::Rows => _ = sql.push("COUNT(*)"),
            Reduction::DistinctValues(key) => {
                sql.push("COUNT(DISTINCT ").with(|sql| self.syntax.exact(sql, &key)).push(")");
            }
            Reduction::Function(function, value) => self.aggregate_function(sql, function, &value),
        }
    }

    pub(super) fn group_test(self, sql: &mut Writer<'_>, test: &GroupTest<'_>) {
        let Reached { first, ref matches, .. } = test.reached;
        let groups = |sql: &mut Writer<'_>| {
            self.related_keys(sql.push("SELECT "), first, matches);
            sql.push(" GROUP BY ").each(1..=self.key_width(first.near()), ", ", |sql, at| _ = sql.number(at));
            self.predicate(sql.push(" HAVING "), &test.having);
        };
        if test.is_exists {
            self.exists_in_derived(sql.push(if test.is_negated { "NOT " } else { "" }), first.near(), false, groups);
        } else {
            let (open, close) = if test.is_negated { ("(", ") IS NOT TRUE") } else { ("", "") };
            sql.push(open).with(|sql| self.keys_in_derived(sql, first.near(), groups)).push(close);
        }
    }

    /// ` FROM … WHERE …` for the rows that are reached from the row where the path starts.
    fn reached_from_row(self, sql: &mut Writer<'_>, Reached { first, matches, .. }: &Reached<'_>) {
        self.related_tables(sql.push(" FROM "), *first);
        self.joins(sql, &matches.joins);
        self.correlation(sql.push(" WHERE "), *first);
        self.and(sql, &matches.filter);
    }
}
