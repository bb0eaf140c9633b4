//! The commands that show rules, derivations and syntax.

use std::rc::Rc;

use super::Repl;
use super::commands::number;
use super::output::Muted;
use crate::debugger;
use crate::documents;
use crate::semantics::words::counted;
use crate::semantics::{BindingTool, Diagnostic, Judgment, Result, RuleEntry, RunContext, Source};

/// The first word of `text`, and the rest.
fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

impl Repl<'_> {
    fn rule(&self, name: &str) -> Result<&RuleEntry> {
        let language = &*self.state.language;
        language.rule(name).ok_or_else(|| self.registry.unknown_rule(language, name))
    }

    pub(super) fn show_rule(&mut self, name: &str) -> Result<()> {
        let entry = self.rule(name)?.clone();
        self.output.show(|page| page.rule(&entry));
        Ok(())
    }

    pub(super) fn show_rules(&mut self, _: &str) -> Result<()> {
        let language = Rc::clone(&self.state.language);
        self.output.show(|page| page.rule_book(&*language));
        Ok(())
    }

    pub(super) fn why(&mut self, argument: &str) -> Result<()> {
        let (limits, timeline) = (self.limits(), self.timeline()?);
        match first_word(argument) {
            ("not", name) if !name.is_empty() => {
                let sentences = debugger::why_not(timeline.machine(), self.rule(name)?, &limits);
                sentences.into_iter().for_each(|sentence| self.output.say(sentence));
            }
            ("", _) => {
                let before =
                    timeline.position().checked_sub(1).map(|step| timeline.machine_at(step, &limits)).transpose()?;
                let derivation = before.and_then(|machine| debugger::why(&*self.state.language, &*machine, &limits));
                let (derivation, omitted) = derivation
                    .ok_or_else(|| Diagnostic::usage("no step has been taken yet").hint("take one with `:step`"))?;
                if omitted > 0 {
                    self.output.say(format!("Leaving out {} further out:", counted(omitted, "Search rule")));
                }
                self.output.show(|page| page.derivation(&derivation));
            }
            _ => return Err(Diagnostic::usage("write `:why`, or `:why not RULE`")),
        }
        Ok(())
    }

    pub(super) fn derive(&mut self, mut argument: &str) -> Result<()> {
        let (mut judgment, mut depth) = (None, self.state.settings.depth);
        while let (flag @ ("--judgment" | "--depth"), rest) = first_word(argument) {
            let value;
            (value, argument) = first_word(rest);
            match (flag, value) {
                ("--depth", _) => depth = number(value)? as usize,
                (_, "type") => judgment = Some(Judgment::Type),
                (_, "eval") => judgment = Some(Judgment::Eval),
                _ => return Err(Diagnostic::usage("`--judgment` is `type` or `eval`")),
            }
        }
        let (entry, session) = (self.program(argument)?, self.session());
        let mut muted = Muted::new(&mut self.output);
        let context = &mut RunContext::new(entry.limits, &mut muted);
        let (derivation, outcome) =
            documents::derive(&*self.state.language, &*session, &entry, (judgment, depth), context)?;
        self.output.show(|page| page.derivation(&derivation));
        outcome
    }

    pub(super) fn show_tree(&mut self, argument: &str) -> Result<()> {
        let entry = self.program(argument)?;
        let tree = self.state.language.parse_tree(&entry)?;
        self.output.show(|page| page.syntax_tree(&tree));
        Ok(())
    }

    fn apply(&mut self, tool: &BindingTool, argument: &str) -> Result<()> {
        let entry = self.program(argument)?;
        let text = self.state.language.binding_tool(tool, &entry)?;
        self.output.say(text);
        Ok(())
    }

    pub(super) fn free(&mut self, argument: &str) -> Result<()> {
        self.apply(&BindingTool::Free, argument)
    }

    pub(super) fn rename(&mut self, argument: &str) -> Result<()> {
        self.apply(&BindingTool::Rename, argument)
    }

    pub(super) fn lower(&mut self, argument: &str) -> Result<()> {
        self.apply(&BindingTool::Lower, argument)
    }

    pub(super) fn substitute(&mut self, argument: &str) -> Result<()> {
        let tokens: Vec<_> = self.state.language.lexicon().code_tokens(argument).collect();
        let is_middle = |words: &&[crate::semantics::Token]| {
            words[0].text == "for" && words[1].kind == crate::semantics::TokenKind::Word && words[2].text == "in"
        };
        let Some([from, variable, to]) =
            tokens.windows(3).skip(1).find(is_middle).filter(|words| words[2].end() < argument.len())
        else {
            return Err(Diagnostic::usage("write `:subst E1 for x in E2`")
                .hint("for example, `:subst y + 1 for x in (y) => x * y`"));
        };
        let tool = BindingTool::Substitute {
            replacement: Source::typed(&argument[..from.start]),
            variable: variable.text.to_owned(),
        };
        self.apply(&tool, argument[to.end()..].trim_start())
    }
}
