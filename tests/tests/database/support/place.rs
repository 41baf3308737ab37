//! Cases that must have one answer in memory and on each database.

use std::cell::RefCell;
use std::panic::Location;

use filter_spec::IntoValue;
use filter_spec::{Condition, Context, Entity, Error, Filter, InMemory, Op, Request, Rule};

use super::{Db, disagreement, in_memory, selected};

/// A database, or memory. It gathers the cases that fail, to show them all.
pub struct Place {
    db: Option<Db>,
    failures: RefCell<Vec<String>>,
}

impl Place {
    pub fn run(db: Option<Db>, test: fn(&Place)) {
        let place = Self { db, failures: RefCell::default() };
        test(&place);
        let failures = place.failures.take();
        assert!(failures.is_empty(), "{} cases failed:\n\n{}", failures.len(), failures.join("\n\n"));
    }

    pub fn db(&self) -> Option<&Db> {
        self.db.as_ref()
    }

    /// Stores these rows.
    pub fn table<E: Entity>(&self, rows: Vec<E>) -> Table<'_, E> {
        self.db.iter().for_each(|db| db.table(&rows));
        self.stored(rows)
    }

    /// Rows that the database already has.
    pub fn stored<E: Entity>(&self, rows: Vec<E>) -> Table<'_, E> {
        Table { place: self, rows, context: Context::new() }
    }
}

pub struct Table<'p, E> {
    place: &'p Place,
    rows: Vec<E>,
    context: Context,
}

impl<E: Entity> Table<'_, E> {
    /// Gives this context to the cases that follow.
    pub fn set_context(&mut self, context: Context) {
        self.context = context;
    }

    /// The filter finds exactly these rows, and its negation the others.
    #[track_caller]
    pub fn expect(&self, filter: impl Filter<E>, expected: &[i64]) {
        self.check(filter.condition(), expected);
    }

    /// The same for one comparison.
    #[track_caller]
    pub fn compare<'a>(&self, path: &'a str, op: Op, value: impl IntoValue<'a>, expected: &[i64]) {
        self.expect(Rule::new(path, op, value), expected);
    }

    /// The same for a query string.
    #[track_caller]
    pub fn query<R: Request + Filter<E>>(&self, query: &str, expected: &[i64]) {
        self.check(
            R::from_query(query).map_err(Error::from).as_ref().map_err(Error::clone).and_then(R::condition),
            expected,
        );
    }

    /// The same for a JSON body.
    #[track_caller]
    pub fn body<R: Request + Filter<E>>(&self, body: &str, expected: &[i64]) {
        self.expect(R::from_json(body.as_bytes()).unwrap(), expected);
    }

    /// The error for a filter that must be refused before it reaches the database.
    #[track_caller]
    pub fn refusal(&self, filter: impl Filter<E>) -> Error {
        let condition = match filter.condition() {
            Ok(condition) => condition,
            Err(error) => return error,
        };
        match self.place.db().map(|db| selected(db, &condition, &self.context)) {
            None => condition.resolve(&self.context, &mut InMemory::new(&self.rows)).err().expect("a refusal"),
            Some(Err(filter_sqlx::Error::Filter(error))) => error,
            Some(other) => panic!("`{condition}` was not refused: {other:?}"),
        }
    }

    /// The database gives back the rows that were stored, and its table passes `check_schema`.
    #[track_caller]
    pub fn expect_round_trip(&self)
    where
        E: PartialEq + std::fmt::Debug + Send,
    {
        if let Some(db) = self.place.db() {
            let select = filter_sqlx::Select::<E>::new().context(&self.context).sort(filter_sqlx::Sort::asc("id"));
            let read = run!(db, fetch_all, select).map_err(|error| error.to_string());
            if read.as_ref() != Ok(&self.rows) {
                self.fail(format!("stored {:?}\n  read {read:?}", self.rows));
            }
            for mismatch in db.check_schema::<E>() {
                self.fail(format!("check_schema: {mismatch}"));
            }
        }
    }

    #[track_caller]
    fn check(&self, condition: Result<Condition<'_, E>, Error>, expected: &[i64]) {
        match condition.map(|condition| self.fault(&condition, expected).map(|fault| format!("{condition}\n{fault}"))) {
            Ok(None) => {}
            Ok(Some(fault)) => self.fail(fault),
            Err(error) => self.fail(format!("refused: {error}")),
        }
    }

    fn fault(&self, condition: &Condition<'_, E>, expected: &[i64]) -> Option<String> {
        let Some(db) = self.place.db() else {
            let found = in_memory(&self.rows, condition, &self.context);
            return (found.as_deref() != Ok(expected)).then(|| format!("  expected {expected:?}\n  found {found:?}"));
        };
        let table = in_memory(&self.rows, &Condition::empty(), &self.context).unwrap();
        disagreement(db, condition, &self.context, expected, &table)
    }

    #[track_caller]
    fn fail(&self, fault: String) {
        self.place.failures.borrow_mut().push(format!("{}: {fault:.3000}", Location::caller()));
    }
}
