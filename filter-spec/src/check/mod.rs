//! What generated code calls: the compile-time checks, and small helpers.

mod foreign;
mod support;

/// Everything that generated code names, so that no name of the user's can get in its way.
pub mod generated {
    pub use std::default::Default;
    pub use std::option::Option::{self, None, Some};
    pub use std::result::Result::{self, Err, Ok};
    pub use std::sync::OnceLock;
    pub use std::vec::Vec;

    pub use filter_macros::{__Request, __document, __filter_trait};
    pub use rust_decimal::Decimal;
    pub use serde;
    pub use serde_json::Value as JsonDocument;

    pub use super::foreign::*;
    pub use super::support::*;
    pub use crate::__private::{Binder, condition, deserialize, list_query};
    pub use crate::entity::meta::{Constraints, PerDialect, Piece, Through};
    pub use crate::entity::row::{
        Bytes, RelatedRows, Row, Source, json_value, read_column, read_json, read_many, read_one,
    };
    pub use crate::request::param::{Arguments, ParamType, Shape};
    pub use crate::request::spec::*;
    pub use crate::tree::path::Quantifier;
    pub use crate::value::{EnumType, Kind, ValueError, Variant, family};
    pub use crate::{
        Column, ColumnType, Condition, CustomOperator, Dynamic, Entity, EntityMeta, Error, Filter, Limits, Op,
        Relation, RelationKind, Request, Scalar, Value,
    };
}
