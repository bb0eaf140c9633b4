//! What to say of a program that has no reading.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::rule_files::parser::lexer::{Key, Token};
use crate::rule_files::terms::grammar::Grammar;
use crate::rule_files::terms::spelling::word_length;
use crate::semantics::words::{listed, quoted, suggestion};
use crate::semantics::{Diagnostic, Source};

const BRACKETS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("{", "}"), ("⟨", "⟩")];

/// The token that no reading can take, and those that one could.
pub struct Stop<'a> {
    pub grammar: &'a Grammar,
    pub source: &'a Rc<Source>,
    pub tokens: &'a [Token],
    pub at: usize,
    pub expected: BTreeSet<Key>,
    /// What is being read.
    pub noun: &'static str,
}

impl Stop<'_> {
    fn written(&self, index: usize) -> &str {
        &self.source.text[self.tokens[index].span.clone()]
    }

    /// A terminal as the grammar first spells it.
    fn spelling(&self, key: Key) -> Option<&str> {
        let Key::Terminal(id) = key else { return None };
        let first =
            self.grammar.forms.iter().flat_map(|form| &form.row).find(|piece| piece.terminal == Some(id as usize));
        Some(first.map_or(&self.grammar.terminals[id as usize], |piece| &piece.text))
    }

    fn options(&self) -> String {
        let kinds =
            [(Key::Name, "a name"), (Key::Number, "a number"), (Key::Text, "a string"), (Key::Address, "an address")];
        let kinds = kinds.iter().filter(|(key, _)| self.expected.contains(key)).map(|(_, kind)| (*kind).to_owned());
        let prefixed = self.expected.iter().filter_map(|key| match key {
            Key::Prefixed(prefix) => Some(format!("a name such as `{prefix}a`")),
            _ => None,
        });
        let kinds = kinds.chain(prefixed.filter(|_| self.grammar.forms.iter().any(|form| form.prefix.is_some())));
        // The shorthands would make the list long.
        let is_own = |key: &&Key| !matches!(key, Key::Terminal(id) if *id as usize >= self.grammar.plain_terminals);
        let mut terminals: Vec<&str> =
            self.expected.iter().filter(is_own).filter_map(|&key| self.spelling(key)).collect();
        // A long list is cut short, and what would finish an open form says most.
        let starts_form = |text: &str| {
            self.grammar
                .forms
                .iter()
                .any(|form| form.row.get(usize::from(form.has_left_edge)).is_some_and(|piece| piece.text == text))
        };
        terminals.sort_by_key(|&text| text == "(" || starts_form(text));
        let finishing = terminals.iter().take_while(|&&text| text != "(" && !starts_form(text)).count();
        let mut options: Vec<String> = terminals.into_iter().map(quoted).collect();
        let end = self.expected.contains(&Key::End).then(|| format!("the end of the {}", self.noun));
        options.splice(finishing..finishing, kinds.chain(end));
        listed(&options, "or")
    }

    /// How to type the signs that could come here. Those that every file spells alike are named only to someone who has tried.
    fn typing(&self) -> Option<String> {
        let has_tried = self.tokens[self.at].keys[0] == Key::Unknown;
        let typed = |&key: &Key| {
            let Key::Terminal(id) = key else { return None };
            let is_own = self.grammar.typed.iter().any(|typed| typed.terminal == id as usize);
            let sign = self.spelling(key).filter(|sign| !sign.is_ascii() && (is_own || has_tried))?;
            let text =
                self.grammar.ascii_spelling(id as usize).filter(|_| (id as usize) < self.grammar.declared_terminals)?;
            Some(format!("{} for {}", quoted(text), quoted(sign)))
        };
        let all: Vec<String> = self.expected.iter().filter_map(typed).collect();
        (!all.is_empty()).then(|| format!("you can type {}", listed(&all, "and")))
    }

    fn open_bracket(&self) -> Option<usize> {
        let mut open = Vec::new();
        for index in 0..self.at {
            if BRACKETS.iter().any(|(opener, _)| *opener == self.written(index)) {
                open.push(index);
            } else if BRACKETS.iter().any(|(_, closer)| *closer == self.written(index)) {
                open.pop();
            }
        }
        open.pop()
    }

    pub fn error(&self) -> Diagnostic {
        let (token, word) = (&self.tokens[self.at], self.written(self.at));
        let place = self.source.place(token.span.clone());
        let options = format!("what could come here is {}", self.options());
        if token.keys[0] == Key::End {
            let message = if self.at == 0 {
                format!("there is no {} here", self.noun)
            } else {
                format!("the {} ends too early", self.noun)
            };
            let unclosed = self.open_bracket().map(|index| {
                let opener = self.source.place(self.tokens[index].span.clone());
                format!("the {} at {} is not closed", quoted(self.written(index)), opener.position())
            });
            return Diagnostic::syntax(place, message).hint(options).hints(self.typing()).hints(unclosed).unfinished();
        }
        let is_known = match token.keys[0] {
            Key::Name => self.grammar.forms.iter().any(|form| form.is_name),
            key => key != Key::Unknown,
        };
        let message =
            format!("{} {}", quoted(word), if is_known { "cannot come here" } else { "is not in this language" });
        let is_word = word_length(word) > 1;
        let is_reserved = is_word && token.keys[0] != Key::Name && self.expected.contains(&Key::Name);
        let near = || suggestion(word, self.expected.iter().filter_map(|&key| self.spelling(key)));
        Diagnostic::syntax(place, message)
            .hint(options)
            .hints(self.typing())
            .hints((is_word && token.keys[0] == Key::Name).then(near).flatten())
            .hints(is_reserved.then(|| format!("{} is a word of the language, so it cannot be a name", quoted(word))))
    }
}
