//! The README shows what is generated for its first program.

#![allow(dead_code)]

use std::path::Path;

use filter_docs::Docs;
use filter_spec::prelude::*;
use rust_decimal::Decimal;

#[derive(Entity)]
struct Person {
    id: i64,
    name: String,
    height: Option<Decimal>,
    deleted: bool,
    #[has_many(foreign_key = "person_id")]
    addresses: Many<Address>,
}

#[derive(Entity)]
struct Address {
    id: i64,
    person_id: i64,
    location_id: Option<i64>,
    #[belongs_to(foreign_key = "location_id")]
    location: One<Location>,
}

#[derive(Entity)]
struct Location {
    id: i64,
    city: String,
}

#[conjunction(filter(path = "deleted", op = Equals, constant = false))]
trait NoDelete {}

#[conjunction(extends(NoDelete), filter(path = "addresses.location.city", param = "city", op = Equals))]
struct PersonSearch {
    city: Option<String>,
    /// Any part of the name.
    #[filter(op = Like, ignore_case)]
    name: Option<String>,
    #[filter(path = "height", op = GreaterOrEquals)]
    min_height: Option<Decimal>,
}

#[test]
fn the_readme_shows_the_generated_table() {
    // Cargo moves the README into a packaged crate, and this variable follows it.
    let readme = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(env!("CARGO_PKG_README"))).unwrap();
    let page = Docs::on::<PersonSearch, Person>().markdown();
    let table = page.split("\n\n").find(|block| block.starts_with('|')).unwrap();
    let shown =
        readme.split_once("<!-- generated:start -->").and_then(|(_, rest)| rest.split_once("<!-- generated:end -->"));
    let shown = shown.map(|(shown, _)| shown.trim().replace("\r\n", "\n"));
    assert!(shown.as_deref() == Some(table), "between the markers in the README, put:\n\n{table}\n");
}
