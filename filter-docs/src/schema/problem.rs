//! The schema of a refusal.

pub(crate) use filter_spec::__internal::schemas::{FAILURES, REFUSALS, URL_TOO_LONG, problem};
use schemars::Schema;

/// The schema of the RFC 9457 problem document that a [`Rejection`](filter_spec::Rejection) serializes as.
///
/// ```
/// assert_eq!(filter_docs::problem_schema().as_value()["properties"]["errors"]["type"], "array");
/// ```
pub fn problem_schema() -> Schema {
    super::standalone(problem())
}
