//! What SQL refers to: a row under its alias, and a value in that row.

use filter_spec::tree::{Aggregation, Operand};
use filter_spec::value::Kind;
use filter_spec::{Column, Dialect, EntityMeta};

/// The name of one use of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Alias(pub u32);

impl Alias {
    pub const ROOT: Self = Self(0);
}

/// The row that a condition speaks of.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub entity: &'static EntityMeta,
    pub alias: Alias,
    /// The table of elements, inside a condition on a list.
    pub element: Option<Alias>,
    /// The join table that led to this row.
    pub join_table: Option<Alias>,
    /// Whether many root rows can lead to this one.
    pub is_shared: bool,
    pub aggregates: Aggregates,
}

/// Where the values of a row's aggregates come from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aggregates {
    /// The related rows within the scopes.
    Scoped,
    /// All related rows, as it is within a scope.
    Unscoped,
    /// The groups of the current SELECT. The row is then the last of the aggregate's path.
    Grouped { is_scoped: bool },
}

impl Row {
    pub fn new(entity: &'static EntityMeta, alias: Alias) -> Self {
        Self { entity, alias, element: None, join_table: None, is_shared: false, aggregates: Aggregates::Scoped }
    }

    /// The same row, whose aggregates see the rows that this one does.
    pub fn for_aggregation(self, aggregation: &Aggregation) -> Self {
        Self {
            aggregates: if aggregation.ignores_scopes() { Aggregates::Unscoped } else { Aggregates::Scoped },
            ..self
        }
    }

    pub fn root(entity: &'static EntityMeta) -> Self {
        Self::new(entity, Alias::ROOT)
    }

    pub fn column(self, column: &'static Column) -> Field<'static> {
        let name = column.sql_name;
        Field { row: self, column: Some(column), name, path: None, kind: column.kind, in_json: false }
    }

    /// The columns of the primary key.
    pub fn key(self) -> impl Iterator<Item = Field<'static>> + Clone {
        self.entity.key().map(move |column| self.column(column))
    }

    #[inline]
    pub fn field(self, operand: &Operand) -> Field<'_> {
        let column = operand.column();
        let alias = self.element.filter(|_| column.is_none()).unwrap_or(self.alias);
        Field {
            row: Row { alias, ..self },
            column,
            name: column.map_or("", |column| column.sql_name),
            path: (operand.keys().len() > 0).then_some(operand),
            kind: operand.kind(),
            in_json: operand.is_json(),
        }
    }
}

/// What is compared: a column, an element of a list, or a value inside JSON.
#[derive(Clone, Copy)]
pub(crate) struct Field<'o> {
    /// For an element, its alias is that of the table of elements.
    pub row: Row,
    /// `None` for an element.
    pub column: Option<&'static Column>,
    /// The column's name in the database.
    pub name: &'static str,
    /// Set if keys lead into JSON.
    pub path: Option<&'o Operand>,
    pub kind: Kind,
    /// A JSON value of any type.
    pub in_json: bool,
}

/// The types of JSON that SQL tells apart.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum JsonType {
    Null,
    Bool,
    Number,
    Text,
    Array,
    Object,
}

impl<'o> Field<'o> {
    /// The column of a join table that refers to this one, and is stored like it.
    pub fn in_join_table(&self, alias: Alias, name: &'static str) -> Self {
        Self { row: Row { alias, join_table: Some(alias), ..self.row }, name, ..*self }
    }

    /// An element of this list, in the table `alias`.
    pub fn element(&self, alias: Alias) -> Self {
        let kind = if let Kind::List(element) = self.kind { *element } else { self.kind };
        Self { row: Row { alias, ..self.row }, column: None, name: "", path: None, kind, in_json: self.in_json }
    }

    /// The keys that lead into JSON.
    pub fn keys(&self) -> impl Iterator<Item = &'o str> + use<'o> {
        self.path.into_iter().flat_map(Operand::keys)
    }

    pub fn can_be_null(&self) -> bool {
        self.in_json || self.column.is_none_or(|column| column.nullable)
    }

    pub fn is_in_join_table(&self) -> bool {
        self.row.join_table == Some(self.row.alias)
    }

    /// An expression: SQL of the user's, or an aggregate.
    pub fn is_computed(&self) -> bool {
        self.column.is_some_and(|column| column.sql_name().is_none()) && !self.is_in_join_table()
    }

    /// An expression that the user wrote, whose type only the database knows.
    pub fn is_users_sql(&self) -> bool {
        self.is_computed() && !self.is_aggregate()
    }

    /// Its SQL is ours, so it has the very digits and spelling that a client reads.
    pub fn is_aggregate(&self) -> bool {
        self.column.is_some_and(|column| column.aggregate.is_some())
    }

    /// Neither computed, nor a part of a list or of JSON. Only such a field can have an index.
    pub fn is_stored_column(&self) -> bool {
        !self.in_json && self.column.is_some() && !self.is_computed()
    }

    /// Whether it is in JSON on a database that keeps its lists there too.
    pub fn is_json_or_element(&self) -> bool {
        self.in_json || self.column.is_none()
    }

    pub fn is_stored_as_text(&self, dialect: Dialect) -> bool {
        self.column.is_some_and(|column| !self.in_json && *column.stored_as_text.get(dialect))
    }

    /// What is between the items, if this is a list that is kept as text.
    pub fn separator(&self) -> Option<&'static str> {
        self.column?.separator
    }

    /// The same field, taken as the text that is stored.
    pub fn as_text(&self) -> Self {
        Self { kind: Kind::Text, ..*self }
    }

    pub fn has_database_collation(&self) -> bool {
        self.column.is_some_and(|column| column.database_collation && !self.in_json)
    }

    /// Text, or an enum that is stored by its label.
    pub fn is_text(&self) -> bool {
        match self.kind {
            Kind::Enum(of) => of.variants.iter().all(|variant| variant.number.is_none()),
            kind => matches!(kind, Kind::Text),
        }
    }

    /// Text that must equal only itself, whatever its collation.
    pub fn is_exact_text(&self) -> bool {
        self.is_text() && !self.has_database_collation()
    }

    pub fn json_type(&self) -> JsonType {
        match self.kind {
            Kind::Bool => JsonType::Bool,
            Kind::Integer(_) | Kind::Float32 | Kind::Float64 | Kind::Decimal => JsonType::Number,
            Kind::Enum(_) if !self.is_text() => JsonType::Number,
            _ => JsonType::Text,
        }
    }
}
