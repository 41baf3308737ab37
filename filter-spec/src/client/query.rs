//! A client's query, once a policy has passed it.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::parser::Parsed;
use super::rules::PolicyRules;
use crate::condition::{Origin, WithList};
use crate::list::query::ListQuery;
use crate::tree::Node;
use crate::{Condition, Entity, Error, Filter, ParamError};

/// A client's query that a [`Policy`](super::Policy) has parsed and allowed.
///
/// It is a [`Filter`], which a query ANDs with its others. It also keeps the policy's hidden fields out of each
/// [`Record`](crate::Record) of that query. Rows that are read into `E`, or into a type of your own, have all their
/// fields.
///
/// ```
/// # use filter_spec::{client::Policy, prelude::*};
/// # #[derive(Entity)]
/// # struct Customer { id: i64, city: String, phone: String }
/// let policy = Policy::<Customer>::allow(["*"]).lenient().build()?;
/// let query = policy.goyave("filter=id||$gt||5&filter=ctiy||$eq||Oslo")?;
/// assert_eq!(query.condition()?.to_string(), "id > 5");
/// assert_eq!(query.dropped()[0].message(), "unknown field `ctiy`; did you mean `city`?");
/// # Ok::<(), filter_spec::Error>(())
/// ```
pub struct ClientQuery<E> {
    rules: Arc<PolicyRules>,
    pub(super) parsed: Parsed,
    entity: PhantomData<fn() -> E>,
}

impl<E> ClientQuery<E> {
    pub(super) fn new(rules: &Arc<PolicyRules>, parsed: Parsed) -> Self {
        Self { rules: Arc::clone(rules), parsed, entity: PhantomData }
    }

    /// The parts that a lenient policy dropped or made false, each as the error that a strict policy would give.
    pub fn dropped(&self) -> &[ParamError] {
        &self.parsed.dropped
    }
}

impl<E: Entity> Filter<E> for ClientQuery<E> {
    fn condition(&self) -> Result<Condition<'_, E>, Error> {
        let node = self.parsed.node.clone();
        let constrains = node.as_ref().is_some_and(|node| node.as_constant() != Some(true));
        Ok(Condition::new(node, if constrains { Origin::Request } else { Origin::EmptyRequest }))
    }

    fn __with_list(&self) -> Result<WithList<'_, E>, Error> {
        let list = ListQuery {
            sort: self.parsed.sort.clone(),
            paging: self.parsed.paging.clone(),
            selection: self.parsed.selection.clone(),
            visibility: Some(&self.rules.access),
            ..ListQuery::default()
        };
        Ok((self.condition()?, Some(Box::new(list))))
    }
}

impl<E> Clone for ClientQuery<E> {
    fn clone(&self) -> Self {
        Self::new(&self.rules, self.parsed.clone())
    }
}

impl<E> fmt::Debug for ClientQuery<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parsed { node, sort, paging, selection, dropped, .. } = &self.parsed;
        let mut query = f.debug_struct("ClientQuery");
        query.field("condition", &node.as_ref().map(Node::to_string)).field("sort", sort).field("paging", paging);
        query.field("selection", selection).field("dropped", dropped).finish()
    }
}
