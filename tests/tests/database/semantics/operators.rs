use filter_spec::Op::*;
use filter_spec::{Dynamic, DynamicOp, ErrorKind, Limits, Op, Rule};

use crate::support::people::EVERYONE;
use crate::support::{Place, assert_mentions, decimal};

everywhere!(comparisons, nulls, rules, long_lists);

fn comparisons(place: &Place) {
    let people = place.people();
    people.compare("age", Equals, 30, &[1, 5]);
    people.compare("age", Equals, 0, &[3]);
    people.compare("age", Greater, 30, &[2, 6]);
    people.compare("age", GreaterOrEquals, 30, &[1, 2, 5, 6]);
    people.compare("age", Less, 30, &[3]);
    people.compare("age", LessOrEquals, 30, &[1, 3, 5]);
    people.compare("age", Between, (30, 45), &[1, 2, 5]);
    people.compare("age", Between, (45, 30), &[]);
    people.compare("age", Between, (45, None::<i32>), &[2, 6]);
    people.compare("age", Between, (None::<i32>, 0), &[3]);
    people.compare("age", IsIn, [0, 52, 99], &[3, 6]);
    people.compare("deleted", Equals, true, &[4]);
    people.compare("deleted", Equals, false, &[1, 2, 3, 5, 6]);

    // Values that the column's type can't hold.
    people.compare("age", Less, i64::MAX, &[1, 2, 3, 5, 6]);
    people.compare("age", IsIn, [i64::MIN, 45], &[2]);
    people.compare("id", Less, u64::MAX, EVERYONE);

    people.compare("height", Equals, decimal("1.7"), &[1, 5]);
    people.compare("height", Equals, decimal("1.7000"), &[1, 5]);
    people.compare("height", Equals, decimal("1.70001"), &[]);
    people.compare("height", Greater, decimal("1.69999"), &[1, 2, 5, 6]);
    people.compare("height", Less, 10, &[1, 2, 4, 5, 6]);
    people.compare("height", IsIn, [decimal("1.60"), decimal("1.85")], &[2, 4]);
    people.compare("born", Equals, "1995-03-10", &[1]);
    people.compare("born", Between, ("1980-12-20", "1995-03-10"), &[1, 2]);

    people.compare("name", Like, "an", &[6]);
    people.compare("name", StartsWith, "A", &[1]);
    people.compare("name", EndsWith, "o", &[2, 4]);

    let picked: [(DynamicOp, &str, &[i64]); 10] = [
        (DynamicOp::Equals, "Carla", &[3]),
        (DynamicOp::NotEquals, "Carla", &[1, 2, 4, 5, 6]),
        (DynamicOp::Greater, "Carla", &[4, 5, 6]),
        (DynamicOp::GreaterOrEquals, "Carla", &[3, 4, 5, 6]),
        (DynamicOp::Less, "Carla", &[1, 2]),
        (DynamicOp::LessOrEquals, "Carla", &[1, 2, 3]),
        (DynamicOp::Like, "ar", &[3, 4]),
        (DynamicOp::NotLike, "ar", &[1, 2, 5, 6]),
        (DynamicOp::StartsWith, "E", &[5]),
        (DynamicOp::EndsWith, "na", &[1, 6]),
    ];
    for (op, value, expected) in picked {
        people.compare("name", Op::Dynamic, Dynamic::new(op, value), expected);
    }
}

fn nulls(place: &Place) {
    let people = place.people();
    people.compare("age", NotEquals, 30, &[2, 3, 4, 6]);
    people.compare("age", IsNotIn, [30, 45], &[3, 4, 6]);
    people.compare("nickname", NotLike, "ie", &[2, 3, 4, 6]);
    people.expect(Rule::new("age", NotEquals, 30).exclude_nulls(), &[2, 3, 6]);
    people.expect(Rule::new("age", IsNotIn, [30, 45]).exclude_nulls(), &[3, 6]);
    people.expect(Rule::new("nickname", NotLike, "ie").exclude_nulls(), &[3, 6]);

    people.compare("nickname", IsNull, true, &[2, 4]);
    people.compare("nickname", IsNull, false, &[1, 3, 5, 6]);
    people.compare("nickname", IsNotNull, true, &[1, 3, 5, 6]);
    people.compare("nickname", IsNotNull, false, &[2, 4]);
    people.compare("name", IsNull, true, &[]);
    people.compare("nickname", Equals, "", &[6]);
    people.compare("nickname", Like, "", &[1, 3, 5, 6]);

    let (old, tall) = (|| Rule::new("age", Greater, 40), || Rule::new("height", Greater, decimal("1.8")));
    people.expect(!old(), &[1, 3, 4, 5]);
    people.expect(!!old(), &[2, 6]);
    people.expect(!old().or(tall()), &[1, 3, 4, 5]);
    people.expect(!old().and(tall()), &[1, 3, 4, 5, 6]);
    people.expect(!Rule::new("age", Between, (1, 50)), &[3, 4, 6]);

    people.compare("age", IsIn, Vec::<i32>::new(), &[]);
    people.compare("age", IsNotIn, Vec::<i32>::new(), EVERYONE);
    people.expect(Rule::new("age", IsNotIn, Vec::<i32>::new()).exclude_nulls(), &[1, 2, 3, 5, 6]);
}

fn rules(place: &Place) {
    let people = place.people();
    let (absent, ana) = (|| Rule::new("age", Equals, None::<i32>), || Rule::new("name", Equals, "Ana"));
    people.expect(absent(), EVERYONE);
    people.expect(!absent(), EVERYONE);
    people.expect(absent().or(ana()), &[1]);
    people.expect((!absent()).and(ana()), &[1]);
    people.expect(Rule::any("addresses", Rule::empty()).or(ana()), &[1]);
    people.expect(Rule::none("addresses", Rule::empty()), EVERYONE);
    people.expect(Rule::constant(true).or(ana()), EVERYONE);
    people.expect(Rule::constant(false).or(ana()), &[1]);
    people.expect(Rule::constant(false).and(ana()), &[]);
    people.expect(ana().or(Rule::new("age", Equals, 45)).and(Rule::new("nickname", IsNull, true)), &[2]);

    let refused = [
        (Rule::new("nmae", Equals, "Ana"), "`name`"),
        (Rule::new("age", Like, "3"), "Like"),
        (Rule::new("age", Equals, "old"), "age"),
        (Rule::new("name", Equals, "a\0b"), "NUL"),
        (Rule::new("name", Greater, "a").ignore_case(), "case"),
        (Rule::new("addresses", Equals, 1), "relation"),
    ];
    for (rule, word) in refused {
        let error = people.refusal(rule);
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert_mentions(error, &[word]);
    }
}

fn long_lists(place: &Place) {
    let people = place.people();
    let limit = Limits::new().list_items() as i64;
    let numbers: Vec<_> = (5..5 + limit).collect();
    let names = |last: &str| (1..limit).map(|n| format!("name {n}")).chain([last.into()]).collect::<Vec<_>>();
    people.compare("id", IsIn, numbers.as_slice(), &[5, 6]);
    people.compare("age", IsNotIn, numbers.as_slice(), &[3, 4]);
    people.compare("name", IsIn, names("Eva"), &[5]);
    people.compare("name", IsIn, names("eva"), &[]);
    people.expect(Rule::new("name", IsIn, names("EVA")).ignore_case(), &[5]);
    people.compare("addresses.location.city", IsIn, names("Faro"), &[5]);

    // Deeper than SQLite's expressions may be, if it were written as it is built.
    people.expect((5..2000).fold(Rule::empty(), |rule, id| rule.or(Rule::new("id", Equals, id))), &[5, 6]);

    // More values than a statement can bind: the refusal names the limit.
    let excess = (5..70_000).fold(Rule::empty(), |rule, id| rule.or(Rule::new("id", GreaterOrEquals, id)));
    if let Some(db) = place.db() {
        let condition = filter_spec::Filter::<crate::support::people::Person>::condition(&excess).unwrap();
        let error = crate::support::selected(db, &condition, &filter_spec::Context::new()).unwrap_err();
        let message = error.rejection().expect("the request's fault").to_string().replace(',', "");
        assert_mentions(message, &[db.pick("65535", "65535", "32766")]);
    }
}
