//! Races `Select` against the shapes written by hand, and prints the tables.

use std::time::Duration;

use filter_spec::Rule;
use filter_sqlx::{Error, Select, Sort, Sql, Strategy};

use crate::Options;
use crate::cases::{self, Ask, Case, JOIN_DISTINCT, PAGE};
use crate::data::Person;
use crate::driver::{Driver, Session, Statement};
use crate::race::{Time, race};

const STRATEGIES: [(&str, Strategy); 4] = [
    ("`Auto`", Strategy::Auto),
    ("`RowByRow`", Strategy::RowByRow),
    ("`In`", Strategy::In),
    ("`Union`", Strategy::Union),
];

#[derive(Debug, PartialEq)]
enum Answer {
    Page(Vec<Person>),
    Count(u64),
}

type Timed = (&'static str, Time);

struct Outcome {
    /// `Auto`, then each override that writes other SQL.
    ours: Vec<Timed>,
    by_hand: Vec<Timed>,
}

pub fn report<DB: Driver>(session: &mut Session<'_, DB>, options: &Options) {
    println!("Milliseconds at scale {}. `~` marks a shape too slow to repeat.\n", options.scale);
    println!("| request | ours | best by hand | ratio | {JOIN_DISTINCT} | better override | target |");
    println!("|---|--:|---|--:|--:|---|---|");
    let mut details = String::new();
    for case in cases::all(options.scale).iter().filter(|case| case.name.contains(&options.request)) {
        let outcome = measure(session, case, options.shows_plans);
        println!("| {} | {} |", case.name, outcome.summary());
        details += &format!("| {} | {} | {} |\n", case.name, list(&outcome.ours), list(&outcome.by_hand));
    }
    println!("\n| request | each strategy | each shape by hand |\n|---|---|---|\n{details}");
}

fn measure<DB: Driver>(session: &mut Session<'_, DB>, case: &Case, shows_plans: bool) -> Outcome {
    let rule = case.rule();
    let (cursor, last) = match case.ask {
        Ask::PageAfter(rows) => {
            let before = Select::<Person>::new().sort(Sort::asc("score")).offset(rows.unsigned_abs() - 1).limit(1);
            let mut page = session.run(async |connection| before.without_total().fetch_page(connection).await);
            (page.next.take(), page.items.pop())
        }
        _ => (None, None),
    };
    let select = |strategy| select(&rule, cursor.as_deref(), strategy);
    let mut ours: Vec<(&str, Strategy, Sql)> = Vec::new();
    for (name, strategy) in STRATEGIES {
        let select = select(strategy);
        let sql = if case.ask == Ask::Count { select.count_sql::<DB>() } else { select.page_sql::<DB>() };
        let sql = sql.expect("a valid request");
        if ours.iter().all(|(_, _, other)| *other != sql) {
            if shows_plans {
                eprintln!("{}, {name}:\n{sql}", case.name);
                if case.ask != Ask::Count {
                    eprintln!("{}", session.run(async |connection| select.explain(connection).await));
                }
            }
            ours.push((name, strategy, sql));
        }
    }
    let by_hand = case.by_hand(DB::DIALECT, last.as_ref());

    // A statement's plan must not depend on the values that an earlier request gave it.
    session.run(async |connection| Ok(DB::forget_statements(connection).await?));
    let names = Vec::from_iter(ours.iter().map(|side| side.0).chain(by_hand.iter().map(|side| side.0)));
    let (answer, times) = race(DB::DIALECT, &names, Duration::from_secs(4), |side| {
        session.time(async |connection| match ours.get(side) {
            Some((_, strategy, _)) => run_ours::<DB>(connection, case.ask, select(*strategy)).await,
            None => run_by_hand::<DB>(connection, case.ask, &by_hand[side - ours.len()].1).await,
        })
    });
    assert!(![Some(Answer::Count(0)), Some(Answer::Page(Vec::new()))].contains(&answer), "{} finds nothing", case.name);
    let mut timed = Vec::from_iter(names.into_iter().zip(times));
    Outcome { by_hand: timed.split_off(ours.len()), ours: timed }
}

fn select<'a>(rule: &'a Rule<'_>, cursor: Option<&'a str>, strategy: Strategy) -> Select<'a, Person> {
    let select = Select::new().filter(rule).strategy(strategy).limit(PAGE as u64).without_total();
    match cursor {
        Some(cursor) => select.sort(Sort::asc("score")).cursor(cursor),
        None => select,
    }
}

async fn run_ours<DB: Driver>(
    connection: &mut DB::Connection,
    ask: Ask,
    select: Select<'_, Person>,
) -> Result<Answer, Error> {
    Ok(match ask {
        Ask::Count => Answer::Count(select.count(connection).await?),
        _ => Answer::Page(select.fetch_page(connection).await?.items),
    })
}

async fn run_by_hand<DB: Driver>(
    connection: &mut DB::Connection,
    ask: Ask,
    statement: &Statement,
) -> Result<Answer, Error> {
    if ask == Ask::Count {
        return Ok(Answer::Count(DB::count(connection, statement).await?.unsigned_abs()));
    }
    let mut people = DB::people(connection, statement).await?;
    people.truncate(PAGE);
    Ok(Answer::Page(people))
}

impl Outcome {
    fn summary(&self) -> String {
        let (auto, (best_name, best)) = (self.ours[0].1, fastest(&self.by_hand));
        let join = self.by_hand.iter().find(|side| side.0 == JOIN_DISTINCT).map(|side| side.1);
        let (override_name, overridden) = fastest(&self.ours);
        let target = match () {
            () if best.milliseconds().is_infinite() && auto.milliseconds().is_infinite() => "no answer",
            () if keeps_up(auto, best) => "met",
            () if join.is_some_and(|join| !keeps_up(auto, join)) => "**behind `JOIN`**",
            () if keeps_up(overridden, best) => "by override",
            () => "**missed**",
        };
        let ratio = auto.milliseconds() / best.milliseconds();
        let ratio = match ratio {
            _ if !ratio.is_normal() => String::new(),
            ..10.0 => format!("{ratio:.2}"),
            _ => format!("{ratio:.0}"),
        };
        let join = join.map(|time| time.to_string()).unwrap_or_default();
        let better = if keeps_up(auto, overridden) { String::new() } else { format!("{overridden} {override_name}") };
        format!("{auto} | {best} {best_name} | {ratio} | {join} | {better} | {target}")
    }
}

/// Within 1.2 times, or within 0.2 ms.
fn keeps_up(ours: Time, other: Time) -> bool {
    let (ours, other) = (ours.milliseconds(), other.milliseconds());
    ours <= (other * 1.2).max(other + 0.2)
}

fn fastest(sides: &[Timed]) -> Timed {
    *sides.iter().min_by(|a, b| a.1.milliseconds().total_cmp(&b.1.milliseconds())).expect("a side")
}

fn list(sides: &[Timed]) -> String {
    Vec::from_iter(sides.iter().map(|(name, time)| format!("{name} {time}"))).join(", ")
}
