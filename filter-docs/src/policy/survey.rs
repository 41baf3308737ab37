//! Finds which operators and values each path takes by trying them on the policy, so that no rule is kept twice.

use filter_spec::__internal::{Constraints, Form, ParamShape, TextForm};
use filter_spec::client::__internal::{
    Arity, GOYAVE_OPERATORS, MONKQL_OPERATORS, MONKQL_SPECIAL_OPERATORS, PREDICATE_OPERATORS, PathDescription,
    PathTarget, PolicyDescription,
};
use filter_spec::client::Capability;
use filter_spec::value::Kind;
use filter_spec::{EntityMeta, Limits, Relation};
use serde_json::{Value as Json, json};

use super::special::Special;
use super::{AnyPolicy, Language};
use crate::parameter::encode;
use crate::schema::input::{Input, label};
use crate::schema::names::pascal_case;
use crate::schema::pattern::escape;
use crate::schema::record::Layout;
use crate::schema::sample::{Side, is_time};

/// A pattern for the steps of a path that are not listed.
const FURTHER_STEPS: &str = r"(?:\.[^.|\[\]\x00]+)+";

pub(super) struct Survey {
    pub policy: PolicyDescription,
    pub language: Language,
    pub operators: Vec<Operator>,
    pub groups: Vec<Group>,
    /// The listed relations whose own fields are not listed.
    pub frontier: Vec<String>,
    /// A path, an operator and a value that go together.
    pub example: Option<(String, String, Json)>,
}

pub(super) struct Operator {
    /// As the language spells it.
    pub name: String,
    pub meaning: &'static str,
    pub arity: Arity,
    /// The type of a custom operator's values.
    argument: Option<Kind>,
    special: Option<Special>,
}

/// Paths that take the same operators with the same values.
pub(super) struct Group {
    pub paths: Vec<String>,
    /// Whether these stand for the paths that go on from them, into JSON or through a relation.
    pub goes_on: bool,
    /// What the first of them holds, as a part of a schema's name.
    pub type_name: String,
    /// Each with the names of the operators that take it.
    pub uses: Vec<(Operand, Vec<String>)>,
}

/// What an operator compares a path with.
#[derive(Clone, PartialEq)]
pub(super) struct Operand {
    pub arity: Arity,
    kinds: Vec<Kind>,
    takes_id_string: bool,
    text_form: Option<&'static TextForm>,
    takes_null: bool,
    /// A value that it takes.
    sample: Json,
    /// Whether the values may be in an array, and whether `null` may be among them.
    array: Option<bool>,
    /// The schema of an argument that is not a value of the path.
    pub special: Option<Json>,
}

impl Survey {
    pub fn new(policy: &dyn AnyPolicy, language: Language, depth: usize) -> Self {
        let description = policy.describe(depth);
        let operators = operators(&description, language);
        let prober = Prober { policy, language, operators: &operators };
        let (mut groups, mut frontier, mut example) = (Vec::new(), Vec::new(), None);
        for PathDescription { path, target, is_id_string, text_form, .. } in &description.paths {
            let kind = if let PathTarget::Value { kind, .. } = *target { Some(kind) } else { None };
            let mut uses = prober.uses(path, kind, *text_form);
            uses.iter_mut().for_each(|(operand, _)| operand.takes_id_string = *is_id_string);
            let first = uses.iter().find(|(operand, _)| operand.arity == Arity::One && !operand.kinds.is_empty());
            example =
                example.or(first.map(|(operand, names)| (path.clone(), names[0].clone(), operand.sample.clone())));
            let name = text_form.map(|form| form.name().into()).or(kind.map(type_name));
            Group::add(&mut groups, path, false, name.unwrap_or_else(|| "Relation".into()), uses);
            if kind == Some(Kind::Json) {
                Group::add(&mut groups, path, true, "JsonKey".into(), prober.uses(&format!("{path}.key"), kind, None));
            }
            let has_listed_fields = description.paths.iter().any(|other| other.path.starts_with(&format!("{path}.")));
            if kind.is_none() && !description.is_complete && !has_listed_fields {
                frontier.push(path.clone());
            }
        }
        let mut survey = Self { policy: description, language, operators, groups, frontier, example };
        if survey.allows(Capability::Filter) && !survey.frontier.is_empty() {
            let uses =
                gathered(survey.operators.iter().map(|operator| (Operand::any(operator), operator.name.clone())));
            survey.groups.push(Group {
                paths: survey.frontier.clone(),
                goes_on: true,
                type_name: "Unlisted".into(),
                uses,
            });
        }
        survey
    }

    pub fn name(&self) -> &'static str {
        self.policy.entity.name()
    }

    pub fn allows(&self, capability: Capability) -> bool {
        !self.policy.disabled.contains(&capability)
    }

    /// The listed paths that pass a test.
    pub fn paths(&self, test: impl Fn(&PathDescription) -> bool) -> Vec<&str> {
        self.policy.paths.iter().filter(|path| test(path)).map(|path| path.path.as_str()).collect()
    }

    /// The whole columns that are listed right after a prefix such as `album.`, without it.
    pub fn fields(&self, prefix: &str) -> Vec<&str> {
        let names = self.paths(|path| path.selectable).into_iter().filter_map(|path| path.strip_prefix(prefix));
        names.filter(|name| !name.contains('.')).collect()
    }

    /// The relations that a query can load.
    pub fn joins(&self) -> Vec<&str> {
        let is_loadable = |path: &str| {
            relations_in_records(self.policy.entity, path).is_some_and(|steps| steps.iter().all(|step| step.has_field))
        };
        let may_join = self.language.is_delimited() && self.allows(Capability::Join);
        self.paths(|path| may_join && is_loadable(&path.path))
    }

    pub fn layout(&self) -> Layout {
        let is_partial = self.language.is_delimited() && self.allows(Capability::Fields);
        let mut layout = Layout::new(self.policy.entity, is_partial);
        let keep_listed = |layout: &mut Layout, prefix: &str| {
            let listed = self.fields(prefix);
            layout.columns.retain(|column| listed.contains(&column.record_name()));
        };
        keep_listed(&mut layout, "");
        for join in self.joins() {
            keep_listed(
                layout.load(&relations_in_records(self.policy.entity, join).unwrap_or_default(), false),
                &format!("{join}."),
            );
        }
        layout
    }
}

fn operators(policy: &PolicyDescription, language: Language) -> Vec<Operator> {
    let (built_in, prefix) = match language {
        Language::Goyave | Language::Crud => (GOYAVE_OPERATORS, "$"),
        Language::Predicate => (PREDICATE_OPERATORS, ""),
        Language::MonkQl | Language::MonkQlQuery => (MONKQL_OPERATORS, "$"),
    };
    let built_in = built_in.iter().map(|known| Operator {
        name: known.name.into(),
        meaning: known.meaning,
        arity: known.arity(),
        argument: None,
        special: None,
    });
    let mut operators: Vec<_> = built_in.collect();
    if matches!(language, Language::MonkQl | Language::MonkQlQuery) {
        operators.extend(MONKQL_SPECIAL_OPERATORS.iter().map(|&(name, meaning)| Operator {
            name: name.into(),
            meaning,
            arity: Arity::One,
            argument: None,
            special: Some(Special::named(name)),
        }));
    }
    for (name, custom) in &policy.operators {
        let arity = [Arity::None, Arity::One].get(custom.arity()).copied().unwrap_or(Arity::Exactly(custom.arity()));
        let arity = if custom.takes_list() { Arity::List } else { arity };
        let name = format!("{prefix}{name}");
        operators.retain(|replaced| replaced.name != name);
        let (meaning, argument) = (custom.description(), Some(custom.argument()));
        operators.push(Operator { name, meaning, arity, argument, special: None });
    }
    operators
}

fn type_name(kind: Kind) -> String {
    match kind {
        Kind::Enum(of) => pascal_case(of.name()),
        Kind::List(element) => type_name(*element) + "List",
        _ => pascal_case(&label(kind).to_lowercase()),
    }
}

/// Puts together the operators that take the same.
fn gathered(uses: impl Iterator<Item = (Operand, String)>) -> Vec<(Operand, Vec<String>)> {
    let mut gathered: Vec<(Operand, Vec<String>)> = Vec::new();
    for (operand, name) in uses {
        match gathered.iter_mut().find(|known| known.0 == operand) {
            Some(known) => known.1.push(name),
            None => gathered.push((operand, vec![name])),
        }
    }
    gathered
}

impl Group {
    fn add(groups: &mut Vec<Group>, path: &str, goes_on: bool, type_name: String, uses: Vec<(Operand, Vec<String>)>) {
        match groups.iter_mut().find(|group| group.goes_on == goes_on && group.uses == uses) {
            Some(group) => group.paths.push(path.into()),
            None if uses.is_empty() => {}
            None => groups.push(Group { paths: vec![path.into()], goes_on, type_name, uses }),
        }
    }

    /// A pattern for its paths, with no anchors.
    pub fn pattern(&self) -> String {
        format!("{}{}", one_of(&self.paths), if self.goes_on { FURTHER_STEPS } else { "" })
    }
}

/// A pattern for exactly these texts, with no anchors.
pub(super) fn one_of(texts: &[impl AsRef<str>]) -> String {
    format!("(?:{})", texts.iter().map(|text| escape(text.as_ref())).collect::<Vec<_>>().join("|"))
}

/// A pattern for the paths that go on from these.
pub(super) fn beyond(paths: &[impl AsRef<str>]) -> String {
    one_of(paths) + FURTHER_STEPS
}

/// The schema that one of several admits.
pub(super) fn either(schemas: Vec<Json>) -> Json {
    let branches = schemas.into_iter().flat_map(|schema| match schema["anyOf"].as_array() {
        Some(branches) if schema.as_object().is_some_and(|keywords| keywords.len() == 1) => branches.clone(),
        _ => vec![schema],
    });
    let mut branches: Vec<_> = branches.collect();
    if branches.len() == 1 { branches.remove(0) } else { json!({"anyOf": branches}) }
}

/// The relations of a path that a client spelled, if each step is one.
fn relations_in_records(mut entity: &'static EntityMeta, path: &str) -> Option<Vec<&'static Relation>> {
    let steps = path.split('.').map(|name| {
        let relation = entity.relations.iter().find(|relation| relation.record_name == name)?;
        entity = relation.target();
        Some(relation)
    });
    steps.collect()
}

fn input(kind: Kind, text_form: Option<&'static TextForm>, limits: Limits) -> Input {
    Input::new(ParamShape { text_form, ..ParamShape::new(Form::One, kind).optional() }, Constraints::NONE, limits)
}

const JSON_SCALARS: [Kind; 3] = [Kind::Text, Kind::Decimal, Kind::Bool];

impl Operand {
    /// For a path whose type is not known.
    fn any(operator: &Operator) -> Self {
        let (arity, special) = (operator.arity, operator.special.as_ref().map(|special| special.schema.clone()));
        let array = matches!(arity, Arity::List | Arity::Exactly(_)).then_some(true);
        Self {
            arity,
            kinds: JSON_SCALARS.into(),
            takes_id_string: false,
            text_form: None,
            takes_null: true,
            sample: Json::Null,
            array,
            special,
        }
    }

    /// A value, if it is one whose spelling needs an example.
    pub fn example(&self) -> Option<&str> {
        self.sample.as_str().filter(|_| self.kinds.iter().copied().any(is_time))
    }

    /// The schemas of one value that is not `null`.
    pub fn values(&self, limits: Limits) -> Vec<Json> {
        if let Some(schema) = &self.special {
            return Vec::from_iter((schema["type"] != "object").then(|| schema.clone()));
        }
        self.kinds
            .iter()
            .map(|&kind| {
                Input { takes_id_string: self.takes_id_string, ..input(kind, self.text_form, limits) }.value_schema()
            })
            .collect()
    }

    /// The schema of what a JSON query holds.
    pub fn schema(&self, limits: Limits) -> Json {
        if let Some(schema) = &self.special {
            return schema.clone();
        }
        let one = |takes_null: bool| {
            [self.values(limits), Vec::from_iter(takes_null.then(|| json!({"type": "null"})))].concat()
        };
        let array = |takes_null, least, most| json!({"type": "array", "items": either(one(takes_null)), "minItems": least, "maxItems": most});
        match (self.arity, self.array) {
            (Arity::None, _) => json!({"type": "boolean", "const": true}),
            (Arity::Exactly(count), _) => array(false, count, count),
            (_, Some(takes_null)) => {
                either([one(self.takes_null), vec![array(takes_null, 0, limits.list_items())]].concat())
            }
            (_, None) => either(one(self.takes_null)),
        }
    }
}

struct Prober<'p> {
    policy: &'p dyn AnyPolicy,
    language: Language,
    operators: &'p [Operator],
}

impl Prober<'_> {
    /// `kind` is `None` for a relation.
    fn uses(
        &self,
        path: &str,
        kind: Option<Kind>,
        text_form: Option<&'static TextForm>,
    ) -> Vec<(Operand, Vec<String>)> {
        gathered(
            self.operators
                .iter()
                .filter_map(|operator| Some((self.operand(path, kind, text_form, operator)?, operator.name.clone()))),
        )
    }

    fn operand(
        &self,
        path: &str,
        kind: Option<Kind>,
        text_form: Option<&'static TextForm>,
        operator: &Operator,
    ) -> Option<Operand> {
        if let Some(Special { probe: (name, argument), .. }) = &operator.special {
            let is_taken = self.policy.accepts(Language::MonkQl, &spell(Language::MonkQl, path, name, argument));
            return is_taken.then(|| Operand { kinds: Vec::new(), ..Operand::any(operator) });
        }
        let text_form = text_form.filter(|_| operator.argument.is_none());
        let sample = |kind| sample(kind, text_form);
        let arity = operator.arity;
        let takes = |value: &Json| self.accepts(path, operator, value);
        if arity == Arity::None {
            return takes(&Json::Null).then_some(Operand {
                arity,
                kinds: Vec::new(),
                takes_id_string: false,
                text_form: None,
                takes_null: false,
                sample: Json::Null,
                array: None,
                special: None,
            });
        }
        let fits = |kind: &Kind| match arity {
            Arity::Exactly(count) => takes(&vec![sample(*kind); count].into()),
            _ => takes(&sample(*kind)),
        };
        let kinds =
            match operator.argument.or(kind.map(|kind| if let Kind::List(element) = kind { *element } else { kind })) {
                None => Vec::new(),
                Some(Kind::Json) => JSON_SCALARS.into_iter().filter(fits).collect(),
                // A text operator on an enum takes any text. A bare date stands for its day.
                Some(kind @ Kind::Enum(_)) => Vec::from_iter([Kind::Text, kind].into_iter().find(fits)),
                Some(Kind::Timestamp | Kind::Instant) => Vec::from_iter(Some(Kind::Moment).filter(fits)),
                Some(kind) => Vec::from_iter(Some(kind).filter(fits)),
            };
        let is_json = !self.language.is_delimited();
        let takes_null = is_json && takes(&Json::Null);
        let sample = kinds.first().map_or(Json::Null, |&kind| sample(kind));
        let array = (is_json && arity == Arity::List && takes(&json!([sample, sample]))).then(|| takes(&json!([null])));
        (takes_null || !kinds.is_empty()).then_some(Operand {
            arity,
            kinds,
            takes_id_string: false,
            text_form,
            takes_null,
            sample,
            array,
            special: None,
        })
    }

    fn accepts(&self, path: &str, operator: &Operator, value: &Json) -> bool {
        let name = &operator.name;
        let language = if self.language == Language::MonkQlQuery { Language::MonkQl } else { self.language };
        let query = match (language, operator.arity) {
            (Language::Goyave | Language::Crud, Arity::None) => {
                format!("filter={}", encode(&format!("{path}||{name}")))
            }
            (Language::Predicate, Arity::None) => json!({"op": name, "path": path}).to_string(),
            (_, Arity::None) => spell(language, path, name, &true.into()),
            _ => spell(language, path, name, value),
        };
        self.policy.accepts(language, &query)
    }
}

fn sample(kind: Kind, text_form: Option<&'static TextForm>) -> Json {
    match kind {
        Kind::Bool => true.into(),
        Kind::Integer(_) | Kind::Float32 | Kind::Float64 | Kind::Decimal if text_form.is_none() => 1.into(),
        _ => input(kind, text_form, Limits::new()).samples(Side::Exact).into_iter().next().unwrap_or_default().into(),
    }
}

/// A value as a query string holds it.
pub(super) fn plain(value: &Json) -> String {
    match value {
        Json::String(text) => text.clone(),
        Json::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

/// A query of one comparison.
pub(super) fn spell(language: Language, path: &str, operator: &str, value: &Json) -> String {
    match language {
        Language::Goyave | Language::Crud => format!("filter={}||{operator}||{}", encode(path), encode(&plain(value))),
        Language::Predicate => format!(r#"{{"op": {}, "path": {}, "arg": {value}}}"#, json!(operator), json!(path)),
        Language::MonkQl => format!("{{{}: {{{}: {value}}}}}", json!(path), json!(operator)),
        Language::MonkQlQuery => format!("{}[{operator}]={}", encode(path), encode(&plain(value))),
    }
}
