//! Which operator fits which type. Annotations, rules, client queries, binding and the generated docs all ask here.
//!
//! The compiler needs the same rule as trait bounds. Those are in `check/fit.rs`, whose test compares the two.

use std::fmt::Display;

use super::{CustomOp, Op};
use crate::value::{DynamicOp, Kind, ValueError};

impl Op {
    /// Fails unless the operator applies to a column of this type. `Kind::Json` is also any value inside JSON.
    #[inline(always)]
    pub(crate) fn check_fit(self, column: Kind, ignore_case: bool) -> Result<(), ValueError> {
        if ignore_case && !matches!(self, Op::IsNull | Op::IsNotNull) {
            self.check_ignores("case", column)?;
        }
        match (self, column) {
            (Op::IsNull | Op::IsNotNull, _) => Ok(()),
            (Op::Contains | Op::ContainsAny | Op::ContainsAll, Kind::List(_) | Kind::Json) => Ok(()),
            (Op::Contains | Op::ContainsAny | Op::ContainsAll, _) => Err(self.needs_other("a list or JSON", column)),
            (Op::Custom(custom), _) if custom.compared_kind(column).is_some() => Ok(()),
            (Op::Custom(custom), _) => Err(self.needs_other(custom.column, column)),
            (_, Kind::List(_)) => Err(self.needs("a single value, and this is a list; use Contains")),
            (_, Kind::Bytes) if self.orders() => Err(self.needs_other("a type with an order", column)),
            _ if self.needs_text() && !has_text(column) => Err(self.needs_other("text", column)),
            _ => Ok(()),
        }
    }

    fn can_ignore_case(self) -> bool {
        !self.orders() && !matches!(self, Op::Custom(_))
    }

    pub(crate) fn check_ignore_accents(self, column: Kind) -> Result<(), ValueError> {
        self.check_ignores("accents", column)
    }

    fn check_ignores(self, what: &str, column: Kind) -> Result<(), ValueError> {
        let compared = if let Kind::List(element) = column { *element } else { column };
        if !self.can_ignore_case() {
            Err(ValueError::new(format_args!("{self} can't ignore {what}")))
        } else if !has_text(compared) {
            Err(ValueError::new(format_args!("only text has {what}, and this is {compared}")))
        } else {
            Ok(())
        }
    }

    #[cold]
    pub(crate) fn needs(self, what: impl Display) -> ValueError {
        ValueError::new(format_args!("{self} needs {what}"))
    }

    #[cold]
    fn needs_other(self, what: impl Display, column: Kind) -> ValueError {
        self.needs(format_args!("{what}, and this is {column}"))
    }
}

fn has_text(kind: Kind) -> bool {
    matches!(kind, Kind::Text | Kind::Json | Kind::Enum(_))
}

impl DynamicOp {
    /// Whether a request may pick this for a parameter whose value has this type.
    #[doc(hidden)]
    pub fn fits(self, value: Kind, ignore_case: bool) -> bool {
        let op = Op::from(self);
        (value == Kind::Text || !op.needs_text()) && (!ignore_case || op.can_ignore_case())
    }
}

impl CustomOp {
    /// The type that a column of this type is compared as, or `None` if the operator does not apply to it.
    pub(crate) fn compared_kind(&self, column: Kind) -> Option<Kind> {
        match (column, self.column) {
            // Inside JSON, the operator's own column type says how the stored value is read.
            (Kind::Json, Kind::Integer(_) | Kind::Float32 | Kind::Float64 | Kind::Decimal) => Some(Kind::Decimal),
            (Kind::Json, wanted @ (Kind::Bool | Kind::Text)) => Some(wanted),
            (_, wanted) => same_family(column, wanted).then_some(column),
        }
    }
}

fn same_family(a: Kind, b: Kind) -> bool {
    match (a, b) {
        (Kind::List(a), Kind::List(b)) => same_family(*a, *b),
        (Kind::Integer(_), Kind::Integer(_))
        | (Kind::Float32 | Kind::Float64, Kind::Float32 | Kind::Float64)
        | (Kind::Timestamp | Kind::Instant, Kind::Timestamp | Kind::Instant) => true,
        _ => a == b,
    }
}
