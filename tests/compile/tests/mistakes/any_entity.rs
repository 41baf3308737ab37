// With no `entity`, paths are checked where the filter is used.
use filter_compile_tests::{Address, Person};
use filter_spec::prelude::*;

#[conjunction(filter(path = "id", constant = "first"))]
struct Search {
    #[filter(path = "addresses.location.cty")]
    city: Option<String>,
    #[filter(op = Greater)]
    age: Option<String>,
}

#[conjunction]
struct Street {
    #[filter]
    street: Option<String>,
}

#[conjunction(entity = Address)]
struct OnlyAddresses {}

#[conjunction(entity = Person)]
struct Outer {
    #[filter(flatten)]
    street: Street,
    #[filter(flatten)]
    only: OnlyAddresses,
}

fn select<E: Entity>(_: &impl Filter<E>) {}

fn run(search: Search) {
    select::<Person>(&search);
}

fn main() {}
