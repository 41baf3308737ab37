//! What a filter means: one set of cases, for each database and for memory.

mod annotations;
mod indexes;
mod operators;
mod relations;
mod text;
mod time;
