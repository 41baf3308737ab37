//! A request struct with everything that it inherits and flattens, worked out once.

use super::param::{Form, Shape};
use super::spec::{
    Action, FetchSpec, FieldSpec, FilterSpec, Fixed, ItemSpec, ListingSpec, LogicSpec, ParamSpec, RequestSpec,
    StatementSpec,
};
use super::template::Templates;
use crate::Op;
use crate::bind::BindPlan;
use crate::entity::Constraints;
use crate::list::listing::ListRole;
use crate::request::param::Argument;
use crate::value::Kind;
use crate::value::read::{BareDate, ReadOptions};

pub struct Description {
    pub spec: &'static RequestSpec,
    /// Flat, in the order of the fields. A parameter's index here is its slot.
    pub params: Vec<Parameter>,
    /// ANDed.
    pub statements: Vec<Statement>,
    pub fetching: Vec<&'static FetchSpec>,
    pub listing: Option<&'static ListingSpec>,
    pub(crate) templates: Templates,
    pub(crate) bind_plan: std::sync::OnceLock<BindPlan>,
}

pub struct Parameter {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// Its own; see [`Description::attributes`].
    pub doc: &'static str,
    pub shape: Shape,
    /// Its own; see [`Description::attributes`].
    pub constraints: &'static Constraints,
    pub read: ReadOptions,
    pub separator: Option<&'static str>,
    /// That of the first filter which has one. For a list, together they are the list.
    pub defaults: &'static [Fixed],
    pub serde_default: Option<fn() -> Option<Argument<'static>>>,
    /// Set for the parameters of a listing.
    pub role: Option<ListRole>,
}

impl Parameter {
    pub fn is_required(&self) -> bool {
        let optional = self.shape.is_option || self.shape.form == Form::List;
        !optional && self.defaults.is_empty() && self.serde_default.is_none()
    }

    pub(crate) fn new(spec: &ParamSpec) -> Self {
        Self {
            name: spec.name,
            aliases: spec.aliases,
            doc: spec.doc,
            shape: spec.shape,
            constraints: spec.constraints,
            read: ReadOptions { format: spec.format, bare_date: BareDate::Keep },
            separator: spec.separator,
            defaults: &[],
            serde_default: spec.serde_default,
            role: None,
        }
    }

    /// Takes what a filter says of its parameter number `place`.
    fn serve(&mut self, filter: &'static FilterSpec, place: usize) {
        self.read.format = self.read.format.or(filter.format);
        self.separator = self.separator.or(filter.separator);
        if self.defaults.is_empty() {
            self.defaults = filter.fixed_at(filter.defaults, place);
        }
        if self.needs_day_edge() {
            let edge = filter.op().map_or(BareDate::Refuse, |op| day_edge(op, place));
            let agrees = self.read.bare_date == BareDate::Keep || self.read.bare_date == edge;
            self.read.bare_date = if agrees { edge } else { BareDate::Refuse };
        }
    }

    /// A `Dynamic` learns its edge from the request's operator.
    fn needs_day_edge(&self) -> bool {
        matches!(self.shape.kind, Kind::Timestamp | Kind::Instant) && self.shape.form != Form::Dynamic
    }
}

/// The edge of a day that means the whole day for an operator's value number `place`.
pub(crate) fn day_edge(op: Op, place: usize) -> BareDate {
    match (op, place) {
        (Op::GreaterOrEquals | Op::Less, _) | (Op::Between, 0) => BareDate::Start,
        (Op::Greater | Op::LessOrEquals | Op::Between, _) => BareDate::End,
        _ => BareDate::Refuse,
    }
}

impl FilterSpec {
    /// `None` for a custom filter.
    pub fn op(&self) -> Option<Op> {
        match self.action {
            Action::Compare(op) => Some(op),
            Action::Custom { .. } => None,
        }
    }

    /// The defaults or constants that make the operator's value number `place`.
    pub fn fixed_at(&self, fixed: &'static [Fixed], place: usize) -> &'static [Fixed] {
        if self.op().map_or(1, Op::arity) == 1 { fixed } else { fixed.get(place..=place).unwrap_or_default() }
    }
}

pub struct Statement {
    pub spec: &'static StatementSpec,
    pub items: Vec<Item>,
}

pub enum Item {
    /// With the slot of each of its `params`.
    Filter(&'static FilterSpec, Vec<usize>),
    Statement(Statement),
}

impl RequestSpec {
    #[inline]
    pub fn describe(&'static self) -> &'static Description {
        self.description.get_or_init(|| Description::new(self))
    }
}

/// A struct's fields with their slots.
type Slots = Vec<(&'static str, usize)>;

/// Each trait that was applied, with the slots of its parameters.
type Applied = Vec<(&'static LogicSpec, Vec<usize>)>;

impl Description {
    fn new(spec: &'static RequestSpec) -> Self {
        let mut description = Self {
            spec,
            params: Vec::new(),
            statements: Vec::new(),
            fetching: Vec::new(),
            listing: None,
            templates: Templates::default(),
            bind_plan: std::sync::OnceLock::new(),
        };
        description.add_struct(spec, &mut Vec::new());
        for param in description.params.iter_mut().filter(|param| param.needs_day_edge()) {
            // No filter gives a meaning to keep.
            if param.read.bare_date == BareDate::Keep {
                param.read.bare_date = BareDate::Start;
            }
        }
        description
    }

    fn add_struct(&mut self, spec: &'static RequestSpec, applied: &mut Applied) {
        let mut slots = Slots::new();
        for field in spec.fields {
            match field {
                FieldSpec::Param(param) => {
                    slots.push((param.field, self.params.len()));
                    self.params.push(Parameter::new(param));
                }
                FieldSpec::Flatten(inner) => self.add_struct(inner(), applied),
                FieldSpec::Listing(listing) => {
                    self.listing = Some(listing);
                    self.params.extend(ListRole::ALL.map(|role| role.parameter(listing)));
                }
            }
        }
        self.add_logic(&spec.logic, &slots, applied);
    }

    fn add_logic(&mut self, logic: &'static LogicSpec, slots: &Slots, applied: &mut Applied) {
        for parent in logic.extends {
            self.add_logic(parent(), slots, applied);
        }
        let mut used = Vec::new();
        let statements: Vec<_> = logic.statements.iter().map(|spec| self.statement(spec, slots, &mut used)).collect();
        if !applied.iter().any(|(seen, with)| std::ptr::eq(*seen, logic) && *with == used) {
            applied.push((logic, used));
            self.statements.extend(statements);
            self.fetching.extend(logic.fetching);
        }
    }

    fn statement(&mut self, spec: &'static StatementSpec, slots: &Slots, used: &mut Vec<usize>) -> Statement {
        let items = spec.items.iter().map(|item| match item {
            ItemSpec::Statement(inner) => Item::Statement(self.statement(inner, slots, used)),
            ItemSpec::Filter(filter) => {
                let slot_of = |field: &&str| slots.iter().find(|slot| slot.0 == *field).map(|slot| slot.1);
                let own: Vec<_> = filter.params.iter().filter_map(slot_of).collect();
                own.iter().enumerate().for_each(|(place, &slot)| self.params[slot].serve(filter, place));
                used.extend(&own);
                Item::Filter(filter, own)
            }
        });
        Statement { spec, items: items.collect() }
    }

    /// Every filter with its slots, and the path from the entity at which its own path starts.
    pub fn filters(&self) -> Vec<(String, &'static FilterSpec, &[usize])> {
        fn visit<'d>(
            statement: &'d Statement,
            start: &str,
            found: &mut Vec<(String, &'static FilterSpec, &'d [usize])>,
        ) {
            let start = join_path(start, statement.spec.quantifier.map_or("", |(_, path)| path));
            for item in &statement.items {
                match item {
                    Item::Filter(filter, slots) => found.push((start.clone(), filter, slots)),
                    Item::Statement(inner) => visit(inner, &start, found),
                }
            }
        }
        let mut found = Vec::new();
        self.statements.iter().for_each(|statement| visit(statement, "", &mut found));
        found
    }
}

/// Two paths as one; either may be empty.
pub fn join_path(start: &str, rest: &str) -> String {
    if start.is_empty() || rest.is_empty() { [start, rest].concat() } else { [start, rest].join(".") }
}
