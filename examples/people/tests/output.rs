//! Runs the program as its user would.

use std::process::{Command, Output};

fn run(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_people")).args(arguments).output().unwrap()
}

fn printed(arguments: &[&str]) -> String {
    let output = run(arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn section<'o>(output: &'o str, title: &str) -> &'o str {
    output.split("\n\n").find(|section| section.starts_with(title)).unwrap_or_else(|| panic!("no {title}: {output}"))
}

/// The first column of each table.
fn ids(output: &str) -> Vec<Vec<u32>> {
    let tables = output.split("\n\n").filter(|section| section.starts_with("People"));
    let id = |row: &str| row.split_whitespace().next().unwrap().parse().unwrap();
    tables.map(|table| table.lines().skip(2).map(id).collect()).collect()
}

#[test]
fn a_request_prints_its_condition_its_sql_and_its_people() {
    let output = printed(&["city=Lisbon&min_height=1.70"]);

    let condition = section(&output, "Condition");
    assert!(["deleted", "Lisbon", "height"].iter().all(|word| condition.contains(word)), "{condition}");
    let sql = section(&output, "SQL");
    assert!(["SELECT", "?", "Lisbon", "1.7"].iter().all(|word| sql.contains(word)), "{sql}");
    let table = "People (2 of 2)
  id  name         height  born        cities
  1   Ana Ribeiro  1.72    1990-04-12  Lisbon, Porto
  5   Émile Varga  1.70    1995-06-17  Lisbon, Malmö";
    assert_eq!(section(&output, "People"), table);
}

#[test]
fn no_argument_runs_the_samples() {
    assert_eq!(ids(&printed(&[])), [vec![1, 5], vec![3, 5], vec![7]]);
}

#[test]
fn a_deleted_person_is_never_listed() {
    assert_eq!(ids(&printed(&["", "name=filipa"])), [vec![1, 2, 3, 4, 5, 7], vec![]]);
}

#[test]
fn a_page_says_how_many_there_are_in_all() {
    let output = printed(&["sort=height&per_page=2&page=3"]);
    assert!(output.contains("People (2 of 6)"), "{output}");
    assert_eq!(ids(&output), [[3, 4]]);
}

#[test]
fn bad_parameters_are_named_and_fail_the_program() {
    let output = run(&["min_height=tall&ctiy=Lisbon"]);
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stdout.is_empty());
    let error = String::from_utf8(output.stderr).unwrap();
    assert!(["min_height", "tall", "ctiy", "city"].iter().all(|word| error.contains(word)), "{error}");
}
