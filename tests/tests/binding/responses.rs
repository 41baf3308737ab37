//! A middleware can give every refusal a shape of the user's own.

use actix_web::dev::Service;
use actix_web::test::{TestRequest, call_and_read_body, init_service};
use actix_web::{App, HttpResponse, web};
use axum::handler::Handler;
use filter_spec::Rejection;

use crate::fixtures::Search;

const URL: &str = "/?count=x&active=maybe";

fn names(rejection: &Rejection) -> String {
    rejection.errors().iter().map(|error| error.name()).collect::<Vec<_>>().join(" ")
}

#[tokio::test]
async fn axum_has_the_rejection_in_the_extensions() {
    let handler = async |_: filter_spec::axum::Query<Search>| "rows";
    let response = handler.call(axum::http::Request::get(URL).body(axum::body::Body::empty()).unwrap(), ()).await;
    assert_eq!(names(response.extensions().get().unwrap()), "count active");
}

#[tokio::test]
async fn actix_web_has_the_rejection_as_the_error() {
    let app = App::new().route("/", web::get().to(async |_: filter_spec::actix_web::Query<Search>| "rows"));
    let app = app.wrap_fn(|request, service| {
        let response = service.call(request);
        async {
            let response = response.await?;
            let names = names(response.response().error().unwrap().as_error().unwrap());
            Ok(response.into_response(HttpResponse::UnprocessableEntity().body(names)))
        }
    });
    let body = call_and_read_body(&init_service(app).await, TestRequest::with_uri(URL).to_request()).await;
    assert_eq!(body, "count active");
}
