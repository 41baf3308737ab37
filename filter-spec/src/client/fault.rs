//! What can be wrong with a part of a query.

use std::fmt;

use crate::rejection::cut_short;
use crate::value::ValueError;

/// What a fault does to the query. A strict policy refuses it for any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    /// A lenient policy drops the part.
    Unknown,
    /// A lenient policy makes the comparison false.
    Unusable,
    Malformed,
    /// Parsing stops.
    OverLimit,
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub severity: Severity,
    pub message: String,
    pub received: Option<String>,
    /// The place in a list of the value that is to blame.
    pub item: Option<usize>,
}

impl Fault {
    #[cold]
    pub fn new(severity: Severity, message: impl fmt::Display) -> Self {
        Self { severity, message: message.to_string(), received: None, item: None }
    }

    pub fn unknown(message: impl fmt::Display) -> Self {
        Self::new(Severity::Unknown, message)
    }

    pub fn unusable(message: impl fmt::Display) -> Self {
        Self::new(Severity::Unusable, message)
    }

    pub fn malformed(expected: impl fmt::Display) -> Self {
        Self::new(Severity::Malformed, ValueError::expected(expected))
    }

    /// A name that is not part of the language. No policy forgives it.
    pub fn misspelt(what: &str, name: &str, known: &str) -> Self {
        Self::new(Severity::Malformed, format_args!("unknown {what} {}; expected {known}", Name(name)))
    }

    /// Adds what came, unless something more exact is there.
    pub fn given(mut self, received: impl fmt::Display) -> Self {
        self.received.get_or_insert_with(|| received.to_string());
        self
    }

    /// Names the path that a value was meant for.
    pub fn about(self, path: &str) -> Self {
        Self { message: format!("for {}, {}", Name(path), self.message), ..self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Fails if `count` is past the limit.
pub(crate) fn within(count: usize, limit: usize, of: &str) -> Result<(), Fault> {
    if count > limit {
        return Err(Fault::new(Severity::OverLimit, format_args!("past the limit of {limit} {of}")));
    }
    Ok(())
}

/// Prints a name that a client sent in backticks, cut short.
pub(crate) struct Name<'t>(pub &'t str);

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 80;
        write!(f, "`{}`", cut_short(self.0, LONGEST).replace(char::is_control, "\u{fffd}"))
    }
}
