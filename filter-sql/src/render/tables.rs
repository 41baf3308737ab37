//! Tables, their joins, and the columns that link them.

use filter_spec::Column;

use super::Renderer;
use crate::plan::{Join, Matches, Predicate, Step};
use crate::writer::{Field, Row, Writer};

impl Renderer {
    /// `SELECT` and these columns, under their fields' names.
    #[inline]
    pub fn select(self, sql: &mut Writer<'_>, row: Row, columns: impl Iterator<Item = &'static Column>) {
        sql.push("SELECT ").each(columns, ", ", |sql, column| {
            let field = row.column(column);
            let [open, close] = if field.is_users_sql() { self.syntax.sent_like_column(field.kind) } else { [""; 2] };
            sql.push(open).with(|sql| self.syntax.selected(sql, &field)).push(close);
            if column.sql_name() != Some(column.name) || column.cast_to_text {
                sql.push(" AS ").name(column.name);
            }
        });
    }

    /// The joins, and ` WHERE …` unless every row matches.
    pub fn matches(self, sql: &mut Writer<'_>, matches: &Matches<'_>) {
        self.joins(sql, &matches.joins);
        self.where_clause(sql, &matches.filter);
    }

    pub fn where_clause(self, sql: &mut Writer<'_>, filter: &Predicate<'_>) {
        if !filter.is_true() {
            self.predicate(sql.push(" WHERE "), filter);
        }
    }

    /// ` AND …`, unless every row matches.
    pub fn and(self, sql: &mut Writer<'_>, predicate: &Predicate<'_>) {
        if !predicate.is_true() {
            self.predicate(sql.push(" AND "), predicate);
        }
    }

    pub fn joins(self, sql: &mut Writer<'_>, joins: &[Join<'_>]) {
        for Join { step, is_outer, scope } in joins {
            sql.push(if *is_outer { " LEFT JOIN " } else { " INNER JOIN " });
            if step.to.join_table.is_some() {
                sql.push("(").with(|sql| self.related_tables(sql, *step)).push(")");
            } else {
                sql.table(step.to);
            }
            self.link(sql.push(" ON "), step);
            self.and(sql, scope);
        }
    }

    /// The related table, after the join table if there is one.
    pub fn related_tables(self, sql: &mut Writer<'_>, step: Step) {
        let Some((through, alias)) = step.relation.through.zip(step.to.join_table) else {
            sql.table(step.to);
            return;
        };
        sql.table_name(through.schema, through.table).push(" ").alias(alias).push(" INNER JOIN ").table(step.to);
        sql.push(" ON ").each(step.target().zip(through.target_columns), " AND ", |sql, (key, name)| {
            self.equal_columns(sql, &key, &key.in_join_table(alias, name));
        });
    }

    /// Links a subquery's rows to the row outside it.
    pub(super) fn correlation(self, sql: &mut Writer<'_>, step: Step) {
        if self.link(sql, &step) {
            sql.push(self.syntax.after_loose_correlation());
        }
    }

    /// Links the two ends of a step, and says whether a column at its start links loosely.
    fn link(self, sql: &mut Writer<'_>, step: &Step) -> bool {
        let mut is_loose = false;
        for (index, column) in step.relation.source_columns().enumerate() {
            let near = step.from.column(column);
            if let Some(far) = step.counterpart(index, near) {
                is_loose |= self.equal_columns(sql.push(if index > 0 { " AND " } else { "" }), &far, &near);
            }
        }
        is_loose
    }

    /// Says whether `other` links loosely.
    fn equal_columns(self, sql: &mut Writer<'_>, one: &Field<'_>, other: &Field<'_>) -> bool {
        sql.raw(one).push(" = ").raw(other);
        let is_loose = self.syntax.links_loosely(other);
        if is_loose && self.syntax.links_loosely(one) {
            self.syntax.exact(sql.push(" AND "), one);
            self.syntax.exact(sql.push(" = "), other);
        }
        is_loose
    }
}
