//! What a Goyave query asks beside its condition: `fields`, `join`, `sort` and paging.

use super::Param;
use crate::client::compare::Literal;
use crate::client::fault::{Fault, within};
use crate::client::field::Start;
use crate::client::policy::Capability;
use crate::client::policy::access::Relations;
use crate::client::reader::{Halt, Reader};
use crate::entity::Column;
use crate::list::query::{self, Paging, Selection};
use crate::list::sort::SortKey;
use crate::request::spec::ListNames;
use crate::value::{Scalar, Value};

/// `None` is all.
type Columns = Option<Vec<&'static Column>>;

fn union(first: Columns, second: Columns) -> Columns {
    let (mut columns, more) = first.zip(second)?;
    columns.extend(more);
    columns.sort_by_key(|column| column.index);
    columns.dedup();
    Some(columns)
}

fn loaded_relations(selection: &Selection) -> usize {
    selection.includes.iter().map(|(_, inner)| 1 + loaded_relations(inner)).sum()
}

impl Reader<'_> {
    pub(super) fn selection(&mut self, fields: &[Param<'_>], joins: &[Param<'_>]) -> Result<Selection, Halt> {
        let mut named = Vec::new();
        for param in fields.iter().filter(|param| !param.value.trim().is_empty()) {
            named.push(self.at(&param.name, |reader| reader.columns(&[], &param.value))?);
        }
        let mut selection = Selection { fields: named.into_iter().reduce(union).flatten(), includes: Vec::new() };
        let mut joined: Vec<Vec<_>> = Vec::new();
        for param in joins {
            self.at(&param.name, |reader| {
                let (path, names) = param.value.split_once("||").unwrap_or((&param.value, ""));
                let path = Some(path.trim()).filter(|path| !path.is_empty());
                let path =
                    path.ok_or_else(|| Fault::malformed("`relation` or `relation||field,field`").given(&param.value));
                let Some(path) = reader.accept(path)? else { return Ok(()) };
                if !reader.may(Capability::Join)? {
                    return Ok(());
                }
                let relations = reader.rules.relations(path).map_err(|fault| fault.given(&param.value));
                let Some(relations) = reader.accept(relations)? else { return Ok(()) };
                let columns = if names.trim().is_empty() { None } else { reader.columns(&relations, names)? };

                // A relation that is only passed through has all its fields, until a join of its own names some.
                let fields = &mut selection.include(&relations).fields;
                *fields = if joined.contains(&relations) { union(fields.take(), columns) } else { columns };
                if !joined.contains(&relations) {
                    joined.push(relations);
                }
                let limit = reader.rules.limits.conditions;
                reader.accept(within(loaded_relations(&selection), limit, "relations to load")).map(drop)
            })?;
        }
        Ok(selection)
    }

    fn columns(&mut self, at: &Relations, names: &str) -> Result<Columns, Halt> {
        if !self.may(Capability::Fields)? {
            return Ok(None);
        }
        let mut columns = Vec::new();
        for (count, name) in names.split(',').map(str::trim).filter(|name| !name.is_empty()).enumerate() {
            self.accept(within(count + 1, self.rules.limits.list_items, "items in a list"))?;
            columns.extend(self.accept(self.rules.column(at, name).map_err(|fault| fault.given(name)))?);
        }
        Ok(union(Some(columns), Some(Vec::new())))
    }

    pub(super) fn sort(&mut self, params: &[Param<'_>]) -> Result<Vec<SortKey>, Halt> {
        let mut keys: Vec<SortKey> = Vec::new();
        for param in params {
            self.at(&param.name, |reader| {
                // A key that comes again can't change the order.
                let is_new = |key: &SortKey| {
                    !keys.iter().any(|earlier| earlier.relations == key.relations && earlier.operand == key.operand)
                };
                let key = reader.sort_key(&param.value)?.filter(is_new);
                keys.extend(key);
                reader.accept(within(keys.len(), reader.rules.limits.depth, "sort keys"))
            })?;
        }
        if keys.is_empty() {
            keys.extend(self.rules.default_sort.iter().map(|(_, key)| key.clone()));
        }
        Ok(keys)
    }

    fn sort_key(&mut self, text: &str) -> Result<Option<SortKey>, Halt> {
        let (path, direction) = text.rsplit_once(',').unwrap_or_default();
        let (path, direction) = (path.trim(), direction.trim());
        let descending = direction.eq_ignore_ascii_case("desc");
        if path.is_empty() || path.contains(',') || !(descending || direction.eq_ignore_ascii_case("asc")) {
            let fault = Fault::malformed("`field,ASC` or `field,DESC`; repeat `sort` for several keys");
            return self.accept(Err(fault.given(text)));
        }
        if !self.may(Capability::Sort)? {
            return Ok(None);
        }
        let key = self.rules.field(&Start::ROOT, path).and_then(|field| field.sort_key(descending));
        self.accept(key.map_err(|fault| fault.given(text)))
    }

    pub(super) fn paging(&mut self, page: &[Param<'_>], per_page: &[Param<'_>]) -> Result<Paging<'static>, Halt> {
        let size = self.number(per_page, self.rules.limits.page_rows as u64)?.unwrap_or(self.rules.per_page);
        // A database adds the size and one more row to the offset.
        let page = self.number(page, (i64::MAX as u64 - 1).saturating_sub(size) / size)?.unwrap_or(1);
        Ok(Paging { start: query::Start::Page(page), size, total: true, names: &ListNames::DEFAULT })
    }

    fn number(&mut self, params: &[Param<'_>], most: u64) -> Result<Option<u64>, Halt> {
        let Some(param) = self.single(params)? else { return Ok(None) };
        let number = match Literal::text(&*param.value).read(i64::KIND) {
            Ok(Value::Integer(number)) => u64::try_from(number).ok().filter(|number| (1..=most).contains(number)),
            _ => None,
        };
        let fault = || Fault::malformed(format_args!("a whole number from 1 to {most}")).given(&param.value);
        self.at(&param.name, |reader| reader.accept(number.ok_or_else(fault)))
    }
}
