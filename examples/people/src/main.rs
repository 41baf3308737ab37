//! Shows how a query string becomes a condition, SQL and rows: `cargo run -p people -- 'city=Lisbon&min_height=1.70'`.

mod model;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use filter_spec::prelude::*;
use filter_sqlx::Select;
use sqlx::{Connection, Sqlite, SqliteConnection};

use crate::model::{Person, PersonSearch};

const SAMPLES: [&str; 3] =
    ["city=Lisbon&min_height=1.70", "q=GATAN&sort=-height", "not_in_country=Portugal&born_from=1.1.1990"];

const USAGE: &str = "\
usage: people ['QUERY STRING'…]

Filters: name, q, city, not_in_country, min_height, born_from, born_to.
Lists: sort (name, height, born; -name is descending), page, per_page.";

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    match run(&mut io::stdout()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

async fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let arguments = std::env::args_os().skip(1).map(|argument| argument.into_string());
    let mut queries: Vec<_> = arguments.collect::<Result<_, _>>().map_err(|_| "an argument is not UTF-8")?;
    if queries.iter().any(|query| query == "-h" || query == "--help") {
        return Ok(writeln!(out, "{USAGE}")?);
    }
    if queries.is_empty() {
        writeln!(out, "{USAGE}\n\nSome samples:\n")?;
        queries = SAMPLES.map(String::from).into();
    }

    let mut database = SqliteConnection::connect("sqlite::memory:").await?;
    sqlx::raw_sql(include_str!("people.sql")).execute(&mut database).await?;
    for query in &queries {
        let search = PersonSearch::from_query(query)?;
        let select = Select::<Person>::new().filter(&search);
        let page = select.fetch_page(&mut database).await?;

        section(out, "Request", query)?;
        section(out, "Condition", &format!("{:#}", Filter::<Person>::condition(&search)?))?;
        section(out, "SQL", &select.page_sql::<Sqlite>()?.to_string())?;
        let total = page.total.unwrap_or_default();
        section(out, &format!("People ({} of {total})", page.items.len()), &table(&page.items))?;
    }
    Ok(())
}

fn section(out: &mut impl Write, title: &str, text: &str) -> io::Result<()> {
    writeln!(out, "{title}")?;
    text.lines().try_for_each(|line| writeln!(out, "  {line}"))?;
    writeln!(out)
}

fn table(people: &[Person]) -> String {
    let heading = ["id", "name", "height", "born", "cities"].map(String::from);
    let rows: Vec<_> = [heading].into_iter().chain(people.iter().map(cells)).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let lines = rows.iter().map(|row| {
        let padded: String = row.iter().enumerate().map(|(at, cell)| format!("{cell:0$}  ", width(at))).collect();
        padded.trim_end().to_owned() + "\n"
    });
    lines.collect()
}

fn cells(person: &Person) -> [String; 5] {
    let addresses = person.addresses.get().unwrap_or_default();
    let cities: Vec<_> = addresses.iter().filter_map(|address| Some(address.location.get()?.city.as_str())).collect();
    let height = person.height.map(|height| format!("{height:.2}")).unwrap_or_default();
    [person.id.to_string(), person.name.clone(), height, person.born.to_string(), cities.join(", ")]
}
