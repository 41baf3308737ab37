use filter_compile_tests::Person;
use filter_spec::prelude::*;

#[conjunction(entity = Person)]
#[fetching("boss.name")]
#[fetching("addresses.person")]
struct Paths {
    #[listing(
        sort("nam", "addresses.street", "tags", "details"),
        sort("age", ignore_case),
        sort("height", target_type = i32),
        include("bos"),
        fields("password", "boss"),
        facet("photo")
    )]
    listing: Listing,
}

#[conjunction]
struct Keys {
    #[listing(
        sort("name", "name"),
        sort(name = "both", "id", "age"),
        default_sort = "-nmae",
        per_page = 200,
        max_per_page = 100,
        facet("tier", limit = 0),
        rename(perpage = "size"),
        include(boss)
    )]
    listing: Listing,
}

fn main() {}
