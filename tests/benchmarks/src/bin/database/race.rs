//! Times several ways to one answer in interleaved rounds, so that noise falls on all alike.

use std::fmt::{self, Debug};
use std::time::{Duration, Instant};

use benchmarks::median;
use filter_spec::Dialect;

const MIN_ROUNDS: usize = 3;
const MAX_ROUNDS: usize = 201;

/// Milliseconds.
#[derive(Clone, Copy)]
pub enum Time {
    Median(f64),
    /// Too far behind to be worth repeating: the best of one or two runs.
    Hopeless(f64),
    TimedOut,
}

impl Time {
    pub fn milliseconds(self) -> f64 {
        match self {
            Time::Median(time) | Time::Hopeless(time) => time,
            Time::TimedOut => f64::INFINITY,
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = self.milliseconds();
        let decimals = [10.0, 1.0].iter().filter(|bound| time < **bound).count();
        match self {
            Time::Median(_) => write!(f, "{time:.decimals$}"),
            Time::Hopeless(_) => write!(f, "~{time:.decimals$}"),
            Time::TimedOut => f.write_str("timed out"),
        }
    }
}

/// Runs each of `names` by its index. `run` gives the answer and its time, or `None` after the time-out.
///
/// # Panics
/// If two answers differ.
pub fn race<T: PartialEq + Debug>(
    dialect: Dialect,
    names: &[&str],
    budget: Duration,
    mut run: impl FnMut(usize) -> Option<(T, f64)>,
) -> (Option<T>, Vec<Time>) {
    // PostgreSQL may change to a generic plan at a statement's sixth run.
    let warm_rounds = if dialect == Dialect::Postgres { 6 } else { 2 };
    let mut samples = vec![Vec::new(); names.len()];
    let mut times = vec![Time::TimedOut; names.len()];
    let mut running = Vec::from_iter(0..names.len());
    let mut expected: Option<(usize, T)> = None;
    let mut random = fastrand::Rng::with_seed(1);
    let mut start = Instant::now();

    for round in 0..warm_rounds + MAX_ROUNDS {
        if round == warm_rounds {
            samples.iter_mut().for_each(Vec::clear);
            start = Instant::now();
        } else if round >= warm_rounds + MIN_ROUNDS && start.elapsed() > budget {
            break;
        }
        random.shuffle(&mut running);
        running.retain(|&side| {
            let Some((answer, time)) = run(side) else { return false };
            samples[side].push(time);
            match &expected {
                Some((first, rows)) => assert!(answer == *rows, "`{}` and `{}` differ", names[side], names[*first]),
                None => expected = Some((side, answer)),
            }
            true
        });
        // The first run also fills the caches, so it is judged more mildly.
        if let Some((factor, floor)) = [(10.0, 500.0), (4.0, 20.0)].get(round) {
            let best = |side: usize| samples[side].iter().copied().fold(f64::INFINITY, f64::min);
            let limit = running.iter().map(|&side| best(side) * factor).fold(f64::INFINITY, f64::min).max(*floor);
            for side in running.extract_if(.., |side| best(*side) > limit) {
                times[side] = Time::Hopeless(best(side));
            }
        }
    }
    for side in running {
        times[side] = Time::Median(median(std::mem::take(&mut samples[side])));
    }
    (expected.map(|(_, answer)| answer), times)
}
