//! What the server gives to a query beside its filter: scopes, a time zone and named values.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, TimeDelta, TimeZone, Utc};

use crate::tree::aggregation::with_aggregates_merged;
use crate::tree::{Aggregation, Node};
use crate::value::Value;
use crate::zone::{Calendar, Zone};
use crate::{Column, Entity, EntityMeta, Error, ErrorKind, Filter, IntoValue, Relation};

static EVERYTHING: Node<'static> = Node::TRUE;

/// Whose rows a scope narrows.
#[derive(Clone, Copy, PartialEq)]
enum Scoped {
    Entity(&'static EntityMeta),
    Relation(&'static Relation),
}

impl Scoped {
    fn entity(self) -> Option<&'static EntityMeta> {
        if let Scoped::Entity(entity) = self { Some(entity) } else { None }
    }
}

impl fmt::Debug for Scoped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Scoped::Entity(entity) => f.write_str(entity.name),
            Scoped::Relation(relation) => write!(f, "{}::{}", (relation.source)().name, relation.name),
        }
    }
}

/// The server's settings for a query: scopes such as a tenant's, a time zone, a clock, a time-out and named values.
///
/// Give it to `Select::context`, `Fragment::context` or [`Condition::resolve`](crate::Condition::resolve). It owns all
/// its data, so you can make one for each user or tenant and keep it.
///
/// ```
/// use filter_spec::prelude::*;
/// use filter_spec::{Condition, InMemory};
///
/// #[derive(Entity)]
/// #[entity(needs_scope)]
/// struct Invoice {
///     id: i64,
///     tenant: i64,
/// }
///
/// let invoices = [Invoice { id: 1, tenant: 7 }, Invoice { id: 2, tenant: 8 }];
/// let everything = Condition::<Invoice>::empty();
///
/// let context = Context::new().scope::<Invoice>(Rule::new("tenant", Op::Equals, 7))?;
/// let found = everything.resolve(&context, &mut InMemory::new(&invoices))?;
/// assert!(found.len() == 1 && found[0].id == 1);
///
/// // With `needs_scope`, a query that forgets the scope fails.
/// assert!(everything.resolve(&Context::new(), &mut InMemory::new(&invoices)).is_err());
/// # Ok::<(), filter_spec::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Context {
    scopes: Vec<(Scoped, Node<'static>)>,
    zone: Option<Arc<dyn Zone>>,
    now: Option<DateTime<Utc>>,
    values: Vec<(&'static str, Value<'static>)>,
    timeout: Option<Duration>,
}

impl Context {
    /// A context with no scopes and no values, in UTC.
    pub const fn new() -> Self {
        Self { scopes: Vec::new(), zone: None, now: None, values: Vec::new(), timeout: None }
    }

    /// Hides the rows of `E` that do not match: at the root, along a path, in a join table, a sort key, a facet or
    /// a loaded relation. Several scopes on one entity are ANDed, and no scope weakens another. SQL that you wrote is
    /// not rewritten.
    ///
    /// # Errors
    /// If the filter does not fit `E`, is empty, or has a part with no value: a tenant that is `None` must not open
    /// the rows of the others.
    pub fn scope<E: Entity>(self, filter: impl Filter<E>) -> Result<Self, Error> {
        self.scoped_by(Scoped::Entity(E::meta()), filter)
    }

    /// Hides the rows that do not match only where they are reached through this relation of `E`, whose target is `T`.
    /// Other ways to `T`, and `T` as the root, keep all their rows. In all else it is like [`Self::scope`].
    ///
    /// ```
    /// # use filter_spec::prelude::*;
    /// #[derive(Entity)]
    /// #[belongs_to(name = "manager", target = Employee, foreign_key = "manager_id")]
    /// struct Employee {
    ///     id: i64,
    ///     manager_id: Option<i64>,
    ///     active: bool,
    /// }
    ///
    /// // Every employee is listed, and one whose manager is not active has no manager.
    /// let active = Rule::new("active", Op::Equals, true);
    /// let context = Context::new().scope_relation::<Employee, Employee>("manager", active)?;
    /// # Ok::<(), filter_spec::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `E` has no such relation to `T`, and as [`Self::scope`].
    pub fn scope_relation<E: Entity, T: Entity>(self, relation: &str, filter: impl Filter<T>) -> Result<Self, Error> {
        let (source, target) = (E::meta(), T::meta());
        let Some(found) = source.relation(relation).filter(|found| found.target() == target) else {
            let message = format_args!("`{}` has no relation `{relation}` to `{}`", source.name, target.name);
            return Err(Error::invalid(message));
        };
        self.scoped_by(Scoped::Relation(found), filter)
    }

    fn scoped_by<E: Entity>(self, scoped: Scoped, filter: impl Filter<E>) -> Result<Self, Error> {
        let (condition, name) = (filter.condition()?, format!("{scoped:?}"));
        if condition.skips_filter {
            let message =
                format_args!("a filter in the scope for `{name}` has no value, and skipping it would open rows");
            return Err(Error::new(ErrorKind::MissingContext, message));
        }
        let Some(node) = condition.into_parts().0 else {
            let advice = scoped.entity().map(|_| format!("; to see every row, use `unscoped::<{name}>()`"));
            let message = format_args!("the scope for `{name}` is empty{}", advice.unwrap_or_default());
            return Err(Error::new(ErrorKind::MissingContext, message));
        };
        Ok(self.with_scope(scoped, node.into_owned()))
    }

    /// Lets a query reach `E` without a scope, although `E` has `needs_scope`. A scope that is set still applies.
    pub fn unscoped<E: Entity>(self) -> Self {
        self.with_scope(Scoped::Entity(E::meta()), Node::TRUE)
    }

    fn with_scope(mut self, scoped: Scoped, node: Node<'static>) -> Self {
        let earlier = self.scopes.iter().position(|scope| scope.0 == scoped).map(|at| self.scopes.remove(at).1);
        self.scopes.push((scoped, earlier.unwrap_or(Node::TRUE).and(node)));
        self
    }

    #[inline]
    fn given_scope(&self, scoped: Scoped) -> Option<&Node<'static>> {
        self.scopes.iter().find(|scope| scope.0 == scoped).map(|scope| &scope.1)
    }

    /// The time zone in which filters read days, and times that have no zone: a `chrono_tz::Tz` or a `FixedOffset`.
    pub fn time_zone(mut self, zone: impl TimeZone + Send + Sync + 'static) -> Self {
        self.zone = Some(Arc::new(zone));
        self
    }

    /// Stops the clock at this instant, for a test. Otherwise each query reads the system's clock once, so that a
    /// [`Period`](crate::Period) such as `today` means the same in all its statements.
    pub fn now(mut self, instant: DateTime<Utc>) -> Self {
        // Room for any shift from it, in years that no database holds anyway.
        const MARGIN: TimeDelta = TimeDelta::days(10_000 * 366);
        self.now = Some(instant.clamp(DateTime::<Utc>::MIN_UTC + MARGIN, DateTime::<Utc>::MAX_UTC - MARGIN));
        self
    }

    /// This context with its clock stopped, if it is running and the scopes, these trees or something else may read it.
    #[doc(hidden)]
    pub fn stopped_for<'n>(&'n self, trees: impl Iterator<Item = &'n Node<'n>>, is_read: bool) -> Option<Self> {
        let mut trees = trees.chain(self.scopes.iter().map(|scope| &scope.1));
        (self.now.is_none() && (is_read || trees.any(Node::reads_clock)))
            .then(|| self.clone().now(self.calendar().now()))
    }

    fn calendar(&self) -> Calendar<'_> {
        Calendar::new(self.zone.as_deref(), self.now)
    }

    /// The value that filters take with `context = "name"`, and that computed columns bind as `{context.name}`.
    /// `None` is NULL for a column, and an error for a filter.
    pub fn value<'a>(mut self, name: &'static str, value: impl IntoValue<'a>) -> Self {
        self.values.push((name, value.into_argument().map_or(Value::Null, |argument| argument.value.into_owned())));
        self
    }

    /// Has the database stop each query that takes longer. Of several time-outs, the shortest holds.
    ///
    /// It is for a `Select` of `filter-sqlx`. A `Fragment` and the in-memory resolver run no query, and ignore it.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(self.timeout.map_or(timeout, |earlier| earlier.min(timeout)));
        self
    }

    #[doc(hidden)]
    pub fn time_limit(&self) -> Option<Duration> {
        self.timeout
    }

    /// Both contexts: every scope and time-out holds, and the later zone, clock and values win.
    #[doc(hidden)]
    pub fn merged(mut self, later: &Self) -> Self {
        self.zone = later.zone.clone().or(self.zone);
        self.now = later.now.or(self.now);
        self.values.extend_from_slice(&later.values);
        self.timeout = self.timeout.into_iter().chain(later.timeout).min();
        later.scopes.iter().fold(self, |merged, (scoped, node)| merged.with_scope(*scoped, node.clone()))
    }

    /// What [`Self::value`] set for this name. For a resolver that writes computed columns.
    pub fn named_value(&self, name: &str) -> Option<&Value<'static>> {
        self.values.iter().rev().find(|value| value.0 == name).map(|value| &value.1)
    }

    /// The tree on `entity` with every scope put in, and with instants in each test of a timestamp.
    #[doc(hidden)]
    pub fn apply<'n, 'a>(
        &'n self,
        entity: &'static EntityMeta,
        node: &'n Node<'a>,
    ) -> Result<Cow<'n, Node<'a>>, Error> {
        let [scope, node] = self.apply_apart(entity, node)?;
        Ok(if scope.as_constant() == Some(true) { node } else { Cow::Owned(scope.into_owned().and(node.into_owned())) })
    }

    /// The same as two conjuncts: the scope of `entity`, and the tree. That mostly saves a copy of both.
    #[doc(hidden)]
    #[inline]
    pub fn apply_apart<'n, 'a>(
        &'n self,
        entity: &'static EntityMeta,
        node: &'n Node<'a>,
    ) -> Result<[Cow<'n, Node<'a>>; 2], Error> {
        let scope = match self.given_scope(Scoped::Entity(entity)) {
            None if !entity.needs_scope => Cow::Borrowed(&EVERYTHING),
            Some(scope) if !self.may_change(scope) => Cow::Borrowed(scope),
            _ => Cow::Owned(self.scope_of(entity)?),
        };
        Ok([scope, if self.may_change(node) { Cow::Owned(self.rewritten(node)?) } else { Cow::Borrowed(node) }])
    }

    fn rewritten<'a>(&self, node: &Node<'a>) -> Result<Node<'a>, Error> {
        // Only the tree is composed: two tenants whose names differ only in normalization must stay apart.
        Scoping::new(self).rewrite(&node.with_composed_text())
    }

    /// What a row of `entity` must meet to exist for the query.
    #[doc(hidden)]
    pub fn scope_of(&self, entity: &'static EntityMeta) -> Result<Node<'static>, Error> {
        Scoping::new(self).scope_of(entity)
    }

    /// What a related row, and the row of the join table that leads to it, must meet to exist for the query.
    /// For a resolver that follows a sort key's relations, since a condition's tree has its scopes already.
    ///
    /// # Errors
    /// If an entity that it reaches needs a scope and has none.
    pub fn scope_across(&self, relation: &Relation) -> Result<Node<'static>, Error> {
        Scoping::new(self).scope_across(relation)
    }

    /// How an aggregate is worked out within the scopes. For a resolver that sorts by one or selects one,
    /// since a condition's tree has this already.
    ///
    /// # Errors
    /// If the column is no aggregate, or an entity that it reaches needs a scope and has none.
    pub fn aggregation(&self, column: &'static Column) -> Result<Aggregation, Error> {
        Scoping::new(self).aggregation(column)
    }

    /// The same where a scope uses the aggregate.
    #[doc(hidden)]
    pub fn aggregation_in_scope(&self, column: &'static Column) -> Result<Aggregation, Error> {
        Scoping { ignores_scopes: true, ..Scoping::new(self) }.aggregation(column)
    }

    fn concerns(&self, entity: &EntityMeta) -> bool {
        entity.needs_scope || self.scopes.iter().any(|scope| scope.0.entity() == Some(entity))
    }

    /// The entities whose scopes hold for the relation's join table.
    fn join_entities(&self, relation: &Relation) -> impl Iterator<Item = &'static EntityMeta> {
        let through = relation.through;
        let named = through.and_then(|through| through.entity).map(|meta| meta());
        let is_on_table = move |entity: &&_| Some(*entity) != named && through.is_some_and(|it| it.is_table_of(entity));
        named.into_iter().chain(self.scopes.iter().filter_map(|scope| scope.0.entity()).filter(is_on_table))
    }

    /// Most trees need no scope, time zone or second spelling, and so no copy.
    #[inline(always)]
    fn may_change(&self, node: &Node<'_>) -> bool {
        let Node::Compare(comparison) = node else { return self.may_change_within(node) };
        comparison.needs_zone() || comparison.operand.is_aggregate() || comparison.has_decomposed_text()
    }

    fn may_change_within(&self, node: &Node<'_>) -> bool {
        match node {
            Node::And(nodes) | Node::Or(nodes) => nodes.iter().any(|node| self.may_change(node)),
            Node::Related(relation, _) if self.has_scope_across(relation) => true,
            Node::Not(inner) | Node::Related(_, inner) | Node::JoinRow(_, inner) | Node::Element(_, inner) => {
                self.may_change(inner)
            }
            Node::Aggregate(..) | Node::Compare(_) | Node::Deferred(_) => true,
        }
    }

    #[inline]
    fn has_scope_across(&self, relation: &'static Relation) -> bool {
        self.concerns(relation.target())
            || self.given_scope(Scoped::Relation(relation)).is_some()
            || (relation.through.is_some() && self.join_entities(relation).any(|entity| self.concerns(entity)))
    }
}

/// Puts a context's scopes and time zone into a tree.
struct Scoping<'c> {
    context: &'c Context,
    calendar: Calendar<'c>,
    /// The scopes that are being put in. A scope is not applied within itself.
    open: Vec<Scoped>,
    /// Whether this is under an odd number of negations within a scope. Hiding related rows there would let more rows
    /// pass that scope, so it sees them all.
    is_negated_in_scope: bool,
    /// Whether this is within an aggregate that a scope uses. Hiding rows could change its value either way, so it
    /// sees them all.
    ignores_scopes: bool,
    /// The aggregates that are being worked out. Within a scope the list starts anew, since there they see other rows.
    aggregates: Vec<&'static Column>,
    has_met_scope: bool,
}

impl<'c> Scoping<'c> {
    fn new(context: &'c Context) -> Self {
        Self {
            context,
            calendar: context.calendar(),
            open: Vec::new(),
            is_negated_in_scope: false,
            ignores_scopes: false,
            aggregates: Vec::new(),
            has_met_scope: false,
        }
    }

    fn scope_of(&mut self, entity: &'static EntityMeta) -> Result<Node<'static>, Error> {
        self.scope(Scoped::Entity(entity))
    }

    fn scope(&mut self, scoped: Scoped) -> Result<Node<'static>, Error> {
        let scope = self.context.given_scope(scoped);
        self.has_met_scope |= scope.is_some_and(|scope| scope.as_constant() != Some(true));
        match (scope, scoped) {
            (None, Scoped::Entity(entity)) if entity.needs_scope => Err(missing_scope(entity)),
            (Some(scope), _) if !self.is_negated_in_scope && !self.ignores_scopes && !self.open.contains(&scoped) => {
                self.open.push(scoped);
                let scope = self.rewrite(scope);
                self.open.pop();
                scope
            }
            _ => Ok(Node::TRUE),
        }
    }

    fn scope_across(&mut self, relation: &Relation) -> Result<Node<'static>, Error> {
        let own = Scoped::Relation(&(relation.source)().relations[relation.index]);
        let mut scopes = self.scope_of(relation.target())?.and(self.scope(own)?);
        for entity in self.context.join_entities(relation) {
            let scope = self.scope_of(entity)?;
            if scope.as_constant() != Some(true) {
                scopes = scopes.and(Node::JoinRow(entity, Box::new(scope)));
            }
        }
        Ok(scopes)
    }

    fn aggregation(&mut self, column: &'static Column) -> Result<Aggregation, Error> {
        if self.open.is_empty() && self.aggregates.contains(&column) {
            return Err(Error::invalid(format_args!("the aggregate `{column:?}` depends on itself")));
        }
        let mut aggregation = Aggregation::declared(column)?;
        aggregation.ignores_scopes = self.ignores_scopes || !self.open.is_empty();
        let outer = if self.open.is_empty() { &self.aggregates[..] } else { &[] };
        let aggregates = [outer, &[column]].concat();
        let mut inner = Self { ignores_scopes: aggregation.ignores_scopes, aggregates, ..Self::new(self.context) };
        for (relation, condition) in &mut aggregation.steps {
            *condition = inner.scope_across(relation)?.and(inner.rewrite(condition)?);
        }
        if let Some(value) = aggregation.value.filter(|value| value.aggregate.is_some()) {
            aggregation.inner = Some(Box::new(inner.aggregation(value)?));
        }
        aggregation.has_scopes = inner.has_met_scope;
        self.has_met_scope |= inner.has_met_scope;
        Ok(aggregation)
    }

    fn rewrite<'a>(&mut self, node: &Node<'a>) -> Result<Node<'a>, Error> {
        let mut each = |nodes: &[Node<'a>]| nodes.iter().map(|node| self.rewrite(node)).collect::<Result<_, _>>();
        Ok(match node {
            Node::And(nodes) => Node::And(with_aggregates_merged(each(nodes)?, Node::and)),
            Node::Or(nodes) => Node::Or(with_aggregates_merged(each(nodes)?, Node::or)),
            Node::Not(inner) => {
                let is_in_scope = !self.open.is_empty();
                self.is_negated_in_scope ^= is_in_scope;
                let inner = self.rewrite(inner);
                self.is_negated_in_scope ^= is_in_scope;
                inner?.negated()
            }
            Node::Related(relation, inner) => {
                Node::Related(relation, Box::new(self.scope_across(relation)?.and(self.rewrite(inner)?)))
            }
            Node::JoinRow(entity, inner) => Node::JoinRow(entity, Box::new(self.rewrite(inner)?)),
            Node::Element(list, inner) => Node::Element(list.clone(), Box::new(self.rewrite(inner)?)),
            Node::Aggregate(..) => node.clone(),
            Node::Compare(comparison) => {
                let test = if comparison.needs_zone() { comparison.in_zone(&self.calendar) } else { node.clone() };
                match comparison.operand.column.filter(|column| column.aggregate.is_some()) {
                    Some(column) => Node::Aggregate(Box::new(self.aggregation(column)?), Box::new(test)),
                    None => test,
                }
            }
            Node::Deferred(deferred) => self.rewrite(&deferred.with_value(self.context.named_value(deferred.name))?)?,
        })
    }
}

fn missing_scope(entity: &EntityMeta) -> Error {
    let name = entity.name;
    let message = format_args!("`{name}` needs a scope: give the query a `Context` with `scope::<{name}>(…)`");
    Error::new(ErrorKind::MissingContext, message)
}

/// Leaves the values out, since they may identify a user.
impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scoped: Vec<_> = self.scopes.iter().map(|scope| scope.0).collect();
        f.debug_struct("Context").field("scoped", &scoped).finish_non_exhaustive()
    }
}
