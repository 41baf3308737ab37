//! Follows the paths that a list names: of relations to load, fields to select, and values to sort or count by.

use crate::Error;
use crate::entity::{Column, EntityMeta, Relation};
use crate::tree::Operand;
use crate::tree::path::{Position, Route, Target};
use crate::value::Kind;

/// The relations of a path that ends at one.
pub fn relation_path(entity: &'static EntityMeta, path: &str) -> Result<Vec<&'static Relation>, Error> {
    let Route { mut relations, target: Target::Relation(last) } = Route::resolve(Position::Row(entity), path)? else {
        return Err(Error::invalid(format_args!("`{path}` is a column; only a relation can be loaded")));
    };
    relations.push(last);
    Ok(relations)
}

/// A column, with the relations to it, that `fields` can name.
pub(crate) fn field_path(
    entity: &'static EntityMeta,
    path: &str,
) -> Result<(Vec<&'static Relation>, &'static Column), Error> {
    match Route::resolve(Position::Row(entity), path)? {
        Route { relations, target: Target::Value(Operand { column: Some(column), keys: None, .. }) }
            if !column.hidden && column.has_field =>
        {
            Ok((relations, column))
        }
        _ => Err(Error::invalid(format_args!(
            "`{path}` can't be selected: it is hidden, has no field, or is no whole column"
        ))),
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
