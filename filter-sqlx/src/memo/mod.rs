//! Remembers a request struct's SQL for each set of parameters, so that a later request only binds its values.
//!
//! The writer stays the one source of SQL. A memo is what it wrote for the first such request, and is kept only if
//! the [`Recipe`]s give exactly the values that it bound. Whatever has no memo is written from the tree.

mod shelf;

use std::ops::Range;

use filter_spec::__private::{Arguments, Deferred};
use filter_spec::{Dialect, Value};
use smallvec::SmallVec;

use crate::Strategy;
use crate::backend::placeholder;
use crate::query::{Query, Write};
use crate::select::{Layout, LayoutKey};
use crate::sql::{Bind, Recipe, Sink};
use shelf::Shelf;

/// What is remembered of one struct on one entity.
#[derive(Default)]
struct Memory {
    statements: Shelf<Entry>,
    layouts: Shelf<(LayoutKey, Layout)>,
}

/// All that a statement's text depends on, beside the condition.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Rows {
        /// The address of a remembered [`Layout`].
        layout: usize,
        has_sort_values: bool,
        /// How many numbers it binds after the condition's values: none, a limit, or a limit and an offset.
        numbers: u8,
    },
    Count,
    Exists,
    Predicate,
    Clauses,
}

#[derive(Clone, Copy)]
struct Key {
    sent: u64,
    form: Form,
    dialect: Dialect,
    strategy: Strategy,
}

struct Entry {
    key: Key,
    /// The user's name for the root table.
    root: Option<Box<str>>,
    /// `None` if this statement is not worth trying again.
    memo: Option<Memo>,
}

pub(crate) struct Memo {
    pub text: String,
    pub has_aliases: bool,
    recipes: Vec<Recipe>,
    placeholders: Vec<Placeholder>,
}

struct Placeholder {
    at: Range<usize>,
    is_untyped: bool,
}

pub(crate) type Values<'a> = SmallVec<[Value<'a>; 8]>;

/// The layout whose key `is_it` accepts, if the query has a memory and that has room.
#[inline]
pub(crate) fn layout(
    query: &Query<'_>,
    hash: u64,
    is_it: impl Fn(&LayoutKey) -> bool,
    make: impl FnOnce() -> Option<(LayoutKey, Layout)>,
) -> Option<&'static Layout> {
    let layouts = &query.lone_request()?.memory::<Memory>()?.layouts;
    layouts.find(hash, |(key, _)| is_it(key), make).map(|(_, layout)| layout)
}

/// The statement that `write` would write, with the values of its condition put into `values`.
pub(crate) fn recall<'a>(
    query: &Query<'a>,
    dialect: Dialect,
    form: &Form,
    root: Option<&str>,
    write: Write<'_>,
    values: &mut Values<'a>,
) -> Option<&'static Memo> {
    let request = query.lone_request()?;
    let mut arguments = Arguments::default();
    let (sent, strategy) = (request.sent(&mut arguments)?, query.strategy);
    let layout = if let Form::Rows { layout, .. } = form { *layout as u64 } else { 0 };
    let is_it = |Entry { key, root: known_root, .. }: &Entry| {
        (key.sent, &key.form, key.dialect, key.strategy, known_root.as_deref()) == (sent, form, dialect, strategy, root)
    };
    let record =
        || Entry::record(query, request, &arguments, Key { sent, form: *form, dialect, strategy }, root, write);
    let entry = request.memory::<Memory>()?.statements.find(sent ^ layout.rotate_left(24), is_it, record);
    let memo = entry?.memo.as_ref()?;
    memo.recipes.iter().try_for_each(|recipe| recipe.push_values(&arguments, values))?;
    Some(memo)
}

impl Entry {
    /// `None` if these values are unusual or at fault, so that the next request may do better.
    #[cold]
    fn record<'a>(
        query: &Query<'a>,
        request: Deferred<'a>,
        arguments: &Arguments<'a>,
        key: Key,
        root: Option<&str>,
        write: Write<'_>,
    ) -> Option<Self> {
        let entry = |memo| Some(Self { key, root: root.map(Box::from), memo });
        let recipe = |term| Recipe::new(term, key.dialect, arguments);
        let recipes = request.terms(key.sent).and_then(|terms| terms.into_iter().map(recipe).collect());
        let Some(recipes): Option<Vec<_>> = recipes else { return entry(None) };
        let mut values = Values::new();
        recipes.iter().try_for_each(|recipe| recipe.push_values(arguments, &mut values))?;

        let mut recorder = Recorder::new(key.dialect);
        let text = query.write(key.dialect, root, &mut recorder, write).ok()?;
        let numbers = if let Form::Rows { numbers, .. } = key.form { numbers.into() } else { 0 };
        let agrees = recorder.values.len() == values.len() + numbers && recorder.values.starts_with(&values);
        let has_aliases = text.contains("_t");
        entry(agrees.then_some(Memo { text, has_aliases, recipes, placeholders: recorder.placeholders }))
    }
}

impl Memo {
    /// Each value as it is bound, after the text that comes before its placeholder.
    #[inline]
    pub fn binds<'v>(&self, values: &'v [Value<'v>]) -> impl Iterator<Item = (Range<usize>, Bind<'v>)> {
        let mut start = 0;
        self.placeholders.iter().zip(values).map(move |(placeholder, value)| {
            let bind = match value {
                Value::List(items) => Bind::Array(items),
                Value::Text(text) if placeholder.is_untyped => Bind::Untyped(text),
                _ => Bind::Value(value),
            };
            (std::mem::replace(&mut start, placeholder.at.end)..placeholder.at.start, bind)
        })
    }

    /// The text after the last placeholder.
    pub fn end(&self) -> &str {
        &self.text[self.placeholders.last().map_or(0, |last| last.at.end)..]
    }
}

/// Keeps a statement's values, and where their placeholders are.
pub(crate) struct Recorder {
    dialect: Dialect,
    pub values: Vec<Value<'static>>,
    placeholders: Vec<Placeholder>,
}

impl Recorder {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, values: Vec::new(), placeholders: Vec::new() }
    }
}

impl Sink for Recorder {
    fn bind(&mut self, sql: &mut String, bind: Bind<'_>) -> Result<(), sqlx::Error> {
        let value = match bind {
            Bind::Value(value) => value.clone(),
            Bind::Untyped(text) => Value::Text(text.into()),
            Bind::Array(values) => Value::List(values.to_vec()),
        };
        self.values.push(value.into_owned());
        let start = sql.len();
        placeholder(self.dialect, sql, self.values.len());
        self.placeholders.push(Placeholder { at: start..sql.len(), is_untyped: matches!(bind, Bind::Untyped(_)) });
        Ok(())
    }
}
