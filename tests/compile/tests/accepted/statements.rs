use chrono::NaiveDate;
use filter_compile_tests::{Everything, LengthWithin, Person, Tier};
use filter_spec::prelude::*;
use rust_decimal::Decimal;

use crate::found;

const NOBODY: [i64; 0] = [];

fn older_than(age: u8) -> Rule<'static> {
    Rule::new("age", Op::Greater, age)
}

/// The checks are written in two ways, so each struct is declared with an entity and without.
macro_rules! with_and_without_entity {
    ($($module:ident: ($($entity:tt)*);)*) => {$(
        mod $module {
            use super::*;

            #[conjunction(
                $($entity)*
                filter(path = "age", params = ["from", "to"], op = Between),
                filter(path = "name", params = ["shortest", "longest"], op = LengthWithin),
                any(path = "tags", filter(path = "", param = "tag_starts", op = StartsWith)),
                any(path = "details.codes", filter(path = "", param = "code_over", op = Greater)),
                all(path = "addresses", filter(path = "location.city", param = "only_in")),
                none(path = "addresses", filter(path = "street", param = "not_on")),
                disjunction(negate, filter(path = "id", param = "except"), filter(path = "boss_id", param = "except")),
            )]
            struct Search {
                from: Option<i32>,
                to: Option<i32>,
                shortest: Option<i32>,
                longest: Option<i32>,
                tag_starts: Option<String>,
                code_over: Option<i32>,
                only_in: Option<String>,
                not_on: Option<String>,
                except: Option<i64>,
                #[filter]
                id: Vec<i32>,
                #[filter]
                age: Option<Dynamic<u8>>,
                #[filter(op = Op::Like, ignore_case)]
                name: Option<String>,
                #[filter(op = NotEquals, nulls = Exclude)]
                height: Option<i32>,
                #[filter(op = Greater)]
                score: Option<Decimal>,
                #[filter(op = Greater)]
                tier: Option<Tier>,
                #[filter(format = "%d/%m/%Y")]
                born: Option<NaiveDate>,
                #[filter]
                seen: Option<Moment>,
                #[filter(op = IsNull)]
                boss: Option<bool>,
                #[filter(op = ContainsAll, separator = ";")]
                tags: Vec<String>,
                #[filter(path = "addresses.location.city", op = ContainsAll)]
                cities: Vec<String>,
                #[filter(path = "details.audio.kbps", op = GreaterOrEquals)]
                kbps: Option<i32>,
                #[filter(with = older_than, negate)]
                up_to: Option<u8>,
            }

            #[test]
            fn each_kind_of_filter_finds_its_rows() {
                let cases: [(&str, &[i64]); 21] = [
                    ("", &[1, 2, 3]),
                    ("from=18&to=40", &[3]),
                    ("shortest=3&longest=3", &[1]),
                    ("tag_starts=re", &[1]),
                    ("code_over=1", &[1]),
                    ("only_in=Porto", &[2, 3]),
                    ("not_on=High", &[2, 3]),
                    ("except=1", &[3]),
                    ("id=1,3", &[1, 3]),
                    ("age=LT,30", &[2]),
                    ("name=AN", &[1, 3]),
                    ("height=2", &[1]),
                    ("score=2.4", &[2]),
                    ("tier=bronze", &[1]),
                    ("born=01/02/1980", &[1]),
                    ("seen=2024-05-06", &[1]),
                    ("boss=false", &[2]),
                    ("tags=red%3Bgreen", &[1]),
                    ("cities=Porto&cities=Lisbon", &[1]),
                    ("kbps=320", &[1]),
                    ("up_to=30", &[2, 3]),
                ];
                for (query, ids) in cases {
                    assert_eq!(found::<Search>(query), ids, "{query}");
                }
            }

            const ADULT: u8 = 18;
            const STREET: &str = "Main";

            #[conjunction(
                $($entity)*
                filter(path = "age", op = Between, constants = [ADULT - 1, 50]),
                filter(path = "score", op = Greater, constant = -1.5),
                filter(path = "tier", constants = [Tier::Gold, "Bronze"]),
                filter(path = "tier", op = Like, constant = "", ignore_case),
                filter(path = "id", op = IsIn, constant = "1, 2"),
                filter(path = "id", op = Dynamic, constant = "LE,2"),
                filter(path = "born", op = NotEquals, constant = "2000-01-01"),
                filter(path = "token", constant = "00000000-0000-0000-0000-000000000000"),
                filter(path = "addresses.street", constant = STREET),
                filter(path = "details.audio.kbps", op = NotEquals, constant = "128", target_type = i32),
                filter(path = "name", op = LengthWithin, constants = [1, 9]),
            )]
            struct Fixed {
                #[filter(op = GreaterOrEquals, default = ADULT)]
                age: u8,
                #[filter(default = ["Ana", "Bo"])]
                name: Vec<String>,
            }

            #[test]
            fn constants_always_apply_and_defaults_where_nothing_was_sent() {
                assert_eq!(found::<Fixed>(""), [1]);
                assert_eq!(found::<Fixed>("age=0"), [1, 2]);
                assert_eq!(found::<Fixed>("age=0&name=Cyan&id=3"), NOBODY);
                assert_eq!(Fixed::from_query("").unwrap().age, ADULT);
            }
        }
    )*};
}

with_and_without_entity! {
    named: (entity = Person,);
    unnamed: ();
}

#[test]
fn fields_join_the_first_statement_and_attributes_are_anded() {
    #[disjunction]
    #[conjunction(filter(path = "deleted", constant = false))]
    struct Either {
        #[filter]
        id: Option<i64>,
        #[filter]
        name: Option<String>,
    }

    assert_eq!(found::<Either>("id=1&name=Bo"), [1, 2]);
    assert_eq!(found::<Either>("id=1&name=Cyan"), [1]);
}

#[test]
fn one_bound_may_have_no_default() {
    #[conjunction(filter(path = "age", params = ["from", "to"], op = Between, defaults = [18, None]))]
    struct Ages {
        from: Option<u8>,
        to: Option<u8>,
    }

    assert_eq!(found::<Ages>(""), [1, 3]);
    assert_eq!(found::<Ages>("to=40"), [3]);
}

#[test]
fn fetching_works_above_below_and_alone() {
    #[fetching("boss", join = Inner)]
    #[conjunction]
    struct Above {}

    #[conjunction]
    #[fetching("addresses.location", join = Inner)]
    struct Below {}

    #[fetching("boss")]
    struct Alone;

    assert_eq!(found::<Above>(""), [2]);
    assert_eq!(found::<Below>(""), [1, 2]);
    assert_eq!(found::<Alone>(""), [1, 2, 3]);
}

#[test]
fn a_struct_of_another_crate_has_all_its_parts() {
    assert_eq!(found::<Everything>("minAge=1&tier=bronze&town=Porto&sort=id"), [2]);
    assert_eq!(found::<Everything>("tier=bronze"), NOBODY);
    let rejection = Everything::from_query("boss=0&sort=age&minAge=x").unwrap_err();
    assert_eq!(rejection.errors().len(), 3, "{rejection}");
}
