//! Every answer that is not a page is an RFC 9457 problem document.

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use filter_sqlx::Error;
use serde_json::json;

pub struct Failure(Error);

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        if let Some(rejection) = self.0.rejection() {
            return rejection.clone().into_response();
        }
        // The cause may name tables and hosts, so only the log gets it.
        eprintln!("error: {}", self.0);
        problem(StatusCode::INTERNAL_SERVER_ERROR, "the query failed; the server's log has the cause")
    }
}

pub fn problem(status: StatusCode, detail: &str) -> Response {
    let title = status.canonical_reason();
    let body = json!({ "type": "about:blank", "title": title, "status": status.as_u16(), "detail": detail });
    (status, [(CONTENT_TYPE, "application/problem+json")], Json(body)).into_response()
}
