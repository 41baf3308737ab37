//! An example request, which is tried on the struct before it is shown.

use filter_spec::__private::Form;
use filter_spec::Rejection;
use filter_spec::value::Kind;

use super::Docs;
use crate::parameter::encode;

/// Optional parameters with no example of their own fill the request up to so many.
const ENOUGH: usize = 3;

pub(super) fn names(rejection: &Rejection) -> Vec<String> {
    rejection.errors().iter().map(|error| error.name().to_owned()).collect()
}

impl Docs {
    /// A query string that binds: the required parameters, those with an `example`, and else the first few.
    ///
    /// `None` if no value was found for a required parameter; give that one an `example`.
    pub fn example_query(&self) -> Option<String> {
        let params = &self.description.params;
        let attributes = self.description.attributes(self.entity);
        let has_example = |slot: usize| attributes[slot].constraints.example.is_some();
        let mut slots: Vec<_> = (0..params.len()).filter(|&slot| params[slot].role.is_none()).collect();
        slots.retain(|&slot| params[slot].is_required() || !attributes[slot].constraints.deprecated);
        slots.sort_by_key(|&slot| (!params[slot].is_required(), !has_example(slot)));

        let mut pairs: Vec<String> = Vec::new();
        for slot in slots {
            let param = &params[slot];
            if pairs.len() >= ENOUGH && !param.is_required() && !has_example(slot) {
                break;
            }
            let with_code = param.shape.form == Form::Dynamic && param.shape.kind != Kind::Text;
            let samples = self.input(slot, &attributes[slot]).samples().into_iter();
            let samples = samples.map(|sample| if with_code { format!("GE,{sample}") } else { sample });
            let values = attributes[slot].constraints.example.map(String::from).into_iter().chain(samples);
            let mut candidates = values.map(|value| format!("{}={}", encode(param.name), encode(&value)));
            let pair = candidates.find(|pair| {
                let refused = (self.refusals)(&[&pairs[..], std::slice::from_ref(pair)].concat().join("&"));
                // The required parameters after this one are still missing.
                refused.is_none_or(|names| param.is_required() && !names.iter().any(|name| name == param.name))
            });
            pairs.extend(pair);
        }
        Some(pairs.join("&")).filter(|query| (self.refusals)(query).is_none())
    }
}
