//! A text as lines, without the marks of comments, quotations and fences that a tree may stand in.

use unicode_width::UnicodeWidthChar;

use crate::semantics::Span;

pub struct Lines {
    /// With spaces for those marks, so that offsets and columns are the file's.
    pub text: String,
    pub spans: Vec<Span>,
    /// Whether a reader has claimed the line.
    pub is_taken: Vec<bool>,
    pub is_commented: Vec<bool>,
}

/// The mark that makes all of `line` a comment or a quotation.
fn margin_mark(line: &str) -> Option<&str> {
    let line = line.trim_start();
    if line.starts_with("//") {
        return Some(&line[..line.len() - line.trim_start_matches(['/', '!']).len()]);
    }
    let is_set_off = |mark: &&str| line.strip_prefix(mark).is_some_and(|rest| !rest.starts_with(|next| next > ' '));
    ["--", "#", "%", ";;", ";", ">", "*"].into_iter().find(is_set_off)
}

impl Lines {
    pub fn of(source: &str) -> Self {
        let lines: Vec<&str> = source.split('\n').collect();
        let marks: Vec<Option<&str>> = lines.iter().map(|line| margin_mark(line)).collect();
        let mut all = Self {
            text: String::with_capacity(source.len() + 1),
            spans: Vec::new(),
            is_taken: vec![false; lines.len()],
            is_commented: vec![false; lines.len()],
        };
        for (index, line) in lines.iter().enumerate() {
            let content = line.trim_start();
            let is_like = |other: usize| marks.get(other) == Some(&marks[index]);
            let mark =
                marks[index].filter(|&mark| mark == "//" || is_like(index + 1) || is_like(index.wrapping_sub(1)));
            all.is_commented[index] = mark.is_some_and(|mark| !["*", ">"].contains(&mark));
            let is_fence = (content.starts_with("```") && !content[3..].contains("```")) || content.starts_with("~~~");
            let is_frame =
                ["/*", "/**", "*/", "(*", "*)", "{-", "-}", "<pre>", "</pre>", "\"\"\""].contains(&content.trim_end());
            let blanked = match mark {
                _ if is_fence || is_frame || content.starts_with("\\begin{") || content.starts_with("\\end{") => {
                    content.len()
                }
                Some(mark) => mark.len(),
                None if content.starts_with("/* ") => 2,
                None => 0,
            };
            let start = all.text.len();
            all.text.push_str(&line[..line.len() - content.len()]);
            all.text.extend(std::iter::repeat_n(' ', blanked));
            match content[blanked..].trim_end().strip_suffix(" */") {
                Some(kept) => all.text.extend([kept, &" ".repeat(content.len() - blanked - kept.len())]),
                None => all.text.push_str(&content[blanked..]),
            }
            all.spans.push(start..all.text.len());
            all.text.push('\n');
        }
        all
    }

    pub fn line(&self, index: usize) -> &str {
        &self.text[self.spans[index].clone()]
    }

    /// The lines that `span` touches.
    pub fn within(&self, span: &Span) -> Span {
        let first = self.spans.partition_point(|line| line.end < span.start);
        first..self.spans.partition_point(|line| line.start < span.end).max(first)
    }

    pub fn take(&mut self, span: &Span) {
        let lines = self.within(span);
        self.is_taken[lines].fill(true);
    }

    /// In a LaTeX document, what is commented out is not handed in.
    pub fn take_latex_comments(&mut self, source: &str) {
        for (span, is_taken) in self.spans.iter().zip(&mut self.is_taken) {
            *is_taken |= source[span.clone()].trim_start().starts_with('%');
        }
    }

    /// Each run of lines that are neither blank nor taken.
    pub fn paragraphs(&self) -> Vec<Span> {
        let mut paragraphs: Vec<Span> = Vec::new();
        for index in (0..self.spans.len()).filter(|&index| !self.is_taken[index] && !self.line(index).trim().is_empty())
        {
            match paragraphs.last_mut().filter(|last| last.end == index) {
                Some(last) => last.end += 1,
                None => paragraphs.push(index..index + 1),
            }
        }
        paragraphs
    }
}

/// `span` of `text`, without the space around it.
pub fn trimmed(text: &str, span: Span) -> Span {
    let rest = text[span.clone()].trim_start();
    let start = span.end - rest.len();
    start..start + rest.trim_end().len()
}

/// The column after `next`, which stands in `column`.
pub fn advanced(column: usize, next: char, tab: usize) -> usize {
    if next == '\t' { (column / tab + 1) * tab } else { column + next.width().unwrap_or(0) }
}
