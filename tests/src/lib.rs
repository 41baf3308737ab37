//! Scratch databases for tests and benchmarks.
//!
//! The servers are named by `FILTER_TEST_POSTGRES_URL` and `FILTER_TEST_MYSQL_URL`. Their tests are ignored unless
//! `--include-ignored` is given, and fail without the URL. Everything here panics on an error.

mod database;
mod server;
pub mod sql;

pub use database::{AnyPool, Database, Scratch};
pub use server::{mysql_sessions, server_url};

/// A runtime on the calling thread.
pub fn runtime() -> tokio::runtime::Runtime {
    tokio::runtime::Builder::new_current_thread().enable_all().build().expect("a runtime")
}

/// Turns each `async fn name<DB: Backend>(db: &Scratch<DB>)` into `name::sqlite`, `name::postgres` and `name::mysql`.
#[macro_export]
macro_rules! on_each_database {
    ($($test:ident),+ $(,)?) => {$(
        $crate::test_per_dialect!($test, |DB| $crate::runtime().block_on(async {
            super::$test::<DB>(&$crate::Scratch::new().await).await
        }));
    )+};
}

/// A module with three tests, each of which runs the body with its own sqlx database type.
#[macro_export]
macro_rules! test_per_dialect {
    ($module:ident, |$db:ident| $body:expr $(, $more:item)*) => {
        mod $module {
            #[test]
            fn sqlite() {
                type $db = ::sqlx::Sqlite;
                $body
            }

            #[test]
            #[ignore = "needs FILTER_TEST_POSTGRES_URL"]
            fn postgres() {
                type $db = ::sqlx::Postgres;
                $body
            }

            #[test]
            #[ignore = "needs FILTER_TEST_MYSQL_URL"]
            fn mysql() {
                type $db = ::sqlx::MySql;
                $body
            }

            $($more)*
        }
    };
}
