//! The SQL text and its values, while they are written.

use std::borrow::Cow;
use std::fmt::Display;

use filter_spec::__internal::BoundValues;
use filter_spec::value::Kind;
use filter_spec::{Column, Context, Dialect, EntityMeta, Error, ErrorKind, SqlPiece, Value};

use super::field::{Alias, Field, Row};
use crate::sql::{Bind, Facts, Placeholder, Sql};

/// The lowest limit of any database, kept on all so that one request gets one answer.
const MAX_NESTING: usize = 60;

/// A chain of operators is as deep as it is long, and databases limit the depth.
const LONGEST_CHAIN: usize = 8;

/// How a dialect spells names and placeholders.
pub(crate) struct Lexicon {
    pub dialect: Dialect,
    pub quote: u8,
    /// `$1` in place of `?`.
    pub numbers_placeholders: bool,
    pub max_values: usize,
    /// What follows the placeholder of a value.
    pub cast: fn(&Value<'_>) -> &'static str,
    /// Whether text can be sent with no type.
    pub has_untyped_text: bool,
    /// A column as text, and as a list of texts. The column stands between each two pieces.
    pub as_text: [&'static [&'static str]; 2],
}

/// The user's own statement, which a fragment goes into.
#[derive(Clone, Copy)]
pub(crate) struct Host<'h> {
    /// Its name for the root table.
    pub root: &'h str,
    pub builder: Option<&'h dyn HostBuilder>,
}

/// A builder of the user's statement, which numbers its own placeholders. It takes each value as soon as that is
/// written, so no value is copied. The finished [`Sql`] then holds only the text after the last one.
pub trait HostBuilder {
    /// Whether its SQL may have an alias that is this prefix and a number.
    fn has_alias(&self, prefix: &str) -> bool;
    fn push(&self, text: &str, value: Bind<'_>);
}

/// Writes the value of an aggregate. That takes a plan of its own, which a writer knows nothing of.
pub(crate) type WriteAggregate<'f> = &'f dyn Fn(&mut Writer<'_>, Row, &'static Column);

/// Writing can't fail: the first error is kept, and [`Writer::finish`] returns it.
pub(crate) struct Writer<'w> {
    sql: Sql,
    lexicon: &'static Lexicon,
    context: &'w Context,
    /// Those of the sort key that is being written.
    sort_values: BoundValues,
    host: Option<Host<'w>>,
    write_aggregate: WriteAggregate<'w>,
    /// How many aliases were given out, beside the root's.
    aliases: u32,
    /// How many values were bound.
    bound: usize,
    /// Letters added to generated aliases to keep them apart from the host's. `None` until one is given out.
    padding: Option<usize>,
    /// Within the current SELECT.
    is_under_or: bool,
    nesting: usize,
    error: Option<Error>,
}

impl<'w> Writer<'w> {
    /// `aliases` is how many the plan has given out.
    #[inline]
    pub fn new(
        lexicon: &'static Lexicon,
        context: &'w Context,
        host: Option<Host<'w>>,
        aliases: u32,
        write_aggregate: WriteAggregate<'w>,
    ) -> Self {
        let room = if host.is_some_and(|host| host.builder.is_some()) { 0 } else { 12 };
        let (values, placeholders) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let sql = Sql { text: String::with_capacity(768), values, placeholders, facts: Facts::default() };
        Self {
            sql,
            lexicon,
            context,
            host,
            write_aggregate,
            sort_values: None,
            aliases,
            bound: 0,
            // The host's SQL is searched now, before this fragment makes it longer.
            padding: (aliases > 0).then(|| host.map_or(0, padding_for)),
            is_under_or: false,
            nesting: 0,
            error: None,
        }
    }

    #[inline]
    pub fn finish(self) -> Result<Sql, Error> {
        self.error.map_or(Ok(self.sql), Err)
    }

    pub fn dialect(&self) -> Dialect {
        self.lexicon.dialect
    }

    pub fn is_under_or(&self) -> bool {
        self.is_under_or
    }

    /// Asks for a plan that knows the values.
    pub fn plan_each_time(&mut self) {
        self.sql.plan_each_time();
    }

    #[cold]
    pub fn fail(&mut self, error: Error) {
        self.error.get_or_insert(error);
    }

    #[cold]
    pub fn unsupported(&mut self, what: impl Display) {
        self.fail(Error::new(ErrorKind::Unsupported, format_args!("{what} is not available on {}", self.dialect())));
    }

    /// Refuses a request that asks for more than the database can take.
    #[cold]
    pub fn past_limit(&mut self, limit: usize, what: &str) {
        if self.error.is_none() {
            let message = format_args!("the request is past the limit of {limit} {what} in one query");
            self.fail(Error::new(ErrorKind::Rejected, message));
        }
    }

    /// Only the program's own text can be written: a request's is never `'static`.
    #[inline(always)]
    pub fn push(&mut self, text: &'static str) -> &mut Self {
        // Many optional parts are empty, and copying nothing still costs a call.
        if !text.is_empty() {
            self.sql.text.push_str(text);
        }
        self
    }

    /// SQL that the user wrote, which may have subqueries of its own.
    pub fn push_users(&mut self, text: &'static str) -> &mut Self {
        const KEYWORD: &[u8] = b"select";
        self.sql.facts.subqueries +=
            text.as_bytes().windows(KEYWORD.len()).filter(|it| it.eq_ignore_ascii_case(KEYWORD)).count();
        self.push(text)
    }

    /// Lets a function write in the middle of a chain of calls.
    #[inline(always)]
    pub fn with(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        write(self);
        self
    }

    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.sql.text.push_str(itoa::Buffer::new().format(number));
        self
    }

    /// The number of an alias or a placeholder, which mostly has one digit.
    #[inline]
    fn ordinal(&mut self, number: usize) -> &mut Self {
        if number > 9 {
            return self.number(number);
        }
        self.sql.text.push(char::from(b'0' + number as u8));
        self
    }

    pub fn constant(&mut self, value: bool) {
        self.push(if value { "1 = 1" } else { "1 = 0" });
    }

    /// ` symbol `.
    #[inline]
    pub fn operator(&mut self, symbol: &'static str) -> &mut Self {
        // A symbol such as `=` is quicker to push as a character than to copy as text.
        match *symbol.as_bytes() {
            [only @ ..0x80] => self.push(" ").sql.text.push(only.into()),
            _ => _ = self.push(" ").push(symbol),
        }
        self.push(" ")
    }

    #[inline]
    pub fn name(&mut self, name: &str) -> &mut Self {
        // The mask tells the compiler that the quote is ASCII, which is quicker to push.
        let (text, quote) = (&mut self.sql.text, self.lexicon.quote & 0x7f);
        text.push(quote.into());
        if name.bytes().any(|byte| byte == quote) {
            push_doubling(text, name, quote.into());
        } else {
            text.push_str(name);
        }
        text.push(quote.into());
        self
    }

    pub fn table_name(&mut self, schema: Option<&str>, table: &str) -> &mut Self {
        if let Some(schema) = schema {
            self.name(schema).push(".");
        }
        self.name(table)
    }

    /// The row's table with its alias.
    pub fn table(&mut self, row: Row) -> &mut Self {
        let EntityMeta { schema, table, .. } = *row.entity;
        self.table_name(schema, table).push(" ").alias(row.alias)
    }

    /// For a table that one test needs within itself.
    pub fn new_alias(&mut self) -> Alias {
        self.aliases += 1;
        Alias(self.aliases)
    }

    /// Lets a further plan give out aliases. It gets and returns how many there are.
    pub fn plan<T>(&mut self, plan: impl FnOnce(u32) -> Result<(T, u32), Error>) -> Option<T> {
        let (planned, aliases) = plan(self.aliases).map_err(|error| self.fail(error)).ok()?;
        self.aliases = aliases;
        Some(planned)
    }

    #[inline(always)]
    pub fn alias(&mut self, alias: Alias) -> &mut Self {
        if let (Alias::ROOT, Some(host)) = (alias, &self.host) {
            return self.name(host.root);
        }
        self.push("_t");
        if self.padding != Some(0) {
            self.pad_alias();
        }
        self.ordinal(alias.0 as usize)
    }

    #[cold]
    fn pad_alias(&mut self) {
        for _ in 0..*self.padding.get_or_insert_with(|| self.host.map_or(0, padding_for)) {
            self.push("t");
        }
    }

    /// The column or the element, as it is stored.
    pub fn raw(&mut self, field: &Field<'_>) -> &mut Self {
        match field.column {
            Some(column) if field.is_computed() => self.computed(field.row, column),
            Some(column) if column.cast_to_text => self.cast_to_text(field, column),
            Some(_) => self.alias(field.row.alias).push(".").name(field.name),
            None => self.alias(field.row.alias).push(".value"),
        }
    }

    #[inline(never)]
    fn cast_to_text(&mut self, field: &Field<'_>, column: &Column) -> &mut Self {
        let [text, texts] = self.lexicon.as_text;
        let is_array = matches!(column.kind, Kind::List(_)) && column.separator.is_none();
        for (place, piece) in if is_array { texts } else { text }.iter().enumerate() {
            if place > 0 {
                self.alias(field.row.alias).push(".").name(field.name);
            }
            self.push(piece);
        }
        self
    }

    #[inline(never)]
    fn computed(&mut self, row: Row, column: &'static Column) -> &mut Self {
        if column.aggregate.is_some() {
            (self.write_aggregate)(self, row, column);
            return self;
        }
        let Some(pieces) = column.computed.and_then(|sql| *sql.get(self.dialect())) else {
            self.unsupported(format_args!("the computed column `{}`", column.name));
            return self;
        };
        self.push("(");
        for piece in pieces {
            match *piece {
                SqlPiece::Sql(sql) => self.push_users(sql),
                SqlPiece::Table => self.alias(row.alias),
                SqlPiece::Context(name) => self.context_value(column, name),
                _ => {
                    self.unsupported(format_args!("`{piece:?}` in the computed column `{}`", column.name));
                    return self;
                }
            };
        }
        self.push(")")
    }

    /// Lets the SQL of a computed sort key bind the key's own values.
    #[inline]
    pub fn with_sort_values(&mut self, values: &BoundValues, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.sort_values, values.clone());
        write(self);
        self.sort_values = outer;
    }

    fn context_value(&mut self, column: &Column, name: &str) -> &mut Self {
        if let Some((_, value)) =
            self.sort_values.clone().as_deref().unwrap_or_default().iter().find(|own| own.0 == name)
        {
            return self.bind(value);
        }
        let Some(value) = self.context.named_value(name) else {
            let message =
                format_args!("`{}` needs a value: give the query a `Context` with `value({name:?}, …)`", column.name);
            self.fail(Error::new(ErrorKind::MissingContext, message));
            return self;
        };
        self.bind(value)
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

    /// Joins what `write` writes by `AND` or by `OR`. An `OR` gets parentheses.
    #[inline]
    pub fn chain<T>(&mut self, items: &[T], is_and: bool, write: &mut impl FnMut(&mut Self, &T)) {
        let (open, word, close) = if is_and { ("", " AND ", "") } else { ("(", " OR ", ")") };
        let outer = self.is_under_or;
        self.is_under_or |= !is_and && items.len() > 1;
        match items {
            [] => self.constant(is_and),
            [only] => write(self, only),
            _ if items.len() <= LONGEST_CHAIN => _ = self.push(open).each(items, word, write).push(close),
            _ => {
                let parts = items.chunks(items.len().div_ceil(LONGEST_CHAIN).max(LONGEST_CHAIN));
                self.push(open).each(parts, word, |sql, part| {
                    sql.push("(").chain(part, is_and, write);
                    sql.push(")");
                });
                self.push(close);
            }
        }
        self.is_under_or = outer;
    }

    /// Writes a subquery in parentheses.
    pub fn subquery(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        if self.nesting == MAX_NESTING {
            self.past_limit(MAX_NESTING, "nested subqueries");
            return self;
        }
        self.sql.facts.subqueries += 1;
        self.nesting += 1;
        let is_under_or = std::mem::take(&mut self.is_under_or);
        write(self.push("("));
        self.is_under_or = is_under_or;
        self.nesting -= 1;
        self.push(")")
    }

    /// Writes the placeholder of a value. If it returns true, the caller has yet to add that value to the statement.
    #[must_use]
    #[inline(always)]
    fn placeholder(&mut self, bind: Bind<'_>) -> bool {
        if self.bound == self.lexicon.max_values {
            self.past_limit(self.lexicon.max_values, "bound values");
            return false;
        }
        self.bound += 1;
        if let Some(builder) = self.host.and_then(|host| host.builder) {
            builder.push(&self.sql.text, bind);
            self.sql.text.clear();
            return false;
        }
        self.own_placeholder(matches!(bind, Bind::Untyped(_)));
        true
    }

    #[inline(never)]
    fn own_placeholder(&mut self, is_untyped: bool) {
        let (start, number) = (self.sql.text.len(), self.bound);
        if self.lexicon.numbers_placeholders {
            self.push("$").ordinal(number)
        } else {
            self.push("?")
        };
        let length = (self.sql.text.len() - start) as u8;
        self.sql.placeholders.push(Placeholder { start, length, is_untyped });
    }

    pub fn bind(&mut self, value: &Value<'_>) -> &mut Self {
        match value {
            Value::Null => return self.push("NULL"),
            Value::Enum(variant) => return self.bind_untyped(&variant.stored()),
            Value::IpAddress(address) => self.text_placeholder(address.to_string()),
            Value::List(_) | Value::Json(_) => self.text_placeholder(serde_json::to_string(value).unwrap_or_default()),
            _ if self.placeholder(Bind::Value(value)) => self.sql.values.push(value.clone().into_owned()),
            _ => {}
        }
        self.push((self.lexicon.cast)(value))
    }

    fn text_placeholder(&mut self, text: String) {
        let value = Value::Text(text.into());
        if self.placeholder(Bind::Value(&value)) {
            self.sql.values.push(value);
        }
    }

    pub fn bind_text(&mut self, text: impl Into<String>) -> &mut Self {
        self.text_placeholder(text.into());
        self.push((self.lexicon.cast)(&Value::Text(Cow::Borrowed(""))))
    }

    /// A limit or an offset.
    pub fn bind_count(&mut self, rows: u64) -> &mut Self {
        self.bind(&Value::Integer(rows.try_into().unwrap_or(i64::MAX)))
    }

    /// Binds text as the type of what it is compared with.
    pub fn bind_untyped(&mut self, value: &Value<'_>) -> &mut Self {
        let Some(text) = value.as_str().filter(|_| self.lexicon.has_untyped_text) else { return self.bind(value) };
        if self.placeholder(Bind::Untyped(text)) {
            self.sql.values.push(value.clone().into_owned());
        }
        self
    }

    /// Binds values of one type as one array. There is at least one.
    pub fn bind_array(&mut self, values: &[Value<'_>]) -> &mut Self {
        let cast = values.first().map_or("", self.lexicon.cast);
        if self.placeholder(Bind::Array(values)) {
            self.sql.values.push(Value::List(values.iter().map(|value| value.clone().into_owned()).collect()));
        }
        self.push(cast).push("[]")
    }
}

fn padding_for(host: Host<'_>) -> usize {
    let is_taken = |prefix: &str| {
        let is_in_root = host.root.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        is_in_root || host.builder.is_some_and(|builder| builder.has_alias(prefix))
    };
    let mut prefix = Cow::Borrowed("_t");
    while is_taken(&prefix) {
        prefix.to_mut().push('t');
    }
    prefix.len() - "_t".len()
}

#[cold]
fn push_doubling(text: &mut String, name: &str, quote: char) {
    text.push_str(&name.replace(quote, &String::from_iter([quote, quote])));
}
