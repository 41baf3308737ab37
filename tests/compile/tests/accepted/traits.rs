use filter_compile_tests::{Address, Adults, Named, NoDelete, Person, Place};
use filter_spec::prelude::*;

use crate::found;

#[disjunction(extends(Named, Adults), negate)]
#[derive(Debug)]
struct Search {
    name: Option<String>,
    min_age: u8,
    #[filter]
    id: Option<i64>,
}

#[test]
fn inherited_statements_are_anded_whatever_the_struct_says() {
    assert_eq!(found::<Search>(""), [1]);
    assert_eq!(found::<Search>("min_age=0"), [1, 2]);
    assert_eq!(found::<Search>("min_age=0&name=AN"), [1]);
    assert_eq!(found::<Search>("min_age=0&id=1"), [2]);
}

#[test]
fn a_trait_that_is_reached_twice_applies_once() {
    let search = Search::from_query("").unwrap();
    let condition = Filter::<Person>::condition(&search).unwrap().to_string();
    assert_eq!(condition.matches("deleted").count(), 1, "{condition}");
}

#[test]
fn traits_are_bounds_and_may_have_methods() {
    #[conjunction]
    trait Logged: NoDelete + std::fmt::Debug + 'static {
        fn line(&self) -> String {
            format!("{self:?}")
        }
    }

    #[conjunction(extends(Logged))]
    #[derive(Debug)]
    struct All;

    fn safe<F: NoDelete>(filter: &F) -> &F {
        filter
    }

    assert_eq!(safe(&All).line(), "All");
    assert_eq!(found::<All>(""), [1, 2]);
}

#[test]
fn one_struct_filters_each_entity_that_it_fits() {
    #[conjunction(extends(NoDelete))]
    struct Live {}

    let condition = Filter::<Address>::condition(&Live {}).unwrap();
    assert!(condition.matches(&Address::default()).unwrap());
    assert!(!condition.matches(&Address { deleted: true, ..Address::default() }).unwrap());
    assert_eq!(found::<Live>(""), [1, 2]);
}

#[test]
fn a_trait_can_hold_a_custom_filter() {
    fn under(boss: i64) -> Rule<'static> {
        Rule::new("boss.id", Op::Equals, boss)
    }

    #[conjunction(filter(with = under, param = "boss"))]
    trait Staff {}

    #[conjunction(entity = Person, extends(Staff))]
    struct Team {
        boss: Option<i64>,
    }

    assert_eq!(found::<Team>("boss=1"), [2]);
}

#[test]
fn a_flattened_struct_is_a_statement_of_its_own() {
    #[disjunction]
    struct Outer {
        #[filter]
        id: Option<i64>,
        #[filter]
        name: Option<String>,
        #[serde(flatten)]
        place: Place,
    }

    assert_eq!(found::<Outer>("id=1&name=Bo"), [1, 2]);
    assert_eq!(found::<Outer>("id=1&name=Bo&city=Lisbon"), [1]);
}
