//! Lays markup out for a terminal: wrapping, colour or carets, and no raw control characters.

use std::borrow::Cow;

use colored::Colorize;

use super::layout::{first_line, folded, laid_out, width};
use crate::semantics::{Markup, Span, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    pub width: usize,
    /// Off when writing to a file or a pipe, where a long line is better kept whole.
    pub wraps: bool,
    pub colour: bool,
}

impl Screen {
    /// What a transcript records.
    pub const TRANSCRIPT: Self = Self { width: 80, wraps: true, colour: false };
}

pub struct Page {
    pub screen: Screen,
    pub text: String,
    /// Where styles are noted in place of being painted.
    marks: Option<Vec<(Span, Style)>>,
}

/// Controls could drive the terminal, and direction overrides could reorder what it shows.
fn is_harmful(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A quick test that no byte starts a harmful character.
fn is_simple(text: &str) -> bool {
    const BLOCK: usize = 16;
    let is_printable = |block: &[u8; BLOCK]| block.iter().fold(true, |all, byte| all & (b' '..0x7f).contains(byte));
    let bytes = text.as_bytes();
    let is_suspect = |at: usize| match bytes[at] {
        ..b' ' | 0x7f | 0xc2 => true,
        0xe2 => bytes[at + 1] <= 0x81,
        _ => false,
    };
    // Blocks of printable ASCII, the last of which may overlap the one before, are passed over whole.
    (0..bytes.len()).step_by(BLOCK).all(|start| {
        let end = bytes.len().min(start + BLOCK);
        bytes[..end].last_chunk().is_some_and(is_printable) || !(start..end).any(is_suspect)
    })
}

/// `text` with its harmful characters written as escapes, except those in `kept`.
pub fn harmless<'t>(text: &'t str, kept: &[char]) -> Cow<'t, str> {
    let needs_escape = |character: char| is_harmful(character) && !kept.contains(&character);
    if is_simple(text) || !text.contains(needs_escape) {
        return Cow::Borrowed(text);
    }
    let escape = |character: char| match character {
        _ if !needs_escape(character) => character.to_string(),
        '\t' => "    ".to_owned(),
        '\n' => "\\n".to_owned(),
        '\0'..='\u{ff}' => format!("\\x{:02X}", u32::from(character)),
        _ => format!("\\u{:04X}", u32::from(character)),
    };
    text.chars().map(escape).collect()
}

pub fn paint(text: &str, style: Style) -> String {
    match style {
        // Reversed video takes the terminal's own two colours, so it shows on any background.
        Style::Redex => text.reversed().bold(),
        Style::Product | Style::Success | Style::Text => text.green(),
        Style::Culprit | Style::Error => text.red().bold(),
        Style::Rule | Style::Hint => text.cyan(),
        Style::Heading => text.bold(),
        Style::Faint | Style::Fold => text.dimmed(),
        Style::Keyword => text.magenta(),
        Style::Number => text.blue(),
    }
    .to_string()
}

/// `markup` with its harmful characters written as escapes.
pub(super) fn cleaned(markup: &Markup) -> Cow<'_, Markup> {
    let Cow::Owned(text) = harmless(&markup.text, &[]) else { return Cow::Borrowed(markup) };
    // Where each escape ends in the old text, and how much the text has grown by then.
    let mut growth = vec![(0, 0)];
    for (at, escaped) in markup.text.match_indices(is_harmful) {
        let grown = growth[growth.len() - 1].1 + harmless(escaped, &[]).len() - escaped.len();
        growth.push((at + escaped.len(), grown));
    }
    let moved = |at: usize| at + growth[growth.partition_point(|&(end, _)| end <= at) - 1].1;
    let marks = markup.marks.iter().map(|(span, style)| (moved(span.start)..moved(span.end), *style)).collect();
    Cow::Owned(Markup { text, marks, cues: markup.cues.iter().map(|&(at, cue)| (moved(at), cue)).collect() })
}

impl Page {
    pub fn new(screen: Screen) -> Self {
        Self { screen, text: String::new(), marks: None }
    }

    /// The lines that `draw` draws, with marks for their styles.
    #[cfg(target_family = "wasm")]
    pub fn marked(screen: Screen, draw: impl FnOnce(&mut Self)) -> Markup {
        let mut page = Self { marks: Some(Vec::new()), ..Self::new(screen) };
        draw(&mut page);
        Markup { marks: page.marks.unwrap_or_default(), ..page.text.into() }
    }

    fn styled(&mut self, text: &str, style: Style) {
        let start = self.text.len();
        self.marks.iter_mut().for_each(|marks| marks.push((start..start + text.len(), style)));
        self.text.push_str(&if self.marks.is_some() { Cow::Borrowed(text) } else { paint(text, style).into() });
    }

    /// A line of a program after `gutter`, cut short if it would take more than a few lines.
    pub fn source_line(&mut self, gutter: &Markup, line: &Markup) {
        let (indent, start) = (width(&gutter.text), self.text.len());
        self.push(gutter, 0..gutter.text.len());
        self.lines(indent, &self.clipped(indent, line, 3));
        if line.text.is_empty() && !self.screen.colour {
            self.text.replace_range(start.., &format!("{}\n", gutter.text.trim_end()));
        }
    }

    /// The text that `draw` draws.
    pub fn drawn(screen: Screen, draw: impl FnOnce(&mut Self)) -> String {
        let mut page = Self::new(screen);
        draw(&mut page);
        page.text
    }

    /// Text that is never wrapped, such as a result or a program's output.
    pub fn verbatim(&mut self, text: &str) {
        self.text.push_str(&harmless(text, &['\n', '\t']));
        self.text.push('\n');
    }

    /// One line that is never wrapped.
    pub fn line(&mut self, markup: &Markup) {
        let markup = cleaned(markup);
        self.push(&markup, 0..markup.text.len());
        self.text.push('\n');
    }

    pub fn paragraph(&mut self, body: impl Into<Markup>) {
        self.hanging(&Markup::default(), &body.into());
    }

    /// `body`, wrapped to the right of `label`. Without colour, carets mark the redex.
    pub fn hanging(&mut self, label: &Markup, body: &Markup) {
        let label = cleaned(label);
        self.push(&label, 0..label.text.len());
        self.wrapped(width(&label.text), body);
    }

    /// Continues the line with text of our own, dimmed.
    pub(super) fn faint(&mut self, text: &str) {
        if self.screen.colour && !text.trim_start().is_empty() {
            self.styled(text, Style::Faint);
        } else {
            self.text.push_str(text);
        }
    }

    /// The columns to the right of `indent`.
    pub(super) fn room(&self, indent: usize) -> usize {
        const LEAST_ROOM: usize = 16;
        if self.screen.wraps { self.screen.width.saturating_sub(indent).max(LEAST_ROOM) } else { usize::MAX }
    }

    /// The lines of `term` to the right of `indent`: folded to `height`, or all of them.
    pub(super) fn fitted(&self, indent: usize, term: &Markup, height: Option<usize>) -> Vec<Markup> {
        let (term, room) = (cleaned(term), self.room(indent));
        match height {
            Some(height) => folded(&term, room, height),
            None => laid_out(&term, room),
        }
    }

    /// The first `most` lines of `text` to the right of `indent`, ending in `…` if there are more.
    pub(super) fn clipped(&self, indent: usize, text: &Markup, most: usize) -> Vec<Markup> {
        let (text, room) = (cleaned(text), self.room(indent));
        let (mut lines, mut start) = (Vec::new(), 0);
        while start < text.text.len() || lines.is_empty() {
            let rest = &text.text[start..];
            if lines.len() + 1 == most && width(rest) > room {
                lines.push(text.part(start..start + first_line(rest, room - 2).0).with(Style::Fold, " …"));
                break;
            }
            let (length, advance) = first_line(rest, room);
            lines.push(text.part(start..start + length));
            start += advance;
        }
        lines
    }

    /// Continues a line that is `indent` wide so far with the first of `lines`, and puts the others under it.
    pub(super) fn lines(&mut self, indent: usize, lines: &[Markup]) {
        for (index, line) in lines.iter().enumerate() {
            self.repeat(' ', if index > 0 { indent } else { 0 });
            self.push(line, 0..line.text.len());
            self.text.push('\n');
            self.underline(line, 0..line.text.len(), indent);
        }
    }

    /// Continues a line that is `indent` wide so far with `body`, and wraps it to that column.
    pub(super) fn wrapped(&mut self, indent: usize, body: &Markup) {
        let (body, room) = (cleaned(body), self.room(indent));
        let mut start = 0;
        loop {
            let (length, advance) = first_line(&body.text[start..], room);
            self.push(&body, start..start + length);
            self.text.push('\n');
            self.underline(&body, start..start + length, indent);
            start += advance;
            if start >= body.text.len() {
                return;
            }
            self.repeat(' ', indent);
        }
    }

    /// Two columns, the second wrapped; or, where that leaves too little room, one under the other.
    pub fn table(&mut self, rows: &[(Markup, Markup)]) {
        let column = rows.iter().map(|(left, _)| width(&left.text)).max().unwrap_or(0) + 2;
        for (left, right) in rows {
            if column + 24 <= self.screen.width {
                self.hanging(&left.clone().and(" ".repeat(column - width(&left.text))), right);
            } else {
                self.paragraph(left.clone());
                self.hanging(&"    ".into(), right);
            }
        }
    }

    /// Two columns of equal width, each a heading and its lines.
    pub fn side_by_side(&mut self, columns: &[Vec<String>; 2]) {
        let screen = Screen { width: self.screen.width.saturating_sub(3) / 2, wraps: true, colour: false };
        let [left, right] = columns
            .each_ref()
            .map(|lines| Self::drawn(screen, |page| lines.iter().for_each(|line| page.paragraph(line))));
        let (left, right): (Vec<&str>, Vec<&str>) = (left.lines().collect(), right.lines().collect());
        let column = left.iter().map(|line| width(line)).max().unwrap_or(0);
        for row in 0..left.len().max(right.len()) {
            let [left, right] = [&left, &right].map(|lines| lines.get(row).copied().unwrap_or_default());
            let text = format!("{left}{} │ {right}", " ".repeat(column - width(left)));
            self.line(&if row == 0 { Markup::styled(Style::Heading, text.trim_end()) } else { text.trim_end().into() });
        }
    }

    #[inline]
    pub(super) fn repeat(&mut self, character: char, count: usize) {
        const SPACES: &str = "                                                                ";
        if let Some(spaces) = SPACES.get(..count).filter(|_| character == ' ') {
            self.text.push_str(spaces);
        } else {
            self.text.extend(std::iter::repeat_n(character, count));
        }
    }

    fn push(&mut self, markup: &Markup, range: Span) {
        if !self.screen.colour {
            return self.text.push_str(&markup.text[range]);
        }
        for (text, style) in markup.pieces(range) {
            match style {
                Some(style) => self.styled(text, style),
                None => self.text.push_str(text),
            }
        }
    }

    fn underline(&mut self, markup: &Markup, line: Span, indent: usize) {
        let wants_carets = |style: Style| style == Style::Redex && !self.screen.colour;
        let Some((mark, _)) = markup.marks.iter().find(|(_, style)| wants_carets(*style)) else { return };
        let (start, end) = (mark.start.max(line.start), mark.end.min(line.end));
        if start < end {
            self.repeat(' ', indent + width(&markup.text[line.start..start]));
            self.repeat('^', width(&markup.text[start..end]));
            self.text.push('\n');
        }
    }
}
