//! What each type accepts and refuses in a query string.

use filter_spec::DynamicOp::*;
use filter_spec::prelude::*;

use crate::fixtures::*;

#[track_caller]
fn all_refused(name: &str, values: &[&str]) {
    for value in values {
        let outcome = Search::from_query(&format!("{name}={value}"));
        assert!(outcome.is_err(), "{name}={value} gave {outcome:?}");
        assert_eq!(refused(outcome), [name], "{value}");
    }
}

#[test]
fn empty_values_and_unknown_keys_are_absent() {
    for text in ["", "?", "&&", "name", "name=&count=&id=&id[]=&id=,&count=+&salary=", "other=%FF&=1&other[a]=1"] {
        assert_eq!(query(text), Search::default(), "{text}");
    }
    assert_eq!((query("count=0").count, query("active=false").active), (Some(0), Some(false)));
}

#[test]
fn text_is_kept_as_it_came() {
    let long = format!("{}+%41", "a".repeat(40));
    for (sent, meant) in [
        ("+a+b%20", " a b "),
        ("100%", "100%"),
        ("%zz%4%%41", "%zz%4%A"),
        ("a=b,c", "a=b,c"),
        ("K%c3%B6ln+é", "Köln é"),
        ("&name=a&name=a&name=", "a"),
        (&long, &long.replace("+%41", " A")),
    ] {
        assert_eq!(query(&format!("?name={sent}&count=1")).name.as_deref(), Some(meant));
    }
    all_refused("name", &["a%00", "a\0", "K%F6ln", "a&name=b", "a&name[gte]=a"]);
}

#[test]
fn numbers() {
    for text in ["5", "+5", "%2B5", "%205%20", "005", "5.0", "5&count=05"] {
        assert_eq!(query(&format!("count={text}")).count, Some(5), "{text}");
    }
    assert_eq!(query("count=-2147483648").count, Some(i32::MIN));
    assert_eq!(query("big=18446744073709551615").big, Some(u64::MAX));
    assert_eq!(query("user=7").user, Some(UserId(7)));
    all_refused("count", &["2147483648", "1.5", "1e3", "0x10", "1_000", "-", ".", "--1", "١", &"9".repeat(60)]);
    all_refused("big", &["-1", "18446744073709551616"]);

    let padded = format!("1.{}", "0".repeat(50));
    for (sent, meant) in [(".99", "0.99"), ("-5.", "-5"), ("1e-05", "0.00001"), ("1.25E%2B3", "1250"), (&padded, "1")] {
        assert_eq!(query(&format!("price={sent}")).price, Some(parse(meant)), "{sent}");
    }
    all_refused("price", &["0,99", "NaN", "1_0", "1e99", "e", "0.12345678901234567890123456789", &"9".repeat(29)]);
    assert_eq!((query("ratio=0.1").ratio, query("weight=1e-7").weight), (Some(0.1), Some(1e-7)));
    all_refused("weight", &["NaN", "inf", "-Infinity", "1e999", "1e-999", "1,5"]);
    all_refused("ratio", &["1e39"]);
}

#[test]
fn booleans_enums_and_uuids() {
    for (words, meant) in [(["TRUE", "1", "Yes", "+on+"], true), (["false", "0", "NO", "off"], false)] {
        words.iter().for_each(|word| assert_eq!(query(&format!("active={word}")).active, Some(meant)));
    }
    all_refused("active", &["2", "t", "1&active=0"]);
    assert_eq!(query("tier=+GOLD").tier, Some(Tier::Gold));
    all_refused("tier", &["gol", "1"]);
    assert_eq!(query("uid=67E5504410B1426F9247BB680E5FE0C8").uid, Some(parse("67e55044-10b1-426f-9247-bb680e5fe0c8")));
    all_refused("uid", &["67e55044"]);
}

#[test]
fn an_enum_needs_its_case_where_that_tells_variants_apart() {
    #[derive(Debug, PartialEq, Scalar)]
    enum Unit {
        #[scalar(rename = "mW")]
        Milliwatt,
        #[scalar(rename = "MW")]
        Megawatt,
    }
    #[conjunction]
    #[derive(Debug)]
    struct Power {
        unit: Unit,
    }
    assert_eq!(Power::from_query("unit=MW").unwrap().unit, Unit::Megawatt);
    assert_eq!(refused(Power::from_query("unit=mw")), ["unit"]);
}

#[test]
fn dates() {
    for text in ["2015-12-20", "2015/12/20", "20151220", "20.12.2015", "20/12/2015", "12/20/2015", "12-20-2015"] {
        assert_eq!(query(&format!("day={text}")).day, Some(parse("2015-12-20")), "{text}");
    }
    for (sent, meant) in [("2021/3/4", "2021-03-04"), ("4.3.2021", "2021-03-04"), ("3/3/0001", "0001-03-03")] {
        assert_eq!(query(&format!("day={sent}")).day, Some(parse(meant)));
    }
    let bad = ["3/4/2021", "2021-02-30", "12.20.2015", "20/12/15", "0000-01-01", "10000-01-01", "2021-01/02", "2021"];
    all_refused("day", &bad);
    all_refused("day", &["2021-01-02T03:04", "2021-01-02x"]);
}

#[test]
fn a_format_comes_first() {
    for text in ["03/04/2021", "3/4/2021", "2021-04-03"] {
        assert_eq!(query(&format!("born={text}")).born, Some(parse("2021-04-03")));
    }
    assert_eq!(query("odd_day=2021-03-04").odd_day, Some(parse("2021-04-03")));
    all_refused("born", &["03/04/21", "03/04/0000", "03/04/%2B12021"]);
}

#[test]
fn times_and_timestamps() {
    assert_eq!(query("time=7:05").time, Some(parse("07:05:00")));
    all_refused("time", &["24:00", "23:59:60", "7", "7:5", "07:05Z"]);

    let zoned = ["T04:23Z", "t04:23:00.000z", "T06:23+02:00", "T06:23:00%2B0200", "+06:23:00+%2B02", "T03:23-01:00"];
    for text in zoned {
        let moment = query(&format!("moment=2021-01-02{text}")).moment;
        assert_eq!(moment, Some(Moment::Instant(parse("2021-01-02T04:23:00Z"))), "{text}");
    }
    assert_eq!(query("moment=2.1.2021+04:23:58.5").moment, Some(Moment::Local(parse("2021-01-02T04:23:58.5"))));
    assert_eq!(query("moment=20210102").moment, Some(Moment::Day(parse("2021-01-02"))));
    let bad = ["2021-01-02T", "2021-01-02T04", "2021-01-02T04:23+25:00", "2021-01-02T04:23:58.", "9999-12-31T23:00-05"];
    all_refused("moment", &bad);
}

#[test]
fn a_bare_date_takes_the_edge_that_keeps_the_whole_day() {
    let (start, end) = (parse("2021-01-02T00:00:00Z"), parse("2021-01-02T23:59:59.999999999Z"));
    let search = query("from=2021-01-02&to=2021-01-02");
    assert_eq!((search.from, search.to), (Some(start), Some(end)));
    assert_eq!(query("seen=LT,2021-01-02").seen, Some(Dynamic::new(Less, start)));
    assert_eq!(query("seen=GT,2021-01-02").seen, Some(Dynamic::new(Greater, end)));
    all_refused("exactly", &["2021-01-02"]);
    all_refused("seen", &["2021-01-02", "NE,2021-01-02"]);
}

#[test]
fn lists() {
    let spellings =
        ["id=1,2,3", "id=1%2C2%2c3", "id=1&name=&id=2,+3,", "id[]=1&id[]=2,3", "id[2]=3&id%5B0%5D=1&id[1]=2"];
    for text in spellings {
        assert_eq!(query(text).id, Some(vec![1, 2, 3]), "{text}");
    }
    assert_eq!(query("id=-1,2").id, Some(vec![-1, 2]));
    all_refused("id", &["1,x", "1,2147483648", "1%252C2", "1&id[a]=1", "1&id[0][0]=1"]);
    assert_eq!(refused(Search::from_pairs([("id", "1%2C2")])), ["id"]);
    assert_eq!(query("tiers=gold,Bronze").tiers, [Tier::Gold, Tier::Bronze]);
    assert_eq!(query("city=a,+b&city=+c&city=").city, ["a, b", " c"]);
    assert_eq!(query("genre=a,+b+c,&genre=d").genre, ["a", "b c", "d"]);
    assert_eq!(query("word=a,b||c").word, ["a,b", "c"]);
}

#[test]
fn dynamic_values() {
    let spellings = ["LE&salary=2500", "2500&salary=le", "le,2500", "+LE+,+2500", "2500,LE", "LE,2500&salary=LE,2500"];
    for text in spellings {
        assert_eq!(query(&format!("salary={text}")).salary, Some(Dynamic::new(LessOrEquals, 2500.into())), "{text}");
    }
    assert_eq!(query("salary=1.0&salary=1.00").salary, Some(Dynamic::new(Equals, 1.into())));
    assert_eq!(query("salary=&salary=1").salary, Some(Dynamic::new(Equals, 1.into())));
    all_refused(
        "salary",
        &["LE", "XX,1", "XX&salary=1", "LK,1", "0,99", "1&salary=2", "GT,1&salary=LT,5", "GT&salary=LT"],
    );

    for (text, op, value) in [
        ("NE", Equals, "NE"),
        ("SW,a", Equals, "SW,a"),
        ("SW&state=NE", StartsWith, "NE"),
        ("NE&state=NE", NotEquals, "NE"),
        ("a&state=lk", Like, "a"),
    ] {
        assert_eq!(query(&format!("state={text}")).state, Some(Dynamic::new(op, value.into())), "{text}");
    }
    for text in ["state=NE&state=", "state=&state=NE", "salary=LE,", "salary=LE&salary="] {
        assert_eq!(query(text), Search::default(), "{text}");
    }
}

#[test]
fn every_bad_parameter_is_listed_once_in_the_order_of_the_fields() {
    let outcome = Search::from_query("page=0&id=x,y&name=fine&active=maybe&count=a&count=b");
    assert_eq!(refused(outcome), ["count", "active", "id", "page"]);
}
