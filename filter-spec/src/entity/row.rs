//! What `#[derive(Entity)]` calls to get values into and out of a struct. Indexes are those of its metadata.

use super::record::{self, Source};
use super::{ColumnType, Entity, Many, One, Record};
use crate::value::Value;
use crate::{Error, ErrorKind};

/// An entity's values, for the in-memory resolver.
pub trait Row {
    fn __column(&self, index: usize) -> Value<'_>;

    /// `None` for a relation without a field.
    fn __related(&self, index: usize) -> Option<&dyn RelatedRows>;
}

/// A `One` or a `Many`.
pub trait RelatedRows {
    /// `None` if not loaded.
    fn count(&self) -> Option<usize>;

    fn row(&self, index: usize) -> Option<&dyn Row>;
}

impl<T: Entity> RelatedRows for One<T> {
    fn count(&self) -> Option<usize> {
        self.is_loaded().then(|| self.get().iter().count())
    }

    fn row(&self, _: usize) -> Option<&dyn Row> {
        Some(self.get()?)
    }
}

impl<T: Entity> RelatedRows for Many<T> {
    fn count(&self) -> Option<usize> {
        self.get().map(<[T]>::len)
    }

    fn row(&self, index: usize) -> Option<&dyn Row> {
        Some(self.get()?.get(index)?)
    }
}

#[inline]
pub fn read_column<T: ColumnType>(source: &dyn Source, index: usize) -> Result<T, Error> {
    T::from_stored(source.value(index)?).map_err(|cause| unreadable(source, index, &cause))
}

#[cold]
pub(super) fn unreadable(source: &dyn Source, index: usize, cause: &dyn std::fmt::Display) -> Error {
    let (entity, field) = (source.entity().name, source.entity().columns[index].name);
    if source.value(index).is_ok_and(|value| value.is_null()) {
        return Error::new(
            ErrorKind::Decode,
            format_args!("`{entity}::{field}` is NULL in a row: make it an `Option`"),
        );
    }
    record::unreadable(source.entity(), &source.entity().columns[index], cause)
}

pub fn read_one<T: Entity>(source: &dyn Source, index: usize) -> Result<One<T>, Error> {
    let Some(rows) = source.related(index) else { return Ok(One::default()) };
    Ok(One::loaded(rows.first().map(Record::to_entity).transpose()?))
}

pub fn read_many<T: Entity>(source: &dyn Source, index: usize) -> Result<Many<T>, Error> {
    let Some(rows) = source.related(index) else { return Ok(Many::default()) };
    Ok(Many::loaded(rows.iter().map(Record::to_entity).collect::<Result<Vec<T>, _>>()?))
}
