//! actix-web: its own extractors under `/tracks`, and those of filter-spec at `/search`.

use std::net::SocketAddr;

use actix_web::web::{self, Form, Json, get, post};
use actix_web::{App, HttpServer};
use filter_spec::actix_web::{Body, Query};

use crate::tracks::{TrackSearch, find};

pub async fn serve(address: SocketAddr) -> crate::Outcome {
    let app = || {
        App::new()
            .route("/tracks", get().to(async |search: web::Query<TrackSearch>| find(&search)))
            .route("/tracks/json", post().to(async |search: Json<TrackSearch>| find(&search)))
            .route("/tracks/form", post().to(async |search: Form<TrackSearch>| find(&search)))
            .route("/search", get().to(async |search: Query<TrackSearch>| find(&search)))
            .route("/search", post().to(async |search: Body<TrackSearch>| find(&search)))
    };

    let server = HttpServer::new(app).bind(address)?;
    crate::announce(server.addrs()[0].port());
    Ok(server.run().await?)
}
