//! Why a request was refused.

use std::fmt;

use serde::ser::{Serialize, SerializeMap, Serializer};

/// Characters kept of what came.
const LONGEST_RECEIVED: usize = 60;
/// Characters kept of a name, which may be a JSON pointer or a key that the client made up.
const LONGEST_NAME: usize = 200;

/// Everything that is wrong with a request.
///
/// It serializes as an RFC 9457 problem document, and is a response in axum and actix-web.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    status: u16,
    errors: Vec<ParamError>,
}

/// One bad parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParamError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    name: String,
    received: Option<String>,
    message: String,
}

/// The first so many characters, marked if there were more.
pub(crate) fn cut_short(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

impl ParamError {
    /// An error in the parameter, or at the JSON pointer, `name`. The message says what would do.
    #[cold]
    pub fn new(name: &str, message: impl fmt::Display) -> Self {
        Self(Box::new(Details { name: cut_short(name, LONGEST_NAME), received: None, message: message.to_string() }))
    }

    /// Adds what came, cut short.
    #[must_use]
    pub fn with_received(mut self, received: &str) -> Self {
        self.0.received = Some(cut_short(received, LONGEST_RECEIVED));
        self
    }

    /// The parameter's name. It is empty where the request as a whole is at fault.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What came, cut short.
    pub fn received(&self) -> Option<&str> {
        self.0.received.as_deref()
    }

    /// What is wrong, and what would do.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl Rejection {
    /// The media type of the serialized form.
    pub const CONTENT_TYPE: &'static str = "application/problem+json";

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
        serde_json::to_string(self).expect("text and numbers always serialize")
    }

    fn title(&self) -> &'static str {
        match self.status {
            413 => "Content Too Large",
            414 => "URI Too Long",
            415 => "Unsupported Media Type",
            422 => "Unprocessable Content",
            500 => "Internal Server Error",
            _ => "Bad Request",
        }
    }
}

impl From<ParamError> for Rejection {
    fn from(error: ParamError) -> Self {
        Self::new(vec![error])
    }
}

/// What the client wrote is escaped, so that it can't break a line of a log.
impl fmt::Display for ParamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.name().is_empty() {
            write!(f, "`{}`: ", self.name().escape_debug())?;
        }
        for character in self.message().chars() {
            if character.is_control() { write!(f, "{}", character.escape_debug()) } else { write!(f, "{character}") }?;
        }
        self.received().map_or(Ok(()), |received| write!(f, " (got {received:?})"))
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

impl std::error::Error for ParamError {}

impl Serialize for ParamError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = Some(self.name()).filter(|name| !name.is_empty());
        let members = [("name", name), ("received", self.received()), ("message", Some(self.message()))];
        serializer.collect_map(members.into_iter().filter_map(|(key, text)| Some((key, text?))))
    }
}

impl Serialize for Rejection {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut problem = serializer.serialize_map(Some(5))?;
        problem.serialize_entry("type", "about:blank")?;
        problem.serialize_entry("title", self.title())?;
        problem.serialize_entry("status", &self.status)?;
        problem.serialize_entry("detail", &format_args!("{self}"))?;
        problem.serialize_entry("errors", &self.errors)?;
        problem.end()
    }
}
