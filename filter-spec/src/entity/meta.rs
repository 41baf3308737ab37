//! The static description of an entity. The hidden fields are filled by `#[derive(Entity)]`.

use std::any::Any;
use std::fmt;

use super::aggregate::AggregateFunction;
use crate::value::Kind;
use crate::value::text_form::TextForm;
use crate::{Dialect, Error};

/// An entity's table, columns and relations.
pub struct EntityMeta {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub doc: &'static str,
    #[doc(hidden)]
    pub table: &'static str,
    #[doc(hidden)]
    pub schema: Option<&'static str>,
    /// Those with a field.
    #[doc(hidden)]
    pub columns: &'static [Column],
    /// `columns`, and then those that are declared on the struct.
    #[doc(hidden)]
    pub all_columns: &'static [Column],
    /// Indexes into `columns`; never empty.
    #[doc(hidden)]
    pub key: &'static [usize],
    #[doc(hidden)]
    pub relations: &'static [Relation],
    #[doc(hidden)]
    pub needs_scope: bool,
}

impl EntityMeta {
    /// The struct's name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The table's name.
    pub fn table(&self) -> &'static str {
        self.table
    }

    /// The table's schema, if it names one.
    pub fn schema(&self) -> Option<&'static str> {
        self.schema
    }

    /// The columns that have a field, as they are declared.
    pub fn columns(&self) -> &'static [Column] {
        self.columns
    }

    /// [`Self::columns`], and then the aggregates and computed columns that have no field and are never selected.
    pub fn all_columns(&self) -> &'static [Column] {
        self.all_columns
    }

    /// The columns of the primary key.
    pub fn key(&self) -> impl ExactSizeIterator<Item = &'static Column> + Clone + use<> {
        self.columns_at(self.key)
    }

    #[inline]
    fn columns_at(&self, indexes: &'static [usize]) -> impl ExactSizeIterator<Item = &'static Column> + Clone + use<> {
        let columns = self.columns;
        indexes.iter().map(move |&index| &columns[index])
    }

    /// The relations, as they are declared.
    pub fn relations(&self) -> &'static [Relation] {
        self.relations
    }

    /// The column with this name, whether or not it has a field.
    pub fn column(&self, name: &str) -> Option<&'static Column> {
        self.all_columns.iter().find(|column| column.name == name)
    }

    /// The relation with this name.
    pub fn relation(&self, name: &str) -> Option<&'static Relation> {
        self.relations.iter().find(|relation| relation.name == name)
    }
}

/// A value of a row: stored, computed by SQL, or an aggregate of related rows.
pub struct Column {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub record_name: &'static str,
    #[doc(hidden)]
    pub sql_name: &'static str,
    /// The place in the entity's `all_columns`.
    #[doc(hidden)]
    pub index: usize,
    #[doc(hidden)]
    pub doc: &'static str,
    #[doc(hidden)]
    pub kind: Kind,
    #[doc(hidden)]
    pub nullable: bool,
    /// Whether it is a list whose elements can be NULL.
    #[doc(hidden)]
    pub has_null_items: bool,
    #[doc(hidden)]
    pub hidden: bool,
    /// Records hold it as a string, if it is a 64-bit integer.
    #[doc(hidden)]
    pub as_string: bool,
    /// Set if clients get and send a foreign type's text in place of the value, or of each element.
    #[doc(hidden)]
    pub text_form: Option<&'static TextForm>,
    /// Text is compared as the database does, not exactly.
    #[doc(hidden)]
    pub database_collation: bool,
    /// Where a UUID, a decimal or an IP address is kept in a text column.
    #[doc(hidden)]
    pub stored_as_text: PerDialect<bool>,
    /// The column has some other type, and SQL only ever uses its text.
    #[doc(hidden)]
    pub cast_to_text: bool,
    /// Set for a list that is kept as text, with this between its items. It has no letter, digit, quote or backslash.
    #[doc(hidden)]
    pub separator: Option<&'static str>,
    /// A dialect with `None` can't compute it.
    #[doc(hidden)]
    pub computed: Option<&'static PerDialect<Option<&'static [SqlPiece]>>>,
    #[doc(hidden)]
    pub aggregate: Option<&'static Aggregate>,
    /// False when it is declared on the struct.
    #[doc(hidden)]
    pub has_field: bool,
    /// Inherited by the parameters that filter on this column.
    #[doc(hidden)]
    pub constraints: &'static Constraints,
}

impl Column {
    #[doc(hidden)]
    pub const fn new<T: super::ColumnType>(index: usize, name: &'static str) -> Self {
        Self {
            name,
            record_name: name,
            sql_name: name,
            index,
            doc: "",
            kind: T::STORED_KIND,
            nullable: T::NULLABLE,
            has_null_items: T::HAS_NULL_ITEMS,
            hidden: false,
            as_string: false,
            text_form: T::STORED_TEXT_FORM,
            database_collation: false,
            stored_as_text: PerDialect { postgres: false, mysql: false, sqlite: false },
            cast_to_text: false,
            separator: None,
            computed: None,
            aggregate: None,
            has_field: true,
            constraints: &Constraints::NONE,
        }
    }

    /// The field's name, which paths use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name that clients see and send: serde's under `#[entity(like(serde))]`, and otherwise the field's.
    pub fn record_name(&self) -> &'static str {
        self.record_name
    }

    /// Whether it is a 64-bit integer, or a list of them, that records hold as a string.
    #[doc(hidden)]
    pub fn is_id_string(&self) -> bool {
        self.as_string && self.text_form.is_none() && self.kind.is_wide_integer()
    }

    /// The type by which records write it.
    #[doc(hidden)]
    pub fn record_kind(&self) -> Kind {
        match self.kind {
            kind if !self.is_id_string() => kind,
            Kind::List(_) => Kind::List(&Kind::Text),
            _ => Kind::Text,
        }
    }

    /// The name in the database, or `None` if the column is computed or an aggregate.
    pub const fn sql_name(&self) -> Option<&'static str> {
        if self.computed.is_none() && self.aggregate.is_none() { Some(self.sql_name) } else { None }
    }

    /// The definition of the aggregate, if the column is one.
    pub fn aggregate(&self) -> Option<&'static Aggregate> {
        self.aggregate
    }

    /// The SQL of a computed column. `None` if the column is stored, or has no SQL for this dialect.
    pub fn computed_sql(&self, dialect: Dialect) -> Option<&'static [SqlPiece]> {
        *self.computed?.get(dialect)
    }

    /// The type.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether it can be NULL, as a field that is an `Option` can.
    pub fn is_nullable(&self) -> bool {
        self.nullable
    }

    /// Whether it is kept out of records and client queries.
    pub fn is_hidden(&self) -> bool {
        self.hidden
    }
}

impl Kind {
    /// Whether it is an integer that JavaScript may round, or a list of them.
    pub(crate) const fn is_wide_integer(self) -> bool {
        matches!(self, Kind::Integer(of) | Kind::List(&Kind::Integer(of)) if of.max() > u32::MAX as u64)
    }
}

/// Gives a condition tree. Trees are built on entities, so their type can't be named here.
type FilterTree = fn() -> Result<Box<dyn Any>, Error>;

/// How a column is worked out from related rows, as it was declared. It prints as a phrase for docs.
///
/// ```
/// # use filter_spec::prelude::*;
/// #[derive(Entity)]
/// #[has_many(name = "books", target = Book)]
/// #[aggregate(name = "pages", sum = "books.pages")]
/// struct Author {
///     id: i64,
/// }
/// # #[derive(Entity)]
/// # struct Book { id: i64, author_id: i64, pages: i32 }
///
/// let pages = Author::meta().column("pages").and_then(|column| column.aggregate()).unwrap();
/// assert_eq!(pages.to_string(), "the sum of `books.pages`");
/// ```
#[derive(Debug)]
pub struct Aggregate {
    #[doc(hidden)]
    pub entity: fn() -> &'static EntityMeta,
    #[doc(hidden)]
    pub function: AggregateFunction,
    #[doc(hidden)]
    pub path: &'static str,
    /// On the rows at the end of the path's relations.
    #[doc(hidden)]
    pub filter: Option<FilterTree>,
}

impl Aggregate {
    /// The function that it applies.
    pub fn function(&self) -> AggregateFunction {
        self.function
    }

    /// The path to the rows or the values.
    pub fn path(&self) -> &'static str {
        self.path
    }
}

impl fmt::Display for Aggregate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = match self.function {
            AggregateFunction::Count => "number of",
            AggregateFunction::Sum => "sum of",
            AggregateFunction::Avg => "average of",
            AggregateFunction::Min => "least",
            AggregateFunction::Max => "greatest",
        };
        let filtered = if self.filter.is_some() { " that meet a fixed condition" } else { "" };
        write!(f, "the {words} `{}`{filtered}", self.path)
    }
}

/// One thing for each dialect.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct PerDialect<T> {
    pub postgres: T,
    pub mysql: T,
    pub sqlite: T,
}

impl<T> PerDialect<T> {
    pub fn get(&self, dialect: Dialect) -> &T {
        match dialect {
            Dialect::Postgres => &self.postgres,
            Dialect::MySql => &self.mysql,
            Dialect::Sqlite => &self.sqlite,
        }
    }
}

/// A part of a computed column's SQL.
///
/// ```
/// use filter_spec::prelude::*;
/// use filter_spec::{Dialect, SqlPiece};
///
/// #[derive(Entity)]
/// struct Line {
///     id: i64,
///     #[column(computed = "{table}.price * 2")]
///     doubled: i64,
/// }
///
/// let pieces = Line::meta().column("doubled").and_then(|column| column.computed_sql(Dialect::Postgres)).unwrap();
/// assert!(pieces.ends_with(&[SqlPiece::Table, SqlPiece::Sql(".price * 2")]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SqlPiece {
    /// SQL as the program wrote it.
    Sql(&'static str),
    /// `{table}`: the name or alias of the column's table.
    Table,
    /// `{context.name}`: bind what [`Context::named_value`](crate::Context::named_value) gives for this name.
    Context(&'static str),
}

/// What `#[param(…)]` says. Bounds and the example are text, read like a request's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Constraints {
    pub min: Option<&'static str>,
    pub max: Option<&'static str>,
    /// In characters, of each text value.
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub pattern: Option<&'static str>,
    pub example: Option<&'static str>,
    pub deprecated: bool,
}

impl Constraints {
    pub const NONE: Self = Self {
        min: None,
        max: None,
        min_length: None,
        max_length: None,
        pattern: None,
        example: None,
        deprecated: false,
    };
}

/// How two entities are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RelationKind {
    /// This entity holds the other's key.
    BelongsTo,
    /// At most one row of the other entity holds this one's key.
    HasOne,
    /// Any number of rows of the other entity hold this one's key.
    HasMany,
    /// A join table holds the keys of both entities.
    ManyToMany,
}

/// A relation from one entity to another.
pub struct Relation {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub record_name: &'static str,
    /// The place in the entity's `relations`.
    #[doc(hidden)]
    pub index: usize,
    #[doc(hidden)]
    pub doc: &'static str,
    #[doc(hidden)]
    pub kind: RelationKind,
    #[doc(hidden)]
    pub source: fn() -> &'static EntityMeta,
    #[doc(hidden)]
    pub target: fn() -> &'static EntityMeta,
    /// Indexes of the source's columns that link the rows.
    #[doc(hidden)]
    pub source_link: &'static [usize],
    /// Indexes of the target's columns that link the rows.
    #[doc(hidden)]
    pub target_link: &'static [usize],
    #[doc(hidden)]
    pub through: Option<&'static JoinTable>,
    /// False when it is declared on the struct, with no `One` or `Many` to load into.
    #[doc(hidden)]
    pub has_field: bool,
    /// `unique`: the program promises that the target's linking columns are unique.
    #[doc(hidden)]
    pub promised_unique: bool,
    /// A client can cross it only where an allow-list names it.
    #[doc(hidden)]
    pub hidden: bool,
}

/// The join table of a many-to-many relation, with its column names.
///
/// ```
/// # use filter_spec::prelude::*;
/// # #[derive(Entity)]
/// # struct Tag { id: i64 }
/// #[derive(Entity)]
/// #[many_to_many(name = "tags", target = Tag, through = "book_tag", foreign_key = "book_id", target_key = "tag_id")]
/// struct Book {
///     id: i64,
/// }
///
/// let through = Book::meta().relation("tags").and_then(|tags| tags.join_table()).unwrap();
/// assert_eq!((through.table(), through.target_columns()), ("book_tag", &["tag_id"][..]));
/// ```
#[derive(Debug)]
pub struct JoinTable {
    #[doc(hidden)]
    pub table: &'static str,
    #[doc(hidden)]
    pub schema: Option<&'static str>,
    #[doc(hidden)]
    pub source_columns: &'static [&'static str],
    #[doc(hidden)]
    pub target_columns: &'static [&'static str],
    /// The entity that `through` names, if it names no bare table.
    #[doc(hidden)]
    pub entity: Option<fn() -> &'static EntityMeta>,
}

impl JoinTable {
    /// The table's name.
    pub fn table(&self) -> &'static str {
        self.table
    }

    /// The table's schema, if it names one.
    pub fn schema(&self) -> Option<&'static str> {
        self.schema
    }

    /// The names of its columns that refer to [`Relation::source_columns`], in their order.
    pub fn source_columns(&self) -> &'static [&'static str] {
        self.source_columns
    }

    /// The names of its columns that refer to [`Relation::target_columns`], in their order.
    pub fn target_columns(&self) -> &'static [&'static str] {
        self.target_columns
    }

    /// Whether this may be the entity's table. A schema that is left out could be any, and a scope must fail closed.
    pub(crate) fn is_table_of(&self, entity: &EntityMeta) -> bool {
        let same_schema = self.schema.zip(entity.schema).is_none_or(|(one, other)| one.eq_ignore_ascii_case(other));
        same_schema && self.table.eq_ignore_ascii_case(entity.table)
    }
}

impl Relation {
    /// The name that paths use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name that clients see and send: serde's under `#[entity(like(serde))]`, and otherwise [`Self::name`].
    pub fn record_name(&self) -> &'static str {
        self.record_name
    }

    /// How the entities are related.
    pub fn kind(&self) -> RelationKind {
        self.kind
    }

    /// Whether a row can have several related rows.
    pub fn is_to_many(&self) -> bool {
        matches!(self.kind, RelationKind::HasMany | RelationKind::ManyToMany)
    }

    /// Whether no row can have two related rows, since the link is the target's key or is marked `unique`.
    pub fn is_unique(&self) -> bool {
        let is_linked = |key| self.target_link.contains(key);
        !self.is_to_many() && (self.promised_unique || self.target().key.iter().all(is_linked))
    }

    /// Whether only the database can tell which rows it links.
    #[doc(hidden)]
    pub fn links_by_collation(&self) -> bool {
        self.source_columns().chain(self.target_columns()).any(|column| column.database_collation)
    }

    /// The entity that it leads to.
    #[inline]
    pub fn target(&self) -> &'static EntityMeta {
        (self.target)()
    }

    /// The join table, if the relation is many-to-many.
    pub fn join_table(&self) -> Option<&'static JoinTable> {
        self.through
    }

    /// The columns on this side that link the rows.
    #[inline]
    pub fn source_columns(&self) -> impl Iterator<Item = &'static Column> + Clone + use<> {
        (self.source)().columns_at(self.source_link)
    }

    /// The columns on the other side that link the rows.
    #[inline]
    pub fn target_columns(&self) -> impl Iterator<Item = &'static Column> + Clone + use<> {
        self.target().columns_at(self.target_link)
    }
}

// Descriptions are statics that refer to each other, so they are equal by address and print by name.
macro_rules! by_identity {
    ($($type:ty),*) => {$(
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self, other)
            }
        }

        impl Eq for $type {}

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name)
            }
        }
    )*};
}

by_identity!(EntityMeta, Column, Relation);
