//! Colours and problems for the editors, and what an opened file holds.

use std::rc::Rc;

use serde_json::{Value, json};

use super::languages::{Languages, Program};
use super::outside::Outside;
use super::text::{marks, problem};
use crate::lang::{Registry, is_rule_file, lowest_fitting};
use crate::repl::is_transcript;
use crate::semantics::{
    Diagnostic, Entry, JudgmentKind, Language, Limits, Result, Source, Span, Style, to_unix_line_ends,
};
use crate::syntax::encodings;

/// More marks than this would cost more to send than they are worth.
const MOST_MARKS: usize = 50_000;

pub fn analyse(program: &Program, languages: &mut Languages, outside: &Outside) -> Value {
    let language = match languages.chosen(&program.language, outside) {
        Ok(language) => language,
        Err(error) => return json!({ "marks": [], "problems": [problem(&error, "error", &program.name)] }),
    };
    let entry = program.entry();
    let text = &entry.source.text;
    let tokens = language.lexicon().tokens(text).filter_map(|token| Some((token.span(), token.kind.style()?)));
    let error = match language.has(JudgmentKind::Step) {
        true => language.session().start(&entry).err(),
        false => language.check_syntax(&entry).err(),
    };
    let problems: Vec<Value> = match error {
        _ if text.trim().is_empty() => Vec::new(),
        Some(error) => vec![problem(&error, "error", &program.name)],
        None => language.warnings(&entry).iter().map(|warning| problem(warning, "warning", &program.name)).collect(),
    };
    json!({ "marks": marks(text, tokens.take(MOST_MARKS).collect()), "problems": problems })
}

/// `text` is that of `name`, one of the rule files that `language` is read from.
pub fn analyse_rules(language: &str, name: &str, text: &str, languages: &mut Languages, outside: &Outside) -> Value {
    let choice = languages.choice(language, outside);
    let errors = choice.language.as_ref().err().map(|error| problem(error, "error", name));
    let warnings = choice.warnings.iter().map(|warning| problem(warning, "warning", name));
    let problems: Value = errors.into_iter().chain(warnings).collect();
    json!({ "marks": marks(text, rule_file_marks(text)), "problems": problems })
}

/// Comments, bars with their names, and the word that opens a declaration. It goes by lines, since the text is often broken.
fn rule_file_marks(text: &str) -> Vec<(Span, Style)> {
    let mut start = 0;
    let mark = |line: &str| {
        let end = start + line.len();
        let from = std::mem::replace(&mut start, end);
        let (first, second) = (line.split_whitespace().next()?, line.split_whitespace().nth(1));
        match first {
            _ if first.starts_with('#') => Some((from..end, Style::Faint)),
            _ if first.starts_with("---") => Some((from..end, Style::Rule)),
            _ if second == Some("::=") => Some((from..from + line.find("::=")?, Style::Heading)),
            _ if line.starts_with(first) && first.len() > 2 && first.bytes().all(|byte| byte.is_ascii_lowercase()) => {
                Some((from..from + first.len(), Style::Keyword))
            }
            _ => None,
        }
    };
    text.split_inclusive('\n').filter_map(mark).take(MOST_MARKS).collect()
}

/// The language whose name is all of a comment, as in an answer key.
fn named_in_comment(text: &str, registry: &Registry) -> Option<&'static str> {
    let languages = [registry.all(), &registry.shipped_named_in(text)].concat();
    let is_named = |language: &&Rc<dyn Language>| {
        let comment = language.lexicon().comment(language.name());
        text.lines().any(|line| line.trim_end().ends_with(&comment))
    };
    languages.iter().find(is_named).map(|language| language.name())
}

/// A file's text, its kind, and its language: `current`, unless its extension or its syntax calls for another.
pub fn decode(name: &str, bytes: &[u8], current: &str, registry: &Registry) -> Result<Value> {
    let text = encodings::decode(bytes).ok_or_else(|| Diagnostic::usage(format!("{name} is not a text file")))?;
    let entry = Entry::program(Source::typed(to_unix_line_ends(text)), Limits::default());
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension).to_lowercase();
    let mut family = registry.with_extension(&extension);
    let kind = match extension.as_str() {
        _ if is_transcript(&entry.source.text) => "transcript",
        _ if is_rule_file(name) => "rules",
        // The first format of transcripts had no first line of its own.
        "session" => "transcript",
        "toml" => "assignment",
        "steps" => "reduction",
        _ => "program",
    };
    if let Some(index) = family.iter().position(|language| language.name() == current) {
        family[..=index].rotate_right(1);
    }
    let language = match kind {
        "program" if !family.is_empty() => lowest_fitting(&family, &entry).name(),
        "reduction" => named_in_comment(&entry.source.text, registry).unwrap_or(current),
        _ => current,
    };
    Ok(json!({ "text": entry.source.text, "language": language, "kind": kind }))
}
