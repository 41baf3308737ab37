//! axum: its own extractors under `/tracks`, and those of filter-spec at `/search`.

use std::net::SocketAddr;

use axum::routing::{get, post};
use axum::{Form, Json, Router, extract};
use filter_spec::axum::{Body, Query};
use tokio::net::TcpListener;

use crate::tracks::{TrackSearch, find};

pub async fn serve(address: SocketAddr) -> crate::Outcome {
    let app = Router::new()
        .route("/tracks", get(async |search: extract::Query<TrackSearch>| find(&search)))
        .route("/tracks/json", post(async |search: Json<TrackSearch>| find(&search)))
        .route("/tracks/form", post(async |search: Form<TrackSearch>| find(&search)))
        .route("/search", get(async |search: Query<TrackSearch>| find(&search)))
        .route("/search", post(async |search: Body<TrackSearch>| find(&search)));

    let listener = TcpListener::bind(address).await?;
    crate::announce(listener.local_addr()?.port());
    Ok(axum::serve(listener, app).await?)
}
