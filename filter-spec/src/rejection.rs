//! Why a request was refused.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{ParamError, Problem};

/// Everything that is wrong with a request.
///
/// It serializes as a [`Problem`], is read back from one, and is a response in axum and actix-web.
///
/// ```
/// use filter_spec::prelude::*;
///
/// #[conjunction]
/// #[derive(Debug)]
/// struct BookSearch {
///     #[filter]
///     year: Option<i16>,
///     #[filter]
///     in_stock: Option<bool>,
/// }
///
/// let rejection = BookSearch::from_query("year=soon&in_stock=maybe").unwrap_err();
/// assert_eq!(rejection.status(), 400);
/// let names: Vec<_> = rejection.errors().iter().map(|error| error.name()).collect();
/// assert_eq!(names, ["year", "in_stock"]);
/// assert_eq!(rejection.errors()[0].received(), Some("soon"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    status: u16,
    errors: Vec<ParamError>,
}

impl Rejection {
    /// The media type of the serialized form.
    pub const CONTENT_TYPE: &'static str = Problem::CONTENT_TYPE;

    #[cold]
    pub(crate) fn new(errors: Vec<ParamError>) -> Self {
        Self { status: 400, errors }
    }

    /// A refusal that no single parameter is to blame for.
    #[cold]
    pub(crate) fn whole(message: impl fmt::Display) -> Self {
        ParamError::new("", message).into()
    }

    pub(crate) fn with_status(self, status: u16) -> Self {
        Self { status, ..self }
    }

    /// The HTTP status: 400, or 413 for a body and 414 for a query string past its limit, or 415 for a body of
    /// another type. It is 500 where the struct's own default or constraint can't be read.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// Each bad parameter. There is at least one.
    pub fn errors(&self) -> &[ParamError] {
        &self.errors
    }

    /// The problem document, to be sent as [`Self::CONTENT_TYPE`].
    pub fn to_json(&self) -> String {
        Problem::from(self).to_json()
    }
}

impl From<ParamError> for Rejection {
    fn from(error: ParamError) -> Self {
        Self::new(vec![error])
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.errors.iter().enumerate() {
            write!(f, "{}{error}", if index > 0 { "; " } else { "" })?;
        }
        Ok(())
    }
}

impl std::error::Error for Rejection {}

impl From<&Rejection> for Problem {
    fn from(rejection: &Rejection) -> Self {
        Self::new(rejection.status, rejection).with_errors(rejection.errors.iter().cloned())
    }
}

impl From<Rejection> for Problem {
    fn from(rejection: Rejection) -> Self {
        Self::from(&rejection)
    }
}

impl Serialize for Rejection {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Problem::from(self).serialize(serializer)
    }
}

/// A problem that lists no `errors`, such as a 503, has its `detail` as the one error.
impl<'de> Deserialize<'de> for Rejection {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let problem = Problem::deserialize(deserializer)?;
        let rejection = match problem.errors() {
            [] => Self::whole(problem.detail()),
            errors => Self::new(errors.to_vec()),
        };
        match problem.status() {
            status @ 400..600 => Ok(rejection.with_status(status)),
            status => Err(de::Error::custom(format_args!("{status} is not the status of an error"))),
        }
    }
}
