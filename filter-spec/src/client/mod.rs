//! Queries that the client writes.
