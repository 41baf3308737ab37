use filter_spec::Op::*;
use filter_spec::prelude::*;
use filter_spec::{Dialect, ErrorKind};
use filter_sqlx::{Select, Sort};

use crate::support::{Db, Place, assert_mentions, ids, kind_of};

everywhere!(filter_like_columns);
on_databases!(sort_and_load_like_columns, what_is_missing_is_named);

#[derive(Clone, Debug, PartialEq, Entity)]
struct Player {
    id: i64,
    first: String,
    last: String,
    points: i64,
    coach_id: Option<i64>,
    #[column(
        computed = "{table}.first || ' ' || {table}.last",
        computed(mysql = "CONCAT({table}.first, ' ', {table}.last)")
    )]
    full_name: String,
    #[column(computed = "SELECT COUNT(*) FROM player pupil WHERE pupil.coach_id = {table}.id")]
    pupils: i64,
    #[column(computed = "{table}.points + {context.bonus}")]
    score: i64,
    #[column(computed = "{table}.points < 10 OR {table}.first = {context.favourite}")]
    noted: bool,
    #[belongs_to(foreign_key = "coach_id")]
    coach: One<Player>,
}

fn context() -> Context {
    Context::new().value("bonus", 100).value("favourite", "O'Neil")
}

fn players() -> Vec<Player> {
    let rows = [
        (1, "Rui", "Sá", 30, None, 2),
        (2, "Ana", "Luz", 5, Some(1), 1),
        (3, "O'Neil", "Vaz", 20, Some(1), 0),
        (4, "Eva", "Paz", 20, Some(2), 0),
    ];
    Vec::from(rows.map(|(id, first, last, points, coach_id, pupils)| Player {
        id,
        first: first.into(),
        last: last.into(),
        points,
        coach_id,
        full_name: format!("{first} {last}"),
        pupils,
        score: points + 100,
        noted: id == 2 || id == 3,
        coach: One::default(),
    }))
}

fn with_coaches() -> Vec<Player> {
    let coach = |player: &Player| One::loaded(players().into_iter().find(|coach| Some(coach.id) == player.coach_id));
    players().into_iter().map(|player| Player { coach: coach(&player), ..player }).collect()
}

fn filter_like_columns(place: &Place) {
    let mut players = place.table(with_coaches());
    players.set_context(context());
    players.compare("full_name", Equals, "Ana Luz", &[2]);
    players.compare("full_name", Equals, "ana luz", &[]);
    players.expect(Rule::new("full_name", EndsWith, "I SÁ").ignore_case(), &[1]);
    players.compare("pupils", Greater, 0, &[1, 2]);
    players.compare("score", Between, (110, 125), &[3, 4]);
    players.compare("noted", Equals, false, &[1, 4]);
    players.compare("coach.pupils", Equals, 1, &[4]);
    players.expect(Rule::new("coach.score", Equals, 130).and(Rule::new("score", IsIn, [120])), &[3]);
}

fn sort_and_load_like_columns(db: &Db) {
    db.table(&players());
    let context = context();
    let select = || Select::<Player>::new().context(&context);
    assert_eq!(run!(db, fetch_all, select().include("coach").sort(Sort::asc("id"))).unwrap(), with_coaches());

    let orders = [
        (Sort::asc("full_name"), [2, 4, 3, 1]),
        (Sort::desc("pupils"), [1, 2, 4, 3]),
        (Sort::asc("score"), [2, 3, 4, 1]),
        // The first has no coach, so its key is NULL though the expression never is.
        (Sort::asc("coach.pupils"), [4, 2, 3, 1]),
        (Sort::asc("coach.score"), [4, 2, 3, 1]),
    ];
    for (sort, expected) in orders {
        let first = run!(db, fetch_page, select().sort(sort.clone()).limit(2)).unwrap();
        let second =
            run!(db, fetch_page, select().sort(sort.clone()).limit(2).cursor(first.next.clone().unwrap())).unwrap();
        assert_eq!(ids(first.items.iter().chain(&second.items)), expected, "{sort:?}");
    }
}

#[derive(Debug, Entity)]
#[entity(table = "player")]
struct Initial {
    id: i64,
    #[column(computed(postgres = "left({table}.first, 1)"))]
    letter: String,
}

fn what_is_missing_is_named(db: &Db) {
    db.table(&players());
    let context = Context::new().value("favourite", "Rui");
    let error = run!(db, fetch_all, Select::<Player>::new().context(&context)).unwrap_err();
    assert_eq!(kind_of(&error), ErrorKind::MissingContext);
    assert_mentions(error, &["bonus"]);
    assert_eq!(run!(db, fetch_all, Select::<Player>::new().fields(["pupils"]).records()).unwrap().len(), 4);

    let initials = run!(db, fetch_all, Select::<Initial>::new().sort(Sort::asc("id")));
    if db.dialect() == Dialect::Postgres {
        assert_eq!(initials.unwrap().iter().map(|initial| &*initial.letter).collect::<String>(), "RAOE");
    } else {
        let error = initials.unwrap_err();
        assert_eq!(kind_of(&error), ErrorKind::Unsupported);
        assert_mentions(error, &["letter", &db.dialect().to_string()]);
    }
}
