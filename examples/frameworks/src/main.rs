//! Serves one annotated struct with the web framework that the command line names.

mod with_actix_web;
mod with_axum;
mod with_poem;
mod with_rocket;
mod with_warp;

mod tracks;

use std::error::Error;
use std::net::{Ipv4Addr, SocketAddr};
use std::process::ExitCode;

const USAGE: &str = "usage: frameworks axum|actix-web|poem|warp|rocket [PORT]";

type Outcome = Result<(), Box<dyn Error>>;

#[tokio::main]
async fn main() -> ExitCode {
    match run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

async fn run() -> Outcome {
    let mut arguments = std::env::args().skip(1);
    let framework = arguments.next().unwrap_or_default();
    let port = arguments.next().map_or(Ok(3000), |port| port.parse()).map_err(|_| USAGE)?;
    let address = SocketAddr::from((Ipv4Addr::LOCALHOST, port));
    match framework.as_str() {
        "axum" => with_axum::serve(address).await,
        "actix-web" => with_actix_web::serve(address).await,
        "poem" => with_poem::serve(address).await,
        "warp" => with_warp::serve(address).await,
        "rocket" => with_rocket::serve(address).await,
        _ => Err(USAGE.into()),
    }
}

fn announce(port: u16) {
    println!("Try http://127.0.0.1:{port}/tracks?genre=jazz&genre=folk&min_seconds=200");
}
