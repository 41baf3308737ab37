//! A struct's `RequestSpec`, and its impls of `Request`, `Filter` and `Deserialize`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::{listing, logic};
use crate::attr::DefaultValue;
use crate::request::model::{Compare, Field, Param, Request, Role};
use crate::syntax::{entry, name_of, option, some_entry};

pub fn request(request: &Request) -> TokenStream {
    let Request { ident, doc, deny_unknown, .. } = request;
    let name = name_of(ident);
    let entity = option(request.logic.entity.as_ref().map(|entity| quote!(<#entity as __f::Entity>::meta)));
    let limits = request.limits();
    let fields = request.fields.iter().filter_map(|field| field_spec(request, field));
    let logic = logic::logic(&request.logic, Some(request));
    let parents = &request.logic.extends;
    let (bind, arguments) = (bind(request), request.fields.iter().map(push));
    let probes = request.params().any(|(_, param)| !param.is_filtered).then(|| {
        quote!(
            use __p::fallback::*;
        )
    });
    let (filter, deserialize) = (filter(request), request.writes_deserialize.then(|| deserialize(request)));
    let compares = request.fields.iter().filter_map(compare_static);
    quote! {
        #probes
        #(#compares)*

        static __SPEC: __p::RequestSpec = __p::RequestSpec {
            name: #name,
            doc: #doc,
            entity: #entity,
            deny_unknown: #deny_unknown,
            limits: #limits,
            fields: &[#(#fields),*],
            logic: #logic,
        };

        pub trait __Extends: #(#parents)+* {}

        #[diagnostic::do_not_recommend]
        impl __f::Request for #ident {
            type __Parents = dyn __Extends;

            #[inline]
            fn __spec() -> &'static __p::RequestSpec {
                &__SPEC
            }

            #[inline]
            fn __plan() -> &'static __p::RequestPlan {
                static __PLAN: ::std::sync::OnceLock<__p::RequestPlan> = ::std::sync::OnceLock::new();
                __PLAN.get_or_init(|| __p::RequestPlan::new(&__SPEC))
            }

            fn __bind(__binder: &mut __p::Binder<'_>) -> ::core::option::Option<Self> {
                #bind
            }

            #[inline]
            fn __arguments<'a>(&'a self, __arguments: &mut __p::Arguments<'a>) {
                #(#arguments)*
            }
        }

        #filter
        #deserialize
    }
}

fn filter(request: &Request) -> TokenStream {
    let ident = request.ident;
    let (generics, entity, bounds) = match &request.logic.entity {
        Some(entity) => (None, quote!(#entity), None),
        None => (Some(quote!(<__E: __f::Entity>)), quote!(__E), Some(quote!(where Self: __p::PathsFit<__E>))),
    };
    // With the derive's own span here, rustc's errors would advise implementing the trait by hand.
    let name = quote_spanned!(ident.span()=> __f::Filter<#entity>);
    quote! {
        impl #generics #name for #ident #bounds {
            #[inline]
            fn condition(&self) -> ::core::result::Result<__f::Condition<'_, #entity>, __f::Error> {
                __p::condition(self)
            }

            #[inline]
            fn __with_list(&self) -> ::core::result::Result<
                (__f::Condition<'_, #entity>, ::core::option::Option<::std::boxed::Box<__f::list::ListQuery<'_>>>),
                __f::Error,
            > {
                __p::with_list(self)
            }
        }
    }
}

fn deserialize(request: &Request) -> TokenStream {
    let ident = request.ident;
    quote! {
        #[automatically_derived]
        impl<'de> __p::serde::Deserialize<'de> for #ident {
            fn deserialize<__D: __p::serde::Deserializer<'de>>(
                __deserializer: __D,
            ) -> ::core::result::Result<Self, __D::Error> {
                __p::deserialize(__deserializer)
            }
        }
    }
}

impl Request<'_> {
    pub fn limits(&self) -> TokenStream {
        self.limits.as_ref().map_or(quote!(__f::Limits::new()), |limits| quote!(#limits))
    }
}

impl Field<'_> {
    /// The `ParamShape` of a parameter. One that no filter takes may be of any type that serde can read.
    pub fn shape(&self, param: &Param) -> TokenStream {
        let ty = &param.ty;
        if param.is_filtered {
            return quote!(<#ty as __p::ParamField>::SHAPE);
        }
        quote!(__p::ParamShape { is_option: __p::Optional::<#ty>::IS_OPTION, ..__p::Probe::<#ty>::SHAPE })
    }
}

/// What serde's `default` gives a field: its own, or else the struct's.
fn default(request: &Request, field: &Field) -> Option<TokenStream> {
    let call = |default: &DefaultValue, ty: TokenStream| match default {
        DefaultValue::Trait => quote!(<#ty as ::core::default::Default>::default()),
        DefaultValue::Function(function) => quote!(#function()),
    };
    let (owner, Field { ident, ty, .. }) = (request.ident, field);
    let of_struct =
        || request.default.as_ref().map(|default| call(default, quote!(#owner))).map(|all| quote!(#all.#ident));
    field.default.as_ref().map(|default| call(default, quote!(#ty))).or_else(of_struct)
}

fn field_spec(request: &Request, field: &Field) -> Option<TokenStream> {
    let ty = field.ty;
    let param = match &field.role {
        Role::Skipped => return None,
        Role::Flatten => return Some(quote!(__p::FieldSpec::Flatten(<#ty as __p::FlatField>::spec))),
        Role::Listing(declared) => {
            let spec = listing::listing(declared, request);
            return Some(quote!(__p::FieldSpec::Listing(&#spec)));
        }
        Role::Compare(declared) => return Some(compare_specs(field, declared, default(request, field))),
        Role::Param(param) => param,
    };
    let default = default(request, field).map(|value| match param.is_filtered {
        true => quote!(|| <#ty as __p::ParamField>::owned_argument(&#value)),
        false => quote!(|| __p::Probe::<#ty>::default_argument(&#value, __p::Written::<#ty>::param)),
    });
    Some(param_spec(field, param, default, None))
}

/// The `FieldSpec` of one parameter. `default` is its `serde_default`.
fn param_spec(field: &Field, param: &Param, default: Option<TokenStream>, compare: Option<TokenStream>) -> TokenStream {
    let Param { field: name, aliases, .. } = param;
    let entries = [
        some_entry("compare", compare),
        entry("name", Some(&param.name).filter(|sent| sent.value() != *name)),
        entry("aliases", (!aliases.is_empty()).then(|| quote!(&[#(#aliases),*]))),
        entry("doc", param.doc.if_any()),
        entry("constraints", param.constraints.emit()),
        some_entry("serde_default", default),
        some_entry("format", param.reading.format.as_ref()),
        some_entry("separator", param.reading.separator.as_ref()),
    ];
    let shape = field.shape(param);
    let base = quote!(__p::ParamSpec::new(#name, #shape));
    let spec = if entries.iter().all(Option::is_none) { base } else { quote!(__p::ParamSpec { #(#entries)* ..#base }) };
    quote!(__p::FieldSpec::Param(#spec))
}

fn compare_name(compare: &Compare) -> Ident {
    format_ident!("__COMPARE_{}", compare.field)
}

/// The `CompareSpec` of a field that has one.
fn compare_static(field: &Field) -> Option<TokenStream> {
    let Role::Compare(compare) = &field.role else { return None };
    let operators = compare.ops.offered.iter().map(|offered| {
        let (variant, word) = (&offered.variant, &offered.word);
        quote!((__p::CompareOp::#variant, #word))
    });
    let bare = &compare.params[0];
    let spellings = [&bare.name].into_iter().chain(&bare.aliases).map(|name| {
        let (prefix, suffix) = compare.ops.around_word(&name.value());
        quote!(__p::Spelling { bare: #name, prefix: #prefix, suffix: #suffix })
    });
    let name = compare_name(compare);
    Some(quote! {
        static #name: __p::CompareSpec = __p::CompareSpec { operators: &[#(#operators),*], spellings: &[#(#spellings),*] };
    })
}

/// A `FieldSpec` for the bare name, and one for each operator.
fn compare_specs(field: &Field, compare: &Compare, default: Option<TokenStream>) -> TokenStream {
    let (ty, name) = (field.ty, compare_name(compare));
    let variants = [format_ident!("Eq")].into_iter().chain(compare.ops.offered.iter().map(|each| each.variant.clone()));
    let specs = compare.params.iter().zip(variants).enumerate().map(|(place, (param, variant))| {
        let of_operator =
            |value| quote!(|| <#ty as __p::CompareField>::owned_argument(&#value, __p::CompareOp::#variant));
        param_spec(field, param, default.as_ref().map(of_operator), (place == 0).then(|| quote!(&#name)))
    });
    quote!(#(#specs),*)
}

fn bind(request: &Request) -> TokenStream {
    let (mut takes, mut fields) = (TokenStream::new(), TokenStream::new());
    for (index, field) in request.fields.iter().enumerate() {
        let (Field { ident, ty, .. }, default) = (field, default(request, field));
        let take = match (&field.role, default) {
            (Role::Skipped, default) => {
                let value = default.unwrap_or_else(|| quote!(<#ty as ::core::default::Default>::default()));
                fields.extend(quote!(#ident: #value,));
                continue;
            }
            (Role::Flatten, _) => quote!(<#ty as __p::FlatField>::take(__binder)),
            (Role::Listing(_), _) => quote!(<#ty as __p::ListingField>::take(__binder)),
            (Role::Compare(declared), default) => {
                let (spec, default) = (compare_name(declared), option(default.map(|value| quote!(|| #value))));
                quote!(<#ty as __p::CompareField>::take(__binder, &#spec, #default))
            }
            (Role::Param(param), None) if param.is_filtered => quote!(<#ty as __p::ParamField>::take(__binder)),
            (Role::Param(param), Some(value)) if param.is_filtered => {
                quote!(<#ty as __p::ParamField>::take_or(__binder, || #value))
            }
            (Role::Param(_), default) => {
                let default = option(default.map(|value| quote!(|| #value)));
                quote!(__p::Probe::<#ty>::take::<#ty>(__binder, #default))
            }
        };
        let taken = format_ident!("__field{index}");
        takes.extend(quote!(let #taken = #take;));
        fields.extend(quote!(#ident: #taken?,));
    }
    quote!(#takes ::core::option::Option::Some(Self { #fields }))
}

fn push(Field { ident, ty, role, .. }: &Field) -> TokenStream {
    match role {
        Role::Skipped => TokenStream::new(),
        Role::Flatten => quote!(<#ty as __p::FlatField>::push(&self.#ident, __arguments);),
        Role::Listing(declared) => {
            let roles = listing::declared_roles(declared);
            quote!(<#ty as __p::ListingField>::push(&self.#ident, #roles, __arguments);)
        }
        Role::Compare(declared) => {
            let spec = compare_name(declared);
            quote!(<#ty as __p::CompareField>::push(&self.#ident, &#spec, __arguments);)
        }
        Role::Param(param) if param.is_filtered => quote!(<#ty as __p::ParamField>::push(&self.#ident, __arguments);),
        Role::Param(_) => quote! {
            __p::Probe::<#ty>::push(__arguments, &self.#ident, __p::Optional::<#ty>::is_none, __p::Written::<#ty>::param);
        },
    }
}
