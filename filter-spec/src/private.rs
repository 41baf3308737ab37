//! For generated code and the sibling crates. None of it is public API.

pub use serde;

pub use crate::bind::hidden::*;
pub use crate::check::*;
pub use crate::condition::Origin;
pub use crate::entity::meta::{Constraints, PerDialect, Piece, Through};
pub use crate::entity::record::RecordData;
pub use crate::entity::row::*;
pub use crate::list::listing::{ListRole, bind_listing, push_listing};
pub use crate::list::query::*;
pub use crate::list::sort::{Direction, SortKey};
pub use crate::request::attributes::Attributes;
pub use crate::request::deferred::{AnyRequest, Deferred, Term};
pub use crate::request::description::{Description, Item, Parameter, Statement, join_path};
pub use crate::request::fill::condition;
pub use crate::request::param::*;
pub use crate::request::spec::*;
pub use crate::tree::path::{Position, Quantifier, Route, Target};
pub use crate::value::quoted::Quoted;
pub use crate::value::read::{BareDate, ReadOptions, read};

pub mod case {
    pub use crate::value::case::*;
}

pub mod cursor {
    pub use crate::list::cursor::*;
}
