//! What a request asks of a list, checked against the entity.

use std::borrow::Cow;
use std::fmt;

use super::path::{field_path, value_path};
use super::sort::SortKey;
use super::stats::StatsQuery;
use crate::Error;
use crate::entity::{Column, EntityMeta, Relation};
use crate::tree::{Node, Operand};
use crate::value::{Kind, Value};

/// How many values a facet returns by default.
pub(crate) const FACET_VALUES: u64 = 100;

/// The sorting and paging that a filter asks for, for a resolver of your own. Get it with [`ListQuery::of`].
///
/// ```
/// use filter_spec::list::ListQuery;
/// use filter_spec::prelude::*;
///
/// # #[derive(Entity)]
/// # struct Book { id: i64, title: String, year: i32 }
/// #[conjunction(entity = Book)]
/// struct BookSearch {
///     #[listing(sort("year"))]
///     listing: Listing,
/// }
///
/// let search = BookSearch::from_query("sort=-year&page=3&per_page=10")?;
/// let list = ListQuery::of(&search)?;
/// assert!(list.sort()[0].is_descending());
/// assert_eq!(list.paging().map(|paging| (paging.offset(), paging.size())), Some((Some(20), 10)));
/// # Ok::<(), filter_spec::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct ListQuery<'a> {
    /// Without the primary key, which breaks ties.
    #[doc(hidden)]
    pub sort: Vec<SortKey>,
    #[doc(hidden)]
    pub paging: Option<Paging<'a>>,
    #[doc(hidden)]
    pub selection: Selection,
    #[doc(hidden)]
    pub facets: Vec<FacetQuery<'a>>,
    #[doc(hidden)]
    pub stats: Vec<StatsQuery>,
    /// A policy's say in what records hold, also those that the server itself loads.
    #[doc(hidden)]
    pub visibility: Option<&'a dyn Visibility>,
}

impl<'a> ListQuery<'a> {
    /// The sort keys, the most important first. Break ties by the entity's primary key.
    pub fn sort(&self) -> &[SortKey] {
        &self.sort
    }

    /// The page that is wanted, or `None` if the filter does not page.
    pub fn paging(&self) -> Option<&Paging<'a>> {
        self.paging.as_ref()
    }
}

impl fmt::Debug for ListQuery<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ListQuery").field("sort", &self.sort).field("paging", &self.paging).finish_non_exhaustive()
    }
}

/// Which columns records may show, beyond `#[column(hidden)]`.
pub trait Visibility: Sync {
    /// For a column of the entity at the end of these relations from the root.
    fn shows(&self, relations: &[&'static Relation], column: &'static Column) -> bool;
}

/// Which page is wanted. [`ListQuery`] has an example.
#[derive(Clone, Debug)]
pub struct Paging<'a> {
    #[doc(hidden)]
    pub start: Start<'a>,
    /// At least 1.
    #[doc(hidden)]
    pub size: u64,
    /// Whether the page has its total.
    #[doc(hidden)]
    pub total: bool,
    #[doc(hidden)]
    pub total_cap: Option<u64>,
    /// For errors and links.
    #[doc(hidden)]
    pub names: &'static ListNames,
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
    /// `None` leaves the name to the struct's own parameters.
    pub direction: Option<&'static str>,
    pub after: Option<&'static str>,
    pub before: Option<&'static str>,
    pub stats: Option<&'static str>,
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
        direction: None,
        after: None,
        before: None,
        stats: None,
    };
}

/// Where a page starts, as [`Paging::start`] tells it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start<'a> {
    /// At the page with this number, from 1.
    Page(u64),
    /// After this number of rows.
    Offset(u64),
    /// At the `next` or `previous` of another page.
    Cursor(Cow<'a, str>),
    /// After the row with this primary key. From a request it is text, with commas between the parts of a key.
    After(Value<'a>),
    /// So that the page ends just before the row with this primary key.
    Before(Value<'a>),
}

impl<'a> Paging<'a> {
    /// Where the page starts.
    pub fn start(&self) -> &Start<'a> {
        &self.start
    }

    /// How many rows a full page has: at least 1.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Whether the page should have its total.
    pub fn wants_total(&self) -> bool {
        self.total
    }

    /// The number at which counting stops, if there is one.
    pub fn total_cap(&self) -> Option<u64> {
        self.total_cap
    }

    /// The rows to skip, which is 0 after a cursor. `None` if the page starts from a row's key, or a database can't skip
    /// so many.
    pub fn offset(&self) -> Option<i64> {
        let rows = match self.start {
            Start::Page(page) => page.checked_sub(1)?.checked_mul(self.size)?,
            Start::Offset(offset) => offset,
            Start::Cursor(_) => 0,
            Start::After(_) | Start::Before(_) => return None,
        };
        // The offset plus the limit, which is one more than the size, must fit an `i64` too.
        i64::try_from(rows.checked_add(self.size)?.checked_add(1)?).ok().and(rows.try_into().ok())
    }
}

/// What is read of an entity's rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// `None` is all. The key always comes.
    pub fields: Option<Vec<&'static Column>>,
    pub includes: Vec<(&'static Relation, Selection)>,
}

impl Selection {
    /// Selects the column at this path, and includes the relations on the way.
    pub fn select(&mut self, entity: &'static EntityMeta, path: &str) -> Result<(), Error> {
        let (relations, column) = field_path(entity, path)?;
        self.include(&relations).fields.get_or_insert_default().push(column);
        Ok(())
    }

    /// Loads the relations along a path, and returns what is read of the last.
    pub fn include(&mut self, relations: &[&'static Relation]) -> &mut Selection {
        relations.iter().fold(self, |selection, relation| {
            let at = selection.includes.iter().position(|include| include.0 == *relation).unwrap_or_else(|| {
                selection.includes.push((relation, Selection::default()));
                selection.includes.len() - 1
            });
            &mut selection.includes[at].1
        })
    }

    /// What is read at the end of these relations, if they are loaded.
    pub fn included(&mut self, relations: &[&'static Relation]) -> Option<&mut Selection> {
        relations.iter().try_fold(self, |selection, relation| {
            selection.includes.iter_mut().find(|include| include.0 == *relation).map(|include| &mut include.1)
        })
    }

    /// Loads what either loads. Where both name fields, the later's count.
    pub fn merge(&mut self, later: Selection) {
        self.fields = later.fields.or(self.fields.take());
        for (relation, selection) in later.includes {
            self.include(&[relation]).merge(selection);
        }
    }
}

#[derive(Clone, Debug)]
pub struct FacetQuery<'a> {
    pub name: Cow<'static, str>,
    pub relations: Vec<&'static Relation>,
    /// A list is counted by its elements.
    pub operand: Operand,
    pub limit: u64,
    /// What stands in for the condition of the filter that asked for this facet.
    pub condition: Option<Node<'a>>,
}

impl FacetQuery<'_> {
    pub fn resolve(
        entity: &'static EntityMeta,
        name: Cow<'static, str>,
        path: &str,
        json_type: Option<Kind>,
    ) -> Result<Self, Error> {
        let (relations, operand) = value_path(entity, path, json_type)?;
        if operand.kind == Kind::Bytes {
            return Err(Error::invalid(format_args!("`{path}` is binary data, which has no facet")));
        }
        Ok(Self { name, relations, operand, limit: FACET_VALUES, condition: None })
    }
}
