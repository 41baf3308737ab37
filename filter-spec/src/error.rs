//! What can go wrong between a bound request and its rows.

use std::fmt;

use crate::Rejection;

/// Why a condition can't be built or answered.
///
/// ```
/// use filter_spec::ErrorKind;
/// use filter_spec::prelude::*;
///
/// #[derive(Entity)]
/// struct Book {
///     id: i64,
///     title: String,
///     year: i32,
/// }
///
/// let error = Filter::<Book>::condition(&Rule::new("titel", Op::Equals, "Emma")).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Invalid);
/// // The mistake is in the program, so there is nothing to tell the client.
/// assert!(error.rejection().is_none());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Inner>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Inner {
    Rejected(Rejection),
    Other(ErrorKind, String),
}

/// The cause of an [`Error`]. Only [`ErrorKind::Rejected`] is the client's fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request asks for something that can't be given; see [`Error::rejection`].
    Rejected,
    /// A path, operator or value in the program does not fit the entity.
    Invalid,
    /// The context lacks a scope or a named value that the query needs.
    MissingContext,
    /// A relation that is needed in memory was not loaded.
    NotLoaded,
    /// The database, or the in-memory resolver, can't do what is asked.
    Unsupported,
    /// A stored value does not fit its field.
    Decode,
}

impl Error {
    /// An error of this kind, for a [`Resolver`](crate::Resolver) of your own.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        match kind {
            ErrorKind::Rejected => Rejection::whole(message).into(),
            _ => Self(Box::new(Inner::Other(kind, message.to_string()))),
        }
    }

    pub(crate) fn invalid(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0 {
            Inner::Rejected(_) => ErrorKind::Rejected,
            Inner::Other(kind, _) => *kind,
        }
    }

    /// What to tell the client, if the fault is in its request.
    pub fn rejection(&self) -> Option<&Rejection> {
        match &*self.0 {
            Inner::Rejected(rejection) => Some(rejection),
            Inner::Other(..) => None,
        }
    }
}

impl From<Rejection> for Error {
    #[cold]
    fn from(rejection: Rejection) -> Self {
        Self(Box::new(Inner::Rejected(rejection)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Inner::Rejected(rejection) => rejection.fmt(f),
            Inner::Other(_, message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

/// The known name that an unknown one was probably meant to be.
pub(crate) fn nearest<'n>(unknown: &str, known: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    const LONGEST_NAME: usize = 64;
    if unknown.len() > LONGEST_NAME {
        return None;
    }
    let unknown = unknown.to_lowercase();
    // A name of one letter is one edit away from every other letter, so it gets no hint.
    let allowed = match unknown.chars().count() {
        0 | 1 => 0,
        length => (length / 3).max(1),
    };
    let distances = known.into_iter().map(|name| (strsim::osa_distance(&unknown, &name.to_lowercase()), name));
    distances.filter(|(distance, _)| *distance <= allowed).min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}
