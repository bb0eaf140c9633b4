//! What any driver's output has: lines behind sbt's prefixes, a part for each file, and exceptions.

use crate::semantics::file_name;
use crate::semantics::words::clipped;

/// One line, without what sbt puts before it.
#[derive(Clone, Debug)]
pub struct Line {
    /// Counted from 1.
    pub number: usize,
    pub text: String,
}

pub fn lines(output: &str) -> Vec<Line> {
    let line = |(index, text)| Line { number: index + 1, text: without_prefix(&without_colours(text)).to_owned() };
    output.lines().enumerate().map(line).collect()
}

fn without_colours(line: &str) -> String {
    let mut pieces = line.split("\u{1b}[");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let rest = piece.trim_start_matches(|code: char| code.is_ascii_digit() || matches!(code, ';' | '?'));
        text + rest.strip_prefix(|last: char| last.is_ascii_alphabetic()).unwrap_or(rest)
    })
}

fn without_prefix(line: &str) -> &str {
    let rest = ["[info]", "[warn]", "[error]"].iter().find_map(|prefix| line.strip_prefix(prefix));
    rest.map_or(line, |rest| rest.strip_prefix(' ').unwrap_or(rest))
}

/// The file that a line such as `# File: a.jsy` announces, without its folder.
pub fn announced_file(line: &Line) -> Option<&str> {
    let path = line.text.strip_prefix("# ").unwrap_or(&line.text).strip_prefix("File: ")?;
    Some(file_name(path.trim()))
}

/// `lines`, cut before each one that `starts` a part. What comes before the first goes with it.
pub fn parts(lines: &[Line], mut starts: impl FnMut(&Line) -> bool) -> Vec<&[Line]> {
    let later_starts = (0..lines.len()).filter(|&index| starts(&lines[index])).skip(1);
    let edges: Vec<usize> = [0].into_iter().chain(later_starts).chain([lines.len()]).collect();
    edges.windows(2).map(|edge| &lines[edge[0]..edge[1]]).collect()
}

/// A line that reports an exception of the JVM or of OCaml.
#[derive(Clone, Copy)]
pub struct Exception<'t> {
    /// Without its package.
    pub class: &'t str,
    /// From the class on.
    pub text: &'t str,
}

impl<'t> Exception<'t> {
    /// `known` are the classes that a course prints without a package.
    pub fn of(line: &'t Line, known: &[&str]) -> Option<Self> {
        let line = line.text.trim_end();
        let after = |start: &str, end: &str| Some(line.strip_prefix(start)?.split_once(end)?.1);
        let announced = after("Exception in thread \"", "\" ")
            .or_else(|| after("(run-main", ") "))
            .or_else(|| after("Fatal error:", "exception "))
            .or_else(|| line.strip_prefix("Exception: "));
        let text = announced.unwrap_or(line).trim_start();
        let name = text.split([':', ' ', '(']).next()?.trim_end_matches('.');
        let class = name.trim_end_matches('$').rsplit(['.', '$']).next()?;
        let is_thrown = name.contains('.') && (class.ends_with("Error") || class.ends_with("Exception"));
        let stands_alone = text.len() == name.len() || text[name.len()..].starts_with(':');
        (announced.is_some() || (stands_alone && (is_thrown || known.contains(&class)))).then_some(Self { class, text })
    }

    /// The first among `lines`, with its index.
    pub fn first(lines: &'t [Line], known: &[&str]) -> Option<(usize, Self)> {
        lines.iter().enumerate().find_map(|(index, line)| Some((index, Self::of(line, known)?)))
    }

    /// Whether it is what the starter code throws where the student has yet to write a case.
    pub fn means_unwritten(&self) -> bool {
        ["NotImplementedError", "UnsupportedOperationException", "Assert_failure"].contains(&self.class)
    }
}

/// Several lines of output as one, for a report.
pub fn listed_lines<'t>(lines: impl IntoIterator<Item = &'t str>) -> String {
    let text = lines.into_iter().collect::<Vec<_>>().join(" ⏎ ");
    if text.is_empty() { "nothing".to_owned() } else { clipped(&text, 400) }
}
