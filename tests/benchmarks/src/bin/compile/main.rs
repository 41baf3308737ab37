//! `cargo check` of 50 entities and 50 request structs of 20 filters, beside serde's and sqlx's derives.
//!
//! `cargo run -p benchmarks --bin compile [ROUNDS]`

mod project;
mod source;

use std::io;
use std::process::ExitCode;

use benchmarks::median;
use project::{Project, Time};
use source::{Edit, Side};

const ROUNDS: usize = 6;

/// With no edit, the crate is checked from nothing.
const CASES: [(&str, Option<Edit>); 3] = [
    ("a filter added or removed", Some(Edit::AddFilter)),
    ("a column added or removed", Some(Edit::AddColumn)),
    ("the first check", None),
];

fn main() -> ExitCode {
    let rounds = std::env::args().nth(1).map_or(Some(ROUNDS), |rounds| rounds.parse().ok().filter(|&count| count > 0));
    match rounds.ok_or_else(|| io::Error::other("the argument is a number of rounds, at least 1")).and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run(rounds: usize) -> io::Result<()> {
    let project = Project::generate()?;
    eprintln!("Building the dependencies…");
    project.cargo_check()?;
    println!("| `cargo check` after | clock | serde and sqlx | with `entity =` | without |\n{}|", "|---".repeat(5));
    for (name, edit) in CASES {
        let times = measure(&project, edit, rounds)?;
        print_row(name, "CPU", &times, |time| time.cpu);
        print_row(name, "wall", &times, |time| Some(time.wall));
    }
    Ok(())
}

/// The sides take turns, so that a busy moment of the machine falls on all of them.
fn measure(project: &Project, edit: Option<Edit>, rounds: usize) -> io::Result<[Vec<Time>; 3]> {
    let mut times = [const { Vec::new() }; 3];
    for _ in 0..rounds {
        let states: &[_] = if edit.is_some() { &[edit, None] } else { &[None] };
        for &state in states {
            for (side, times) in Side::ALL.into_iter().zip(&mut times) {
                if edit.is_some() { project.edit(side, state) } else { project.forget(side) }?;
                times.push(project.check(side)?);
            }
        }
    }
    Ok(times)
}

fn print_row(name: &str, clock: &str, times: &[Vec<Time>; 3], read: fn(&Time) -> Option<f64>) {
    let medians = times.each_ref().map(|times| times.iter().map(read).collect::<Option<_>>().map(median));
    let [Some(peer), Some(named), Some(any)] = medians else { return };
    let cell = |own: f64| format!("{own:.2} s ({:.2}×)", own / peer);
    println!("| {name} | {clock} | {peer:.2} s | {} | {} |", cell(named), cell(any));
}
