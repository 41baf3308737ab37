// check.py puts a program that defines `Person`, `PersonSearch` and `search` before this, and a fragment into it.

const ROWS: &str = "
    CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT NOT NULL, height NUMERIC, deleted BOOLEAN NOT NULL);
    CREATE TABLE address (id INTEGER PRIMARY KEY, person_id INTEGER NOT NULL, location_id INTEGER, street TEXT);
    CREATE TABLE location (id INTEGER PRIMARY KEY, city TEXT NOT NULL, state TEXT NOT NULL);
    INSERT INTO person VALUES (1, 'Ana', 1.72, 0), (2, 'Short', 1.6, 0), (3, 'Deleted', 1.8, 1), (4, 'Away', 1.8, 0);
    INSERT INTO location VALUES (1, 'Lisbon', 'Lisboa'), (2, 'Porto', 'Porto');
    INSERT INTO address VALUES (1, 1, 1, 'a'), (2, 1, 1, 'b'), (3, 2, 1, 'c'), (4, 3, 1, 'd'), (5, 4, 2, 'e');";

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    const REQUEST: &str = "city=Lisbon&min_height=1.70";
    let pool = sqlx::sqlite::SqlitePoolOptions::new().max_connections(1).connect("sqlite::memory:").await?;
    sqlx::raw_sql(ROWS).execute(&pool).await?;

    let people = search(&pool, REQUEST).await?;
    let found: Vec<_> = people.iter().map(|person| (person.name.as_str(), person.height)).collect();
    assert_eq!(found, [("Ana", Some(Decimal::new(172, 2)))]);

    let search = PersonSearch::from_query(REQUEST)?;
    // FRAGMENT
    assert_eq!(query.build_query_scalar::<String>().fetch_all(&pool).await?, ["Ana"]);
    Ok(())
}
