//! warp, with its own filter.

use std::net::SocketAddr;

use tokio::net::TcpListener;
use warp::Filter;

use crate::tracks::{TrackSearch, find};

pub async fn serve(address: SocketAddr) -> crate::Outcome {
    let app = warp::path!("tracks").and(warp::get()).and(warp::query()).map(|search: TrackSearch| find(&search));

    let listener = TcpListener::bind(address).await?;
    crate::announce(listener.local_addr()?.port());
    warp::serve(app).incoming(listener).run().await;
    Ok(())
}
