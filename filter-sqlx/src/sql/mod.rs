//! Writes SQL for a dialect. Nothing here is generic, and nothing talks to a database.

mod compare;
mod elements;
mod fold;
mod joins;
mod order;
mod predicate;
mod recipe;
mod semi_join;
mod sqlite_time;
mod stored;
mod subject;
mod text;
mod writer;

pub(crate) use joins::{End, Purpose};
pub(crate) use order::{Order, sort_kind};
pub(crate) use recipe::Recipe;
pub use semi_join::Strategy;
pub(crate) use subject::{Place, Subject};
pub(crate) use writer::{Alias, Writer};
pub use writer::{Bind, Sink};
