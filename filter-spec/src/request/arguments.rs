//! The values of one request's fields, by slot.

use smallvec::SmallVec;

use super::listing::Listing;
use crate::Error;
use crate::param::compare::CompareOp;
use crate::param::types::{Param, ParamType};
use crate::value::argument::Argument;

/// A set of slots, with one bit for each of the first 63. The last bit is always set: it stands for all later slots,
/// and for filters that apply with no parameter.
pub(crate) type SlotSet = u64;
pub(crate) const ALWAYS: SlotSet = 1 << 63;

#[inline]
pub(crate) fn slot_bit(slot: usize) -> SlotSet {
    1 << slot.min(63)
}

/// A request's fields, one slot for each of its description's parameters.
#[derive(Default)]
pub struct Arguments<'a> {
    /// The fields that are present, in the order of their slots.
    fields: SmallVec<[(usize, &'a dyn Param); 16]>,
    next_slot: usize,
    present: SlotSet,
    /// An operator that the program set in a `Compare` which does not offer it, with that field's name.
    pub(crate) not_offered: Option<(&'static str, CompareOp)>,
    pub(crate) listing: Option<&'a Listing>,
}

impl<'a> Arguments<'a> {
    #[inline]
    pub fn push<T: ParamType>(&mut self, field: &'a T) {
        self.push_dyn((!field.is_absent()).then_some(field));
    }

    /// Fills a slot whose field is not a `ParamType`.
    #[inline]
    pub fn push_dyn(&mut self, field: Option<&'a dyn Param>) {
        let slot = self.next_slot;
        if let Some(field) = field {
            self.push_present(slot, field);
        }
        self.next_slot = slot + 1;
    }

    #[inline(never)]
    fn push_present(&mut self, slot: usize, field: &'a dyn Param) {
        self.present |= slot_bit(slot);
        self.fields.push((slot, field));
    }

    /// Fails if a field holds a value that has no slot.
    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        let Some((name, op)) = self.not_offered else { return Ok(()) };
        Err(Error::invalid(format_args!("`{name}` has a value for `{}`, which is not in its `ops(…)`", op.field())))
    }

    #[inline]
    pub(super) fn present(&self) -> SlotSet {
        self.present | ALWAYS
    }

    #[inline]
    fn field(&self, slot: usize) -> Option<&'a dyn Param> {
        // A request has few fields as a rule, and those are quicker to go through than to halve.
        let start = if self.fields.spilled() { self.fields.partition_point(|field| field.0 < slot) } else { 0 };
        self.fields[start..].iter().find(|field| field.0 >= slot).filter(|field| field.0 == slot).map(|field| field.1)
    }

    #[inline]
    pub(crate) fn has(&self, slot: usize) -> bool {
        match slot_bit(slot) {
            ALWAYS => self.field(slot).is_some(),
            bit => self.present & bit != 0,
        }
    }

    #[inline]
    pub(crate) fn get(&self, slot: usize) -> Option<Argument<'a>> {
        self.field(slot)?.argument()
    }
}
