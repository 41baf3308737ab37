//! Starts the program with each framework, and talks to it over HTTP.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use ureq::http::Response;
use ureq::{Agent, AsSendBody, SendBody};

const JSON: &str = "application/json";
const FORM: &str = "application/x-www-form-urlencoded";
const TWO_MISTAKES: &str = "id=1,x&min_seconds=-1";

/// A derived `Deserialize` fails on most of these.
const QUERIES: [(&str, &str); 8] = [
    ("", "Low Tide\nCafé Waltz\nIntro\nHigh Tide\n"),
    ("genre=rock&genre=folk", "Low Tide\nHigh Tide\n"),
    ("id[]=3&id%5B%5D=1", "Low Tide\nIntro\n"),
    ("id[1]=2&id[0]=3", "Café Waltz\nIntro\n"),
    ("id=2,4&other=1", "Café Waltz\nHigh Tide\n"),
    ("id=&name=&genre=jazz&max_seconds=", "Café Waltz\nIntro\n"),
    ("min_seconds=200&max_seconds=300", "Low Tide\nHigh Tide\n"),
    ("name=CAF%C3%89+w", "Café Waltz\n"),
];

struct Server {
    process: Child,
    root: String,
    suggested_path: String,
    agent: Agent,
}

#[derive(Debug)]
struct Answer {
    status: u16,
    content_type: String,
    text: String,
}

impl Server {
    fn start(framework: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_frameworks"));
        let mut process = command.args([framework, "0"]).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let (address, path) = line.trim().strip_prefix("Try http://").unwrap().split_once('/').unwrap();
        let config = Agent::config_builder().http_status_as_error(false).proxy(None).max_idle_connections(0);
        let agent = config.build().into();
        Self { process, root: format!("http://{address}"), suggested_path: format!("/{path}"), agent }
    }

    fn get(&self, path: &str) -> Answer {
        self.agent.get(format!("{}{path}", self.root)).call().unwrap().into()
    }

    fn post(&self, path: &str, content_type: &str, body: impl AsSendBody) -> Answer {
        self.agent.post(format!("{}{path}", self.root)).content_type(content_type).send(body).unwrap().into()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl From<Response<ureq::Body>> for Answer {
    fn from(mut response: Response<ureq::Body>) -> Self {
        let content_type = response.body().mime_type().unwrap_or_default().to_owned();
        Self { status: response.status().as_u16(), content_type, text: response.body_mut().read_to_string().unwrap() }
    }
}

impl Answer {
    #[track_caller]
    fn assert_rows(&self, names: &str) {
        assert_eq!((self.status, self.text.as_str()), (200, names));
    }

    #[track_caller]
    fn assert_text_names_both_mistakes(&self) {
        assert!((400..500).contains(&self.status), "{self:?}");
        assert!(self.text.contains("`id`") && self.text.contains("`min_seconds`"), "{self:?}");
    }

    /// A problem with the request as a whole has no name.
    #[track_caller]
    fn assert_problem(&self, status: u16, names: &[&str]) {
        assert_eq!((self.status, self.content_type.as_str()), (status, "application/problem+json"), "{self:?}");
        let problem: Value = serde_json::from_str(&self.text).unwrap();
        let blamed = problem["errors"].as_array().unwrap().iter().filter_map(|error| error["name"].as_str());
        assert_eq!((problem["status"].as_u64(), &blamed.collect::<Vec<_>>()[..]), (Some(status.into()), names));
    }
}

/// Checks the queries that bind, and gives the answer to one that does not.
fn refusal_after_queries(server: &Server, path: &str) -> Answer {
    server.get(&server.suggested_path.replace("/tracks", path)).assert_rows("Café Waltz\nHigh Tide\n");
    server.get(path).assert_rows(QUERIES[0].1);
    for (query, names) in QUERIES {
        server.get(&format!("{path}?{query}")).assert_rows(names);
    }
    server.get(&format!("{path}?{TWO_MISTAKES}"))
}

/// The same for a form and for JSON.
fn refusals_after_bodies(server: &Server, form_path: &str, json_path: &str) -> [Answer; 2] {
    for (form, names) in QUERIES {
        server.post(form_path, FORM, form).assert_rows(names);
    }
    let json = r#"{"id": [1, "2", 3], "name": null, "genre": "jazz", "min_seconds": "100"}"#;
    server.post(json_path, JSON, json).assert_rows("Café Waltz\n");
    [server.post(form_path, FORM, TWO_MISTAKES), server.post(json_path, JSON, r#"{"id": "x", "min_seconds": -1}"#)]
}

fn check_stock_extractors(framework: &str) {
    let server = Server::start(framework);
    refusal_after_queries(&server, "/tracks").assert_text_names_both_mistakes();
    for refusal in refusals_after_bodies(&server, "/tracks/form", "/tracks/json") {
        refusal.assert_text_names_both_mistakes();
    }
}

fn check_our_extractors(framework: &str) {
    let server = Server::start(framework);
    refusal_after_queries(&server, "/search").assert_problem(400, &["id", "min_seconds"]);
    for refusal in refusals_after_bodies(&server, "/search", "/search") {
        refusal.assert_problem(400, &["id", "min_seconds"]);
    }

    server.post("/search", "application/vnd.api+json; charset=utf-8", "\u{feff}{\"id\": 3}\r\n").assert_rows("Intro\n");
    server.post("/search", FORM, r#"{"id": 3}"#).assert_rows("Intro\n");
    server.post("/search?id[]=1&name=a&id[]=2", JSON, "{}").assert_problem(400, &["id", "name"]);
    server.post("/search?token=a&name=", JSON, r#"{"id": 3}"#).assert_rows("Intro\n");
    server.post("/search", "text/xml", "<id>3</id>").assert_problem(415, &[]);
    server.get("/search?name=Caf%E9").assert_problem(400, &["name"]);
    server.get(&format!("/search?{}", "id=1&".repeat(7_000))).assert_problem(414, &[]);

    let ten_times_the_limit = vec![b' '; 10 << 20];
    server.post("/search", JSON, &ten_times_the_limit).assert_problem(413, &[]);
    let mut in_chunks = &ten_times_the_limit[..];
    server.post("/search", JSON, SendBody::from_reader(&mut in_chunks)).assert_problem(413, &[]);
}

#[test]
fn axum_with_its_own_extractors() {
    check_stock_extractors("axum");
}

#[test]
fn axum_with_our_extractors() {
    check_our_extractors("axum");
}

#[test]
fn actix_web_with_its_own_extractors() {
    check_stock_extractors("actix-web");
}

#[test]
fn actix_web_with_our_extractors() {
    check_our_extractors("actix-web");
}

#[test]
fn poem() {
    refusal_after_queries(&Server::start("poem"), "/tracks").assert_text_names_both_mistakes();
}

#[test]
fn warp() {
    let refusal = refusal_after_queries(&Server::start("warp"), "/tracks");
    assert_eq!((refusal.status, refusal.text.as_str()), (400, "Invalid query string"));
}

#[test]
fn rocket() {
    refusal_after_queries(&Server::start("rocket"), "/tracks").assert_problem(400, &["id", "min_seconds"]);
}
