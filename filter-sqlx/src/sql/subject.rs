//! The SQL for what is compared: a column, an element of a list, or a value inside JSON.

use filter_spec::__private::Piece;
use filter_spec::tree::Operand;
use filter_spec::value::Kind;
use filter_spec::{Column, Dialect, EntityMeta, ErrorKind};

use super::{Alias, Writer};
use crate::Error;

/// The row that a condition speaks of.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub entity: &'static EntityMeta,
    pub alias: Alias,
    /// The table of elements, inside a condition on a list.
    pub(super) element: Option<Alias>,
    /// Whether many root rows can lead to this one.
    pub(super) is_shared: bool,
}

impl Place {
    pub fn new(entity: &'static EntityMeta, alias: Alias) -> Self {
        Self { entity, alias, element: None, is_shared: false }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Subject<'o> {
    /// The table of the column, or else of the elements.
    pub(super) alias: Alias,
    pub(super) column: Option<&'static Column>,
    /// Stands in for the column's name, in the middle table of a many-to-many relation.
    pub(super) name: Option<&'static str>,
    /// Set if keys lead into JSON.
    pub(super) path: Option<&'o Operand>,
    pub kind: Kind,
    /// A JSON value of any type.
    pub(super) in_json: bool,
}

/// The types of JSON that SQL tells apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum JsonType {
    Null,
    Bool,
    Number,
    Text,
    Array,
}

impl<'o> Subject<'o> {
    #[inline]
    pub fn new(place: Place, operand: &'o Operand) -> Self {
        let column = operand.column();
        let alias = place.element.filter(|_| column.is_none()).unwrap_or(place.alias);
        let path = (operand.keys().len() > 0).then_some(operand);
        Self { alias, column, name: None, path, kind: operand.kind(), in_json: operand.is_json() }
    }

    pub fn column(alias: Alias, column: &'static Column) -> Self {
        Self { alias, column: Some(column), name: None, path: None, kind: column.kind, in_json: false }
    }

    /// A column of a middle table, which is stored like the one that it refers to.
    pub fn renamed(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }

    /// An element of this list, in the table `alias`.
    pub fn element(self, alias: Alias) -> Self {
        let kind = if let Kind::List(element) = self.kind { *element } else { self.kind };
        Self { alias, column: None, name: None, path: None, kind, in_json: self.in_json }
    }

    pub(super) fn can_be_null(self) -> bool {
        self.in_json || self.column.is_none_or(|column| column.nullable)
    }

    /// Neither computed, nor a part of a list or of JSON.
    pub(super) fn is_whole_stored_column(self) -> bool {
        !self.in_json && self.column.is_some_and(|column| column.computed.is_none())
    }

    /// Whether the database holds it as JSON, as all but PostgreSQL do with a list.
    pub(super) fn is_stored_in_json(self, dialect: Dialect) -> bool {
        self.in_json || (self.column.is_none() && dialect != Dialect::Postgres)
    }

    pub(super) fn is_stored_as_text(self, dialect: Dialect) -> bool {
        self.column.is_some_and(|column| !self.in_json && *column.stored_as_text.get(dialect))
    }

    /// MariaDB rounds a number to the column's decimals to look it up, and may not compare the rows again.
    pub(super) fn is_rounded_decimal(self, dialect: Dialect) -> bool {
        let is_number = !self.is_stored_in_json(dialect) && !self.is_stored_as_text(dialect);
        dialect == Dialect::MySql && matches!(self.kind, Kind::Decimal) && is_number
    }

    pub fn has_database_collation(self) -> bool {
        self.column.is_some_and(|column| column.database_collation && !self.in_json)
    }

    /// Text, or an enum that is stored by its label.
    pub(super) fn is_text(self) -> bool {
        match self.kind {
            Kind::Enum(of) => of.variants.iter().all(|variant| variant.number.is_none()),
            kind => matches!(kind, Kind::Text),
        }
    }

    fn json_type(self) -> JsonType {
        match self.kind {
            Kind::Bool => JsonType::Bool,
            Kind::Integer(_) | Kind::Float32 | Kind::Float64 | Kind::Decimal => JsonType::Number,
            Kind::Enum(_) if !self.is_text() => JsonType::Number,
            _ => JsonType::Text,
        }
    }
}

pub(super) fn reads_context(column: &Column) -> bool {
    let forms = column.computed.into_iter().flat_map(|sql| [sql.postgres, sql.mysql, sql.sqlite]);
    forms.flatten().flatten().any(|piece| matches!(piece, Piece::Context(_)))
}

/// The subject's keys as a path for MySQL or SQLite.
fn json_path(dialect: Dialect, subject: Subject<'_>) -> String {
    let mut path = String::from("$");
    for key in subject.path.into_iter().flat_map(Operand::keys) {
        path.push('.');
        let quoted = serde_json::Value::from(key).to_string();
        if dialect == Dialect::Sqlite && key.contains('"') {
            // Older versions end a key at the first quote, escaped or not.
            path.extend(["\"", &quoted[1..quoted.len() - 1].replace("\\\"", "\\u0022"), "\""]);
        } else {
            path.push_str(&quoted);
        }
    }
    path
}

impl Writer<'_> {
    /// The column or the element, as it is stored.
    #[inline]
    pub fn raw(&mut self, subject: Subject<'_>) -> &mut Self {
        match (subject.column, subject.name) {
            (Some(column), None) if column.computed.is_some() => self.computed(subject.alias, column),
            (Some(column), name) => self.alias(subject.alias).push(".").name(name.unwrap_or(column.sql_name)),
            (None, _) => self.alias(subject.alias).push(".value"),
        }
    }

    fn computed(&mut self, alias: Alias, column: &Column) -> &mut Self {
        let Some(pieces) = column.computed.and_then(|sql| *sql.get(self.dialect)) else {
            self.unsupported(format_args!("the computed column `{}`", column.name));
            return self;
        };
        self.push("(");
        for piece in pieces {
            match *piece {
                Piece::Sql(sql) => self.push(sql),
                Piece::Table => self.alias(alias),
                Piece::Context(name) => self.context_value(column, name),
            };
        }
        self.push(")")
    }

    fn context_value(&mut self, column: &Column, name: &str) -> &mut Self {
        let Some(value) = self.context.named_value(name) else {
            let message =
                format_args!("`{}` needs a value: give the query a `Context` with `value({name:?}, …)`", column.name);
            self.fail(Error::new(ErrorKind::MissingContext, message));
            return self;
        };
        self.bind(value)
    }

    /// The value, as its kind. In JSON it is NULL if it has another type.
    #[inline]
    pub fn value(&mut self, subject: Subject<'_>) -> &mut Self {
        if subject.is_stored_in_json(self.dialect) {
            return self.json_scalar(subject);
        }
        if matches!(subject.kind, Kind::Decimal) && subject.is_stored_as_text(self.dialect) {
            return self.push("CAST(").raw(subject).as_number(Kind::Decimal);
        }
        self.raw(subject)
    }

    /// Ends a `CAST(`.
    pub(super) fn as_number(&mut self, kind: Kind) -> &mut Self {
        self.push(match (self.dialect, kind) {
            (Dialect::Postgres, Kind::Float32 | Kind::Float64) => " AS float8)",
            (Dialect::MySql, Kind::Float32 | Kind::Float64) => " AS DOUBLE)",
            (Dialect::MySql, _) => " AS DECIMAL(65, 30))",
            _ => " AS NUMERIC)",
        })
    }

    fn json_scalar(&mut self, subject: Subject<'_>) -> &mut Self {
        if matches!(subject.kind, Kind::Json) {
            return self.json(subject);
        }
        let wanted = subject.json_type();
        // The elements of a list column have its type, though a `Decimal` may be written as text.
        if subject.in_json {
            self.push("CASE WHEN ").has_json_type(subject, wanted).push(" THEN ");
        } else {
            self.push("CASE WHEN NOT (").has_json_type(subject, JsonType::Null).push(") THEN ");
        }
        match (self.dialect, wanted) {
            (Dialect::Postgres, JsonType::Bool) => self.json(subject).push("::bool"),
            (Dialect::Postgres, JsonType::Text) => self.json(subject).push(" #>> '{}'"),
            (Dialect::MySql, JsonType::Bool) => self.push("JSON_UNQUOTE(").json(subject).push(") = 'true'"),
            (Dialect::MySql, JsonType::Text) => {
                self.push("CONVERT(JSON_UNQUOTE(").json(subject).push(") USING utf8mb4)")
            }
            (Dialect::MySql, _) => self.push("CAST(JSON_UNQUOTE(").json(subject).push(")").as_number(subject.kind),
            (_, JsonType::Number) => self.push("CAST(").json(subject).as_number(subject.kind),
            _ => self.json(subject),
        };
        self.push(" END")
    }

    /// The JSON value. On SQLite a scalar comes as an SQL value.
    pub(super) fn json(&mut self, subject: Subject<'_>) -> &mut Self {
        match (self.dialect, subject.path) {
            (Dialect::Postgres, path) => {
                self.push("(").raw(subject).push("::jsonb");
                for key in path.into_iter().flat_map(Operand::keys) {
                    self.push(" -> ").bind_text(key);
                }
                self.push(")")
            }
            (Dialect::MySql, None) => self.raw(subject),
            (Dialect::MySql, Some(_)) => self.push("JSON_EXTRACT(").document_and_path(subject),
            (_, None) if subject.column.is_none() => self.raw(subject),
            _ => self.push("json_extract(").document_and_path(subject),
        }
    }

    /// Ends a call of a JSON function.
    fn document_and_path(&mut self, subject: Subject<'_>) -> &mut Self {
        let mut path = json_path(self.dialect, subject);
        if self.dialect == Dialect::Sqlite && subject.column.is_none() {
            // An element that is text comes without its quotes, and so is no JSON.
            self.push("CASE ").alias(subject.alias).push(".type WHEN 'object' THEN ").raw(subject).push(" END");
        } else if self.dialect == Dialect::MySql && path.contains("\"-") {
            // MariaDB reads no key that begins with `-`, and finds an escaped one only if it is stored escaped.
            let (plain, escaped) = ("\"-", "\"\\u002d");
            path = path.replace(plain, escaped);
            self.push("REPLACE(").raw(subject).push(", ").bind_text(plain).push(", ").bind_text(escaped).push(")");
        } else {
            self.raw(subject);
        }
        self.push(", ").bind_text(&path).push(")")
    }

    /// Whether the JSON value has this type. A missing one is `Null`.
    pub(super) fn has_json_type(&mut self, subject: Subject<'_>, wanted: JsonType) -> &mut Self {
        self.push(if wanted == JsonType::Null { "COALESCE(" } else { "" });
        let [null, boolean, number, text, array] = match self.dialect {
            Dialect::Postgres => {
                self.push("jsonb_typeof").json(subject);
                [", 'null') = 'null'", " = 'boolean'", " = 'number'", " = 'string'", " = 'array'"]
            }
            Dialect::MySql => {
                self.push("JSON_TYPE(").json(subject).push(")");
                let number = " IN ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL')";
                [", 'NULL') = 'NULL'", " = 'BOOLEAN'", number, " = 'STRING'", " = 'ARRAY'"]
            }
            _ => {
                if subject.column.is_none() && subject.path.is_none() {
                    self.alias(subject.alias).push(".type");
                } else {
                    self.push("json_type(").document_and_path(subject);
                }
                [", 'null') = 'null'", " IN ('true', 'false')", " IN ('integer', 'real')", " = 'text'", " = 'array'"]
            }
        };
        self.push(match wanted {
            JsonType::Null => null,
            JsonType::Bool => boolean,
            JsonType::Number => number,
            JsonType::Text => text,
            JsonType::Array => array,
        })
    }

    /// The value in a form that equals only itself, whatever the collation.
    pub fn exact(&mut self, subject: Subject<'_>) -> &mut Self {
        match self.dialect {
            _ if !subject.is_text() || subject.has_database_collation() => self.value(subject),
            Dialect::Postgres => self.push("CAST(").value(subject).push(" AS text)"),
            Dialect::MySql if subject.is_stored_in_json(self.dialect) => {
                self.push("CAST(").value(subject).push(" AS BINARY)")
            }
            // The bytes of another character set would not be those of the value.
            Dialect::MySql => self.push("CAST(CONVERT(").value(subject).push(" USING utf8mb4) AS BINARY)"),
            _ => self.value(subject).push(" COLLATE BINARY"),
        }
    }

    /// The same, ordered by its bytes.
    pub fn ordered_exactly(&mut self, subject: Subject<'_>) -> &mut Self {
        let needs_collation =
            self.dialect == Dialect::Postgres && subject.is_text() && !subject.has_database_collation();
        self.exact(subject).push(if needs_collation { " COLLATE \"C\"" } else { "" })
    }
}
