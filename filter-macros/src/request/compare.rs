//! Spells each `Compare` out as one parameter and one filter for each operator, so that no later step is special.

use quote::quote_spanned;
use syn::{LitStr, parse_quote};

use super::model::{Compare, Field, Filter, Item, Offered, Ops, Param, Request, Role, Statement, SwitchTest};
use super::operator::{Operator, Takes, Test};
use crate::attr::{Constraints, Reading};
use crate::errors::Errors;
use crate::syntax::{first_span, name_of};

pub fn expand(request: &mut Request, errors: &Errors) {
    for filter in request.logic.filters() {
        let Some(name) = filter.params.first() else { continue };
        let Some(field) = request.fields.iter_mut().find(|field| name_of(field.ident).value() == name.value()) else {
            continue;
        };
        match (&field.role, &filter.ops) {
            (Role::Param(param), Some(ops)) => field.role = Role::Compare(Box::new(compare(param, ops, errors))),
            (Role::Compare(first), Some(ops)) if first.ops.names("") != ops.names("") => {
                errors
                    .at(ops.span, format_args!("another filter gives `{}` other `ops`: make them alike", first.field));
            }
            _ => {}
        }
    }
    for statement in &mut request.logic.statements {
        expand_statement(statement, &request.fields, errors);
    }
}

impl Ops {
    pub fn offers_eq(&self) -> bool {
        self.offered.first().is_some_and(|first| first.variant == "Eq")
    }

    /// What stands before and after an operator's word, for a field with this name.
    pub fn around_word(&self, name: &str) -> (String, String) {
        let (prefix, suffix) = self.pattern.split_once("{op}").unwrap_or_default();
        (prefix.replace("{name}", name), suffix.replace("{name}", name))
    }

    fn name(&self, name: &str, offered: &Offered) -> String {
        let (prefix, suffix) = self.around_word(name);
        [prefix, offered.word.clone(), suffix].concat()
    }

    fn names(&self, name: &str) -> Vec<String> {
        self.offered.iter().map(|offered| self.name(name, offered)).collect()
    }
}

impl Offered {
    fn takes_list(&self) -> bool {
        matches!(self.built_in.takes, Takes::List | Takes::Two)
    }

    fn takes_bool(&self) -> bool {
        self.built_in.test == Test::Null
    }

    fn can_ignore_case(&self) -> bool {
        !matches!(self.built_in.test, Test::Order | Test::Null)
    }

    /// The part of the field's `format` and `separator` that has a meaning for this operator.
    fn reading(&self, all: &Reading) -> Reading {
        Reading {
            format: all.format.clone().filter(|_| !self.takes_bool()),
            separator: all.separator.clone().filter(|_| self.takes_list()),
        }
    }
}

/// What filters call the parameter of one operator, or with `None` that of the bare name. No Rust field has this name.
fn part_name(field: &str, offered: Option<&Offered>) -> String {
    format!("{field}[{}]", offered.map_or("", |offered| &offered.word))
}

fn compare(whole: &Param, ops: &Ops, errors: &Errors) -> Compare {
    separator_has_a_list(&whole.reading, ops, errors);
    let ty = &whole.ty;
    let item = quote_spanned!(first_span(ty)=> <#ty as __p::CompareField>::Item);
    let plain = Param {
        ty: parse_quote!(::core::option::Option<#item>),
        constraints: Constraints { example: None, ..whole.constraints.clone() },
        reading: Reading { separator: None, ..whole.reading.clone() },
        is_filtered: true,
        ..whole.clone()
    };
    let mut params = vec![Param { field: part_name(&whole.field, None), ..plain.clone() }];
    let mut example = whole.constraints.example.clone();
    for offered in &ops.offered {
        let named = |name: &LitStr| LitStr::new(&ops.name(&name.value(), offered), name.span());
        let mut param = Param {
            field: part_name(&whole.field, Some(offered)),
            name: named(&whole.name),
            aliases: whole.aliases.iter().map(named).collect(),
            reading: offered.reading(&whole.reading),
            ..plain.clone()
        };
        if offered.takes_bool() {
            param.ty = parse_quote!(::core::option::Option<::core::primitive::bool>);
            param.constraints = Constraints { deprecated: whole.constraints.deprecated, ..Constraints::default() };
        } else if offered.takes_list() {
            param.ty = parse_quote!(::core::option::Option<::std::vec::Vec<#item>>);
        } else {
            // The example request would match no row if it sent the same value for each operator.
            param.constraints.example = example.take();
        }
        params.push(param);
    }
    Compare { field: whole.field.clone(), ops: ops.clone(), params }
}

fn separator_has_a_list(reading: &Reading, ops: &Ops, errors: &Errors) {
    if let Some(separator) = reading.separator.as_ref().filter(|_| !ops.offered.iter().any(Offered::takes_list)) {
        errors.at(separator.span(), "`separator` splits a list, and none of these operators takes one: remove it");
    }
}

fn expand_statement(statement: &mut Statement, fields: &[Field], errors: &Errors) {
    let field = |name: &LitStr| fields.iter().find(|field| name_of(field.ident).value() == name.value());
    let compare = |name: &LitStr| match &field(name)?.role {
        Role::Compare(compare) => Some(compare),
        _ => None,
    };
    if let Some(switch) = statement.switch.as_mut().filter(|switch| matches!(switch.test, SwitchTest::Sent))
        && let Some(compare) = compare(&switch.params[0])
    {
        let span = switch.params[0].span();
        switch.params = compare.params.iter().map(|param| LitStr::new(&param.field, span)).collect();
    }
    for item in std::mem::take(&mut statement.items) {
        let filter = match item {
            Item::Filter(filter) => filter,
            Item::Statement(mut inner) => {
                expand_statement(&mut inner, fields, errors);
                statement.items.push(Item::Statement(inner));
                continue;
            }
        };
        let name = filter.params.first();
        match (&filter.ops, name.and_then(compare)) {
            (Some(ops), Some(compare)) if ops.names("") != compare.ops.names("") => {}
            (Some(ops), Some(compare)) => {
                let items = filters(&filter, ops, &compare.field, errors).map(|each| Item::Filter(Box::new(each)));
                // Directly in a conjunction, they speak of the same related row as its other filters.
                if statement.is_disjunction || filter.negate {
                    let all = Statement { negate: filter.negate, items: items.collect(), ..Statement::default() };
                    statement.items.push(Item::Statement(all));
                } else {
                    statement.items.extend(items);
                }
            }
            _ => statement.items.push(Item::Filter(filter)),
        }
    }
}

fn filters(whole: &Filter, ops: &Ops, field: &str, errors: &Errors) -> impl Iterator<Item = Filter> {
    separator_has_a_list(&whole.reading, ops, errors);
    for (option, what) in [(whole.ignore_case, "case"), (whole.ignore_accents, "accents")] {
        if let Some(span) = option.filter(|_| !ops.offered.iter().any(Offered::can_ignore_case)) {
            errors.at(span, format_args!("none of these operators can ignore {what}: remove `ignore_{what}`"));
        }
    }
    if let Some(span) = whole.exclude_nulls.filter(|_| !ops.offered.iter().any(|each| each.built_in.is_negative)) {
        errors.at(span, "`nulls` is for `ne`, `not_like` and `not_in`, which would match NULL");
    }
    if let Some(ty) = &whole.target_type {
        errors.on(ty, "`target_type` is the type of a constant, and a parameter has its field's: remove it");
    }
    let bare = ops.offered.first().filter(|_| ops.offers_eq()).map(|eq| (eq, part_name(field, None)));
    let named = ops.offered.iter().map(|offered| (offered, part_name(field, Some(offered))));
    bare.into_iter().chain(named).map(|(offered, param)| Filter {
        // A column of the wrong type is wrong for all the plain comparisons, and with one span that is one error.
        span: if matches!(offered.built_in.test, Test::Equality | Test::Order) {
            ops.span
        } else {
            offered.variant.span()
        },
        operator: Operator::BuiltIn(offered.built_in, None),
        params: vec![LitStr::new(&param, whole.params[0].span())],
        defaults: offered.defaults.clone(),
        ops: None,
        negate: false,
        ignore_case: whole.ignore_case.filter(|_| offered.can_ignore_case()),
        ignore_accents: whole.ignore_accents.filter(|_| offered.can_ignore_case()),
        exclude_nulls: whole.exclude_nulls.filter(|_| offered.built_in.is_negative),
        reading: offered.reading(&whole.reading),
        target_type: None,
        ..whole.clone()
    })
}
