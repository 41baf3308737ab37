//! From a struct back to a query string.

use filter_spec::prelude::*;
use filter_spec::{DynamicOp, ErrorKind};

use crate::annotations::Constrained;
use crate::fixtures::*;

#[test]
fn the_spelling_is_plain() {
    for text in [
        "",
        "name=%20a%26b%2B%25%3D%C3%A9&count=-1&ratio=0.1&tier=gold",
        "odd_day=2021-03-04&born=2021-04-03&to=2021-01-02T23:59:59.999999999Z",
        "id=1,2&city=a,b&city=c&genre=a,b&word=a%7C&word=b",
        "salary=LE,2500&state=EQ&state=NE",
        "salary=1.50&state=Bavaria",
        "sort=-name,id&page=2&per_page=5&include=album",
    ] {
        assert_eq!(query(text).to_query().unwrap(), text);
    }
}

#[test]
fn what_would_not_bind_again_is_an_error_that_names_it() {
    let none = Search::default;
    let outcomes = [
        Search { id: Some(vec![]), ..none() }.to_query(),
        Search { name: Some(String::new()), ..none() }.to_query(),
        Search { name: Some("a\0".into()), ..none() }.to_query(),
        Search { city: vec!["a".into(), String::new()], ..none() }.to_query(),
        Search { genre: vec!["a,b".into()], ..none() }.to_query(),
        Search { genre: vec![" a".into()], ..none() }.to_query(),
        Search { state: Some(Dynamic::new(DynamicOp::Like, String::new())), ..none() }.to_query(),
        Search { salary: Some(Dynamic::new(DynamicOp::Like, 1.into())), ..none() }.to_query(),
        Search { weight: Some(f64::NAN), ..none() }.to_query(),
        Search { id: Some(vec![1_000_000; 5_000]), ..none() }.to_query(),
        Search { listing: Listing::default().with_sort("secret"), ..none() }.to_query(),
        Constrained { stars: vec![9], ..Constrained::default() }.to_query(),
    ];
    let errors = outcomes.map(Result::unwrap_err);
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::Invalid));
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n"));
}
