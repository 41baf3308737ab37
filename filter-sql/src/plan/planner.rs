//! What is known of a statement while it is planned.

use elsa::FrozenVec;
use filter_spec::list::SortKey;
use filter_spec::tree::Node;
use filter_spec::{Context, EntityMeta, Error, Relation};
use smallvec::SmallVec;

use super::parts::Step;
use crate::dialect::Syntax;
use crate::reach::converges;
use crate::strategy::Strategy;
use crate::writer::{Alias, Row};

/// Keeps what a plan refers to and the query does not hold: the scopes and key orders of related entities.
#[derive(Default)]
pub(crate) struct Scopes {
    pub(super) trees: FrozenVec<Box<Node<'static>>>,
    pub(super) keys: FrozenVec<Box<SortKey>>,
}

/// Planning can't fail: the first error is kept, and [`Planner::finish`] returns it.
pub(crate) struct Planner<'p> {
    pub(super) syntax: &'static dyn Syntax,
    pub(super) context: &'p Context,
    pub(super) scopes: &'p Scopes,
    pub strategy: Strategy,
    /// Whether the root row's aggregates are tested for all rows at once.
    pub groups_aggregates: bool,
    /// Whether the rows to test are known to be few, so that each related row is to be looked up from them.
    pub looks_rows_up: bool,
    /// A table that the user's statement may be changing.
    pub changing: Option<&'static EntityMeta>,
    /// Every join of the statement, with whether it is one that the filter requires.
    pub(super) joined: SmallVec<[(Step, bool); 2]>,
    /// Those that the database would flatten into the current query block.
    pub(super) semi_joins: usize,
    /// How many tables the database must put in order for the current query block.
    pub(super) block_tables: usize,
    /// How many of the enclosing subqueries are an `EXISTS` that is not flattened.
    pub(super) correlated_depth: usize,
    /// Within the current SELECT.
    pub(super) is_under_or: bool,
    aliases: u32,
    error: Option<Error>,
}

impl<'p> Planner<'p> {
    #[inline]
    pub fn new(syntax: &'static dyn Syntax, context: &'p Context, scopes: &'p Scopes, strategy: Strategy) -> Self {
        let joined = SmallVec::new();
        Self {
            syntax,
            context,
            scopes,
            strategy,
            groups_aggregates: strategy == Strategy::In,
            looks_rows_up: false,
            changing: None,
            joined,
            semi_joins: 0,
            block_tables: 1,
            correlated_depth: 0,
            is_under_or: false,
            aliases: 0,
            error: None,
        }
    }

    /// For a part of a statement that has so many aliases already.
    pub fn after_aliases(self, aliases: u32) -> Self {
        Self { aliases, ..self }
    }

    /// Returns how many aliases were given out.
    #[inline]
    pub fn finish(&mut self) -> Result<u32, Error> {
        self.error.take().map_or(Ok(self.aliases), Err)
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) {
        self.error.get_or_insert(error);
    }

    pub fn new_alias(&mut self) -> Alias {
        self.aliases += 1;
        Alias(self.aliases)
    }

    /// Crosses a relation to a row with a new alias.
    pub fn step(&mut self, from: Row, relation: &'static Relation) -> Step {
        let alias = self.new_alias();
        self.step_to(from, relation, alias)
    }

    pub fn step_to(&mut self, from: Row, relation: &'static Relation, alias: Alias) -> Step {
        let join_table = relation.through.map(|_| self.new_alias());
        let is_shared = from.is_shared || converges(relation);
        Step { relation, from, to: Row { join_table, is_shared, ..Row::new(relation.target(), alias) } }
    }

    /// Crosses a relation by a join in the current query block. `is_required` says that every matching row has it.
    pub(super) fn join(&mut self, from: Row, relation: &'static Relation, is_required: bool) -> Step {
        let step = self.step(from, relation);
        self.joined.push((step, is_required));
        self.block_tables += step.tables();
        step
    }

    /// Whether the statement is large enough so far for the order of its subqueries to matter.
    pub(super) fn has_many_subqueries(&self) -> bool {
        const FEW_TABLES: u32 = 8;
        self.aliases > FEW_TABLES
    }

    /// The join that crosses this relation from this row, and whether the filter requires it.
    pub(super) fn join_from(&self, from: Row, relation: &Relation) -> Option<(Step, bool)> {
        self.joined.iter().find(|(step, _)| step.from.alias == from.alias && step.relation == relation).copied()
    }
}
