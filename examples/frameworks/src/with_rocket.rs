//! Rocket reads no query with serde, so a request guard binds from its name and value pairs.

use std::convert::Infallible;
use std::net::SocketAddr;

use filter_spec::Rejection;
use rocket::config::LogLevel;
use rocket::fairing::AdHoc;
use rocket::http::{ContentType, Status};
use rocket::request::{FromRequest, Outcome, Request};
use rocket::{Config, get, routes};

use crate::tracks::{TrackSearch, find};

struct Query<T>(Result<T, Rejection>);

#[rocket::async_trait]
impl<'r, T: filter_spec::Request> FromRequest<'r> for Query<T> {
    type Error = Infallible;

    async fn from_request(request: &'r Request<'_>) -> Outcome<Self, Infallible> {
        let pairs = request.query_fields().map(|field| (field.name.source().as_str(), field.value));
        Outcome::Success(Self(T::from_pairs(pairs)))
    }
}

#[get("/tracks")]
fn list(search: Query<TrackSearch>) -> (Status, (ContentType, String)) {
    match search.0 {
        Ok(search) => (Status::Ok, (ContentType::Text, find(&search))),
        Err(rejection) => {
            (Status::new(rejection.status()), (ContentType::new("application", "problem+json"), rejection.to_json()))
        }
    }
}

pub async fn serve(address: SocketAddr) -> crate::Outcome {
    let config = Config { address: address.ip(), port: address.port(), log_level: LogLevel::Off, ..Config::default() };
    let announce = AdHoc::on_liftoff("announce", |rocket| Box::pin(async { crate::announce(rocket.config().port) }));
    rocket::custom(config).mount("/", routes![list]).attach(announce).launch().await?;
    Ok(())
}
