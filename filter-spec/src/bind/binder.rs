//! Hands a struct its fields, one slot after another.

use serde::de::DeserializeOwned;

use super::foreign;
use super::plan::RequestPlan;
use super::sent::RawRequest;
use crate::list::cursor;
use crate::param::entry::{Encoding, Entry};
use crate::param::parameter::{Fixed, ListRole};
use crate::param::slot::{Sink, Slot};
use crate::param::types::{Form, ParamType};
use crate::value::argument::Argument;
use crate::value::read::number::SAFE_DIGITS;
use crate::value::read::read_usual;
use crate::value::{Kind, Scalar, Value, ValueError};
use crate::{ParamError, Rejection};

/// What was sent, by slot.
pub struct Binder<'a> {
    plan: &'static RequestPlan,
    /// The slot that the next field takes.
    next: u32,
    /// The slot of the first of `entries`, so that one comparison finds a field absent.
    next_sent: u32,
    /// The entries of the slots that no field has taken yet.
    entries: &'a [Entry<'a>],
    all: &'a [Entry<'a>],
    errors: Vec<ParamError>,
    unknown: Vec<ParamError>,
    /// Whether the struct's own default or constraint could not be read, which makes the status 500.
    is_broken: bool,
}

/// The error is recorded in the binder.
struct Refused;

/// `None` if the parameter is absent.
type Taken<T> = Result<Option<T>, Refused>;

fn first_slot(entries: &[Entry<'_>]) -> u32 {
    entries.first().map_or(u32::MAX, |entry| entry.key.slot)
}

impl<'a> Binder<'a> {
    #[inline]
    pub(super) fn new(sent: &'a mut RawRequest<'_>) -> Self {
        let (plan, unknown) = (sent.plan, std::mem::take(&mut sent.unknown));
        let entries = sent.sorted();
        Self {
            plan,
            next: 0,
            next_sent: first_slot(entries),
            entries,
            all: entries,
            errors: Vec::new(),
            unknown,
            is_broken: false,
        }
    }

    /// Reads the next slot; `None` if that failed, which is recorded.
    #[inline]
    pub fn take<T: ParamType>(&mut self) -> Option<T> {
        if self.advance() { self.sent_or_unsent() } else { T::absent().or_else(|| self.unsent()) }
    }

    /// The same for a field with `#[serde(default)]`.
    #[inline]
    pub fn take_or<T: ParamType>(&mut self, default: impl FnOnce() -> T) -> Option<T> {
        let sent = if self.advance() { self.sent().ok()? } else { None };
        Some(sent.unwrap_or_else(default))
    }

    /// The same for a `Form::Foreign` field. Without a default, an `Option` is `None` and any other is required.
    pub fn take_foreign<T: DeserializeOwned>(&mut self, default: Option<fn() -> T>) -> Option<T> {
        let entries = if self.advance() { self.own_entries().ok()? } else { &[] };
        let slot = self.slot();
        let texts = self.record(foreign::texts(slot, entries)).ok()?;
        if texts.is_empty() {
            return foreign::unsent(default).or_else(|| self.missing());
        }
        let is_document = matches!(entries, [Entry { encoding: Encoding::Document, .. }]);
        let read = foreign::read(&texts, is_document);
        self.record(read.map_err(|cause| slot.refuse_all(entries, cause))).ok()
    }

    /// Passes over a slot that must stay empty; `None` if a value came for it, which is recorded.
    pub(super) fn take_nothing(&mut self, cause: impl FnOnce() -> ValueError) -> Option<()> {
        let entries = if self.advance() { self.own_entries().ok()? } else { &[] };
        if entries.iter().all(|entry| entry.text.is_empty()) {
            return Some(());
        }
        self.refuse(entries, cause());
        None
    }

    pub(super) fn plan(&self) -> &'static RequestPlan {
        self.plan
    }

    /// Records an error that no single `take` could see.
    pub(crate) fn reject(&mut self, error: ParamError) {
        self.errors.push(error);
    }

    #[inline]
    pub(super) fn is_clean(&self) -> bool {
        self.errors.is_empty() && self.unknown.is_empty()
    }

    #[cold]
    pub(super) fn into_rejection(mut self) -> Rejection {
        self.errors.extend(self.damaged_cursor());
        self.errors.append(&mut self.unknown);
        Rejection::new(self.errors).with_status(if self.is_broken { 500 } else { 400 })
    }

    /// A cursor is checked when the query is made. A refused request never gets that far, and must still list a bad one.
    fn damaged_cursor(&self) -> Option<ParamError> {
        let place = self.plan.description.params.iter().position(|param| param.role == Some(ListRole::Cursor))?;
        let entries = self
            .all
            .chunk_by(|one, other| one.key.slot == other.key.slot)
            .find(|own| first_slot(own) as usize == place)?;
        let slot = &self.plan.slots[place];
        let is_damaged = cursor::open(slot.argument(entries).ok()??.value.as_str()?).is_none();
        is_damaged.then(|| slot.refuse_all(entries, ValueError::new(cursor::DAMAGED)))
    }

    /// Moves on to the next slot, and tells whether anything came for it.
    #[inline]
    fn advance(&mut self) -> bool {
        self.next += 1;
        self.next_sent < self.next
    }

    /// The slot that is being taken.
    #[inline]
    fn slot(&self) -> &'static Slot {
        &self.plan.slots[self.next as usize - 1]
    }

    #[inline]
    fn own_entries(&mut self) -> Result<&'a [Entry<'a>], Refused> {
        let count =
            self.entries.iter().position(|entry| entry.key.slot != self.next_sent).unwrap_or(self.entries.len());
        let (own, rest) = self.entries.split_at(count);
        (self.entries, self.next_sent) = (rest, first_slot(rest));
        match &self.slot().checks {
            Ok(_) => Ok(own),
            Err(cause) => Err(self.broken("constraint", cause)),
        }
    }

    #[inline]
    fn record<T>(&mut self, outcome: Result<T, ParamError>) -> Result<T, Refused> {
        outcome.map_err(|error| {
            self.reject(error);
            Refused
        })
    }

    // The generic functions below are compiled once for each type, not for each field.

    #[inline(never)]
    fn sent_or_unsent<T: ParamType>(&mut self) -> Option<T> {
        self.sent().ok()?.or_else(T::absent).or_else(|| self.unsent())
    }

    fn sent<T: ParamType>(&mut self) -> Taken<T> {
        let entries = self.own_entries()?;
        if const { matches!(T::SHAPE.form, Form::List) && !T::SHAPE.has_null_items } {
            return Ok(self.items::<T::Item>(entries)?.and_then(T::from_items));
        }
        if const { matches!(T::SHAPE.form, Form::One) }
            && let [Entry { encoding: Encoding::Text, text, .. }] = entries
            && let Some(field) = plain::<T::Item>(self.slot(), text).and_then(T::from_item)
        {
            return Ok(Some(field));
        }
        let Some(argument) = self.argument(entries)? else { return Ok(None) };
        T::from_argument(argument).map(Some).map_err(|cause| self.refuse(entries, cause))
    }

    fn items<S: Scalar>(&mut self, entries: &[Entry<'_>]) -> Taken<Vec<S>> {
        let slot = self.slot();
        let mut items = Vec::with_capacity(expected_items(slot, entries));
        if const { matches!(S::KIND, Kind::Integer(_)) && S::TEXT_FORM.is_none() } {
            if is_plain(slot, entries) && entries.iter().all(|entry| push_integers(slot, entry, &mut items)) {
                return Ok(Some(items));
            }
            items.clear();
        }
        let is_present = self.list(entries, &mut |item| S::from_value(item).map(|item| items.push(item)))?;
        Ok(is_present.then_some(items))
    }

    /// A field that has no absent state takes its filter's default.
    #[cold]
    fn unsent<T: ParamType>(&mut self) -> Option<T> {
        T::from_argument(self.default()?).map_err(|cause| self.broken("default", &cause)).ok()
    }

    fn argument(&mut self, entries: &'a [Entry<'a>]) -> Taken<Argument<'a>> {
        self.record(self.slot().argument(entries))
    }

    fn list(&mut self, entries: &[Entry<'_>], sink: Sink<'_>) -> Result<bool, Refused> {
        self.record(self.slot().list(entries, sink))
    }

    fn default(&mut self) -> Option<Argument<'static>> {
        let param = &self.plan.description.params[self.next as usize - 1];
        let default = match param.defaults.first() {
            None => return self.missing(),
            Some(Fixed::Expression(expression)) => Ok(expression()),
            Some(Fixed::Text("")) if param.shape.kind == Kind::Text => {
                Ok(Some(Argument::plain(Value::Text("".into()))))
            }
            Some(Fixed::Text(text)) => param.read_fixed(text),
        };
        let default = default.and_then(|default| default.ok_or_else(|| ValueError::new("it has no value")));
        default.map_err(|cause| self.broken("default", &cause)).ok()
    }

    #[cold]
    fn missing<T>(&mut self) -> Option<T> {
        let slot = self.slot();
        self.reject(ParamError::new(slot.name, format_args!("this parameter is required; expected {}", slot.wanted())));
        None
    }

    #[cold]
    fn refuse(&mut self, entries: &[Entry<'_>], cause: ValueError) -> Refused {
        self.reject(self.slot().refuse_all(entries, cause));
        Refused
    }

    #[cold]
    fn broken(&mut self, what: &str, cause: &ValueError) -> Refused {
        self.is_broken = true;
        self.reject(ParamError::new(self.slot().name, format_args!("the server's {what} can't be read: {cause}")));
        Refused
    }
}

/// Reads the usual value, with its type known at compile time. Anything else is left to the full reader.
#[inline]
fn plain<S: Scalar>(slot: &Slot, text: &str) -> Option<S> {
    if S::TEXT_FORM.is_some() || !matches!(slot.checks, Ok(None)) || !(1..=slot.value_bytes).contains(&text.len()) {
        return None;
    }
    S::from_value(read_usual(S::KIND, text, slot.options)?).ok()
}

/// Room for a list's items, so that its `Vec` is allocated once.
fn expected_items(slot: &Slot, entries: &[Entry<'_>]) -> usize {
    let commas = |entry: &Entry<'_>| match entry.encoding {
        // Any `%` may start `%2C`, which is a comma.
        Encoding::Encoded => memchr::memchr2_iter(b',', b'%', entry.text.as_bytes()).count(),
        _ => memchr::memchr_iter(b',', entry.text.as_bytes()).count(),
    };
    let commas = if slot.separator == Some(",") { entries.iter().map(commas).sum() } else { 0 };
    (entries.len() + commas).min(slot.list_items)
}

/// Whether nothing but the range and the number of items is to check.
fn is_plain(slot: &Slot, entries: &[Entry<'_>]) -> bool {
    matches!(slot.checks, Ok(None))
        && slot.separator == Some(",")
        && slot.value_bytes >= SAFE_DIGITS
        && entries.iter().all(|entry| matches!(entry.encoding, Encoding::Text | Encoding::Encoded | Encoding::Number))
}

/// Reads `1,2,3`, the usual list of keys, also with `%2C` for the commas. Anything else is left to the full reader.
#[inline]
fn push_integers<S: Scalar>(slot: &Slot, entry: &Entry<'_>, items: &mut Vec<S>) -> bool {
    let Kind::Integer(range) = S::KIND else { return false };
    let mut rest = entry.text.as_bytes();
    loop {
        let (mut number, mut length) = (0_u64, 0);
        while let Some(digit @ 0..10) = rest.get(length).map(|byte| byte.wrapping_sub(b'0')) {
            number = number.wrapping_mul(10).wrapping_add(digit.into());
            length += 1;
        }
        if !(1..=SAFE_DIGITS).contains(&length) || number > range.max() || items.len() == slot.list_items {
            return false;
        }
        let Ok(item) = S::from_value(Value::Integer(number as i64)) else { return false };
        items.push(item);
        rest = match &rest[length..] {
            [] => return true,
            [b',', rest @ ..] => rest,
            [b'%', b'2', b'C' | b'c', rest @ ..] if entry.encoding == Encoding::Encoded => rest,
            _ => return false,
        };
    }
}
