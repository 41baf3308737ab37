//! A predicate, with its conditions on elements and related rows.

use super::Renderer;
use crate::dialect::SemiJoinShape;
use crate::plan::{ElementTest, Matches, Predicate, SemiJoin, Step, Union};
use crate::writer::Writer;

impl Renderer {
    /// A predicate that `AND` may stand beside. It may be NULL where it does not hold.
    pub fn predicate(self, sql: &mut Writer<'_>, predicate: &Predicate<'_>) {
        // No arm is inlined. This runs for each test, and would set up the largest stack frame of any arm.
        match predicate {
            Predicate::Test { comparison, row, is_negated: false } => self.comparison(sql, comparison, row),
            Predicate::Test { comparison, row, is_negated: true } => self.negated_comparison(sql, comparison, row),
            Predicate::All(parts) => self.junction(sql, parts, true),
            Predicate::Any(parts) => self.junction(sql, parts, false),
            Predicate::Unindexed(inner) => self.unindexed(sql, inner),
            Predicate::Element(test) => self.element_test(sql, test),
            Predicate::SemiJoin(semi_join) => self.semi_join(sql, semi_join),
            Predicate::Groups(test) => self.group_test(sql, test),
            Predicate::Union(union) => self.union(sql, union),
        }
    }

    #[inline(never)]
    fn junction(self, sql: &mut Writer<'_>, parts: &[Predicate<'_>], is_and: bool) {
        sql.chain(parts, is_and, &mut |sql, part| self.predicate(sql, part));
    }

    #[inline(never)]
    fn unindexed(self, sql: &mut Writer<'_>, predicate: &Predicate<'_>) {
        self.syntax.unindexed_test(sql, &|sql| self.predicate(sql, predicate));
    }

    #[inline(never)]
    fn element_test(self, sql: &mut Writer<'_>, test: &ElementTest<'_>) {
        self.syntax.has_element(sql, test.is_negated, &|sql| {
            self.syntax.elements_where(sql, &test.list, test.alias);
            self.predicate(sql, &test.filter);
        });
    }

    #[inline(never)]
    fn semi_join(self, sql: &mut Writer<'_>, semi_join: &SemiJoin<'_>) {
        let SemiJoin { step, ref matches, form, is_negated } = *semi_join;
        let (open, close) = match (is_negated, form.is_fenced) {
            (true, _) if form.shape == SemiJoinShape::RowByRow => ("", " IS NULL"),
            (false, _) if form.shape == SemiJoinShape::RowByRow => ("", " IS NOT NULL"),
            (_, true) => self.syntax.fence(is_negated),
            (true, false) if form.shape.is_exists() => ("NOT ", ""),
            (true, false) => ("(", ") IS NOT TRUE"),
            (false, false) => ("", ""),
        };
        let keys = |select| move |sql: &mut Writer<'_>| self.related_keys(sql.push(select), step, matches);
        sql.push(open);
        match form.shape {
            SemiJoinShape::RowByRow => {
                sql.subquery(|sql| _ = sql.with(|sql| self.correlated(sql, step, matches)).push(" LIMIT 1"))
            }
            SemiJoinShape::Exists => sql.push("EXISTS ").subquery(|sql| self.correlated(sql, step, matches)),
            SemiJoinShape::ExistsInDistinct | SemiJoinShape::BlindExistsInDistinct => {
                let is_blind = form.shape == SemiJoinShape::BlindExistsInDistinct;
                sql.with(|sql| self.exists_in_derived(sql, step.near(), is_blind, keys("SELECT DISTINCT ")))
            }
            SemiJoinShape::In => sql.with(|sql| self.keys_in(sql, step.near())).subquery(keys("SELECT ")),
            SemiJoinShape::InDistinct => {
                sql.with(|sql| self.keys_in_derived(sql, step.near(), keys("SELECT DISTINCT ")))
            }
            SemiJoinShape::InGrouped => sql.with(|sql| {
                self.keys_in_derived(sql, step.near(), |sql| {
                    let positions = 1..=self.key_width(step.near());
                    sql.with(keys("SELECT ")).push(" GROUP BY ").each(positions, ", ", |sql, at| _ = sql.number(at));
                    sql.push(" HAVING COUNT(*) > 0");
                });
            }),
        };
        sql.push(close);
    }

    /// Selects something for each matching row that is related to the one that the step starts at.
    fn correlated(self, sql: &mut Writer<'_>, step: Step, matches: &Matches<'_>) {
        self.related_tables(sql.push("SELECT 1 FROM "), step);
        self.joins(sql, &matches.joins);
        self.correlation(sql.push(" WHERE "), step);
        self.and(sql, &matches.filter);
    }

    #[inline(never)]
    fn union(self, sql: &mut Writer<'_>, union: &Union<'_>) {
        self.keys_in_derived(sql, union.row.key(), |sql| self.branches(sql, &union.branches, true));
    }
}
