//! Lists of keys: the branches of a union, and what a statement starts from.

use super::Renderer;
use crate::dialect::KeysFirst;
use crate::plan::{Branch, Columns, Matches, Step};
use crate::writer::{Row, Writer};

impl Renderer {
    /// After `SELECT`: the columns by which the matching related rows refer to their source.
    pub(super) fn related_keys(self, sql: &mut Writer<'_>, step: Step, matches: &Matches<'_>) {
        self.keys(sql, step.far(), step.near(), true);
        self.related_tables(sql.push(" FROM "), step);
        self.matches(sql, matches);
    }

    /// After `SELECT`: the row's key ` FROM` its table.
    pub fn own_keys(self, sql: &mut Writer<'_>, row: Row) {
        self.keys(sql, row.key(), row.key(), true);
        sql.push(" FROM ").table(row);
    }

    /// After `SELECT`.
    pub fn branch(self, sql: &mut Writer<'_>, branch: &Branch<'_>) {
        match branch {
            Branch::Related(step, matches) => self.related_keys(sql, *step, matches),
            Branch::Own(row, matches) => {
                self.own_keys(sql, *row);
                self.matches(sql, matches);
            }
        }
    }

    /// One SELECT of the keys of all the branches.
    pub fn branches(self, sql: &mut Writer<'_>, branches: &[Branch<'_>], is_distinct: bool) {
        let select = if is_distinct && branches.len() == 1 { "SELECT DISTINCT " } else { "SELECT " };
        let union = if is_distinct { " UNION " } else { " UNION ALL " };
        sql.each(branches, union, |sql, branch| self.branch(sql.push(select), branch));
    }

    /// Each column, and after it its exact form if its counterpart needs that.
    fn keys(self, sql: &mut Writer<'_>, columns: impl Columns, counterparts: impl Columns, are_named: bool) {
        sql.each(columns.zip(counterparts).enumerate(), ", ", |sql, (index, (column, counterpart))| {
            let name = |prefix| move |sql: &mut Writer<'_>| _ = are_named.then(|| sql.push(prefix).number(index));
            sql.raw(&column).with(name(" AS k"));
            if self.syntax.links_loosely(&counterpart) {
                sql.push(", ").with(|sql| self.syntax.exact(sql, &column)).with(name(" AS x"));
            }
        });
    }

    /// How many values [`Self::keys`] writes.
    pub(super) fn key_width(self, columns: impl Columns) -> usize {
        columns.map(|column| 1 + usize::from(self.syntax.links_loosely(&column))).sum()
    }

    /// `… IN `. The subquery follows.
    pub(super) fn keys_in(self, sql: &mut Writer<'_>, columns: impl Columns) {
        let (open, close) = if self.key_width(columns.clone()) > 1 { ("(", ") IN ") } else { ("", " IN ") };
        sql.push(open).with(|sql| self.keys(sql, columns.clone(), columns, false)).push(close);
    }

    pub(super) fn keys_in_derived(
        self,
        sql: &mut Writer<'_>,
        columns: impl Columns,
        select: impl FnOnce(&mut Writer<'_>),
    ) {
        let alias = sql.new_alias();
        self.keys_in(sql, columns);
        sql.subquery(|sql| _ = sql.push("SELECT * FROM ").subquery(select).push(" ").alias(alias));
    }

    pub(super) fn exists_in_derived(
        self,
        sql: &mut Writer<'_>,
        columns: impl Columns,
        is_blind: bool,
        select: impl FnOnce(&mut Writer<'_>),
    ) {
        let (open, close) = if is_blind { ("COALESCE(", ")") } else { ("", "") };
        sql.push("EXISTS ").subquery(|sql| {
            let alias = sql.new_alias();
            sql.push("SELECT 1 FROM ").subquery(select).push(" ").alias(alias).push(" WHERE ");
            sql.each(columns.enumerate(), " AND ", |sql, (index, column)| {
                sql.alias(alias).push(".k").number(index).push(" = ").push(open).raw(&column).push(close);
            });
        });
    }

    /// ` FROM … WHERE …` for the matching rows among those whose keys `select` gives.
    pub fn starting_from_keys(
        self,
        sql: &mut Writer<'_>,
        root: Row,
        shape: KeysFirst,
        select: impl FnOnce(&mut Writer<'_>),
        matches: &Matches<'_>,
    ) {
        let KeysFirst::Join(join) = shape else {
            self.joins(sql.push(" FROM ").table(root), &matches.joins);
            sql.push(" WHERE ");
            match shape {
                KeysFirst::Test(open, close) => {
                    sql.each(root.key(), "", |sql, key| _ = sql.raw(&key)).push(open).subquery(select).push(close)
                }
                _ => sql.with(|sql| self.keys_in(sql, root.key())).subquery(select),
            };
            return self.and(sql, &matches.filter);
        };
        let keys = sql.new_alias();
        sql.push(" FROM ").subquery(select).push(" ").alias(keys).push(join).table(root).push(" ON ");
        sql.each(root.key().enumerate(), " AND ", |sql, (index, column)| {
            sql.raw(&column).push(" = ").alias(keys).push(".k").number(index);
            if self.syntax.links_loosely(&column) {
                self.syntax.exact(sql.push(" AND "), &column);
                sql.push(" = ").alias(keys).push(".x").number(index);
            }
        });
        self.matches(sql, matches);
    }
}
