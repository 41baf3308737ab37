//! A program's own types with names that the macros know.

use filter_spec::prelude::*;
use filter_spec::value::{Kind, Value, ValueError};

use crate::support::Place;

everywhere!(they_stay_scalars);

macro_rules! wrappers {
    ($($name:ident),*) => {$(
        #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        struct $name<T>(T);

        impl<T: Scalar> Scalar for $name<T> {
            const KIND: Kind = T::KIND;
            type Family = T::Family;

            fn to_value(&self) -> Value<'_> {
                self.0.to_value()
            }

            fn from_value(value: Value<'_>) -> Result<Self, ValueError> {
                T::from_value(value).map(Self)
            }
        }
    )*};
}

wrappers!(Json, Compare);

#[derive(Debug, PartialEq, Entity)]
pub struct Message {
    id: i64,
    body: Json<String>,
    size: Option<Json<i32>>,
}

#[conjunction(entity = Message)]
struct Search {
    #[filter(op = StartsWith)]
    body: Option<String>,
    #[filter(op = Greater)]
    size: Compare<i32>,
}

fn they_stay_scalars(place: &Place) {
    let messages = place.table(vec![
        Message { id: 1, body: Json("{ cut short".into()), size: Some(Json(9)) },
        Message { id: 2, body: Json("[]".into()), size: Some(Json(10)) },
        Message { id: 3, body: Json("{}".into()), size: None },
    ]);
    assert_eq!(Message::meta().column("body").unwrap().kind(), Kind::Text);
    messages.expect_round_trip();
    messages.query::<Search>("size=9", &[2]);
    messages.query::<Search>("size=0&body=%7B", &[1]);
}
