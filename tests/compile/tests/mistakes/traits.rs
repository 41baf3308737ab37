use filter_compile_tests::{Address, Location, Person};
use filter_spec::prelude::*;

#[conjunction(filter(path = "deleted", constant = false))]
trait NoDelete {}

#[conjunction(filter(path = "age", param = "age", op = Greater, default = 300))]
trait Older: NoDelete + std::fmt::Debug {}

#[conjunction(entity = Address, filter(path = "stret", param = "street"))]
trait Misspelt {}

#[conjunction(extends(NoDelete), deny_unknown)]
trait WithKeys {}

#[conjunction]
trait WithBounds: Clone {
    fn required(&self);
}

trait Plain {}

#[conjunction(entity = Location, extends(NoDelete))]
struct WrongEntity {}

#[conjunction(entity = Person, extends(Older))]
#[derive(Debug)]
struct MissingParam {}

#[conjunction(extends(Older))]
#[derive(Debug)]
struct WrongForm {
    age: Vec<u16>,
}

#[conjunction(extends(Older))]
struct NarrowAndNotDebug {
    age: u8,
}

#[conjunction(extends(Plain))]
struct NoFilterTrait {}

#[conjunction]
struct ByHand {}

impl NoDelete for ByHand {}

fn needs_older(_: impl Older) {}

fn main() {
    needs_older(5);
}
