//! The parts of a planned statement.

use filter_spec::__internal::Direction;
use filter_spec::list::SortKey;
use filter_spec::tree::Comparison;
use filter_spec::{Relation, Value};

use crate::dialect::SemiJoinForm;
use crate::writer::{Alias, Field, Row};

/// A condition with its negations pushed down to the tests, which know their NULLs.
pub(crate) enum Predicate<'p> {
    /// With none, it is true.
    All(Vec<Predicate<'p>>),
    /// With none, it is false.
    Any(Vec<Predicate<'p>>),
    Test {
        comparison: &'p Comparison<'p>,
        row: Row,
        is_negated: bool,
    },
    /// A test of a row that was looked up by its key, which must not tempt the planner to find that row otherwise.
    Unindexed(Box<Predicate<'p>>),
    Element(Box<ElementTest<'p>>),
    SemiJoin(Box<SemiJoin<'p>>),
    Union(Box<Union<'p>>),
    Groups(Box<GroupTest<'p>>),
}

impl Predicate<'_> {
    pub const TRUE: Self = Self::All(Vec::new());

    pub fn is_true(&self) -> bool {
        matches!(self, Self::All(parts) if parts.is_empty())
    }

    /// How many tests the largest of its subqueries has, with those nested in it.
    pub fn largest_subquery(&self) -> usize {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::largest_subquery).max().unwrap_or(0),
            Self::Unindexed(inner) => inner.largest_subquery(),
            Self::Test { .. } => 0,
            Self::Element(_) | Self::SemiJoin(_) | Self::Union(_) | Self::Groups(_) => self.tests(),
        }
    }

    fn tests(&self) -> usize {
        let of_branch = |(Branch::Related(_, matches) | Branch::Own(_, matches)): &Branch<'_>| matches.filter.tests();
        match self {
            // A subquery with no test has the one that links it.
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::tests).sum::<usize>().max(1),
            Self::Test { .. } => 1,
            Self::Unindexed(inner) => inner.tests(),
            Self::Element(test) => test.filter.tests(),
            Self::SemiJoin(semi_join) => semi_join.matches.filter.tests(),
            Self::Union(union) => union.branches.iter().map(of_branch).sum(),
            Self::Groups(test) => test.reached.matches.filter.tests() + test.having.tests(),
        }
    }
}

/// Some element of a list matches, or none.
pub(crate) struct ElementTest<'p> {
    pub list: Field<'p>,
    pub alias: Alias,
    pub filter: Predicate<'p>,
    pub is_negated: bool,
}

/// Some related row matches, or none.
pub(crate) struct SemiJoin<'p> {
    pub step: Step,
    pub matches: Matches<'p>,
    pub form: SemiJoinForm,
    pub is_negated: bool,
}

/// The row's related rows form a group that passes a test of its aggregate, or they do not.
pub(crate) struct GroupTest<'p> {
    pub reached: Reached<'p>,
    pub having: Predicate<'p>,
    /// `EXISTS` in place of `IN`.
    pub is_exists: bool,
    pub is_negated: bool,
}

/// The rows at the end of an aggregate's path, once for each way to them.
pub(crate) struct Reached<'p> {
    pub first: Step,
    /// The further steps, and the conditions of all.
    pub matches: Matches<'p>,
    pub last: Row,
}

/// The row's key is among those of the branches.
pub(crate) struct Union<'p> {
    pub row: Row,
    pub branches: Vec<Branch<'p>>,
}

pub(crate) enum Branch<'p> {
    /// The keys that matching related rows refer to.
    Related(Step, Matches<'p>),
    /// The keys of the matching rows of the same table.
    Own(Row, Matches<'p>),
}

/// What follows the first table of a SELECT.
pub(crate) struct Matches<'p> {
    pub joins: Vec<Join<'p>>,
    pub filter: Predicate<'p>,
}

pub(crate) struct Join<'p> {
    pub step: Step,
    pub is_outer: bool,
    /// True where the scope is in the filter.
    pub scope: Predicate<'p>,
}

/// One crossing of a relation.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub relation: &'static Relation,
    pub from: Row,
    pub to: Row,
}

/// The columns on one side of a link.
pub(crate) trait Columns: Iterator<Item = Field<'static>> + Clone {}

impl<I: Iterator<Item = Field<'static>> + Clone> Columns for I {}

impl Step {
    /// The related table, and the join table if there is one.
    pub fn tables(self) -> usize {
        1 + usize::from(self.to.join_table.is_some())
    }

    /// The linking columns of the row that it starts at.
    pub fn near(self) -> impl Columns {
        self.relation.source_columns().map(move |column| self.from.column(column))
    }

    /// The linking columns of the related row.
    pub fn target(self) -> impl Columns {
        self.relation.target_columns().map(move |column| self.to.column(column))
    }

    /// The columns that equal [`Self::near`]: those of the join table, or else of the related row.
    pub fn far(self) -> impl Columns {
        self.near().enumerate().filter_map(move |(index, near)| self.counterpart(index, near))
    }

    /// The one of [`Self::far`] at this place, where [`Self::near`] has `near`.
    #[inline]
    pub fn counterpart(&self, index: usize, near: Field<'static>) -> Option<Field<'static>> {
        Some(match self.relation.through.zip(self.to.join_table) {
            Some((through, alias)) => near.in_join_table(alias, through.source_columns.get(index)?),
            None => self.to.column(self.relation.target_columns().nth(index)?),
        })
    }
}

/// What a row is sorted by for one key.
pub(crate) struct SortValue<'p> {
    pub key: &'p SortKey,
    /// The relations that are not joined, each crossed by a subquery within the one before.
    pub subqueries: Vec<FirstRelated<'p>>,
    /// The row that has the value.
    pub row: Row,
    /// Whether that row comes from a join, which may have found none.
    pub is_joined: bool,
}

/// The related row that eager loading would give.
pub(crate) struct FirstRelated<'p> {
    pub step: Step,
    pub scope: Predicate<'p>,
    /// Empty where there can be only one.
    pub order: Vec<SortTerm<'p>>,
}

pub(crate) struct SortTerm<'p> {
    pub value: SortValue<'p>,
    pub direction: Direction,
}

/// The rows after one row in the order.
pub(crate) struct Keyset<'p> {
    /// One for each term of the order.
    pub bounds: Vec<KeysetBound<'p>>,
    /// That row, if some of its sort values are looked up.
    pub anchor: Option<Anchor<'p>>,
}

pub(crate) enum KeysetBound<'p> {
    Value(&'p Value<'p>),
    /// On the anchor.
    Lookup(SortValue<'p>),
}

/// The row that a cursor names by its key.
pub(crate) struct Anchor<'p> {
    pub row: Row,
    pub key: Vec<(SortValue<'p>, &'p Value<'p>)>,
    pub scope: Predicate<'p>,
}
