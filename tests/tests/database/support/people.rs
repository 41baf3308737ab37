//! Six invented people, with a relation of each kind.

use chrono::NaiveDate;
use filter_spec::prelude::*;
use filter_tests::Database;
use rust_decimal::Decimal;

use super::{Db, Place, Table, decimal};

#[derive(Clone, Debug, Default, PartialEq, Entity)]
#[has_many(name = "homes", target = Address, foreign_key = "person_id")]
pub struct Person {
    pub id: i64,
    pub name: String,
    pub nickname: Option<String>,
    pub height: Option<Decimal>,
    pub age: Option<i32>,
    pub deleted: bool,
    pub born: Option<NaiveDate>,
    #[column(hidden)]
    pub email: String,
    pub manager_id: Option<i64>,
    pub birthplace_id: Option<i64>,
    #[belongs_to(foreign_key = "manager_id")]
    pub manager: One<Person>,
    #[has_many(foreign_key = "manager_id")]
    pub reports: Many<Person>,
    #[belongs_to(foreign_key = "birthplace_id")]
    pub birthplace: One<Location>,
    #[has_many(foreign_key = "person_id")]
    pub addresses: Many<Address>,
    #[has_one(foreign_key = "person_id")]
    pub profile: One<Profile>,
    #[many_to_many(through = "membership", foreign_key = "person_id", target_key = "club_id")]
    pub clubs: Many<Club>,
}

#[derive(Clone, Debug, Default, PartialEq, Entity)]
pub struct Address {
    pub id: i64,
    pub person_id: i64,
    pub location_id: Option<i64>,
    pub street: String,
    pub floor: Option<i32>,
    #[belongs_to(foreign_key = "location_id")]
    pub location: One<Location>,
}

#[derive(Clone, Debug, PartialEq, Entity)]
pub struct Location {
    pub id: i64,
    pub city: String,
    pub state: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Entity)]
pub struct Profile {
    pub id: i64,
    pub person_id: i64,
    pub bio: Option<String>,
    pub public: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Entity)]
pub struct Club {
    pub id: i64,
    pub name: String,
    #[many_to_many(through = "membership", foreign_key = "club_id", target_key = "person_id")]
    pub members: Many<Person>,
}

pub const EVERYONE: &[i64] = &[1, 2, 3, 4, 5, 6];

pub fn people() -> Vec<Person> {
    let rows = [
        // name, nickname, height, age, deleted, born, manager, birthplace
        (1, "Ana", Some("Annie"), Some("1.70"), Some(30), false, Some("1995-03-10"), None, Some(1)),
        (2, "Bruno", None, Some("1.85"), Some(45), false, Some("1980-12-20"), Some(1), Some(2)),
        (3, "Carla", Some("Cal"), None, Some(0), false, None, Some(1), None),
        (4, "Dario", None, Some("1.60"), None, true, Some("2000-01-01"), Some(2), Some(1)),
        (5, "Eva", Some("Evie"), Some("1.70"), Some(30), false, Some("1995-03-11"), Some(2), Some(3)),
        (6, "Joana", Some(""), Some("1.75"), Some(52), false, Some("1973-07-04"), None, None),
    ];
    Vec::from(rows.map(|(id, name, nickname, height, age, deleted, born, manager_id, birthplace_id)| Person {
        id,
        name: name.into(),
        nickname: nickname.map(String::from),
        height: height.map(decimal),
        age,
        deleted,
        born: born.map(|day| day.parse().unwrap()),
        email: format!("{id}@example.com"),
        manager_id,
        birthplace_id,
        ..Person::default()
    }))
}

pub fn locations() -> Vec<Location> {
    let rows = [(1, "Lisbon", Some("LX")), (2, "Porto", None), (3, "Faro", Some("AL")), (4, "Braga", Some("BR"))];
    Vec::from(rows.map(|(id, city, state)| Location { id, city: city.into(), state: state.map(String::from) }))
}

pub fn addresses() -> Vec<Address> {
    let rows = [
        // person, location, street, floor
        (1, 1, Some(1), "Rua Augusta", Some(1)),
        (2, 1, Some(2), "Rua Nova", Some(3)),
        (3, 2, Some(2), "Rua Augusta", None),
        (4, 3, None, "Beco Escuro", Some(2)),
        (5, 4, Some(1), "Rua Nova", Some(1)),
        (6, 4, Some(1), "Avenida Sul", Some(5)),
        (7, 5, Some(3), "Rua Nova", Some(3)),
    ];
    Vec::from(rows.map(|(id, person_id, location_id, street, floor)| Address {
        id,
        person_id,
        location_id,
        street: street.into(),
        floor,
        location: One::default(),
    }))
}

pub fn profiles() -> Vec<Profile> {
    let rows = [(1, 1, Some("Sails"), true), (2, 2, None, false), (3, 5, Some("Climbs"), true)];
    Vec::from(rows.map(|(id, person_id, bio, public)| Profile { id, person_id, bio: bio.map(String::from), public }))
}

pub fn clubs() -> Vec<Club> {
    let rows = [(1, "Chess"), (2, "Rowing"), (3, "Choir")];
    Vec::from(rows.map(|(id, name)| Club { id, name: name.into(), members: Many::default() }))
}

/// A person and a club.
const MEMBERSHIPS: [(i64, i64); 5] = [(1, 2), (1, 1), (2, 1), (4, 2), (5, 1)];

/// The people who pass a test, with their relations loaded to this depth.
fn loaded(depth: u32, passes: &dyn Fn(&Person) -> bool) -> Vec<Person> {
    let location = |id| One::loaded(locations().into_iter().find(|location| Some(location.id) == id));
    let load = |person: Person| {
        let Some(depth) = depth.checked_sub(1) else { return person };
        let addresses = addresses().into_iter().filter(|address| address.person_id == person.id);
        let clubs = clubs().into_iter().filter(|club| MEMBERSHIPS.contains(&(person.id, club.id)));
        let members = |club| Many::loaded(loaded(depth, &|member| MEMBERSHIPS.contains(&(member.id, club))));
        Person {
            manager: One::loaded(loaded(depth, &|other| Some(other.id) == person.manager_id).pop()),
            reports: Many::loaded(loaded(depth, &|other| other.manager_id == Some(person.id))),
            birthplace: location(person.birthplace_id),
            addresses: Many::loaded(addresses.map(|row| Address { location: location(row.location_id), ..row })),
            profile: One::loaded(profiles().into_iter().find(|profile| profile.person_id == person.id)),
            clubs: Many::loaded(clubs.map(|club| Club { members: members(club.id), ..club })),
            ..person.clone()
        }
    };
    people().into_iter().filter(passes).map(load).collect()
}

pub async fn fill(db: &Database) {
    // Against the order of the keys, so that no test passes by the order of insertion.
    fn reversed<T>(rows: Vec<T>) -> Vec<T> {
        rows.into_iter().rev().collect()
    }
    db.table(&reversed(people())).await;
    db.table(&reversed(addresses())).await;
    db.table(&reversed(locations())).await;
    db.table(&reversed(profiles())).await;
    db.table(&reversed(clubs())).await;
    db.link_table("membership", ["person_id", "club_id"], &MEMBERSHIPS).await;
}

impl Db {
    pub fn people(&self) {
        self.wait(fill(self.database()));
    }
}

impl Place {
    pub fn people(&self) -> Table<'_, Person> {
        self.db().into_iter().for_each(Db::people);
        self.stored(loaded(3, &|_| true))
    }
}
