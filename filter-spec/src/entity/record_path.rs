//! Paths as the program writes them, with the fields' names, and as clients do, with the names in records.

use super::{EntityMeta, Relation};

/// A path of the program's as clients spell it. Keys in JSON and unknown steps stay as they are.
pub fn record_path(entity: Option<&'static EntityMeta>, path: &str) -> String {
    let mut entity = entity;
    let steps = path.split('.').map(|name| {
        let (column, relation) = entity.map_or((None, None), |entity| (entity.column(name), entity.relation(name)));
        entity = relation.map(Relation::target);
        column.map(|column| column.record_name).or(relation.map(|relation| relation.record_name)).unwrap_or(name)
    });
    steps.collect::<Vec<_>>().join(".")
}
