//! For the sibling crates, which pin this crate's exact version. None of it is public API.

pub use crate::condition::Origin;
pub use crate::entity::meta::{Constraints, PerDialect};
pub use crate::entity::record::{RecordData, Source};
pub use crate::entity::record_path::record_path;
pub use crate::list::path::relation_path;
pub use crate::list::query::{FacetQuery, ListNames, Selection, Visibility};
pub use crate::list::row_key::row_with_key;
pub use crate::list::sort::{BoundValues, Direction};
pub use crate::list::stats::StatsQuery;
pub use crate::param::parameter::{Fixed, ListRole, Parameter};
pub use crate::param::types::{Form, ParamShape, ParamType};
pub use crate::request::attributes::Attributes;
pub use crate::request::description::{Description, Item, Statement, join_path};
pub use crate::request::spec::{Action, FilterSpec, Junction, ListingSpec, Selectable, SwitchTest};
pub use crate::tree::path::{Position, Quantifier, Route, Target};
pub use crate::tree::search::MAX_SEARCH_WORDS;
pub use crate::value::argument::Argument;
pub use crate::value::quoted::Quoted;
pub use crate::value::read::{ReadOptions, read};
pub use crate::value::text_form::TextForm;

pub mod accents {
    pub use crate::value::accents::{accented_forms, strip};
}

pub mod case {
    pub use crate::value::case::{cases_beyond_ascii, fold, other_cases};
}

pub mod cursor {
    pub use crate::list::cursor::{CRC, DAMAGED, open, seal};
}

pub mod schemas {
    #[cfg(feature = "aide")]
    pub use crate::schemas::aide;
    pub use crate::schemas::json::{FAILURES, REFUSALS, URL_TOO_LONG, facet_counts, plain_page, problem};
    #[cfg(any(feature = "utoipa", feature = "utoipa-5"))]
    pub use crate::schemas::utoipa;
}
