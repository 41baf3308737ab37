//! The text of the crates that are timed. All have the same structs with the same fields.

pub const ENTITIES: usize = 50;

/// How a crate's structs are annotated.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// serde's `Deserialize` on the requests, and sqlx's `FromRow` on the entities.
    Derives,
    NamedEntity,
    AnyEntity,
}

/// What a person changes in one module between two checks.
#[derive(Clone, Copy, PartialEq)]
pub enum Edit {
    AddFilter,
    AddColumn,
}

const COLUMNS: [(&str, &str); 12] = [
    ("id", "i64"),
    ("owner_id", "i64"),
    ("name", "String"),
    ("code", "String"),
    ("note", "Option<String>"),
    ("status", "Status"),
    ("quantity", "i32"),
    ("price", "Decimal"),
    ("rating", "Option<f64>"),
    ("active", "bool"),
    ("due", "Option<NaiveDate>"),
    ("created", "DateTime<Utc>"),
];

/// Each parameter's name and type, and the keys of its filter.
const FILTERS: [(&str, &str, &str); 20] = [
    ("id", "Option<Vec<i64>>", "op = IsIn"),
    ("name", "Option<String>", "op = Like, ignore_case"),
    ("code", "Option<String>", "op = Equals"),
    ("code_prefix", "Option<String>", r#"path = "code", op = StartsWith"#),
    ("has_note", "Option<bool>", r#"path = "note", op = IsNotNull"#),
    ("status", "Option<Vec<Status>>", "op = IsIn"),
    ("not_status", "Option<Status>", r#"path = "status", op = NotEquals"#),
    ("min_quantity", "Option<i32>", r#"path = "quantity", op = GreaterOrEquals"#),
    ("max_quantity", "Option<i32>", r#"path = "quantity", op = LessOrEquals"#),
    ("min_price", "Option<Decimal>", r#"path = "price", op = GreaterOrEquals"#),
    ("max_price", "Option<Decimal>", r#"path = "price", op = LessOrEquals"#),
    ("rating", "Option<f64>", "op = Greater"),
    ("active", "Option<bool>", "op = Equals, default = true"),
    ("due_before", "Option<NaiveDate>", r#"path = "due", op = Less"#),
    ("since", "Option<DateTime<Utc>>", r#"path = "created", op = GreaterOrEquals"#),
    ("owner", "Option<String>", r#"path = "owner.name", op = Like, ignore_case"#),
    ("owner_status", "Option<Status>", r#"path = "owner.status", op = Equals"#),
    ("group", "Option<String>", r#"path = "owner.owner.code", op = Equals"#),
    ("part", "Option<String>", r#"path = "parts.name", op = Like"#),
    ("without_part", "Option<i64>", r#"path = "parts.id", op = Equals, negate"#),
];

const ADDED_COLUMN: (&str, &str) = ("weight", "Option<i32>");
const ADDED_FILTER: (&str, &str, &str) = ("max_rating", "Option<f64>", r#"path = "rating", op = Less"#);

impl Side {
    pub const ALL: [Self; 3] = [Self::Derives, Self::NamedEntity, Self::AnyEntity];

    pub fn package(self) -> &'static str {
        match self {
            Self::Derives => "derives",
            Self::NamedEntity => "named-entity",
            Self::AnyEntity => "any-entity",
        }
    }

    pub fn root(self) -> String {
        let status = match self {
            Self::Derives => "#[derive(serde::Deserialize, sqlx::Type)]",
            _ => "#[derive(filter_spec::Scalar)]",
        };
        let modules: String = (0..ENTITIES).map(|index| format!("pub mod table{index};\n")).collect();
        format!("{modules}\n{status}\npub enum Status {{\n    Draft,\n    Open,\n    Closed,\n}}\n")
    }

    /// An entity, which belongs to the next and has many of the one before, and its request struct.
    pub fn module(self, index: usize, edit: Option<Edit>) -> String {
        let (owner, part) = ((index + 1) % ENTITIES, (index + ENTITIES - 1) % ENTITIES);
        let (owner, part) = (format!("crate::table{owner}::Row{owner}"), format!("crate::table{part}::Row{part}"));
        let columns = COLUMNS.into_iter().chain((edit == Some(Edit::AddColumn)).then_some(ADDED_COLUMN));
        let columns: String = columns.map(|(name, ty)| format!("    pub {name}: {ty},\n")).collect();
        let filters = FILTERS.into_iter().chain((edit == Some(Edit::AddFilter)).then_some(ADDED_FILTER));
        let field = |(name, ty, keys)| match self {
            Self::Derives => format!("    pub {name}: {ty},\n"),
            _ => format!("    #[filter({keys})]\n    pub {name}: {ty},\n"),
        };
        let fields: String = filters.map(field).collect();
        let entity = if self == Self::NamedEntity { format!("(entity = Row{index})") } else { String::new() };
        let imports = "use chrono::{DateTime, NaiveDate, Utc};\nuse rust_decimal::Decimal;\n\nuse crate::Status;";
        if self == Self::Derives {
            return format!(
                r#"{imports}

#[derive(sqlx::FromRow)]
pub struct Row{index} {{
{columns}    #[sqlx(skip)]
    pub owner: Option<Box<{owner}>>,
    #[sqlx(skip)]
    pub parts: Vec<{part}>,
}}

#[derive(serde::Deserialize)]
pub struct Search{index} {{
{fields}}}
"#
            );
        }
        format!(
            r#"use filter_spec::prelude::*;
use filter_sqlx::Select;
{imports}

#[derive(Entity)]
pub struct Row{index} {{
{columns}    #[belongs_to(foreign_key = "owner_id")]
    pub owner: One<{owner}>,
    #[has_many(foreign_key = "owner_id")]
    pub parts: Many<{part}>,
}}

#[conjunction{entity}]
pub struct Search{index} {{
{fields}}}

pub fn select(search: &Search{index}) -> Select<'_, Row{index}> {{
    Select::new().filter(search)
}}
"#
        )
    }
}
