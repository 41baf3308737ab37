//! Fields whose type may be ours or any that serde can read: a parameter that no filter takes, or a column named `Json`.
//!
//! A macro can't see which traits a type has. So each question is an inherent item that exists only for some types,
//! and rustc turns to the trait of the same name in [`fallback`] for the others.

use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::bind::binder::Binder;
use crate::param::types::{Param, ParamShape, ParamType};
use crate::request::arguments::Arguments;
use crate::value::argument::Argument;
use crate::{ColumnType, Value};

/// Tells a `ParamType` or a `ColumnType` from a foreign type.
pub struct Probe<T>(PhantomData<T>);

/// Tells an `Option` from other types.
pub struct Optional<T>(PhantomData<T>);

/// Tells whether a foreign value can be written back into a query string.
pub struct Written<T>(PhantomData<T>);

type AsParam<T> = fn(&T) -> &dyn Param;

impl<T: ParamType> Probe<T> {
    pub const SHAPE: ParamShape = T::SHAPE;

    #[inline]
    pub fn take<U: ParamType>(binder: &mut Binder<'_>, default: Option<fn() -> U>) -> Option<U> {
        match default {
            Some(default) => binder.take_or(default),
            None => binder.take(),
        }
    }

    #[inline]
    pub fn push<'a>(arguments: &mut Arguments<'a>, field: &'a T, _: fn(&T) -> bool, _: AsParam<T>) {
        arguments.push(field);
    }

    pub fn default_argument(value: &T, _: AsParam<T>) -> Option<Argument<'static>> {
        value.argument().map(Argument::into_owned)
    }
}

impl<T: ColumnType> Probe<T> {
    pub const IS_COLUMN: bool = true;
}

impl<T> Optional<Option<T>> {
    pub const IS_OPTION: bool = true;

    pub fn is_none(field: &Option<T>) -> bool {
        field.is_none()
    }
}

impl<T: Serialize> Written<T> {
    pub fn param(field: &T) -> &dyn Param {
        std::array::from_ref(field)
    }
}

/// `[T; 1]` serves as a newtype, since `&T` converts to a reference to it without `unsafe`.
impl<T: Serialize> Param for [T; 1] {
    fn argument(&self) -> Option<Argument<'_>> {
        match serde_json::to_value(&self[0]) {
            Ok(serde_json::Value::Null) => None,
            Ok(document) => Some(Argument::plain(Value::Json(Box::new(document)))),
            Err(_) => Unwritable.argument(),
        }
    }
}

/// Gives NULL, which `to_query` refuses.
struct Unwritable;

impl Param for Unwritable {
    fn argument(&self) -> Option<Argument<'_>> {
        Some(Argument::plain(Value::Null))
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be read from a request",
    label = "neither a parameter's type nor `Deserialize`",
    note = "derive `Scalar` or `Deserialize` for the type, or give the field `#[filter(flatten)]`, `#[listing]` or `#[serde(skip)]`",
    note = "a `Compare` is read once a filter names its operators, as in `#[filter(ops(eq, gte, lte))]`"
)]
pub trait Readable: Sized {
    fn take(binder: &mut Binder<'_>, default: Option<fn() -> Self>) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> Readable for T {
    fn take(binder: &mut Binder<'_>, default: Option<fn() -> T>) -> Option<T> {
        binder.take_foreign(default)
    }
}

pub mod fallback {
    use super::{
        Argument, Arguments, AsParam, Binder, Optional, Param, ParamShape, Probe, Readable, Unwritable, Written,
    };
    use crate::param::types::Form;
    use crate::value::Kind;

    pub trait __Foreign<T> {
        const SHAPE: ParamShape = ParamShape::new(Form::Foreign, Kind::Json);
        const IS_COLUMN: bool = false;

        /// `U` is `T` again, so that an error points at the field's type.
        fn take<U: Readable>(binder: &mut Binder<'_>, default: Option<fn() -> U>) -> Option<U> {
            U::take(binder, default)
        }

        fn push<'a>(arguments: &mut Arguments<'a>, field: &'a T, is_none: fn(&T) -> bool, param: AsParam<T>) {
            arguments.push_dyn((!is_none(field)).then(|| param(field)));
        }

        fn default_argument(value: &T, param: AsParam<T>) -> Option<Argument<'static>> {
            param(value).argument().filter(|argument| !argument.value.is_null()).map(Argument::into_owned)
        }
    }

    impl<T> __Foreign<T> for Probe<T> {}

    pub trait __Required<T> {
        const IS_OPTION: bool = false;

        fn is_none(_: &T) -> bool {
            false
        }
    }

    impl<T> __Required<T> for Optional<T> {}

    pub trait __Unwritable<T> {
        fn param(_: &T) -> &dyn Param {
            &Unwritable
        }
    }

    impl<T> __Unwritable<T> for Written<T> {}
}
