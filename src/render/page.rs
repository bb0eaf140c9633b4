//! Lays markup out for a terminal: wrapping, colour or carets, and no raw control characters.

use std::borrow::Cow;

use colored::Colorize;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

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
        Style::Redex => text.yellow().bold().underline(),
        Style::Product | Style::Success | Style::Text => text.green(),
        Style::Culprit | Style::Error => text.red().bold(),
        Style::Rule | Style::Hint => text.cyan(),
        Style::Heading => text.bold(),
        Style::Faint => text.dimmed(),
        Style::Keyword => text.magenta(),
        Style::Number => text.yellow(),
    }
    .to_string()
}

pub(super) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

fn cleaned(markup: &Markup) -> Cow<'_, Markup> {
    if matches!(harmless(&markup.text, &[]), Cow::Borrowed(_)) {
        return Cow::Borrowed(markup);
    }
    Cow::Owned(markup.pieces(0..markup.text.len()).fold(Markup::default(), |clean, (text, style)| match style {
        Some(style) => clean.with(style, harmless(text, &[])),
        None => clean.and(harmless(text, &[])),
    }))
}

/// Where the first line of `text` ends, and where the next begins.
fn first_line(text: &str, room: usize) -> (usize, usize) {
    if text.len() <= room {
        return (text.len(), text.len());
    }
    let mut used = 0;
    let overflows = |&(at, character): &(usize, char)| {
        used += character.width().unwrap_or(0);
        used > room && at > 0
    };
    let Some((end, next)) = text.char_indices().find(overflows) else { return (text.len(), text.len()) };
    let space = if next == ' ' { Some(end) } else { text[..end].rfind(' ').filter(|&space| space > 0) };
    space.map_or((end, end), |space| (space, space + 1))
}

impl Page {
    pub fn new(screen: Screen) -> Self {
        Self { screen, text: String::new() }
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
            self.text.push_str(&paint(text, Style::Faint));
        } else {
            self.text.push_str(text);
        }
    }

    /// Continues a line that is `indent` wide so far with `body`, and wraps it to that column.
    pub(super) fn wrapped(&mut self, indent: usize, body: &Markup) {
        const LEAST_ROOM: usize = 16;
        let body = cleaned(body);
        let room =
            if self.screen.wraps { self.screen.width.saturating_sub(indent).max(LEAST_ROOM) } else { usize::MAX };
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
            self.text.push_str(&style.map_or(Cow::Borrowed(text), |style| paint(text, style).into()));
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
