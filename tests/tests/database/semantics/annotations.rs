use chrono::NaiveDate;
use filter_spec::prelude::*;
use rust_decimal::Decimal;

use crate::support::Place;
use crate::support::people::{EVERYONE, Person};

everywhere!(absent_values, statements, defaults_and_constants, composition);

#[conjunction(entity = Person, filter(path = "age", params = ["from", "to"], op = Between))]
struct Search {
    #[filter(op = Like, ignore_case)]
    name: Option<String>,
    #[filter(op = Equals)]
    age: Option<i32>,
    #[filter(op = Equals)]
    deleted: Option<bool>,
    #[filter(path = "id", op = IsIn)]
    ids: Vec<i64>,
    #[filter(path = "id", op = IsIn)]
    only: Option<Vec<i64>>,
    #[filter(path = "age", op = IsNotIn)]
    except: Option<Vec<i32>>,
    #[filter(path = "age", op = NotEquals, nulls = Exclude)]
    known_other_age: Option<i32>,
    #[filter(path = "name", op = IsIn, separator = "|")]
    names: Vec<String>,
    #[filter(op = Dynamic)]
    height: Option<Dynamic<Decimal>>,
    #[filter(op = Equals, format = "%d/%m/%Y")]
    born: Option<NaiveDate>,
    from: Option<i32>,
    to: Option<i32>,
}

fn absent_values(place: &Place) {
    let people = place.people();
    people.query::<Search>("", EVERYONE);
    people.query::<Search>("name=&age=&ids=&only=&from=&height=LE&height=", EVERYONE);
    people.body::<Search>(r#"{"name": null, "only": null}"#, EVERYONE);
    people.query::<Search>("age=0", &[3]);
    people.query::<Search>("deleted=false", &[1, 2, 3, 5, 6]);
    people.body::<Search>(r#"{"only": []}"#, &[]);
    people.body::<Search>(r#"{"except": []}"#, EVERYONE);

    people.query::<Search>("name=AN&age=30", &[1]);
    people.query::<Search>("ids=1,2&ids=6", &[1, 2, 6]);
    people.query::<Search>("except=30,45", &[3, 4, 6]);
    people.query::<Search>("known_other_age=30", &[2, 3, 6]);
    people.query::<Search>("names=Ana|Eva", &[1, 5]);
    people.query::<Search>("from=30&to=45", &[1, 2, 5]);
    people.query::<Search>("from=45", &[2, 6]);
    people.query::<Search>("to=29", &[3]);
    people.query::<Search>("height=le,1.70", &[1, 4, 5]);
    people.query::<Search>("height=1.70&height=GT", &[2, 6]);
    people.query::<Search>("height=1.7", &[1, 5]);
    people.query::<Search>("born=10/03/1995", &[1]);
}

#[disjunction(entity = Person,
    filter(path = "name", param = "text", op = StartsWith),
    filter(path = "nickname", param = "text", op = Like),
    conjunction(
        filter(path = "age", param = "age", op = Equals),
        disjunction(negate,
            filter(path = "birthplace.city", param = "not_from", op = Equals),
            filter(path = "clubs.name", param = "not_in", op = Equals),
        ),
    ),
)]
struct Either {
    text: Option<String>,
    age: Option<i32>,
    not_from: Option<String>,
    not_in: Option<String>,
    #[filter(op = Equals)]
    id: Option<i64>,
}

#[conjunction(entity = Person, negate)]
struct NotBoth {
    #[filter(op = Equals)]
    age: Option<i32>,
    #[filter(path = "addresses.location.city", op = Equals)]
    city: Option<String>,
}

fn statements(place: &Place) {
    let people = place.people();
    people.query::<Either>("", EVERYONE);
    people.query::<Either>("id=2", &[2]);
    people.query::<Either>("text=ie", &[1, 5]);
    people.query::<Either>("text=B&id=6", &[2, 6]);
    people.query::<Either>("age=30&id=4", &[1, 4, 5]);
    people.query::<Either>("age=30&not_from=Lisbon", &[5]);
    people.query::<Either>("not_from=Lisbon&not_in=Chess", &[3, 6]);

    people.query::<NotBoth>("", EVERYONE);
    people.query::<NotBoth>("age=30", &[2, 3, 4, 6]);
    people.query::<NotBoth>("age=30&city=Lisbon", &[2, 3, 4, 5, 6]);
}

const ADULT: i32 = 18;

#[conjunction(entity = Person,
    filter(path = "age", op = GreaterOrEquals, constant = ADULT),
    filter(path = "name", op = IsNotIn, constants = ["Joana", "Zé"]),
    filter(path = "born", params = ["from", "to"], op = Between, defaults = ["1990-01-01", "1999-12-31"]),
)]
struct Fixed {
    from: Option<NaiveDate>,
    to: Option<NaiveDate>,
    #[filter(path = "height", op = LessOrEquals, default = "1.80")]
    max_height: Option<Decimal>,
}

fn defaults_and_constants(place: &Place) {
    let people = place.people();
    people.query::<Fixed>("", &[1, 5]);
    people.query::<Fixed>("from=&max_height=", &[1, 5]);
    people.query::<Fixed>("to=1995-03-10", &[1]);
    people.query::<Fixed>("from=1900-01-01", &[1, 5]);
    people.query::<Fixed>("from=1900-01-01&max_height=2", &[1, 2, 5]);
    people.query::<Fixed>("from=1900-01-01&max_height=2&age=0&name=Joana", &[1, 2, 5]);
}

#[conjunction(filter(path = "deleted", op = Equals, constant = false))]
trait NoDelete {}

#[conjunction(filter(path = "manager", op = IsNotNull, constant = true))]
trait Managed: NoDelete {}

#[conjunction(filter(path = "name", param = "name", op = EndsWith))]
trait Named: NoDelete + Send {}

#[disjunction(extends(Managed, Named))]
struct Staff {
    name: Option<String>,
    #[filter(op = Equals)]
    id: Option<i64>,
    #[filter(op = Equals)]
    age: Option<i32>,
}

#[conjunction(extends(NoDelete), negate)]
struct NotAged {
    #[filter(op = Equals)]
    age: Option<i32>,
}

#[conjunction(entity = Person)]
struct Embedding {
    #[filter(flatten)]
    either: Either,
    #[filter(path = "profile", op = IsNotNull)]
    has_profile: Option<bool>,
}

fn composition(place: &Place) {
    let people = place.people();
    people.query::<Staff>("", &[2, 3, 5]);
    people.query::<Staff>("id=4&age=30", &[5]);
    people.query::<Staff>("id=2&age=30&name=o", &[2]);
    people.query::<NotAged>("", &[1, 2, 3, 5, 6]);
    people.query::<NotAged>("age=30", &[2, 3, 6]);
    people.query::<Embedding>("text=B&id=6", &[2, 6]);
    people.query::<Embedding>("text=B&id=6&has_profile=no", &[6]);

    fn without_deleted(search: impl NoDelete + Filter<Person>) -> String {
        search.condition().unwrap().to_string()
    }
    let tree = without_deleted(Staff::from_query("").unwrap());
    assert_eq!(tree.matches("deleted").count(), 1, "reached twice, it applies once: {tree}");
}
