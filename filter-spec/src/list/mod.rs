//! What a list endpoint needs beside its filter: sorting, paging, fields, loaded relations and facets.

#[allow(missing_docs, reason = "only for `__private`")]
pub(crate) mod cursor;
pub(crate) mod listing;
pub(crate) mod page;
#[allow(missing_docs, reason = "only for `__private`")]
pub(crate) mod query;
#[allow(missing_docs, reason = "only for `__private`")]
pub(crate) mod sort;
pub(crate) mod template;
