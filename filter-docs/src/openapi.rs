//! A whole OpenAPI document.

use serde_json::{Map, Value as Json, json};

use crate::{Operation, Parameter};

/// An OpenAPI 3.1 document, for any web framework.
#[derive(Clone, Debug)]
pub struct OpenApi {
    info: Json,
    shared: Vec<Parameter>,
    /// With the method and the path.
    routes: Vec<(&'static str, String, Operation)>,
}

impl OpenApi {
    /// A document with no operations. `version` is that of your API.
    pub fn new(title: &str, version: &str) -> Self {
        Self { info: json!({"title": title, "version": version}), shared: Vec::new(), routes: Vec::new() }
    }

    /// Describes the API, in Markdown.
    #[must_use]
    pub fn description(mut self, description: &str) -> Self {
        self.info["description"] = description.into();
        self
    }

    /// Adds a parameter to every operation that has none of its name and location.
    #[must_use]
    pub fn parameter(mut self, parameter: Parameter) -> Self {
        parameter.put_in(&mut self.shared);
        self
    }

    /// Adds a `GET` route.
    #[must_use]
    pub fn get(self, path: &str, operation: Operation) -> Self {
        self.route("get", path, operation)
    }

    /// Adds a `POST` route.
    #[must_use]
    pub fn post(self, path: &str, operation: Operation) -> Self {
        self.route("post", path, operation)
    }

    /// Adds a `PUT` route.
    #[must_use]
    pub fn put(self, path: &str, operation: Operation) -> Self {
        self.route("put", path, operation)
    }

    /// Adds a `PATCH` route.
    #[must_use]
    pub fn patch(self, path: &str, operation: Operation) -> Self {
        self.route("patch", path, operation)
    }

    /// Adds a `DELETE` route.
    #[must_use]
    pub fn delete(self, path: &str, operation: Operation) -> Self {
        self.route("delete", path, operation)
    }

    fn route(mut self, method: &'static str, path: &str, operation: Operation) -> Self {
        self.routes.push((method, path.into(), operation));
        self
    }

    /// The document.
    pub fn to_json(&self) -> Json {
        let (mut paths, mut components, mut ids) = (json!({}), Components::default(), Vec::new());
        for (method, path, operation) in &self.routes {
            let mut operation = operation.clone();
            let missing =
                self.shared.iter().filter(|shared| !operation.parameters.iter().any(|own| own.is_same(shared)));
            operation.parameters.extend(missing.cloned().collect::<Vec<_>>());

            let words = path.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
            let mut id = words.fold(String::from(*method), |id, word| id + "_" + word);
            while ids.contains(&id) {
                id.push('_');
            }
            paths[path][method] = operation.to_json(&id, &mut |schema| components.hoist(schema));
            ids.push(id);
        }
        json!({"openapi": "3.1.0", "info": self.info, "paths": paths, "components": {"schemas": components.0}})
    }
}

/// The named schemas of a document.
#[derive(Default)]
struct Components(Map<String, Json>);

impl Components {
    /// Moves a schema's `$defs` here, since its references start at the root of the document that it is in.
    fn hoist(&mut self, mut schema: Json) -> Json {
        let mut definitions = match schema.as_object_mut().and_then(|schema| schema.remove("$defs")) {
            Some(Json::Object(definitions)) => definitions,
            _ => Map::new(),
        };
        let mut is_recursive = false;
        for part in definitions.values_mut().chain([&mut schema]) {
            each_reference(part, &mut |reference| is_recursive |= reference == "#");
        }
        if is_recursive {
            definitions.insert(ROOT.into(), std::mem::replace(&mut schema, json!({"$ref": "#"})));
        }

        // Definitions refer to each other, so where one name is taken they all get a number.
        for number in 1_usize.. {
            let suffix = if number == 1 { String::new() } else { number.to_string() };
            let moved =
                definitions.iter().map(|(name, part)| (component_name(name, &suffix), relink(part.clone(), &suffix)));
            let moved: Vec<_> = moved.collect();
            if moved.iter().all(|(name, part)| self.0.get(name).is_none_or(|known| known == part)) {
                self.0.extend(moved);
                return relink(schema, &suffix);
            }
        }
        schema
    }
}

/// The name of a schema that refers to itself as `#`.
const ROOT: &str = "Recursive";

fn component_name(name: &str, suffix: &str) -> String {
    name.replace(|letter: char| !letter.is_ascii_alphanumeric() && !"._-".contains(letter), "_") + suffix
}

fn relink(mut schema: Json, suffix: &str) -> Json {
    each_reference(&mut schema, &mut |reference| {
        if let Some(name) = if reference == "#" { Some(ROOT) } else { reference.strip_prefix("#/$defs/") } {
            *reference = format!("#/components/schemas/{}", component_name(name, suffix));
        }
    });
    schema
}

fn each_reference(schema: &mut Json, visit: &mut dyn FnMut(&mut String)) {
    match schema {
        Json::Array(parts) => parts.iter_mut().for_each(|part| each_reference(part, visit)),
        Json::Object(parts) => parts.iter_mut().for_each(|(key, part)| match part {
            Json::String(reference) if key == "$ref" => visit(reference),
            _ => each_reference(part, visit),
        }),
        _ => {}
    }
}
