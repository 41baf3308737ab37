//! Gathers every mistake in an item, so that one run reports them all.

use std::cell::RefCell;
use std::fmt::Display;

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;

#[derive(Default)]
pub struct Errors(RefCell<Vec<syn::Error>>);

impl Errors {
    pub fn at(&self, span: Span, message: impl Display) {
        self.push(syn::Error::new(span, message));
    }

    /// An error that covers several tokens.
    pub fn on(&self, tokens: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(tokens, message));
    }

    pub fn push(&self, error: syn::Error) {
        self.0.borrow_mut().push(error);
    }

    pub fn keep<T>(&self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn count(&self) -> usize {
        self.0.borrow().len()
    }

    /// In a block, since one directly in a module keeps rustc from reporting the module's unknown names.
    pub fn into_tokens(self) -> Option<TokenStream> {
        let errors = self.0.into_inner().into_iter().map(syn::Error::into_compile_error);
        (errors.len() > 0).then(|| quote::quote!(const _: () = { #(#errors;)* };))
    }
}

/// The known name that a misspelt one was most likely meant to be.
pub fn nearest<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let (distance, near) = known.into_iter().map(|other| (distance(other), other)).min_by_key(|pair| pair.0)?;
    (distance <= name.len().div_ceil(3)).then_some(near)
}

/// What to do about an unknown name: take the nearest, or else one of them all.
pub fn advice(name: &str, known: &[impl AsRef<str>]) -> String {
    let known: Vec<_> = known.iter().map(AsRef::as_ref).collect();
    match (nearest(name, known.iter().copied()), known.as_slice()) {
        (Some(near), _) => format!("did you mean `{near}`?"),
        (None, []) => "there is none to choose from".to_owned(),
        (None, [only]) => format!("use `{only}`"),
        (None, _) => format!("use one of `{}`", known.join("`, `")),
    }
}
