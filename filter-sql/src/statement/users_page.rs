//! A page and its cursors, from rows that the user's own statement gave.

use filter_spec::list::SortKey;
use filter_spec::{Error, ErrorKind, Page, Value};

use super::rows::Rows;
use super::sort_cells::{RowPosition, bytes};
use crate::cursor::CursorValue;
use crate::order::{plain_column, sort_field};
use crate::writer::Row;

/// Gives a row's value of the field with this name, if the row has it.
pub type FieldValue<'f, T> = &'f dyn for<'r> Fn(&'r T, &str) -> Option<Value<'r>>;

/// The same for one row.
type RowValue<'f, 'r> = &'f dyn Fn(&str) -> Option<Value<'r>>;

impl Rows<'_, '_> {
    pub(super) fn users_page<T>(&self, mut rows: Vec<T>, value: FieldValue<'_, T>) -> Result<Page<T>, Error> {
        // A cursor was given out because more rows followed. If none comes, its row was not there to be looked up.
        if rows.is_empty() && self.after.as_ref().is_some_and(|values| values.contains(&CursorValue::LookedUp)) {
            return Err(self.cursor_row_is_gone());
        }
        let (fetched, size) = (rows.len(), rows.len().min(self.size().try_into().unwrap_or(usize::MAX)));
        let cursor = |index: usize, rows_before: usize, is_backward| {
            let own: RowValue<'_, '_> = &|field| value(&rows[index], field);
            let is_placed =
                !self.may_be_misplaced(own, &|field| rows.iter().filter_map(|row| value(row, field)).collect());
            let position = self.given_position(own)?.filter(|_| is_placed);
            self.cursor_beside(position, rows_before as u64, is_backward)
        };
        // The page's two ends in the order of the statement, if rows lie beyond them.
        let start = (size > 0 && self.skipped() != Some(0)).then_some(0);
        let end = size.checked_sub(1).filter(|_| fetched > size);
        let (first, last) = if self.is_reversed() { (end, start) } else { (start, end) };
        let previous = first.map(|index| cursor(index, 0, true)).transpose()?;
        let next = last.map(|index| cursor(index, size, false)).transpose()?;

        rows.truncate(size);
        if self.is_reversed() {
            rows.reverse();
        }
        let mut page = Page::new(rows, &self.query.paging());
        (page.previous, page.next) = (previous, next);
        Ok(page)
    }

    /// The cursor beside a row, which is after so many rows of the page.
    fn cursor_beside(&self, row: Option<RowPosition>, rows_before: u64, is_backward: bool) -> Result<String, Error> {
        match (row, self.skipped()) {
            (Some(position), _) => Ok(self.cursor_at(position, is_backward)),
            (None, Some(skipped)) => Ok(self.cursor_at_offset(skipped + rows_before, is_backward)),
            (None, None) => {
                let name = self.query.entity.name;
                let cause = "its key or a sort value is too long, or not of its field's type";
                let message = format_args!("no cursor can start at this row of `{name}`: {cause}");
                Err(Error::new(ErrorKind::Unsupported, message))
            }
        }
    }

    /// Whether the database may have sorted this row and another by only the start that their values share. A keyset
    /// compares whole values, so it would lose rows.
    fn may_be_misplaced<'r>(&self, own: RowValue<'_, 'r>, all: &dyn Fn(&str) -> Vec<Value<'r>>) -> bool {
        let is_long = |length| self.server.syntax().sort_bytes_for(length, "").is_some();
        self.order.keys.iter().filter_map(plain_column).any(|column| {
            let Some(own) = own(column.name).filter(|own| is_long(bytes(own).len())) else { return false };
            let shared = |other: &Value<'_>| {
                bytes(&own).iter().zip(bytes(other)).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
            };
            all(column.name).iter().any(|other| *other != own && is_long(shared(other)))
        })
    }

    fn given_position(&self, value: RowValue<'_, '_>) -> Result<Option<RowPosition>, Error> {
        let values: Result<_, _> = self.order.keys.iter().map(|key| self.given_value(key, value)).collect();
        Ok(self.position_with(values?))
    }

    /// What the cursor holds for this key. With `None` the database looks it up.
    fn given_value(&self, key: &SortKey, value: RowValue<'_, '_>) -> Result<Option<Value<'static>>, Error> {
        let field = sort_field(Row::root(self.query.entity), key);
        let is_own = key.relations.is_empty() && !key.ignore_case && field.is_stored_column();
        let Some(column) = field.column.filter(|column| is_own && self.query.shows(&[], column)) else {
            return Ok(None);
        };
        let Some(value) = value(column.name) else {
            let message = format_args!("a cursor needs each row's `{}`, which is its primary key", column.name);
            return if self.order.identifies(key) { Err(Error::new(ErrorKind::Invalid, message)) } else { Ok(None) };
        };
        let value = match value {
            Value::Enum(variant) => Value::Integer(variant.position as i64),
            // Any other value for an enum is not its place in the order.
            _ if field.kind != column.kind && !value.is_null() => return Ok(None),
            _ => value,
        };
        Ok(self.server.cursor_value(&field, value.into_owned()))
    }
}
