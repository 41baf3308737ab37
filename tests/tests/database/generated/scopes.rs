//! Rows outside a scope do not exist: changing them, or removing them, changes no answer.

use filter_spec::{Context, Entity, Op, Rule};
use filter_sqlx::{Facet, Select, Sort};
use serde_json::Value as Json;

use super::cursors::Key;
use super::seed;
use super::trees::Tree;
use super::values::Values;
use super::world::{Detail, Item, Label, Shelf, World, tenant_of};
use crate::support::{Db, json};

on_databases!(other_tenants_change_no_answer);

const INCLUDES: [&str; 7] = ["parent", "children", "shelf.items", "detail", "labels", "labels.items", "parent.shelf"];
const FACETS: [&str; 6] = ["flag", "shelf.rank", "labels.id", "children.small", "parent.shelf.id", "labels.items.id"];

#[derive(Debug)]
struct Question {
    rule: Rule<'static>,
    key: Key,
    include: &'static str,
    facet: &'static str,
}

impl Question {
    /// The first two pages.
    fn ask(&self, db: &Db, context: &Context) -> Json {
        let select = || {
            let select = Select::<Item>::new().filter(&self.rule).context(context).limit(6);
            let select = select.sort(self.key.sort()).sort(Sort::asc("parent.number"));
            select.include(self.include).facet(Facet::new("facet", self.facet)).records()
        };
        let first = run!(db, fetch_page, select()).unwrap_or_else(|error| panic!("{error}: {self:?}"));
        let second = first.next.as_deref().map(|cursor| run!(db, fetch_page, select().cursor(cursor)).unwrap());
        json((first, second))
    }
}

/// The first tenant's rows of one world, with the second tenant's of another, if one is given.
fn mixed(ours: &World, theirs: Option<&World>) -> World {
    fn mix<T: Clone>(ours: &[T], theirs: Option<&Vec<T>>, is_ours: fn(&T) -> bool) -> Vec<T> {
        let theirs = theirs.into_iter().flatten().filter(|row| !is_ours(row));
        ours.iter().filter(|row| is_ours(row)).chain(theirs).cloned().collect()
    }
    World {
        items: mix(&ours.items, theirs.map(|world| &world.items), |row| row.tenant == 1),
        shelves: mix(&ours.shelves, theirs.map(|world| &world.shelves), |row| row.tenant == 1),
        details: mix(&ours.details, theirs.map(|world| &world.details), |row| row.tenant == 1),
        labels: mix(&ours.labels, theirs.map(|world| &world.labels), |row| row.tenant == 1),
        links: mix(&ours.links, theirs.map(|world| &world.links), |link| tenant_of(link.0) + tenant_of(link.1) == 2),
    }
}

fn first_tenant() -> Result<Context, filter_spec::Error> {
    let tenant = Rule::new("tenant", Op::Equals, 1);
    Context::new().scope::<Item>(&tenant)?.scope::<Shelf>(&tenant)?.scope::<Detail>(&tenant)?.scope::<Label>(&tenant)
}

fn other_tenants_change_no_answer(db: &Db) {
    let (scoped, open) = (first_tenant().unwrap(), Context::new());
    for seed in seed()..seed() + 2 {
        let mut values = Values::new(seed);
        let (ours, theirs) = (World::new(&mut values), World::new(&mut values));
        let question = |_| Question {
            rule: Tree::new(&mut values, Item::meta()).rule(),
            key: Key::new(&mut values),
            include: values.pick(&INCLUDES),
            facet: values.pick(&FACETS),
        };
        let questions: Vec<_> = (0..40).map(question).collect();

        mixed(&ours, None).store(db);
        let alone: Vec<_> = questions.iter().map(|question| question.ask(db, &open)).collect();
        for world in [mixed(&ours, Some(&theirs)), ours] {
            world.store(db);
            for (question, expected) in questions.iter().zip(&alone) {
                assert_eq!(question.ask(db, &scoped), *expected, "FILTER_TEST_SEED={seed}: {question:?}");
            }
        }
        let sees_others = questions.iter().zip(&alone).any(|(question, alone)| question.ask(db, &open) != *alone);
        assert!(sees_others, "the other tenant's rows must matter without the scope");
    }
}
