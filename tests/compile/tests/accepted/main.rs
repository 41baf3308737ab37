//! What the macros accept, checked by the rows that each filter finds in memory.

#![deny(warnings, unused_qualifications)]
#![forbid(unused_imports)]

mod entities;
mod fields;
mod hygiene;
mod statements;
mod traits;

use filter_compile_tests::{Address, Location, Person, Tier};
use filter_spec::prelude::*;

fn address(street: &str, city: &str) -> Address {
    let location = One::loaded(Location { id: 1, city: city.to_owned() });
    Address { street: street.to_owned(), location, ..Address::default() }
}

/// Ana is Bo's boss. Cy is deleted.
fn people() -> Vec<Person> {
    let person = |id, name: &str, age| Person {
        id,
        name: name.to_owned(),
        age,
        boss: One::loaded(None),
        addresses: Many::loaded([]),
        ..Person::default()
    };
    vec![
        Person {
            tier: Tier::Gold,
            height: Some("1.70".parse().unwrap()),
            born: Some("1980-02-01".parse().unwrap()),
            seen: Some("2024-05-06T12:00:00Z".parse().unwrap()),
            tags: vec!["red".to_owned(), "green".to_owned()],
            details: serde_json::json!({"audio": {"kbps": 320}, "codes": [1, 2]}),
            addresses: Many::loaded([address("Main", "Lisbon"), address("High", "Porto")]),
            ..person(1, "Ana", 44)
        },
        Person {
            score: 2.5,
            boss_id: Some(1),
            boss: One::loaded(person(1, "Ana", 44)),
            tags: vec!["green".to_owned()],
            addresses: Many::loaded([address("Main", "Porto")]),
            ..person(2, "Bo", 17)
        },
        Person { deleted: true, ..person(3, "Cyan", 30) },
    ]
}

/// The ids of the people that a query string finds.
#[track_caller]
fn found<R: Request + Filter<Person>>(query: &str) -> Vec<i64> {
    let request = R::from_query(query).unwrap();
    let condition = request.condition().unwrap();
    people().iter().filter(|person| condition.matches(person).unwrap()).map(|person| person.id).collect()
}
