//! Keys of several columns, of text and of UUIDs, and relations over them.

use filter_spec::Op::*;
use filter_spec::prelude::*;
use filter_sqlx::{Select, Sort};
use uuid::Uuid;

use crate::support::{Db, Place, ids};

everywhere!(filter_across_odd_keys);
on_databases!(load_and_page_by_odd_keys);

#[derive(Clone, Debug, Default, Entity)]
struct Shipment {
    #[column(key)]
    country: String,
    #[column(key)]
    number: i32,
    id: i64,
    #[belongs_to(foreign_key = "country")]
    destination: One<Country>,
    #[has_many(foreign_key = ["country", "number"])]
    parcels: Many<Parcel>,
}

#[derive(Clone, Debug, Default, Entity)]
struct Parcel {
    #[column(key)]
    uid: Uuid,
    id: i64,
    country: Option<String>,
    /// Wider than the column that it refers to.
    number: Option<i64>,
    dial_code: i32,
    #[belongs_to(foreign_key = ["country", "number"])]
    shipment: One<Shipment>,
    #[belongs_to(foreign_key = "dial_code", references = "dial_code")]
    origin: One<Country>,
}

#[derive(Clone, Debug, Entity)]
struct Country {
    #[column(key)]
    code: String,
    id: i64,
    dial_code: i32,
}

fn countries() -> Vec<Country> {
    Vec::from([(1, "PT", 351), (2, "ES", 34)].map(|(id, code, dial_code)| Country { id, code: code.into(), dial_code }))
}

fn shipments() -> Vec<Shipment> {
    let rows = [(1, "PT", 1), (2, "PT", 2), (3, "ES", 1), (4, "ES", 2), (5, "FR", 1)];
    Vec::from(rows.map(|(id, country, number)| Shipment { id, country: country.into(), number, ..Shipment::default() }))
}

/// Their keys run against their ids.
fn parcels() -> Vec<Parcel> {
    let rows = [
        (1, Some("PT"), Some(1), 34),
        (2, Some("PT"), Some(1), 351),
        (3, Some("ES"), Some(2), 351),
        (4, Some("PT"), None, 1),
        (5, None, Some(1), 34),
    ];
    Vec::from(rows.map(|(id, country, number, dial_code)| Parcel {
        uid: Uuid::from_u128(100 - id as u128),
        id,
        country: country.map(String::from),
        number,
        dial_code,
        ..Parcel::default()
    }))
}

fn store(db: &Db) {
    db.table(&countries());
    db.table(&shipments());
    db.table(&parcels());
}

fn filter_across_odd_keys(place: &Place) {
    place.db().into_iter().for_each(store);
    let belongs = |parcel: &Parcel, shipment: &Shipment| {
        parcel.country.as_ref() == Some(&shipment.country) && parcel.number == Some(shipment.number.into())
    };
    let loaded_shipments = shipments().into_iter().map(|shipment| Shipment {
        destination: One::loaded(countries().into_iter().find(|country| country.code == shipment.country)),
        parcels: Many::loaded(parcels().into_iter().filter(|parcel| belongs(parcel, &shipment))),
        ..shipment
    });
    let loaded_parcels = parcels().into_iter().map(|parcel| Parcel {
        shipment: One::loaded(shipments().into_iter().find(|shipment| belongs(&parcel, shipment))),
        origin: One::loaded(countries().into_iter().find(|country| country.dial_code == parcel.dial_code)),
        ..parcel
    });

    let shipments = place.stored(loaded_shipments.collect());
    shipments.compare("parcels", IsNotNull, true, &[1, 4]);
    shipments.compare("parcels.dial_code", Equals, 34, &[1]);
    shipments.compare("destination.dial_code", Equals, 34, &[3, 4]);
    shipments.expect(Rule::new("parcels.id", Equals, 3).or(Rule::new("destination", IsNull, true)), &[4, 5]);
    shipments.expect(Rule::all("parcels", Rule::new("dial_code", Equals, 351)), &[2, 3, 4, 5]);

    let parcels = place.stored(loaded_parcels.collect());
    parcels.compare("shipment.id", Less, 4, &[1, 2]);
    parcels.compare("shipment", IsNull, true, &[4, 5]);
    parcels.expect(Rule::new("origin.code", Equals, "ES").or(Rule::new("shipment.id", Equals, 4)), &[1, 3, 5]);
}

fn load_and_page_by_odd_keys(db: &Db) {
    store(db);
    let select = Select::<Shipment>::new().include("parcels.origin").include("destination").sort(Sort::asc("id"));
    let shipments = run!(db, fetch_all, select).unwrap();
    let parcels: Vec<_> = shipments.iter().map(|shipment| ids(shipment.parcels.get().unwrap())).collect();
    assert_eq!(parcels, [vec![2, 1], vec![], vec![], vec![3], vec![]]);
    assert_eq!(ids(shipments.iter().filter_map(|shipment| shipment.destination.get())), [1, 1, 2, 2]);
    assert_eq!(ids(shipments[0].parcels.get().unwrap().iter().filter_map(|parcel| parcel.origin.get())), [1, 2]);

    let parcels = run!(db, fetch_all, Select::<Parcel>::new().include("shipment").sort(Sort::asc("id"))).unwrap();
    let owners: Vec<_> = parcels.iter().map(|parcel| parcel.shipment.get().map(|shipment| shipment.id)).collect();
    assert_eq!(owners, [Some(1), Some(1), Some(4), None, None]);

    let select = || Select::<Shipment>::new().limit(2);
    let mut pages = vec![run!(db, fetch_page, select()).unwrap()];
    for _ in 0..2 {
        let cursor = pages.last().unwrap().next.clone().unwrap();
        pages.push(run!(db, fetch_page, select().cursor(cursor)).unwrap());
    }
    assert_eq!(ids(pages.iter().flat_map(|page| &page.items)), [3, 4, 5, 1, 2]);
    assert_eq!((pages[2].total, &pages[2].next), (Some(5), &None));
}
