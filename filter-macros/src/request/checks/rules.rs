//! A set of trait bounds to check, each with the place where its error belongs.

use std::collections::HashSet;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

#[derive(Clone, Default)]
pub struct Rules {
    rules: Vec<Rule>,
    /// Bounds that others build on. They are only written in a `where` clause, where the types are parameters.
    premises: Vec<TokenStream>,
}

/// `subject: bound`, where the bound is a trait of `filter-spec/src/check` with an `Output`.
#[derive(Clone)]
pub struct Rule {
    span: Span,
    subject: TokenStream,
    bound: TokenStream,
}

/// A [`Rule`] whose error is at this span: `rule!(span, { Subject }: Bound<…>)`.
macro_rules! rule {
    ($span:expr, { $($subject:tt)* }: $($bound:tt)*) => {{
        let span = $span;
        let (subject, bound) = (quote::quote_spanned!(span=> $($subject)*), quote::quote_spanned!(span=> __p::$($bound)*));
        $crate::request::checks::rules::Rule::new(span, subject, bound)
    }};
}

pub(super) use rule;

impl Rule {
    pub fn new(span: Span, subject: TokenStream, bound: TokenStream) -> Self {
        Self { span, subject, bound }
    }

    /// Asks a trait about the family of a path's end. It takes the Rust type for its message.
    pub fn on_member(span: Span, name: &str, member: &TokenStream) -> Self {
        let name = syn::Ident::new(name, span);
        rule!(span, { __p::FamilyOf<#member> }: #name<__p::TypeOf<#member>>)
    }

    pub fn predicate(&self) -> TokenStream {
        let Self { subject, bound, .. } = self;
        quote!(#subject: #bound)
    }

    pub fn output(&self) -> TokenStream {
        let Self { span, subject, bound } = self;
        quote_spanned!(*span=> <#subject as #bound>::Output)
    }
}

impl Rules {
    pub fn add(&mut self, rule: Rule) {
        self.rules.push(rule);
    }

    pub fn add_premise(&mut self, predicate: TokenStream) {
        self.premises.push(predicate);
    }

    pub fn extend(&mut self, other: Rules) {
        self.rules.extend(other.rules);
        self.premises.extend(other.premises);
    }

    /// For a `where` clause. Equal bounds would give one error anyway, so each comes once.
    pub fn bounds(self) -> TokenStream {
        let mut seen = HashSet::new();
        let all = self.premises.into_iter().chain(self.rules.iter().map(Rule::predicate));
        let distinct = all.filter(|predicate| seen.insert(predicate.to_string()));
        quote!(#(#distinct,)*)
    }

    /// Items that are well-formed only if the rules hold. Unlike a body, they may mention another module's private
    /// types. Each rule has its own, since rustc reports a mistake only once in an item, however often it is made.
    pub fn proofs(self) -> TokenStream {
        let proof = |(index, rule): (usize, &Rule)| {
            let (name, output) = (format_ident!("__Proof{index}"), rule.output());
            quote!(struct #name { _proof: #output })
        };
        self.rules.iter().enumerate().map(proof).collect()
    }
}
