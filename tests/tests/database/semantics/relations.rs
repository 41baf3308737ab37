use filter_spec::ErrorKind;
use filter_spec::Op::*;
use filter_spec::prelude::*;

use crate::support::people::{Person, people};
use crate::support::{Place, assert_mentions};

everywhere!(paths, quantifiers, same_row);

fn paths(place: &Place) {
    let people = place.people();
    people.compare("birthplace.city", Equals, "Lisbon", &[1, 4]);
    people.compare("profile.public", Equals, true, &[1, 5]);
    people.compare("addresses.street", StartsWith, "Rua", &[1, 2, 4, 5]);
    people.compare("addresses.location.city", Equals, "Lisbon", &[1, 4]);
    people.compare("clubs.name", Equals, "Chess", &[1, 2, 5]);
    people.compare("clubs.id", IsIn, [1, 2, 3], &[1, 2, 4, 5]);
    people.compare("manager.name", Equals, "Ana", &[2, 3]);
    people.compare("manager.manager.name", Equals, "Ana", &[4, 5]);
    people.compare("reports.name", Equals, "Eva", &[2]);
    people.compare("reports.reports.deleted", Equals, true, &[1]);
    people.compare("manager.reports.name", Equals, "Eva", &[4, 5]);
    people.compare("clubs.members.clubs.name", Equals, "Rowing", &[1, 2, 4, 5]);
    people.expect(
        Rule::new("birthplace.city", Equals, "Lisbon").and(Rule::new("addresses.location.city", Equals, "Porto")),
        &[1],
    );

    // With no related row a path is false, whatever the operator.
    people.compare("birthplace.city", NotEquals, "Lisbon", &[2, 5]);
    people.compare("birthplace.state", NotEquals, "LX", &[2, 5]);
    people.compare("birthplace.state", IsNull, true, &[2]);
    people.compare("profile.bio", IsNull, true, &[2]);
    people.compare("birthplace.id", IsNotIn, Vec::<i64>::new(), &[1, 2, 4, 5]);
    people.expect(!Rule::new("birthplace.city", Equals, "Lisbon"), &[2, 3, 5, 6]);
    people.expect(Rule::new("birthplace.city", Equals, "Faro").or(Rule::new("name", Equals, "Joana")), &[5, 6]);
    people.expect(Rule::new("addresses.floor", Equals, 5).or(Rule::new("profile.bio", Equals, "Sails")), &[1, 4]);

    // Some row differs, against no row equals.
    people.compare("addresses.street", NotEquals, "Rua Nova", &[1, 2, 3, 4]);
    people.expect(!Rule::new("addresses.street", Equals, "Rua Nova"), &[2, 3, 6]);
    // Some of the rows behind this negation have a NULL foreign key.
    people.expect(!Rule::new("reports.age", Greater, 1), &[3, 4, 5, 6]);

    people.compare("addresses", IsNull, true, &[6]);
    people.compare("profile", IsNotNull, true, &[1, 2, 5]);
    people.compare("manager", IsNull, true, &[1, 6]);
    people.compare("reports", IsNull, false, &[1, 2]);
    people.compare("clubs", IsNotNull, false, &[3, 6]);
    people.compare("addresses.location", IsNull, true, &[3]);

    people.compare("clubs.name", ContainsAll, ["Chess", "Rowing"], &[1]);
    people.compare("clubs.name", ContainsAll, ["Chess", "Chess"], &[1, 2, 5]);
    people.compare("addresses.location.city", ContainsAll, ["Lisbon", "Porto"], &[1]);

    // A relation without a field can't be loaded, so only a database can cross it.
    let homes = Rule::new("homes.floor", Equals, 3);
    match place.db() {
        Some(_) => people.expect(homes, &[1, 5]),
        None => assert_eq!(people.refusal(homes).kind(), ErrorKind::NotLoaded),
    }
}

#[conjunction(entity = Person,
    any(path = "addresses", filter(path = "floor", param = "some_floor", op = GreaterOrEquals)),
    all(path = "addresses", filter(path = "location.city", param = "only_in", op = Equals)),
    none(path = "clubs", disjunction(
        filter(path = "name", param = "not_in", op = Equals),
        filter(path = "members.name", param = "not_with", op = Equals),
    )),
)]
struct Quantified {
    some_floor: Option<i32>,
    only_in: Option<String>,
    not_in: Option<String>,
    not_with: Option<String>,
}

fn quantifiers(place: &Place) {
    let people = place.people();
    let low = || Rule::new("floor", LessOrEquals, 3);
    people.expect(Rule::any("addresses", low()), &[1, 3, 4, 5]);
    // Bruno's floor is NULL, which fails the test. Joana has no address.
    people.expect(Rule::all("addresses", low()), &[1, 3, 5, 6]);
    people.expect(Rule::none("addresses", low()), &[2, 6]);
    people.expect(Rule::any("addresses", !low()), &[2, 4]);
    people.expect(Rule::all("profile", Rule::new("public", Equals, true)), &[1, 3, 4, 5, 6]);
    people.expect(Rule::all("addresses.location", Rule::new("city", Equals, "Lisbon")), &[3, 4, 6]);
    people.expect(Rule::any("reports", Rule::all("addresses", low())), &[1, 2]);
    people.expect(Rule::all("reports", Rule::any("clubs", Rule::constant(true))), &[2, 3, 4, 5, 6]);

    people.query::<Quantified>("", &[1, 2, 3, 4, 5, 6]);
    people.query::<Quantified>("some_floor=3", &[1, 4, 5]);
    people.query::<Quantified>("only_in=Lisbon", &[4, 6]);
    people.query::<Quantified>("not_in=Rowing", &[2, 3, 5, 6]);
    people.query::<Quantified>("not_in=Rowing&not_with=Eva", &[3, 6]);
}

#[conjunction(filter(path = "addresses.floor", param = "inherited_floor", op = Equals))]
trait OnFloor {}

#[conjunction(entity = Person, extends(OnFloor),
    conjunction(filter(path = "addresses.street", param = "nested_street", op = Equals)),
)]
#[conjunction(filter(path = "addresses.street", param = "further_street", op = Equals))]
struct AddressSearch {
    #[filter(path = "addresses.location.city", op = Equals)]
    city: Option<String>,
    #[filter(path = "addresses.location.state", op = IsNull)]
    stateless: Option<bool>,
    #[filter(path = "addresses.street", op = Equals)]
    street: Option<String>,
    #[filter(path = "addresses.street", op = Equals, negate)]
    never_street: Option<String>,
    #[filter(path = "addresses.street", op = NotEquals)]
    other_street: Option<String>,
    #[filter(path = "addresses.floor", op = ContainsAll)]
    floors: Vec<i32>,
    nested_street: Option<String>,
    further_street: Option<String>,
    inherited_floor: Option<i32>,
}

/// Ana lives in Lisbon and in Rua Nova, but not at one address.
fn same_row(place: &Place) {
    let people = place.people();
    people.query::<AddressSearch>("city=Lisbon&street=Rua+Nova", &[4]);
    people.query::<AddressSearch>("city=Lisbon&stateless=true", &[]);
    people.query::<AddressSearch>("city=Lisbon&other_street=Rua+Augusta", &[4]);
    people.query::<AddressSearch>("city=Lisbon&nested_street=Rua+Nova", &[1, 4]);
    people.query::<AddressSearch>("city=Lisbon&further_street=Rua+Nova", &[1, 4]);
    people.query::<AddressSearch>("city=Lisbon&inherited_floor=3", &[1]);
    people.query::<AddressSearch>("city=Porto&never_street=Rua+Augusta", &[]);
    people.query::<AddressSearch>("city=Lisbon&floors=1,3", &[1]);

    #[conjunction(entity = Person, any(path = "clubs", filter(path = "members.id", param = "with", op = ContainsAll)))]
    struct ClubSearch {
        with: Vec<i64>,
    }
    // Ana shares a club with each of 2 and 4, and none with both.
    people.query::<ClubSearch>("with=2,4", &[]);
    people.query::<ClubSearch>("with=1,4", &[1, 4]);

    let (city, street) = (Rule::new("location.city", Equals, "Lisbon"), Rule::new("street", Equals, "Rua Nova"));
    people.expect(Rule::any("addresses", city.clone().and(street.clone())), &[4]);
    people.expect(Rule::any("addresses", city).and(Rule::any("addresses", street)), &[1, 4]);
}

#[test]
fn memory_refuses_a_relation_that_is_not_loaded() {
    let rule = Rule::new("name", Equals, "Ana").or(Rule::new("addresses.floor", Equals, 1));
    let error = Filter::<Person>::condition(&rule).unwrap().matches(&people()[0]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotLoaded);
    assert_mentions(error, &["addresses"]);
}
