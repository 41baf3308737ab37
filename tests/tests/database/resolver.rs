//! A third resolver, written from the public API alone: it turns a tree into a search engine's JSON query.

use filter_spec::prelude::*;
use filter_spec::tree::{Node, Test};
use filter_spec::{EntityMeta, Error, ErrorKind, Resolver};
use serde_json::{Value as Json, json};

use crate::support::people::{Address, Person};

struct SearchEngine;

impl Resolver for SearchEngine {
    type Output = Json;
    type Error = Error;

    fn resolve(&mut self, entity: &'static EntityMeta, tree: &Node<'_>) -> Result<Json, Error> {
        let unsupported = || Error::new(ErrorKind::Unsupported, format_args!("the engine can't test `{tree}`"));
        let mut each =
            |nodes: &[Node<'_>]| nodes.iter().map(|node| self.resolve(entity, node)).collect::<Result<Json, _>>();
        Ok(match tree {
            Node::And(nodes) => json!({"must": each(nodes)?}),
            Node::Or(nodes) => json!({"should": each(nodes)?}),
            Node::Not(inner) => json!({"must_not": self.resolve(entity, inner)?}),
            Node::Related(relation, inner) => json!({relation.name(): self.resolve(relation.target(), inner)?}),
            Node::Compare(comparison) if !comparison.ignores_case() => {
                let field =
                    format!("{}.{}", entity.table(), comparison.operand().column().ok_or_else(unsupported)?.name());
                match comparison.test() {
                    Test::Equals(value) => json!({field: value}),
                    Test::Order(side, value) => json!({field: {side.symbol(): value}}),
                    _ => return Err(unsupported()),
                }
            }
            _ => return Err(unsupported()),
        })
    }
}

#[disjunction(entity = Person)]
struct Search {
    #[filter(op = NotEquals)]
    age: Option<i32>,
    #[filter(path = "addresses.street", op = Equals)]
    street: Option<String>,
    #[filter(op = Like)]
    name: Option<String>,
}

#[test]
fn gets_the_tree_with_its_scopes() {
    let context = Context::new().scope::<Address>(Rule::new("floor", Op::Greater, 0)).unwrap();
    let resolve = |query| {
        let search = Search::from_query(query).unwrap();
        Filter::<Person>::condition(&search).unwrap().resolve(&context, &mut SearchEngine)
    };
    let expected = json!({"should": [
        {"must_not": {"person.age": 30}},
        {"addresses": {"must": [{"address.floor": {">": 0}}, {"address.street": "Rua Nova"}]}},
    ]});
    assert_eq!(resolve("age=30&street=Rua+Nova").unwrap(), expected);
    assert_eq!(resolve("").unwrap(), json!({"must": []}));
    assert_eq!(resolve("name=a").unwrap_err().kind(), ErrorKind::Unsupported);
}
