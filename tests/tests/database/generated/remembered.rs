//! A struct that is the only filter has its SQL remembered. That must be the SQL and the values of its tree.

use chrono::{NaiveDate, NaiveTime};
use filter_spec::prelude::*;
use filter_sqlx::{Backend, Fragment, Select};
use rust_decimal::Decimal;
use sqlx::{MySql, Postgres, QueryBuilder, Sqlite};
use uuid::Uuid;

use super::values::Values;
use super::world::{Item, Level, Size};

/// Any context makes a query go by the tree.
static BY_TREE: Context = Context::new();

/// Says whether the SQL was remembered.
fn agrees<DB: Backend>(request: &impl Filter<Item>) -> bool {
    let select = Select::<Item>::new().filter(request);
    let statements = |select: &Select<Item>| {
        let records = select.clone().records();
        [select.to_sql::<DB>(), records.page_sql::<DB>(), select.count_sql::<DB>()]
            .map(|sql| sql.map_err(|error| error.to_string()))
    };
    assert_eq!(statements(&select), statements(&select.clone().context(&BY_TREE)));

    let pushed = |fragment: Fragment<Item>| {
        ["SELECT 1 FROM item p WHERE ", "SELECT 1 FROM item p, shelf _t1 WHERE "].map(|start| {
            let mut builder = QueryBuilder::<DB>::new(start);
            fragment.push_predicate(&mut builder).map(|()| builder.into_string()).map_err(|error| error.to_string())
        })
    };
    let fragment = Fragment::new(request).alias("p");
    assert_eq!(pushed(fragment.clone()), pushed(fragment.context(&BY_TREE)));

    let [one, other] = [(); 2].map(|()| select.__statement::<DB>());
    one.is_ok_and(|one| other.is_ok_and(|other| std::ptr::eq(one.0.as_str(), other.0.as_str())))
}

/// `make` gets the values, and the fields to send as bits.
fn check<R: Filter<Item>>(fields: u32, is_remembered: bool, make: impl Fn(&mut Values, u64) -> R) {
    let mut values = Values::new(super::seed());
    let pairs = (0..3).map(|_| 1 << values.rng.u32(..fields) | 1 << values.rng.u32(..fields));
    let sets: Vec<u64> = (0..fields).map(|field| 1 << field).chain(pairs).collect();
    let mut remembered = [0; 3];
    for round in 0..30 {
        let mut values = Values::new(super::seed() + round);
        for &sent in &sets {
            let request = make(&mut values, sent);
            let found = [agrees::<Postgres>(&request), agrees::<MySql>(&request), agrees::<Sqlite>(&request)];
            remembered.iter_mut().zip(found).for_each(|(count, found)| *count += u32::from(found));
        }
    }
    assert!(!is_remembered || remembered.iter().all(|&count| count > 30), "{remembered:?}");
}

/// `Form` keeps the two impls apart.
trait Given<Form>: Sized {
    fn given(values: &mut Values) -> Option<Self>;
}

impl<T: Scalar> Given<()> for T {
    fn given(values: &mut Values) -> Option<Self> {
        let kind = if T::KIND == Moment::KIND { chrono::DateTime::<chrono::Utc>::KIND } else { T::KIND };
        T::from_value(values.given(kind)).ok()
    }
}

impl<T: Scalar> Given<[(); 0]> for Vec<T> {
    fn given(values: &mut Values) -> Option<Self> {
        Some((0..values.rng.usize(..4)).filter_map(|_| T::given(values)).collect())
    }
}

macro_rules! case {
    ($name:ident, $is_remembered:literal, ($($statement:tt)*), $($field:ident: $type:ty, ($($filter:tt)*);)*) => {
        #[test]
        fn $name() {
            #[conjunction(entity = Item, $($statement)*)]
            struct Search {
                $(#[filter($($filter)*)] $field: Option<$type>,)*
            }
            check([$(stringify!($field)),*].len() as u32, $is_remembered, |values, sent| {
                let mut bits = (0..).map(|field| sent >> field & 1 == 1);
                Search { $($field: bits.next().filter(|is_sent| *is_sent).and_then(|_| Given::given(values)),)* }
            });
        }
    };
}

macro_rules! ordered {
    ($($name:ident: $path:literal, $type:ty, $is_remembered:literal;)*) => {$(
        case! { $name, $is_remembered, (filter(path = $path, params = ["from", "to"], op = Between)),
            equal: $type, (path = $path, op = Equals);
            other: $type, (path = $path, op = NotEquals, nulls = Exclude);
            from: $type, (path = $path, op = Greater);
            to: $type, (path = $path, op = LessOrEquals, negate);
            among: Vec<$type>, (path = $path, op = IsIn);
            not_among: Vec<$type>, (path = $path, op = IsNotIn);
            is_null: bool, (path = $path, op = IsNull);
        }
    )*};
}

ordered! {
    integers: "big", u64, true;
    singles: "single", f32, false;
    doubles: "double", f64, true;
    decimals: "price", Decimal, true;
    texts: "note", String, true;
    computed: "title", String, true;
    days: "day", NaiveDate, true;
    times: "time", NaiveTime, true;
    instants: "at", Moment, false;
    timestamps: "naive", Moment, false;
    uuids: "uid", Uuid, true;
    text_uuids: "text_uid", Uuid, true;
    text_enums: "native_size", Size, true;
    integer_enums: "level", Level, true;
    json: "doc.a", i64, false;
    related: "children.shelf.name", String, true;
}

case! { parts_of_text, true, (),
    has: String, (path = "note", op = Like);
    lacks: String, (path = "note", op = NotLike);
    starts: String, (path = "note", op = StartsWith);
    ends: String, (path = "note", op = EndsWith);
    equal_in_any_case: String, (path = "note", op = Equals, ignore_case);
    has_in_any_case: String, (path = "note", op = Like, ignore_case);
    starts_in_any_case: String, (path = "note", op = StartsWith, ignore_case);
    among_in_any_case: Vec<String>, (path = "note", op = IsIn, ignore_case);
    in_enum: String, (path = "text_size", op = Like);
}

case! { statements, true,
    (
        filter(path = "parent_id", op = IsNull, constant = true),
        disjunction(filter(path = "flag", constant = true), filter(path = "labels.name", param = "name")),
    ),
    name: String, (path = "children.name", default = "a");
    number: i32, (path = "children.number", op = Less);
    rank: i32, (path = "shelf.rank");
    has_labels: bool, (path = "labels", op = IsNotNull);
    tag: String, (path = "tags", op = Contains);
}

#[conjunction(entity = Item)]
struct Listed {
    #[filter(op = Equals)]
    name: Option<String>,
    #[listing(sort("name", "level", "shelf.rank"), fields, include("shelf"))]
    listing: Listing,
}

#[test]
fn sorts_pages_and_fields() {
    let parts = ["name=a", "sort=name", "sort=-shelf.rank", "sort=level", "page=3", "fields=note", "include=shelf"];
    check(parts.len() as u32, true, |values, sent| {
        let chosen = parts.iter().zip(0..).filter(|(_, bit)| sent >> bit & 1 == 1).map(|part| format!("&{}", part.0));
        Listed::from_query(&format!("per_page={}{}", values.rng.u8(1..), String::from_iter(chosen))).unwrap()
    });
}

#[test]
fn a_bad_value_is_refused_after_a_good_one() {
    let search = |name: &str| Listed { name: Some(name.into()), listing: Listing::default() };
    assert!(agrees::<Postgres>(&search("a")));
    let error = Select::<Item>::new().filter(&search("a\0")).to_sql::<Postgres>().unwrap_err();
    assert_eq!(error.rejection().unwrap().errors()[0].name(), "name");
}
