//! poem, with its own extractor.

use std::net::SocketAddr;

use poem::listener::TcpAcceptor;
use poem::web::Query;
use poem::{Route, Server, get, handler};
use tokio::net::TcpListener;

use crate::tracks::{TrackSearch, find};

#[handler]
fn list(Query(search): Query<TrackSearch>) -> String {
    find(&search)
}

pub async fn serve(address: SocketAddr) -> crate::Outcome {
    let app = Route::new().at("/tracks", get(list));

    let listener = TcpListener::bind(address).await?;
    crate::announce(listener.local_addr()?.port());
    Ok(Server::new_with_acceptor(TcpAcceptor::from_tokio(listener)?).run(app).await?)
}
