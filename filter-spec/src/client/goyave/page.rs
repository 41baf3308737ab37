//! The shape of Goyave's answers.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::Page;

/// A [`Page`] that serializes as Goyave's does: `records`, `total`, `maxPage`, `pageSize` and `currentPage`.
///
/// `maxPage` is at least 1. It and `total` are `null` if the server turned the count off.
#[derive(Clone, Debug, PartialEq)]
pub struct GoyavePage<T>(Page<T>);

impl<T> From<Page<T>> for GoyavePage<T> {
    fn from(page: Page<T>) -> Self {
        Self(page)
    }
}

impl<T: Serialize> Serialize for GoyavePage<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Page { items, total, page: current, per_page, .. } = &self.0;
        let mut page = serializer.serialize_struct("GoyavePage", 5)?;
        page.serialize_field("records", items)?;
        page.serialize_field("total", total)?;
        page.serialize_field("maxPage", &total.map(|total| total.div_ceil((*per_page).max(1)).max(1)))?;
        page.serialize_field("pageSize", per_page)?;
        page.serialize_field("currentPage", current)?;
        page.end()
    }
}
