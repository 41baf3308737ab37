//! From the sort values of a page's rows to its cursors.

use std::cmp::Ordering;

use filter_spec::Value;
use filter_spec::list::SortKey;
use filter_spec::value::Kind;

use super::rows::{Answer, Rows};
use crate::cursor::{Cursor, CursorValue, Position};
use crate::order::{sort_field, sort_kind};
use crate::writer::Row;

/// Servers and proxies refuse long URLs, so longer values are looked up.
const MAX_HELD_BYTES: usize = 2048;
/// A length that no server which cuts its sort keys takes for short.
const ALWAYS_LONG: usize = 256;

/// One row of a page's statement, as a driver reads it.
pub trait Cells {
    /// The cell by the type that the database gives it, unless that is not exactly the stored value.
    fn exact(&self, index: usize) -> Option<Value<'_>>;
    /// Such a cell as a value of this kind, if it can be one.
    fn as_kind<'v>(&self, cell: Value<'v>, kind: Kind) -> Option<Value<'v>>;
    /// The database's name for the cell's type.
    fn type_name(&self, index: usize) -> &str;
}

/// Where a row stands in the order, as far as a cursor can say.
pub struct RowPosition(Vec<CursorValue>);

impl Rows<'_, '_> {
    /// Each sort key, with the place of its value in a row of the page.
    fn sort_cells(&self) -> impl Iterator<Item = (&SortKey, usize)> {
        let mut added = self.projection.width()..;
        self.order.keys.iter().map(move |key| (key, self.selected_at(key).or_else(|| added.next()).unwrap_or_default()))
    }

    /// `None` if a keyset can't start at this row, so that only an offset can.
    pub fn position_of(&self, row: &dyn Cells) -> Option<RowPosition> {
        let mut values = Vec::new();
        for (key, index) in self.sort_cells() {
            if !self.server.compares_as_it_sorts(row.type_name(index)) {
                return None;
            }
            let is_shown = key.operand.column().is_some_and(|column| self.query.shows(&key.relations, column));
            values.push(is_shown.then(|| self.held_value(key, row, index)).flatten());
        }
        self.position_with(values)
    }

    /// The same from the value of each key, or `None` for one that has to be looked up.
    pub(super) fn position_with(&self, mut values: Vec<Option<Value<'static>>>) -> Option<RowPosition> {
        // The primary key gets its room first, since the other values are looked up by it.
        let mut room = MAX_HELD_BYTES;
        for is_key in [true, false] {
            for (_, value) in
                self.order.keys.iter().zip(&mut values).filter(|(key, _)| self.order.identifies(key) == is_key)
            {
                match value.as_ref().and_then(|value| room.checked_sub(bytes(value).len())) {
                    Some(left) => room = left,
                    None if is_key => return None,
                    None => *value = None,
                }
            }
        }
        Some(RowPosition(
            values.into_iter().map(|value| value.map_or(CursorValue::LookedUp, CursorValue::Held)).collect(),
        ))
    }

    /// The sort value, if binding it again gives the very value that is stored.
    fn held_value(&self, key: &SortKey, row: &dyn Cells, index: usize) -> Option<Value<'static>> {
        let (syntax, cell, kind) = (self.server.syntax(), row.exact(index)?, sort_kind(key));
        // A number keeps the type of its column, since the field's may have other digits.
        let is_number = matches!(cell, Value::Integer(_) | Value::Decimal(_) | Value::Float(_)) && kind != Kind::Bool;
        let value = if is_number || syntax.has_raw_cursors() { cell.clone() } else { row.as_kind(cell.clone(), kind)? };
        let bound = syntax.cursor_bound(&sort_field(Row::root(self.query.entity), key), &value);
        (is_same(&cell, &bound) && syntax.takes_cursor_value(&value, kind)).then(|| value.clone().into_owned())
    }

    pub fn cursor_at(&self, position: RowPosition, is_backward: bool) -> String {
        Cursor { is_backward, position: Position::Row(position.0) }.encode(&self.order)
    }

    /// A cursor for the rows after so many, or for those rows themselves.
    pub fn cursor_at_offset(&self, rows: u64, is_backward: bool) -> String {
        Cursor { is_backward, position: Position::Offset(rows) }.encode(&self.order)
    }

    /// If the database may have sorted this row by only the start of a value, the `sort_bytes` that takes in all of it.
    pub fn sort_bytes_for(&self, row: &dyn Cells) -> Option<usize> {
        let syntax = self.server.syntax();
        syntax.sort_bytes_for(usize::MAX, "")?;
        let may_tie = self.collation_test().is_some() && {
            let added = self.order.keys.iter().filter(|key| self.selected_at(key).is_none()).count();
            row.exact(self.projection.width() + added) == Some(Value::Integer(1))
        };
        let least = if may_tie { ALWAYS_LONG } else { 0 };
        let may_be_long = self.sort_cells().filter(|(key, _)| matches!(sort_kind(key), Kind::Text | Kind::Bytes));
        let needed = |index| syntax.sort_bytes_for(bytes(&row.exact(index)?).len().max(least), row.type_name(index));
        may_be_long.filter_map(|(_, index)| needed(index)).max()
    }

    /// Set if a page's last cell tells whether the collation of some sort value needs its ties broken.
    pub(super) fn collation_test(&self) -> Option<[&'static str; 2]> {
        let sorts_text = || self.order.keys.iter().any(|key| sort_kind(key) == Kind::Text);
        self.server.syntax().collation_test().filter(|_| self.answer == Answer::Page && sorts_text())
    }
}

/// What a value of no fixed length holds.
pub(super) fn bytes<'v>(value: &'v Value<'_>) -> &'v [u8] {
    match value {
        Value::Text(text) => text.as_bytes(),
        Value::Bytes(bytes) => bytes,
        _ => &[],
    }
}

/// Whether the database takes the cell and the bound value for equal, though their types may differ.
fn is_same(cell: &Value<'_>, bound: &Value<'_>) -> bool {
    match (cell, bound) {
        _ if cell == bound || cell.compare(bound) == Some(Ordering::Equal) => true,
        (Value::Integer(number), Value::Bool(flag)) => *number == i64::from(*flag),
        (Value::Bytes(bytes), Value::Text(text)) | (Value::Text(text), Value::Bytes(bytes)) => {
            **bytes == *text.as_bytes()
        }
        _ => false,
    }
}
