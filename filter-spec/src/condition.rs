//! A condition tree that was checked against an entity, and the filters that make one.

use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use crate::list::query::ListQuery;
use crate::tree::Node;
use crate::{Entity, Error};

/// What can filter the rows of `E`: an annotated struct, a [`Rule`](crate::Rule), a [`Condition`] or a client's
/// query. So can a reference, a `Box`, an `Rc` or an `Arc` of one, also as a `dyn Filter<E>`.
///
/// ```
/// use filter_spec::prelude::*;
///
/// #[derive(Entity)]
/// struct Book {
///     id: i64,
///     title: String,
///     year: i32,
/// }
///
/// #[conjunction]
/// struct BookSearch {
///     #[filter]
///     year: Option<i32>,
/// }
///
/// fn describe(filter: impl Filter<Book>) -> Result<String, filter_spec::Error> {
///     Ok(filter.condition()?.to_string())
/// }
///
/// assert_eq!(describe(BookSearch { year: Some(1815) })?, "year = 1815");
/// assert_eq!(describe(Rule::new("year", Op::Less, 1900))?, "year < 1900");
/// assert_eq!(describe(None::<BookSearch>)?, "everything");
/// # Ok::<(), filter_spec::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't filter `{E}`",
    note = "a filter is a struct with `#[conjunction]` or `#[disjunction]`, a `Rule`, a `Condition` or a client's query"
)]
pub trait Filter<E: Entity> {
    /// The condition tree, which borrows its text from the filter.
    ///
    /// # Errors
    /// If a value does not fit its column, or a default or constant can't be read.
    fn condition(&self) -> Result<Condition<'_, E>, Error>;

    /// The condition, and the sorting, paging, fields, relations and facets that come with it.
    #[doc(hidden)]
    fn __with_list(&self) -> Result<WithList<'_, E>, Error> {
        Ok((self.condition()?, None))
    }
}

pub(crate) type WithList<'a, E> = (Condition<'a, E>, Option<Box<ListQuery<'a>>>);

macro_rules! filter_through {
    ($($pointer:ty),*) => {$(
        impl<E: Entity, F: Filter<E> + ?Sized> Filter<E> for $pointer {
            fn condition(&self) -> Result<Condition<'_, E>, Error> {
                F::condition(self)
            }

            fn __with_list(&self) -> Result<WithList<'_, E>, Error> {
                F::__with_list(self)
            }
        }
    )*};
}

filter_through!(&F, Box<F>, Rc<F>, Arc<F>);

/// `None` is a filter with no value.
impl<E: Entity, F: Filter<E>> Filter<E> for Option<F> {
    fn condition(&self) -> Result<Condition<'_, E>, Error> {
        self.as_ref()
            .map_or_else(|| Ok(Condition::new(None, Origin::EmptyRequest).skipping_filter_if(true)), F::condition)
    }

    fn __with_list(&self) -> Result<WithList<'_, E>, Error> {
        self.as_ref().map_or_else(|| Ok((self.condition()?, None)), F::__with_list)
    }
}

/// Where a condition's values came from, for `require_filter`. Combining two gives the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[doc(hidden)]
pub enum Origin {
    Program,
    /// A request that supplied no value, though defaults and constants may apply.
    EmptyRequest,
    Request,
}

/// An immutable condition on the rows of `E`, whose paths and values have been checked. Every [`Filter`] gives one.
///
/// It prints on one line with `{}`, and as an outline with `{:#}`. A condition in which nothing applies is empty. It
/// matches every row, and is left out when it is combined or negated.
///
/// ```
/// use filter_spec::Condition;
/// use filter_spec::prelude::*;
///
/// #[derive(Entity)]
/// struct Book {
///     id: i64,
///     title: String,
///     year: i32,
/// }
///
/// let (early, emma) = (Rule::new("year", Op::Less, 1900), Rule::new("title", Op::Equals, "Emma"));
/// let condition: Condition<Book> = early.condition()?.and(!emma.condition()?);
/// assert_eq!(condition.to_string(), r#"year < 1900 and not (title = "Emma")"#);
/// assert!(condition.matches(&Book { id: 2, title: "Persuasion".into(), year: 1817 })?);
/// # Ok::<(), filter_spec::Error>(())
/// ```
pub struct Condition<'a, E> {
    node: Option<Node<'a>>,
    origin: Origin,
    /// Whether a filter was left out for want of a value, which a scope must not allow.
    pub(crate) skips_filter: bool,
    entity: PhantomData<fn() -> E>,
}

impl<'a, E> Condition<'a, E> {
    pub(crate) fn new(node: Option<Node<'a>>, origin: Origin) -> Self {
        Self { node, origin, skips_filter: false, entity: PhantomData }
    }

    pub(crate) fn skipping_filter_if(self, skips_filter: bool) -> Self {
        Self { skips_filter, ..self }
    }

    /// The empty condition, which matches every row and is left out when it is combined.
    pub fn empty() -> Self {
        Self::new(None, Origin::Program)
    }

    /// Whether it is empty, because every filter in it was skipped.
    pub fn is_empty(&self) -> bool {
        self.node.is_none()
    }

    /// The tree, or `None` if the condition is empty.
    pub fn tree(&self) -> Option<&Node<'a>> {
        self.node.as_ref()
    }

    /// Matches the rows that meet both conditions.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        self.join(other, Node::and)
    }

    /// Matches the rows that meet at least one of the conditions.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        self.join(other, Node::or)
    }

    fn join(self, other: Self, join: fn(Node<'a>, Node<'a>) -> Node<'a>) -> Self {
        let node = match (self.node, other.node) {
            (Some(first), Some(second)) => Some(join(first, second)),
            (first, second) => first.or(second),
        };
        Self::new(node, self.origin.max(other.origin)).skipping_filter_if(self.skips_filter || other.skips_filter)
    }

    #[doc(hidden)]
    pub fn into_parts(self) -> (Option<Node<'a>>, Origin) {
        (self.node, self.origin)
    }
}

impl<E: Entity> Filter<E> for Condition<'_, E> {
    fn condition(&self) -> Result<Condition<'_, E>, Error> {
        Ok(self.clone())
    }
}

/// Matches exactly the rows that the condition does not. An empty condition stays empty.
impl<E> std::ops::Not for Condition<'_, E> {
    type Output = Self;

    fn not(self) -> Self {
        Self { node: self.node.map(Node::negated), ..self }
    }
}

impl<E> Clone for Condition<'_, E> {
    fn clone(&self) -> Self {
        Self { node: self.node.clone(), ..*self }
    }
}

impl<E> Default for Condition<'_, E> {
    fn default() -> Self {
        Self::empty()
    }
}

impl<E> PartialEq for Condition<'_, E> {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

impl<E> fmt::Display for Condition<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.node {
            Some(node) => fmt::Display::fmt(node, f),
            None => f.write_str("everything"),
        }
    }
}

impl<E> fmt::Debug for Condition<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Condition").field(&format_args!("{self}")).finish()
    }
}
