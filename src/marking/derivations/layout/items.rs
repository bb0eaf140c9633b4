//! One line of a list or a table that is a derivation: its indentation, its number, its judgment and its label.

use super::labels::{Label, Labelled, labelled};
use super::lines::{advanced, trimmed};
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{
    continues_name, has_relation, has_tree_sign, outside_strings, part_name, turnstile, undressed,
};
use crate::marking::text::rewrite::head;
use crate::semantics::Span;

#[derive(Clone)]
pub struct Item {
    pub text: String,
    /// The judgment's own place.
    pub span: Span,
    /// All its lines.
    pub extent: Span,
    /// The columns at which its content and its judgment start.
    pub indent: usize,
    pub column: usize,
    /// Its number, or the name of the part that it concludes.
    pub tag: Option<String>,
    pub label: Label,
    pub is_read: bool,
    /// A bullet, a branch, a tag or a rule's name shows that a new item starts here.
    pub is_announced: bool,
    /// Its branch opens downwards, so its conclusion comes after it.
    pub hangs: bool,
}

/// The length of the guide, branch, bullet or "because" that `rest` starts with.
fn guide_length(rest: &str) -> Option<usize> {
    let next = rest.chars().next()?;
    let after = &rest[next.len_utf8()..];
    let dashes = after.len() - after.trim_start_matches('-').len();
    let is_set_off = after.is_empty() || after.starts_with(char::is_whitespace);
    let is_guide = match next {
        _ if next.is_whitespace() || "│┃├└┌╭╰─┬┣┗┏━╎┆".contains(next) => true,
        '|' | '+' | '`' | '\\' | ',' | '/' | '.' if dashes > 1 && !after[dashes..].starts_with('>') => {
            return Some(1 + dashes);
        }
        // Before another turnstile, `|-` is a branch.
        '|' if dashes == 1 => return turnstile(&after[1..]).map(|_| 2),
        '+' | '`' | '\\' if after.starts_with("- ") => return Some(2),
        '|' => !after.starts_with('|'),
        '-' | '*' | '+' | '–' | '>' | '▪' | '‣' | '◦' | '○' => is_set_off,
        '•' => is_set_off && turnstile(head(after.trim_start(), 8)) != Some(0),
        '\\' => return rest.starts_with("\\item ").then_some("\\item".len()),
        'b' | 's' => return ["because ", "since "].iter().find(|word| rest.starts_with(**word)).map(|word| word.len()),
        _ => false,
    };
    is_guide.then_some(next.len_utf8())
}

/// The tag that `content` starts with, as in `3.`, `(b)`, `Step 2:` and `D1 =`, and where the rest starts.
fn tag_of(content: &str) -> Option<(String, usize)> {
    let is_ornament = |next: char| "([*".contains(next);
    let words = ["Step ", "step ", "Line ", "line ", "#", "L"];
    let numbered = words.iter().find_map(|word| {
        content.strip_prefix(word).filter(|rest| rest.starts_with(|next: char| next.is_ascii_digit()))
    });
    let inner = numbered.unwrap_or(content).trim_start_matches(is_ornament);
    let length = inner.find(|next: char| !continues_name(next) && next != '.' && next != '†').unwrap_or(inner.len());
    let stars = content
        .strip_prefix('(')
        .and_then(|rest| rest.split_once(')'))
        .filter(|(stars, _)| stars.len() < 4 && length == 0);
    let (tag, after) =
        stars.unwrap_or((inner[..length].trim_end_matches('.'), &inner[inner[..length].trim_end_matches('.').len()..]));
    let is_marked = tag.chars().count() <= 4 || after.trim_start().starts_with([':', '=']);
    let is_part = tag.starts_with(char::is_uppercase) && is_marked && part_name(tag).is_some();
    let rest = after.trim_start_matches([')', ']', '.', ':', '*']);
    let rest = rest.trim_start().strip_prefix('=').filter(|_| is_part).unwrap_or(rest);
    let is_closed = tag.starts_with(|next: char| next.is_ascii_digit())
        || stars.is_some()
        || rest.len() < after.len()
        || rest.starts_with("  ")
        || rest.starts_with('\t');
    // `λx.` starts a term.
    let is_letter = tag.is_ascii() && tag.len() <= 3 && after.starts_with([')', '.']);
    let is_tag = tag.starts_with(|next: char| next.is_ascii_digit()) || is_part || is_letter || stars.is_some();
    let name = if is_part { part_name(tag)? } else { tag.to_owned() };
    (is_tag && !tag.is_empty() && is_closed && rest.starts_with(char::is_whitespace))
        .then(|| (name, content.len() - rest.trim_start().len()))
}

/// The cells of `line`, if it is a row of a table in Markdown or LaTeX.
fn table_cells(line: &str) -> Option<Vec<Span>> {
    const MOST_COLUMNS: usize = 12;
    let is_markdown = line.starts_with('|') && line.ends_with('|') && !line.starts_with("|-");
    let is_latex = line.contains("\\\\") && line.contains('&') || line.contains(" & ") && line.contains('$');
    let mut is_code = false;
    let is_edge = |&(at, next, _): &(usize, char, usize)| {
        is_code ^= next == '`';
        let (before, after) = (&line[..at], &line[at + next.len_utf8()..]);
        let is_alone = !before.ends_with(['\\', next]) && !after.starts_with([next, '-']);
        next == (if is_markdown { '|' } else { '&' }) && is_alone && !is_code
    };
    let end = if is_markdown { line.len() } else { line.rfind("\\\\").unwrap_or(line.len()) };
    let edges = outside_strings(if is_markdown || is_latex { &line[..end] } else { "" }).filter(is_edge);
    let mut cells = Vec::new();
    let mut start = 0;
    for edge in edges.map(|(at, ..)| at).chain([end]) {
        cells.push(trimmed(line, start.min(edge)..edge));
        start = edge + 1;
    }
    cells.retain(|cell| !cell.is_empty());
    (2..=MOST_COLUMNS).contains(&cells.len()).then_some(cells)
}

/// The columns of a table's row that hold its judgment, and its text. Its parts may each have a column.
fn judgment_in(cells: &[String], at: usize, reader: &mut Reader) -> (Span, String) {
    let is_in_parts = !cells.iter().any(|cell| has_tree_sign(cell) || has_relation(cell) && reader.reads(cell, at));
    let mut candidates = Vec::new();
    for (count, relation) in [3, 2].into_iter().flat_map(|count| [":", "⇓", "⇒"].map(|relation| (count, relation)))
    {
        for (first, parts) in cells.windows(count).enumerate().filter(|_| is_in_parts) {
            let context = if count == 3 { format!("{} ⊢ ", parts[0]) } else { String::new() };
            candidates
                .push((first..first + count, format!("{context}{} {relation} {}", parts[count - 2], parts[count - 1])));
        }
    }
    let single = |index: usize| (index..index + 1, cells[index].clone());
    let longest = (0..cells.len()).max_by_key(|&index| cells[index].len()).unwrap_or(0);
    let mut candidates = candidates.into_iter().chain((0..cells.len()).map(single));
    candidates.find(|(_, text)| reader.reads(text, at)).unwrap_or_else(|| single(longest))
}

impl Item {
    /// Reads the line `extent` of `text`.
    pub fn read(text: &str, extent: Span, tab: usize, reader: &mut Reader) -> Self {
        let whole = trimmed(text, extent.clone());
        if let Some(cells) = table_cells(&text[whole.clone()]) {
            let cells: Vec<Span> = cells.iter().map(|cell| whole.start + cell.start..whole.start + cell.end).collect();
            return Self::of_table(text, extent, &cells, reader);
        }
        let mut start = extent.start;
        while let Some(length) = guide_length(&text[start..whole.end.max(start)]) {
            start += length;
        }
        let guides = &text[extent.start..start];
        let content = &text[start..whole.end.max(start)];
        let mut tag = None;
        let mut offset = 0;
        let mut found = None;
        if let Some((name, length)) = tag_of(content).filter(|(name, _)| !reader.is_rule(name)) {
            let rest = labelled(&content[length..], start, reader);
            let is_number = name.parse::<u32>().is_ok() && content[..length].contains(['.', ')']);
            // In `A: Int ⊢ …`, the name is an entry of the context.
            let is_sure = rest.is_read && !name.starts_with(char::is_uppercase) && length > name.len() + 1;
            if is_sure || ((rest.is_read || is_number) && !labelled(content, start, reader).is_read) {
                tag = Some(name);
                offset = length;
                found = Some(rest);
            }
        }
        let Labelled { judgment, label, is_read } = found.unwrap_or_else(|| labelled(content, start, reader));
        let span = start + offset + judgment.start..start + offset + judgment.end;
        let column_of = |at: usize| text[extent.start..at].chars().fold(0, |column, next| advanced(column, next, tab));
        Self {
            text: undressed(&text[span.clone()]).to_owned(),
            indent: column_of(start),
            column: column_of(span.start),
            is_announced: span.start > start
                || guides.contains(|next: char| !next.is_whitespace() && !"│|".contains(next)),
            hangs: guides.contains(['┌', '╭', '┏']),
            span,
            extent,
            tag,
            label,
            is_read,
        }
    }

    fn of_table(text: &str, extent: Span, cells: &[Span], reader: &mut Reader) -> Self {
        let at = extent.start;
        let content = |cell: &Span| undressed(&text[cell.clone()]).replace("\\|", "|");
        let tag = tag_of(&format!("{}  ", content(&cells[0]))).filter(|_| !reader.reads(&content(&cells[0]), at));
        let cells = &cells[usize::from(tag.is_some())..];
        let mut others: Vec<String> = cells.iter().map(content).collect();
        let (columns, judgment) = judgment_in(&others, at, reader);
        others.drain(columns.clone());
        Self {
            is_read: reader.reads(&judgment, at),
            text: judgment,
            span: cells[columns.start].start..cells[columns.end - 1].end,
            extent,
            indent: 0,
            column: 0,
            tag: tag.map(|(name, _)| name),
            label: Label::read(&others.join(" "), at, reader),
            is_announced: true,
            hangs: false,
        }
    }

    /// This item, going on with the line `next`.
    pub fn continued(&self, next: &Self, reader: &mut Reader) -> Self {
        let text = format!("{} {}", self.text, next.text);
        let label = if self.label.rule.is_some() { self.label.clone() } else { next.label.clone() };
        let is_read = reader.reads(&text, self.span.start);
        Self { text, label, is_read, extent: self.extent.start..next.extent.end, ..self.clone() }
    }
}
