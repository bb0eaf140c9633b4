//! What any driver's output has: lines behind sbt's prefixes, a part for each file, and exceptions.

use crate::semantics::file_name;
use crate::semantics::words::clipped;

/// One line, without what sbt puts before it.
#[derive(Clone, Debug)]
pub struct OutputLine {
    /// Counted from 1.
    pub number: usize,
    pub text: String,
    /// What was taken for sbt's prefix, though the program may have printed it.
    prefix: String,
}

impl OutputLine {
    /// Whether it is blank, a ruler, or sbt's word that a run is over.
    pub fn is_decoration(&self) -> bool {
        let text = self.text.trim();
        let is_ruler = text.len() > 8 && text.chars().all(|letter| matches!(letter, '-' | '='));
        text.is_empty() || is_ruler || text.starts_with("[success]")
    }

    /// Whether it is the line that printing `text` gives.
    pub fn says(&self, text: &str) -> bool {
        let plain = text.contains('\u{1b}').then(|| without_colours(text));
        let text = plain.as_deref().unwrap_or(text).trim_end();
        let own = self.text.trim_end();
        own == text
            || text
                .strip_prefix(self.prefix.trim_end())
                .is_some_and(|rest| !self.prefix.is_empty() && rest.strip_prefix(' ').unwrap_or(rest) == own)
    }
}

pub fn lines(output: &str) -> Vec<OutputLine> {
    let line = |(index, text)| {
        let whole = without_colours(text);
        let (prefix, text) = whole.split_at(whole.len() - without_prefix(&whole).len());
        OutputLine { number: index + 1, text: text.to_owned(), prefix: prefix.to_owned() }
    };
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
pub fn announced_file(line: &OutputLine) -> Option<&str> {
    let path = line.text.strip_prefix("# ").unwrap_or(&line.text).strip_prefix("File: ")?;
    Some(file_name(path.trim()))
}

/// `lines`, cut before each one that `starts` a part. What comes before the first goes with it.
pub fn parts(lines: &[OutputLine], mut starts: impl FnMut(&OutputLine) -> bool) -> Vec<&[OutputLine]> {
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
    pub fn of(line: &'t OutputLine, known: &[&str]) -> Option<Self> {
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
    pub fn first(lines: &'t [OutputLine], known: &[&str]) -> Option<(usize, Self)> {
        lines.iter().enumerate().find_map(|(index, line)| Some((index, Self::of(line, known)?)))
    }

    /// Whether it is what the starter code throws where the student has yet to write a case.
    pub fn means_unwritten(&self) -> bool {
        // Scala's own collections throw this too, as the course's printer does on an empty list.
        ["NotImplementedError", "UnsupportedOperationException", "Assert_failure"].contains(&self.class)
            && !self.text.contains(": empty.")
    }
}

/// Several lines of output as one, for a report.
pub fn listed_lines<'t>(lines: impl IntoIterator<Item = &'t str>) -> String {
    let text = lines.into_iter().collect::<Vec<_>>().join(" ⏎ ");
    if text.is_empty() { "nothing".to_owned() } else { clipped(&text, 400) }
}
