//! Rust's regular expressions as those of ECMA-262 with the `u` flag, which JSON Schema uses.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::{Class, Hir, HirKind, Look};

/// A pattern that matches nothing which the Rust pattern does not. `None` if that is not valid.
///
/// It stays as written where both dialects read it. `\d` and `\w` are then narrower: ASCII only.
pub(super) fn to_ecma(pattern: &str) -> Option<String> {
    let hir = regex_syntax::parse(pattern).ok()?;
    if is_portable(&ast::parse::Parser::new().parse(pattern).ok()?, pattern) {
        return Some(pattern.to_owned());
    }
    let spelled = spell(&hir);
    // The dialects agree on the edges of words only in ASCII.
    let has_word_edges = hir.properties().look_set().contains_word_unicode();
    Some(if has_word_edges { format!(r"^(?=[\x00-\x7F]*$)[\s\S]*?(?:{spelled})") } else { spelled })
}

fn is_portable(ast: &Ast, source: &str) -> bool {
    match ast {
        Ast::Empty(_) | Ast::Dot(_) => true,
        Ast::Literal(literal) => is_portable_literal(literal, "]{}", ""),
        Ast::Assertion(edge) => matches!(edge.kind, ast::AssertionKind::StartLine | ast::AssertionKind::EndLine),
        Ast::ClassPerl(class) => is_narrower(class),
        Ast::ClassBracketed(class) => {
            matches!(&class.kind, ClassSet::Item(item) if is_portable_item(item, class.negated))
        }
        Ast::Repetition(repeated) => {
            let operator = &source[repeated.op.span.start.offset..repeated.op.span.end.offset];
            let is_atom = !matches!(*repeated.ast, Ast::Repetition(_) | Ast::Assertion(_));
            is_atom && !operator.contains(char::is_whitespace) && is_portable(&repeated.ast, source)
        }
        Ast::Group(group) => {
            let is_named = matches!(group.kind, ast::GroupKind::CaptureName { .. });
            !is_named && group.flags().is_none_or(|flags| flags.items.is_empty()) && is_portable(&group.ast, source)
        }
        Ast::Alternation(branches) => branches.asts.iter().all(|branch| is_portable(branch, source)),
        Ast::Concat(parts) => parts.asts.iter().all(|part| is_portable(part, source)),
        Ast::Flags(_) | Ast::ClassUnicode(_) => false,
    }
}

fn is_portable_item(item: &ClassSetItem, is_negated: bool) -> bool {
    let is_member = |literal| is_portable_literal(literal, "[]", "-");
    match item {
        ClassSetItem::Literal(literal) => is_member(literal),
        ClassSetItem::Range(range) => is_member(&range.start) && is_member(&range.end),
        ClassSetItem::Perl(class) => !is_negated && is_narrower(class),
        ClassSetItem::Union(union) => union.items.iter().all(|item| is_portable_item(item, is_negated)),
        _ => false,
    }
}

fn is_narrower(class: &ast::ClassPerl) -> bool {
    !class.negated && class.kind != ast::ClassPerlKind::Space
}

/// What ECMA-262 lets a backslash escape.
const SYNTAX: &str = r"^$\.*+?()[]{}|/";

fn is_portable_literal(literal: &ast::Literal, never_bare: &str, also_escaped: &str) -> bool {
    match literal.kind {
        ast::LiteralKind::Verbatim => !never_bare.contains(literal.c),
        ast::LiteralKind::Meta | ast::LiteralKind::Superfluous => {
            SYNTAX.contains(literal.c) || also_escaped.contains(literal.c)
        }
        ast::LiteralKind::Special(_) => "\n\r\t".contains(literal.c),
        _ => false,
    }
}

fn spell(hir: &Hir) -> String {
    match hir.kind() {
        HirKind::Empty => String::new(),
        HirKind::Literal(bytes) => String::from_utf8_lossy(&bytes.0).chars().map(letter).collect(),
        HirKind::Class(Class::Unicode(class)) => set(class.iter().map(|range| (range.start(), range.end()))),
        HirKind::Class(Class::Bytes(class)) => {
            set(class.iter().map(|range| (range.start().into(), range.end().into())))
        }
        HirKind::Look(look) => edge(*look).into(),
        HirKind::Repetition(repeated) => {
            let most = repeated.max.map(|most| most.to_string()).unwrap_or_default();
            format!("(?:{}){{{},{most}}}", spell(&repeated.sub), repeated.min)
        }
        HirKind::Capture(group) => spell(&group.sub),
        HirKind::Concat(parts) => parts.iter().map(spell).collect(),
        HirKind::Alternation(branches) => format!("(?:{})", branches.iter().map(spell).collect::<Vec<_>>().join("|")),
    }
}

fn edge(look: Look) -> &'static str {
    match look {
        Look::Start => "^",
        Look::End => "$",
        Look::StartLF | Look::StartCRLF => r"(?<![^\n])",
        Look::EndLF => r"(?![^\n])",
        Look::EndCRLF => r"(?:$|(?=\r)|(?<!\r)(?=\n))",
        Look::WordAscii | Look::WordUnicode => r"\b",
        Look::WordAsciiNegate | Look::WordUnicodeNegate => r"\B",
        Look::WordStartAscii | Look::WordStartUnicode => r"\b(?=\w)",
        Look::WordEndAscii | Look::WordEndUnicode => r"\b(?!\w)",
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => r"(?<!\w)",
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => r"(?!\w)",
    }
}

fn set(ranges: impl Iterator<Item = (char, char)>) -> String {
    let member = |member| if member == '-' { r"\-".into() } else { letter(member) };
    let range =
        |(first, last)| if first == last { member(first) } else { format!("{}-{}", member(first), member(last)) };
    let members: String = ranges.map(range).collect();
    if members.is_empty() { r"[^\s\S]".into() } else { format!("[{members}]") }
}

fn letter(letter: char) -> String {
    match letter {
        '&' | '~' => format!("\\x{:02X}", letter as u32),
        _ if SYNTAX.contains(letter) => format!("\\{letter}"),
        ' '..='~' | '\u{10000}'.. => letter.into(),
        _ => format!("\\u{:04X}", letter as u32),
    }
}

/// A pattern for exactly this text.
pub(crate) fn escape(text: &str) -> String {
    text.chars().map(letter).collect()
}

/// A text that the pattern is likely to match, with each repetition taken `repeats` times where it may be.
pub(super) fn sample(pattern: &str, repeats: u32) -> Option<String> {
    fn write(hir: &Hir, repeats: u32) -> String {
        let pick = |ranges: Vec<(char, char)>| {
            let is_member = |letter: &char| ranges.iter().any(|range| (range.0..=range.1).contains(letter));
            let plain = "aA1".chars().chain('!'..='~').find(is_member);
            plain.or(ranges.last().map(|range| range.0)).map(String::from).unwrap_or_default()
        };
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => String::new(),
            HirKind::Literal(bytes) => String::from_utf8_lossy(&bytes.0).into(),
            HirKind::Class(Class::Unicode(class)) => {
                pick(class.iter().map(|range| (range.start(), range.end())).collect())
            }
            HirKind::Class(Class::Bytes(class)) => {
                pick(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
            }
            HirKind::Repetition(repeated) => {
                let times = repeats.min(repeated.max.unwrap_or(u32::MAX)).max(repeated.min);
                write(&repeated.sub, repeats.min(2)).repeat(times as usize)
            }
            HirKind::Capture(group) => write(&group.sub, repeats),
            HirKind::Concat(parts) => parts.iter().map(|part| write(part, repeats)).collect(),
            HirKind::Alternation(branches) => branches.first().map(|first| write(first, repeats)).unwrap_or_default(),
        }
    }
    Some(write(&regex_syntax::parse(pattern).ok()?, repeats))
}
