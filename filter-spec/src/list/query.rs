//! What a request asks of a list, checked against the entity.

use std::borrow::Cow;

use super::sort::SortKey;
use crate::Error;
use crate::entity::{Column, EntityMeta, Relation};
use crate::request::spec::ListNames;
use crate::tree::path::{Position, Route, Target};
use crate::tree::{Node, Operand};
use crate::value::Kind;

/// Values of a facet, unless it says otherwise.
pub const FACET_VALUES: u64 = 100;

#[derive(Clone, Default)]
pub struct ListQuery<'a> {
    /// Without the primary key, which breaks ties.
    pub sort: Vec<SortKey>,
    pub paging: Option<Paging<'a>>,
    pub selection: Selection,
    pub facets: Vec<FacetQuery<'a>>,
    /// A policy's say in what records hold, also those that the server itself loads.
    pub visibility: Option<&'a dyn Visibility>,
}

/// Which columns records may show, beyond `#[column(hidden)]`.
pub trait Visibility: Sync {
    /// For a column of the entity at the end of these relations from the root.
    fn shows(&self, relations: &[&'static Relation], column: &'static Column) -> bool;
}

#[derive(Clone, Debug)]
pub struct Paging<'a> {
    pub start: Start<'a>,
    /// At least 1.
    pub size: u64,
    /// Whether the page has its total.
    pub total: bool,
    /// For errors and links.
    pub names: &'static ListNames,
}

/// Where a page starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Start<'a> {
    /// From 1.
    Page(u64),
    Offset(u64),
    Cursor(Cow<'a, str>),
}

impl Paging<'_> {
    /// The rows to skip, or `None` if a database can't skip so many.
    pub fn offset(&self) -> Option<i64> {
        let rows = match self.start {
            Start::Page(page) => page.checked_sub(1)?.checked_mul(self.size)?,
            Start::Offset(offset) => offset,
            Start::Cursor(_) => 0,
        };
        // The database adds the size and one more row to it.
        i64::try_from(rows.checked_add(self.size)?.checked_add(1)?).ok().and(rows.try_into().ok())
    }
}

/// What is read of an entity's rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// `None` is all. The key always comes.
    pub fields: Option<Vec<&'static Column>>,
    pub includes: Vec<(&'static Relation, Selection)>,
}

impl Selection {
    /// Loads the relations along a path, and returns what is read of the last.
    pub fn include(&mut self, relations: &[&'static Relation]) -> &mut Selection {
        relations.iter().fold(self, |selection, relation| {
            let at = selection.includes.iter().position(|include| include.0 == *relation).unwrap_or_else(|| {
                selection.includes.push((relation, Selection::default()));
                selection.includes.len() - 1
            });
            &mut selection.includes[at].1
        })
    }

    /// What is read at the end of these relations, if they are loaded.
    pub fn included(&mut self, relations: &[&'static Relation]) -> Option<&mut Selection> {
        relations.iter().try_fold(self, |selection, relation| {
            selection.includes.iter_mut().find(|include| include.0 == *relation).map(|include| &mut include.1)
        })
    }

    /// Loads what either loads. Where both name fields, the later's count.
    pub fn merge(&mut self, later: Selection) {
        self.fields = later.fields.or(self.fields.take());
        for (relation, selection) in later.includes {
            self.include(&[relation]).merge(selection);
        }
    }
}

/// The relations of a path that ends at one.
pub fn relation_path(entity: &'static EntityMeta, path: &str) -> Result<Vec<&'static Relation>, Error> {
    let Route { mut relations, target: Target::Relation(last) } = Route::resolve(Position::Row(entity), path)? else {
        return Err(Error::invalid(format_args!("`{path}` is a column; only a relation can be loaded")));
    };
    relations.push(last);
    Ok(relations)
}

/// A column, with the relations to it, that `fields` can name.
pub fn field_path(entity: &'static EntityMeta, path: &str) -> Result<(Vec<&'static Relation>, &'static Column), Error> {
    match Route::resolve(Position::Row(entity), path)? {
        Route { relations, target: Target::Value(Operand { column: Some(column), keys: None, .. }) }
            if !column.hidden =>
        {
            Ok((relations, column))
        }
        _ => Err(Error::invalid(format_args!("`{path}` can't be selected: it is hidden, or no whole column"))),
    }
}

/// The value at the end of a path, which inside JSON has the declared type, or else is text.
pub(crate) fn value_path(
    entity: &'static EntityMeta,
    path: &str,
    json_type: Option<Kind>,
) -> Result<(Vec<&'static Relation>, Operand), Error> {
    let Route { relations, target: Target::Value(operand) } = Route::resolve(Position::Row(entity), path)? else {
        return Err(Error::invalid(format_args!("`{path}` is a relation; name one of its fields")));
    };
    Ok((relations, operand.declared_as(json_type)))
}

impl Operand {
    /// Gives a value inside JSON its declared type, or else text.
    pub(crate) fn declared_as(mut self, json_type: Option<Kind>) -> Self {
        if self.in_json {
            self.kind = match json_type {
                Some(Kind::Bool) => Kind::Bool,
                Some(Kind::Integer(_) | Kind::Float32 | Kind::Float64 | Kind::Decimal) => Kind::Decimal,
                _ => Kind::Text,
            };
        }
        self
    }
}

#[derive(Clone, Debug)]
pub struct FacetQuery<'a> {
    pub name: Cow<'static, str>,
    pub relations: Vec<&'static Relation>,
    /// A list is counted by its elements.
    pub operand: Operand,
    pub limit: u64,
    /// What stands in for the condition of the filter that asked for this facet.
    pub condition: Option<Node<'a>>,
}

impl FacetQuery<'_> {
    pub fn resolve(
        entity: &'static EntityMeta,
        name: Cow<'static, str>,
        path: &str,
        json_type: Option<Kind>,
    ) -> Result<Self, Error> {
        let (relations, operand) = value_path(entity, path, json_type)?;
        if operand.kind == Kind::Bytes {
            return Err(Error::invalid(format_args!("`{path}` is binary data, which has no facet")));
        }
        Ok(Self { name, relations, operand, limit: FACET_VALUES, condition: None })
    }
}
