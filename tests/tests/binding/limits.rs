//! Each limit lets its own size through, and no more.

use filter_spec::Limits;
use filter_spec::prelude::*;

use crate::fixtures::*;

#[conjunction(limits = Limits::new().with_query_bytes(50).with_body_bytes(100).with_value_bytes(4).with_list_items(3))]
#[derive(Debug, PartialEq)]
pub struct Small {
    name: Option<String>,
    id: Vec<u32>,
    city: Vec<String>,
}

#[test]
fn the_size_of_the_whole() {
    let padded = |size: usize| format!("id=1{}", "&".repeat(size - 4));
    assert_eq!(Small::from_query(&format!("?{}", padded(50))).unwrap().id, [1]);
    assert_eq!(Small::from_query(&padded(51)).unwrap_err().status(), 414);
    assert_eq!(Small::from_form(padded(100).as_bytes()).unwrap().id, [1]);
    assert_eq!(Small::from_form(padded(101).as_bytes()).unwrap_err().status(), 413);
    assert_eq!(Small::from_json(format!("{:101}", "{}").as_bytes()).unwrap_err().status(), 413);
    assert_eq!(Small::from_pairs(std::iter::repeat(("", ""))).unwrap_err().status(), 413);
}

#[test]
fn a_value_is_measured_when_decoded() {
    assert_eq!(Small::from_query("name=%41%41%41%41").unwrap().name.unwrap(), "AAAA");
    assert_eq!(Small::from_json(br#"{"name": "\u0041\u0041\u0041\u0041"}"#).unwrap().name.unwrap(), "AAAA");
    assert_eq!(refused(Small::from_query("name=AAAAA&id=1,12345&city=ééé")), ["name", "id", "city"]);
    assert_eq!(refused(Small::from_pairs([("name", "AAAAA")])), ["name"]);
}

#[test]
fn a_list_is_limited_by_its_items() {
    assert_eq!(Small::from_query("id=1111,2222,,3333&id=").unwrap().id, [1111, 2222, 3333]);
    assert_eq!(refused(Small::from_query("id=1,2&id=3,4&city=a&city=a&city=a&city=a")), ["id", "city"]);

    let ids = |count| vec!["7"; count].join(",");
    assert_eq!(query(&format!("id={}", ids(10_000))).id.unwrap().len(), 10_000);
    assert_eq!(json(&format!(r#"{{"id": [{}]}}"#, ids(10_000))).id.unwrap().len(), 10_000);
    assert_eq!(Search::from_form("id=7&".repeat(10_000).as_bytes()).unwrap().id.unwrap().len(), 10_000);
    assert_eq!(refused(Search::from_query(&format!("id={}", ids(10_001)))), ["id"]);
    assert_eq!(refused(Search::from_form("id=7&".repeat(10_001).as_bytes())), ["id"]);
    let body = format!(r#"{{"id": [{}]}}"#, ids(10_001));
    assert_eq!(refused(Search::from_json(body.as_bytes())), ["id"]);
    assert!(serde_json::from_str::<Search>(&body).unwrap_err().to_string().contains("10000 items"));
}

#[test]
fn a_cursor_may_be_longer_than_a_value() {
    let cursor = "a".repeat(9_000);
    assert_eq!(query(&format!("cursor={cursor}")).listing, Listing::default().with_cursor(cursor));
}
