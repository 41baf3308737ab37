use std::pin::{Pin, pin};

use filter_spec::{Dialect, Entity};
use filter_sqlx::Mismatch;
use filter_tests::{AnyPool, Database, sql, with_pool};
use tokio::runtime::Runtime;

/// A scratch database whose methods block.
pub struct Db {
    database: Database,
    runtime: Runtime,
}

impl Db {
    pub fn of<DB: sqlx::Database>() -> Self {
        let runtime = filter_tests::runtime();
        Self { database: runtime.block_on(Database::of::<DB>()), runtime }
    }

    pub fn wait<T>(&self, future: impl Future<Output = T>) -> T {
        let mut output = None;
        self.drive(pin!(async { output = Some(future.await) }));
        output.expect("a finished future")
    }

    fn drive(&self, future: Pin<&mut dyn Future<Output = ()>>) {
        self.runtime.block_on(future);
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    pub fn dialect(&self) -> Dialect {
        self.database.dialect()
    }

    pub fn name(&self) -> &str {
        self.database.name()
    }

    pub fn any_pool(&self) -> &AnyPool {
        self.database.any_pool()
    }

    pub fn pick<T>(&self, postgres: T, mysql: T, sqlite: T) -> T {
        self.database.pick(postgres, mysql, sqlite)
    }

    pub fn execute(&self, statements: &str) {
        self.wait(self.database.execute(statements));
    }

    pub fn numbers(&self, query: &str) -> Vec<i64> {
        self.wait(self.database.numbers(query))
    }

    pub fn check_schema<E: Entity>(&self) -> Vec<Mismatch> {
        with_pool!(self.any_pool(), |pool| self.wait(filter_sqlx::check_schema::<E>(pool))).unwrap()
    }

    pub fn table<E: Entity>(&self, rows: &[E]) {
        self.table_with(&[], rows);
    }

    /// Creates a table in which some fields have these SQL types.
    pub fn table_with<E: Entity>(&self, types: &[(&str, &str)], rows: &[E]) {
        self.execute(&sql::create_table(self.dialect(), E::meta(), types));
        self.insert(rows);
    }

    pub fn insert<E: Entity>(&self, rows: &[E]) {
        rows.chunks(1000).for_each(|rows| self.execute(&sql::insert(self.dialect(), rows)));
    }

    pub fn index(&self, table: &str, column: &str) {
        self.execute(&format!("CREATE INDEX by_{table}_{column} ON {table} ({})", sql::quoted(self.dialect(), column)));
    }

    pub fn link_table(&self, table: &str, columns: [&str; 2], pairs: &[(i64, i64)]) {
        self.wait(self.database.link_table(table, columns, pairs));
    }
}
