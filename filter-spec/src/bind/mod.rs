//! Binds a request struct from a query string, a body or name and value pairs.

use crate::Rejection;
use crate::entity::Constraints;
use crate::request::description::Parameter;
use crate::request::param::{Argument, Arguments, ParamType};
use crate::request::spec::RequestSpec;
use crate::value::{Kind, Value, ValueError};

/// A struct with `#[conjunction]` or `#[disjunction]`, which implement this.
pub trait Request: Sized {
    /// `dyn` of the filter traits that it extends.
    #[doc(hidden)]
    type __Parents: ?Sized;

    #[doc(hidden)]
    fn __spec() -> &'static RequestSpec;

    /// Takes every field in order, also after one failed; `None` if any did.
    #[doc(hidden)]
    fn __bind(binder: &mut Binder<'_>) -> Option<Self>;

    /// Pushes every field in order.
    #[doc(hidden)]
    fn __arguments<'a>(&'a self, arguments: &mut Arguments<'a>);

    /// Binds from a query string.
    fn from_query(_query: &str) -> Result<Self, Rejection> {
        Err(Rejection::whole("x"))
    }
}

/// What binding works out once for a struct.
pub(crate) struct BindPlan;

/// What was sent, by slot.
pub struct Binder<'a>(std::marker::PhantomData<&'a ()>);

impl Binder<'_> {
    /// Reads the next slot; `None` if that failed, which is recorded.
    pub fn take<T: ParamType>(&mut self) -> Option<T> {
        None
    }

    /// The same for a field with `#[serde(default)]`.
    pub fn take_or<T: ParamType>(&mut self, _default: impl FnOnce() -> T) -> Option<T> {
        None
    }

    /// The same for a `Form::Foreign` field. Without a default, an `Option` is `None` and any other is required.
    pub fn take_foreign<T: serde::de::DeserializeOwned>(&mut self, _default: Option<fn() -> T>) -> Option<T> {
        None
    }

    pub(crate) fn description(&self) -> &'static crate::request::description::Description {
        unreachable!()
    }

    pub(crate) fn limits(&self) -> &crate::Limits {
        unreachable!()
    }

    /// Records an error that no single `take` could see.
    pub(crate) fn reject(&mut self, _error: crate::ParamError) {}
}

/// The body of the generated `Deserialize`.
pub fn deserialize<'de, R: Request, D: serde::Deserializer<'de>>(_deserializer: D) -> Result<R, D::Error> {
    Err(serde::de::Error::custom("x"))
}

/// Reads a default or a constant as if it were sent once for this parameter, without limits or constraints.
pub(crate) fn read_fixed(_param: &Parameter, _text: &'static str) -> Result<Option<Argument<'static>>, ValueError> {
    Ok(None)
}

/// Constraints, ready to check values.
pub(crate) struct Checks;

impl Checks {
    /// `None` if nothing is to check. Fails if a bound can't be read.
    pub(crate) fn new(_constraints: &Constraints, _kind: Kind) -> Result<Option<Self>, ValueError> {
        Ok(None)
    }

    /// Checks a value, or each item of a list.
    pub(crate) fn check(&self, _value: &Value<'_>) -> Result<(), ValueError> {
        Ok(())
    }
}

/// What the crate's root exports.
pub(crate) mod public {
    pub use super::Request;
}

/// What `__private` exports.
pub(crate) mod hidden {
    pub use super::{Binder, deserialize};
}
