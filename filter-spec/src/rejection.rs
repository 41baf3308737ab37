//! Why a request was refused.

use std::fmt;

/// Everything that is wrong with a request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    status: u16,
    errors: Vec<ParamError>,
}

/// One bad parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParamError {
    name: String,
    received: Option<String>,
    message: String,
}

impl ParamError {
    /// An error in the parameter, or at the JSON pointer, `name`. The message says what would do.
    pub fn new(name: &str, message: impl fmt::Display) -> Self {
        Self { name: name.into(), received: None, message: message.to_string() }
    }

    /// Adds what came, cut short.
    pub fn with_received(mut self, received: &str) -> Self {
        self.received = Some(received.chars().take(60).collect());
        self
    }
}

impl Rejection {
    pub(crate) fn new(errors: Vec<ParamError>) -> Self {
        Self { status: 400, errors }
    }

    /// A refusal that no single parameter is to blame for.
    pub(crate) fn whole(message: impl fmt::Display) -> Self {
        ParamError::new("", message).into()
    }

    pub(crate) fn with_status(self, status: u16) -> Self {
        Self { status, ..self }
    }
}

impl From<ParamError> for Rejection {
    fn from(error: ParamError) -> Self {
        Self::new(vec![error])
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.errors)
    }
}

impl std::error::Error for Rejection {}
