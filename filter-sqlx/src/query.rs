//! What `Select` and `Fragment` gather from their filters. It is not generic, so it is compiled once.

use std::borrow::Cow;

use filter_spec::__private::{FacetQuery, ListQuery, Origin, Paging, Selection, SortKey, Visibility};
use filter_spec::tree::Node;
use filter_spec::{Context, Entity, EntityMeta, Filter};

use crate::sql::{Alias, Order, Place};
use crate::{Error, Sort, Strategy};

static NO_CONTEXT: Context = Context::new();

#[derive(Clone)]
pub(crate) struct Query<'a> {
    pub entity: &'static EntityMeta,
    condition: Node<'a>,
    pub origin: Origin,
    context: ContextRef<'a>,
    pub strategy: Strategy,
    /// What the requests ask for.
    asked: Option<Box<ListQuery<'a>>>,
    /// What the program asks for.
    own: Option<Box<Own<'a>>>,
    /// The first fault in what was given. It is returned when the query is used.
    fault: Option<filter_spec::Error>,
}

#[derive(Clone)]
enum ContextRef<'a> {
    Given(&'a Context),
    Merged(Box<Context>),
}

#[derive(Clone, Default)]
pub(crate) struct Own<'a> {
    pub sort: Vec<SortKey>,
    pub start: Option<filter_spec::__private::Start<'a>>,
    pub limit: Option<u64>,
    pub without_total: bool,
    pub selection: Selection,
    pub facets: Vec<FacetQuery<'a>>,
    pub max_loaded_rows: Option<u64>,
    /// Those of further requests, after the first.
    visibilities: Vec<&'a dyn Visibility>,
}

impl<'a> Query<'a> {
    #[inline]
    pub fn new(entity: &'static EntityMeta) -> Self {
        Self {
            entity,
            condition: Node::And(Vec::new()),
            origin: Origin::Program,
            context: ContextRef::Given(&NO_CONTEXT),
            strategy: Strategy::Auto,
            asked: None,
            own: None,
            fault: None,
        }
    }

    pub fn root(&self) -> Place {
        Place::new(self.entity, Alias::ROOT)
    }

    /// Keeps the first fault.
    #[inline]
    pub fn checked<T>(&mut self, result: Result<T, filter_spec::Error>) -> Option<T> {
        result.map_err(|fault| _ = self.fault.get_or_insert(fault)).ok()
    }

    #[inline]
    pub fn filter<E: Entity>(&mut self, filter: &'a (impl Filter<E> + ?Sized)) {
        let Some((node, origin)) = self.checked(filter.condition()).map(|condition| condition.into_parts()) else {
            return;
        };
        self.origin = self.origin.max(origin);
        let list = self.checked(filter.__list()).flatten();
        self.add(node, list);
    }

    fn add(&mut self, node: Option<Node<'a>>, mut list: Option<Box<ListQuery<'a>>>) {
        // A facet that leaves a filter out does so only within the request that asked for it.
        let narrow = |list: &mut Option<Box<ListQuery<'a>>>, by: &Node<'a>| {
            for facet in list.iter_mut().flat_map(|list| &mut list.facets) {
                facet.condition = facet.condition.take().map(|condition| condition.and(by.clone()));
            }
        };
        narrow(&mut list, &self.condition);
        if let Some(node) = node {
            narrow(&mut self.asked, &node);
            self.condition = std::mem::replace(&mut self.condition, Node::And(Vec::new())).and(node);
        }
        match (&mut self.asked, list) {
            (_, None) => {}
            (None, list) => self.asked = list,
            (Some(asked), Some(list)) => {
                asked.sort.extend(list.sort);
                asked.paging = list.paging.or(asked.paging.take());
                asked.selection.merge(list.selection);
                asked.facets.extend(list.facets);
                self.own_mut().visibilities.extend(list.visibility);
            }
        }
    }

    pub fn set_context(&mut self, context: &'a Context) {
        // A second context must not take the first one's scopes away.
        self.context = match self.context() {
            earlier if std::ptr::eq(earlier, &NO_CONTEXT) => ContextRef::Given(context),
            earlier => ContextRef::Merged(Box::new(earlier.clone().merged(context))),
        };
    }

    pub fn context(&self) -> &Context {
        match &self.context {
            ContextRef::Given(context) => context,
            ContextRef::Merged(context) => context,
        }
    }

    pub fn sort(&mut self, sort: &Sort<'_>) {
        let key = self.checked(sort.resolve(self.entity));
        self.own_mut().sort.extend(key);
    }

    pub fn own(&self) -> Option<&Own<'a>> {
        self.own.as_deref()
    }

    pub fn own_mut(&mut self) -> &mut Own<'a> {
        self.own.get_or_insert_default()
    }

    pub fn asked(&self) -> Option<&ListQuery<'a>> {
        self.asked.as_deref()
    }

    pub fn asked_paging(&self) -> Option<&Paging<'a>> {
        self.asked()?.paging.as_ref()
    }

    pub fn visibilities(&self) -> impl Iterator<Item = &'a dyn Visibility> {
        let first = self.asked().and_then(|asked| asked.visibility);
        first.into_iter().chain(self.own().into_iter().flat_map(|own| own.visibilities.iter().copied()))
    }

    pub fn order(&self) -> Order {
        let asked = self.asked().map_or(&[][..], |asked| &asked.sort);
        Order::new(self.entity, asked.iter().chain(self.own().map_or(&[][..], |own| &own.sort)))
    }

    /// Whether some filter restricts the rows. Scopes do not count.
    pub fn is_filtered(&self) -> bool {
        self.condition.as_constant() != Some(true)
    }

    /// The condition, with the scopes and the time zone applied.
    #[inline]
    pub fn condition(&self) -> Result<Cow<'_, Node<'a>>, Error> {
        self.prepared(&self.condition)
    }

    #[inline]
    pub fn prepared<'n>(&self, node: &'n Node<'a>) -> Result<Cow<'n, Node<'a>>, Error> {
        match &self.fault {
            Some(fault) => Err(fault.clone().into()),
            None => Ok(self.context().apply(self.entity, node)?),
        }
    }
}

impl std::fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} where {}", self.entity, self.condition)
    }
}
