//! A request's statements with their paths followed, worked out once for each entity. A request only fills it in.

use std::sync::OnceLock;

use super::arguments::{ALWAYS, SlotSet};
use super::attributes::Attributes;
use super::custom::CustomFilter;
use super::description::{Description, Item, Statement, join_path};
use super::input::Input;
use super::list_template::ListTemplate;
use super::spec::{Action, FilterSpec, Junction};
use super::switch::Switch;
use crate::tree::Node;
use crate::tree::lower::Options;
use crate::tree::path::{Position, Quantifier, Route, Target};
use crate::{EntityMeta, Error, Op, Relation};

/// The templates of one request struct, one for each entity: a linked list that only grows, so reading takes no lock.
#[derive(Default)]
pub(crate) struct Templates(OnceLock<Box<Link>>);

struct Link {
    entity: &'static EntityMeta,
    template: Result<Template, Error>,
    next: Templates,
}

pub(crate) struct Template {
    pub(super) root: Group,
    pub(crate) list: ListTemplate,
}

pub(super) struct Group {
    pub junction: Junction,
    pub negate: bool,
    pub quantifier: Option<(Quantifier, Route)>,
    pub switch: Option<Box<Switch>>,
    /// Set where this gathers the filters of one conjunction that cross the relation.
    same_row: Option<&'static Relation>,
    /// Each with the slots that can make it apply, so that the others are passed over quickly.
    pub clauses: Vec<(SlotSet, Clause)>,
}

pub(super) enum Clause {
    Leaf(Box<Leaf>),
    Group(Box<Group>),
    Always(Box<Node<'static>>),
}

pub(super) struct Leaf {
    pub operation: Operation,
    pub negate: bool,
    pub options: Options,
    /// One for each value that the operator takes.
    pub inputs: Vec<Input>,
    /// From the entity, for errors and facets.
    pub path: String,
}

pub(super) enum Operation {
    Compare(Route, Op),
    /// With the name of the context's value.
    Context(Route, Op, &'static str),
    /// With each route's path from the entity.
    Search(Vec<Route>, Vec<String>),
    Custom(Position, CustomFilter),
}

impl Templates {
    /// `description` must be the same in every call.
    #[inline]
    pub(crate) fn get(&self, description: &Description, entity: &'static EntityMeta) -> Result<&Template, Error> {
        let mut templates = self;
        loop {
            let new = || Box::new(Link { entity, template: Template::new(description, entity), next: Self::default() });
            let link = templates.0.get_or_init(new);
            if link.entity == entity {
                return link.template.as_ref().map_err(Error::clone);
            }
            templates = &link.next;
        }
    }
}

impl Template {
    fn new(description: &Description, entity: &'static EntityMeta) -> Result<Self, Error> {
        let compile = || {
            // Binding has checked the constraints, unless they come from an entity that it did not know.
            let attributes = description.spec.entity.is_none().then(|| description.attributes(Some(entity)));
            let compiler = Compiler { description, attributes };
            let mut root = Group::new(Junction::And);
            for statement in &description.statements {
                root.push_group(compiler.statement(statement, Position::Row(entity), "")?);
            }
            for fetch in description.fetching.iter().filter(|fetch| fetch.inner) {
                let has_row = Route::resolve(Position::Row(entity), fetch.path)?.quantify(Quantifier::Any, Node::TRUE);
                root.clauses.push((ALWAYS, Clause::Always(Box::new(has_row))));
            }
            root.dissolve_lone_groups();
            Ok(Self { root, list: ListTemplate::new(description, entity)? })
        };
        compile().map_err(|cause: Error| Error::invalid(format_args!("in `{}`: {cause}", description.spec.name)))
    }
}

struct Compiler<'d> {
    description: &'d Description,
    attributes: Option<Vec<Attributes>>,
}

impl Compiler<'_> {
    fn statement(&self, statement: &Statement, start: Position, path: &str) -> Result<Group, Error> {
        let spec = statement.spec;
        let switch = Switch::new(self.description, statement, path)?.map(Box::new);
        let mut group = Group { negate: spec.negate, switch, ..Group::new(spec.junction) };
        let (mut start, mut path) = (start, path.to_owned());
        if let Some((quantifier, inner_path)) = spec.quantifier {
            let route = Route::resolve(start, inner_path)?;
            (start, path) = (route.inside()?, join_path(&path, inner_path));
            group.quantifier = Some((quantifier, route));
        }
        for item in &statement.items {
            match item {
                Item::Statement(inner) => group.push_group(self.statement(inner, start, &path)?),
                Item::Filter(_, slots) if slots.iter().any(|&slot| self.description.repeats_bare_name(slot)) => {}
                Item::Filter(filter, slots) => {
                    group.push_leaf(self.leaf(filter, slots, start, &path)?, filter.shares_related_row(spec.junction))
                }
            }
        }
        Ok(group)
    }

    fn leaf(&self, filter: &'static FilterSpec, slots: &[usize], start: Position, path: &str) -> Result<Leaf, Error> {
        let operation = match filter.action {
            Action::Compare(op) => match (Route::resolve(start, filter.path)?, filter.context) {
                (route, Some(name)) => Operation::Context(route, op, name),
                (route, None) => Operation::Compare(route, op),
            },
            Action::Search(paths) => Operation::Search(
                paths.iter().map(|each| Route::resolve(start, each)).collect::<Result<_, _>>()?,
                paths.iter().map(|each| join_path(path, each)).collect(),
            ),
            Action::Custom { call, .. } => Operation::Custom(start, call),
        };
        let path = join_path(path, filter.paths()[0]);
        let count = if filter.context.is_some() { 0 } else { filter.arity() };
        let inputs = (0..count).map(|place| match (slots.get(place), &operation) {
            (Some(&slot), _) => {
                let attributes = self.attributes.as_ref().map(|attributes| &attributes[slot]);
                Input::parameter(filter, place, slot, &self.description.params[slot], attributes)
            }
            (None, Operation::Compare(route, _)) => Input::constant(filter, place, Some(&route.target)),
            (None, _) => Input::constant(filter, place, None),
        });
        let inputs = inputs.collect::<Result<_, _>>().map_err(|cause| invalid_filter(&path, &cause))?;
        let options = Options {
            ignore_case: filter.ignore_case,
            ignore_accents: filter.ignore_accents,
            exclude_nulls: filter.exclude_nulls,
        };
        Ok(Leaf { operation, negate: filter.negate, options, inputs, path })
    }
}

/// A fault in a filter that the program, not the request, is to blame for.
pub(super) fn invalid_filter(path: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::invalid(format_args!("the filter on `{path}`: {cause}"))
}

impl Group {
    fn new(junction: Junction) -> Self {
        Self { junction, negate: false, quantifier: None, switch: None, same_row: None, clauses: Vec::new() }
    }

    fn push_group(&mut self, group: Group) {
        // A group with the same junction is merged into this one. Its same-row groups are closed, so that no filter of
        // this statement joins them.
        if let Some(switch) = &group.switch {
            self.clauses.push((switch.trigger(), Clause::Group(Box::new(group))));
        } else if group.junction == self.junction && !group.negate && group.quantifier.is_none() {
            self.clauses.extend(group.clauses.into_iter().map(|(slots, mut clause)| {
                if let Clause::Group(inner) = &mut clause {
                    inner.same_row = None;
                }
                (slots, clause)
            }));
        } else {
            self.clauses
                .push((group.clauses.iter().fold(0, |all, clause| all | clause.0), Clause::Group(Box::new(group))));
        }
    }

    fn push_leaf(&mut self, mut leaf: Leaf, shares_related_row: bool) {
        let slots = leaf.inputs.iter().map(Input::trigger).reduce(|all, slots| all | slots).unwrap_or(ALWAYS);
        let shared = match &mut leaf.operation {
            Operation::Compare(route, _) | Operation::Context(route, ..) if shares_related_row => {
                std::mem::take(&mut route.relations)
            }
            _ => Vec::new(),
        };
        let group = shared.into_iter().fold(self, |group, relation| group.same_row(relation, slots));
        group.clauses.push((slots, Clause::Leaf(Box::new(leaf))));
    }

    /// A comparison that is alone on its related row crosses the relation itself, which is less to fill.
    fn dissolve_lone_groups(&mut self) {
        for (_, clause) in &mut self.clauses {
            if let Clause::Group(group) = clause {
                group.dissolve_lone_groups();
                if let Some(leaf) = group.take_lone_comparison() {
                    *clause = leaf;
                }
            }
        }
    }

    fn take_lone_comparison(&mut self) -> Option<Clause> {
        let Some((Quantifier::Any, Route { relations, target: Target::Relation(last) })) = &self.quantifier else {
            return None;
        };
        let [(_, Clause::Leaf(leaf))] = &mut self.clauses[..] else { return None };
        let Operation::Compare(route, op) = &mut leaf.operation else { return None };
        // Along a path, `ContainsAll` would let each value be on another row.
        if self.negate || self.switch.is_some() || leaf.negate || *op == Op::ContainsAll {
            return None;
        }
        route.relations = [&relations[..], &[*last], &route.relations].concat();
        self.clauses.pop().map(|(_, clause)| clause)
    }

    /// The group of this conjunction's filters that cross the relation.
    fn same_row(&mut self, relation: &'static Relation, slots: SlotSet) -> &mut Group {
        let is_its_group = |clause: &Clause| matches!(clause, Clause::Group(group) if group.same_row == Some(relation));
        let at = self.clauses.iter().position(|clause| is_its_group(&clause.1)).unwrap_or_else(|| {
            let route = Route { relations: Vec::new(), target: Target::Relation(relation) };
            let quantifier = Some((Quantifier::Any, route));
            let group = Group { quantifier, same_row: Some(relation), ..Group::new(Junction::And) };
            self.clauses.push((0, Clause::Group(Box::new(group))));
            self.clauses.len() - 1
        });
        let (trigger, Clause::Group(group)) = &mut self.clauses[at] else { unreachable!("found or pushed as a group") };
        *trigger |= slots;
        group
    }
}
