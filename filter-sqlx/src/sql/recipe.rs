//! The bound values of a comparison whose SQL is already written.
//!
//! Each recipe mirrors a branch of `compare.rs` or `text.rs`, and gives up on a value that would take another one.

use filter_spec::__private::{Arguments, Term, case};
use filter_spec::tree::Place;
use filter_spec::value::Kind;
use filter_spec::{Dialect, Op, Value};

use super::compare::json_list;
use super::stored::{is_plain, may_be_rounded, stored, stored_list};
use super::text::{MAX_PATTERN_BYTES, above_prefix, glob_pattern, like_pattern};
use super::{Alias, Subject};
use crate::memo::Values;

pub(crate) struct Recipe {
    term: Term,
    kind: Kind,
    dialect: Dialect,
    binds: Binds,
    /// On MySQL, a plain comparison stands beside an exact one.
    is_twice: bool,
}

#[derive(Clone, Copy)]
enum Binds {
    /// No value: this boolean picked `IS NULL` or its opposite.
    Nothing(bool),
    Stored(Subject<'static>),
    List(Subject<'static>),
    Like(Place),
    /// Folded text, or with a place, its `LIKE` pattern.
    Folded(Option<Place>),
    Glob(Option<Place>),
    PrefixRange,
}

impl Recipe {
    /// `None` where values decide on the SQL too often, or the comparison is rare.
    pub fn new(term: Term, dialect: Dialect, arguments: &Arguments<'_>) -> Option<Self> {
        let recipe = |kind, binds, is_twice| Some(Self { term, kind, dialect, binds, is_twice });
        if matches!(term.op, Op::IsNull | Op::IsNotNull) {
            let mut asked = Value::Null;
            term.put(arguments, &Kind::Bool, &mut asked)?;
            return recipe(Kind::Bool, Binds::Nothing(asked == Value::Bool(true)), false);
        }
        let subject = Subject::column(Alias::ROOT, term.operand?.column()?);
        let (is_text, is_enum) = (subject.kind == Kind::Text, matches!(subject.kind, Kind::Enum(_)));
        if matches!(subject.kind, Kind::Json | Kind::List(_) | Kind::Float32) || (term.ignore_case && !is_text) {
            return None;
        }
        let at = match term.op {
            Op::Like | Op::NotLike => Some(Place::Anywhere),
            Op::StartsWith => Some(Place::Start),
            Op::EndsWith => Some(Place::End),
            _ => None,
        };
        let is_equality = matches!(term.op, Op::Equals | Op::NotEquals);
        let binds = match (term.op, at, dialect) {
            _ if at.is_some() && !is_text => return None,
            _ if term.ignore_case && at.is_none() && !is_equality => return None,
            (.., Dialect::Sqlite) if term.ignore_case => Binds::Glob(at),
            _ if term.ignore_case => Binds::Folded(at),
            (_, Some(at), _) if dialect != Dialect::Sqlite || subject.has_database_collation() => Binds::Like(at),
            (_, Some(Place::Start), _) => Binds::PrefixRange,
            (_, Some(Place::End), _) => Binds::Glob(at),
            (Op::Equals | Op::NotEquals | Op::Like | Op::NotLike, ..) => Binds::Stored(subject),
            (Op::Greater | Op::GreaterOrEquals | Op::Less | Op::LessOrEquals | Op::Between, ..) if !is_enum => {
                Binds::Stored(subject)
            }
            (Op::IsIn | Op::IsNotIn, _, Dialect::Postgres | Dialect::Sqlite) => Binds::List(subject),
            _ => return None,
        };
        let is_exact = subject.is_text() && !subject.has_database_collation() && !term.ignore_case;
        let is_text_twice = dialect == Dialect::MySql && is_exact && (is_equality || at == Some(Place::Start));
        recipe(subject.kind, binds, is_text_twice || (is_equality && subject.is_rounded_decimal(dialect)))
    }

    /// `None` if this request's value needs other SQL, or is at fault.
    #[inline]
    pub fn push_values<'a>(&self, arguments: &Arguments<'a>, values: &mut Values<'a>) -> Option<()> {
        values.push(Value::Null);
        let value = values.last_mut()?;
        self.term.put(arguments, &self.kind, value)?;
        if !(matches!(self.binds, Binds::Stored(_)) && is_plain(value)) {
            self.convert_last(values)?;
        }
        if self.is_twice {
            values.push(values.last()?.clone());
        }
        Some(())
    }

    #[inline(never)]
    fn convert_last(&self, values: &mut Values<'_>) -> Option<()> {
        let value = values.last_mut()?;
        match (self.binds, &*value) {
            (Binds::Nothing(asked), _) => return (values.pop()? == Value::Bool(asked)).then_some(()),
            (Binds::List(_), Value::List(items))
                if self.dialect == Dialect::Postgres && !items.is_empty() && items.iter().all(is_plain) => {}
            (Binds::PrefixRange, Value::Text(prefix)) => {
                let above = above_prefix(prefix);
                values.push(above);
            }
            _ => *value = self.converted(value)?,
        }
        Some(())
    }

    fn converted(&self, value: &Value<'_>) -> Option<Value<'static>> {
        let text = |text: String| Value::Text(text.into());
        match (self.binds, value) {
            (Binds::Stored(subject), _) if self.is_usual(value) => {
                let nearest = stored(self.dialect, subject, value);
                let minds_rounding = self.kind == Kind::Time || matches!(self.term.op, Op::Equals | Op::NotEquals);
                let is_same_sql = !(minds_rounding && may_be_rounded(self.dialect, &nearest.value));
                (is_same_sql && nearest.order.is_eq()).then(|| nearest.value.into_owned().into_owned())
            }
            (Binds::List(subject), Value::List(items)) if items.iter().all(|item| self.is_usual(item)) => {
                let list = stored_list(self.dialect, subject, items);
                (!list.is_empty()).then(|| match self.dialect {
                    Dialect::Sqlite => text(json_list(&list)),
                    _ => Value::List(list.into_owned()).into_owned(),
                })
            }
            (Binds::Like(at), Value::Text(part)) => Some(text(like_pattern(Some(at), part))),
            // Other letters may each need a `replace`.
            (Binds::Folded(at), Value::Text(part)) if part.is_ascii() => Some(text(match at {
                None => case::fold(part).into_owned(),
                Some(_) => {
                    let mut pattern = like_pattern(at, part);
                    pattern.make_ascii_lowercase();
                    pattern
                }
            })),
            (Binds::Glob(at), Value::Text(part)) => {
                let pattern = glob_pattern(at, part, self.term.ignore_case);
                (pattern.len() <= MAX_PATTERN_BYTES).then(|| text(pattern))
            }
            _ => None,
        }
    }

    /// Whether the value has the type that the SQL was written for, and needs no time zone.
    fn is_usual(&self, value: &Value<'_>) -> bool {
        match self.kind {
            Kind::Integer(_) => matches!(value, Value::Integer(_)),
            Kind::Timestamp | Kind::Instant => matches!(value, Value::Instant(_)),
            _ => !matches!(value, Value::List(_)),
        }
    }
}
