//! What the fuzz targets do with an input. A property that does not hold is a panic.

pub mod binder;
mod checks;
pub mod client;
pub mod cursor;
pub mod dates;
mod entities;
