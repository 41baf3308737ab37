//! What a client is told.

use std::fmt::Debug;

use filter_spec::Rejection;
use filter_spec::prelude::*;

use crate::annotations::{Constrained, Strict};
use crate::fixtures::Search;
use crate::limits::Small;

fn told<T: Debug>(input: impl std::fmt::Display, outcome: Result<T, Rejection>) -> String {
    let rejection = outcome.unwrap_err();
    let errors: String = rejection.errors().iter().map(|error| format!("  {} {error}\n", rejection.status())).collect();
    format!("{input}\n{errors}")
}

fn queries<R: Request + Debug>(texts: &[&str]) -> String {
    texts.iter().map(|text| told(text, R::from_query(text))).collect()
}

#[test]
fn values() {
    insta::assert_snapshot!(queries::<Search>(&[
        "name=K%F6hler&count=abc&big=-1&price=0,99&ratio=1e39&weight=NaN&active=maybe&tier=iron&uid=1",
        "name=a%00b&price=0.12345678901234567890123456789&id=1,x",
        "name=a&name=b&price[gte]=1&count=one%0Atwo",
        "day=03/04/2021&born=soon&time=25:00&moment=now&exactly=2021-01-02",
        "day=2021-02-30&born=03/04/21&odd_day=2021-01-02T10:00",
        "salary=XX&salary=1&state=a&state=b",
        "salary=LK,1",
        "salary=GT",
        "day=12.20.2021&to=9999-12-31T23:59:59-12:00",
    ]));
}

#[test]
fn names_constraints_and_limits() {
    let strict = queries::<Strict>(&["artistid=1&ctiy[]=a&utm=1"]);
    let constrained = queries::<Constrained>(&["name=abcd&stars=6&ratio=0&code=ab&day=2021-01-01", "code=A"]);
    let small = queries::<Small>(&["name=abcde&id=1,2,3,4", &"a".repeat(51)]);
    insta::assert_snapshot!([strict, constrained, small].concat());
}

#[test]
fn lists() {
    insta::assert_snapshot!(queries::<Search>(&[
        "page=0&per_page=501&offset=-1",
        "page=9223372036854775807",
        "sort=id:desc",
        "sort=-id,DESC",
        "sort=size&include=artist&facets=id",
        "count=x&cursor=AQAAAAAAAA",
    ]));
}

#[test]
fn bodies() {
    let bodies: [&[u8]; 9] = [
        b"",
        br#"{"name": "#,
        br#"{"count": 1} {"count": 2}"#,
        b"[1]",
        b"\xFF\xFE{\0}\0",
        b"{\n\"name\": \"K\xF6ln\"}",
        br#"{"name": {"a": 1}, "count": [], "id": [[1]], "tiers": []}"#,
        br#"{"name": "\ud800", "count": 1.5, "city": [true]}"#,
        br#"{"\ud800": 1}"#,
    ];
    let json = bodies.map(|body| told(format!("JSON {}", body.escape_ascii()), Search::from_json(body))).concat();
    let form = told("form {}", Search::from_form(b"{}")) + &told("a large form", Small::from_form(&[b'a'; 101]));
    insta::assert_snapshot!(json + &form);
}

#[test]
fn the_problem_document() {
    let rejections = [
        Strict::from_query(&format!("video={}", "x".repeat(70))).unwrap_err(),
        Small::from_query(&"a".repeat(51)).unwrap_err(),
    ];
    insta::assert_snapshot!(serde_json::to_string_pretty(&rejections).unwrap());
}
