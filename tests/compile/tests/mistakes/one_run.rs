// Mistakes of every stage come in one run, and the struct can still be used.
use filter_compile_tests::Person;
use filter_spec::prelude::*;

#[conjunction(entity = Person, filter(path = "name", param = "nmae", op = Like))]
struct Search {
    #[filter(op = Like, ignorecase)]
    name: Option<String>,
    #[filter(path = "addresses.location.cty")]
    city: Option<String>,
    #[filter(op = Greater)]
    age: Option<String>,
    #[filter(path = "age", op = Less)]
    max_age: Option<String>,
    #[filter(op = Nearby)]
    height: Option<i32>,
    #[filter(default = "maybe")]
    deleted: bool,
}

fn main() {
    let search = Search::from_query("").unwrap();
    let _ = search.condition();
}
