use filter_compile_tests::{Address, Person, Tier};
use filter_spec::prelude::*;
use filter_spec::value::Kind;
use filter_spec::{Column, RelationKind, Value};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Scalar)]
struct OrderId(i64);

#[derive(Debug, Default, Deserialize, Serialize)]
struct Settings {
    gift: bool,
}

#[derive(Default, Entity)]
#[entity(schema = "shop", rename_all = "PascalCase")]
#[many_to_many(name = "buyers", target = Person, through = "bought", foreign_key = ["o", "n"], target_key = "p")]
struct OrderLine {
    #[column(key)]
    order_id: OrderId,
    #[column(key, name = "No")]
    number: i32,
    #[column(json)]
    settings: Option<Settings>,
    scan: Vec<u8>,
    #[column(computed = "{table}.No * 2", computed(sqlite = "2 * {table}.No"))]
    double: i32,
    #[column(skip)]
    cache: std::cell::Cell<u8>,
    #[has_one(foreign_key = ["order_id", "line"])]
    note: One<Note>,
}

#[derive(Default, Entity)]
struct Note {
    id: i64,
    order_id: i64,
    line: i64,
}

fn names(columns: impl Iterator<Item = &'static Column>) -> Vec<&'static str> {
    columns.map(Column::name).collect()
}

#[test]
fn names_follow_the_attributes() {
    let meta = OrderLine::meta();
    assert_eq!((meta.schema(), meta.table()), (Some("shop"), "order_line"));
    let stored: Vec<_> = meta.columns().iter().map(Column::sql_name).collect();
    assert_eq!(stored, [Some("OrderId"), Some("No"), Some("Settings"), Some("Scan"), None]);
    assert_eq!(names(meta.key()), ["order_id", "number"]);
    assert!(Person::meta().column("password").unwrap().is_hidden());
}

#[test]
fn relations_link_the_named_fields_or_else_the_key() {
    let note = OrderLine::meta().relation("note").unwrap();
    assert_eq!(names(note.source_columns()), ["order_id", "number"]);
    assert_eq!(names(note.target_columns()), ["order_id", "line"]);
    assert_eq!(OrderLine::meta().relation("buyers").unwrap().kind(), RelationKind::ManyToMany);
    let by_convention = Address::meta().relation("person").unwrap();
    assert_eq!(names(by_convention.source_columns().chain(by_convention.target_columns())), ["person_id", "id"]);
}

#[test]
fn json_and_bytes_have_their_own_kinds_and_values() {
    let kind = |name| OrderLine::meta().column(name).map(|column| (column.kind(), column.is_nullable()));
    assert_eq!([kind("settings"), kind("scan")], [Some((Kind::Json, true)), Some((Kind::Bytes, false))]);

    let line = OrderLine { settings: Some(Settings { gift: true }), scan: vec![1], ..OrderLine::default() };
    let matches = |rule: Rule, line: &OrderLine| rule.condition().unwrap().matches(line).unwrap();
    assert!(matches(Rule::new("settings.gift", Op::Equals, true), &line));
    assert!(matches(Rule::new("scan", Op::Equals, Value::Bytes(vec![1].into())), &line));
    assert!(matches(Rule::new("settings", Op::IsNull, true), &OrderLine::default()));
    assert_eq!(line.cache.get(), 0);
}

#[test]
fn an_enum_has_a_name_and_a_stored_value_for_each_variant() {
    #[derive(Debug, PartialEq, Scalar, Serialize)]
    #[scalar(integer)]
    #[serde(rename_all = "snake_case")]
    enum Level {
        VeryLow = -1,
        #[serde(rename = "top")]
        High = 5,
    }

    let described = |kind| {
        let Kind::Enum(of) = kind else { panic!("{kind} is no enum") };
        of.variants().iter().map(|variant| format!("{}={}", variant.name(), variant.stored())).collect::<Vec<_>>()
    };
    assert_eq!(described(Level::KIND), ["very_low=-1", "top=5"]);
    assert_eq!(described(Tier::KIND), ["bronze=bronze", "au=GOLD"]);
    assert_eq!(Level::from_value(Level::High.to_value()), Ok(Level::High));
    assert!(Level::from_value(Tier::Gold.to_value()).is_err());
}

#[test]
fn a_newtype_is_its_field() {
    assert_eq!(OrderId(5).to_value(), Value::Integer(5));
    assert_eq!(OrderId::from_value(Value::Integer(5)), Ok(OrderId(5)));
}
