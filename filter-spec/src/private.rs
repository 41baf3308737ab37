//! The hidden items that generated code names. None of it is public API.

pub use filter_macros::{__Request, __document, __filter_trait};
pub use serde;

pub use crate::bind::binder::Binder;
pub use crate::bind::deserialize::deserialize;
pub use crate::bind::filter::{condition, with_list};
pub use crate::bind::plan::RequestPlan;
pub use crate::bind::serialize_listing;
pub use crate::check::aggregate::{
    AverageOf, ExtremeOf, RowsOf, SumOf, aggregate_filter, check_aggregate, check_aggregate_field, known_name,
};
pub use crate::check::fields::{
    ColumnField, CompareField, FlatField, ListingField, OperatorType, ParamField, ScalarField,
};
pub use crate::check::fit::{
    AppliesTo, CanBeSelected, ComparesWith, Countable, HasAccents, HasCase, HasElements, HasOneNumber, HasSeveral,
    HoldsWords, IsBool, IsColumn, IsDynamic, IsList, IsListWithoutNulls, IsOne, IsSwitchValue, IsText, IsToggle,
    Loadable, OneValue, Quantifiable, Reads, Searchable, Sortable, SortsAsText, Spells, StaysSingle, Summable, Untyped,
};
pub use crate::check::foreign::{Optional, Probe, Written, fallback};
pub use crate::check::outline::{Outline, Outlined};
pub use crate::check::path::{
    ColumnMember, Either, Family, Field, Fieldless, Member, Next, No, Or, Step, ToMany, ToOne, constant_kind, known,
};
pub use crate::check::request::{
    Demand, Demands, HasParam, Named, Names, ParamsFit, PathsFit, check_arity, check_count, check_per_page, taken_by,
};
pub use crate::check::serialize::{NotSerialized, Serialized};
pub use crate::check::shape::check_text_form;
pub use crate::check::spelling::Reading;
pub use crate::check::support::{
    FilterTrait, ValueOf, after_error, argument, many_rows, one_row, unknown_variant, variant_position,
};
pub use crate::check::terms::{
    CanLoad, CanSelect, Constant, Exists, FamilyOf, Filters, InsideOf, IsToMany, Same, TypeOf,
};
pub use crate::entity::meta::{Constraints, PerDialect};
pub use crate::entity::record::Source;
pub use crate::entity::row::{RelatedRows, Row, read_many, read_one};
pub use crate::entity::stand_in::{BytesField, JsonField};
pub use crate::entity::via::{from_list, from_option, read_via, to_list, to_option};
pub use crate::list::query::ListNames;
pub use crate::param::compare::{CompareOp, CompareSpec, Spelling};
pub use crate::param::parameter::{Fixed, ParamSpec};
pub use crate::param::types::{Form, ParamShape};
pub use crate::request::arguments::Arguments;
pub use crate::request::custom::{CustomOutcome, TakenAs, custom_argument};
pub use crate::request::spec::{
    Action, FacetSpec, FetchSpec, FieldSpec, FilterSpec, ItemSpec, Junction, ListingSpec, LogicSpec, OrderSpec,
    RequestSpec, Selectable, SortSpec, StatementSpec, StatsSpec, SwitchSpec, SwitchTest,
};
pub use crate::tree::path::Quantifier;
pub use crate::value::text_form::TextForm;
pub use crate::value::via::{from_known, from_printed, to_known, to_printed};

// Aliases, since rustc would name a re-exported type by its path here in the user's errors.
pub type Decimal = rust_decimal::Decimal;
pub type JsonDocument = serde_json::Value;
