//! What an editor asks while an entry is being typed: its colours, its completions, and whether it is finished.

use std::path::Path;

use super::commands::{self, Takes};
use super::context::State;
use super::host::{FileKind, Host};
use super::{input, lessons, paths};
use crate::rule_files;
use crate::semantics::{Markup, Style};

/// A copy of the REPL's state between two entries.
pub struct Assistant {
    state: State,
    is_quizzing: bool,
}

/// The files and folders whose paths start with `typed`.
fn paths_from(typed: &str, host: &dyn Host) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let (bare_folder, bare_start) = (folder.trim_start_matches(['\'', '"']), paths::unquoted(start));
    let bare_start = if folder.is_empty() { bare_start.trim_start_matches(['\'', '"']) } else { &bare_start };
    let place =
        if bare_folder.is_empty() { Path::new(".").to_owned() } else { paths::resolve(host, bare_folder, None) };
    let mut names = host.list(&place);
    names.retain(|name| name.starts_with(bare_start) && (!name.starts_with('.') || !bare_start.is_empty()));
    names.sort();
    let slash = |name: &str| if host.kind(&place.join(name)) == Some(FileKind::Folder) { "/" } else { "" };
    names.iter().map(|name| format!("{bare_folder}{name}{}", slash(name))).collect()
}

impl Assistant {
    pub(super) fn new(state: &State) -> Self {
        Self { state: state.without_quiz(), is_quizzing: state.quiz.is_some() }
    }

    /// Whether Enter after `text` should submit it, and not start another line.
    #[cfg(target_family = "wasm")]
    pub fn is_finished(&self, text: &str) -> bool {
        let lines: Vec<&str> = text.split('\n').collect();
        let (mut last, mut rest) = (&lines[..], &lines[..]);
        while !rest.is_empty() {
            (last, rest) = rest.split_at(super::paste::entry_length(rest, &self.state));
        }
        let entry = super::pending::Pending::starting_with(&last.join("\n"), &self.state);
        self.is_quizzing || entry.is_none_or(|entry| entry.is_finished())
    }

    fn words(&self, takes: Takes, earlier: &str) -> Vec<String> {
        let (state, language) = (&self.state, self.state.language());
        let rules = || language.rules().iter().map(|entry| entry.rule.name);
        let keywords = || language.lexicon().keywords.iter().copied();
        let languages = || {
            let loaded = state.workspaces.all().map(|workspace| workspace.language.name());
            state.registry.names().into_iter().chain(rule_files::built_in_names()).chain(loaded)
        };
        let fixed: Vec<&str> = match (takes, earlier.trim()) {
            (Takes::Code | Takes::Definition | Takes::Work, _) => keywords().collect(),
            (Takes::CodeOrRule, _) => keywords().chain(rules()).collect(),
            (Takes::LanguagesAndCode, _) => keywords().chain(languages()).collect(),
            (Takes::Rule | Takes::RuleOrName, _) => rules().collect(),
            (Takes::Language, _) => languages().collect(),
            (Takes::Setting, "functions") => vec!["short", "full"],
            (Takes::Setting, "fold") => vec!["on", "off"],
            (Takes::Setting, "interactive") => vec!["auto", "on", "off"],
            (Takes::Subject, _) => commands::INFO_TOPICS.to_vec(),
            (Takes::Setting, _) => state.settings.list().into_iter().map(|(name, ..)| name).collect(),
            (Takes::Command, _) => commands::names().collect(),
            (Takes::Topic, _) => commands::names().chain(rules()).chain(commands::help_topics()).collect(),
            (Takes::Lesson, _) => lessons::topics().collect(),
            (Takes::Nothing | Takes::Number | Takes::Path | Takes::Name, _) => Vec::new(),
        };
        let mut words = match takes {
            Takes::Code | Takes::CodeOrRule | Takes::LanguagesAndCode | Takes::Definition | Takes::Subject => {
                state.session().names()
            }
            // A breakpoint may use the names in the run's code before they are bound.
            Takes::Name | Takes::RuleOrName => state.known_names(),
            _ => Vec::new(),
        };
        words.extend(fixed.into_iter().map(str::to_owned));
        words
    }

    /// Where the text to be completed starts, and what may take its place up to `cursor`.
    pub fn complete(&self, text: &str, cursor: usize, host: &dyn Host) -> (usize, Vec<String>) {
        let line_start = text[..cursor].rfind('\n').map_or(0, |at| at + 1);
        let before = &text[line_start..cursor];
        let (takes, argument) = match input::split(before) {
            Some((word, "")) if before.ends_with(word) => (Takes::Command, ""),
            Some((word, _)) => (
                commands::meant_by(word).map_or(Takes::Code, |command| command.takes),
                before.trim_start()[1 + word.len()..].trim_start(),
            ),
            None => (if self.is_quizzing { Takes::CodeOrRule } else { Takes::Code }, before),
        };
        let path = match takes {
            Takes::Path | Takes::Language => {
                Some(argument.trim_start_matches("--force ").trim_start_matches("--quiet "))
            }
            _ => argument.strip_prefix('@'),
        };
        if let Some(path) = path {
            let mut found = paths_from(path, host);
            if takes == Takes::Language {
                found.retain(|path| path.ends_with('/') || paths::rule_file_stem(path).is_some());
                found.extend(self.words(takes, "").into_iter().filter(|name| name.starts_with(path)));
                found.sort();
                found.dedup();
            }
            return (cursor - path.len(), found);
        }
        let has_hyphens = matches!(takes, Takes::Setting | Takes::Lesson | Takes::LanguagesAndCode | Takes::Rule);
        let earlier = before.trim_end_matches(|character: char| {
            character.is_alphanumeric() || "_$".contains(character) || (has_hyphens && character == '-')
        });
        let typed = &before[earlier.len()..];
        let mut words = self.words(takes, argument.strip_suffix(typed).unwrap_or(argument));
        words.retain(|word| word.to_lowercase().starts_with(&typed.to_lowercase()));
        words.sort_unstable();
        words.dedup();
        (line_start + earlier.len(), words)
    }

    pub fn highlight(&self, text: &str) -> Markup {
        let mut markup = Markup::from(text);
        let command = input::split(text).and_then(|(word, _)| Some((word, commands::meant_by(word).ok()?)));
        let code_start = command.map_or(0, |(word, _)| text.len() - text.trim_start().len() + 1 + word.len());
        markup.marks.extend(command.map(|_| (0..code_start, Style::Rule)));
        if command.is_some_and(|(_, command)| matches!(command.takes, Takes::Path | Takes::Language)) {
            return markup;
        }
        for token in self.state.language().lexicon().tokens(&text[code_start..]) {
            let Some(style) = token.kind.style() else { continue };
            markup.marks.push((code_start + token.start..code_start + token.end(), style));
        }
        markup
    }
}
