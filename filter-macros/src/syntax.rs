//! Small questions about the user's tokens, and pieces of every expansion.

use std::collections::HashSet;

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, Expr, Field, Fields, GenericArgument, Lit, LitStr, PathArguments, Type};

use crate::errors::Errors;

/// The crate `filter-spec`, under the name that the user gave it.
fn library() -> TokenStream {
    let name = match crate_name("filter-spec") {
        Ok(FoundCrate::Name(name)) => name,
        Ok(FoundCrate::Itself) | Err(_) => "filter_spec".to_owned(),
    };
    let name = Ident::new(&name, Span::call_site());
    quote!(::#name)
}

/// The module with the hidden items that generated code names.
pub fn support() -> TokenStream {
    let library = library();
    quote!(#library::__private)
}

/// Keeps generated items out of the user's module. Inside, `__f` is the [`library`], and `__p` is its [`support`]
/// module.
pub fn scoped(items: TokenStream) -> TokenStream {
    let library = library();
    // A path with the span of a user's token counts as the user's own, and attributes may set every field of a spec.
    // Allow no further lint: that is an error in a crate which forbids it.
    let allowed = quote!(#[allow(unused_qualifications, clippy::needless_update)]);
    quote!(#allowed const _: () = { use #library::{self as __f, __private as __p}; #items };)
}

/// Calls a `const fn` of the support module that panics at a mistake, which is then reported at `span`.
pub fn const_check(span: Span, function: &str, arguments: TokenStream) -> TokenStream {
    let segments = function.split("::").map(|segment| Ident::new(segment, span));
    let call = quote_spanned!(span=> __p #(::#segments)* (#arguments));
    quote!(const _: () = #call;)
}

pub fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(::core::option::Option::None), |value| quote!(::core::option::Option::Some(#value)))
}

/// `name: value,` in a struct expression, where the value is not the base's.
pub fn entry(name: &str, value: Option<impl ToTokens>) -> Option<TokenStream> {
    let name = Ident::new(name, Span::call_site());
    value.map(|value| quote!(#name: #value,))
}

/// Like [`entry`], for a field that is an `Option`.
pub fn some_entry(name: &str, value: Option<impl ToTokens>) -> Option<TokenStream> {
    entry(name, value.map(|value| quote!(::core::option::Option::Some(#value))))
}

/// Like [`entry`], for a field that is false in the base.
pub fn flag_entry(name: &str, is_set: bool) -> Option<TokenStream> {
    entry(name, is_set.then_some(true))
}

/// An identifier's name without `r#`, at the same place.
pub fn name_of(ident: &Ident) -> LitStr {
    LitStr::new(&ident.unraw().to_string(), ident.span())
}

/// Stands for a name in a type, where strings are not allowed. FNV-1a, so that all crates agree on it.
pub fn name_hash(name: &str) -> u64 {
    name.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Implements `lookup<NAME>` for `owner`, whose `Type` is the one that goes with the name's hash.
///
/// The entries are impls of a private trait, so they may name private types. They are in a block of their own, where a
/// new one renumbers no other impl: that would make rustc check every user of those impls' traits again.
pub fn types_by_name(owner: &Ident, lookup: &str, entries: impl Iterator<Item = (String, TokenStream)>) -> TokenStream {
    let (lookup, mut seen) = (Ident::new(lookup, Span::call_site()), HashSet::new());
    // A name that comes twice has an error of its own.
    let distinct = entries.map(|(name, ty)| (name_hash(&name), ty)).filter(|(hash, _)| seen.insert(*hash));
    let entries = distinct.map(|(hash, ty)| quote!(impl __Entry<#hash> for #owner { type Type = #ty; }));
    quote! {
        trait __Entry<const __NAME: ::core::primitive::u64> {
            type Type;
        }

        #[diagnostic::do_not_recommend]
        impl<const __NAME: ::core::primitive::u64, __T> __p::#lookup<__NAME> for #owner
        where
            Self: __Entry<__NAME, Type = __T>,
        {
            type Type = __T;
        }

        const _: () = { #(#entries)* };
    }
}

/// Spells `Self` out, since types and expressions are copied to places outside any `impl`.
fn replace_self(tokens: TokenStream, name: &Ident) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => {
            let mut name = name.clone();
            name.set_span(ident.span());
            TokenTree::Ident(name)
        }
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), replace_self(group.stream(), name));
            replaced.set_span(group.span());
            TokenTree::Group(replaced)
        }
        other => other,
    };
    tokens.into_iter().map(replace).collect()
}

/// Parses a derive's input, with `Self` spelt out.
pub fn derive_input(tokens: TokenStream) -> syn::Result<DeriveInput> {
    let input: DeriveInput = syn::parse2(tokens.clone())?;
    if tokens.to_string().contains("Self") { syn::parse2(replace_self(tokens, &input.ident)) } else { Ok(input) }
}

/// The fields of a plain struct. `what` is "an entity" or the like.
pub fn named_fields<'i>(input: &'i DeriveInput, what: &str, errors: &Errors) -> Option<Vec<(&'i Ident, &'i Field)>> {
    if !input.generics.params.is_empty() {
        errors.on(&input.generics, format_args!("{what} can't be generic: use concrete types that own their data"));
        return None;
    }
    match &input.data {
        Data::Struct(data) if !matches!(data.fields, Fields::Unnamed(_)) => {
            Some(data.fields.iter().filter_map(|field| Some((field.ident.as_ref()?, field))).collect())
        }
        _ => {
            errors.at(input.ident.span(), format_args!("{what} must be a struct with named fields"));
            None
        }
    }
}

/// Looks through the invisible groups that `macro_rules!` adds.
pub fn plain_expr(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => plain_expr(&group.expr),
        other => other,
    }
}

pub fn string_of(expr: &Expr) -> Option<&LitStr> {
    match plain_expr(expr) {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text),
        _ => None,
    }
}

pub fn type_path(ty: &Type) -> Option<&syn::Path> {
    match ty {
        Type::Group(group) => type_path(&group.elem),
        Type::Paren(paren) => type_path(&paren.elem),
        Type::Path(path) if path.qself.is_none() => Some(&path.path),
        _ => None,
    }
}

/// Whether the type is written as one of these names, with no arguments.
pub fn is_named(ty: &Type, names: &[&str]) -> bool {
    let last = type_path(ty).and_then(|path| path.segments.last());
    last.is_some_and(|last| last.arguments.is_none() && names.iter().any(|name| last.ident == name))
}

/// `T`, if the type is written as `wrapper<T>`.
pub fn wrapped<'t>(ty: &'t Type, wrapper: &str) -> Option<&'t Type> {
    let last = type_path(ty)?.segments.last().filter(|last| last.ident == wrapper)?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    match arguments.args.first()? {
        GenericArgument::Type(inner) if arguments.args.len() == 1 => Some(inner),
        _ => None,
    }
}

pub fn without_option(ty: &Type) -> &Type {
    wrapped(ty, "Option").unwrap_or(ty)
}

/// The place of the first token. A span of several tokens can't be made on stable Rust.
pub fn first_span(tokens: impl ToTokens) -> Span {
    tokens.into_token_stream().into_iter().next().map_or_else(Span::call_site, |token| token.span())
}

/// Tokens as a person would write them.
pub fn source_text(tokens: impl ToTokens) -> String {
    let text = tokens.into_token_stream().to_string();
    [(" :: ", "::"), (":: ", "::"), (" < ", "<"), (" >", ">"), (" ,", ","), (" (", "("), ("r#", "")]
        .iter()
        .fold(text, |text, (spaced, tight)| text.replace(spaced, tight))
}

/// An item's doc comment.
#[derive(Clone)]
pub struct Doc {
    /// The lines that are literals.
    pub text: String,
    /// All lines, if a macro such as `include_str!` gives some.
    computed: Vec<Expr>,
}

impl Doc {
    pub fn of(attrs: &[Attribute]) -> Self {
        let docs = attrs.iter().filter(|attr| attr.path().is_ident("doc"));
        let parts: Vec<_> = docs.filter_map(|attr| Some(&attr.meta.require_name_value().ok()?.value)).collect();
        let literals: Vec<_> = parts.iter().filter_map(|part| string_of(part)).map(LitStr::value).collect();
        let lines = literals.iter().flat_map(|part| part.split('\n'));
        let lines: Vec<_> = lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect();
        let computed = if literals.len() < parts.len() { parts.into_iter().cloned().collect() } else { Vec::new() };
        Self { text: lines.join("\n").trim().to_owned(), computed }
    }

    pub fn if_any(&self) -> Option<&Self> {
        (!self.text.is_empty() || !self.computed.is_empty()).then_some(self)
    }
}

impl ToTokens for Doc {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self.computed.as_slice() {
            [] => self.text.to_tokens(tokens),
            parts => tokens.extend(quote!(::core::concat!(#(#parts, "\n"),*).trim_ascii())),
        }
    }
}
