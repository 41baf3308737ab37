//! The field of a request struct that holds its sorting, paging, fields, includes, facets and stats.

use serde::ser::{self, Serialize, SerializeMap, Serializer};

use super::description::Description;
use super::spec::ListingSpec;
use crate::list::query::{ListNames, Paging, Start};
use crate::list::sort::{SentKey, one_of, read_sort};
use crate::value::{Value, ValueError};
use crate::{Limits, ParamError};

/// The sorting, paging, fields, relations, facets and stats that a request asks for.
///
/// [`#[listing(…)]`](macro@crate::conjunction#sorting-and-paging) on the field says what is allowed. What a setter is
/// given is checked against that when the query is made, so it may come from a client.
///
/// ```
/// use filter_spec::prelude::*;
/// use filter_sqlx::Select;
///
/// #[derive(Entity)]
/// struct Book {
///     id: i64,
///     title: String,
///     year: i32,
/// }
///
/// #[conjunction(entity = Book)]
/// struct BookSearch {
///     #[listing(sort("title", "year"), default_sort = "-year", max_per_page = 50)]
///     listing: Listing,
/// }
///
/// # #[tokio::main]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let pool = sqlx::SqlitePool::connect("sqlite::memory:").await?;
/// # let rows = "CREATE TABLE book (id INTEGER PRIMARY KEY, title TEXT, year INTEGER);
/// #     INSERT INTO book VALUES (1, 'Emma', 1815), (2, 'Persuasion', 1817), (3, 'Northanger Abbey', 1817)";
/// # sqlx::raw_sql(rows).execute(&pool).await?;
/// let search = BookSearch::from_query("sort=-title&per_page=2")?;
/// let page = Select::<Book>::new().filter(&search).fetch_page(&pool).await?;
/// assert_eq!([&page.items[0].title, &page.items[1].title], ["Persuasion", "Northanger Abbey"]);
///
/// assert_eq!(search.listing, Listing::default().with_sort("-title").with_per_page(2));
/// assert!(BookSearch::from_query("sort=id").is_err());
/// # Ok(())
/// # }
/// ```
///
/// It serializes as the parameters that are set. Put `#[derive(Serialize)]` below `#[conjunction]`, and they stand beside
/// the struct's own, under the names that the listing gives them.
///
/// ```
/// use filter_spec::prelude::*;
///
/// #[conjunction]
/// #[derive(serde::Serialize)]
/// struct BookSearch {
///     #[filter]
///     year: i32,
///     #[listing(sort("title"), rename(per_page = "size"))]
///     listing: Listing,
/// }
///
/// let search = BookSearch { year: 1815, listing: Listing::default().with_sort("-title").with_per_page(5) };
/// assert_eq!(serde_json::to_string(&search)?, r#"{"year":1815,"sort":"-title","size":5}"#);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Listing {
    pub(crate) sort: Vec<String>,
    pub(crate) order_by: Vec<String>,
    pub(crate) page: Option<i64>,
    pub(crate) per_page: Option<i64>,
    pub(crate) limit: Option<i64>,
    pub(crate) offset: Option<i64>,
    pub(crate) cursor: Option<String>,
    pub(crate) fields: Vec<String>,
    pub(crate) include: Vec<String>,
    pub(crate) facets: Vec<String>,
    pub(crate) direction: Option<String>,
    pub(crate) after: Option<String>,
    pub(crate) before: Option<String>,
    pub(crate) stats: Vec<String>,
}

fn split(names: &str) -> Vec<String> {
    names.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

fn saturated(number: u64) -> Option<i64> {
    Some(number.try_into().unwrap_or(i64::MAX))
}

impl Listing {
    /// Sorts as `sort=` would: `"-total,date"`.
    #[must_use]
    pub fn with_sort(self, keys: &str) -> Self {
        Self { sort: split(keys), order_by: Vec::new(), ..self }
    }

    /// Starts at this page, from 1.
    #[must_use]
    pub fn with_page(self, page: u64) -> Self {
        Self { page: saturated(page), ..self.at_start() }
    }

    /// Skips this many rows.
    #[must_use]
    pub fn with_offset(self, rows: u64) -> Self {
        Self { offset: saturated(rows), ..self.at_start() }
    }

    /// Starts at a page's `next` or `previous` cursor.
    #[must_use]
    pub fn with_cursor(self, cursor: impl Into<String>) -> Self {
        Self { cursor: Some(cursor.into()), ..self.at_start() }
    }

    /// Starts after the row with this key.
    #[must_use]
    pub fn with_after(self, key: impl ToString) -> Self {
        Self { after: Some(key.to_string()), ..self.at_start() }
    }

    /// Ends just before the row with this key.
    #[must_use]
    pub fn with_before(self, key: impl ToString) -> Self {
        Self { before: Some(key.to_string()), ..self.at_start() }
    }

    fn at_start(self) -> Self {
        Self { page: None, offset: None, cursor: None, after: None, before: None, ..self }
    }

    /// Sets the direction, `"asc"` or `"desc"`, of the sort keys that have none of their own.
    #[must_use]
    pub fn with_direction(self, direction: &str) -> Self {
        Self { direction: Some(direction.into()), ..self }
    }

    /// Sets the size of a page.
    #[must_use]
    pub fn with_per_page(self, rows: u64) -> Self {
        Self { per_page: saturated(rows), limit: None, ..self }
    }

    /// Selects fields as `fields=` would: `"name,album.title"`.
    #[must_use]
    pub fn with_fields(self, fields: &str) -> Self {
        Self { fields: split(fields), ..self }
    }

    /// Loads relations as `include=` would: `"album.artist,genre"`.
    #[must_use]
    pub fn with_include(self, relations: &str) -> Self {
        Self { include: split(relations), ..self }
    }

    /// Asks for facets as `facets=` would: `"genre,playlist"`.
    #[must_use]
    pub fn with_facets(self, facets: &str) -> Self {
        Self { facets: split(facets), ..self }
    }

    /// Asks for stats as `stats=` would: `"total,tax"`.
    #[must_use]
    pub fn with_stats(self, stats: &str) -> Self {
        Self { stats: split(stats), ..self }
    }
}

impl Serialize for Listing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [direction, after, before, stats] = ["direction", "after", "before", "stats"].map(Some);
        self.serialize_as(&ListNames { direction, after, before, stats, ..ListNames::DEFAULT }, serializer)
    }
}

impl Listing {
    /// Lists are written with commas, since serde_urlencoded writes no sequence.
    pub(crate) fn serialize_as<S: Serializer>(&self, names: &ListNames, serializer: S) -> Result<S::Ok, S::Error> {
        let joined = |items: &[String]| (!items.is_empty()).then(|| items.join(","));
        let texts = [
            ("sort", Some(names.sort), joined(&self.sort)),
            ("order_by", Some(names.order_by), joined(&self.order_by)),
            ("direction", names.direction, self.direction.clone()),
            ("fields", Some(names.fields), joined(&self.fields)),
            ("include", Some(names.include), joined(&self.include)),
            ("facets", Some(names.facets), joined(&self.facets)),
            ("stats", names.stats, joined(&self.stats)),
            ("cursor", Some(names.cursor), self.cursor.clone()),
            ("after", names.after, self.after.clone()),
            ("before", names.before, self.before.clone()),
        ];
        let numbers = [
            (names.page, self.page),
            (names.per_page, self.per_page),
            (names.limit, self.limit),
            (names.offset, self.offset),
        ];
        let mut map = serializer.serialize_map(None)?;
        for (role, name, text) in texts {
            if let Some(text) = text {
                map.serialize_entry(name.ok_or_else(|| <S::Error as ser::Error>::custom(not_offered(role)))?, &text)?;
            }
        }
        for (name, number) in numbers {
            if let Some(number) = number {
                map.serialize_entry(name, &number)?;
            }
        }
        map.end()
    }
}

impl ListingSpec {
    /// The largest page.
    pub fn largest_page(&self, limits: &Limits) -> u64 {
        self.max_per_page.unwrap_or(limits.page_rows as u64)
    }

    /// What `sort` may name: the keys, and then the named orders.
    pub fn sort_names(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.sorts.iter().map(|sort| sort.name).chain(self.orders.iter().map(|order| order.name))
    }

    /// What `include` may name: each declared path, and the relations on the way to it.
    pub fn includable(&self) -> Vec<&'static str> {
        let mut all = Vec::new();
        for path in self.includes {
            for start in path.match_indices('.').map(|(dot, _)| &path[..dot]).chain([*path]) {
                if !all.contains(&start) {
                    all.push(start);
                }
            }
        }
        all
    }
}

#[cold]
pub(crate) fn refusal(name: &str, received: &str, cause: ValueError) -> ParamError {
    ParamError::new(name, cause).with_received(received)
}

impl Listing {
    /// The sort, as places in the declared keys, and the paging. They mean nothing if errors were added.
    pub(crate) fn check(
        &self,
        spec: &'static ListingSpec,
        description: &Description,
        errors: &mut Vec<ParamError>,
    ) -> (Vec<SentKey>, Paging<'_>) {
        if !(self.include.is_empty() && self.facets.is_empty() && self.fields.is_empty() && self.stats.is_empty()) {
            self.check_names(spec, description, errors);
        }
        if let Some(sent) = &self.direction {
            match spec.names.direction {
                Some(_) if self.is_descending().is_some() => {}
                Some(name) => errors.push(refusal(name, sent, ValueError::expected("asc or desc"))),
                None => errors.push(not_offered("direction")),
            }
        }
        let sort = if self.sort.is_empty() && self.order_by.is_empty() { Vec::new() } else { self.sort(spec, errors) };
        (sort, self.paging(spec, &description.spec.limits, errors))
    }

    /// `None` unless a valid direction was sent.
    pub(super) fn is_descending(&self) -> Option<bool> {
        let sent = self.direction.as_deref()?.trim();
        ["asc", "desc"].iter().position(|word| word.eq_ignore_ascii_case(sent)).map(|place| place == 1)
    }

    /// The name and the value of `after` or `before`.
    pub(crate) fn row_key(&self, spec: &ListingSpec) -> Option<(&'static str, &str)> {
        spec.names.after.zip(self.after.as_deref()).or(spec.names.before.zip(self.before.as_deref()))
    }

    fn start_at_row(&self, spec: &ListingSpec, errors: &mut Vec<ParamError>) -> Option<Start<'_>> {
        let names = &spec.names;
        let (name, usual_name, start) = match (&self.after, &self.before) {
            (Some(key), _) => (names.after, "after", Start::After(Value::Text(key.into()))),
            (_, Some(key)) => (names.before, "before", Start::Before(Value::Text(key.into()))),
            (None, None) => return None,
        };
        let before = names.before.filter(|_| self.after.is_some() && self.before.is_some());
        let other = before.or(self.page.map(|_| names.page)).or(self.offset.map(|_| names.offset));
        match name {
            Some(name) => errors.extend(other.map(|other| conflict(name, other))),
            None => errors.push(not_offered(usual_name)),
        }
        Some(start)
    }

    #[inline(never)]
    fn check_names<'d>(&self, spec: &ListingSpec, description: &'d Description, errors: &mut Vec<ParamError>) {
        let names = &spec.names;
        let mut declared = |name, what, sent: &[String], allowed: &mut dyn Iterator<Item = &'d str>| {
            if !sent.is_empty() {
                let allowed: Vec<_> = allowed.collect();
                let unknown = sent.iter().find(|item| !allowed.contains(&item.as_str()));
                errors.extend(unknown.map(|item| refusal(name, item, one_of(what, allowed.iter()))));
            }
        };
        declared(names.include, "relation", &self.include, &mut description.include_names.iter().map(String::as_str));
        declared(
            names.stats.unwrap_or("stats"),
            "number with stats",
            &self.stats,
            &mut spec.stats.iter().map(|stats| stats.name),
        );
        declared(names.facets, "facet", &self.facets, &mut spec.facets.iter().map(|facet| facet.name));
        if let Some(fields) = &description.field_names {
            declared(names.fields, "field", &self.fields, &mut fields.iter().map(String::as_str));
        }
    }

    #[inline(never)]
    fn sort(&self, spec: &ListingSpec, errors: &mut Vec<ParamError>) -> Vec<SentKey> {
        let (name, items) = match (self.sort.is_empty(), self.order_by.is_empty()) {
            (_, true) => (spec.names.sort, &self.sort),
            (true, false) => (spec.names.order_by, &self.order_by),
            (false, false) => {
                errors.push(conflict(spec.names.order_by, spec.names.sort));
                return Vec::new();
            }
        };
        let keys = read_sort(items.iter().map(String::as_str), spec.sort_names());
        keys.map_err(|(item, cause)| errors.push(refusal(name, item, cause))).unwrap_or_default()
    }

    fn paging(&self, spec: &'static ListingSpec, limits: &Limits, errors: &mut Vec<ParamError>) -> Paging<'_> {
        let names = &spec.names;
        let mut within = |name, sent: Option<i64>, least: u64, most: u64| {
            let number = u64::try_from(sent?).ok().filter(|number| (least..=most).contains(number));
            if number.is_none() {
                refuse_number(name, sent?, least, most, errors);
            }
            number
        };
        let largest = spec.largest_page(limits);
        let sizes = [within(names.per_page, self.per_page, 1, largest), within(names.limit, self.limit, 1, largest)];
        let size = sizes[0].or(sizes[1]).unwrap_or(spec.per_page.min(largest)).max(1);
        let furthest = (i64::MAX as u64 - 1).saturating_sub(size);
        let page = self.page.and_then(|_| within(names.page, self.page, 1, furthest / size));
        let offset = within(names.offset, self.offset, 0, furthest);

        if matches!(sizes, [Some(per_page), Some(limit)] if per_page != limit) {
            errors.push(conflict(names.limit, names.per_page));
        }
        let start = match (page, offset, &self.cursor) {
            // A cursor wins over any other start, since a client may just append it to its first request.
            (.., Some(cursor)) => Start::Cursor(cursor.into()),
            _ if let Some(start) = self.start_at_row(spec, errors) => start,
            (Some(_), Some(_), None) => {
                errors.push(conflict(names.offset, names.page));
                Start::Page(1)
            }
            (None, Some(offset), None) => Start::Offset(offset),
            (page, None, None) => Start::Page(page.unwrap_or(1)),
        };
        Paging { start, size, total: spec.total, total_cap: spec.total_cap, names }
    }
}

#[cold]
fn refuse_number(name: &str, sent: i64, least: u64, most: u64, errors: &mut Vec<ParamError>) {
    // A huge upper bound would only distract where the number is too low.
    let cause = match sent < least as i64 && most > u32::MAX.into() {
        true => ValueError::expected(format_args!("a whole number of at least {least}")),
        false => ValueError::expected(format_args!("a whole number from {least} to {most}")),
    };
    errors.push(refusal(name, &sent.to_string(), cause));
}

/// Only a setter can give a listing what it does not declare.
#[cold]
fn not_offered(name: &str) -> ParamError {
    ParamError::new(name, "this list does not offer it")
}

#[cold]
fn conflict(name: &str, other: &str) -> ParamError {
    ParamError::new(name, format_args!("expected either this or `{other}`, not both"))
}
