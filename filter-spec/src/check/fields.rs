//! How generated code reaches the types that the user names: always as `<Type as Trait>::item`.
//!
//! For a type that does not fit, each such use gives the very same error, and rustc prints it once. Each trait has one
//! impl that is not recommended, so no list of other types follows the error.

use super::request::{Named, Names};
use super::support::Holding;
use crate::bind::binder::Binder;
use crate::bind::compare::{bind_compare, push_compare};
use crate::bind::listing::{bind_listing, push_listing};
use crate::entity::record::Source;
use crate::entity::row::read_column;
use crate::param::compare::{Compare, CompareOp, CompareSpec};
use crate::param::types::{Form, ParamShape, ParamType};
use crate::request::arguments::Arguments;
use crate::request::spec::RequestSpec;
use crate::value::argument::Argument;
use crate::value::text_form::TextForm;
use crate::value::{Kind, ValueError};
use crate::{Column, ColumnType, CustomOperator, Error, Listing, Op, Request, Scalar, Value};

#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be a column",
    label = "needs a scalar type, a `Vec` of one, JSON, or an `Option` of these",
    note = "add `#[derive(Scalar)]` to an enum or a newtype, mark the field `#[column(json)]` or `#[column(skip)]`, or declare it as a relation"
)]
pub trait ColumnField: Sized {
    /// With no name and no place yet.
    const COLUMN: Column;
    /// That of a parameter which would inherit the column's constraints.
    const SHAPE: ParamShape;

    fn read(source: &dyn Source, index: usize) -> Result<Self, Error>;

    fn value(&self) -> Value<'_>;
}

#[diagnostic::do_not_recommend]
impl<T: ColumnType> ColumnField for T {
    const COLUMN: Column = Column::new::<T>(0, "");
    const SHAPE: ParamShape = match T::STORED_KIND {
        Kind::List(element) => ParamShape {
            is_option: T::NULLABLE,
            has_null_items: T::HAS_NULL_ITEMS,
            ..ParamShape::new(Form::List, *element)
        },
        kind => ParamShape { is_option: T::NULLABLE, ..ParamShape::new(Form::One, kind) },
    };

    #[inline]
    fn read(source: &dyn Source, index: usize) -> Result<Self, Error> {
        read_column(source, index)
    }

    #[inline]
    fn value(&self) -> Value<'_> {
        self.to_stored()
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be a filter's parameter",
    label = "needs a scalar type, a `Vec` or `Dynamic` of one, or an `Option` of these",
    note = "add `#[derive(Scalar)]` to an enum or a newtype, or give a `Compare` its operators, as in `ops(eq, gte, lte)`"
)]
pub trait ParamField: Sized {
    const SHAPE: ParamShape;
    /// The operator of a filter with no `op`.
    const IMPLIED_OP: Op = match Self::SHAPE.form {
        Form::List => Op::IsIn,
        Form::Dynamic => Op::Dynamic,
        Form::One | Form::Foreign => Op::Equals,
    };

    type Item;
    type Family;
    type Form;
    /// The type without its `Option`.
    type Present;

    fn take(binder: &mut Binder<'_>) -> Option<Self>;

    fn take_or(binder: &mut Binder<'_>, default: fn() -> Self) -> Option<Self>;

    fn push<'a>(&'a self, arguments: &mut Arguments<'a>);

    fn owned_argument(&self) -> Option<Argument<'static>>;
}

#[diagnostic::do_not_recommend]
impl<P: ParamType<Item = T, Form = F>, T: Scalar, F: Holding<T>> ParamField for P {
    const SHAPE: ParamShape = <P as ParamType>::SHAPE;

    type Item = T;
    type Family = T::Family;
    type Form = F;
    type Present = F::Value;

    #[inline]
    fn take(binder: &mut Binder<'_>) -> Option<Self> {
        binder.take()
    }

    #[inline]
    fn take_or(binder: &mut Binder<'_>, default: fn() -> Self) -> Option<Self> {
        binder.take_or(default)
    }

    #[inline]
    fn push<'a>(&'a self, arguments: &mut Arguments<'a>) {
        arguments.push(self);
    }

    fn owned_argument(&self) -> Option<Argument<'static>> {
        self.argument().map(Argument::into_owned)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is no request struct, so it can't be flattened",
    label = "needs a struct with `#[conjunction]` or `#[disjunction]`",
    note = "it can't be an `Option`: its parameters are optional one by one"
)]
pub trait FlatField: Sized {
    /// Bounds are written on this type, so that a type which is no request gives one error and not two.
    type Itself;

    const NAMES: &'static Names;

    fn spec() -> &'static RequestSpec;

    fn take(binder: &mut Binder<'_>) -> Option<Self>;

    fn push<'a>(&'a self, arguments: &mut Arguments<'a>);
}

#[diagnostic::do_not_recommend]
impl<R: Named + Request> FlatField for R {
    type Itself = R;

    const NAMES: &'static Names = <R as Named>::NAMES;

    fn spec() -> &'static RequestSpec {
        R::__spec()
    }

    #[inline]
    fn take(binder: &mut Binder<'_>) -> Option<Self> {
        R::__bind(binder)
    }

    #[inline]
    fn push<'a>(&'a self, arguments: &mut Arguments<'a>) {
        self.__arguments(arguments);
    }
}

#[diagnostic::on_unimplemented(
    message = "`#[listing]` goes on a field of type `Listing`",
    label = "write `Listing` here"
)]
pub trait ListingField: Sized {
    fn take(binder: &mut Binder<'_>) -> Option<Self>;

    fn push<'a>(&'a self, declared: [bool; 4], arguments: &mut Arguments<'a>);
}

#[diagnostic::do_not_recommend]
impl ListingField for Listing {
    #[inline]
    fn take(binder: &mut Binder<'_>) -> Option<Self> {
        bind_listing(binder)
    }

    #[inline]
    fn push<'a>(&'a self, declared: [bool; 4], arguments: &mut Arguments<'a>) {
        push_listing(self, declared, arguments);
    }
}

#[diagnostic::on_unimplemented(
    message = "`ops(…)` needs a `Compare` of a scalar type, and this is `{Self}`",
    label = "write a type such as `Compare<i32>`",
    note = "it needs no `Option`, since each of its operators is optional"
)]
pub trait CompareField: Sized {
    type Item;

    /// `default` is for a request that sends none of the operators.
    fn take(binder: &mut Binder<'_>, spec: &CompareSpec, default: Option<fn() -> Self>) -> Option<Self>;

    fn push<'a>(&'a self, spec: &CompareSpec, arguments: &mut Arguments<'a>);

    fn owned_argument(&self, op: CompareOp) -> Option<Argument<'static>>;
}

#[diagnostic::do_not_recommend]
impl<T: Scalar> CompareField for Compare<T> {
    type Item = T;

    fn take(binder: &mut Binder<'_>, spec: &CompareSpec, default: Option<fn() -> Self>) -> Option<Self> {
        let sent = bind_compare(binder, spec)?;
        Some(default.filter(|_| sent.is_empty()).map_or(sent, |default| default()))
    }

    fn push<'a>(&'a self, spec: &CompareSpec, arguments: &mut Arguments<'a>) {
        push_compare(self, spec, arguments);
    }

    fn owned_argument(&self, op: CompareOp) -> Option<Argument<'static>> {
        self.param(op)?.argument().map(Argument::into_owned)
    }
}

/// The field of a newtype, or a `target_type`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a scalar type",
    label = "needs a number, `bool`, `String`, `Decimal`, `Uuid`, a chrono type, or a type with `#[derive(Scalar)]`"
)]
pub trait ScalarField: Sized {
    const KIND: Kind;
    const TEXT_FORM: Option<&'static TextForm>;
    type Family;

    fn value(&self) -> Value<'_>;

    fn read(value: Value<'_>) -> Result<Self, ValueError>;
}

#[diagnostic::do_not_recommend]
impl<T: Scalar<Family = F>, F> ScalarField for T {
    const KIND: Kind = <T as Scalar>::KIND;
    const TEXT_FORM: Option<&'static TextForm> = <T as Scalar>::TEXT_FORM;
    type Family = F;

    #[inline]
    fn value(&self) -> Value<'_> {
        self.to_value()
    }

    #[inline]
    fn read(value: Value<'_>) -> Result<Self, ValueError> {
        T::from_value(value)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an operator",
    note = "name a built-in operator such as `Equals`, or implement `CustomOperator` for this type"
)]
pub trait OperatorType {
    const OP: Op;
    /// With the operator's name.
    const ARITY: (&'static str, usize);
    const ARGUMENT_KIND: Kind;

    type Argument;
    type ArgumentFamily;
}

#[diagnostic::do_not_recommend]
impl<O: CustomOperator<Argument = T>, T: Scalar> OperatorType for O {
    const OP: Op = Op::custom::<O>();
    const ARITY: (&'static str, usize) = (O::NAME, <O as CustomOperator>::ARITY);
    const ARGUMENT_KIND: Kind = <T as Scalar>::KIND;

    type Argument = T;
    type ArgumentFamily = T::Family;
}
