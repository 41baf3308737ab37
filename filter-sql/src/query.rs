//! What a query gathers from its filters and its setters. It is not generic, so it is compiled once.

use std::borrow::Cow;

use filter_spec::__internal::{FacetQuery, ListingSpec, Origin, Selection, StatsQuery, Visibility, relation_path};
use filter_spec::list::{ListQuery, Paging, SortKey, Start};
use filter_spec::tree::{Node, Test};
use filter_spec::{Column, Context, Entity, EntityMeta, Error, Filter, Relation};

use crate::adaptive::Tuning;
use crate::cursor::is_from;
use crate::facet::Facet;
use crate::order::Order;
use crate::sort::Sort;
use crate::strategy::Strategy;

static NO_CONTEXT: Context = Context::new();

#[derive(Clone)]
pub struct Query<'a> {
    pub entity: &'static EntityMeta,
    tree: Node<'a>,
    origin: Origin,
    context: ContextRef<'a>,
    pub strategy: Strategy,
    /// What the requests ask for.
    requested: Option<Box<ListQuery<'a>>>,
    options: Option<Box<Options<'a>>>,
    /// The first error in what was given. It is returned when the query is used.
    error: Option<Error>,
}

#[derive(Clone)]
enum ContextRef<'a> {
    Given(&'a Context),
    Merged(Box<Context>),
}

/// What the program asks for.
#[derive(Clone, Default)]
pub struct Options<'a> {
    pub start: Option<Start<'a>>,
    pub limit: Option<u64>,
    pub without_total: bool,
    pub total_cap: Option<u64>,
    pub max_loaded_rows: Option<u64>,
    /// For tests: sizes to choose a way by, as if every index were there.
    pub tuning: Option<Tuning>,
    pub(crate) selection: Selection,
    sort: Vec<SortKey>,
    facets: Vec<FacetQuery<'a>>,
    stats: Vec<StatsQuery>,
    /// Those of further requests, after the first.
    visibilities: Vec<&'a dyn Visibility>,
}

impl<'a> Query<'a> {
    #[inline]
    pub fn new(entity: &'static EntityMeta) -> Self {
        Self {
            entity,
            tree: Node::And(Vec::new()),
            origin: Origin::Program,
            context: ContextRef::Given(&NO_CONTEXT),
            strategy: Strategy::Auto,
            requested: None,
            options: None,
            error: None,
        }
    }

    /// Keeps the first error.
    #[inline]
    fn checked<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| _ = self.error.get_or_insert(error)).ok()
    }

    /// Returns the error in what was given, if there is one.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        self.error.as_ref().map_or(Ok(()), |error| Err(error.clone()))
    }

    #[inline]
    pub fn filter<E: Entity>(&mut self, filter: &'a (impl Filter<E> + ?Sized)) {
        match filter.__with_list() {
            Ok((condition, list)) => {
                let (node, origin) = condition.into_parts();
                self.origin = self.origin.max(origin);
                self.add(node, list);
            }
            Err(error) => _ = self.error.get_or_insert(error),
        }
    }

    /// Most queries have one filter. Merging it with nothing would give the same, and copy its tree twice.
    #[inline]
    fn add(&mut self, node: Option<Node<'a>>, list: Option<Box<ListQuery<'a>>>) {
        if self.requested.is_some() || self.tree.as_constant() != Some(true) {
            return self.merge(node, list);
        }
        self.requested = list;
        if let Some(node) = node {
            self.tree = node;
        }
    }

    /// Adds a filter to earlier ones.
    fn merge(&mut self, node: Option<Node<'a>>, mut list: Option<Box<ListQuery<'a>>>) {
        // A facet that leaves a filter out does so only within the request that asked for it.
        let narrow = |list: &mut Option<Box<ListQuery<'a>>>, by: &Node<'a>| {
            for facet in list.iter_mut().flat_map(|list| &mut list.facets) {
                facet.condition = facet.condition.take().map(|condition| condition.and(by.clone()));
            }
        };
        narrow(&mut list, &self.tree);
        if let Some(node) = node {
            narrow(&mut self.requested, &node);
            self.tree = std::mem::replace(&mut self.tree, Node::And(Vec::new())).and(node);
        }
        match (&mut self.requested, list) {
            (_, None) => {}
            (None, list) => self.requested = list,
            (Some(requested), Some(list)) => {
                requested.sort.extend(list.sort);
                requested.paging = list.paging.or(requested.paging.take());
                requested.selection.merge(list.selection);
                requested.facets.extend(list.facets);
                requested.stats.extend(list.stats);
                self.options_mut().visibilities.extend(list.visibility);
            }
        }
    }

    pub fn add_context(&mut self, context: &'a Context) {
        // A second context must not take the first one's scopes away.
        self.context = match self.context() {
            earlier if std::ptr::eq(earlier, &NO_CONTEXT) => ContextRef::Given(context),
            earlier => ContextRef::Merged(Box::new(earlier.clone().merged(context))),
        };
    }

    /// The query for one run, in all of whose statements the clock shows the same time.
    pub fn at_one_time(&self) -> Cow<'_, Self> {
        let mut keys = self
            .requested()
            .into_iter()
            .flat_map(|list| &list.sort)
            .chain(self.options().into_iter().flat_map(|options| &options.sort));
        // An aggregate's filter may hold a relative date.
        match self.context().stopped_for([&self.tree].into_iter(), keys.any(|key| key.operand.is_aggregate())) {
            Some(context) => Cow::Owned(Self { context: ContextRef::Merged(Box::new(context)), ..self.clone() }),
            None => Cow::Borrowed(self),
        }
    }

    pub fn sort(&mut self, sort: &Sort<'_>) {
        let key = self.checked(sort.resolve(self.entity));
        self.options_mut().sort.extend(key);
    }

    pub fn facet(&mut self, facet: Facet<'_>) {
        let facet = self.checked(facet.resolve(self.entity));
        self.options_mut().facets.extend(facet);
    }

    pub fn add_stats(&mut self, path: &str) {
        let stats = self.checked(StatsQuery::resolve(self.entity, path.to_owned().into(), path));
        self.options_mut().stats.extend(stats);
    }

    pub fn include(&mut self, path: &str) {
        if let Some(relations) = self.checked(relation_path(self.entity, path)) {
            self.options_mut().selection.include(&relations);
        }
    }

    pub fn select_field(&mut self, path: &str) {
        let entity = self.entity;
        let selected = self.options_mut().selection.select(entity, path);
        self.checked(selected);
    }

    pub fn options_mut(&mut self) -> &mut Options<'a> {
        self.options.get_or_insert_default()
    }

    pub fn options(&self) -> Option<&Options<'a>> {
        self.options.as_deref()
    }

    pub fn context(&self) -> &Context {
        match &self.context {
            ContextRef::Given(context) => context,
            ContextRef::Merged(context) => context,
        }
    }

    pub(crate) fn requested(&self) -> Option<&ListQuery<'a>> {
        self.requested.as_deref()
    }

    pub fn requested_paging(&self) -> Option<&Paging<'a>> {
        self.requested()?.paging.as_ref()
    }

    /// What the program set, else what the request asks for, else the defaults.
    #[inline]
    pub fn paging(&self) -> Paging<'a> {
        static DEFAULT: ListingSpec = ListingSpec::DEFAULT;
        let default = || Paging {
            start: Start::Page(1),
            size: DEFAULT.per_page,
            total: true,
            total_cap: None,
            names: &DEFAULT.names,
        };
        let mut paging = self.requested_paging().map_or_else(default, Paging::clone);
        if let Some(options) = self.options() {
            paging.start = options.start.clone().unwrap_or(paging.start);
            paging.size = options.limit.unwrap_or(paging.size);
            paging.total_cap = options.total_cap.or(paging.total_cap);
            paging.total &= !options.without_total;
        }
        paging
    }

    pub fn facets(&self) -> impl Iterator<Item = &FacetQuery<'a>> {
        let requested = self.requested().map_or(&[][..], |list| &list.facets);
        requested.iter().chain(self.options().map_or(&[][..], |options| &options.facets))
    }

    /// Of several with one name, the first.
    pub fn stats(&self) -> Vec<&StatsQuery> {
        let mut all: Vec<&StatsQuery> = Vec::new();
        let requested = self.requested().into_iter().flat_map(|list| &list.stats);
        for stats in requested.chain(self.options().into_iter().flat_map(|options| &options.stats)) {
            if all.iter().all(|earlier| earlier.name != stats.name) {
                all.push(stats);
            }
        }
        all
    }

    pub(crate) fn order(&self) -> Order {
        let requested = self.requested().map_or(&[][..], |list| &list.sort);
        let Some(options) = self.options() else { return Order::new(self.entity, requested) };
        let order = Order::new(self.entity, requested.iter().chain(&options.sort));
        match &options.start {
            Some(Start::Cursor(text)) => order.with_json_as_text().filter(|old| is_from(text, old)).unwrap_or(order),
            _ => order,
        }
    }

    /// Whether a client may see this column of the entity at the end of these relations.
    pub(crate) fn shows(&self, relations: &[&'static Relation], column: &'static Column) -> bool {
        let further = self.options().into_iter().flat_map(|options| options.visibilities.iter().copied());
        let mut policies = self.requested().and_then(|list| list.visibility).into_iter().chain(further);
        !column.hidden && policies.all(|policy| policy.shows(relations, column))
    }

    /// Whether some filter restricts the rows, and if there are requests, one supplied a value. Scopes do not count.
    pub fn is_filtered(&self) -> Result<bool, Error> {
        self.check()?;
        if self.origin == Origin::EmptyRequest || plain_truth(&self.tree) == Some(true) {
            return Ok(false);
        }
        // A value from the context may be an empty list too.
        let [_, filter] = self.conjuncts()?;
        Ok(plain_truth(&filter) != Some(true))
    }

    /// The filters' tree, with the scopes and the time zone applied.
    #[inline]
    pub(crate) fn condition(&self) -> Result<Cow<'_, Node<'a>>, Error> {
        self.in_context(&self.tree)
    }

    /// The same as the root's scope and the rest.
    #[inline]
    pub(crate) fn conjuncts(&self) -> Result<[Cow<'_, Node<'a>>; 2], Error> {
        self.check()?;
        self.context().apply_apart(self.entity, &self.tree)
    }

    #[inline]
    pub(crate) fn in_context<'n>(&'n self, node: &'n Node<'a>) -> Result<Cow<'n, Node<'a>>, Error> {
        self.check()?;
        self.context().apply(self.entity, node)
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
        write!(f, "{:?} where {}", self.entity, self.tree)
    }
}
