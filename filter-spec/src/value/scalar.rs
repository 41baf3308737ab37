//! Rust types that hold one value.

use std::borrow::Cow;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::rc::Rc;
use std::sync::Arc;

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use rust_decimal::Decimal;
use uuid::Uuid;

use super::text_form::TextForm;
use super::{IntegerType, Kind, Value, ValueError, family};

/// A type that a column or a parameter can have.
///
/// Derive it for an enum or a newtype. Implement it by hand for a type that checks its value:
///
/// ```
/// use filter_spec::prelude::*;
/// use filter_spec::value::{Kind, Value, ValueError, family};
///
/// struct Sku(String);
///
/// impl Scalar for Sku {
///     const KIND: Kind = Kind::Text;
///     type Family = family::Text;
///
///     fn to_value(&self) -> Value<'_> {
///         self.0.to_value()
///     }
///
///     fn from_value(value: Value<'_>) -> Result<Self, ValueError> {
///         let text = String::from_value(value)?;
///         if text.starts_with("SKU-") { Ok(Sku(text)) } else { Err(ValueError::expected("a code such as SKU-1")) }
///     }
/// }
///
/// #[conjunction]
/// struct ProductSearch {
///     #[filter]
///     sku: Sku,
/// }
///
/// assert_eq!(ProductSearch::from_query("sku=SKU-7")?.sku.0, "SKU-7");
/// assert!(ProductSearch::from_query("sku=7").is_err());
/// # Ok::<(), filter_spec::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be a column or a parameter",
    note = "use a number, `bool`, `String`, `Decimal`, `Uuid` or a chrono type, or add `#[derive(Scalar)]` to an enum or a newtype"
)]
pub trait Scalar: Sized {
    /// How values of this type are read and compared.
    const KIND: Kind;

    #[doc(hidden)]
    const TEXT_FORM: Option<&'static TextForm> = None;

    /// The marker in [`family`] that goes with [`Self::KIND`].
    type Family;

    /// Converts it to a value of [`Self::KIND`].
    fn to_value(&self) -> Value<'_>;

    /// Converts a value of [`Self::KIND`] to this type.
    ///
    /// # Errors
    /// If this type can't hold the value. A client is shown the error.
    fn from_value(value: Value<'_>) -> Result<Self, ValueError>;
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Scalar for $type {
            const KIND: Kind = Kind::Integer(IntegerType::new(<$type>::BITS, <$type>::MIN != 0));
            type Family = family::Integer;

            #[inline]
            fn to_value(&self) -> Value<'_> {
                let wide = *self as i128;
                i64::try_from(wide).map_or_else(|_| Value::Decimal(wide.into()), Value::Integer)
            }

            #[inline(always)]
            fn from_value(value: Value<'_>) -> Result<Self, ValueError> {
                let narrowed = match value {
                    Value::Integer(number) => Self::try_from(i128::from(number)).ok(),
                    Value::Decimal(number) if number.is_integer() => Self::try_from(number.trunc().mantissa()).ok(),
                    _ => None,
                };
                narrowed.ok_or_else(|| {
                    ValueError::expected(format_args!("a whole number from {} to {}", Self::MIN, Self::MAX))
                })
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

macro_rules! scalars {
    ($($type:ty: $kind:ident, $family:ident, |$this:ident| $to:expr, { $($pattern:pat => $from:expr),* };)*) => {$(
        impl Scalar for $type {
            const KIND: Kind = Kind::$kind;
            type Family = family::$family;

            #[inline]
            fn to_value(&self) -> Value<'_> {
                let $this = self;
                $to
            }

            #[inline(always)]
            fn from_value(value: Value<'_>) -> Result<Self, ValueError> {
                match value {
                    $($pattern => Ok($from),)*
                    _ => Err(ValueError::expected(Self::KIND)),
                }
            }
        }
    )*};
}

scalars! {
    bool: Bool, Bool, |this| Value::Bool(*this), { Value::Bool(value) => value };
    f32: Float32, Float, |this| Value::Float((*this).into()), { Value::Float(value) => value as f32 };
    f64: Float64, Float, |this| Value::Float(*this), { Value::Float(value) => value };
    Decimal: Decimal, Decimal, |this| Value::Decimal(*this), {
        Value::Decimal(value) => value,
        Value::Integer(value) => value.into()
    };
    String: Text, Text, |this| Value::Text(Cow::Borrowed(this)), { Value::Text(text) => text.into_owned() };
    NaiveDate: Date, Date, |this| Value::Date(*this), { Value::Date(value) => value };
    NaiveTime: Time, Time, |this| Value::Time(*this), { Value::Time(value) => value };
    NaiveDateTime: Timestamp, Timestamp, |this| Value::Timestamp(*this), {
        Value::Timestamp(value) => value,
        Value::Instant(value) => value.naive_utc()
    };
    DateTime<Utc>: Instant, Timestamp, |this| Value::Instant(*this), {
        Value::Instant(value) => value,
        Value::Timestamp(value) => value.and_utc()
    };
    DateTime<FixedOffset>: Instant, Timestamp, |this| Value::Instant(this.to_utc()), {
        Value::Instant(value) => value.fixed_offset(),
        Value::Timestamp(value) => value.and_utc().fixed_offset()
    };
    Uuid: Uuid, Uuid, |this| Value::Uuid(*this), { Value::Uuid(value) => value };
    Box<str>: Text, Text, |this| Value::Text(Cow::Borrowed(this)), { Value::Text(text) => text.into() };
    Arc<str>: Text, Text, |this| Value::Text(Cow::Borrowed(this)), { Value::Text(text) => text.into() };
    Rc<str>: Text, Text, |this| Value::Text(Cow::Borrowed(this)), { Value::Text(text) => text.into() };
    Cow<'_, str>: Text, Text, |this| Value::Text(Cow::Borrowed(this)), { Value::Text(text) => text.into_owned().into() };
    IpAddr: IpAddress, IpAddress, |this| Value::IpAddress(*this), { Value::IpAddress(address) => address };
}

macro_rules! addresses {
    ($($type:ty: $version:ident, $wanted:literal;)*) => {$(
        impl Scalar for $type {
            const KIND: Kind = Kind::IpAddress;
            type Family = family::IpAddress;

            fn to_value(&self) -> Value<'_> {
                Value::IpAddress(IpAddr::$version(*self))
            }

            fn from_value(value: Value<'_>) -> Result<Self, ValueError> {
                match value {
                    Value::IpAddress(IpAddr::$version(address)) => Ok(address),
                    _ => Err(ValueError::expected($wanted)),
                }
            }
        }
    )*};
}

addresses! {
    Ipv4Addr: V4, "an IPv4 address such as 192.0.2.1";
    Ipv6Addr: V6, "an IPv6 address such as 2001:db8::1";
}
