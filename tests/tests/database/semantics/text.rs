use filter_spec::Op::*;
use filter_spec::prelude::*;

use crate::support::{Place, Table};

everywhere!(exact, wildcards, ignoring_case, text_after_a_letter_that_changes_length, every_letter_with_a_case);
on_databases!(database_collation);

#[derive(Debug, PartialEq, Entity)]
struct Word {
    id: i64,
    text: Option<String>,
}

/// The words get the ids from 1, and NULL gets 0.
fn words<'p>(place: &'p Place, words: &[&str]) -> Table<'p, Word> {
    let words = std::iter::once(None).chain(words.iter().map(|word| Some(word.to_string())));
    let table = place.table((0..).zip(words).map(|(id, text)| Word { id, text }).collect());
    table.expect_round_trip();
    table
}

fn exact(place: &Place) {
    let words = words(place, &["cafe", "Cafe", "café", "cafe ", " cafe", "cafe\u{301}", "", " ", "😀", "😁"]);
    words.compare("text", Equals, "cafe", &[1]);
    words.compare("text", Equals, "café", &[3]);
    words.compare("text", Equals, "cafe ", &[4]);
    words.compare("text", Equals, "", &[7]);
    words.compare("text", Equals, " ", &[8]);
    words.compare("text", Equals, "😀", &[9]);
    words.compare("text", NotEquals, "cafe", &[0, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    words.compare("text", IsIn, ["Cafe", "", "😁"], &[2, 7, 10]);
    words.compare("text", Like, "cafe", &[1, 4, 5, 6]);
    words.compare("text", Like, "é", &[3]);
    words.compare("text", Like, "😀", &[9]);
    words.compare("text", StartsWith, "C", &[2]);
    words.compare("text", StartsWith, "cafe ", &[4]);
    words.compare("text", EndsWith, "fe", &[1, 2, 5]);
    words.compare("text", EndsWith, " ", &[4, 8]);
    words.compare("text", EndsWith, "longer than any", &[]);
}

fn wildcards(place: &Place) {
    let signs = ["%", "_", "\\", "*", "?", "[", "]", "^", "!", "'", "\"", ".", "$", "-", "\n", "`", "(", "{", "|", "+"];
    let stored: Vec<_> = signs.iter().map(|sign| format!("a{sign}b")).chain(["axb".into(), "ab".into()]).collect();
    let words = words(place, &stored.iter().map(String::as_str).collect::<Vec<_>>());
    for (id, sign) in (1..).zip(signs) {
        for (op, value) in [(Like, sign.into()), (StartsWith, format!("a{sign}")), (EndsWith, format!("{sign}b"))] {
            words.compare("text", op, &value, &[id]);
            words.expect(Rule::new("text", op, value.to_uppercase()).ignore_case(), &[id]);
        }
        words.expect(Rule::new("text", Equals, format!("A{sign}B")).ignore_case(), &[id]);
    }
    for value in ["[x]", "[a-z]", "\\%", "%%", "' OR '1'='1", "$1", "'; DROP TABLE word; --"] {
        words.compare("text", Like, value, &[]);
        words.expect(Rule::new("text", Like, value).ignore_case(), &[]);
    }
}

fn ignoring_case(place: &Place) {
    let stored =
        ["Élan", "élan", "elan", "élan ", "STRASSE", "Straße", "ΟΔΟΣ", "οδος", "МОСКВА", "Ⱥ", "𐐀", "ẞ", "ı", "I"];
    let words = words(place, &stored);
    let cases: [(Op, &str, &[i64]); 16] = [
        (Equals, "ÉLAN", &[1, 2]),
        (Equals, "ELAN", &[3]),
        (Equals, "ÉLAN ", &[4]),
        (Equals, "strasse", &[5]),
        (Equals, "STRAßE", &[6]),
        (Equals, "Οδος", &[7, 8]),
        (Equals, "москва", &[9]),
        (Equals, "ⱥ", &[10]),
        (Equals, "𐐨", &[11]),
        (Equals, "i", &[14]),
        (Like, "ß", &[6, 12]),
        (Like, "ss", &[5]),
        (StartsWith, "É", &[1, 2, 4]),
        (EndsWith, "AN", &[1, 2, 3]),
        (EndsWith, "Σ", &[7, 8]),
        (NotLike, "A", &[0, 7, 8, 9, 10, 11, 12, 13, 14]),
    ];
    for (op, value, expected) in cases {
        words.expect(Rule::new("text", op, value).ignore_case(), expected);
    }
    words.expect(Rule::new("text", IsIn, ["ÉLAN", "Москва"]).ignore_case(), &[1, 2, 9]);
    words.expect(Rule::new("text", Like, "É".repeat(2048)).ignore_case(), &[]);
}

/// The lower case of `Ⱥ` has more bytes, and that of `İ` and `K` fewer.
fn text_after_a_letter_that_changes_length(place: &Place) {
    let words = words(place, &["ȺBC", "xȾȾBC", "İ\u{212A}BC", "Ⱥ"]);
    words.expect(Rule::new("text", EndsWith, "bc").ignore_case(), &[1, 2, 3]);
    words.expect(Rule::new("text", Equals, "ⱥbc").ignore_case(), &[1]);
    words.expect(Rule::new("text", Equals, "ikbc").ignore_case(), &[3]);
}

/// Words of forty letters, each stored in both cases, cover all of Unicode.
fn every_letter_with_a_case(place: &Place) {
    let pairs = (char::MIN..=char::MAX).filter_map(|letter| {
        let lower: Vec<_> = letter.to_lowercase().collect();
        (lower.len() == 1 && lower[0] != letter).then(|| (letter, lower[0]))
    });
    let pairs: Vec<_> = pairs.collect();
    assert!(pairs.len() > 1400);
    let spellings = pairs.chunks(40).flat_map(|pairs| <[String; 2]>::from(pairs.iter().copied().unzip()));
    let spellings: Vec<_> = spellings.collect();
    let words = words(place, &spellings.iter().map(String::as_str).collect::<Vec<_>>());

    for (id, both) in (1..).step_by(2).zip(spellings.chunks(2)) {
        for (op, word) in [(Equals, &both[0]), (Like, &both[1])] {
            words.expect(Rule::new("text", op, word).ignore_case(), &[id, id + 1]);
        }
    }
    for case in 0..2 {
        let one_case: Vec<_> = spellings.iter().skip(case).step_by(2).collect();
        let all_at_once = Rule::new("text", IsIn, one_case).ignore_case();
        if place.db().is_some_and(|db| db.pick(true, true, false)) {
            crate::support::assert_mentions(words.refusal(all_at_once), &["limit of 128"]);
        } else {
            words.expect(all_at_once, &Vec::from_iter(1..=spellings.len() as i64));
        }
    }
}

#[derive(Entity)]
struct Login {
    id: i64,
    #[column(database_collation)]
    loose: String,
    strict: String,
}

/// Both columns ignore case in the database. Only the one that opts in does so in a filter.
fn database_collation(db: &crate::support::Db) {
    if db.dialect() == filter_spec::Dialect::Postgres {
        db.execute("CREATE EXTENSION citext");
    }
    let sql_type = db.pick("CITEXT", "VARCHAR(20)", "TEXT COLLATE NOCASE");
    let rows =
        [(1, "Ana"), (2, "ana"), (3, "Eva")].map(|(id, name)| Login { id, loose: name.into(), strict: name.into() });
    db.table_with(&[("loose", sql_type), ("strict", sql_type)], &rows);

    let cases: [(Rule, &[i64]); 7] = [
        (Rule::new("loose", Equals, "ANA"), &[1, 2]),
        (Rule::new("loose", IsIn, ["ANA", "x"]), &[1, 2]),
        (Rule::new("loose", StartsWith, "AN"), &[1, 2]),
        (Rule::new("loose", Like, "%"), &[]),
        (Rule::new("strict", Equals, "ana"), &[2]),
        (Rule::new("strict", IsIn, ["ana", "EVA"]), &[2]),
        (Rule::new("strict", StartsWith, "an"), &[2]),
    ];
    let faults = cases.iter().filter_map(|(rule, expected)| {
        let condition = Filter::<Login>::condition(rule).unwrap();
        crate::support::disagreement(db, &condition, &Context::new(), expected, &[1, 2, 3])
    });
    assert_eq!(faults.collect::<Vec<_>>().join("\n"), "");
}
