//! Binds a `Listing` from its parameters, and gives them back.

use super::binder::Binder;
use crate::list::row_key::row_with_key;
use crate::request::arguments::Arguments;
use crate::request::listing::{Listing, refusal};
use crate::value::Value;

/// Takes a listing's slots, and checks what can be checked without the entity.
pub fn bind_listing(binder: &mut Binder<'_>) -> Option<Listing> {
    let plan = binder.plan();
    let description = &plan.description;
    let spec = description.listing?;
    let mut is_whole = true;
    macro_rules! take {
        ($type:ty) => {
            binder.take::<Option<$type>>().unwrap_or_else(|| {
                is_whole = false;
                None
            })
        };
    }
    let listing = Listing {
        sort: take!(Vec<String>).unwrap_or_default(),
        order_by: take!(Vec<String>).unwrap_or_default(),
        page: take!(i64),
        per_page: take!(i64),
        limit: take!(i64),
        offset: take!(i64),
        cursor: take!(String),
        fields: take!(Vec<String>).unwrap_or_default(),
        include: take!(Vec<String>).unwrap_or_default(),
        facets: take!(Vec<String>).unwrap_or_default(),
        direction: spec.names.direction.and_then(|_| take!(String)),
        after: spec.names.after.and_then(|_| take!(String)),
        before: spec.names.before.and_then(|_| take!(String)),
        stats: spec.names.stats.and_then(|_| take!(Vec<String>)).unwrap_or_default(),
    };
    let mut errors = Vec::new();
    listing.check(spec, description, &mut errors);
    // Where the struct names its entity, a bad `fields` is listed with the other errors. An error in the template is the
    // program's, and comes up when the query is made.
    if !listing.fields.is_empty()
        && let Some(entity) = description.spec.entity
        && let Ok(template) = plan.template(entity())
    {
        template.list.selection(spec, &listing, &mut errors);
    }
    if let (Some((name, key)), Some(entity)) = (listing.row_key(spec), description.spec.entity) {
        errors.extend(row_with_key(entity(), &Value::Text(key.into())).err().map(|cause| refusal(name, key, cause)));
    }
    if is_whole && errors.is_empty() {
        return Some(listing);
    }
    errors.into_iter().for_each(|error| binder.reject(error));
    None
}

/// Fills a listing's slots. `declared` says whether it has `direction`, `after`, `before` and `stats`.
#[inline]
pub fn push_listing<'a>(listing: &'a Listing, declared: [bool; 4], arguments: &mut Arguments<'a>) {
    arguments.listing = Some(listing);
    arguments.push(&listing.sort);
    arguments.push(&listing.order_by);
    for number in [&listing.page, &listing.per_page, &listing.limit, &listing.offset] {
        arguments.push(number);
    }
    arguments.push(&listing.cursor);
    for names in [&listing.fields, &listing.include, &listing.facets] {
        arguments.push(names);
    }
    for (text, is_declared) in [&listing.direction, &listing.after, &listing.before].into_iter().zip(declared) {
        if is_declared {
            arguments.push(text);
        }
    }
    if let [.., true] = declared {
        arguments.push(&listing.stats);
    }
}
