//! Follows a client's path as far as the policy shows it, so that no error or hint knows of anything hidden.

use super::fault::{Fault, Name, within};
use super::policy::Rules;
use super::policy::access::{Part, Relations, Sight};
use crate::entity::{Column, Relation};
use crate::error::nearest;
use crate::list::sort::{Direction, SortKey};
use crate::tree::Operand;
use crate::tree::path::{Position, Route, Target};
use crate::value::Kind;

/// Is read in place of a hidden key in JSON, which so behaves in every way like a key that no document has.
const MISSING_KEY: &str = "(hidden by the policy)";

/// Where a path starts: at the root, or inside an `any`.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    /// From the root.
    relations: Vec<&'static Relation>,
    /// The list whose element it is, and the element's type. The keys of an element go on from those of its array.
    element: Option<(Part, Kind)>,
}

impl Start {
    pub const ROOT: Self = Self { relations: Vec::new(), element: None };
}

/// A path that the policy allows.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub route: Route,
    pub sight: Sight,
    /// The relations from the root to where the path starts.
    before: Vec<&'static Relation>,
    /// `None` for a relation.
    part: Option<Part>,
    /// What the policy says of a value inside JSON.
    pub declared: Option<Kind>,
}

impl Rules {
    /// A path to something that can be tested or sorted by.
    pub fn field(&self, start: &Start, path: &str) -> Result<Field, Fault> {
        let field = self.follow(start, path)?;
        if field.sight == Sight::Partly {
            return Err(Fault::unknown(format_args!("{} can't be used whole; name a key inside it", Name(path))));
        }
        Ok(field)
    }

    /// A path that may also end at JSON of which only a part is visible.
    pub fn follow(&self, start: &Start, path: &str) -> Result<Field, Fault> {
        within(path.len(), self.limits.value_bytes, "bytes in one value")?;
        if let Some((list, kind)) = &start.element {
            let route = Route::resolve(Position::Element(*kind), path).map_err(|cause| dead_end(path, cause))?;
            return self.value(start, route, list.clone(), path);
        }
        let (mut at, mut rest) = (start.relations.clone(), path);
        loop {
            let (name, after) = rest.split_once('.').map_or((rest, None), |(name, after)| (name, Some(after)));
            let entity = self.access.entity_at(&at);
            if let Some(column) = entity.column(name).filter(|column| self.knows(&at, column)) {
                let route = Route::resolve(Position::Row(entity), rest).map_err(|cause| dead_end(path, cause))?;
                let route = Route { relations: at.split_off(start.relations.len()), ..route };
                return self.value(start, route, Part { column, keys: Vec::new() }, path);
            }
            let Some(relation) = entity.relation(name).filter(|relation| self.access.opens(&at, relation)) else {
                return Err(self.unknown_field(&at, path, name));
            };
            within(at.len() + 1, self.limits.relations, "relations along one path")?;
            let Some(after) = after else {
                let route =
                    Route { relations: at.split_off(start.relations.len()), target: Target::Relation(relation) };
                return Ok(Field { route, sight: Sight::Whole, before: at, part: None, declared: None });
            };
            at.push(relation);
            rest = after;
        }
    }

    fn value(&self, start: &Start, mut route: Route, mut part: Part, path: &str) -> Result<Field, Fault> {
        let at = [&start.relations[..], &route.relations[..]].concat();
        let mut sight = Sight::Hidden;
        if let Target::Value(operand) = &mut route.target {
            part.keys.extend(operand.keys().map(Box::from));
            sight = self.access.sight(&at, part.column, &part.keys);
            if sight == Sight::Masked {
                operand.keys = Some([MISSING_KEY.into()].into());
            }
        }
        if sight == Sight::Hidden {
            return Err(Fault::unknown(format_args!("unknown field {}", Name(path))));
        }
        let declared = self.json_types.iter().rev().find(|(typed, _)| *typed == part).map(|(_, kind)| *kind);
        let declared = declared.filter(|_| sight != Sight::Masked);
        Ok(Field { route, sight, before: start.relations.clone(), part: Some(part), declared })
    }

    fn knows(&self, at: &Relations, column: &'static Column) -> bool {
        self.access.sight(at, column, &[]) != Sight::Hidden
    }

    /// A column that can be selected of the entity at the end of these relations.
    pub fn column(&self, at: &Relations, name: &str) -> Result<&'static Column, Fault> {
        let whole = self.access.entity_at(at).columns.iter();
        let whole = whole.filter(|column| self.access.sight(at, column, &[]) == Sight::Whole);
        let found = whole.clone().find(|column| column.name == name);
        found.ok_or_else(|| unknown("field", name, name, whole.map(|column| column.name).collect()))
    }

    /// The relations of a path that is made of nothing else.
    pub fn relations(&self, path: &str) -> Result<Vec<&'static Relation>, Fault> {
        let mut at = Vec::new();
        for name in path.split('.') {
            let Some(relation) = self.open_relations(&at).find(|relation| relation.name == name) else {
                return Err(unknown("relation", path, name, self.open_relations(&at).map(Relation::name).collect()));
            };
            at.push(relation);
            within(at.len(), self.limits.relations, "relations along one path")?;
        }
        Ok(at)
    }

    fn open_relations(&self, at: &Relations) -> impl Iterator<Item = &'static Relation> {
        self.access.entity_at(at).relations.iter().filter(|relation| self.access.opens(at, relation))
    }

    fn unknown_field(&self, at: &Relations, path: &str, name: &str) -> Fault {
        let columns = self.access.entity_at(at).columns.iter().filter(|column| self.knows(at, column));
        let known = columns.map(Column::name).chain(self.open_relations(at).map(Relation::name));
        unknown("field", path, name, known.collect())
    }
}

/// `name` is the step of the path that is none of `known`.
fn unknown(what: &str, path: &str, name: &str, known: Vec<&'static str>) -> Fault {
    const MOST_NAMED: usize = 30;
    let place = if name == path { String::new() } else { format!(" in {}", Name(path)) };
    let advice = match nearest(name, known.iter().copied()) {
        Some(near) => format!("; did you mean `{near}`?"),
        None if known.is_empty() => String::new(),
        None if known.len() > MOST_NAMED => format!("; expected one of {}, …", known[..MOST_NAMED].join(", ")),
        None => format!("; expected one of {}", known.join(", ")),
    };
    Fault::unknown(format_args!("unknown {what} {}{place}{advice}", Name(name)))
}

/// The cause speaks only of a column that is visible.
fn dead_end(path: &str, cause: crate::Error) -> Fault {
    Fault::unknown(format_args!("unknown field {}: {cause}", Name(path)))
}

impl Field {
    pub fn operand(&self) -> Option<&Operand> {
        match &self.route.target {
            Target::Value(operand) => Some(operand),
            Target::Relation(_) => None,
        }
    }

    /// The column's type, or the declared one. `None` for a relation.
    pub fn kind(&self) -> Option<Kind> {
        self.operand().map(|operand| self.declared.unwrap_or(operand.kind))
    }

    /// What it is, for errors: "a date".
    pub fn what(&self) -> String {
        self.kind().map_or_else(|| "a relation".into(), |kind| kind.to_string())
    }

    /// Where paths start inside an `any` on this one.
    pub fn inside(&self, path: &str) -> Result<Start, Fault> {
        let mut relations = [&self.before[..], &self.route.relations[..]].concat();
        match (&self.route.target, self.route.inside(), &self.part) {
            (Target::Relation(last), ..) => {
                relations.push(last);
                Ok(Start { relations, element: None })
            }
            (_, Ok(Position::Element(kind)), Some(list)) => {
                Ok(Start { relations, element: Some((list.clone(), kind)) })
            }
            _ => Err(Fault::unusable(format_args!(
                "expected a relation or a list, but {} is {}",
                Name(path),
                self.what()
            ))),
        }
    }

    pub fn sort_key(&self, descending: bool) -> Result<SortKey, Fault> {
        let is_ordered = |operand: &&Operand| match operand.kind {
            Kind::Json => operand.keys.is_some(),
            kind => !matches!(kind, Kind::List(_)),
        };
        let Some(operand) = self.operand().filter(is_ordered) else {
            return Err(Fault::unknown(format_args!("expected a field with one value, but this is {}", self.what())));
        };
        if self.route.crosses_to_many() {
            return Err(Fault::unknown("expected a field with one value, but this path crosses a to-many relation"));
        }
        Ok(SortKey {
            relations: self.route.relations.clone(),
            operand: operand.clone().declared_as(self.declared),
            direction: Direction { descending, nulls_first: false },
            ignore_case: false,
        })
    }
}
