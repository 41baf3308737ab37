//! The SQL text and, on a path of their own, its values.

use filter_spec::{Context, Dialect, EntityMeta, ErrorKind, Value};
use smallvec::SmallVec;

use super::Strategy;
use super::joins::Join;
use crate::Error;

/// A value on its way to the database.
#[derive(Clone, Copy, Debug)]
pub enum Bind<'v> {
    Value(&'v Value<'v>),
    /// Text that PostgreSQL reads as whatever type it is compared with: an enum, `citext` or plain text.
    Untyped(&'v str),
    /// A PostgreSQL array of values of one type. It is never empty.
    Array(&'v [Value<'v>]),
}

/// Takes a statement's values.
pub trait Sink {
    /// Binds a value that follows `sql`, and writes its placeholder. It may also take the text away.
    fn bind(&mut self, sql: &mut String, bind: Bind<'_>) -> Result<(), sqlx::Error>;

    /// Whether the user's own SQL may have an alias that begins so.
    fn has_alias(&self, _prefix: &str) -> bool {
        false
    }
}

/// The name of one use of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Alias(u32);

impl Alias {
    pub const ROOT: Self = Self(0);
}

/// Writing can't fail: the first fault is kept, and [`Writer::finish`] returns it.
pub(crate) struct Writer<'w> {
    pub(super) sql: String,
    pub dialect: Dialect,
    pub context: &'w Context,
    pub(super) strategy: Strategy,
    /// The user's name for the root table.
    root: Option<&'w str>,
    /// A table that the user's statement may be changing.
    pub(super) changing: Option<&'static EntityMeta>,
    sink: &'w mut dyn Sink,
    binds: usize,
    aliases: u32,
    /// Letters added to generated aliases to keep them apart from the user's.
    padding: usize,
    pub(super) joins: SmallVec<[Join; 4]>,
    pub(super) subqueries: usize,
    /// Within the current SELECT.
    pub(super) is_under_or: bool,
    nesting: usize,
    fault: Option<Error>,
}

impl<'w> Writer<'w> {
    #[inline]
    pub fn new(
        dialect: Dialect,
        context: &'w Context,
        strategy: Strategy,
        root: Option<&'w str>,
        sink: &'w mut dyn Sink,
    ) -> Self {
        Self {
            sql: String::with_capacity(768),
            dialect,
            context,
            strategy,
            root,
            changing: None,
            sink,
            binds: 0,
            aliases: 0,
            padding: 0,
            joins: SmallVec::new(),
            subqueries: 0,
            is_under_or: false,
            nesting: 0,
            fault: None,
        }
    }

    /// The statement may be an UPDATE or a DELETE of this entity.
    pub fn may_change(&mut self, entity: &'static EntityMeta) {
        self.changing = Some(entity);
    }

    #[inline]
    pub fn finish(self) -> Result<String, Error> {
        self.fault.map_or(Ok(self.sql), Err)
    }

    #[cold]
    pub fn fail(&mut self, error: impl Into<Error>) {
        self.fault.get_or_insert(error.into());
    }

    #[cold]
    pub fn unsupported(&mut self, what: impl std::fmt::Display) {
        self.fail(Error::new(ErrorKind::Unsupported, format_args!("{what} is not available on {}", self.dialect)));
    }

    /// Refuses a request that asks for more than the database can take.
    #[cold]
    pub fn past_limit(&mut self, limit: usize, what: &str) {
        let message = format_args!("the request is past the limit of {limit} {what} in one query");
        self.fail(Error::new(ErrorKind::Rejected, message));
    }

    /// Only the program's own text can be written: a request's is never `'static`.
    #[inline(always)]
    pub fn push(&mut self, sql: &'static str) -> &mut Self {
        self.sql.push_str(sql);
        self
    }

    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.sql.push_str(itoa::Buffer::new().format(number));
        self
    }

    pub fn name(&mut self, name: &str) -> &mut Self {
        let quote = if self.dialect == Dialect::MySql { '`' } else { '"' };
        self.sql.push(quote);
        if name.bytes().any(|byte| byte == quote as u8) {
            self.sql.push_str(&name.replace(quote, &String::from_iter([quote, quote])));
        } else {
            self.sql.push_str(name);
        }
        self.sql.push(quote);
        self
    }

    pub fn table(&mut self, schema: Option<&str>, table: &str, alias: Alias) -> &mut Self {
        if let Some(schema) = schema {
            self.name(schema).push(".");
        }
        self.name(table).push(" ").alias(alias)
    }

    pub fn entity(&mut self, entity: &EntityMeta, alias: Alias) -> &mut Self {
        self.table(entity.schema, entity.table, alias)
    }

    pub fn new_alias(&mut self) -> Alias {
        if let (0, Some(root)) = (self.aliases, self.root) {
            let root = root.to_ascii_lowercase();
            let mut prefix = String::from("_t");
            while root.starts_with(&prefix) || self.sink.has_alias(&prefix) {
                prefix.push('t');
                self.padding += 1;
            }
        }
        self.aliases += 1;
        Alias(self.aliases)
    }

    #[inline]
    pub fn alias(&mut self, alias: Alias) -> &mut Self {
        match (alias, self.root) {
            (Alias::ROOT, Some(root)) => self.name(root),
            (Alias::ROOT, None) => self.push("_t0"),
            (Alias(number), _) => {
                self.sql.push_str("_t");
                self.sql.extend(std::iter::repeat_n('t', self.padding));
                self.number(number)
            }
        }
    }

    /// Writes each item, with a separator between.
    #[inline]
    pub fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &'static str,
        mut write: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.push(separator);
            }
            write(self, item);
        }
        self
    }

    /// Writes a subquery in parentheses.
    pub fn subquery(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        // MariaDB's limit, kept on all so that one request gets one answer.
        const MAX_NESTING: usize = 60;
        if self.nesting == MAX_NESTING {
            self.past_limit(MAX_NESTING, "nested subqueries");
            return self;
        }
        self.nesting += 1;
        let is_under_or = std::mem::take(&mut self.is_under_or);
        write(self.push("("));
        self.is_under_or = is_under_or;
        self.nesting -= 1;
        self.push(")")
    }

    pub fn bind_as(&mut self, bind: Bind<'_>) -> &mut Self {
        self.binds += 1;
        let limit = if self.dialect == Dialect::Sqlite { 32_766 } else { 65_535 };
        if self.binds > limit {
            if self.fault.is_none() {
                self.past_limit(limit, "bound values");
            }
        } else if let Err(error) = self.sink.bind(&mut self.sql, bind) {
            self.fail(error);
        }
        self
    }

    /// PostgreSQL's statements are cached by their text, so there the text says the type.
    #[inline]
    pub fn bind(&mut self, value: &Value<'_>) -> &mut Self {
        match value {
            Value::Null => self.push("NULL"),
            Value::Enum(variant) => self.bind_untyped(&variant.stored()),
            Value::List(_) | Value::Json(_) => {
                self.bind_text(&serde_json::to_string(value).unwrap_or_default());
                self.push(if self.dialect == Dialect::Postgres { "::jsonb" } else { "" })
            }
            _ if self.dialect == Dialect::Postgres => self.bind_as(Bind::Value(value)).push(postgres_cast(value)),
            _ => self.bind_as(Bind::Value(value)),
        }
    }

    pub fn bind_text(&mut self, text: &str) -> &mut Self {
        self.bind(&Value::Text(text.into()))
    }

    /// Binds text as the type of what it is compared with.
    pub fn bind_untyped(&mut self, value: &Value<'_>) -> &mut Self {
        match value {
            Value::Text(text) if self.dialect == Dialect::Postgres => self.bind_as(Bind::Untyped(text)),
            other => self.bind(other),
        }
    }

    pub fn bind_array(&mut self, values: &[Value<'_>]) -> &mut Self {
        self.bind_as(Bind::Array(values)).push(values.first().map_or("::text", postgres_cast)).push("[]")
    }

    /// Writes what `render` writes, and keeps it for the next time unless it has values.
    pub fn cached(&mut self, entity: &'static EntityMeta, render: impl FnOnce(&mut Self)) {
        let cache = entity.rendered.get(self.dialect);
        if let Some(Some(sql)) = cache.get() {
            self.sql.push_str(sql);
            return;
        }
        let (start, binds) = (self.sql.len(), self.binds);
        render(self);
        let reads_context = entity.columns.iter().any(super::subject::reads_context);
        let is_fixed = self.binds == binds && self.fault.is_none() && !reads_context;
        cache.get_or_init(|| is_fixed.then(|| self.sql[start..].into()));
    }
}

fn postgres_cast(value: &Value<'_>) -> &'static str {
    match value {
        Value::Bool(_) => "::bool",
        Value::Integer(_) => "::int8",
        Value::Float(_) => "::float8",
        Value::Decimal(_) => "::numeric",
        Value::Date(_) => "::date",
        Value::Time(_) => "::time",
        Value::Timestamp(_) => "::timestamp",
        Value::Instant(_) => "::timestamptz",
        Value::Uuid(_) => "::uuid",
        Value::Bytes(_) => "::bytea",
        _ => "::text",
    }
}
