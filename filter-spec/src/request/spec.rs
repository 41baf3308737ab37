//! The annotations of a request struct as static data, which the macros emit.

use std::sync::OnceLock;

use super::description::Description;
use super::param::{Argument, Shape};
use crate::entity::{Constraints, EntityMeta};
use crate::tree::path::Quantifier;
use crate::value::{Kind, ValueError};
use crate::{Limits, Op, Rule};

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
    pub description: OnceLock<Description>,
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

pub struct ParamSpec {
    /// The Rust field, which `param = "…"` names.
    pub field: &'static str,
    /// The name in a request.
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub doc: &'static str,
    pub shape: Shape,
    pub constraints: &'static Constraints,
    /// Set by `#[serde(default)]`; gives that value.
    pub serde_default: Option<fn() -> Option<Argument<'static>>>,
    /// `#[param(format)]`, which comes before a filter's.
    pub format: Option<&'static str>,
    /// `#[param(separator)]`, which comes before a filter's.
    pub separator: Option<&'static str>,
}

impl ParamSpec {
    pub const fn new(field: &'static str, shape: Shape) -> Self {
        Self {
            field,
            name: field,
            aliases: &[],
            doc: "",
            shape,
            constraints: &Constraints::NONE,
            serde_default: None,
            format: None,
            separator: None,
        }
    }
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
    pub items: &'static [ItemSpec],
}

pub enum ItemSpec {
    Filter(FilterSpec),
    Statement(StatementSpec),
}

pub struct FilterSpec {
    /// Empty for a custom filter, and for the element of a list.
    pub path: &'static str,
    pub action: Action,
    /// Rust fields of the struct: none with constants, else as many as the operator takes.
    pub params: &'static [&'static str],
    /// One for each value that the operator takes. For an operator that takes a list, together they are the list.
    pub defaults: &'static [Fixed],
    /// Laid out like `defaults`.
    pub constants: &'static [Fixed],
    pub negate: bool,
    pub ignore_case: bool,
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
            negate: false,
            ignore_case: false,
            exclude_nulls: false,
            format: None,
            separator: None,
            target_type: None,
            attribute_path: None,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Action {
    Compare(Op),
    /// `with = function`: a custom filter of one parameter. `call` turns the argument back into the function's
    /// own type, with `ParamType::from_argument`.
    Custom {
        name: &'static str,
        call: CustomFilter,
    },
}

pub type CustomFilter = fn(Argument<'_>) -> Result<Rule<'static>, ValueError>;

/// A default or a constant.
#[derive(Clone, Copy)]
pub enum Fixed {
    /// A string, read once like a request's value. A number or boolean literal is given so too, with a
    /// `target_type` where no parameter has a type for it.
    Text(&'static str),
    /// Any other expression, evaluated for each request.
    Expression(fn() -> Option<Argument<'static>>),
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
    /// As a request spells `sort`; empty for the key's order.
    pub default_sort: &'static str,
    pub per_page: u64,
    /// `None` is `Limits::page_rows`.
    pub max_per_page: Option<u64>,
    /// Whether a page has its total.
    pub total: bool,
    pub fields: Selectable,
    /// Paths of relations.
    pub includes: &'static [&'static str],
    pub facets: &'static [FacetSpec],
    pub names: ListNames,
}

impl ListingSpec {
    pub const DEFAULT: Self = Self {
        sorts: &[],
        default_sort: "",
        per_page: 20,
        max_per_page: None,
        total: true,
        fields: Selectable::Only(&[]),
        includes: &[],
        facets: &[],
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

/// The names of a listing's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListNames {
    pub sort: &'static str,
    pub order_by: &'static str,
    pub page: &'static str,
    pub per_page: &'static str,
    pub limit: &'static str,
    pub offset: &'static str,
    pub cursor: &'static str,
    pub fields: &'static str,
    pub include: &'static str,
    pub facets: &'static str,
}

impl ListNames {
    pub const DEFAULT: Self = Self {
        sort: "sort",
        order_by: "order_by",
        page: "page",
        per_page: "per_page",
        limit: "limit",
        offset: "offset",
        cursor: "cursor",
        fields: "fields",
        include: "include",
        facets: "facets",
    };
}
