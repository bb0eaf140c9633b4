//! Errors, with the source line that they are about.

use super::layout::width;
use super::page::{Page, harmless};
use crate::semantics::{Diagnostic, Fault, Markup, Place, Style};

/// As much of `text` as fits in `room` columns, from its start or its end, with `…` where it was cut; and whether it was.
fn fitted(text: &str, room: usize, keep_end: bool) -> (String, bool) {
    let mut used = 0;
    let shown = |character: char| harmless(character.encode_utf8(&mut [0; 4]), &[]).into_owned();
    let fits = |piece: &String| {
        used += width(piece).max(1);
        used <= room
    };
    let mut pieces: Vec<String> = match keep_end {
        true => text.chars().rev().map(shown).take_while(fits).collect(),
        false => text.chars().map(shown).take_while(fits).collect(),
    };
    if used > room {
        pieces.pop();
        pieces.push("…".to_owned());
    }
    if keep_end {
        pieces.reverse();
    }
    (pieces.concat(), used > room)
}

impl Page {
    /// `language` is named where the reader may not know which one was used.
    pub fn diagnostic(&mut self, diagnostic: &Diagnostic, language: Option<&str>) {
        let title = match diagnostic.fault {
            Fault::Syntax => "syntax error",
            Fault::Type => "type error",
            Fault::Runtime => "runtime error",
            Fault::Limit => "limit reached",
            Fault::Interrupted => "interrupted",
            Fault::Usage => "error",
        };
        let mut heading = Markup::styled(Style::Error, title);
        if let Some(language) = language.filter(|_| diagnostic.fault != Fault::Usage) {
            heading = heading.and(" in ").and(language);
        }
        if let Some(rule) = diagnostic.rule {
            heading = heading.and(" [").with(Style::Rule, rule.name).and("]");
        }
        self.report(heading, diagnostic);
    }

    pub fn warning(&mut self, warning: &Diagnostic) {
        self.report(Markup::styled(Style::Hint, "warning"), warning);
    }

    fn report(&mut self, heading: Markup, diagnostic: &Diagnostic) {
        self.paragraph(heading.and(": ").and(&diagnostic.message));
        if let Some(place) = &diagnostic.place {
            self.place(place);
        }
        for hint in &diagnostic.hints {
            self.hanging(&Markup::styled(Style::Hint, "  hint: "), &hint.into());
        }
    }

    /// The line of `place`, cut to the screen around it, with carets beneath.
    pub fn place(&mut self, place: &Place) {
        const UNWRAPPED_WIDTH: usize = 160;
        self.hanging(&Markup::styled(Style::Faint, "  at "), &place.position().into());
        let gutter = format!("  {} | ", place.line());
        let room =
            if self.screen.wraps { self.screen.width } else { UNWRAPPED_WIDTH }.saturating_sub(gutter.len()).max(16);
        let [before, culprit, after] = place.line_parts();
        let wanted = width(&fitted(culprit, room / 2, false).0) + width(&fitted(after, room / 6, false).0);
        let (before, _) = fitted(before, room - wanted.max(1), true);
        let (culprit, is_cut) = fitted(culprit, room - width(&before), false);
        let (after, _) = fitted(after.trim_end(), room.saturating_sub(width(&before) + width(&culprit)), false);
        let after = if is_cut { "" } else { &after };
        self.line(&Markup::styled(Style::Faint, &gutter).and(&before).with(Style::Culprit, &culprit).and(after));
        let margin = Markup::styled(Style::Faint, format!("{:>1$}", "| ", gutter.len()));
        self.line(&margin.and(" ".repeat(width(&before))).with(Style::Culprit, "^".repeat(width(&culprit).max(1))));
    }
}
