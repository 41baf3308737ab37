//! What binding allocates, which stands in for its time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use filter_spec::prelude::*;

use crate::annotations::Strict;
use crate::fixtures::*;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Cost {
    allocations: usize,
    bytes: usize,
}

const NOTHING: Cost = Cost { allocations: 0, bytes: 0 };

thread_local! {
    static SPENT: Cell<Cost> = const { Cell::new(NOTHING) };
}

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let spent = SPENT.get();
        SPENT.set(Cost { allocations: spent.allocations + 1, bytes: spent.bytes + layout.size() });
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The cost of a second run, since the first makes the struct's tables.
fn cost<T>(run: impl Fn() -> T) -> Cost {
    run();
    SPENT.set(NOTHING);
    run();
    SPENT.get()
}

#[test]
fn only_what_the_struct_keeps_is_allocated() {
    assert_eq!(cost(|| query("count=1&salary=GT,0.99&day=2021-01-02&tier=gold&active=on&page=2&other=%41")), NOTHING);
    assert_eq!(cost(|| query("name=love")), Cost { allocations: 1, bytes: 4 });
    assert_eq!(cost(|| query("name=whole+lotta")).allocations, 1);
    for ids in [",", "%2C"].map(|comma| format!("id={}", vec!["1234"; 1_000].join(comma))) {
        assert_eq!(cost(|| query(&ids)), Cost { allocations: 1, bytes: 4_000 });
    }
}

#[test]
fn ten_times_a_limit_is_refused_without_a_copy() {
    const A_REFUSAL: usize = 4_000;
    let (text, body) = (format!("name={}", "a".repeat(320 << 10)), vec![b' '; 10 << 20]);
    assert!(cost(|| Search::from_query(&text).unwrap_err()).bytes < A_REFUSAL);
    assert!(cost(|| Search::from_json(&body).unwrap_err()).bytes < A_REFUSAL);
    assert!(cost(|| Search::from_form(&body).unwrap_err()).bytes < A_REFUSAL);

    for unit in ["a", "+", "%41", "\\n"] {
        let value = unit.repeat(40 << 10);
        let (form, body) = (format!("name={value}"), format!(r#"{{"name": "{value}"}}"#));
        assert!(cost(|| Search::from_form(form.as_bytes()).unwrap_err()).bytes < A_REFUSAL, "{unit}");
        assert!(cost(|| Search::from_json(body.as_bytes()).unwrap_err()).bytes < A_REFUSAL, "{unit}");
        assert!(cost(|| Search::from_pairs([("name", &value)]).unwrap_err()).bytes < A_REFUSAL, "{unit}");
    }
}

#[test]
fn a_list_costs_no_more_once_it_is_past_its_limit() {
    let costs = |count| {
        let items = vec!["1"; count].join(",");
        let (split, array, keys) = (format!("id={items}"), format!(r#"{{"id": [{items}]}}"#), "id=1&".repeat(count));
        [
            cost(|| Search::from_form(split.as_bytes()).unwrap_err()),
            cost(|| Search::from_form(keys.as_bytes()).unwrap_err()),
            cost(|| Search::from_json(array.as_bytes()).unwrap_err()),
            cost(|| Search::from_pairs(std::iter::repeat_n(("id", "1"), count)).unwrap_err()),
            cost(|| serde_json::from_str::<Search>(&array).unwrap_err()),
        ]
    };
    assert_eq!(costs(100_000), costs(20_000));
}

#[test]
fn repeated_and_unknown_keys_cost_in_proportion() {
    let costs = |count| {
        let form: String = (0..count).map(|key| format!("city=a&id[{}]=1&name=a&k{key}=1&", count - key)).collect();
        let loose = cost(|| Search::from_form(form.as_bytes()).unwrap());
        (loose.bytes, cost(|| Strict::from_form(form.as_bytes()).unwrap_err()).bytes)
    };
    let (small, large) = (costs(1_000), costs(8_000));
    assert!(large.0 <= small.0 * 9 && large.1 <= small.1 * 9, "{small:?} {large:?}");
}
