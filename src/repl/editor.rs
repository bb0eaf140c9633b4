//! Completion and colouring for the line editor.

use std::borrow::Cow;
use std::rc::Rc;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands::{self, Takes};
use super::teaching::{LESSONS, number_and_topic};
use super::{Repl, Settings};
use crate::render::paint;
use crate::semantics::{Language, Style, TokenKind};

pub struct Assistant {
    language: Rc<dyn Language>,
    languages: Vec<&'static str>,
    bound: Vec<String>,
    /// The names in the run's code, which a breakpoint may use before they are bound.
    in_run: Vec<String>,
    is_quizzing: bool,
}

impl Repl<'_> {
    pub(super) fn assistant(&mut self) -> Assistant {
        let (bound, in_run) = (self.session().names(), self.known_names());
        Assistant {
            language: self.state.language.clone(),
            languages: self.registry.names(),
            bound,
            in_run,
            is_quizzing: self.state.quiz.is_some(),
        }
    }
}

impl Assistant {
    fn words(&self, takes: Takes, earlier: &str) -> Vec<&str> {
        let rules = || self.language.rules().iter().map(|entry| entry.rule.0);
        let code = || self.bound.iter().map(String::as_str).chain(self.language.lexicon().keywords.iter().copied());
        let in_run = || self.in_run.iter().map(String::as_str);
        match takes {
            Takes::Code => code().collect(),
            Takes::CodeOrRule => code().chain(rules()).collect(),
            Takes::Name => in_run().collect(),
            Takes::Rule => rules().collect(),
            Takes::RuleOrName => in_run().chain(rules()).collect(),
            Takes::Language => self.languages.clone(),
            Takes::Setting if earlier.trim() == "functions" => vec!["short", "full"],
            Takes::Setting => Settings::default().list().into_iter().map(|(name, ..)| name).collect(),
            Takes::Command => commands::all().map(|command| command.name).collect(),
            Takes::Lesson => LESSONS.iter().map(|(name, _)| number_and_topic(name).1).collect(),
            Takes::Nothing | Takes::Number | Takes::Path => Vec::new(),
        }
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let line_start = line[..cursor].rfind('\n').map_or(0, |at| at + 1);
        let before = &line[line_start..cursor];
        let (takes, argument) = match commands::split(before) {
            Some((word, "")) if before.ends_with(word) => (Takes::Command, ""),
            Some((word, argument)) => (commands::named(word).map_or(Takes::Code, |command| command.takes), argument),
            None => (if self.is_quizzing { Takes::CodeOrRule } else { Takes::Code }, before),
        };
        let path = if takes == Takes::Path {
            Some(argument.trim_start_matches("--force "))
        } else {
            argument.strip_prefix('@')
        };
        if let Some(path) = path.filter(|path| before.ends_with(path)) {
            // Opening a quote makes the completer take spaces as they are, as the commands do.
            let (_, candidates) = FilenameCompleter::new().complete_path(&format!("'{path}"), path.len() + 1)?;
            let unquoted = |pair: Pair| Pair { replacement: pair.replacement.trim_matches('\'').to_owned(), ..pair };
            return Ok((cursor - path.len(), candidates.into_iter().map(unquoted).collect()));
        }
        let has_hyphens = matches!(takes, Takes::Setting | Takes::Lesson);
        let earlier = before.trim_end_matches(|character: char| {
            character.is_alphanumeric() || "_$".contains(character) || (has_hyphens && character == '-')
        });
        let typed = before[earlier.len()..].to_lowercase();
        let mut words = self.words(takes, argument.strip_suffix(&before[earlier.len()..]).unwrap_or(argument));
        words.retain(|word| word.to_lowercase().starts_with(&typed));
        words.sort_unstable();
        words.dedup();
        Ok((
            line_start + earlier.len(),
            words.into_iter().map(|word| Pair { display: word.to_owned(), replacement: word.to_owned() }).collect(),
        ))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _cursor: usize) -> Cow<'l, str> {
        let command = commands::split(line).and_then(|(word, _)| commands::named(word));
        let code_start = command.map_or(0, |command| line.len() - line.trim_start().len() + 1 + command.name.len());
        let (head, code) = line.split_at(code_start);
        let mut painted = if head.is_empty() { String::new() } else { paint(head, Style::Rule) };
        let mut done = 0;
        for token in
            self.language.lexicon().tokens(code).filter(|_| command.is_none_or(|command| command.takes != Takes::Path))
        {
            let style = match token.kind {
                TokenKind::Keyword => Style::Keyword,
                TokenKind::Number => Style::Number,
                TokenKind::Text | TokenKind::UnclosedText => Style::Text,
                TokenKind::Comment | TokenKind::UnclosedComment => Style::Faint,
                TokenKind::Word | TokenKind::Symbol => continue,
            };
            painted.extend([&code[done..token.start], &paint(token.text, style)]);
            done = token.end();
        }
        Cow::Owned(painted + &code[done..])
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _is_default: bool) -> Cow<'b, str> {
        Cow::Owned(paint(prompt, Style::Heading))
    }

    fn highlight_char(&self, line: &str, _cursor: usize, kind: CmdKind) -> bool {
        // Repainting a very long line at each key would make typing it quadratic.
        const LONGEST_LIVE: usize = 1000;
        kind == CmdKind::ForcedRefresh || (kind != CmdKind::MoveCursor && line.len() < LONGEST_LIVE)
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

/// Every line is accepted as it is: the REPL's own splitter decides when an entry ends.
impl Validator for Assistant {}

impl Helper for Assistant {}
