//! Names, defaults, constraints, unknown parameters and fields of foreign types.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use chrono::NaiveDate;
use filter_spec::prelude::*;
use serde::{Deserialize, Serialize};

use crate::fixtures::{parse, refused};

#[conjunction]
#[derive(Debug, PartialEq)]
struct Area {
    #[filter(op = Equals)]
    city: Option<String>,
}

fn seven() -> Option<u8> {
    Some(7)
}

#[conjunction(deny_unknown)]
#[derive(Debug, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct Strict {
    #[filter(op = Equals)]
    artist_id: i32,
    #[serde(rename = "filter[tag]", alias = "tag")]
    tags: Vec<String>,
    #[filter(op = Equals, default = "true")]
    video: bool,
    #[filter(op = Equals, default = 3)]
    stars: Option<u8>,
    #[serde(default = "seven")]
    days: Option<u8>,
    #[serde(skip)]
    tenant: u8,
    #[filter(flatten)]
    area: Area,
}

#[test]
fn names_and_defaults() {
    let bound = Strict::from_query("artistId=1&filter[tag][]=a&tag=b&city=Oslo&days=").unwrap();
    let (tags, area) = (vec!["a".into(), "b".into()], Area { city: Some("Oslo".into()) });
    assert_eq!(bound, Strict { artist_id: 1, tags, video: true, stars: None, days: Some(7), tenant: 0, area });
    assert_eq!(Strict::from_query(&bound.to_query().unwrap()).unwrap(), bound);
    let error = Strict { days: None, ..bound }.to_query().unwrap_err();
    assert_eq!(error.to_string(), "`days` can't be written in a query string: left out, it would take its default");
    assert_eq!(refused(Strict::from_query("artistId=&video=x&tenant=1&tenant=2")), ["artistId", "video", "tenant"]);
}

#[test]
fn a_refusal_stays_small_and_still_lists_the_declared_parameters() {
    let unknown: String = (0..2_000).map(|number| format!("{number}{}=1&", "x".repeat(400))).collect();
    let rejection = Strict::from_form(format!("{unknown}artistId={}", "y".repeat(4_000)).as_bytes()).unwrap_err();
    assert_eq!((rejection.errors().len(), rejection.errors()[0].name()), (22, "artistId"));
    assert!(rejection.to_json().len() < 12_000);
}

#[derive(Entity)]
#[allow(dead_code)]
pub struct Product {
    id: i64,
    #[param(max_length = 3)]
    name: String,
}

#[conjunction(entity = Product)]
#[derive(Debug, Default)]
pub struct Constrained {
    #[filter(op = Equals)]
    pub name: Option<String>,
    #[param(min = 1, max = 5)]
    pub stars: Vec<i32>,
    #[param(min = 0.1)]
    pub ratio: Option<Dynamic<f32>>,
    #[param(min_length = 2, pattern = "^[A-Z]+$")]
    pub code: Option<String>,
    #[param(min = "2020-01-01", max = "2020-12-31")]
    pub at: Option<Moment>,
    #[param(max = "2020-12-31")]
    pub day: Option<NaiveDate>,
}

#[test]
fn constraints_include_their_bounds() {
    let at_the_bounds = "name=äöü&stars=1,5&ratio=GT,0.1&code=AB&day=2020-12-31";
    for at in ["2020-01-01", "2020-12-31", "2020-12-31T23:59:59Z"] {
        assert_eq!(Constrained::from_query(&format!("{at_the_bounds}&at={at}")).unwrap().stars, [1, 5]);
    }
    let beyond =
        Constrained::from_query("name=abcd&stars=1,6&ratio=GT,0.09&code=Ab&at=2019-12-31T23:59&day=2021-01-01");
    assert_eq!(refused(beyond), ["name", "stars", "ratio", "code", "at", "day"]);
    assert_eq!(refused(Constrained::from_query("stars=0&code=A&at=2021-01-01")), ["stars", "code", "at"]);
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Layout {
    Grid,
    Columns(u8),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Zoom(u8);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Tree(Vec<Tree>);

#[conjunction]
#[derive(Debug, PartialEq)]
struct Foreign {
    layout: Layout,
    zoom: Option<Zoom>,
    #[serde(default)]
    hosts: Vec<Ipv4Addr>,
    labels: Option<BTreeMap<String, u8>>,
    tree: Option<Tree>,
}

#[test]
fn foreign_fields_bind_from_every_source() {
    let hosts = vec![parse("192.0.2.1"), parse("192.0.2.2")];
    let meant = Foreign { layout: Layout::Grid, zoom: Some(Zoom(2)), hosts, labels: None, tree: None };
    let text = "layout=grid&zoom=2&zoom=&hosts=192.0.2.1&hosts=192.0.2.2&labels=";
    assert_eq!(Foreign::from_query(text).unwrap(), meant);
    assert_eq!(serde_urlencoded::from_str::<Foreign>(text).unwrap(), meant);
    assert_eq!(serde_html_form::from_str::<Foreign>(text).unwrap(), meant);

    let meant = Foreign { layout: Layout::Columns(3), labels: Some([("a".into(), 1)].into()), ..meant };
    let body = r#"{"layout": {"columns": 3}, "zoom": "2", "hosts": ["192.0.2.1", "192.0.2.2"], "labels": {"a": 1}}"#;
    assert_eq!(Foreign::from_json(body.as_bytes()).unwrap(), meant);
    assert_eq!(serde_json::from_str::<Foreign>(body).unwrap(), meant);
    assert_eq!(Foreign::from_query(&meant.to_query().unwrap()).unwrap(), meant);
}

#[test]
fn foreign_fields_are_refused_by_name() {
    let outcome = Foreign::from_query("zoom=300&hosts=x&labels=a&tree=a");
    assert_eq!(refused(outcome), ["layout", "zoom", "hosts", "labels", "tree"]);
    let body = format!(r#"{{"layout": "grid", "tree": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    assert_eq!(refused(Foreign::from_json(body.as_bytes())), ["tree"]);
}

#[test]
fn a_foreign_field_without_serialize_is_written_only_when_absent() {
    #[derive(Deserialize)]
    enum Mode {
        Fast,
    }
    #[conjunction]
    struct Opaque {
        mode: Option<Mode>,
    }
    assert_eq!(Opaque { mode: None }.to_query().unwrap(), "");
    assert!(Opaque { mode: Some(Mode::Fast) }.to_query().unwrap_err().to_string().starts_with("`mode`"));
}
