//! A table that only fills, up to a fixed size, and that is read without a lock.

use std::sync::OnceLock;

const PLACES: usize = 256;
const PLACES_TRIED: usize = 8;

pub(super) struct Shelf<T>([OnceLock<Box<T>>; PLACES]);

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self([const { OnceLock::new() }; PLACES])
    }
}

impl<T> Shelf<T> {
    /// The item that `is_it` accepts, made if there is room for it. `hash` need not be well mixed.
    #[inline]
    pub fn find(&self, hash: u64, is_it: impl Fn(&T) -> bool, make: impl FnOnce() -> Option<T>) -> Option<&T> {
        let first = (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - PLACES.ilog2())) as usize;
        for place in (first..first + PLACES_TRIED).map(|index| &self.0[index % PLACES]) {
            match place.get() {
                Some(item) if is_it(item) => return Some(item),
                Some(_) => {}
                // Another thread may take the place meanwhile.
                None => return fill(place, make).filter(|item| is_it(item)),
            }
        }
        None
    }
}

#[cold]
#[inline(never)]
fn fill<T>(place: &OnceLock<Box<T>>, make: impl FnOnce() -> Option<T>) -> Option<&T> {
    let made = Box::new(make()?);
    Some(place.get_or_init(|| made))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_what_it_has_when_it_is_full() {
        let shelf = Shelf::default();
        let find = |number: u64| shelf.find(number, |item| *item == number, || Some(number)).copied();
        let kept: Vec<_> = (0..10_000).filter_map(find).collect();
        assert_eq!(kept.len(), PLACES);
        assert_eq!(Vec::from_iter((0..10_000).filter_map(find)), kept);
    }
}
