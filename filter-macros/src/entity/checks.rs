use proc_macro2::TokenStream;

pub fn entity(_: &super::model::Entity) -> TokenStream {
    TokenStream::new()
}
