//! Gets along with the other derives of a request struct. Only those below our attribute can be seen.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DeriveInput, Field, LitStr, Meta, Path, Token, parse_quote};

use super::model::{Request, Role};
use crate::attr::{Args, Constraints, Reading};
use crate::errors::Errors;
use crate::syntax::support;

pub fn is_named(path: &Path, name: &str) -> bool {
    path.segments.last().is_some_and(|last| last.ident == name)
}

fn derives(attr: &Attribute) -> Option<Punctuated<Path, Token![,]>> {
    attr.path().is_ident("derive").then(|| attr.parse_args_with(Punctuated::parse_terminated).ok())?
}

fn has_derive(attrs: &[Attribute], name: &str) -> bool {
    attrs.iter().filter_map(derives).flatten().any(|path| is_named(&path, name))
}

/// Takes a derive out of the attributes, and returns it as it was written.
pub fn take_derive(attrs: &mut [Attribute], name: &str) -> Vec<Path> {
    let mut taken = Vec::new();
    for attr in attrs {
        if let Some(derives) = derives(attr)
            && let Meta::List(list) = &mut attr.meta
        {
            let (named, others): (Vec<_>, Vec<_>) = derives.into_iter().partition(|path| is_named(path, name));
            list.tokens = quote!(#(#others),*);
            taken.extend(named);
        }
    }
    taken
}

/// Whether the attributes of this name have one of these keys. Mistakes are reported when they are read in full.
fn has_key(attrs: &[Attribute], name: &str, keys: &[&str]) -> bool {
    !Args::of(attrs, name, &Errors::default()).take_misplaced(keys).is_empty()
}

fn says_how_to_serialize(attrs: &[Attribute]) -> bool {
    has_key(attrs, "serde", &["skip", "skip_serializing", "serialize_with", "with"])
}

/// Has a derived `Serialize` write the listing as parameters of the struct. `item` is the struct without attributes.
pub fn flatten_listing(attrs: &[Attribute], item: TokenStream) -> TokenStream {
    let input = has_derive(attrs, "Serialize").then(|| syn::parse2::<DeriveInput>(item.clone()).ok());
    let Some(mut input) = input.flatten() else { return item };
    let Data::Struct(data) = &mut input.data else { return item };
    let (support, ident) = (support(), &input.ident);
    let function = LitStr::new(&quote!(#support::serialize_listing::<#ident, _>).to_string(), ident.span());
    for Field { attrs, .. } in &mut data.fields {
        if attrs.iter().any(|attr| attr.path().is_ident("listing")) && !says_how_to_serialize(attrs) {
            let flatten = (!has_key(attrs, "serde", &["flatten"])).then(|| quote!(flatten,));
            attrs.push(parse_quote!(#[serde(#flatten serialize_with = #function)]));
        }
    }
    input.into_token_stream()
}

/// Warns if the struct is `Serialize` although [`flatten_listing`] did not see that derive.
pub fn check_listing_is_flat(request: &Request) -> TokenStream {
    let ident = request.ident;
    let checks = request.fields.iter().filter_map(|field| {
        let Role::Listing(listing) = &field.role else { return None };
        let is_renamed = listing.names.iter().any(|(role, _)| listing.name_of(role).as_deref() != Some(*role));
        let binds = says_how_to_serialize(field.attrs) || (has_key(field.attrs, "serde", &["flatten"]) && !is_renamed);
        let check = quote_spanned!(field.ident.span()=> __p::Serialized::<#ident>::check);
        (!binds).then(|| {
            quote! {
                const _: fn() = {
                    use __p::NotSerialized as _;
                    #check
                };
            }
        })
    });
    checks.collect()
}

/// Refuses utoipa's `IntoParams` where a `#[param]` can't suit both macros. The derive is taken out, since its own error
/// would not name the cause.
pub fn refuse_into_params(attrs: &mut [Attribute], own: &Ident, item: &TokenStream) -> Option<TokenStream> {
    let input = has_derive(attrs, "IntoParams").then(|| syn::parse2::<DeriveInput>(item.clone()).ok())??;
    let Data::Struct(data) = &input.data else { return None };
    data.fields.iter().find(|field| !suits_both(field))?;
    let (errors, derives, ident) = (Errors::default(), take_derive(attrs, "IntoParams"), &input.ident);
    errors.on(
        derives.first()?,
        format_args!(
            "utoipa's `IntoParams` and `#[{own}]` both read `#[param(…)]`, with different keys: remove this derive, and \
             write `filter_docs::impl_utoipa!({ident});` after the struct"
        ),
    );
    let errors = errors.into_tokens();
    Some(quote!(#errors #(const _: () = { use #derives as _; };)*))
}

fn suits_both(field: &Field) -> bool {
    let errors = Errors::default();
    let mut args = Args::of(&field.attrs, "param", &errors);
    let (constraints, reading) = (Constraints::parse(&mut args), Reading::parse(&mut args));
    let is_only_ours =
        constraints.min.is_some() || constraints.max.is_some() || constraints.deprecated || reading.separator.is_some();
    args.is_empty() && errors.count() == 0 && !is_only_ours
}
