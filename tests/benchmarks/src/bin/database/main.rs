//! Times `Select` beside SQL written by hand, in real databases. See docs/performance.md.

mod cases;
mod data;
mod driver;
mod race;
mod reading;
mod requests;

use std::process::ExitCode;
use std::time::Duration;

use filter_tests::Database;
use sqlx::{MySql, Postgres, Sqlite};

use driver::{Driver, Session};

const USAGE: &str = "\
usage: database [options]
  --scale N        N times 200,000 people (default 1)
  --db NAME        only postgres, mysql or sqlite; may be repeated
  --part NAME      only requests or reading
  --request TEXT   only the requests with this text in their name
  --timeout N      seconds for one statement (default 5)
  --plans          also print our SQL and the database's plans
The servers are named by FILTER_TEST_POSTGRES_URL and FILTER_TEST_MYSQL_URL.";

struct Options {
    scale: i64,
    databases: Vec<String>,
    part: Option<String>,
    request: String,
    timeout: Duration,
    shows_plans: bool,
}

impl Options {
    fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut options = Self {
            scale: 1,
            databases: Vec::new(),
            part: None,
            request: String::new(),
            timeout: Duration::from_secs(5),
            shows_plans: false,
        };
        while let Some(name) = arguments.next() {
            let mut value = || arguments.next().ok_or(format!("{name} needs a value"));
            let number = |text: String| {
                let number = text.parse::<u8>().ok().filter(|number| *number > 0);
                number.ok_or(format!("{name} takes a number from 1 to 255, not `{text}`"))
            };
            let one_of = |text: String, known: &[&str]| match known.contains(&&*text) {
                true => Ok(text),
                false => Err(format!("{name} takes one of {}, not `{text}`", known.join(", "))),
            };
            match &*name {
                "--scale" => options.scale = number(value()?)?.into(),
                "--db" => options.databases.push(one_of(value()?, &["postgres", "mysql", "sqlite"])?),
                "--part" => options.part = Some(one_of(value()?, &["requests", "reading"])?),
                "--request" => options.request = value()?,
                "--timeout" => options.timeout = Duration::from_secs(number(value()?)?.into()),
                "--plans" => options.shows_plans = true,
                _ => return Err(format!("unknown option `{name}`")),
            }
        }
        match cases::all(options.scale).iter().any(|case| case.name.contains(&options.request)) {
            true => Ok(options),
            false => Err(format!("no request has `{}` in its name", options.request)),
        }
    }

    fn has_part(&self, name: &str) -> bool {
        self.part.as_ref().is_none_or(|part| part == name)
    }
}

fn main() -> ExitCode {
    let options = match Options::parse(std::env::args().skip(1)) {
        Ok(options) => options,
        Err(fault) => {
            eprintln!("{fault}\n{USAGE}");
            return ExitCode::FAILURE;
        }
    };
    run::<Postgres>("postgres", &options);
    run::<MySql>("mysql", &options);
    run::<Sqlite>("sqlite", &options);
    ExitCode::SUCCESS
}

fn run<DB: Driver>(name: &str, options: &Options) {
    if !options.databases.is_empty() && !options.databases.iter().any(|chosen| chosen == name) {
        return;
    }
    let runtime = filter_tests::runtime();
    // Dropping a pool needs a runtime.
    let _inside = runtime.enter();
    let database = runtime.block_on(Database::of::<DB>());
    let version = runtime.block_on(database.texts(database.pick(
        "SELECT current_setting('server_version')",
        "SELECT version()",
        "SELECT sqlite_version()",
    )));
    println!("## {} {}\n", DB::DIALECT, version[0]);
    if options.has_part("requests") {
        runtime.block_on(data::create_people(&database, options.scale));
        requests::report(&mut Session::<DB>::open(&runtime, &database, options.timeout), options);
    }
    if options.has_part("reading") {
        runtime.block_on(data::create_events(&database));
        // A million rows are no runaway statement.
        reading::report(&mut Session::<DB>::open(&runtime, &database, options.timeout * 60));
    }
}
