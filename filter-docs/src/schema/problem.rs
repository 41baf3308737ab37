//! The schema of a refusal.

use schemars::Schema;
use serde_json::{Value as Json, json};

/// The statuses that always come with a problem document, and their causes.
pub(crate) const REFUSALS: [(u16, &str); 3] = [
    (400, "The request can't be used. `errors` lists every bad parameter."),
    (413, "The body is too large."),
    (415, "The body has a media type that is not read."),
];

/// The schema of the RFC 9457 problem document that a [`Rejection`](filter_spec::Rejection) serializes as.
pub fn problem_schema() -> Schema {
    super::standalone(problem())
}

pub(crate) fn problem() -> Json {
    let error = json!({
        "type": "object",
        "properties": {
            "name": {"type": "string", "description": "The parameter, or a JSON pointer into the query. Absent where none is to blame."},
            "received": {"type": "string", "description": "What came, cut short."},
            "message": {"type": "string", "description": "What is wrong, and what would do."},
        },
        "required": ["message"],
    });
    json!({
        "description": "Why a request was refused (RFC 9457).",
        "type": "object",
        "properties": {
            "type": {"type": "string", "format": "uri-reference"},
            "title": {"type": "string"},
            "status": {"type": "integer", "minimum": 400, "maximum": 499},
            "detail": {"type": "string"},
            "errors": {"type": "array", "items": error},
        },
        "required": ["type", "title", "status", "detail", "errors"],
    })
}
