//! An entity's metadata, and the way from a row to the struct and back.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::LitStr;

use super::aggregate::Aggregate;
use super::fieldless::Fieldless;
use super::model::{Column, Entity, JoinTable, Relation, RelationKind, Storage, Through};
use crate::attr::Via;
use crate::syntax::{entry, flag_entry, name_of, option, some_entry, without_option, wrapped};

pub fn entity(entity: &Entity) -> TokenStream {
    let Entity { ident, doc, table, needs_scope, .. } = entity;
    let (name, schema, key, count) =
        (name_of(ident), option(entity.schema.as_ref()), entity.key(), entity.columns.len());
    let columns =
        entity.columns.iter().enumerate().map(|(index, each)| column(index, each, entity.writes_as_string(index)));
    let columns = columns.chain(entity.fieldless().map(|(index, each)| fieldless(index, each)));
    let all = count + entity.fieldless.len();
    let with_field = if all == count { quote!(&__COLUMNS) } else { quote!(__COLUMNS.split_at(#count).0) };
    let relations = entity.relations.iter().enumerate().map(|(index, each)| relation(entity, index, each));
    let (read, row) = (read(entity), row(entity));
    quote! {
        static __COLUMNS: [__f::Column; #all] = [#(#columns),*];
        static __META: __f::EntityMeta = __f::EntityMeta {
            name: #name,
            doc: #doc,
            table: #table,
            schema: #schema,
            columns: #with_field,
            all_columns: &__COLUMNS,
            key: &[#(#key),*],
            relations: &[#(#relations),*],
            needs_scope: #needs_scope,
        };

        #[diagnostic::do_not_recommend]
        impl __f::Entity for #ident {
            #[inline]
            fn meta() -> &'static __f::EntityMeta {
                &__META
            }

            fn __read(__source: &dyn __p::Source) -> ::core::result::Result<Self, __f::Error> {
                ::core::result::Result::Ok(#read)
            }
        }

        #row
    }
}

impl Column<'_> {
    fn is_option(&self) -> bool {
        wrapped(self.ty, "Option").is_some()
    }

    pub fn via(&self) -> Option<&Via> {
        if let Storage::Via(via) = &self.storage { Some(via) } else { None }
    }

    /// The `ColumnType` that describes the field.
    pub fn column_type(&self) -> TokenStream {
        let ty = self.ty;
        let stand_in = match &self.storage {
            Storage::Via(via) => return via.stored_type(ty),
            Storage::Typed => return ty.to_token_stream(),
            Storage::Bytes => return quote!(<#ty as __p::BytesField>::Stored),
            Storage::Json => quote!(__p::JsonDocument),
            Storage::NamedJson => {
                let (present, field) = (without_option(ty), self.field_trait());
                quote!(<#present as #field>::Stored)
            }
        };
        if self.is_option() { quote!(::core::option::Option<#stand_in>) } else { stand_in }
    }

    /// The trait that reads the field and gives its value, unless it has a `via`.
    fn field_trait(&self) -> TokenStream {
        let ty = self.ty;
        match self.storage {
            Storage::Typed | Storage::Via(_) => quote!(__p::ColumnField),
            Storage::Bytes => quote!(__p::BytesField),
            Storage::Json => quote!(__p::JsonField<false>),
            Storage::NamedJson => quote!(__p::JsonField<{
                use __p::fallback::*;
                __p::Probe::<#ty>::IS_COLUMN
            }>),
        }
    }
}

fn column(index: usize, column: &Column, as_string: bool) -> TokenStream {
    let (ty, Column { name, record_name, sql_name, .. }) = (column.column_type(), column);
    let per_dialect = |(_, [postgres, mysql, sqlite]): (_, [bool; 3])| quote!(__p::PerDialect { postgres: #postgres, mysql: #mysql, sqlite: #sqlite });
    let entries = [
        entry("doc", column.doc.if_any()),
        hidden_entry(column.hidden, column.aggregate.as_ref(), index),
        some_entry("aggregate", column.aggregate.as_ref().map(|aggregate| aggregate.emit(index))),
        flag_entry("as_string", as_string),
        some_entry("text_form", column.via().and_then(|via| via.text_form(column.ty))),
        flag_entry("database_collation", column.database_collation.is_some()),
        entry("stored_as_text", column.stored_as_text.map(per_dialect)),
        flag_entry("cast_to_text", column.cast_to_text.is_some()),
        some_entry("separator", column.separator.as_ref()),
        some_entry("computed", column.computed.as_ref().map(|computed| computed.emit())),
        entry("constraints", column.constraints.emit()),
    ];
    quote!(__f::Column {
        index: #index, name: #name, record_name: #record_name, sql_name: #sql_name,
        #(#entries)* ..<#ty as __p::ColumnField>::COLUMN
    })
}

fn fieldless(index: usize, column: &Fieldless) -> TokenStream {
    let (ty, name, source) = (column.column_type(index), &column.name, column.source_entries(index));
    let (doc, hidden) = (entry("doc", column.doc.as_ref()), hidden_entry(column.hidden, column.aggregate(), index));
    let record_name = &column.record_name;
    quote!(__f::Column {
        index: #index, name: #name, record_name: #record_name, sql_name: #name, has_field: false,
        #doc #hidden #source ..<#ty as __p::ColumnField>::COLUMN
    })
}

/// An aggregate of a hidden column is hidden.
fn hidden_entry(is_marked: bool, aggregate: Option<&Aggregate>, index: usize) -> Option<TokenStream> {
    let is_shown = aggregate.map(|aggregate| aggregate.is_shown(index));
    flag_entry("hidden", is_marked).or_else(|| entry("hidden", is_shown.map(|it| quote!(!<#it as __p::Or>::IS_YES))))
}

fn relation(entity: &Entity, index: usize, relation: &Relation) -> TokenStream {
    let Relation { name, record_name, doc, hidden, target, source_fields, target_fields, .. } = relation;
    let (source, has_field) = (entity.ident, relation.field.is_some());
    let kind = match relation.kind {
        RelationKind::BelongsTo => quote!(BelongsTo),
        RelationKind::HasOne => quote!(HasOne),
        RelationKind::HasMany => quote!(HasMany),
        RelationKind::ManyToMany => quote!(ManyToMany),
    };
    let (through, is_unique) = (option(relation.through.as_ref().map(through)), relation.is_unique);
    let (source_link, target_link) = (link(source, source_fields), link(target, target_fields));
    quote!(__f::Relation {
        name: #name,
        record_name: #record_name,
        index: #index,
        doc: #doc,
        kind: __f::RelationKind::#kind,
        source: <#source as __f::Entity>::meta,
        target: <#target as __f::Entity>::meta,
        source_link: #source_link,
        target_link: #target_link,
        through: #through,
        has_field: #has_field,
        promised_unique: #is_unique,
        hidden: #hidden,
    })
}

/// The indexes of these fields, or with none, of the key.
fn link(entity: &impl ToTokens, fields: &[LitStr]) -> TokenStream {
    let outline = quote!(<#entity as __p::Outlined>::OUTLINE);
    if fields.is_empty() { quote!(#outline.key) } else { quote!(&[#(#outline.index(#fields)),*]) }
}

fn through(through: &Through) -> TokenStream {
    let sql_name = |name: &LitStr| match &through.table {
        JoinTable::Named { .. } => quote!(#name),
        JoinTable::Entity(entity) => quote_spanned!(name.span()=> <#entity as __p::Outlined>::OUTLINE.sql_name(#name)),
    };
    let (source_columns, target_columns) =
        (through.source_columns.iter().map(sql_name), through.target_columns.iter().map(sql_name));
    let table = match &through.table {
        JoinTable::Named { table, schema } => {
            let schema = option(schema.as_ref());
            quote!(table: #table, schema: #schema, entity: ::core::option::Option::None,)
        }
        JoinTable::Entity(entity) => quote! {
            table: <#entity as __p::Outlined>::OUTLINE.table,
            schema: <#entity as __p::Outlined>::OUTLINE.schema,
            entity: ::core::option::Option::Some(<#entity as __f::Entity>::meta),
        },
    };
    quote!(&__f::JoinTable { #table source_columns: &[#(#source_columns),*], target_columns: &[#(#target_columns),*] })
}

fn read(entity: &Entity) -> TokenStream {
    let columns = entity.columns.iter().enumerate().map(|(index, column)| {
        let (Column { ident, ty, .. }, field) = (column, column.field_trait());
        match column.via().map(|via| via.reader(ty)) {
            Some(reader) => quote!(#ident: __p::read_via(__source, #index, #reader)?,),
            None => quote!(#ident: <#ty as #field>::read(__source, #index)?,),
        }
    });
    let relations = entity.relations.iter().enumerate().filter_map(|(index, Relation { field, kind, target, .. })| {
        let read = if kind.is_to_many() { quote!(read_many) } else { quote!(read_one) };
        field.map(|field| quote!(#field: __p::#read::<#target>(__source, #index)?,))
    });
    let skipped =
        entity.skipped.iter().map(|(field, ty)| quote!(#field: <#ty as ::core::default::Default>::default(),));
    let broken = &entity.broken;
    quote!(Self { #(#columns)* #(#relations)* #(#skipped)* #(#broken: __p::after_error(),)* })
}

fn row(entity: &Entity) -> TokenStream {
    let ident = entity.ident;
    let columns = entity.columns.iter().enumerate().map(|(index, column)| {
        let (Column { ident, ty, .. }, field) = (column, column.field_trait());
        let value = match (&column.storage, wrapped(ty, "Option")) {
            (Storage::Via(via), _) => via.to_value(ty, quote!(&self.#ident)),
            (Storage::Json | Storage::NamedJson, Some(inner)) => {
                quote!(self.#ident.as_ref().map_or(__f::Value::Null, <#inner as #field>::value))
            }
            _ => quote!(<#ty as #field>::value(&self.#ident)),
        };
        quote!(#index => #value,)
    });
    let relations = entity.relations.iter().enumerate().filter_map(|(index, Relation { field, kind, target, .. })| {
        let rows = if kind.is_to_many() { quote!(many_rows) } else { quote!(one_row) };
        field.map(|field| quote!(#index => __p::#rows::<#target>(&self.#field),))
    });
    quote! {
        #[automatically_derived]
        impl __p::Row for #ident {
            fn __column(&self, __index: ::core::primitive::usize) -> __f::Value<'_> {
                match __index { #(#columns)* _ => __f::Value::Null }
            }

            fn __related(&self, __index: ::core::primitive::usize) -> ::core::option::Option<&dyn __p::RelatedRows> {
                match __index { #(#relations)* _ => ::core::option::Option::None }
            }
        }
    }
}
