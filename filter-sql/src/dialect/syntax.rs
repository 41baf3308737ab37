//! What a dialect must say. No method has a default, so a new dialect does not compile until it is whole.

use std::borrow::Cow;
use std::time::Duration;

use filter_spec::__internal::Direction;
use filter_spec::tree::{Inequality, Place, Test};
use filter_spec::value::Kind;
use filter_spec::{AggregateFunction, Value};

use crate::sql::Sql;
use crate::strategy::Strategy;
use crate::writer::{Alias, Field, JsonType, Lexicon, Writer};

/// Writes one expression.
pub(crate) type Write<'f> = &'f dyn Fn(&mut Writer<'_>);

/// A test may be NULL where it does not hold, since only [`Negation`] ever negates one.
pub(crate) trait Syntax: Sync {
    fn lexicon(&self) -> &'static Lexicon;

    // The forms of a field.

    /// What a SELECT reads for a whole column.
    fn selected(&self, sql: &mut Writer<'_>, field: &Field<'_>);
    /// What surrounds an expression of this kind in the list of a SELECT, so that it is sent as a column would be.
    fn sent_like_column(&self, kind: Kind) -> [&'static str; 2];
    /// The value, as its kind. In JSON it is NULL if it has another type.
    fn value(&self, sql: &mut Writer<'_>, field: &Field<'_>);
    /// The value in a form that equals only itself, whatever the collation.
    fn exact(&self, sql: &mut Writer<'_>, field: &Field<'_>);
    /// The same, ordered by its bytes.
    fn exact_in_byte_order(&self, sql: &mut Writer<'_>, field: &Field<'_>);
    /// Text in a form that equals each of these folded texts if it differs only in case.
    fn folded(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>]);
    /// The value as it is sorted.
    fn sorted(&self, sql: &mut Writer<'_>, field: &Field<'_>, ignore_case: bool);

    // Tests of one value.

    fn negation(&self, field: &Field<'_>, test: &Test<'_>) -> Negation;
    /// Whether the field is a JSON value, whose `null` is not SQL's.
    fn is_json(&self, field: &Field<'_>) -> bool;
    /// Whether the JSON value has this type. A missing one is `Null`.
    fn has_json_type(&self, sql: &mut Writer<'_>, field: &Field<'_>, wanted: JsonType);
    /// What stands before a number, and between it and a scale, to round it. It is `None` where no number has more
    /// digits than a `Decimal`.
    fn rounding(&self) -> Option<[&'static str; 2]>;
    /// Whether the field can hold exactly this value.
    fn can_hold(&self, field: &Field<'_>, value: &Value<'_>) -> bool;
    fn equals(&self, sql: &mut Writer<'_>, field: &Field<'_>, value: &Value<'_>);
    fn is_in(&self, sql: &mut Writer<'_>, field: &Field<'_>, values: &[Value<'_>]);
    /// There is at least one text, and each is folded.
    fn is_in_ignoring_case(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>]);
    fn order(&self, sql: &mut Writer<'_>, field: &Field<'_>, side: Inequality, value: &Value<'_>);
    /// The field holds the text at this place. No character is a wildcard.
    fn has_text(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Place, text: &str);
    /// The same without regard to case. With no place, the field equals the text.
    fn has_text_ignoring_case(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Option<Place>, text: &str);

    // Ignoring accents. The texts have none, and are folded if case is ignored too.

    /// Text in a form that equals each of these texts if it differs only in what is ignored.
    fn unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>], ignore_case: bool);
    /// There is at least one text.
    fn is_in_unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, texts: &[Value<'_>], ignore_case: bool);
    fn has_text_unaccented(&self, sql: &mut Writer<'_>, field: &Field<'_>, at: Place, text: &str, ignore_case: bool);

    // Lists.

    /// A table with the elements in its column `value`. What is no list has none.
    fn elements(&self, sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias);
    /// ` FROM` the elements ` WHERE `. The condition follows.
    fn elements_where(&self, sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias);
    /// Whether there is an element in what `from` writes.
    fn has_element(&self, sql: &mut Writer<'_>, negated: bool, from: Write<'_>);
    /// Writes an operator that tests for some or all of the values, if there is one for this list, and says so.
    fn array_operator(&self, sql: &mut Writer<'_>, list: &Field<'_>, values: &[Value<'_>], needs_all: bool) -> bool;

    // Relations.

    /// Whether `=` alone could take keys that differ in case for the same.
    fn links_loosely(&self, field: &Field<'_>) -> bool;
    /// Follows such a link from a subquery to the row outside it.
    fn after_loose_correlation(&self) -> &'static str;
    fn semi_join(&self, facts: SemiJoinFacts) -> SemiJoinForm;
    /// What surrounds a test of a subquery, or makes its negation, so that the planner does not flatten it into a join.
    fn fence(&self, is_negated: bool) -> (&'static str, &'static str);
    /// Whether a subquery costs more for each one that follows it in its SELECT.
    fn needs_largest_subquery_last(&self) -> bool;
    /// The test in a form for which the planner picks no index, where it might misjudge the value.
    fn unindexed_test(&self, sql: &mut Writer<'_>, test: Write<'_>);
    /// Whether it pays to count tens of thousands of rows and keys, to start a count from the smaller side.
    fn gains_from_large_probes(&self) -> bool;
    /// How a statement is made to start from a list of primary keys of so many columns.
    fn keys_first(&self, columns: usize) -> KeysFirst;
    /// How many keys of so many columns one statement loads related rows for.
    fn keys_in_one_load(&self, columns: usize) -> usize;

    // Aggregates.

    /// The `Sum`, `Avg`, `Min` or `Max` of a field that is no enum, over the rows of the current SELECT.
    fn aggregate(&self, sql: &mut Writer<'_>, function: AggregateFunction, field: &Field<'_>);
    /// Whether groups can be joined to their rows as an index gives them, before all are worked out.
    fn merges_groups(&self) -> bool;
    /// Whether a subquery of an UPDATE or a DELETE may read the table that it changes.
    fn can_read_changed_table(&self) -> bool;

    // Sorting and keysets.

    /// One key of an `ORDER BY`.
    fn order_by_key(&self, sql: &mut Writer<'_>, value: Write<'_>, direction: Direction, nulls: Nulls);
    /// Whether a plain index has NULL where this direction wants it.
    fn index_serves_nulls(&self, direction: Direction) -> bool;
    /// Follows a sort value of this kind, to test whether it sorts as NULL.
    fn sorts_as_null(&self, kind: Kind) -> &'static str;
    /// Compares a sort value with a cursor's, just as `ORDER BY` would. `None` is equality.
    fn beside(
        &self,
        sql: &mut Writer<'_>,
        value: Write<'_>,
        field: &Field<'_>,
        side: Option<Inequality>,
        bound: Bound<'_>,
    );
    /// The names of the types of text on which `<` does not agree with `ORDER BY`.
    fn types_that_sort_otherwise(&self) -> &'static [&'static str];
    /// Whether a cursor holds a cell as the database gave it, and not as the field's type.
    fn has_raw_cursors(&self) -> bool;
    /// A cursor's value as it is bound.
    fn cursor_bound<'v>(&self, field: &Field<'_>, value: &'v Value<'v>) -> Cow<'v, Value<'v>>;
    /// Whether the database takes this value for a key of this kind. A forged cursor must not cause its error.
    fn takes_cursor_value(&self, value: &Value<'_>, kind: Kind) -> bool;
    /// Further terms of an `ORDER BY`, each after a comma, that break ties among long values under
    /// [`Settings::sort_bytes`].
    fn break_ties(&self, sql: &mut Writer<'_>, value: Write<'_>, direction: Direction);
    /// What surrounds a text to test whether its collation needs [`Self::break_ties`] at any length, if some do.
    fn collation_test(&self) -> Option<[&'static str; 2]>;
    /// The [`Settings::sort_bytes`] that sorts so many bytes of the type with this name whole, if the default does not.
    fn sort_bytes_for(&self, length: usize, type_name: &str) -> Option<usize>;

    // Whole statements.

    /// Whether a prepared statement can settle on one plan for all its values.
    fn has_generic_plans(&self) -> bool;
    fn apply_settings(&self, settings: Settings, select: &mut Sql);
    fn explain(&self, select: &mut Sql) -> Option<&'static str>;
    fn plan_line(&self, cells: &[(&str, Value<'_>)]) -> String;
}

/// How a test is turned into one for exactly the other rows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Negation {
    /// The test is never NULL.
    Not,
    /// The test is NULL only where the column is.
    NotOrNull,
    IsNotTrue,
}

/// Where a sort value can be NULL.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Nulls {
    Never,
    InColumn,
    /// It is computed, or comes from a subquery.
    InExpression(Kind),
}

/// What a sort value is compared with.
#[derive(Clone, Copy)]
pub(crate) enum Bound<'b> {
    Value(&'b Value<'b>),
    /// The same, where the sort value is computed or comes from a subquery.
    ValueOfExpression(&'b Value<'b>),
    /// The same sort value of another row.
    Lookup(Write<'b>),
}

/// What the plan knows of one condition on related rows.
#[derive(Clone, Copy)]
pub(crate) struct SemiJoinFacts {
    pub strategy: Strategy,
    pub is_negated: bool,
    /// Within the current SELECT.
    pub is_under_or: bool,
    /// Whether a to-many step comes after one where paths meet. Followed row by row, that does the same work again.
    pub fans_out: bool,
    /// Whether it reads a table that the user's statement may be changing.
    pub reads_changed_table: bool,
    /// Whether its SQL may have a negated subquery in it.
    pub may_anti_join: bool,
    /// Whether its query block has so many semi-joins that a planner would take exponential time to order them.
    pub is_one_of_many: bool,
    /// How many tables that block has so far, with those of its flattened semi-joins.
    pub block_tables: usize,
    /// Whether it is inside an `EXISTS` that is not flattened, and has further relations inside itself.
    pub is_between_subqueries: bool,
    /// See [`Syntax::links_loosely`].
    pub links_loosely: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct SemiJoinForm {
    pub shape: SemiJoinShape,
    /// Whether a [fence](Syntax::fence) keeps the planner from flattening it into a join.
    pub is_fenced: bool,
}

/// The ways to write "some related row matches". None repeats a root row.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SemiJoinShape {
    Exists,
    /// A scalar subquery for each row.
    RowByRow,
    In,
    /// Over a `SELECT DISTINCT` of the keys, which no planner merges into the outer join.
    ExistsInDistinct,
    /// The same, where the planner sees no statistics for the outer key.
    BlindExistsInDistinct,
    InDistinct,
    /// The same, where the keys are grouped and counted.
    InGrouped,
}

impl SemiJoinShape {
    pub fn is_exists(self) -> bool {
        matches!(self, Self::Exists | Self::ExistsInDistinct | Self::BlindExistsInDistinct)
    }
}

/// The ways to make a planner look rows up by a subquery's keys, whatever it estimates.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum KeysFirst {
    In,
    /// What stands between the key and the subquery, and after it.
    Test(&'static str, &'static str),
    /// A join that keeps its tables in order.
    Join(&'static str),
}

impl KeysFirst {
    /// Whether a key that comes twice would repeat its row.
    pub fn needs_distinct(self) -> bool {
        matches!(self, Self::Join(_))
    }
}

/// What holds for one statement only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// Only MySQL and MariaDB take this in a statement's text.
    pub time_limit: Option<Duration>,
    /// How many bytes of each value a sort compares.
    pub sort_bytes: Option<usize>,
}
