//! Hands a condition to a target of any kind.

use crate::list::ListQuery;
use crate::tree::Node;
use crate::{Condition, Context, Entity, EntityMeta, Error, Filter};

/// Turns a condition tree into a query for a target of your own, such as a search engine or a document store.
///
/// ```
/// use filter_spec::prelude::*;
/// use filter_spec::tree::{Node, Test};
/// use filter_spec::{EntityMeta, Error, ErrorKind, Resolver};
/// use serde_json::{Value as Json, json};
///
/// struct DocumentStore;
///
/// impl Resolver for DocumentStore {
///     type Output = Json;
///     type Error = Error;
///
///     fn resolve(&mut self, entity: &'static EntityMeta, tree: &Node<'_>) -> Result<Json, Error> {
///         let unsupported = || Error::new(ErrorKind::Unsupported, format_args!("the store can't test `{tree}`"));
///         match tree {
///             Node::Not(inner) => Ok(json!({"not": self.resolve(entity, inner)?})),
///             Node::Compare(test) if !test.ignores_case() && !test.operand().is_json() => {
///                 match (test.operand().column(), test.test()) {
///                     (Some(column), Test::Equals(value)) => Ok(json!({column.name(): value})),
///                     _ => Err(unsupported()),
///                 }
///             }
///             _ => Err(unsupported()),
///         }
///     }
/// }
///
/// # #[derive(Entity)]
/// # struct Book { id: i64, title: String, year: i32 }
/// let rule = Rule::new("year", Op::NotEquals, 1815);
/// let query = Filter::<Book>::condition(&rule)?.resolve(&Context::new(), &mut DocumentStore)?;
/// assert_eq!(query, json!({"not": {"year": 1815}}));
/// # Ok::<(), filter_spec::Error>(())
/// ```
pub trait Resolver {
    /// The query, or its answer.
    type Output;

    /// The error, which can also carry ours.
    type Error: From<Error>;

    /// Resolves a tree on the rows of `entity`. [`Condition::resolve`] calls this with the scopes already in
    /// the tree, and with a [`Value::Instant`](crate::Value::Instant) in each test of a timestamp.
    ///
    /// # Errors
    /// If the target can't answer a node. Never skip one.
    fn resolve(&mut self, entity: &'static EntityMeta, tree: &Node<'_>) -> Result<Self::Output, Self::Error>;
}

impl<E: Entity> Condition<'_, E> {
    /// Applies the context's scopes and time zone, and hands the tree to a resolver.
    ///
    /// # Errors
    /// If the tree reaches an entity that needs a scope without one, or the resolver fails.
    pub fn resolve<R: Resolver>(&self, context: &Context, resolver: &mut R) -> Result<R::Output, R::Error> {
        let everything = Node::TRUE;
        resolver.resolve(E::meta(), &*context.apply(E::meta(), self.tree().unwrap_or(&everything))?)
    }
}

impl<'a> ListQuery<'a> {
    /// The sorting and paging of a struct's `#[listing]`, or of a client's query. Any other filter asks for none.
    ///
    /// # Errors
    /// If the listing holds something that its struct does not allow, or as for [`Filter::condition`].
    pub fn of<E: Entity>(filter: &'a (impl Filter<E> + ?Sized)) -> Result<Self, Error> {
        Ok(filter.__with_list()?.1.map_or_else(Self::default, |list| *list))
    }
}
