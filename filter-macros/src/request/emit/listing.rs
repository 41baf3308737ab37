//! `#[listing]` as a `ListingSpec`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::request::model::{Facet, Key, Listing, Sort};
use crate::syntax::{entry, option, some_entry};

pub fn listing(listing: &Listing) -> TokenStream {
    let Listing { total, includes, .. } = listing;
    let sorts = listing.sorts.iter().map(|Sort { key: own, ignore_case }| {
        let (key, ignore_case) = (key(own), ignore_case.is_some());
        quote!(__p::SortSpec { #key ignore_case: #ignore_case })
    });
    let facets = listing.facets.iter().map(|Facet { key: own, limit, ignore_own_filter }| {
        let (key, limit) = (key(own), option(limit.as_ref()));
        quote!(__p::FacetSpec { #key limit: #limit, ignore_own_filter: #ignore_own_filter })
    });
    let fields = listing.fields.as_ref().map_or(quote!(All), |fields| quote!(Only(&[#(#fields),*])));
    let names = listing.names.iter().map(|(role, name)| entry(role, name.as_ref()));
    let entries = [
        entry("default_sort", listing.default_sort.as_ref()),
        entry("per_page", listing.per_page.as_ref()),
        some_entry("max_per_page", listing.max_per_page.as_ref()),
    ];
    quote!(__p::ListingSpec {
        sorts: &[#(#sorts),*],
        total: #total,
        fields: __p::Selectable::#fields,
        includes: &[#(#includes),*],
        facets: &[#(#facets),*],
        names: __p::ListNames { #(#names)* ..__p::ListNames::DEFAULT },
        #(#entries)*
        ..__p::ListingSpec::DEFAULT
    })
}

fn key(Key { name, path, target_type }: &Key) -> TokenStream {
    let target_type = option(target_type.as_ref().map(|ty| quote!(<#ty as __p::ScalarField>::KIND)));
    quote!(name: #name, path: #path, target_type: #target_type,)
}
