//! What `Select` and `Fragment` gather from their filters. It is not generic, so it is compiled once.

use std::borrow::Cow;

use filter_spec::__private::{
    AnyRequest, Deferred, FacetQuery, ListQuery, Origin, Paging, Selection, SortKey, Visibility,
};
use filter_spec::tree::{Node, Test};
use filter_spec::{Context, Dialect, Entity, EntityMeta, Filter};

use crate::sql::{Alias, Order, Place, Sink, Writer};
use crate::{Error, Sort, Strategy};

static NO_CONTEXT: Context = Context::new();

/// Writes a statement for a condition.
pub(crate) type Write<'w> = &'w dyn Fn(&mut Writer<'_>, &Node<'_>);

#[derive(Clone)]
pub(crate) struct Query<'a> {
    pub entity: &'static EntityMeta,
    condition: Option<Box<Node<'a>>>,
    /// Stands in for `condition` while one annotated struct is the only filter, since its SQL may be remembered.
    request: Option<Deferred<'a>>,
    origin: Origin,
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
            condition: None,
            request: None,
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
        if filter.__request().is_some_and(|request| self.defer(request)) {
            return;
        }
        self.add_tree(filter);
    }

    fn add_tree<E: Entity>(&mut self, filter: &'a (impl Filter<E> + ?Sized)) {
        self.build_tree();
        let Some((node, origin)) = self.checked(filter.condition()).map(|condition| condition.into_parts()) else {
            return;
        };
        self.origin = self.origin.max(origin);
        let list = self.checked(filter.__list()).flatten();
        self.add(node, list);
    }

    /// Takes a request without building its tree, if it is the first filter.
    fn defer(&mut self, request: &'a dyn AnyRequest) -> bool {
        if self.request.is_some() || self.asked.is_some() || self.condition.is_some() {
            return false;
        }
        self.request = Deferred::new(request, self.entity).ok().filter(|request| !request.calls_functions());
        let Some(request) = self.request else { return false };
        self.asked = self.checked(request.list()).flatten();
        true
    }

    fn build_tree(&mut self) {
        if let Some((node, origin)) = self.request.take().and_then(|request| self.checked(request.tree())) {
            self.condition = node.map(Box::new);
            self.origin = self.origin.max(origin);
        }
    }

    /// The tree so far, without a deferred request.
    fn tree(&self) -> &Node<'a> {
        static EVERYTHING: Node<'_> = Node::And(Vec::new());
        self.condition.as_deref().unwrap_or(&EVERYTHING)
    }

    /// The request, if nothing else bears on the condition.
    #[inline]
    pub fn lone_request(&self) -> Option<Deferred<'a>> {
        self.request.filter(|_| self.fault.is_none() && std::ptr::eq(self.context(), &NO_CONTEXT))
    }

    fn add(&mut self, node: Option<Node<'a>>, mut list: Option<Box<ListQuery<'a>>>) {
        // A facet that leaves a filter out does so only within the request that asked for it.
        let narrow = |list: &mut Option<Box<ListQuery<'a>>>, by: &Node<'a>| {
            for facet in list.iter_mut().flat_map(|list| &mut list.facets) {
                facet.condition = facet.condition.take().map(|condition| condition.and(by.clone()));
            }
        };
        narrow(&mut list, self.tree());
        if let Some(node) = node {
            narrow(&mut self.asked, &node);
            let earlier = self.condition.take().map_or(Node::And(Vec::new()), |earlier| *earlier);
            self.condition = Some(Box::new(earlier.and(node)));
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

    /// Whether some filter restricts the rows, and if there are requests, one supplied a value. Scopes do not count.
    pub fn is_filtered(&self) -> Result<bool, Error> {
        let mut built = self.clone();
        built.build_tree();
        built.check()?;
        Ok(built.origin != Origin::EmptyRequest && plain_truth(built.tree()) != Some(true))
    }

    /// Returns the fault in what was given, if there is one.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        match &self.fault {
            None => Ok(()),
            Some(fault) => Err(fault.clone().into()),
        }
    }

    /// The condition, with the scopes and the time zone applied.
    pub fn condition(&self) -> Result<Cow<'_, Node<'a>>, Error> {
        let Some(request) = self.request else { return self.prepared(self.tree()) };
        let node = request.tree()?.0.unwrap_or(Node::And(Vec::new()));
        let rewritten = if let Cow::Owned(rewritten) = self.prepared(&node)? { Some(rewritten) } else { None };
        Ok(Cow::Owned(rewritten.unwrap_or(node)))
    }

    pub fn prepared<'n>(&self, node: &'n Node<'a>) -> Result<Cow<'n, Node<'a>>, Error> {
        self.check()?;
        Ok(self.context().apply(self.entity, node)?)
    }

    /// Writes a statement from the tree. `root` is the user's name for the root table.
    pub fn write(
        &self,
        dialect: Dialect,
        root: Option<&str>,
        sink: &mut dyn Sink,
        write: Write<'_>,
    ) -> Result<String, Error> {
        let condition = self.condition()?;
        let mut sql = Writer::new(dialect, self.context(), self.strategy, root, sink);
        write(&mut sql, &condition);
        sql.finish()
    }
}

/// `Some` if the tree holds for every row or for none, as its empty lists and junctions show.
fn plain_truth(node: &Node<'_>) -> Option<bool> {
    let junction = |nodes: &[Node<'_>], decisive: bool| {
        let truths: Vec<_> = nodes.iter().map(plain_truth).collect();
        if truths.contains(&Some(decisive)) { Some(decisive) } else { (!truths.contains(&None)).then_some(!decisive) }
    };
    match node {
        Node::And(nodes) => junction(nodes, false),
        Node::Or(nodes) => junction(nodes, true),
        Node::Not(inner) => plain_truth(inner).map(|truth| !truth),
        Node::Related(_, inner) | Node::Element(_, inner) => plain_truth(inner).filter(|truth| !truth),
        Node::Compare(comparison) => match comparison.test() {
            Test::IsIn(values) | Test::ContainsAny(values) if values.is_empty() => Some(false),
            _ => None,
        },
        _ => None,
    }
}

impl std::fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut built = self.clone();
        built.build_tree();
        write!(f, "{:?} where {}", self.entity, built.tree())
    }
}
