//! What is read of the root rows, and in which order.

use std::ops::Deref;

use filter_spec::__private::{Selection, SortKey};

use super::load::Projection;
use super::output::Shape;
use crate::query::Query;
use crate::sql::Order;
use crate::{Error, memo};

#[derive(Clone)]
pub(crate) struct Layout {
    pub(super) projection: Projection,
    pub(super) order: Order,
}

/// A layout that is remembered, or that a plan has to itself.
pub(super) enum LayoutRef {
    Remembered(&'static Layout),
    Own(Box<Layout>),
}

/// What a layout is made from, where one request struct is the only filter.
pub(crate) struct LayoutKey {
    shape: Shape,
    asked: Option<(Vec<SortKey>, Selection)>,
    own: Option<(Vec<SortKey>, Selection)>,
}

impl Layout {
    #[inline]
    pub(super) fn of(query: &Query<'_>, shape: Shape) -> Result<LayoutRef, Error> {
        let asked = query.asked().map(|asked| (&asked.sort, &asked.selection));
        let own = query.own().map(|own| (&own.sort, &own.selection));
        let is_it = |key: &LayoutKey| {
            let [known_asked, known_own] =
                [&key.asked, &key.own].map(|part| part.as_ref().map(|part| (&part.0, &part.1)));
            key.shape == shape && known_asked == asked && known_own == own
        };
        let make = || {
            let [asked, own] = [asked, own].map(|part| part.map(|part| (part.0.clone(), part.1.clone())));
            Some((LayoutKey { shape, asked, own }, Self::new(query, shape).ok()?))
        };
        match memo::layout(query, asked.map_or(0, |(sort, selection)| digest(sort, selection)), is_it, make) {
            Some(layout) => Ok(LayoutRef::Remembered(layout)),
            None => Self::new(query, shape).map(|layout| LayoutRef::Own(Box::new(layout))),
        }
    }

    fn new(query: &Query<'_>, shape: Shape) -> Result<Self, Error> {
        Ok(Self { projection: Projection::new(query, shape)?, order: query.order() })
    }

    /// For the rows before a cursor.
    pub(super) fn reversed(&self) -> Self {
        let mut layout = self.clone();
        layout.order.is_reversed = true;
        layout
    }
}

impl Deref for LayoutRef {
    type Target = Layout;

    #[inline]
    fn deref(&self) -> &Layout {
        match self {
            Self::Remembered(layout) => layout,
            Self::Own(layout) => layout,
        }
    }
}

/// A number that tells most requests' layouts apart.
fn digest(sort: &[SortKey], selection: &Selection) -> u64 {
    let place = |key: &SortKey| key.operand.column().map_or(0, |column| column.index);
    let keys = sort.iter().map(|key| place(key) * 2 + usize::from(key.direction.descending));
    let fields = selection.fields.iter().flatten().map(|column| column.index);
    let parts = keys.chain(fields).chain(selection.includes.iter().map(|include| include.0.index));
    parts.fold(0, |digest: u64, part| digest.wrapping_mul(61).wrapping_add(part as u64 + 1))
}
