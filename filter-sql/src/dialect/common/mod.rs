//! Parts that several dialects share.

mod accents;
mod aggregate;
mod case;
mod delimited;
mod ip_address;
mod json;
mod nearest;
mod pattern;
mod standard;

pub(super) use accents::{equivalents, letters, translation};
pub(super) use aggregate::{aggregate, exact_average};
pub(crate) use case::fold_all;
pub(super) use case::{MAX_REPLACED, is_in_old_range, replacing, unknown_cases};
pub(super) use delimited::{delimited_as_json, has_delimited};
pub(super) use ip_address::{address_key, is_in_addresses};
pub(super) use json::{JsonPath, json_scalar};
pub(super) use nearest::{Nearest, f32_spellings, nearest_list, order_of_f32, to_microseconds};
pub(super) use pattern::{folded_pattern, like_pattern, wildcard_pattern};
pub(super) use standard::{exists, fits_typed_column, is_true, negation, order_by_key, padded, symbol};
