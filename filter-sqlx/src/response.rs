//! An error as a response: the request's fault as its problem document, and any other as a bare 500.

use filter_spec::Rejection;

use crate::Error;

/// The cause may name tables and hosts, so only the log gets it.
fn server_problem(error: &Error) -> &'static str {
    tracing::error!(target: "filter_sqlx", %error, "a query failed");
    r#"{"type":"about:blank","title":"Internal Server Error","status":500,"detail":"the query failed; the server's log has the cause"}"#
}

#[cfg(feature = "axum")]
impl axum::response::IntoResponse for Error {
    fn into_response(self) -> axum::response::Response {
        use axum::http::{StatusCode, header};

        let Some(rejection) = self.rejection() else {
            let headers = [(header::CONTENT_TYPE, Rejection::CONTENT_TYPE)];
            return (StatusCode::INTERNAL_SERVER_ERROR, headers, server_problem(&self)).into_response();
        };
        rejection.clone().into_response()
    }
}

#[cfg(feature = "actix-web")]
impl actix_web::ResponseError for Error {
    fn status_code(&self) -> actix_web::http::StatusCode {
        self.rejection().map_or(actix_web::http::StatusCode::INTERNAL_SERVER_ERROR, Rejection::status_code)
    }

    fn error_response(&self) -> actix_web::HttpResponse {
        let Some(rejection) = self.rejection() else {
            let mut response = actix_web::HttpResponse::InternalServerError();
            return response.content_type(Rejection::CONTENT_TYPE).body(server_problem(self));
        };
        rejection.error_response()
    }
}
