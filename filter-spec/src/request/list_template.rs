//! A struct's `#[listing]` and `#[fetching]` with their paths followed, and the way from there to one request's list.

use super::arguments::Arguments;
use super::description::{Description, join_path};
use super::listing::{Listing, refusal};
use super::sort_template::SortTemplate;
use super::spec::{ListingSpec, Selectable};
use crate::entity::record_path::record_path;
use crate::list::path::{field_path, relation_path};
use crate::list::query::{FacetQuery, ListQuery, Selection};
use crate::list::sort::one_of;
use crate::list::stats::StatsQuery;
use crate::tree::Node;
use crate::value::ValueError;
use crate::{Column, EntityMeta, Error, ParamError, Rejection, Relation};

type RelationPath = Vec<&'static Relation>;

/// Each list is in the order of the declaration.
#[derive(Default)]
pub(crate) struct ListTemplate {
    fetching: Selection,
    sorts: SortTemplate,
    includes: Vec<(String, RelationPath)>,
    stats: Vec<StatsQuery>,
    facets: Vec<FacetQuery<'static>>,
    fields: Vec<(String, RelationPath, &'static Column)>,
}

impl ListTemplate {
    pub(crate) fn new(description: &Description, entity: &'static EntityMeta) -> Result<Self, Error> {
        let mut template = Self::default();
        let mut loadable = vec![RelationPath::new()];
        for fetch in &description.fetching {
            let relations = relation_path(entity, fetch.path)?;
            template.fetching.include(&relations);
            loadable.push(relations);
        }
        let Some(spec) = description.listing else { return Ok(template) };

        template.sorts = SortTemplate::new(spec, description, entity)?;
        for (name, path) in description.include_names.iter().zip(spec.includable()) {
            template.includes.push((name.clone(), relation_path(entity, path)?));
        }
        for stats in spec.stats {
            template.stats.push(StatsQuery::resolve(entity, stats.name.into(), stats.path)?);
        }
        for facet in spec.facets {
            let query = FacetQuery::resolve(entity, facet.name.into(), facet.path, facet.target_type)?;
            template.facets.push(FacetQuery { limit: facet.most_values(), ..query });
        }
        loadable.extend(template.includes.iter().map(|include| include.1.clone()));
        for (place, path) in selectable(spec, entity, &loadable).iter().enumerate() {
            let (relations, column) = field_path(entity, path)?;
            let listed = description.field_names.as_ref().map(|names| names[place].clone());
            let name = listed.unwrap_or_else(|| record_path(Some(entity), path));
            template.fields.push((name, relations, column));
        }
        Ok(template)
    }

    /// What one request asks for. `condition_without` gives its condition without the filters on a path.
    pub(crate) fn fill<'a>(
        &self,
        description: &Description,
        arguments: &Arguments<'a>,
        condition_without: impl Fn(&str) -> Result<Option<Node<'a>>, Error>,
    ) -> Result<Box<ListQuery<'a>>, Error> {
        let (Some(spec), Some(listing)) = (description.listing, arguments.listing) else {
            return Ok(Box::new(ListQuery { selection: self.fetching.clone(), ..ListQuery::default() }));
        };
        let mut errors = Vec::new();
        let (sort, paging) = listing.check(spec, description, &mut errors);
        let selection = self.selection(spec, listing, &mut errors);
        if !errors.is_empty() {
            return Err(Rejection::new(errors).into());
        }

        let sort = self.sorts.fill((spec, listing), &sort, description, arguments)?;
        let (mut stats, mut facets) = (Vec::new(), Vec::new());
        for declared in &self.stats {
            if listing.stats.iter().any(|sent| *sent == declared.name) {
                stats.push(declared.clone());
            }
        }
        for (declared, query) in spec.facets.iter().zip(&self.facets) {
            if listing.facets.iter().any(|sent| sent == declared.name) {
                let without_own = declared.ignore_own_filter.then(|| condition_without(declared.path));
                let condition = without_own.transpose()?.map(|node| node.unwrap_or(Node::TRUE));
                facets.push(FacetQuery { condition, ..query.clone() });
            }
        }
        Ok(Box::new(ListQuery { sort, paging: Some(paging), selection, facets, stats, visibility: None }))
    }

    pub(crate) fn selection(&self, spec: &ListingSpec, listing: &Listing, errors: &mut Vec<ParamError>) -> Selection {
        let mut selection = self.fetching.clone();
        for (name, relations) in &self.includes {
            if listing.include.iter().any(|sent| sent == name) {
                selection.include(relations);
            }
        }
        let outcome = listing.fields.iter().try_for_each(|sent| {
            let unknown = || one_of("field", self.fields.iter().map(|field| &field.0));
            let (_, relations, column) =
                self.fields.iter().find(|field| field.0 == *sent).ok_or_else(|| (sent, unknown()))?;
            let not_loaded =
                || ValueError::new(format_args!("its relation is not loaded: add it to `{}`", spec.names.include));
            let fields =
                selection.included(relations).ok_or_else(|| (sent, not_loaded()))?.fields.get_or_insert_default();
            if !fields.contains(column) {
                fields.push(column);
            }
            Ok(())
        });
        if let Err((sent, cause)) = outcome {
            let error = refusal(spec.names.fields, sent, cause);
            if !errors.contains(&error) {
                errors.push(error);
            }
        }
        selection
    }
}

/// The paths that `fields=` can select.
fn selectable(spec: &ListingSpec, entity: &'static EntityMeta, loadable: &[RelationPath]) -> Vec<String> {
    if let Selectable::Only(names) = spec.fields {
        return names.iter().map(|&name| name.to_owned()).collect();
    }
    let mut names = Vec::new();
    for path in loadable.iter().flat_map(|path| (0..=path.len()).map(|length| &path[..length])) {
        let prefix = path.iter().fold(String::new(), |prefix, relation| join_path(&prefix, relation.name));
        let columns = path.last().map_or(entity, |relation| relation.target()).columns;
        for name in columns.iter().filter(|column| !column.hidden).map(|column| join_path(&prefix, column.name)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }
    names
}
