//! The annotations of a request struct as static data, which the macros emit.

use super::custom::CustomFilter;
use crate::entity::EntityMeta;
use crate::list::query::{FACET_VALUES, ListNames};
use crate::param::parameter::{Fixed, ParamSpec};
use crate::tree::path::Quantifier;
use crate::value::Kind;
use crate::{Limits, Op};

pub struct RequestSpec {
    pub name: &'static str,
    pub doc: &'static str,
    /// `entity = …`.
    pub entity: Option<fn() -> &'static EntityMeta>,
    pub deny_unknown: bool,
    pub limits: Limits,
    /// In the order of the struct, less the skipped ones.
    pub fields: &'static [FieldSpec],
    pub logic: LogicSpec,
}

/// What a struct or a filter trait says. A trait's is a `static`, so that it is known by its address.
pub struct LogicSpec {
    /// ANDed. Filters on fields are in the first.
    pub statements: &'static [StatementSpec],
    pub extends: &'static [fn() -> &'static LogicSpec],
    pub fetching: &'static [FetchSpec],
}

pub enum FieldSpec {
    Param(ParamSpec),
    Flatten(fn() -> &'static RequestSpec),
    Listing(&'static ListingSpec),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

pub struct StatementSpec {
    /// `And` for `any`, `all` and `none`.
    pub junction: Junction,
    pub negate: bool,
    /// With the path at which the paths inside start.
    pub quantifier: Option<(Quantifier, &'static str)>,
    pub switch: Option<SwitchSpec>,
    pub items: &'static [ItemSpec],
}

/// `when` or `toggle`.
pub struct SwitchSpec {
    /// One Rust field, or the operators of a `Compare`.
    pub params: &'static [&'static str],
    pub test: SwitchTest,
}

#[derive(Clone, Copy)]
pub enum SwitchTest {
    Sent,
    /// It has one of these values.
    Is(&'static [Fixed]),
    /// It has a value, which is none of these.
    IsNot(&'static [Fixed]),
    Toggle,
}

impl SwitchTest {
    pub fn values(self) -> &'static [Fixed] {
        if let Self::Is(values) | Self::IsNot(values) = self { values } else { &[] }
    }
}

pub enum ItemSpec {
    Filter(FilterSpec),
    Statement(StatementSpec),
}

pub struct FilterSpec {
    /// Empty for a custom filter, for a search, and for the element of a list.
    pub path: &'static str,
    pub action: Action,
    /// Rust fields of the struct: none with constants, else as many as the operator takes.
    pub params: &'static [&'static str],
    /// One for each value that the operator takes. For an operator that takes a list, together they are the list.
    pub defaults: &'static [Fixed],
    /// Laid out like `defaults`.
    pub constants: &'static [Fixed],
    /// The name of the context's value, which stands in place of parameters and constants.
    pub context: Option<&'static str>,
    pub negate: bool,
    pub ignore_case: bool,
    pub ignore_accents: bool,
    pub exclude_nulls: bool,
    pub format: Option<&'static str>,
    pub separator: Option<&'static str>,
    /// The type of a `Fixed::Text` constant. Without it that is the column's, or text inside JSON.
    pub target_type: Option<Kind>,
    pub attribute_path: Option<&'static str>,
}

impl FilterSpec {
    pub const fn new(path: &'static str, action: Action, params: &'static [&'static str]) -> Self {
        Self {
            path,
            action,
            params,
            defaults: &[],
            constants: &[],
            context: None,
            negate: false,
            ignore_case: false,
            ignore_accents: false,
            exclude_nulls: false,
            format: None,
            separator: None,
            target_type: None,
            attribute_path: None,
        }
    }

    /// `None` for a custom filter and a search.
    pub fn op(&self) -> Option<Op> {
        match self.action {
            Action::Compare(op) => Some(op),
            Action::Custom { .. } | Action::Search(_) => None,
        }
    }

    /// How many values it takes. In a `Compare`, one parameter holds both bounds of `Between`.
    pub fn arity(&self) -> usize {
        if self.params.is_empty() { self.op().map_or(1, Op::arity) } else { self.params.len() }
    }

    /// The paths that it tests.
    pub fn paths(&self) -> &[&'static str] {
        if let Action::Search(paths) = self.action { paths } else { std::slice::from_ref(&self.path) }
    }

    /// The defaults or constants that make the operator's value number `place`.
    pub fn fixed_at(&self, fixed: &'static [Fixed], place: usize) -> &'static [Fixed] {
        if self.arity() == 1 { fixed } else { fixed.get(place..=place).unwrap_or_default() }
    }

    /// The same-row rule: whether, directly in a statement with this junction, the filter tests the same related row as
    /// the others there whose paths begin alike.
    pub fn shares_related_row(&self, junction: Junction) -> bool {
        // A negation speaks of all related rows, and `ContainsAll` may find each value on another one.
        junction == Junction::And && !self.negate && self.op().is_some_and(|op| op != Op::ContainsAll)
    }
}

#[derive(Clone, Copy)]
pub enum Action {
    Compare(Op),
    /// `search(…)`, with its paths.
    Search(&'static [&'static str]),
    /// `with = function`: a custom filter. `call` turns the arguments back into the function's own types.
    Custom {
        name: &'static str,
        call: CustomFilter,
    },
}

/// `#[fetching]`.
pub struct FetchSpec {
    pub path: &'static str,
    /// `join = Inner`.
    pub inner: bool,
}

/// `#[listing]`.
pub struct ListingSpec {
    pub sorts: &'static [SortSpec],
    pub orders: &'static [OrderSpec],
    /// The paths that only `orders` name.
    pub unlisted_sorts: &'static [SortSpec],
    /// The direction of a key that comes with none, unless the request has one.
    pub is_descending: bool,
    /// As a request spells `sort`; empty for the key's order.
    pub default_sort: &'static str,
    pub per_page: u64,
    /// `None` is `Limits::page_rows`.
    pub max_per_page: Option<u64>,
    /// Whether a page has its total.
    pub total: bool,
    pub total_cap: Option<u64>,
    pub fields: Selectable,
    /// Paths of relations.
    pub includes: &'static [&'static str],
    pub facets: &'static [FacetSpec],
    pub stats: &'static [StatsSpec],
    pub names: ListNames,
}

impl ListingSpec {
    pub const DEFAULT: Self = Self {
        sorts: &[],
        orders: &[],
        unlisted_sorts: &[],
        is_descending: false,
        default_sort: "",
        per_page: 20,
        max_per_page: None,
        total: true,
        total_cap: None,
        fields: Selectable::Only(&[]),
        includes: &[],
        facets: &[],
        stats: &[],
        names: ListNames::DEFAULT,
    };
}

/// What `fields=` may name. A dotted name is a field of a loaded relation.
#[derive(Clone, Copy)]
pub enum Selectable {
    /// Every column that is not hidden, of the entity and of the relations that can be loaded.
    All,
    Only(&'static [&'static str]),
}

pub struct SortSpec {
    pub name: &'static str,
    pub path: &'static str,
    pub ignore_case: bool,
    /// The type of a value inside JSON.
    pub target_type: Option<Kind>,
    /// The Rust field and the request's name of each parameter that its SQL binds.
    pub params: &'static [(&'static str, &'static str)],
}

/// A named order of several keys.
pub struct OrderSpec {
    pub name: &'static str,
    /// As a request spells `sort`.
    pub by: &'static str,
}

pub struct StatsSpec {
    pub name: &'static str,
    pub path: &'static str,
}

pub struct FacetSpec {
    pub name: &'static str,
    pub path: &'static str,
    /// How many values at most; `None` is the default.
    pub limit: Option<u64>,
    /// Count as if the parameters that filter on this path had not been sent.
    pub ignore_own_filter: bool,
    /// The type of a value inside JSON.
    pub target_type: Option<Kind>,
}

impl FacetSpec {
    pub fn most_values(&self) -> u64 {
        self.limit.unwrap_or(FACET_VALUES)
    }
}
