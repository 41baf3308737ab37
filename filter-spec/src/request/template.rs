//! x
use crate::list::query::ListQuery;
use crate::{Condition, Entity, Error, Request};
#[derive(Default)]
pub(crate) struct Templates;
pub fn condition<R: Request, E: Entity>(_request: &R) -> Result<Condition<'_, E>, Error> {
    Ok(Condition::empty())
}
pub fn list_query<R: Request, E: Entity>(_request: &R) -> Result<Option<Box<ListQuery<'_>>>, Error> {
    Ok(None)
}
impl super::description::Description {
    pub(crate) fn check_fields(
        &self,
        _: &'static crate::EntityMeta,
        _: &crate::Listing,
        _: &mut Vec<crate::ParamError>,
    ) {
    }
}
