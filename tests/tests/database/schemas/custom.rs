//! Operators and filters that are written from the public API alone.

use filter_spec::prelude::*;
use filter_spec::{CustomOperator, Dialect, ErrorKind, Value};

use crate::support::people::Person;
use crate::support::{Place, assert_mentions};

everywhere!(full_text_search, number_of_related_rows, operators_compose, filters_compose);

struct HasWords;

impl CustomOperator for HasWords {
    type Column = String;
    type Argument = String;
    const NAME: &'static str = "HasWords";
    const DESCRIPTION: &'static str = "has these words, in any form";

    fn sql(dialect: Dialect) -> Option<&'static str> {
        (dialect == Dialect::Postgres)
            .then_some("to_tsvector('english', {column}) @@ websearch_to_tsquery('english', {0})")
    }
}

#[derive(Entity)]
struct Article {
    id: i64,
    body: Option<String>,
}

#[conjunction(entity = Article)]
struct ArticleSearch {
    #[filter(path = "body", op = HasWords)]
    words: Option<String>,
}

fn full_text_search(place: &Place) {
    let bodies = [Some("The foxes were running"), Some("A fox sleeps"), Some("Dogs run"), None];
    let articles =
        place.table((1..).zip(bodies).map(|(id, body)| Article { id, body: body.map(String::from) }).collect());
    articles.query::<ArticleSearch>("", &[1, 2, 3, 4]);
    match place.db().map(|db| db.dialect()) {
        Some(Dialect::Postgres) => {
            articles.query::<ArticleSearch>("words=fox", &[1, 2]);
            articles.query::<ArticleSearch>("words=runs+-dog", &[1]);
            articles.query::<ArticleSearch>("words=')+OR+true+--", &[]);
        }
        elsewhere => {
            let error = articles.refusal(ArticleSearch::from_query("words=fox").unwrap());
            assert_eq!(error.kind(), ErrorKind::Unsupported);
            assert_mentions(error, &["HasWords", &elsewhere.map_or("memory".into(), |dialect| dialect.to_string())]);
        }
    }
}

/// Goes on a person's key.
struct AddressesAtLeast;

impl CustomOperator for AddressesAtLeast {
    type Column = i64;
    type Argument = i64;
    const NAME: &'static str = "AddressesAtLeast";
    const DESCRIPTION: &'static str = "has at least so many addresses";

    fn sql(_: Dialect) -> Option<&'static str> {
        Some("(SELECT COUNT(*) FROM address counted WHERE counted.person_id = {column}) >= {0}")
    }
}

#[conjunction(entity = Person)]
struct ByAddresses {
    #[filter(path = "id", op = AddressesAtLeast)]
    own: Option<i64>,
    #[filter(path = "manager.id", op = AddressesAtLeast)]
    managers: Option<i64>,
}

fn number_of_related_rows(place: &Place) {
    let people = place.people();
    if place.db().is_none() {
        assert_eq!(people.refusal(ByAddresses::from_query("own=1").unwrap()).kind(), ErrorKind::Unsupported);
        return;
    }
    people.query::<ByAddresses>("own=2", &[1, 4]);
    people.query::<ByAddresses>("own=1", &[1, 2, 3, 4, 5]);
    people.query::<ByAddresses>("managers=2", &[2, 3]);
    people.query::<ByAddresses>("managers=0", &[2, 3, 4, 5]);
}

/// Its SQL has a bare OR, and names its values out of order and twice.
struct Outside;

impl CustomOperator for Outside {
    type Column = i32;
    type Argument = i32;
    const NAME: &'static str = "Outside";
    const DESCRIPTION: &'static str = "is outside these bounds";
    const ARITY: usize = 2;

    fn sql(_: Dialect) -> Option<&'static str> {
        Some("{column} > {1} OR {column} < {0} OR {0} > {1}")
    }

    fn test(stored: &Value<'_>, arguments: &[Value<'_>]) -> Option<bool> {
        let below = |a: &Value<'_>, b: &Value<'_>| a.compare(b).is_some_and(|order| order.is_lt());
        let [low, high] = arguments else { return None };
        Some(below(high, stored) || below(stored, low) || below(high, low))
    }
}

#[conjunction(entity = Person, filter(path = "age", params = ["low", "high"], op = Outside))]
struct ByAge {
    low: Option<i32>,
    high: Option<i32>,
    #[filter(op = Equals)]
    name: Option<String>,
}

fn operators_compose(place: &Place) {
    let people = place.people();
    people.query::<ByAge>("low=18&high=50", &[3, 6]);
    people.query::<ByAge>("low=18&high=50&name=Carla", &[3]);
    people.query::<ByAge>("name=Ana", &[1]);
    let outside = |path| Rule::new(path, Op::custom::<Outside>(), (2, 3));
    people.expect(outside("addresses.floor"), &[1, 4]);
    people.expect(Rule::all("addresses", !outside("floor")), &[2, 3, 5, 6]);
    assert!(
        people.refusal(Rule::new("age", Op::custom::<Outside>(), (2, None::<i32>))).to_string().contains("Outside")
    );
}

fn called(name: String) -> Rule<'static> {
    Rule::new("name", Op::StartsWith, name.clone()).or(Rule::new("nickname", Op::StartsWith, name))
}

fn lives_in(cities: Vec<String>) -> Rule<'static> {
    Rule::new("addresses.location.city", Op::IsIn, cities.clone()).or(Rule::new("birthplace.city", Op::IsIn, cities))
}

#[conjunction(entity = Person, negate)]
struct NotAllOf {
    #[filter(with = called)]
    called: Option<String>,
    #[filter(with = lives_in)]
    cities: Vec<String>,
    #[filter(op = Equals)]
    age: Option<i32>,
}

/// An OR inside a negated conjunction, which a missing pair of parentheses would break.
fn filters_compose(place: &Place) {
    let people = place.people();
    people.query::<NotAllOf>("", &[1, 2, 3, 4, 5, 6]);
    people.query::<NotAllOf>("called=Ann", &[2, 3, 4, 5, 6]);
    people.query::<NotAllOf>("called=Ann&age=30", &[2, 3, 4, 5, 6]);
    people.query::<NotAllOf>("called=Bru&age=30", &[1, 2, 3, 4, 5, 6]);
    people.query::<NotAllOf>("called=D&cities=Lisbon&cities=Faro", &[1, 2, 3, 5, 6]);
    people.query::<NotAllOf>("cities=Porto&age=45", &[1, 3, 4, 5, 6]);
}
