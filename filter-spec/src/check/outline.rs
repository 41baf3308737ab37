//! Checks of an entity's columns and relations, run as constants.

use super::message::{Message, distance, each, fail, same};
use crate::value::Kind;
use crate::{Column, SqlPiece};

/// What a constant can read of an entity. `EntityMeta` has relations that lead back to it, which would be a cycle.
pub struct Outline {
    pub name: &'static str,
    pub table: &'static str,
    pub schema: Option<&'static str>,
    pub columns: &'static [Column],
    pub key: &'static [usize],
    pub relations: &'static [&'static str],
}

#[diagnostic::on_unimplemented(message = "`{Self}` is not an entity", note = "add `#[derive(Entity)]` to it")]
pub trait Outlined {
    const OUTLINE: &'static Outline;
    /// The entity's name, and those of its columns and relations. Unlike the outline, it waits for no column's type.
    const NAMES: (&'static str, &'static [&'static str]);
}

impl Outline {
    pub(super) const fn column(&self, name: &str) -> Option<&'static Column> {
        each!(column in self.columns => {
            if same(column.name, name) {
                return Some(column);
            }
        });
        None
    }

    /// The index of a column that links rows. A name that is none has an error of its own.
    pub const fn index(&self, field: &str) -> usize {
        if let Some(column) = self.column(field) { column.index } else { 0 }
    }

    /// The name in the database of a field that a join table's entity links by.
    #[track_caller]
    pub const fn sql_name(&self, field: &str) -> &'static str {
        match self.column(field) {
            Some(column) if column.sql_name().is_some() => return column.sql_name,
            Some(_) => fail(&["`", field, "` is computed, and a join table links by stored columns"]),
            None => self.refuse(field, &[]),
        }
        ""
    }

    /// Fails unless the SQL of this sort key binds the parameter. A key that does not exist has an error of its own.
    #[track_caller]
    pub const fn check_binds(&self, key: &str, param: &str) {
        let Some(column) = self.column(key) else { return };
        if let Some(sql) = column.computed {
            each!(pieces in &[sql.postgres, sql.mysql, sql.sqlite] => {
                let pieces = if let Some(pieces) = pieces { *pieces } else { &[] };
                each!(piece in pieces => {
                    if matches!(piece, SqlPiece::Context(name) if same(name, param)) {
                        return;
                    }
                });
            });
        }
        fail(&["to bind `", param, "`, `", key, "` must be a computed column whose SQL has `{context.", param, "}`"]);
    }

    pub(super) const fn has_relation(&self, name: &str) -> bool {
        each!(relation in self.relations => {
            if same(relation, name) {
                return true;
            }
        });
        false
    }

    /// The name of a column, or past those of one of `relations`.
    const fn name_at(&self, index: usize, relations: &[&'static str]) -> Option<&'static str> {
        match index.checked_sub(self.columns.len()) {
            None => Some(self.columns[index].name),
            Some(index) if index < relations.len() => Some(relations[index]),
            Some(_) => None,
        }
    }

    /// Offers the nearest name, or else all, among the columns and these relations.
    #[track_caller]
    pub(super) const fn refuse(&self, name: &str, relations: &[&'static str]) {
        let mut all = Message::new(&["`", self.name, "` has no field `", name, "`; use one of"]);
        let (mut index, mut nearest) = (0, (name.len().div_ceil(3) + 1, None));
        while let Some(known) = self.name_at(index, relations) {
            let edits = distance(name, known);
            if edits < nearest.0 {
                nearest = (edits, Some(known));
            }
            all.push(&[if index == 0 { " `" } else { ", `" }, known, "`"]);
            index += 1;
        }
        match nearest.1 {
            Some(near) => fail(&["`", self.name, "` has no field `", name, "`; did you mean `", near, "`?"]),
            None => all.report(),
        }
    }

    /// A name in `foreign_key` or `references`.
    #[track_caller]
    pub const fn check_linking_field(&self, field: &str) {
        match self.column(field) {
            Some(column) if column.sql_name().is_some() => {}
            Some(_) => fail(&["`", field, "` is computed, so it can't link rows: name a stored column"]),
            None => {
                each!(column in self.columns => {
                    if same(column.sql_name, field) {
                        fail(&["`", field, "` is the name in the database: write the Rust field's, `", column.name, "`"]);
                    }
                });
                self.refuse(field, &[]);
            }
        }
    }

    /// The name that a foreign key has where none is given.
    #[track_caller]
    pub const fn check_usual_key(&self, field: &str) {
        if self.column(field).is_none() {
            fail(&[
                "`",
                self.name,
                "` has no field `",
                field,
                "` to link the rows: name one with `foreign_key = \"…\"`",
            ]);
        }
        self.check_linking_field(field);
    }

    /// A foreign key, and the fields that it refers to, which are the key if there are none.
    #[track_caller]
    pub const fn check_link(&self, foreign_key: &[&str], referred: &Outline, references: &[&str]) {
        referred.check_width(references, "foreign_key", foreign_key.len());
        let mut index = 0;
        while index < foreign_key.len() && index < referred.width(references) {
            if let (Some(from), Some(to)) =
                (self.column(foreign_key[index]), referred.linking_column(references, index))
                && !same_family(from.kind, to.kind)
            {
                let mut message = Message::new(&["`", self.name, "::", from.name, "` is ", describe(from.kind)]);
                message.push(&[", and refers to `", referred.name, "::", to.name, "`, which is ", describe(to.kind)]);
                message.push(&[": give them one type"]);
                message.report();
            }
            index += 1;
        }
    }

    /// `key` names `count` columns, which refer to these fields.
    #[track_caller]
    pub const fn check_width(&self, references: &[&str], key: &str, count: usize) {
        let width = self.width(references);
        // An entity with no key has an error of its own.
        if count != width && width != 0 {
            let mut message = Message::new(&["`", key, "` needs one name for each field of `", self.name]);
            message.push(&["` that it refers to, in this order:"]);
            let mut index = 0;
            while index < width {
                if let Some(column) = self.linking_column(references, index) {
                    message.push(&[if index == 0 { " `" } else { ", `" }, column.name, "`"]);
                }
                index += 1;
            }
            message.report();
        }
    }

    /// How many columns link the rows: the named ones, or else the key's.
    const fn width(&self, fields: &[&str]) -> usize {
        if fields.is_empty() { self.key.len() } else { fields.len() }
    }

    const fn linking_column(&self, fields: &[&str], index: usize) -> Option<&'static Column> {
        if fields.is_empty() { Some(&self.columns[self.key[index]]) } else { self.column(fields[index]) }
    }
}

/// A type as the messages name it.
pub(super) const fn describe(kind: Kind) -> &'static str {
    match kind {
        Kind::Bool => "a boolean",
        Kind::Integer(_) => "a whole number",
        Kind::Float32 | Kind::Float64 => "a float",
        Kind::Decimal => "a decimal number",
        Kind::Text => "text",
        Kind::Date => "a date",
        Kind::Time => "a time of day",
        Kind::Timestamp | Kind::Instant => "a timestamp",
        Kind::Moment => "a date or a timestamp",
        Kind::Period => "a period",
        Kind::Uuid => "a UUID",
        Kind::IpAddress => "an IP address",
        Kind::Enum(_) => "an enum",
        Kind::Bytes => "binary data",
        Kind::Json => "JSON",
        Kind::List(_) => "a list",
    }
}

pub(super) const fn same_family(a: Kind, b: Kind) -> bool {
    match (a, b) {
        (Kind::Enum(a), Kind::Enum(b)) => same(a.name, b.name),
        _ => same(describe(a), describe(b)),
    }
}
