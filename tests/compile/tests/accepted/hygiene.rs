//! Generated code must not depend on, or warn in, the user's surroundings.

use filter_spec::{Filter, Request};

#[allow(dead_code, non_camel_case_types)]
mod shadowed {
    struct Option;
    struct Result;
    struct Vec;
    struct String;
    struct Box;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct usize;
    struct str;
    struct bool;
    struct u64;
    trait Default {}
    mod core {}
    mod std {}
    mod serde {}

    #[derive(Clone, Copy, filter_spec::Scalar)]
    pub enum Kind {
        r#Self_,
        Error,
    }

    #[derive(filter_spec::Entity)]
    pub struct Row {
        pub id: i64,
        pub r#type: Kind,
    }

    #[filter_spec::conjunction(filter(path = "type", param = "type"))]
    pub trait Typed {}

    #[filter_spec::conjunction(extends(Typed), filter(path = "id", op = Greater, constant = 0))]
    pub struct Search {
        pub r#type: ::std::option::Option<Kind>,
        #[filter(default = 1)]
        pub id: i64,
    }
}

#[test]
fn the_users_own_names_and_raw_identifiers_do_no_harm() {
    let row = shadowed::Row { id: 1, r#type: shadowed::Kind::Error };
    let matches = |query| shadowed::Search::from_query(query).unwrap().condition().unwrap().matches(&row).unwrap();
    assert!(matches("type=Error"));
    assert!(!matches("type=Self_"));
}

mod guarded {
    use filter_spec::prelude::*;

    #[derive(Default, Scalar)]
    enum Secret {
        #[default]
        Kept,
    }

    #[derive(Default, Scalar)]
    pub struct Sealed(Secret);

    #[derive(Default, Entity)]
    struct Detail {
        id: i64,
    }

    #[derive(Default, Entity)]
    pub struct Row {
        id: i64,
        secret: Secret,
        sealed: Sealed,
        #[belongs_to(foreign_key = "id")]
        detail: One<Detail>,
    }

    #[conjunction(filter(path = "secret", param = "secret"))]
    trait BySecret {}

    #[conjunction]
    struct Inner {
        #[filter]
        sealed: Option<Sealed>,
    }

    #[conjunction(extends(BySecret))]
    pub struct Search {
        secret: Option<Secret>,
        #[filter(flatten)]
        inner: Inner,
    }
}

#[test]
fn public_structs_may_hold_private_types() {
    #[filter_spec::conjunction(entity = guarded::Row, filter(path = "secret", constant = "kept"))]
    struct FromOutside {
        #[filter(path = "detail.id")]
        detail: Option<i64>,
        #[filter(flatten)]
        search: guarded::Search,
        #[listing(sort("secret"))]
        listing: filter_spec::Listing,
    }

    let search = FromOutside::from_query("secret=kept&sealed=kept").unwrap();
    assert!(search.condition().unwrap().matches(&guarded::Row::default()).unwrap());
}

macro_rules! search {
    ($(#[$meta:meta])* $name:ident on $entity:ty, $field:ident: $ty:ty, $path:literal, $op:ty, $default:expr) => {
        #[filter_spec::conjunction(entity = $entity)]
        $(#[$meta])*
        struct $name {
            #[doc = concat!("Compared with `", $path, "`.")]
            #[filter(path = $path, op = $op, default = $default)]
            $field: $ty,
        }
    };
}

search!(#[derive(Debug, serde::Deserialize)] Wrapped on filter_compile_tests::Person, age: Option<u8>, "age", Less, 18);

#[test]
fn a_macro_may_write_the_struct() {
    assert_eq!(crate::found::<Wrapped>(""), [2]);
    assert_eq!(crate::found::<Wrapped>("age=31"), [2, 3]);
}

#[test]
fn self_means_the_struct() {
    #[filter_spec::conjunction]
    struct Search {
        #[filter(default = Self::FIRST)]
        id: i64,
    }

    impl Search {
        const FIRST: i64 = 1;
    }

    assert_eq!(crate::found::<Search>(""), [1]);
}
