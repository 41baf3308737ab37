//! From what probes and windows found to the next statement.

use super::outline::{Outline, Role};

/// Testing a row through its relations costs about as much as starting from this many keys.
const KEYS_PER_ROW: u64 = 2;
/// A page that ends deeper than this is read like a whole list.
const DEEPEST_PAGE: u64 = 4096;
/// Where no keys can be counted, the database's own plan takes over once a page seems to need this many first windows.
const LARGEST_BLIND_WINDOW: u64 = 256;

/// How a statement finds its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// The one shape that `Strategy::Auto` writes.
    Planned,
    /// The same, but with the aggregates of all rows worked out at once.
    Grouped,
    /// Tests each row that an index of the root table finds.
    RowByRow,
    /// The same for only so many of the first rows. It is the answer only if it gives all the rows that are wanted.
    Window(u64),
    /// Starts from the keys that meet this conjunct.
    FromKeys(usize),
}

/// Counts rows and keys up to a limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Probe {
    /// The limit for the root rows that would be tested.
    pub(crate) rows: u64,
    /// The limit for the keys of each of the `conjuncts`.
    pub(crate) keys: u64,
    pub(crate) conjuncts: Vec<usize>,
    purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Purpose {
    /// To find the side with fewer rows or keys.
    Compare(AtLimits),
    /// To learn how far the keys are worth counting. Rows are far cheaper to count, since one index has them.
    CountRows,
    /// To learn whether the table is small enough to group. It holds the way for a larger one.
    Group(Way),
}

/// What follows a comparison in which both sides reach their limits.
#[derive(Clone, Copy, Debug, PartialEq)]
enum AtLimits {
    CompareMore,
    CountRows,
    Stop,
}

impl Probe {
    fn comparing(rows: u64, keys: u64, conjuncts: Vec<usize>, then: AtLimits) -> Next {
        Next::Probe(Self { rows, keys, conjuncts, purpose: Purpose::Compare(then) })
    }

    fn of_rows(rows: u64, purpose: Purpose) -> Next {
        Next::Probe(Self { rows, keys: 0, conjuncts: Vec::new(), purpose })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Next {
    Probe(Probe),
    Run(Way),
}

/// The sizes that the choice starts from. Tests make them tiny.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub first_window: u64,
    /// So few keys are always worth starting from.
    pub few_keys: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { first_window: 64, few_keys: 1024 }
    }
}

pub struct Chooser<'o> {
    outline: &'o Outline,
    tuning: Tuning,
    /// How many of the first matching rows are needed, if windows can give them.
    wanted: Option<u64>,
    /// Whether only the first rows are needed, with or without windows.
    is_limited: bool,
}

impl<'o> Chooser<'o> {
    /// `wanted` includes the rows that an offset skips.
    pub fn new(outline: &'o Outline, tuning: Tuning, wanted: Option<u64>) -> Self {
        let wanted = wanted.filter(|rows| (1..=DEEPEST_PAGE).contains(rows));
        Self { outline, tuning, wanted: wanted.filter(|_| outline.has_windows), is_limited: wanted.is_some() }
    }

    /// Whether this query can take a way that was chosen earlier, perhaps under other indexes.
    pub fn allows(&self, way: Way) -> bool {
        match way {
            Way::Planned | Way::Grouped => true,
            Way::RowByRow => self.outline.can_go_row_by_row,
            Way::Window(_) => self.wanted.is_some(),
            Way::FromKeys(conjunct) => matches!(self.outline.roles.get(conjunct), Some(Role::HasKeys { .. })),
        }
    }

    pub fn first(&self) -> Next {
        let (indexed, keys) = (self.with_keys(true), self.tuning.few_keys);
        if self.outline.relational_conjuncts == 0 && !self.outline.prefers_groups {
            return Next::Run(Way::Planned);
        }
        if let Some(wanted) = self.wanted {
            // Counting comes first where it is cheap, since one row can have any number of related rows.
            let rows = self.tuning.first_window.max(wanted * 2).next_power_of_two();
            return if indexed.is_empty() {
                Next::Run(Way::Window(rows))
            } else {
                // Each common value pays for this probe, so it stops at about the cost of the window.
                Probe::comparing(rows, keys.div_ceil(4), indexed, AtLimits::Stop)
            };
        }
        let may_have_few_rows = self.outline.can_go_row_by_row && self.outline.roles.contains(&Role::Narrows);
        // A planner that must find all rows of one conjunct has nothing to choose by the value.
        let has_a_choice = may_have_few_rows || indexed.len() > usize::from(!self.is_limited);
        if has_a_choice {
            let then = if self.outline.roles.contains(&Role::Narrows) { AtLimits::CompareMore } else { AtLimits::Stop };
            Probe::comparing(keys / KEYS_PER_ROW, keys, indexed, then)
        } else {
            self.without_windows()
        }
    }

    /// `keys` has a count for each of the probe's conjuncts.
    pub fn after_probe(&self, probe: &Probe, rows: u64, keys: &[u64]) -> Next {
        let then = match probe.purpose {
            Purpose::Compare(then) => then,
            Purpose::Group(way) => return Next::Run(if rows < probe.rows { Way::Grouped } else { way }),
            Purpose::CountRows if rows >= probe.rows => return self.without_windows(),
            Purpose::CountRows => {
                let [rows, keys] = [rows + 1, rows * KEYS_PER_ROW].map(u64::next_power_of_two);
                return Probe::comparing(rows, keys, self.with_indexed_matches(), AtLimits::Stop);
            }
        };
        let fewest =
            probe.conjuncts.iter().zip(keys).filter(|(_, keys)| **keys < probe.keys).min_by_key(|(_, keys)| **keys);
        let has_few_rows = self.outline.can_go_row_by_row && rows < probe.rows;
        match fewest {
            Some((&conjunct, &keys)) if !has_few_rows || keys < rows * KEYS_PER_ROW => {
                let is_negated = self.outline.roles[conjunct] == Role::Excludes;
                Next::Run(if is_negated { self.one_statement() } else { Way::FromKeys(conjunct) })
            }
            _ if has_few_rows => Next::Run(Way::RowByRow),
            _ if self.wanted.is_some() => Next::Run(Way::Window(probe.rows)),
            _ if then == AtLimits::CompareMore => {
                Probe::comparing(probe.rows * 8, probe.keys * 8, probe.conjuncts.clone(), AtLimits::CountRows)
            }
            _ if then == AtLimits::CountRows && self.may_count_all_rows() => {
                Probe::of_rows(probe.rows * 32, Purpose::CountRows)
            }
            _ => self.without_windows(),
        }
    }

    /// After a window of so many rows gave too few.
    pub fn after_window(&self, window: u64, found: u64) -> Next {
        let (wanted, first) = (self.wanted.unwrap_or(1), self.tuning.first_window);
        // How many rows the matches that were found promise. With none, the next is taken to lie just beyond.
        let needed = window.saturating_mul(wanted) / found.max(1);
        if self.outline.relational_conjuncts == 0 {
            return self.after_window_of_aggregates(window, found, needed);
        }
        let rows = if found == 0 { (window * 4).max(first * 16) } else { (needed + needed / 4).max(window * 2) };
        let (rows, conjuncts) = (rows.next_power_of_two(), self.with_keys(false));
        if found > 0 && rows <= first * 8 {
            Next::Run(Way::Window(rows))
        } else if conjuncts.is_empty() && needed > first * LARGEST_BLIND_WINDOW {
            Next::Run(self.one_statement())
        } else {
            let keys = (needed.max(rows) * KEYS_PER_ROW).max(self.tuning.few_keys).next_power_of_two();
            Probe::comparing(rows, keys, conjuncts, AtLimits::Stop)
        }
    }

    /// The way for a repeat of a request that this way answered.
    pub fn for_repeat(&self, winner: Way) -> Way {
        // A plain test of aggregates walks the order as the window did, and stops at the page's last row.
        let is_of_aggregates = matches!(winner, Way::Window(_)) && self.outline.relational_conjuncts == 0;
        if is_of_aggregates { Way::Planned } else { winner }
    }

    /// Grouping costs about as much as testing a third of the table row by row.
    fn after_window_of_aggregates(&self, window: u64, found: u64, needed: u64) -> Next {
        if self.outline.streams_groups {
            return Next::Run(Way::Grouped);
        }
        // One match says too little about how far apart they are.
        let way = if found > 1 { Way::Planned } else { Way::Window(window * 4) };
        if needed <= self.tuning.first_window * 128 {
            return Next::Run(way);
        }
        let rows = needed.saturating_mul(2).next_power_of_two();
        Probe::of_rows(rows, Purpose::Group(way))
    }

    /// The conjuncts whose keys can be counted.
    fn with_keys(&self, must_be_indexed: bool) -> Vec<usize> {
        let has_keys =
            |role: &Role| matches!(role, Role::HasKeys { is_indexed, .. } if *is_indexed || !must_be_indexed);
        self.outline.roles.iter().enumerate().filter(|(_, role)| has_keys(role)).map(|(conjunct, _)| conjunct).collect()
    }

    fn may_count_all_rows(&self) -> bool {
        self.outline.has_large_probes && !self.is_limited && !self.with_indexed_matches().is_empty()
    }

    /// The conjuncts whose related matches an index finds, whether a row must have one or must have none.
    fn with_indexed_matches(&self) -> Vec<usize> {
        let roles = self.outline.roles.iter().enumerate();
        let found = roles.filter(|(_, role)| matches!(role, Role::HasKeys { is_indexed: true, .. } | Role::Excludes));
        found.map(|(conjunct, _)| conjunct).collect()
    }

    /// Where one conjunct alone can narrow the rows, a list of all that match starts from its keys. No planner does that
    /// for an OR by itself, and each would read the whole table.
    fn without_windows(&self) -> Next {
        let Outline { roles, relational_conjuncts, .. } = self.outline;
        let is_alone = *relational_conjuncts == 1 && !roles.contains(&Role::Narrows);
        let suits =
            |role: &Role| matches!(role, Role::HasKeys { is_indexed: true, is_union } if *is_union || !self.is_limited);
        Next::Run(roles.iter().position(suits).filter(|_| is_alone).map_or(self.one_statement(), Way::FromKeys))
    }

    fn one_statement(&self) -> Way {
        if self.outline.prefers_groups { Way::Grouped } else { Way::Planned }
    }
}
