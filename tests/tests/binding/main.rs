//! From what a client sends to an annotated struct, and back.

mod annotations;
mod bodies;
mod cost;
mod fixtures;
mod limits;
mod properties;
mod responses;
mod spellings;
mod wording;
mod writing;
