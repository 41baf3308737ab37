//! The bodies of a request struct's generated `Filter` impl.

use super::Request;
use crate::condition::WithList;
use crate::request::arguments::Arguments;
use crate::{Condition, Entity, Error};

#[inline]
pub fn condition<R: Request, E: Entity>(request: &R) -> Result<Condition<'_, E>, Error> {
    let plan = R::__plan();
    let mut arguments = Arguments::default();
    request.__arguments(&mut arguments);
    plan.template(E::meta())?.condition(&plan.description, &arguments)
}

/// There is no list for a struct with neither `#[listing]` nor `#[fetching]`.
#[inline]
pub fn with_list<R: Request, E: Entity>(request: &R) -> Result<WithList<'_, E>, Error> {
    let plan = R::__plan();
    let mut arguments = Arguments::default();
    request.__arguments(&mut arguments);
    let (template, description) = (plan.template(E::meta())?, &plan.description);
    let condition = template.condition(description, &arguments)?;
    let has_list = description.listing.is_some() || !description.fetching.is_empty();
    Ok((condition, if has_list { Some(template.list_query(description, &arguments)?) } else { None }))
}
