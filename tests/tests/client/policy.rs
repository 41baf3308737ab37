//! What each kind of policy opens, and the mistakes that are found when one is made.

use filter_spec::client::{Capability, ClientQuery, Policy, PolicyBuilder};
use filter_spec::{Entity, Limits};

use crate::shop::{BRACKETS, Customer, GOYAVE, MultipleOf, PREDICATE, Rep, errors, open};

#[track_caller]
fn check<E: Entity>(policy: PolicyBuilder<E>, reached: &[&str], unknown: &[&str]) {
    let policy = policy.build().unwrap();
    let is_reached = |path: &&str| policy.goyave(&format!("filter={path}||$isnull")).is_ok();
    assert_eq!(reached.iter().chain(unknown).copied().filter(is_reached).collect::<Vec<_>>(), reached);
}

#[test]
fn an_allow_list_opens_only_its_paths() {
    check(
        Policy::<Customer>::allow(["name", "details.cards", "rep.manager.name", "sales.*"]),
        &["name", "details.cards", "details.cards.x", "rep", "rep.manager.name", "sales.total"],
        &["id", "details", "details.age", "rep.name", "rep.manager.manager.name", "sales.customer.name"],
    );
    check(Policy::<Customer>::allow(["*"]), &["phone", "details.x"], &["email", "rep", "rep.name"]);
}

#[test]
fn a_denied_field_has_no_detour() {
    check(
        Policy::<Customer>::deny(["name", "sales"]),
        &["city", "rep.name", "rep.customers.city"],
        &["name", "Name", "email", "rep.customers.name", "sales.total", "rep.customers.sales"],
    );
    check(
        Policy::<Rep>::deny(["manager.salary"]),
        &["salary", "manager.name"],
        &["manager.salary", "manager.customers.rep.salary", "customers.rep.manager.salary"],
    );
    check(Policy::<Rep>::deny([]).deny_everywhere::<Customer>(["name"]), &["name"], &["customers.name"]);
}

#[test]
fn a_hidden_foreign_key_hides_what_mirrors_it() {
    check(Policy::<Customer>::deny(["rep_id"]), &["sales.id"], &["rep_id", "rep", "rep.id", "rep.name"]);
    check(Policy::<Rep>::deny([]).deny_everywhere::<Customer>(["rep_id"]), &["id"], &["customers.id"]);
    let named = Policy::<Customer>::allow(["*", "rep.*"]).deny_everywhere::<Customer>(["rep_id"]);
    check(named, &["rep.name"], &["rep_id", "rep.id"]);
    check(Policy::<Customer>::deny(["rep"]), &["rep_id"], &["rep.id"]);
}

#[test]
fn a_closed_relation_leads_no_further() {
    check(
        open().close("rep"),
        &["rep.name", "sales.customer.rep"],
        &["rep.manager", "sales.customer.rep.customers.id"],
    );
}

#[test]
fn each_switch_turns_off_its_own_part() {
    let parts = [
        (Capability::Filter, "or=id||$eq||1"),
        (Capability::Sort, "sort=id,ASC"),
        (Capability::Fields, "fields=id"),
        (Capability::Join, "join=rep"),
        (Capability::Search, "search=a"),
    ];
    for (off, _) in parts {
        let policy = open().disable(off).build().unwrap();
        for (part, text) in parts {
            assert_eq!(policy.goyave(text).is_err(), part == off, "{text} without {off:?}");
        }
    }
    let policy = open().disable(Capability::Filter).disable(Capability::Fields).build().unwrap();
    assert_eq!(errors(&policy, BRACKETS, "id=1"), ["id: filtering is turned off here"]);
    let any = r#"{"op": "any", "path": "sales", "arg": {"arg": true}}"#;
    assert_eq!(errors(&policy, PREDICATE, any), [": filtering is turned off here"]);
    assert_eq!(errors(&policy, GOYAVE, "join=rep||name"), ["join: selecting fields is turned off here"]);
}

#[test]
fn every_mistake_is_found_when_the_policy_is_made() {
    let allowing = Policy::<Customer>::allow(["nmae", "rep", "details.*", "email", "sales.customer.id", "city", "id"])
        .close("sales")
        .close("city")
        .default_sort(["phone", "-sales.total"])
        .search(["id", "phone"])
        .per_page(11)
        .limits(Limits::new().with_page_rows(10));
    let denying = Policy::<Customer>::deny(["id", "rep.*", "name.x", "details.pin"])
        .deny_everywhere::<Rep>(["manager.name", "salry"])
        .json_type::<i32>("name")
        .default_sort(["details.pin"])
        .operator::<MultipleOf>("not")
        .operator::<MultipleOf>("a b")
        .search_operator("$in");
    insta::assert_snapshot!(format!("{}\n\n{}", allowing.build().unwrap_err(), denying.build().unwrap_err()));
}

#[test]
fn the_description_lists_only_what_is_allowed() {
    let paths = |policy: PolicyBuilder<Customer>, relations| {
        let description = policy.build().unwrap().__describe(relations, 100);
        (description.paths.iter().map(|path| path.path.as_str()).collect::<Vec<_>>().join(" "), description.is_complete)
    };
    let allowing = Policy::allow(["name", "details.age", "rep.manager.id"]);
    assert_eq!(paths(allowing, 0), ("name details.age rep rep.manager rep.manager.id".into(), true));
    let denying = Policy::deny(["phone", "tags", "seen_at", "rep_id", "sales.note"]).json_type::<i32>("details.age");
    let listed =
        "id name city tier active details details.age rank sales sales.id sales.customer_id sales.total sales.customer";
    assert_eq!(paths(denying, 1), (listed.into(), false));
}

const _: fn() = || {
    fn can_be_shared<T: Clone + Send + Sync + 'static>() {}
    can_be_shared::<(Policy<Customer>, ClientQuery<Customer>)>();
};
