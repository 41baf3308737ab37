//! A listing's parameters, and the records and facets that it can bring.

use filter_spec::__internal::{
    Constraints, Direction, Form, ListRole, ListingSpec, ParamShape, Selectable, Target, record_path, relation_path,
};
use filter_spec::value::Kind;
use serde_json::{Value as Json, json};

use super::Docs;
use crate::Parameter;
use crate::markdown::{code, codes};
use crate::schema::input::{COMMA_SEPARATED, Input, LARGEST_EXACT};
use crate::schema::names::choice;
use crate::schema::record::{Layout, column_value, page, stored};
use crate::schema::sample::example_sentence;

impl Docs {
    /// `None` if nothing is allowed for it.
    pub(super) fn listing_parameter(&self, name: &str, role: ListRole) -> Option<Parameter> {
        let (listing, limits) = (self.description.listing?, &self.description.spec.limits);
        let (names, largest) = (&listing.names, listing.largest_page(limits));
        let size = listing.per_page.min(largest);
        let furthest = (i64::MAX as u64 - 1).saturating_sub(largest);
        let number = |least: u64, most: u64, text: String| {
            let schema = json!({"type": "integer", "minimum": least, "maximum": most.min(LARGEST_EXACT)});
            Parameter::new(name, "integer", schema, vec![text])
        };
        let choices = |allowed: Vec<String>, text: String| {
            let items = choice(&allowed);
            // More items could only repeat one, which changes nothing.
            let mut schema =
                json!({"type": "array", "items": items, "maxItems": allowed.len().min(limits.list_items())});
            // A dotted field, or a second sort key, may need another parameter.
            let example = match role {
                ListRole::Sort | ListRole::OrderBy => Vec::from_iter(allowed.get(1).cloned()),
                ListRole::Fields => allowed.iter().filter(|name| !name.contains('.')).take(2).cloned().collect(),
                _ => allowed.iter().take(2).cloned().collect(),
            };
            let example = if example.is_empty() { vec![allowed.first()?.clone()] } else { example };
            schema["examples"] = json!([example]);
            let text = vec![text, example_sentence(&example.join(","))];
            Some(Parameter { style: COMMA_SEPARATED, ..Parameter::new(name, "list", schema, text) })
        };
        let spelled = |prefixes: &[String]| {
            let spellings = |key| prefixes.iter().map(move |prefix| format!("{prefix}{key}"));
            listing.sort_names().flat_map(spellings).collect()
        };
        match role {
            ListRole::Sort => choices(spelled(&[String::new(), "-".into()]), self.sort_text(listing)),
            ListRole::OrderBy => choices(
                spelled(&Direction::WORDS.map(|word| format!("{word}:"))),
                format!(
                    "Another way to write {}, with each key as `direction:key`. Directions: {}.",
                    code(names.sort),
                    codes(Direction::WORDS)
                ),
            ),
            ListRole::Page => Some(number(1, furthest / largest.max(1), "The page number, starting at 1.".into())),
            // No `default`: clients would always send it, and could then never send `limit`.
            ListRole::PerPage => {
                Some(number(1, largest, format!("Rows in a page, at most {largest}. Default: `{size}`.")))
            }
            ListRole::Limit => {
                Some(number(1, largest, format!("Rows in a page. Use it instead of {}.", code(names.per_page))))
            }
            ListRole::Offset => {
                Some(number(0, furthest, format!("Rows to skip. Use it instead of {}.", code(names.page))))
            }
            ListRole::Cursor => {
                let text = "The `next` or `previous` of an earlier answer. Send the same sort with it.".into();
                Some(Parameter::new(
                    name,
                    "text",
                    json!({"type": "string", "pattern": "^[A-Za-z0-9._~-]*$"}),
                    vec![text],
                ))
            }
            ListRole::Fields => {
                let text = "The fields to return. The primary key is always returned. A dotted name needs its relation loaded.";
                match self.selectable() {
                    Some(fields) => choices(fields.clone(), format!("{text} Allowed: {}.", codes(fields))),
                    None => {
                        let schema =
                            json!({"type": "array", "items": {"type": "string", "pattern": r"^[\w.]{1,200}$"}});
                        Some(Parameter {
                            style: COMMA_SEPARATED,
                            ..Parameter::new(name, "list", schema, vec![text.into()])
                        })
                    }
                }
            }
            ListRole::Include => {
                let allowed = &self.description.include_names;
                choices(allowed.clone(), format!("The relations to load with each row: {}.", codes(allowed)))
            }
            ListRole::Facets => {
                choices(listing.facets.iter().map(|facet| facet.name.into()).collect(), self.facets_text(listing))
            }
            ListRole::Direction => {
                let usual = if listing.is_descending { "desc" } else { "asc" };
                let text = format!("The direction of sort keys that have none of their own. Default: `{usual}`.");
                let schema = json!({"type": "string", "enum": ["asc", "desc"]});
                Some(Parameter::new(name, "choice (`asc`, `desc`)", schema, vec![text]))
            }
            ListRole::After => Some(self.row_key(name, "Returns the rows after the row with this primary key.")),
            ListRole::Before => Some(self.row_key(name, "Returns the rows just before the row with this primary key.")),
            ListRole::Stats => {
                let all: Vec<_> = listing.stats.iter().map(|it| self.aliased(it.name, it.path, Vec::new())).collect();
                let text = format!(
                    "Adds the minimum, maximum, sum and average over all matching rows. Allowed: {}.",
                    all.join(", ")
                );
                choices(listing.stats.iter().map(|stats| stats.name.into()).collect(), text)
            }
        }
    }

    fn row_key(&self, name: &str, text: &str) -> Parameter {
        let key: Vec<_> = self.entity.iter().flat_map(|entity| entity.key()).collect();
        let mut text = vec![format!("{text} That row must exist, and need not match the filters.")];
        text.extend((key.len() > 1).then(|| format!("Commas separate its {} parts.", key.len())));
        let (kind, text_form) = if let [only] = key[..] { (only.kind, only.text_form) } else { (Kind::Text, None) };
        let shape = ParamShape { text_form, ..ParamShape::new(Form::One, kind) };
        let mut input = Input::new(shape, Constraints::NONE, self.description.spec.limits);
        input.takes_id_string = key.iter().all(|column| column.is_id_string());
        Parameter::new(name, &input.label(), input.schema(), text)
    }

    /// A sort key or a facet, with its path where that differs and may be shown.
    fn aliased(&self, name: &str, path: &str, mut remarks: Vec<String>) -> String {
        if !self.is_public && name != path {
            remarks.insert(0, code(path));
        }
        if remarks.is_empty() { code(name) } else { format!("{} ({})", code(name), remarks.join(", ")) }
    }

    fn sort_text(&self, listing: &ListingSpec) -> String {
        let keys = listing.sorts.iter().map(|sort| {
            let mut remarks = Vec::from_iter(sort.ignore_case.then(|| "ignoring case".into()));
            remarks.extend(sort.params.iter().map(|(_, name)| format!("needs {}", code(name))));
            self.aliased(sort.name, sort.path, remarks)
        });
        let orders = listing.orders.iter().map(|order| self.aliased(order.name, order.by, Vec::new()));
        let keys = keys.chain(orders).collect::<Vec<_>>().join(", ");
        let default = if listing.default_sort.is_empty() {
            String::new()
        } else {
            format!(" Default: {}.", code(listing.default_sort))
        };
        format!("The keys to sort by: {keys}. Put `-` before a key for descending order. Nulls come last.{default}")
    }

    fn facets_text(&self, listing: &ListingSpec) -> String {
        let facets = listing.facets.iter().map(|facet| {
            let mut remarks = vec![format!("up to {} values", facet.most_values())];
            remarks.extend(facet.ignore_own_filter.then(|| "as if its own filter were not sent".into()));
            self.aliased(facet.name, facet.path, remarks)
        });
        format!(
            "Adds the number of matching rows for each value of a field. Allowed: {}.",
            facets.collect::<Vec<_>>().join(", ")
        )
    }

    /// `None` where that depends on an entity which is not known.
    fn selectable(&self) -> Option<Vec<String>> {
        self.description.field_names.clone().or_else(|| Some(self.layout()?.fields()))
    }

    /// What the listing's parameters ask of each other.
    pub(super) fn listing_rules(&self) -> Vec<Json> {
        let Some(listing) = self.description.listing else { return Vec::new() };
        let names = &listing.names;
        let mut conflicts = vec![[names.page, names.offset], [names.per_page, names.limit]];
        conflicts.extend(listing.sort_names().next().map(|_| [names.sort, names.order_by]));
        conflicts.extend(names.after.zip(names.before).map(<[_; 2]>::from));
        for row_key in [names.after, names.before].into_iter().flatten() {
            conflicts.extend([[row_key, names.page], [row_key, names.offset]]);
        }
        let mut rules: Vec<_> = conflicts.iter().map(|both| json!({"not": {"required": both}})).collect();

        let fields = self.selectable().unwrap_or_default();
        let relation_of = |field: &str| field.rsplit_once('.').map(|(relation, _)| relation.to_owned());
        let relations: std::collections::BTreeSet<_> = fields.iter().filter_map(|field| relation_of(field)).collect();
        for relation in relations {
            let is_within = |path: &str| format!("{path}.").starts_with(&format!("{relation}."));
            let loads = |path: &str| is_within(path) || is_within(&record_path(self.entity, path));
            if !self.description.fetching.iter().any(|fetch| loads(fetch.path)) {
                let holds = |name: &str, any: Json| json!({"required": [name], "properties": {name: {"contains": {"enum": any}}}});
                let own =
                    fields.iter().filter(|field| relation_of(field).as_ref() == Some(&relation)).cloned().collect();
                let includes = self.description.include_names.iter().filter(|path| loads(path)).cloned().collect();
                rules.push(json!({"if": holds(names.fields, own), "then": holds(names.include, includes)}));
            }
        }
        rules
    }

    pub(super) fn layout(&self) -> Option<Layout> {
        let (entity, listing) = (self.entity?, self.description.listing);
        let is_partial = listing.is_some_and(|listing| !matches!(listing.fields, Selectable::Only([])));
        let mut layout = Layout::new(entity, is_partial);
        let fetched = self.description.fetching.iter().map(|fetch| (fetch.path, true));
        let included = listing.iter().flat_map(|listing| listing.includes).map(|path| (*path, false));
        for (path, always) in fetched.chain(included) {
            layout.load(&relation_path(entity, path).unwrap_or_default(), always);
        }
        Some(layout)
    }

    /// A page of these records, with all else that the listing can put in it.
    pub(super) fn page_of(&self, record: &Json) -> Json {
        let mut schema = page(record, &self.facets());
        let Some(listing) = self.description.listing else { return schema };
        if let Some(cap) = listing.total_cap {
            let total = format!("How many rows match, counted up to {cap}, or null if they were not counted.");
            schema["properties"]["total"]["description"] = total.into();
            let description = format!("Present if more than {cap} rows match.");
            schema["properties"]["total_capped"] = json!({"type": "boolean", "description": description});
        }
        if !listing.stats.is_empty() {
            let properties: Json = listing.stats.iter().map(|stats| (stats.name, self.stats(stats.path))).collect();
            let description = "The stats that were asked for, over all rows that match.";
            schema["properties"]["stats"] =
                json!({"type": "object", "description": description, "properties": properties});
        }
        schema
    }

    fn stats(&self, path: &str) -> Json {
        let kind = self.route(path).and_then(|route| route.column()).map_or(Kind::Json, |column| column.kind);
        let (sum, average) = match kind {
            Kind::Integer(_) => (json!({"type": "integer"}), Kind::Decimal),
            Kind::Float32 => (stored(Kind::Float64), Kind::Float64),
            other => (stored(other), other),
        };
        let or_null = |kind| json!({"anyOf": [stored(kind), {"type": "null"}]});
        let properties = json!({"min": or_null(kind), "max": or_null(kind), "sum": sum, "avg": or_null(average)});
        json!({"type": "object", "properties": properties, "required": ["min", "max", "sum", "avg"]})
    }

    /// Each facet with the schema of its values.
    fn facets(&self) -> Vec<(&'static str, Json)> {
        let facets = self.description.listing.iter().flat_map(|listing| listing.facets).map(|facet| {
            let column = self.route(facet.path).and_then(|route| route.column());
            let kind = match self.route(facet.path).map(|route| route.target) {
                Some(Target::Value(operand)) => operand.kind(),
                _ => Kind::Json,
            };
            let kind = if let Kind::List(element) = kind { *element } else { kind };
            (facet.name, column.map_or_else(|| stored(kind), |column| column_value(column, kind)))
        });
        facets.collect()
    }
}
