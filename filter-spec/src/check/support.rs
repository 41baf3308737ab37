//! The run-time helpers of generated code.

use crate::entity::row::RelatedRows;
use crate::param::types::form;
use crate::request::spec::LogicSpec;
use crate::value::argument::Argument;
use crate::value::{EnumType, ValueError, family};
use crate::{Dynamic, Entity, IntoValue, Many, One, Scalar, Value};

/// Implemented for the `dyn` type of each filter trait.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a filter trait",
    label = "only a filter trait can be inherited",
    note = "put `#[conjunction(…)]` or `#[disjunction(…)]` on the trait"
)]
pub trait FilterTrait {
    /// Bounds are written on this type, so that a trait which is no filter trait gives one error and not two.
    type Itself: ?Sized;

    const DEMANDS: &'static super::request::Demands;

    fn logic() -> &'static LogicSpec;
}

/// A form of parameter, with the type that holds values of `T` in it.
pub trait Holding<T> {
    type Value;
}

impl<T, F> Holding<T> for form::One<F> {
    type Value = T;
}

impl<T, F> Holding<T> for form::List<F> {
    type Value = Vec<T>;
}

impl<T, F> Holding<T> for form::List<F, true> {
    type Value = Vec<Option<T>>;
}

impl<T, F> Holding<T> for form::Dynamic<F> {
    type Value = Dynamic<T>;
}

/// A default or a constant whose type is not known beforehand.
pub fn argument(value: impl IntoValue<'static>) -> Option<Argument<'static>> {
    value.into_argument()
}

/// What an expression can be, for a parameter of this form with values of type `T`.
#[diagnostic::on_unimplemented(
    message = "this is a value of type `{Self}`, and the filter's values are of type `{T}`",
    label = "give it that type, or write a string as a request would spell it"
)]
pub trait ValueOf<T, Form> {
    fn argument(self) -> Option<Argument<'static>>;
}

macro_rules! values_of {
    ($([$($generics:tt)*] $value:ty => $form:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Scalar, $($generics)*> ValueOf<T, $form> for $value {
            fn argument(self) -> Option<Argument<'static>> {
                self.into_argument()
            }
        }
    )*};
}

values_of! {
    [Form] T => Form;
    [Form] Option<T> => Form;
    [F] Dynamic<T> => form::Dynamic<F>;
    [F] Option<Dynamic<T>> => form::Dynamic<F>;
    [F] Vec<T> => form::List<F>;
    [F] Option<Vec<T>> => form::List<F>;
    [F] &'static [T] => form::List<F>;
    [F, const N: usize] [T; N] => form::List<F>;
    [F] Vec<Option<T>> => form::List<F, true>;
    [F] Option<Vec<Option<T>>> => form::List<F, true>;
    [F] &'static [Option<T>] => form::List<F, true>;
    [F, const N: usize] [Option<T>; N] => form::List<F, true>;
}

macro_rules! texts_of {
    ($([$($generics:tt)*] $value:ty => $form:ident, |$this:ident| $argument:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> ValueOf<String, form::$form<family::Text>> for $value {
            fn argument(self) -> Option<Argument<'static>> {
                let $this = self;
                $argument.into_argument()
            }
        }
    )*};
}

texts_of! {
    [] &'static str => One, |text| text;
    [] &'static str => List, |text| text;
    [] &'static str => Dynamic, |text| text;
    [] Vec<&'static str> => List, |texts| texts;
    [] &'static [&'static str] => List, |texts| texts.to_vec();
    [const N: usize] [&'static str; N] => List, |texts| texts;
}

pub fn variant_position(of: &'static EnumType, value: &Value<'_>) -> Option<usize> {
    let Value::Enum(variant) = *value else { return None };
    let own = of.variants.get(variant.position)?;
    (std::ptr::eq(own, variant) || own == variant).then_some(variant.position)
}

#[cold]
pub fn unknown_variant(of: &'static EnumType) -> ValueError {
    let names: Vec<_> = of.variants.iter().map(|variant| variant.name).collect();
    ValueError::expected(format_args!("one of {}", names.join(", ")))
}

#[inline]
pub fn one_row<T: Entity>(field: &One<T>) -> Option<&dyn RelatedRows> {
    Some(field)
}

#[inline]
pub fn many_rows<T: Entity>(field: &Many<T>) -> Option<&dyn RelatedRows> {
    Some(field)
}

/// Stands in for a field with a mistake, so that no second error follows the first.
pub fn after_error<T>() -> T {
    unreachable!("this is only emitted beside a compile error")
}
