//! An entity as its attributes describe it.

use proc_macro2::{Ident, Span};
use syn::{Expr, LitStr, Type};

use super::aggregate::Aggregate;
use super::computed::Computed;
use super::fieldless::Fieldless;
use crate::attr::{Constraints, Via};
use crate::syntax::Doc;

pub struct Entity<'i> {
    pub ident: &'i Ident,
    pub doc: Doc,
    pub table: String,
    pub schema: Option<LitStr>,
    pub needs_scope: bool,
    pub ids_as_strings: bool,
    pub columns: Vec<Column<'i>>,
    pub fieldless: Vec<Fieldless>,
    pub relations: Vec<Relation<'i>>,
    /// Fields that are filled with their default.
    pub skipped: Vec<(&'i Ident, &'i Type)>,
    /// Fields with a mistake, which was reported.
    pub broken: Vec<&'i Ident>,
}

pub struct Column<'i> {
    pub ident: &'i Ident,
    pub ty: &'i Type,
    pub name: LitStr,
    pub record_name: LitStr,
    pub sql_name: LitStr,
    pub doc: Doc,
    pub storage: Storage,
    pub key: Option<Span>,
    pub hidden: bool,
    /// Its own `as_string`, which goes before the entity's `ids_as_strings`.
    pub as_string: Option<(Span, bool)>,
    pub database_collation: Option<Span>,
    pub stored_as_text: Option<(Span, [bool; 3])>,
    pub cast_to_text: Option<Span>,
    pub separator: Option<LitStr>,
    pub computed: Option<Computed>,
    pub aggregate: Option<Aggregate>,
    pub constraints: Constraints,
}

pub enum Storage {
    /// As its `ColumnType` says.
    Typed,
    Bytes,
    /// Through serde.
    Json,
    /// The same, unless it is a `ColumnType`. Its name is that of `sqlx::types::Json<T>`, which this crate can't name.
    NamedJson,
    Via(Box<Via>),
}

pub struct Relation<'i> {
    pub name: LitStr,
    pub record_name: LitStr,
    pub doc: Doc,
    pub kind: RelationKind,
    pub target: Type,
    pub field: Option<&'i Ident>,
    /// Empty means the key.
    pub source_fields: Vec<LitStr>,
    pub target_fields: Vec<LitStr>,
    /// Whether `foreign_key` was left out, so that it has its usual name.
    pub is_conventional: bool,
    pub is_unique: bool,
    pub hidden: bool,
    pub through: Option<Through>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RelationKind {
    BelongsTo,
    HasOne,
    HasMany,
    ManyToMany,
}

pub struct Through {
    pub table: JoinTable,
    /// Names in the database for a bare table, and fields for an entity.
    pub source_columns: Vec<LitStr>,
    pub target_columns: Vec<LitStr>,
}

pub enum JoinTable {
    Named { table: LitStr, schema: Option<LitStr> },
    Entity(Box<Expr>),
}

impl Entity<'_> {
    /// Each with its place among all columns.
    pub fn fieldless(&self) -> impl Iterator<Item = (usize, &Fieldless)> {
        (self.columns.len()..).zip(&self.fieldless)
    }

    /// The places of the key's columns: the marked ones, or else `id`.
    pub fn key(&self) -> Vec<usize> {
        let is_marked = self.columns.iter().any(|column| column.key.is_some());
        let is_key = |column: &Column| if is_marked { column.key.is_some() } else { column.name.value() == "id" };
        (0..self.columns.len()).filter(|&index| is_key(&self.columns[index])).collect()
    }

    /// Whether records hold the column at this place as a string, if it turns out to be a 64-bit integer.
    pub fn writes_as_string(&self, index: usize) -> bool {
        let Column { name, as_string, .. } = &self.columns[index];
        let name = name.value();
        let is_linking = || self.relations.iter().flat_map(|it| &it.source_fields).any(|field| field.value() == name);
        let is_id =
            || matches!(name.rsplit('_').next(), Some("id" | "ids")) || self.key().contains(&index) || is_linking();
        as_string.map_or_else(|| self.ids_as_strings && is_id(), |(_, is_set)| is_set)
    }
}

impl Column<'_> {
    /// The place of the key that makes it computed or an aggregate. `None` if it is stored.
    pub fn derived_at(&self) -> Option<Span> {
        self.computed.as_ref().map(|computed| computed.span).or(self.aggregate.as_ref().map(|aggregate| aggregate.span))
    }
}

impl RelationKind {
    pub const ALL: [Self; 4] = [Self::BelongsTo, Self::HasOne, Self::HasMany, Self::ManyToMany];

    pub fn attribute(self) -> &'static str {
        match self {
            Self::BelongsTo => "belongs_to",
            Self::HasOne => "has_one",
            Self::HasMany => "has_many",
            Self::ManyToMany => "many_to_many",
        }
    }

    pub fn is_to_many(self) -> bool {
        matches!(self, Self::HasMany | Self::ManyToMany)
    }

    /// The type of its field.
    pub fn holder(self) -> &'static str {
        if self.is_to_many() { "Many" } else { "One" }
    }
}
