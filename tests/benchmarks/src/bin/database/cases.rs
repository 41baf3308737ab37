//! The requests, each as a rule and in every sensible shape written by hand.

use filter_spec::Dialect;
use filter_spec::prelude::*;
use sqlx::{AssertSqlSafe, SqlSafeStr};

use crate::data::{COMMON_CITY, COMMON_NAME, PEOPLE, Person, RARE_CITY, RARE_NAME};
use crate::driver::{Bound, Statement};

pub const PAGE: usize = 20;
pub const JOIN_DISTINCT: &str = "`JOIN` + `DISTINCT`";

const ROW_BY_ROW: &str = "`(… LIMIT 1)`";
const COLUMNS: &str = "p.id, p.name, p.score";
const ADDRESSES: &str = "address a JOIN location l ON l.id = a.location_id";

#[derive(Clone, Copy, PartialEq)]
pub enum Ask {
    /// The first page, by key.
    Page,
    Count,
    /// The page after so many rows, by score.
    PageAfter(i64),
}

#[derive(Clone, Copy)]
enum Wanted {
    City(&'static str),
    NotCity(&'static str),
    NameOrCity(&'static str, &'static str),
    Name(&'static str),
    NamePrefix(&'static str),
    Everyone,
}

pub struct Case {
    pub name: String,
    pub ask: Ask,
    wanted: Wanted,
}

pub fn all(scale: i64) -> Vec<Case> {
    let filters = [
        ("a common city", Wanted::City(COMMON_CITY)),
        ("a rare city", Wanted::City(RARE_CITY)),
        ("common name OR city", Wanted::NameOrCity(COMMON_NAME, COMMON_CITY)),
        ("rare name OR city", Wanted::NameOrCity(RARE_NAME, RARE_CITY)),
        ("not in a common city", Wanted::NotCity(COMMON_CITY)),
        ("not in a rare city", Wanted::NotCity(RARE_CITY)),
        ("a common name", Wanted::Name(COMMON_NAME)),
        ("a rare name", Wanted::Name(RARE_NAME)),
        ("a name's prefix", Wanted::NamePrefix("Name 1234")),
    ];
    let mut cases = Vec::new();
    for (name, wanted) in filters {
        for (verb, ask) in [("page", Ask::Page), ("count", Ask::Count)] {
            cases.push(Case { name: format!("{verb}, {name}"), ask, wanted });
        }
    }
    let ask = Ask::PageAfter(PEOPLE * scale / 10 * 9);
    cases.push(Case { name: "page, 90% into a sort".into(), ask, wanted: Wanted::Everyone });
    cases
}

impl Case {
    pub fn rule(&self) -> Rule<'static> {
        let city = |city| Rule::new("addresses.location.city", Op::Equals, city);
        match self.wanted {
            Wanted::City(name) => city(name),
            Wanted::NotCity(name) => !city(name),
            Wanted::NameOrCity(person, name) => Rule::new("name", Op::Equals, person).or(city(name)),
            Wanted::Name(name) => Rule::new("name", Op::Equals, name),
            Wanted::NamePrefix(prefix) => Rule::new("name", Op::StartsWith, prefix),
            Wanted::Everyone => Rule::empty(),
        }
    }

    /// `last` is the row before the page, for [`Ask::PageAfter`].
    pub fn by_hand(&self, dialect: Dialect, last: Option<&Person>) -> Vec<(&'static str, Statement)> {
        let text = |text: &str| Bound::Text(text.into());
        let (shapes, values) = match self.wanted {
            Wanted::City(city) => (self.in_city(dialect), vec![text(city)]),
            Wanted::NotCity(city) => (self.not_in_city(dialect), vec![text(city)]),
            Wanted::NameOrCity(name, city) => (self.name_or_city(dialect), vec![text(city), text(name)]),
            Wanted::Name(name) => (self.named(dialect), vec![text(name)]),
            Wanted::NamePrefix(prefix) => {
                let ends = ["", "\u{10FFFF}", "%", "*"];
                (self.prefixed(dialect), ends.map(|end| text(&format!("{prefix}{end}"))).into())
            }
            Wanted::Everyone => {
                let (Ask::PageAfter(rows), Some(last)) = (self.ask, last) else { panic!("no row to start after") };
                (after(), [last.score, last.id, rows].map(Bound::Number).into())
            }
        };
        shapes.into_iter().map(|(name, sql)| (name, statement(dialect, &sql, &values))).collect()
    }

    fn select(&self, rest: &str) -> String {
        match self.ask {
            Ask::Count => format!("SELECT COUNT(*) FROM person p {rest}"),
            _ => format!("SELECT {COLUMNS} FROM person p {rest} ORDER BY p.id LIMIT {}", PAGE + 1),
        }
    }

    fn select_distinct(&self, rest: &str) -> (&'static str, String) {
        let sql = match self.ask {
            Ask::Count => format!("SELECT COUNT(DISTINCT p.id) FROM person p {rest}"),
            _ => self.select(rest).replacen("SELECT", "SELECT DISTINCT", 1),
        };
        (JOIN_DISTINCT, sql)
    }

    fn in_city(&self, dialect: Dialect) -> Shapes {
        let (city, keys, exists) = residents(dialect);
        let distinct_keys = keys.replacen("SELECT", "SELECT DISTINCT", 1);
        vec![
            self.select_distinct(&format!(
                "JOIN address a ON a.person_id = p.id JOIN location l ON l.id = a.location_id WHERE {city}"
            )),
            ("`EXISTS`", self.select(&format!("WHERE {exists}"))),
            (ROW_BY_ROW, self.select(&format!("WHERE {} IS NOT NULL", first_match(&exists)))),
            ("`IN`", self.select(&format!("WHERE p.id IN ({keys})"))),
            ("`JOIN` of distinct keys", self.select(&format!("JOIN ({distinct_keys}) k ON k.person_id = p.id"))),
        ]
    }

    fn not_in_city(&self, dialect: Dialect) -> Shapes {
        let (city, keys, exists) = residents(dialect);
        vec![
            self.select_distinct(&format!(
                "LEFT JOIN ({ADDRESSES} AND {city}) ON a.person_id = p.id WHERE a.person_id IS NULL"
            )),
            ("`NOT EXISTS`", self.select(&format!("WHERE NOT {exists}"))),
            (ROW_BY_ROW, self.select(&format!("WHERE {} IS NULL", first_match(&exists)))),
            ("`NOT IN`", self.select(&format!("WHERE p.id NOT IN ({keys})"))),
        ]
    }

    fn name_or_city(&self, dialect: Dialect) -> Shapes {
        let (city, keys, exists) = residents(dialect);
        let name = equals(dialect, "p.name", "$2");
        let union = format!("SELECT p.id FROM person p WHERE {name} UNION {keys}");
        vec![
            self.select_distinct(&format!(
                "LEFT JOIN address a ON a.person_id = p.id LEFT JOIN location l ON l.id = a.location_id \
                 WHERE {name} OR {city}"
            )),
            ("`OR EXISTS`", self.select(&format!("WHERE {name} OR {exists}"))),
            (ROW_BY_ROW, self.select(&format!("WHERE {name} OR {} IS NOT NULL", first_match(&exists)))),
            ("`OR IN`", self.select(&format!("WHERE {name} OR p.id IN ({keys})"))),
            ("`IN` a `UNION`", self.select(&format!("WHERE p.id IN (SELECT id FROM ({union}) k)"))),
            ("`JOIN` of a `UNION`", self.select(&format!("JOIN ({union}) k ON k.id = p.id"))),
        ]
    }

    fn named(&self, dialect: Dialect) -> Shapes {
        let mut tests = vec![("`=`", equals(dialect, "p.name", "$1"))];
        if dialect == Dialect::MySql {
            tests.push(("`= BINARY`", "p.name = CAST($1 AS BINARY)".into()));
        }
        tests.into_iter().map(|(name, test)| (name, self.select(&format!("WHERE {test}")))).collect()
    }

    fn prefixed(&self, dialect: Dialect) -> Shapes {
        let tests: &[_] = match dialect {
            Dialect::Postgres => &[
                ("`LIKE`", "p.name LIKE $3"),
                ("`starts_with`", "starts_with(p.name, $1)"),
                ("a range", "p.name ~>=~ $1 AND p.name ~<~ $2"),
            ],
            Dialect::MySql => &[
                ("`LIKE`", "p.name LIKE $3 AND CAST(p.name AS BINARY) LIKE $3"),
                ("`LIKE BINARY`", "p.name LIKE CAST($3 AS BINARY)"),
            ],
            _ => &[("`GLOB`", "p.name GLOB $4"), ("a range", "p.name >= $1 AND p.name < $2")],
        };
        tests.iter().map(|(name, test)| (*name, self.select(&format!("WHERE {test}")))).collect()
    }
}

/// Names and statements, with values numbered from `$1`.
type Shapes = Vec<(&'static str, String)>;

fn after() -> Shapes {
    let page = |test| format!("SELECT {COLUMNS} FROM person p {test} ORDER BY p.score, p.id LIMIT {}", PAGE + 1);
    vec![
        ("`OFFSET`", page("") + " OFFSET $3"),
        ("`(a, id) > (?, ?)`", page("WHERE (p.score, p.id) > ($1, $2)")),
        ("`a > ? OR (a = ? AND …)`", page("WHERE p.score > $1 OR (p.score = $1 AND p.id > $2)")),
        ("`a >= ? AND (a > ? OR …)`", page("WHERE p.score >= $1 AND (p.score > $1 OR p.id > $2)")),
    ]
}

/// The test of the city, the keys of those who live there, and the same as an `EXISTS`.
fn residents(dialect: Dialect) -> (String, String, String) {
    let city = equals(dialect, "l.city", "$1");
    let keys = format!("SELECT a.person_id FROM {ADDRESSES} WHERE {city}");
    let exists = format!("EXISTS (SELECT 1 FROM {ADDRESSES} WHERE a.person_id = p.id AND {city})");
    (city, keys, exists)
}

/// The subquery of an `EXISTS` as a value, which the planners can only work out for each row.
fn first_match(exists: &str) -> String {
    format!("{} LIMIT 1)", &exists["EXISTS ".len()..exists.len() - 1])
}

/// MySQL's `=` ignores case, but finds the candidates in the index.
fn equals(dialect: Dialect, column: &str, value: &str) -> String {
    match dialect {
        Dialect::MySql => format!("({column} = {value} AND CAST({column} AS BINARY) = {value})"),
        _ => format!("{column} = {value}"),
    }
}

/// Spells `$1` to `$9` as the database does, and binds the values that are used.
pub fn statement(dialect: Dialect, template: &str, given: &[Bound]) -> Statement {
    let mut pieces = template.split('$');
    let mut sql = pieces.next().unwrap_or_default().to_owned();
    let mut values = Vec::new();
    for piece in pieces {
        let (digit, rest) = piece.split_at(1);
        values.push(given[digit.parse::<usize>().expect("a digit after `$`") - 1].clone());
        sql += &if dialect == Dialect::Postgres { format!("${}{rest}", values.len()) } else { format!("?{rest}") };
    }
    Statement { sql: AssertSqlSafe(std::sync::Arc::<str>::from(sql)).into_sql_str(), values }
}
