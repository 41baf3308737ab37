//! What a list endpoint needs beside its filter: sorting, paging, fields, loaded relations and facets.

pub(crate) mod listing;
pub(crate) mod page;
pub(crate) mod query;
pub(crate) mod sort;
pub(crate) mod template;
