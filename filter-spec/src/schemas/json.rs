//! The JSON Schemas of a page and of a problem document.

use serde_json::{Value as Json, json};

/// The statuses that always come with a problem document, and their causes.
pub const REFUSALS: [(u16, &str); 3] = [
    (400, "The request can't be used. `errors` lists every bad parameter."),
    (413, "The body is too large."),
    (415, "The body has a media type that is not read."),
];

/// The statuses of a query that the server could not answer, and their causes.
pub const FAILURES: [(u16, &str); 2] = [(500, "The query failed."), (503, "The query took too long.")];

/// For 414, no body is promised: hyper answers a URL of 64 KiB itself, with none, and proxies have their own pages.
pub const URL_TOO_LONG: &str =
    "The URL is too long. The body is a problem document, unless the HTTP server refused it first.";

pub fn problem() -> Json {
    let error = json!({
        "type": "object",
        "properties": {
            "name": {"type": "string", "description": "The parameter, or a JSON pointer into the query. Absent if the request as a whole is at fault."},
            "received": {"type": "string", "description": "The value that was sent, shortened if it is long."},
            "message": {"type": "string", "description": "What is wrong, and what is expected."},
        },
        "required": ["message"],
    });
    json!({
        "description": "Why a request was refused or failed (RFC 9457).",
        "type": "object",
        "properties": {
            "type": {"type": "string", "format": "uri-reference"},
            "title": {"type": "string"},
            "status": {"type": "integer", "minimum": 400, "maximum": 599},
            "detail": {"type": "string"},
            "errors": {"type": "array", "items": error},
        },
        "required": ["type", "title", "status", "detail"],
    })
}

/// What every page has.
pub fn plain_page(item: &Json) -> Json {
    json!({
        "type": "object",
        "properties": {
            "items": {"type": "array", "items": item},
            "total": {"type": ["integer", "null"], "minimum": 0, "description": "How many rows match, or null if they were not counted."},
            "page": {"type": ["integer", "null"], "minimum": 1, "description": "The page number. Null with a cursor, or with an offset that starts no page."},
            "per_page": {"type": "integer", "minimum": 1},
            "next": {"type": ["string", "null"], "description": "The cursor of the rows after these."},
            "previous": {"type": ["string", "null"], "description": "The cursor of the rows before these."},
        },
        "required": ["items", "total", "page", "per_page", "next", "previous"],
    })
}

/// One facet, whose values have this schema.
pub fn facet_counts(value: &Json) -> Json {
    let properties = json!({"value": value, "count": {"type": "integer", "minimum": 0}});
    json!({"type": "array", "items": {"type": "object", "properties": properties, "required": ["value", "count"]}})
}

/// A page of a listing that is not known, so it may have any facets and stats.
#[cfg(any(feature = "schemars", feature = "utoipa", feature = "utoipa-5"))]
pub fn any_page(item: &Json) -> Json {
    let number = json!({"type": ["number", "string", "null"]});
    let stats = json!({
        "type": "object",
        "description": "A decimal is written as a string.",
        "properties": {"min": number, "max": number, "sum": number, "avg": number},
        "required": ["min", "max", "sum", "avg"],
    });
    let by_name = |text, each| json!({"type": "object", "description": text, "additionalProperties": each});
    let mut page = plain_page(item);
    let properties = &mut page["properties"];
    properties["total_capped"] =
        json!({"type": "boolean", "description": "Present if more rows match than were counted."});
    properties["facets"] =
        by_name("The facets that were asked for, each with its most frequent value first.", facet_counts(&json!({})));
    properties["stats"] = by_name("The stats that were asked for, over all rows that match.", stats);
    page
}
