//! The static description of a request struct or a filter trait, and the impls that lead to it.

mod filter_trait;
mod listing;
mod logic;
mod request;

pub use filter_trait::filter_trait;
pub use request::request;
