//! A user's crate, whose only dependency is filter-spec under the name `sieve`.

#![deny(warnings)]

use sieve::prelude::*;

#[derive(Scalar)]
pub enum Binding {
    Paperback,
}

#[derive(Scalar)]
pub struct BookId(i64);

#[derive(Entity)]
pub struct Book {
    pub id: BookId,
    pub title: String,
    pub price: f64,
    pub binding: Binding,
    #[column(json)]
    pub notes: Vec<String>,
    pub sequel_id: Option<BookId>,
    #[belongs_to]
    pub sequel: One<Book>,
}

#[conjunction(filter(path = "price", op = Greater, constant = 0.5))]
#[fetching("sequel")]
pub trait ForSale {}

#[disjunction]
pub struct Kind {
    #[filter]
    pub binding: Option<Binding>,
}

/// Finds books.
#[conjunction(entity = Book, extends(ForSale))]
#[serde(rename_all = "camelCase")]
pub struct BookSearch {
    /// Any part of the title, as in `a|b` or c < d.
    #[filter(op = Like, ignore_case)]
    #[param(pattern = "^[a-z]+$")]
    pub title: Option<String>,
    #[filter(path = "sequel.price", op = LessOrEquals, default = 10)]
    pub max_price: f64,
    #[cfg(any())]
    #[filter]
    pub gone: Option<i64>,
    pub caller: Option<std::net::Ipv4Addr>,
    #[filter(flatten)]
    pub kind: Kind,
    #[listing(sort("title"), rename(per_page = "size"))]
    pub listing: Listing,
}
