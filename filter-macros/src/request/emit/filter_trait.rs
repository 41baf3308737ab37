//! A filter trait's statements, and its impl for every struct that extends it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{ItemTrait, parse_quote};

use super::logic;
use crate::request::model::FilterTrait;

/// Also gives the trait a required method, so that an `impl` by hand fails and says why.
pub fn filter_trait(item: &mut ItemTrait, parsed: &FilterTrait) -> TokenStream {
    let guard = format_ident!("use_extends_instead_of_implementing_this_trait");
    item.items.push(parse_quote!(#[doc(hidden)] fn #guard(&self);));
    let ident = &item.ident;
    let supertraits = item.supertraits.iter();
    let logic = logic::logic(&parsed.logic, None);
    quote! {
        static __LOGIC: __p::LogicSpec = #logic;

        #[automatically_derived]
        impl __p::FilterTrait for dyn #ident {
            fn logic() -> &'static __p::LogicSpec {
                &__LOGIC
            }
        }

        #[automatically_derived]
        #[diagnostic::do_not_recommend]
        impl<__R: __p::Request #(+ #supertraits)*> #ident for __R where __R::__Parents: #ident {
            fn #guard(&self) {}
        }
    }
}
