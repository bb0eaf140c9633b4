//! Lays out rules that a student has written as on paper, so that they are a part of a rule file.

use crate::rule_files::starts_declaration;
use crate::semantics::Span;

/// An answer with some text put in.
#[derive(Default)]
pub struct LaidOut {
    pub text: String,
    /// What was put in, in order.
    insertions: Vec<Span>,
}

impl LaidOut {
    /// `answer` after `opening`, and otherwise as it is.
    pub fn after(opening: &str, answer: &str) -> Self {
        let mut laid_out = Self::default();
        laid_out.insert(opening);
        laid_out.text += answer;
        laid_out
    }

    /// The same with each rule indented, named, and under a line such as `judgment`, which is given.
    pub fn loosely(opening: &str, judgment: &str, answer: &str) -> Self {
        let mut laid_out = Self::after(opening, "");
        let lines: Vec<&str> = answer.split('\n').collect();
        let mut is_under_judgment = false;
        for (number, line) in lines.iter().enumerate() {
            if starts_declaration(line) {
                is_under_judgment = line.starts_with("judgment") || line.starts_with("relation");
            } else if !line.trim().is_empty() {
                let starts_paragraph = number == 0 || lines[number - 1].trim().is_empty();
                let mut paragraph = lines[number..].iter().take_while(|line| !line.trim().is_empty());
                let is_at_margin = !line.starts_with([' ', '\t']);
                if !is_under_judgment && (starts_paragraph || is_at_margin) && paragraph.any(|line| is_bar(line)) {
                    laid_out.insert(&format!("{judgment}\n"));
                    is_under_judgment = true;
                }
                laid_out.insert(if is_under_judgment { "  " } else { "" });
            }
            laid_out.text += line;
            if is_bar(line) && line.trim().trim_matches(['-', '─']).is_empty() {
                laid_out.insert(&format!(" Unnamed{}", number + 1));
            }
            laid_out.text.push('\n');
        }
        laid_out
    }

    fn insert(&mut self, text: &str) {
        self.insertions.push(self.text.len()..self.text.len() + text.len());
        self.text += text;
    }

    /// Where an offset of the text lies in the answer.
    pub fn in_answer(&self, offset: usize) -> usize {
        let added: usize = self.insertions.iter().map(|span| span.end.min(offset).saturating_sub(span.start)).sum();
        offset - added
    }
}

fn is_bar(line: &str) -> bool {
    let line = line.trim_start();
    let rest = line.trim_start_matches(['-', '─']);
    line[..line.len() - rest.len()].chars().count() >= 3 && !rest.starts_with('>')
}
