//! Annotated request structs: their description, and the way from one to its condition.

pub(crate) mod attributes;
pub(crate) mod deferred;
pub(crate) mod description;
pub(crate) mod fill;
mod input;
pub(crate) mod param;
pub(crate) mod spec;
pub(crate) mod template;
