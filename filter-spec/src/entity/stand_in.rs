//! Fields that another type stands in for as the column: binary data, and what serde stores as JSON.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::ColumnType;
use super::record::Source;
use super::row::{read_column, unreadable};
use crate::Error;
use crate::value::{Kind, Value, ValueError, family};

/// A `Vec<u8>` field, which is binary data and not a list of numbers.
pub trait BytesField: Sized {
    type Stored;

    fn read(source: &dyn Source, index: usize) -> Result<Self, Error>;

    fn value(&self) -> Value<'_>;
}

impl BytesField for Vec<u8> {
    type Stored = Bytes;

    fn read(source: &dyn Source, index: usize) -> Result<Self, Error> {
        read_column(source, index).map(|Bytes(bytes)| bytes)
    }

    fn value(&self) -> Value<'_> {
        Value::Bytes(self.into())
    }
}

impl BytesField for Option<Vec<u8>> {
    type Stored = Option<Bytes>;

    fn read(source: &dyn Source, index: usize) -> Result<Self, Error> {
        Ok(read_column::<Self::Stored>(source, index)?.map(|Bytes(bytes)| bytes))
    }

    fn value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Null, BytesField::value)
    }
}

pub struct Bytes(Vec<u8>);

impl ColumnType for Bytes {
    const STORED_KIND: Kind = Kind::Bytes;
    type StoredFamily = family::Bytes;

    fn to_stored(&self) -> Value<'_> {
        BytesField::value(&self.0)
    }

    fn from_stored(value: Value<'_>) -> Result<Self, ValueError> {
        match value {
            Value::Bytes(bytes) => Ok(Self(bytes.into_owned())),
            _ => Err(ValueError::expected(Kind::Bytes)),
        }
    }
}

/// A field that is marked `json`, or whose type is named like sqlx's `Json<T>`. `IS_COLUMN` is set if the type only
/// shares that name and is a `ColumnType`. It is then stored like any other.
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be stored as JSON",
    label = "needs `Serialize` and `Deserialize`"
)]
pub trait JsonField<const IS_COLUMN: bool>: Sized {
    type Stored;

    fn read(source: &dyn Source, index: usize) -> Result<Self, Error>;

    fn value(&self) -> Value<'_>;
}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned> JsonField<false> for T {
    type Stored = serde_json::Value;

    /// NULL is read as JSON `null`, so that an `Option` takes it.
    fn read(source: &dyn Source, index: usize) -> Result<T, Error> {
        let document = read_column::<Option<serde_json::Value>>(source, index)?.unwrap_or_default();
        serde_json::from_value(document).map_err(|cause| unreadable(source, index, &cause))
    }

    /// A value that has no JSON form can't have been stored, and is NULL.
    fn value(&self) -> Value<'_> {
        serde_json::to_value(self).map_or(Value::Null, |document| Value::Json(Box::new(document)))
    }
}

#[diagnostic::do_not_recommend]
impl<T: ColumnType> JsonField<true> for T {
    type Stored = T;

    fn read(source: &dyn Source, index: usize) -> Result<T, Error> {
        read_column(source, index)
    }

    fn value(&self) -> Value<'_> {
        self.to_stored()
    }
}
