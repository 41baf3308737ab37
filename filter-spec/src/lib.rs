//! Turns annotated request structs into checked condition trees.

// Lets the macros name this crate from inside it.
extern crate self as filter_spec;

mod bind;
#[allow(missing_docs, reason = "only for `__private`")]
mod check;
#[cfg(feature = "client")]
pub mod client;
mod condition;
mod context;
mod entity;
mod error;
mod limits;
mod list;
mod memory;
mod op;
mod rejection;
#[allow(missing_docs, reason = "only for `__private`")]
mod request;
mod rule;
pub mod tree;
pub mod value;
mod web;
mod zone;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use bind::public::*;
pub use condition::{Condition, Filter, Resolver};
pub use context::Context;
pub use entity::{Column, ColumnType, Entity, EntityMeta, Many, One, Record, Relation, RelationKind};
pub use error::{Error, ErrorKind};
pub use filter_macros::{Entity, Scalar, conjunction, disjunction, fetching};
pub use limits::Limits;
pub use list::listing::Listing;
pub use list::page::{FacetCounts, Page};
pub use memory::InMemory;
pub use op::{CustomOp, CustomOperator, Dialect, Op};
pub use rejection::{ParamError, Rejection};
pub use rule::{IntoValue, Rule};
pub use value::{Dynamic, DynamicOp, Moment, Scalar, Value};
#[allow(unused_imports)]
pub use web::*;

/// What a file with entities or request structs needs.
pub mod prelude {
    pub use crate::{conjunction, disjunction, fetching};
    pub use crate::{
        Context, Dynamic, Entity, Filter, Listing, Many, Moment, One, Op, Page, Record, Request, Rule, Scalar,
    };
}
