//! Filters inside SQL that the user owns.

use filter_spec::prelude::*;
use filter_sqlx::{Backend, Error, Fragment, Sort};
use filter_tests::{Scratch, on_each_database};
use sqlx::{QueryBuilder, Sqlite};

use crate::support::people::{self, Person};

on_each_database!(in_a_select, beside_the_users_joins, with_order_and_paging, in_an_update_and_a_delete);

#[disjunction(entity = Person)]
struct Either {
    #[filter(op = Equals)]
    name: Option<String>,
    #[filter(path = "addresses.location.city", op = Equals)]
    city: Option<String>,
    #[filter(path = "manager.name", op = Equals)]
    manager: Option<String>,
}

async fn in_a_select<DB: Backend>(db: &Scratch<DB>) {
    people::fill(db).await;
    let cases: [(&str, &[i64]); 2] =
        [("name=Joana&city=Porto&manager=Bruno", &[102, 104, 105]), ("", &[102, 103, 104, 105])];
    for (request, expected) in cases {
        let either = Either::from_query(request).unwrap();
        for with_joins in [false, true] {
            let mut query = QueryBuilder::<DB>::new("SELECT person.id + ");
            db.bind_number(&mut query, 100);
            let fragment = Fragment::<Person>::new(&either);
            if with_joins {
                fragment.push_clauses(query.push(" FROM person ")).unwrap();
            } else {
                fragment.push_predicate(query.push(" FROM person WHERE ")).unwrap();
            }
            db.bind_text(query.push(" AND person.name <> "), "Ana");
            db.bind_number(query.push(" AND person.id < "), 6);
            assert_eq!(db.fetch_numbers(query.push(" ORDER BY 1")).await.unwrap(), expected, "{request}");
        }
    }

    // It is whole under the user's own operators, and two fit in one statement.
    let (old, porto) = (Rule::new("age", Op::Greater, 40), Either::from_query("city=Porto").unwrap());
    let mut query = QueryBuilder::<DB>::new("SELECT p.id FROM person p WHERE ");
    Fragment::<Person>::new(&old).alias("p").push_predicate(&mut query).unwrap();
    Fragment::<Person>::new(&porto).alias("p").push_predicate(query.push(" IS NOT TRUE AND NOT ")).unwrap();
    assert_eq!(db.fetch_numbers(query.push(" ORDER BY 1")).await.unwrap(), [3, 4, 5]);
}

async fn beside_the_users_joins<DB: Backend>(db: &Scratch<DB>) {
    people::fill(db).await;
    let (born, lives) =
        (Rule::new("birthplace.city", Op::Equals, "Lisbon"), Rule::new("addresses.floor", Op::Equals, 3));
    for [root, joined] in [["_t0", "_t1"], ["_t1", "_tt2"], ["p", "_T1"], ["p", "location"], ["address", "birthplace"]]
    {
        let mut query = QueryBuilder::<DB>::new(format!(
            "SELECT {joined}.id FROM person {root} JOIN address {joined} ON {joined}.person_id = {root}.id "
        ));
        Fragment::<Person>::new(&born).filter(&lives).alias(root).push_clauses(&mut query).unwrap();
        let found = db.fetch_numbers(query.push(" ORDER BY 1")).await;
        assert_eq!(found.unwrap_or_else(|error| panic!("{error}: {}", query.sql().as_str())), [1, 2]);
    }
}

async fn with_order_and_paging<DB: Backend>(db: &Scratch<DB>) {
    #[conjunction(entity = Person)]
    struct Listed {
        #[filter(op = Equals)]
        deleted: Option<bool>,
        #[listing(sort("age"), sort(name = "city", path = "birthplace.city"), per_page = 2)]
        listing: Listing,
    }

    people::fill(db).await;
    let cases = [
        ("sort=-age", [6, 2]),
        ("sort=age&page=3", [6, 4]),
        ("deleted=false&sort=city&offset=2", [2, 6]),
        ("", [6, 5]),
    ];
    for (request, expected) in cases {
        let listed = Listed::from_query(request).unwrap();
        let fragment = Fragment::<Person>::new(&listed).alias("p").sort(Sort::desc("name"));
        for with_joins in [false, true] {
            let mut query = QueryBuilder::<DB>::new("SELECT p.id FROM person p ");
            let pushed = if with_joins {
                fragment.push_clauses(&mut query)
            } else {
                fragment.push_predicate(query.push("WHERE "))
            };
            pushed
                .and_then(|()| fragment.push_order_by(&mut query))
                .and_then(|()| fragment.push_paging(&mut query))
                .unwrap();
            assert_eq!(db.fetch_numbers(&mut query).await.unwrap(), expected, "{request}");
        }
    }
}

async fn in_an_update_and_a_delete<DB: Backend>(db: &Scratch<DB>) {
    people::fill(db).await;
    let context = Context::new().scope::<Person>(Rule::new("deleted", Op::Equals, false)).unwrap();
    let either = Either::from_query("name=Joana&city=Lisbon&manager=Bruno").unwrap();
    let mut query = QueryBuilder::<DB>::new("UPDATE person SET nickname = ");
    db.bind_text(&mut query, "changed");
    Fragment::<Person>::new(&either).context(&context).require_filter().push_predicate(query.push(" WHERE ")).unwrap();
    db.bind_number(query.push(" AND id <> "), 6);
    assert_eq!(db.rows_affected(&mut query).await.unwrap(), 2);
    assert_eq!(db.numbers("SELECT id FROM person WHERE nickname = 'changed' ORDER BY id").await, [1, 5]);

    // The filter reads the table that the statement changes.
    let either = Either::from_query("manager=Ana&city=Faro").unwrap();
    let mut query = QueryBuilder::<DB>::new("DELETE FROM person WHERE id <> ");
    db.bind_number(&mut query, 3);
    Fragment::<Person>::new(&either).require_filter().push_predicate(query.push(" AND ")).unwrap();
    assert_eq!(db.rows_affected(&mut query).await.unwrap(), 2);
    assert_eq!(db.numbers("SELECT id FROM person ORDER BY id").await, [1, 3, 4, 6]);
}

#[test]
fn require_filter_needs_a_value_from_the_request() {
    #[conjunction(entity = Person, filter(path = "deleted", op = Equals, constant = true))]
    struct Purge {
        #[filter(op = Less, default = 18)]
        age: Option<i32>,
        #[listing(sort("name"))]
        listing: Listing,
    }

    let context = Context::new().scope::<Person>(Rule::new("id", Op::Greater, 1)).unwrap();
    let push = |fragment: Fragment<'_, Person>| {
        let mut query = QueryBuilder::<Sqlite>::new("");
        let pushed = fragment.context(&context).require_filter().push_predicate(&mut query);
        let [opened, closed] = ['(', ')'].map(|sign| query.sql().as_str().matches(sign).count());
        assert_eq!(opened != closed, pushed.is_err(), "after an error, the statement must not run");
        pushed
    };
    for request in ["", "age=", "agee=3", "sort=name&page=2"] {
        assert!(matches!(push(Fragment::new(&Purge::from_query(request).unwrap())), Err(Error::NoFilter)), "{request}");
    }
    assert!(matches!(push(Fragment::new(&Rule::new("age", Op::Less, None::<i32>))), Err(Error::NoFilter)));
    push(Fragment::new(&Purge::from_query("age=0").unwrap())).unwrap();
    push(Fragment::new(&Rule::new("age", Op::Less, 3))).unwrap();
    assert!(matches!(push(Fragment::new(&None::<Purge>)), Err(Error::NoFilter)));
    push(Fragment::new(&Purge::from_query("age=0").ok())).unwrap();
}

#[test]
fn require_filter_refuses_an_empty_list_that_excludes_nothing() {
    #[conjunction(
        entity = Person,
        filter(path = "deleted", op = Equals, constant = false),
        none(path = "addresses", filter(path = "id", param = "not_at", op = IsIn)),
        conjunction(negate, filter(path = "id", param = "not_except", op = IsNotIn)),
    )]
    struct Selection {
        #[filter(path = "id", op = IsIn)]
        only: Option<Vec<i64>>,
        #[filter(path = "id", op = IsNotIn)]
        except: Option<Vec<i64>>,
        #[filter(path = "id", op = IsIn, negate)]
        not_only: Option<Vec<i64>>,
        not_at: Option<Vec<i64>>,
        not_except: Option<Vec<i64>>,
    }

    let is_refused = |fragment: Fragment<'_, Person>| {
        let pushed = fragment.require_filter().push_predicate(&mut QueryBuilder::<Sqlite>::new(""));
        pushed.is_err_and(|error| matches!(error, Error::NoFilter))
    };
    for (name, refused) in
        [("only", false), ("except", true), ("not_only", true), ("not_at", true), ("not_except", false)]
    {
        let sent = |list| Selection::from_json(format!(r#"{{"{name}": {list}}}"#).as_bytes()).unwrap();
        assert_eq!(is_refused(Fragment::new(&sent("[]"))), refused, "{name}");
        assert!(!is_refused(Fragment::new(&sent("[1]"))), "{name}");
    }
    let all_but_none = Rule::new("id", Op::IsNotIn, Vec::<i64>::new());
    assert!(is_refused(Fragment::new(&all_but_none.or(Rule::new("age", Op::Less, 3)))));
}
