//! sqlx's `Json<T>`, which needs no mark.

use filter_spec::Op::*;
use filter_spec::prelude::*;
use sqlx::types::Json;

use crate::support::Place;

everywhere!(it_is_json);

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Size {
    width: i32,
}

#[derive(Debug, PartialEq, Entity)]
pub struct Parcel {
    id: i64,
    size: Json<Size>,
    labels: Option<sqlx::types::Json<Vec<String>>>,
}

fn it_is_json(place: &Place) {
    let parcels = place.table(vec![
        Parcel { id: 1, size: Json(Size { width: 9 }), labels: Some(Json(vec!["fragile".into()])) },
        Parcel { id: 2, size: Json(Size { width: 10 }), labels: None },
    ]);
    parcels.expect_round_trip();
    parcels.compare("size.width", Greater, 9, &[2]);
    parcels.compare("labels", Contains, "fragile", &[1]);
    parcels.compare("labels", IsNull, true, &[2]);
}
