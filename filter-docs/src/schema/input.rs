//! What a request may send for one parameter. Binding reads more spellings than a schema names, never fewer.

use filter_spec::__internal::{Argument, Constraints, Form, ParamShape, ReadOptions, read};
use filter_spec::value::Kind;
use filter_spec::{DynamicOp, Limits, Value};
use serde_json::{Value as Json, json};

use super::names::choice;
use super::sample::{self, Side};
use super::{integer, pattern, range, variant_docs};
use crate::markdown::{code, codes};

/// OpenAPI's `style` and `explode` for `a=1&a=2`.
pub(crate) const REPEATED: (&str, bool) = ("form", true);
/// The same for `a=1,2`.
pub(crate) const COMMA_SEPARATED: (&str, bool) = ("form", false);

/// The largest whole number that every reader of JSON holds exactly.
pub(crate) const LARGEST_EXACT: u64 = (1 << 53) - 1;
/// Limits count bytes, and a schema counts characters.
const LONGEST_CHARACTER: usize = 4;
const NUL: &str = r"\x00";
/// Rust trims U+0085 too.
const UNTRIMMED: &str = r"^[\s\x85]|[\s\x85]$";
const TIME_OF_DAY: &str = r"^([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.[0-9]{1,9})?)?$";
const DAY: &str = "[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
/// What RFC 3339 puts after a day.
const TIME_AND_ZONE: &str =
    r"[Tt]([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?([Zz]|[+-]([01][0-9]|2[0-3]):[0-5][0-9])";
/// A day past the end of its month, and 29 February outside a leap year.
const NO_DAY: &str = "^.{4}-(02-3|(0[469]|11)-31)|^(..([02468][1235679]|[13579][01345789])|([02468][1235679]|[13579][01345789])00)-02-29";
/// The year 0, a leap second, and an offset that leads out of the years 0001 to 9999.
const NO_TIMESTAMP: &str = r"^0000|:60|^0001-01-01.*\+|^9999-12-31.*-";
/// The spellings that only a period has. With these digits, no shift is too far.
const PERIOD: &str =
    "[0-9]{4}(-(0[1-9]|1[0-2]))?|yesterday|today([+-][0-9]{1,5}[dw])?|now([+-]([0-9]{1,7}[mh]|[0-9]{1,5}[dw]))?";

/// A parameter's type, with everything that narrows it.
pub(crate) struct Input {
    pub shape: ParamShape,
    pub constraints: Constraints,
    pub read: ReadOptions,
    pub separator: Option<&'static str>,
    pub is_required: bool,
    /// Whether it is a list of the two bounds of `Between`.
    pub is_bounds: bool,
    /// Whether an integer may also be the string that records hold it as.
    pub takes_id_string: bool,
    pub value_bytes: usize,
    pub max_items: usize,
    /// The operators of a `Dynamic` that its filters can use.
    pub operators: Vec<DynamicOp>,
}

impl Input {
    pub fn new(shape: ParamShape, constraints: Constraints, limits: Limits) -> Self {
        Self {
            shape,
            constraints,
            read: ReadOptions::default(),
            separator: None,
            is_required: false,
            is_bounds: false,
            takes_id_string: false,
            value_bytes: limits.value_bytes(),
            max_items: limits.list_items(),
            operators: DynamicOp::ALL.iter().copied().filter(|op| op.fits(shape.kind, false)).collect(),
        }
    }

    pub fn schema(&self) -> Json {
        let value = self.value_schema();
        let value = if self.shape.has_null_items { json!({"anyOf": [value, {"type": "null"}]}) } else { value };
        match self.shape.form {
            Form::One => value,
            Form::Foreign => json!({}),
            Form::List if self.is_bounds => json!({"type": "array", "items": value, "minItems": 2, "maxItems": 2}),
            Form::List if self.shape.is_option => json!({"type": "array", "items": value, "maxItems": self.max_items}),
            Form::List => json!({"type": "array", "items": value, "minItems": 1, "maxItems": self.max_items}),
            Form::Dynamic => json!({"anyOf": [value, self.code_and_value(&value)]}),
        }
    }

    /// The schema in a query string, where that differs. Generated clients repeat a key only for a plain array.
    pub fn query_schema(&self) -> Option<Json> {
        let value = (self.shape.form == Form::Dynamic).then(|| self.value_schema())?;
        let pair = self.code_and_value(&value);
        Some(json!({
            "type": "array",
            "items": pair["items"],
            "minItems": 1,
            "maxItems": 2,
            "if": {"minItems": 2},
            "then": pair,
            "else": {"items": value},
        }))
    }

    /// The schema in a header. A date has a pattern there, since a generator for Python drops an operation whose
    /// header has the format of one.
    pub fn header_schema(&self) -> Json {
        let mut schema = self.schema();
        let time = match schema["format"].as_str() {
            Some("date") => "",
            Some("date-time") => TIME_AND_ZONE,
            _ => return schema,
        };
        schema.as_object_mut().and_then(|keywords| keywords.remove("format"));
        schema["pattern"] = format!("^{DAY}{time}$").into();
        schema["not"] = matching(&[NO_TIMESTAMP.into(), NO_DAY.into()]);
        schema
    }

    /// `items` is for the tools that don't know `prefixItems`.
    fn code_and_value(&self, value: &Json) -> Json {
        let code = choice(&Vec::from_iter(self.codes()));
        let either =
            if value["type"] == "string" { json!({"type": "string"}) } else { json!({"anyOf": [code, value]}) };
        json!({"type": "array", "prefixItems": [code, value], "items": either, "minItems": 2, "maxItems": 2})
    }

    /// OpenAPI's `style` and `explode`. Repeating the key works for every list.
    pub fn style(&self) -> (&'static str, bool) {
        match self.separator.filter(|_| self.shape.form == Form::List) {
            Some(",") => COMMA_SEPARATED,
            Some(" ") => ("spaceDelimited", false),
            Some("|") => ("pipeDelimited", false),
            _ => REPEATED,
        }
    }

    /// The type in words.
    pub fn label(&self) -> String {
        let kind = self.shape.text_form.map_or_else(|| label(self.shape.kind), |form| form.name().into());
        match self.shape.form {
            Form::One => kind,
            Form::List if self.is_bounds => format!("two bounds of {kind}"),
            Form::List if self.shape.has_null_items => format!("list of {kind} or null"),
            Form::List => format!("list of {kind}"),
            Form::Dynamic => format!("operator and {kind}"),
            Form::Foreign => "any".into(),
        }
    }

    /// How it is written.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.shape.form == Form::Dynamic {
            let operators: Vec<_> =
                self.operators.iter().map(|op| format!("{} ({})", code(op.code()), meaning(*op))).collect();
            notes.push("Send an operator and then a value, or only a value for `EQ`.".into());
            notes.push(format!("Operators: {}.", operators.join(", ")));
        }
        match (self.shape.form, self.separator, self.shape.kind) {
            (Form::List, Some(separator), _) => notes.push(format!("Separate the items with {}.", code(separator))),
            (Form::List, None, Kind::Text) => notes.push("In a URL, repeat the parameter for each item.".into()),
            _ => {}
        }
        if self.shape.has_null_items {
            let only_json = if self.shape.kind == Kind::Text { " Only a JSON body can send it." } else { "" };
            notes.push(format!("The item `null` matches null.{only_json}"));
        }
        if let Kind::Enum(of) = self.shape.kind {
            notes.extend(variant_docs(of));
        }
        notes.extend(self.read.format.map(|format| format!("It may also have the format {}.", code(format))));
        if self.shape.kind == Kind::Period {
            notes.push(
                "Takes a year (`2025`), a month (`2025-03`), a day (`2025-03-10`, `today`, `yesterday`, `today-7d`) or an \
                 instant (`2025-03-10T14:30:00Z`, `now`, `now-90m`, `now-36h`, `now+1w`)."
                    .into(),
            );
        } else if self.takes_days() {
            notes.push("Takes a timestamp, or a date for that whole day.".into());
        }
        notes
    }

    /// The constraints in words.
    pub fn rules(&self) -> Vec<String> {
        let Constraints { min, max, min_length, max_length, pattern, .. } = self.constraints;
        let bounds = |least: Option<String>, most: Option<String>, unit: &str| match (least, most) {
            (Some(least), Some(most)) => Some(format!("From {least} to {most}{unit}.")),
            (Some(least), None) => Some(format!("At least {least}{unit}.")),
            (None, most) => Some(format!("At most {}{unit}.", most?)),
        };
        let [shortest, longest] = [min_length, max_length].map(|length| length.map(|length| length.to_string()));
        let pattern = pattern.map(|pattern| format!("Must match {}.", code(pattern)));
        [bounds(min.map(code), max.map(code), ""), bounds(shortest, longest, " characters"), pattern]
            .into_iter()
            .flatten()
            .collect()
    }

    /// A default or an example as the schema wants it, or `None` where it has no such form.
    pub fn to_json(&self, argument: &Argument<'_>) -> Option<Json> {
        let value = match self.shape.text_form {
            Some(form) => self.value_to_json(&form.print(&argument.value).ok()?)?,
            None => self.value_to_json(&argument.value)?,
        };
        Some(match argument.op {
            Some(op) if op != DynamicOp::Equals => json!([op.code(), value]),
            _ => value,
        })
    }

    fn codes(&self) -> impl Iterator<Item = &'static str> {
        self.operators.iter().map(|op| op.code())
    }

    fn takes_days(&self) -> bool {
        let is_timestamp = matches!(self.shape.kind, Kind::Timestamp | Kind::Instant);
        matches!(self.shape.kind, Kind::Moment | Kind::Period) || (is_timestamp && self.read.turns_days_into_times())
    }

    fn bounds(&self) -> [Option<Value<'static>>; 2] {
        // A column's bound may lie beyond the range of a narrower parameter.
        let kind = if matches!(self.shape.kind, Kind::Integer(_)) { Kind::Decimal } else { self.shape.kind };
        [self.constraints.min, self.constraints.max].map(|bound| read(kind, bound?.into(), ReadOptions::default()).ok())
    }

    fn value_to_json(&self, value: &Value<'_>) -> Option<Json> {
        match value {
            Value::List(items) => items.iter().map(|item| self.value_to_json(item)).collect(),
            Value::Decimal(number) => number.normalize().to_string().parse().ok(),
            Value::Float(number) if self.shape.kind == Kind::Float32 => (*number as f32).to_string().parse().ok(),
            // A time with no zone has no form in the schema.
            Value::Period(period) if period.to_string().contains('T') && !period.to_string().ends_with('Z') => None,
            Value::Timestamp(_) if self.shape.kind == Kind::Moment => None,
            Value::Timestamp(_) => Some(format!("{value}Z").into()),
            _ => serde_json::to_value(value).ok(),
        }
    }

    pub fn samples(&self, side: Side) -> Vec<String> {
        sample::samples(&self.shape, &self.constraints, side)
    }

    pub fn two_samples(&self) -> Option<[String; 2]> {
        sample::two_samples(&self.shape, &self.constraints)
    }

    /// The schema of the value, or of each item.
    pub fn value_schema(&self) -> Json {
        let [min, max] = self.bounds();
        match self.shape.kind {
            Kind::Text => self.text(),
            // Only its `FromStr` knows which texts it takes.
            _ if self.shape.text_form.is_some() => {
                json!({"type": "string", "minLength": 1, "examples": self.samples(Side::Exact)})
            }
            Kind::Integer(of) => {
                let number = self.number(integer(of), None);
                match self.takes_id_string.then(|| range::integer_strings(&number)).flatten() {
                    Some(string) => json!({"anyOf": [string, number]}),
                    None => number,
                }
            }
            Kind::Float32 => self.number(
                json!({"type": "number", "format": "float", "minimum": -3.4e38, "maximum": 3.4e38}),
                Some(1e-44),
            ),
            Kind::Float64 => self.number(json!({"type": "number", "format": "double"}), None),
            // A client's double has up to 17 digits, and a `Decimal` holds 28.
            Kind::Decimal => self
                .number(json!({"type": "number", "format": "decimal", "minimum": -1e28, "maximum": 1e28}), Some(1e-11)),
            Kind::Date | Kind::Time | Kind::Timestamp | Kind::Instant | Kind::Moment | Kind::Period => self.time(),
            Kind::Enum(of) => {
                let is_outside = |value: &Value<'_>| {
                    let order = |bound: &Option<Value<'_>>| value.compare(bound.as_ref()?);
                    order(&min).is_some_and(|order| order.is_lt()) || order(&max).is_some_and(|order| order.is_gt())
                };
                let within = of.variants().iter().filter(|variant| !is_outside(&Value::Enum(variant)));
                choice(&Vec::from_iter(within.map(|variant| variant.name())))
            }
            other => super::record::stored(other),
        }
    }

    /// A number nearer to zero than `smallest` can't be held.
    fn number(&self, mut schema: Json, smallest: Option<f64>) -> Json {
        for (keyword, bound) in ["minimum", "maximum"].into_iter().zip(self.bounds()) {
            let is_within_type = |bound: &Json| match (bound.as_f64(), schema[keyword].as_f64()) {
                (Some(bound), Some(end)) if keyword == "minimum" => bound > end,
                (Some(bound), Some(end)) => bound < end,
                _ => true,
            };
            if let Some(bound) = bound.and_then(|bound| self.value_to_json(&bound)).filter(is_within_type) {
                schema[keyword] = bound;
            }
        }
        if let Some(smallest) = smallest {
            schema["not"] = json!({"type": "number", "exclusiveMinimum": -smallest, "exclusiveMaximum": smallest, "not": {"const": 0}});
        }
        schema
    }

    fn text(&self) -> Json {
        let Constraints { min_length, max_length, pattern, .. } = self.constraints;
        let always_fits = self.value_bytes / LONGEST_CHARACTER;
        let longest = max_length.unwrap_or(always_fits.max(min_length.unwrap_or(0))).min(self.value_bytes);
        let mut schema = json!({"type": "string", "maxLength": longest});
        // An empty value is absent.
        let must_be_there = self.is_required || self.shape.form != Form::One;
        if let Some(shortest) = min_length.max(must_be_there.then_some(1)) {
            schema["minLength"] = shortest.into();
        }
        if let Some(pattern) = pattern.and_then(pattern::to_ecma) {
            schema["pattern"] = pattern.into();
        }
        let mut refused = vec![NUL.to_owned()];
        if let (Form::List, Some(separator)) = (self.shape.form, self.separator) {
            refused.extend([pattern::escape(separator), UNTRIMMED.into()]);
        }
        schema["not"] = matching(&refused);
        if longest > always_fits {
            let may_not_fit = json!({"type": "string", "minLength": always_fits + 1, "pattern": r"[^\x01-\x7F]"});
            schema["not"] = json!({"anyOf": [schema["not"], may_not_fit]});
        }
        schema
    }

    fn time(&self) -> Json {
        let [min, max] = self.bounds();
        let mut refused: Vec<_> = min.iter().flat_map(range::below).chain(max.iter().flat_map(range::above)).collect();
        let is_bounded = min.is_some() || max.is_some();
        let mut schema = match self.shape.kind {
            Kind::Date => {
                refused.push("^0000".into());
                json!({"type": "string", "format": "date"})
            }
            Kind::Time => {
                refused.extend(is_bounded.then(|| "^.{5}$".into()));
                json!({"type": "string", "format": "time-local", "pattern": TIME_OF_DAY})
            }
            _ => {
                refused.push(NO_TIMESTAMP.into());
                // Only texts in UTC sort as their times do.
                refused.extend(is_bounded.then(|| "t|T.*[+-]".into()));
                if self.takes_days() {
                    // One pattern, since tools show a choice of formats as an unknown type.
                    refused.push(NO_DAY.into());
                    let periods = if self.shape.kind == Kind::Period { format!("|{PERIOD}") } else { String::new() };
                    json!({"type": "string", "pattern": format!("^({DAY}({TIME_AND_ZONE})?{periods})$")})
                } else {
                    json!({"type": "string", "format": "date-time"})
                }
            }
        };
        if !refused.is_empty() {
            schema["not"] = matching(&refused);
        }
        schema
    }
}

/// The schema of the texts that match one of the patterns.
fn matching(patterns: &[String]) -> Json {
    json!({"type": "string", "pattern": patterns.join("|")})
}

/// A type in words.
pub(crate) fn label(kind: Kind) -> String {
    let word = match kind {
        Kind::Enum(of) => return format!("choice ({})", codes(of.variants().iter().map(|variant| variant.name()))),
        Kind::List(element) => return format!("list of {}", label(*element)),
        Kind::Bool => "boolean",
        Kind::Integer(_) => "integer",
        Kind::Float32 | Kind::Float64 => "number",
        Kind::Decimal => "decimal",
        Kind::Text => "text",
        Kind::Date => "date",
        Kind::Time => "time of day",
        Kind::Timestamp | Kind::Instant => "timestamp",
        Kind::Moment => "date or timestamp",
        Kind::Period => "period",
        Kind::Uuid => "UUID",
        Kind::IpAddress => "IP address",
        Kind::Bytes => "Base64",
        _ => "JSON",
    };
    word.into()
}

fn meaning(op: DynamicOp) -> &'static str {
    match op {
        DynamicOp::Equals => "equals",
        DynamicOp::NotEquals => "differs",
        DynamicOp::Greater => "greater than",
        DynamicOp::GreaterOrEquals => "at least",
        DynamicOp::Less => "less than",
        DynamicOp::LessOrEquals => "at most",
        DynamicOp::Like => "contains",
        DynamicOp::NotLike => "does not contain",
        DynamicOp::StartsWith => "starts with",
        DynamicOp::EndsWith => "ends with",
        _ => "",
    }
}
