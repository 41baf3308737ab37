//! Tables, their columns and their relations.

mod aggregate;
mod column_type;
pub(crate) mod meta;
#[allow(missing_docs, reason = "public only through the hidden modules")]
pub(crate) mod record;
pub(crate) mod record_path;
mod related;
#[allow(missing_docs, reason = "public only through the hidden modules")]
pub(crate) mod row;
#[allow(missing_docs, reason = "public only through the hidden modules")]
pub(crate) mod stand_in;
pub(crate) mod via;

pub use aggregate::AggregateFunction;
pub use column_type::ColumnType;
pub(crate) use meta::Constraints;
pub use meta::{Aggregate, Column, EntityMeta, JoinTable, Relation, RelationKind, SqlPiece};
pub use record::Record;
pub use related::{Many, One};

use crate::Error;

/// A struct that stands for a table. Implement it with [`#[derive(Entity)]`](macro@crate::Entity).
///
/// ```
/// use filter_spec::prelude::*;
///
/// #[derive(Entity)]
/// struct InvoiceLine {
///     id: i64,
///     note: Option<String>,
/// }
///
/// let meta = InvoiceLine::meta();
/// assert_eq!(meta.table(), "invoice_line");
/// assert!(meta.column("note").is_some_and(|note| note.is_nullable()));
/// ```
#[diagnostic::on_unimplemented(message = "`{Self}` is not an entity", note = "add `#[derive(Entity)]` to it")]
pub trait Entity: row::Row + Sized + 'static {
    /// The table, its columns and its relations.
    fn meta() -> &'static EntityMeta;

    #[doc(hidden)]
    fn __read(source: &dyn record::Source) -> Result<Self, Error>;
}
