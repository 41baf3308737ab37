use filter_spec::ErrorKind;
use filter_spec::Op::*;
use filter_spec::prelude::*;
use filter_sqlx::{Error, Facet, Fragment, Select, Sort};
use sqlx::{QueryBuilder, Sqlite};

use crate::support::people::{Address, Location, Person};
use crate::support::{Db, Place, assert_mentions, ids, kind_of};

everywhere!(hide_rows_along_paths);
on_databases!(hide_rows_in_lists, fail_closed);

fn without_bruno() -> Context {
    Context::new().scope::<Person>(Rule::new("name", NotEquals, "Bruno")).unwrap()
}

fn hide_rows_along_paths(place: &Place) {
    let mut people = place.people();
    people.set_context(without_bruno());
    people.expect(Rule::empty(), &[1, 3, 4, 5, 6]);
    people.expect(Rule::new("id", Equals, 2).or(Rule::constant(true)), &[1, 3, 4, 5, 6]);
    people.compare("manager.age", Equals, 45, &[]);
    people.compare("manager", IsNull, true, &[1, 4, 5, 6]);
    people.compare("reports.reports.name", Equals, "Eva", &[]);
    people.compare("clubs.members.age", Equals, 45, &[]);
    people.expect(Rule::all("reports", Rule::new("age", Equals, 0)), &[1, 3, 4, 5, 6]);

    // Scopes on one entity are ANDed, and `unscoped` removes none.
    people.set_context(
        without_bruno().scope::<Person>(Rule::new("deleted", Equals, false)).unwrap().unscoped::<Person>(),
    );
    people.expect(Rule::empty(), &[1, 3, 5, 6]);

    // A scope that crosses a relation meets the scope there.
    let context = Context::new().scope::<Address>(Rule::new("location", IsNotNull, true)).unwrap();
    people.set_context(context.scope::<Location>(Rule::new("city", NotEquals, "Porto")).unwrap());
    people.compare("addresses", IsNotNull, true, &[1, 4, 5]);
    people.compare("addresses.street", Equals, "Rua Nova", &[4, 5]);
}

fn hide_rows_in_lists(db: &Db) {
    db.people();
    let context = without_bruno();
    let select = Select::<Person>::new().context(&context).sort(Sort::desc("manager.name"));
    let select = select.include("manager").include("reports").include("clubs.members");
    let page = run!(db, fetch_page, select.facet(Facet::new("manager", "manager.name"))).unwrap();
    assert_eq!((ids(&page.items), page.total), (vec![3, 6, 5, 4, 1], Some(5)));
    assert_eq!(page.facets[0].counts, [(filter_spec::Value::Text("Ana".into()), 1)]);

    let (eva, ana) = (&page.items[2], &page.items[4]);
    assert!(eva.manager.is_loaded() && eva.manager.get().is_none());
    assert_eq!(ids(ana.reports.get().unwrap()), [3]);
    assert_eq!(ids(eva.clubs.get().unwrap()[0].members.get().unwrap()), [1, 5]);
}

#[derive(Debug, Entity)]
#[entity(needs_scope)]
struct Secret {
    id: i64,
    tenant: i32,
}

#[derive(Debug, Entity)]
struct Pointer {
    id: i64,
    secret_id: i64,
    #[belongs_to(foreign_key = "secret_id")]
    secret: One<Secret>,
}

#[track_caller]
fn assert_needs_scope<T: std::fmt::Debug>(result: Result<T, Error>) {
    let error = result.unwrap_err();
    assert_eq!(kind_of(&error), ErrorKind::MissingContext);
    assert_mentions(error, &["Secret", "scope"]);
}

#[test]
fn a_scope_with_a_missing_value_is_refused() {
    #[conjunction(entity = Secret, filter(path = "id", op = Greater, constant = 0))]
    struct OfTenant {
        #[filter]
        tenant: Option<i32>,
    }

    let live = || Rule::new("id", Op::Greater, 0);
    for (tenant, expected) in [(None, Some(ErrorKind::MissingContext)), (Some(1), None)] {
        let rule = || Rule::new("tenant", Equals, tenant);
        let (own, other) = (rule(), live());
        let outcomes = [
            Context::new().scope::<Secret>(rule()),
            Context::new().scope::<Secret>(rule().and(live())),
            Context::new().scope::<Secret>(live().and(!rule())),
            Context::new().scope::<Secret>(Rule::new("tenant", Op::Between, (tenant, 9))),
            Context::new().scope::<Secret>(other.condition().unwrap().and(own.condition().unwrap())),
            Context::new().scope(OfTenant { tenant }),
            Context::new().scope::<Secret>(tenant.map(|_| live())),
        ];
        assert_eq!(outcomes.map(|outcome| outcome.err().map(|error| error.kind())), [expected; 7]);
    }
    assert!(Context::new().scope::<Secret>(Rule::empty()).is_err());
    assert!(Context::new().scope::<Secret>(Rule::empty().and(live())).is_ok());
}

fn fail_closed(db: &Db) {
    db.table(&[Secret { id: 1, tenant: 1 }, Secret { id: 2, tenant: 2 }]);
    db.table(&[1, 2].map(|id| Pointer { id, secret_id: id, secret: One::default() }));

    assert_needs_scope(run!(db, fetch_all, Select::<Secret>::new()));
    assert_needs_scope(run!(db, fetch_page, Select::<Secret>::new()));
    assert_needs_scope(run!(db, count, Select::<Secret>::new()));
    assert_needs_scope(run!(db, exists, Select::<Secret>::new()));

    let (crossing, nothing) = (Rule::new("secret", IsNull, false), Rule::constant(false));
    let pointers = Select::<Pointer>::new;
    assert_eq!(run!(db, count, pointers()).unwrap(), 2);
    assert_needs_scope(run!(db, count, pointers().filter(&crossing)));
    assert_needs_scope(run!(db, fetch_all, pointers().sort(Sort::asc("secret.tenant"))));
    assert_needs_scope(run!(db, fetch_all, pointers().include("secret")));
    assert_needs_scope(run!(db, fetch_page, pointers().facet(Facet::new("tenant", "secret.tenant"))));
    // The mistake shows before there are rows to leak.
    assert_needs_scope(run!(db, fetch_all, pointers().filter(&nothing).include("secret")));

    let query = || QueryBuilder::<Sqlite>::new("");
    assert_needs_scope(Fragment::<Secret>::new(&Rule::empty()).push_predicate(&mut query()));
    assert_needs_scope(Fragment::<Pointer>::new(&crossing).push_clauses(&mut query()));

    let (scoped, unscoped) =
        (Context::new().scope::<Secret>(Rule::new("tenant", Equals, 2)).unwrap(), Context::new().unscoped::<Secret>());
    assert_eq!(ids(&run!(db, fetch_all, pointers().filter(&crossing).context(&scoped)).unwrap()), [2]);
    assert_eq!(run!(db, count, Select::<Secret>::new().context(&unscoped)).unwrap(), 2);
    assert_eq!(run!(db, count, Select::<Secret>::new().context(&scoped).context(&unscoped)).unwrap(), 1);
}
