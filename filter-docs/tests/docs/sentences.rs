//! What the documents say that a parameter does.

use filter_docs::{Docs, OpenApi};
use filter_spec::prelude::*;

use crate::model::{Customer, Search, search};
use crate::parameter;

fn description(docs: &Docs, name: &str) -> String {
    parameter(docs, name)["description"].as_str().unwrap().replace("\n\n", " ")
}

#[test]
fn each_kind_of_filter_has_its_sentence() {
    let expected = [
        ("city", "The city of some address equals this, ignoring case."),
        ("q", "The name or the name of the sponsor contains this, ignoring case. ORed with `phone`."),
        ("phone", "The phone differs from this, or is null. ORed with `q`. Also named `tel`."),
        ("login", "The login equals this, by the database's collation."),
        ("loud", "The name on the invoice. The computed loud name starts with this. From 2 to 8 characters."),
        ("min_age", "Full years. The age is at least this. From `18` to `300`. Default: `21`."),
        (
            "tier",
            "The tier is one of these. `bronze`: Where everyone starts. `gold`: Free delivery. Default: `gold`, `silver`.",
        ),
        ("born_to", "The born is not after this."),
        ("seen", "The seen is not before this. A date with no time means that whole day."),
        (
            "tags",
            "The tags holds all of these. Repeat it for each item; a comma is part of the text. At most 2000 characters.",
        ),
        ("tag_starts", "For some item of the tags, it starts with this."),
        ("kbps", "`audio.kbps` in the details is above this. From `0.5` to `320`."),
        ("homeless", "The row has no address; `false` means the opposite."),
        ("shortest", "The name on the invoice. The name has a length within two bounds (this and `longest`)."),
        ("never_in", "For every address, if there is any, it is false that the city equals this."),
        ("not_ratio", "It is false that the ratio equals this. ORed with `not_score`."),
        ("sponsor", "The row passes the custom filter `sponsored_by`."),
    ];
    for (name, sentence) in expected {
        assert_eq!(description(&search(), name), sentence);
    }
}

#[test]
fn a_sentence_tells_how_parameters_combine() {
    #[disjunction(
        entity = Customer,
        filter(path = "name", param = "other_name", negate),
        conjunction(filter(path = "addresses.city", param = "city"), filter(path = "addresses.country", param = "country")),
    )]
    #[conjunction(
        filter(path = "addresses.city", param = "also_city"),
        filter(path = "login", param = "other_login", negate),
        none(
            path = "addresses",
            filter(path = "city", param = "no_city"),
            filter(path = "country", param = "no_country")
        )
    )]
    struct Mixed {
        other_name: Option<String>,
        city: Option<String>,
        country: Option<String>,
        also_city: Option<String>,
        other_login: Option<String>,
        no_city: Option<String>,
        no_country: Option<String>,
    }
    let expected = [
        ("other_name", "It is false that the name equals this. ORed with `city`, `country`."),
        ("city", "Speaks of the same address as `country`. ANDed with `country`; then ORed with `other_name`."),
        ("also_city", "The city of some address equals this."),
        ("other_login", "Leaves out the rows where the login equals this, by the database's collation."),
        ("no_city", "For no address, the city equals this. Speaks of the same address as `no_country`."),
    ];
    for (name, sentence) in expected {
        let described = description(&Docs::of::<Mixed>(), name);
        assert!(described.contains(sentence), "{name}: {described}");
        assert_eq!(described.contains("same"), sentence.contains("same"), "{name}: {described}");
    }
}

#[test]
fn with_no_entity_a_sentence_has_the_path() {
    assert_eq!(description(&Docs::of::<Search>(), "city"), "`addresses.city` equals this, ignoring case.");
}

#[test]
fn a_sentence_can_be_replaced() {
    let docs = search().describe("sponsor", "Was brought in by this customer.");
    assert_eq!(description(&docs, "sponsor"), "Was brought in by this customer.");
}

#[test]
#[should_panic(expected = "`Search` has no parameter `sponser`; it has: city, q")]
fn a_sentence_for_no_parameter_is_a_mistake() {
    let _ = search().describe("sponser", "");
}

#[test]
fn public_docs_have_no_paths_constants_or_scopes() {
    let everything = |docs: Docs| {
        // The answer shows its own fields, so only what describes the request is searched.
        let api = OpenApi::new("", "").get("/", docs.query_operation().returns(true.into())).to_json();
        let page = docs.markdown();
        let page: String = page.lines().filter(|line| !line.starts_with("| `fields`")).collect();
        let descriptions = docs.openapi_parameters().into_iter().filter(|parameter| parameter["name"] != "fields");
        format!("{page}{}{}", api["paths"]["/"]["get"]["description"], descriptions.collect::<serde_json::Value>())
    };
    let (internal, public) = (everything(search()), everything(search().public()));
    for secret in ["`deleted`", "audio", "addresses.city", "loud name", "sponsored_by", "scope", "of the sponsor"] {
        assert!(internal.contains(secret), "{secret}");
        assert!(!public.contains(secret), "{secret} in {public}");
    }
    assert_eq!(description(&search().public(), "city"), "The value equals this, ignoring case.");
}
