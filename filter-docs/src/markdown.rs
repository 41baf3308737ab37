//! Writes Markdown that no doc comment or value can break.

/// Text as a code span.
pub(crate) fn code(text: &str) -> String {
    let visible =
        |letter: char| if letter.is_control() { letter.escape_default().collect() } else { letter.to_string() };
    let text: String = text.chars().map(visible).collect();
    if text.trim().is_empty() {
        return format!("`\"{text}\"`");
    }
    let longest_run = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    let padding = if text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']) { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

/// Code spans with commas between them.
pub(crate) fn codes(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    texts.into_iter().map(|text| code(text.as_ref())).collect::<Vec<_>>().join(", ")
}

/// Inline Markdown on one line. Code spans, emphasis and links stay; HTML and stray backticks become text.
pub(crate) fn inline(text: &str) -> String {
    let text = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    // A lone carriage return ends a line too, also inside a code span.
    let text = text.replace(char::is_control, " ");
    let mut written = String::new();
    let mut rest = text.as_str();
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '`' => {
                let fence = leading_backticks(rest);
                let span = code_span_length(rest, fence);
                length = span.unwrap_or(fence);
                written += &span.map_or_else(|| "\\`".repeat(fence), |end| rest[..end].to_owned());
            }
            '\\' if rest[1..].starts_with(|next: char| next.is_ascii_punctuation() && !"<|".contains(next)) => {
                length = 2;
                written += &rest[..2];
            }
            '\\' => written += "\\\\",
            '<' => written += "&lt;",
            _ => written.push(first),
        }
        rest = &rest[length..];
    }
    written
}

fn leading_backticks(text: &str) -> usize {
    text.bytes().take_while(|&byte| byte == b'`').count()
}

/// The length of the code span that `text` starts with, if a run of as many backticks closes it.
fn code_span_length(text: &str, fence: usize) -> Option<usize> {
    let mut end = fence;
    loop {
        end += text[end..].find('`')?;
        let run = leading_backticks(&text[end..]);
        end += run;
        if run == fence {
            return Some(end);
        }
    }
}

/// [`inline`] for the start of a line, where some characters would open a block.
pub(crate) fn line(text: &str) -> String {
    let text = inline(text).trim_start().to_owned();
    let (number, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let starts_item =
        |markers: &[char]| rest.strip_prefix(markers).is_some_and(|item| item.is_empty() || item.starts_with(' '));
    let opens_block = match number {
        "" => {
            let is_rule = !rest.is_empty() && rest.chars().all(|letter| "-*_ ".contains(letter));
            let is_definition = rest.starts_with('[') && rest.contains("]:");
            rest.starts_with(['#', '>'])
                || rest.starts_with("~~~")
                || starts_item(&['-', '+', '*'])
                || is_rule
                || is_definition
        }
        _ => starts_item(&['.', ')']),
    };
    if opens_block { format!("{number}\\{rest}") } else { text }
}

/// A page that is put together block by block.
#[derive(Default)]
pub(crate) struct Page(Vec<String>);

impl Page {
    pub fn heading(&mut self, level: usize, title: &str) {
        self.0.push(format!("{} {}", "#".repeat(level), inline(title)));
    }

    pub fn paragraphs(&mut self, text: &str) {
        self.0.extend(text.split("\n\n").map(line).filter(|paragraph| !paragraph.is_empty()));
    }

    /// Each item comes with its depth. Nothing is written for no items, not even the heading.
    pub fn list(&mut self, title: &str, items: impl IntoIterator<Item = (usize, String)>) {
        let items: Vec<_> =
            items.into_iter().map(|(depth, item)| format!("{}- {}", "  ".repeat(depth), line(&item))).collect();
        if !items.is_empty() {
            self.heading(3, title);
            self.0.push(items.join("\n"));
        }
    }

    /// The cells must have been through [`inline`] or [`code`].
    pub fn table<const N: usize>(&mut self, header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
        let row = |cells: [String; N]| format!("| {} |", cells.map(|cell| cell.replace('|', "\\|")).join(" | "));
        let rows: Vec<_> = rows.into_iter().map(row).collect();
        if !rows.is_empty() {
            self.0.push(format!("{}\n{}|\n{}", row(header.map(String::from)), "|---".repeat(N), rows.join("\n")));
        }
    }

    /// The text must be one line that does not start with a backtick.
    pub fn example(&mut self, language: &str, text: &str) {
        self.heading(3, "Example");
        self.0.push(format!("```{language}\n{text}\n```"));
    }

    pub fn finish(self) -> String {
        self.0.join("\n\n") + "\n"
    }
}
