//! Reads records, and loads their relations with one statement for each.

use std::collections::HashMap;

use filter_spec::__private::{RecordData, Selection, case};
use filter_spec::{Column, Dialect, EntityMeta, ErrorKind, Record, Relation, Value};
use futures_util::future::BoxFuture;

use super::output::Shape;
use crate::backend::Handle;
use crate::cursor::write_value;
use crate::query::Query;
use crate::sql::{Alias, End, Order, Place, Subject, Writer};
use crate::statement::{Statement, read_cell};
use crate::{Backend, Error};

const MAX_LOADED_ROWS: u64 = 100_000;

/// What is read of one entity's rows.
#[derive(Clone)]
pub(super) struct Projection {
    entity: &'static EntityMeta,
    /// The columns in the statement, each with whether records show it. `None` is all of them, shown.
    columns: Option<Vec<(&'static Column, bool)>>,
    pub includes: Vec<(&'static Relation, Projection)>,
}

impl Projection {
    #[inline]
    pub fn new(query: &Query<'_>, shape: Shape) -> Result<Self, Error> {
        let own = query.own().map(|own| &own.selection);
        let asked = query.asked().map(|asked| &asked.selection).filter(|_| shape != Shape::Row);
        let mut selection = asked.cloned().unwrap_or_default();
        selection.merge(own.cloned().unwrap_or_default());
        if shape == Shape::Row && !selection.includes.is_empty() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a `FromRow` type can't hold relations; read entities or records",
            ));
        }
        Self::of(query, shape, &selection, &mut Vec::new())
    }

    fn of(
        query: &Query<'_>,
        shape: Shape,
        selection: &Selection,
        path: &mut Vec<&'static Relation>,
    ) -> Result<Self, Error> {
        let entity = path.last().map_or(query.entity, |relation| relation.target());
        let columns = (shape != Shape::Entity).then(|| {
            let is_selected = |column| selection.fields.as_ref().is_none_or(|fields| fields.contains(&column));
            let is_visible = |column: &'static Column| {
                !column.hidden && query.visibilities().all(|policy| policy.shows(path, column))
            };
            let links =
                |column| selection.includes.iter().any(|include| include.0.source_columns().any(|link| link == column));
            let columns = entity.columns.iter().filter_map(|column| {
                let is_key = entity.key.contains(&column.index);
                let is_shown = (is_key || is_selected(column)) && (shape == Shape::Row || is_visible(column));
                (is_shown || is_key || links(column)).then_some((column, is_shown))
            });
            columns.collect()
        });
        let mut includes = Vec::new();
        for (relation, inner) in &selection.includes {
            if shape == Shape::Entity && !relation.has_field {
                let message =
                    format_args!("`{}` has no field to load `{}` into; read records", entity.name, relation.name);
                return Err(Error::new(ErrorKind::Invalid, message));
            }
            path.push(relation);
            includes.push((*relation, Self::of(query, shape, inner, path)?));
            path.pop();
        }
        Ok(Self { entity, columns, includes })
    }

    fn columns(&self) -> impl Iterator<Item = &'static Column> {
        let all = if self.columns.is_none() { self.entity.columns } else { &[] };
        all.iter().chain(self.columns.iter().flatten().map(|column| column.0))
    }

    pub fn width(&self) -> usize {
        self.columns.as_ref().map_or(self.entity.columns.len(), Vec::len)
    }

    /// Where a column is in the statement.
    pub fn position(&self, column: &Column) -> Option<usize> {
        self.columns().position(|selected| selected == column)
    }

    /// `SELECT` and the columns, which are those of the root alias.
    #[inline]
    pub fn write(&self, sql: &mut Writer<'_>) {
        let render = |sql: &mut Writer<'_>| {
            sql.push("SELECT ").each(self.columns(), ", ", |sql, column| {
                sql.raw(Subject::column(Alias::ROOT, column));
                if column.sql_name() != Some(column.name) {
                    sql.push(" AS ").name(column.name);
                }
            });
        };
        if self.width() == self.entity.columns.len() { sql.cached(self.entity, render) } else { render(sql) }
    }

    pub fn read<DB: Backend>(&self, row: &DB::Row) -> Result<RecordData, Error> {
        let mut values = vec![None; self.entity.columns.len()];
        for (index, column) in self.columns().enumerate() {
            values[column.index] =
                Some(read_cell::<DB>(row, index, column.kind, self.entity, column.name)?.into_owned());
        }
        Ok(RecordData { entity: self.entity, values, related: Vec::new() })
    }

    /// Takes away what was read only for loading.
    pub fn finish(&self, mut row: RecordData) -> Record {
        for (column, _) in self.columns.iter().flatten().filter(|(_, is_shown)| !is_shown) {
            row.values[column.index] = None;
        }
        row.finish()
    }
}

pub(super) struct Loader<'l, 'a, DB: Backend> {
    query: &'l Query<'a>,
    connection: &'l mut DB::Connection,
    limit: u64,
    fetched: u64,
}

/// The values that link rows, as bytes that are equal when the values are. `None` if one is NULL.
fn link_key<'r, 'v: 'r>(columns: impl Iterator<Item = (&'static Column, &'r Value<'v>)>) -> Option<Vec<u8>> {
    let mut key = Vec::new();
    for (column, value) in columns {
        match value {
            Value::Null => return None,
            Value::Text(text) if column.database_collation => {
                write_value(&mut key, &Value::Text(case::fold(text.trim_end())))
            }
            _ => write_value(&mut key, value),
        }
    }
    Some(key)
}

impl<'l, 'a, DB: Backend> Loader<'l, 'a, DB> {
    pub fn new(query: &'l Query<'a>, connection: &'l mut DB::Connection) -> Self {
        let limit = query.own().and_then(|own| own.max_loaded_rows).unwrap_or(MAX_LOADED_ROWS);
        Self { query, connection, limit, fetched: 0 }
    }

    fn too_many(&self) -> Error {
        let message = format_args!(
            "the request is past the limit of {} loaded rows; ask for fewer rows or relations",
            self.limit
        );
        Error::new(ErrorKind::Rejected, message)
    }

    /// Finishes the rows. Each comes with the number of rows loaded under it, counted as they would be serialized.
    pub fn load<'f>(
        &'f mut self,
        projection: &'f Projection,
        mut rows: Vec<RecordData>,
    ) -> BoxFuture<'f, Result<Vec<(Record, u64)>, Error>> {
        Box::pin(async move {
            let mut weights = vec![0_u64; rows.len()];
            for (relation, inner) in &projection.includes {
                let (keys, groups) = group(relation, &rows);
                let (owners, related) = self.related(relation, inner, &keys).await?;
                let mut loaded = vec![(Vec::new(), 0_u64); keys.values.len()];
                for (owner, (record, weight)) in owners.into_iter().zip(self.load(inner, related).await?) {
                    let (records, total) = &mut loaded[owner];
                    if relation.is_to_many() || records.is_empty() {
                        records.push(record);
                        *total = total.saturating_add(weight).saturating_add(1);
                    }
                }
                for (weight, group) in weights.iter_mut().zip(&groups) {
                    *weight = weight.saturating_add(group.map_or(0, |group| loaded[group].1));
                }
                if weights.iter().fold(0, |sum: u64, weight| sum.saturating_add(*weight)) > self.limit {
                    return Err(self.too_many());
                }
                for (row, group) in rows.iter_mut().zip(groups) {
                    row.related.push((relation, group.map_or_else(Vec::new, |group| loaded[group].0.clone())));
                }
            }
            Ok(rows.into_iter().map(|row| projection.finish(row)).zip(weights).collect())
        })
    }

    /// The related rows in key order, each with the place of the key that it belongs to.
    async fn related(
        &mut self,
        relation: &'static Relation,
        projection: &Projection,
        keys: &Keys,
    ) -> Result<(Vec<usize>, Vec<RecordData>), Error> {
        let entity = relation.target();
        // A missing scope is an error whether or not there is anything to load.
        self.query.context().scope_of(entity)?;
        let (mut owners, mut rows) = (Vec::new(), Vec::new());
        for chunk in keys.values.chunks(keys_in_one_statement(DB::DIALECT, relation)) {
            let room = self.limit.saturating_sub(self.fetched);
            let statement =
                Statement::<DB>::write(self.query, |sql| write_related(sql, relation, projection, chunk, room))?;
            let fetched = &mut self.fetched;
            let mut on_row = |row: &DB::Row| {
                *fetched += 1;
                let cells = relation.source_columns().zip(projection.width()..);
                let cells =
                    cells.map(|(column, index)| read_cell::<DB>(row, index, column.kind, entity, relation.name));
                let cells = cells.collect::<Result<Vec<_>, _>>()?;
                if let Some(&owner) =
                    link_key(relation.source_columns().zip(&cells)).and_then(|key| keys.places.get(&key))
                {
                    owners.push(owner);
                    rows.push(projection.read::<DB>(row)?);
                }
                Ok(())
            };
            statement.run(Handle::Connection(self.connection), entity, "load", &mut on_row).await?;
            if self.fetched > self.limit {
                return Err(self.too_many());
            }
        }
        Ok((owners, rows))
    }
}

/// The different keys among some rows.
#[derive(Default)]
struct Keys {
    values: Vec<Vec<Value<'static>>>,
    places: HashMap<Vec<u8>, usize>,
}

/// The keys by which the rows link to the relation, and each row's place among them.
fn group(relation: &Relation, rows: &[RecordData]) -> (Keys, Vec<Option<usize>>) {
    let mut keys = Keys::default();
    let groups = rows.iter().map(|row| {
        let values = relation.source_columns().map(|column| row.values[column.index].as_ref().unwrap_or(&Value::Null));
        let key = link_key(relation.source_columns().zip(values.clone()))?;
        Some(*keys.places.entry(key).or_insert_with(|| {
            keys.values.push(values.cloned().collect());
            keys.values.len() - 1
        }))
    });
    let groups = groups.collect();
    (keys, groups)
}

/// A key may take a few binds for each column, and the scope needs some too.
fn keys_in_one_statement(dialect: Dialect, relation: &Relation) -> usize {
    match (relation.source_columns().count(), dialect) {
        (1, Dialect::MySql) => 16_384,
        (1, _) => 30_000,
        // Its time to prepare an OR grows with the square of the branches.
        (_, Dialect::Sqlite) => 500,
        (columns, _) => 4_000 / columns.max(1),
    }
}

fn write_related(
    sql: &mut Writer<'_>,
    relation: &'static Relation,
    projection: &Projection,
    keys: &[Vec<Value<'_>>],
    room: u64,
) {
    let root = Place::new(relation.target(), Alias::ROOT);
    let far: End = sql.far_end(relation, root.alias);
    projection.write(sql);
    far.columns().for_each(|column| _ = sql.push(", ").raw(column));
    sql.push(" FROM ").tables_to(far, root.alias).push(" WHERE ");
    match far.columns().collect::<Vec<_>>()[..] {
        [column] => sql.is_in(column, &keys.concat()),
        _ => sql.chain(keys, false, &mut |sql, key| {
            sql.each(far.columns().zip(key), " AND ", |sql, (column, value)| sql.equals(column, value));
        }),
    }
    sql.and_scope(root);
    sql.order_by(&Order::new(root.entity, []));
    // One more than may be loaded tells that there are too many.
    sql.push(" LIMIT ").bind(&Value::Integer(room.saturating_add(1).try_into().unwrap_or(i64::MAX)));
}
