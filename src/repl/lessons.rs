//! The lessons, and a student's place in one.

use super::transcript::{Exchange, QUIZ_PROMPT, Transcript, paragraphs};
use crate::render::Page;
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Markup, Result, Source, Style};

/// Each lesson's name and text, from `sessions/`.
pub const LESSONS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

/// Each group's title, and the number of its first lesson.
pub const LESSON_GROUPS: &[(&str, usize)] = &[
    ("Small steps, in JavaScripty", 1),
    ("Types, objects and memory", 9),
    ("The stack language", 16),
    ("Mini-Scala", 19),
    ("Practice and other editions", 25),
    ("Rules of your own", 27),
];

/// `05-shadowing` is lesson 5, `shadowing`.
fn number_and_topic(name: &str) -> (&str, &str) {
    name.split_once('-').map_or(("", name), |(number, topic)| (number.trim_start_matches('0'), topic))
}

pub fn topics() -> impl Iterator<Item = &'static str> {
    LESSONS.iter().map(|(name, _)| number_and_topic(name).1)
}

pub fn draw_list(page: &mut Page) {
    let column = topics().map(str::len).max().unwrap_or(0) + 2;
    for (position, (name, text)) in (1..).zip(LESSONS) {
        if let Some((title, _)) = LESSON_GROUPS.iter().find(|&&(_, first)| first == position) {
            page.paragraph(Markup::styled(Style::Heading, title));
        }
        let (number, topic) = number_and_topic(name);
        let title = text.lines().nth(1).unwrap_or_default().trim_start_matches("# ");
        page.hanging(
            &Markup::from(format!("{number:>4} ")).with(Style::Keyword, format!("{topic:column$}")),
            &title.into(),
        );
    }
    page.paragraph("Start one by its number or name: `:tutorial 1`.");
}

pub struct Lesson {
    pub transcript: Transcript,
    next: usize,
    /// The quiz under way is the student's, so Enter and `:abort` are meant for that.
    pub has_given_way: bool,
}

impl Lesson {
    /// The lesson of this number or name.
    pub fn open(choice: &str) -> Result<Self> {
        let is_chosen = |name: &str| {
            name == choice || <[&str; 2]>::from(number_and_topic(name)).contains(&choice.trim_start_matches('0'))
        };
        let Some((_, text)) = LESSONS.iter().find(|(name, _)| is_chosen(name)) else {
            let hint = suggestion(choice, topics()).unwrap_or("`:tutorial` lists them".to_owned());
            return Err(Diagnostic::usage(format!("there is no lesson {}", quoted(choice))).hint(hint));
        };
        Ok(Self { transcript: Transcript::parse(&Source::typed(*text))?, next: 0, has_given_way: false })
    }

    pub fn is_over(&self) -> bool {
        self.next >= self.transcript.exchanges.len()
    }

    /// Whether the next entry is an answer in a quiz.
    pub fn is_answering(&self) -> bool {
        self.transcript.exchanges.get(self.next).is_some_and(|exchange| exchange.prompt == QUIZ_PROMPT)
    }

    /// Leaves out the rest of the answers, which no longer fit the questions.
    pub fn skip_answers(&mut self) {
        while self.is_answering() {
            self.next += 1;
        }
    }

    pub fn advance(&mut self) -> Option<Exchange> {
        self.next += 1;
        self.transcript.exchanges.get(self.next - 1).cloned()
    }

    /// The notes above the next entry, and the start of that entry.
    pub fn draw_introduction(&self, page: &mut Page) {
        let exchange = self.transcript.exchanges.get(self.next);
        let notes = exchange.map_or(&self.transcript.closing_notes, |exchange| &exchange.notes);
        paragraphs(notes).into_iter().for_each(|paragraph| page.paragraph(paragraph));
        if let Some(Exchange { input, .. }) = exchange {
            let first = if input[0].is_empty() { "(an empty line)" } else { &input[0] };
            let more = if input.len() > 1 { " …" } else { "" };
            page.paragraph(Markup::styled(Style::Faint, format!("next: {first}{more}")));
        }
    }
}
