//! A rule file behind the interface that every language has.

use std::cell::OnceCell;
use std::rc::Rc;

use super::generation::aiming::aimed_exercises;
use super::generation::exercises::exercises;
use super::judging::judge::RuleJudge;
use super::programs::lexicon::lexicon;
use super::programs::questions::read_question;
use super::programs::reader::Read;
use super::programs::tree::Outliner;
use super::reader::merge::Merged;
use super::reader::preface::preface;
use super::running::definition::Definition;
use super::running::session::RuleSession;
use super::solver::first_answer::Solver;
use super::terms::budget::Budget;
use super::terms::term::Term;
use crate::rule_files::terms::equality;
use crate::semantics::words::interned;
use crate::semantics::{
    Diagnostic, Entry, Judge, JudgmentKind, Language, Lexicon, Limits, Place, Preface, Result, Rule, RuleEntry,
    RuleKind, Session, Template, Tree, file_name,
};

pub struct RuleLanguage {
    definition: Rc<Definition>,
    summary: &'static str,
    syntax_summary: String,
    lexicon: Lexicon,
    entries: Vec<RuleEntry>,
    /// Where each was written.
    origins: Vec<String>,
    exercises: OnceCell<Vec<Template>>,
    aimed_exercises: OnceCell<Vec<Template>>,
    merged: Merged,
}

/// The name of the language in the file at `path`.
pub fn stem(path: &str) -> &str {
    file_name(path).rsplit_once('.').map_or(file_name(path), |(stem, _)| stem)
}

/// The sorts and the precedence, as the files write them.
fn syntax_summary(merged: &Merged) -> String {
    let width = merged.sorts.keys().map(|name| name.chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for (name, sort) in &merged.sorts {
        let lines =
            sort.bodies.iter().flat_map(|body| body.as_str().lines()).map(str::trim).filter(|line| !line.is_empty());
        for (index, line) in lines.enumerate() {
            text +=
                &if index == 0 { format!("{name:width$} ::= {line}\n") } else { format!("{:width$}   {line}\n", "") };
        }
    }
    text += if merged.precedence.is_empty() { "" } else { "\nFrom the loosest to the tightest:\n" };
    for (groups_left, line) in &merged.precedence {
        let forms = line.as_str().split_whitespace().collect::<Vec<_>>().join(" ");
        text += &format!("{} {forms}\n", if *groups_left { "left " } else { "right" });
    }
    text
}

impl RuleLanguage {
    pub fn new(definition: Rc<Definition>, merged: &Merged) -> Self {
        let rules = &definition.rules;
        let entries = rules.clauses.iter().zip(merged.rules.values()).map(|(clause, text)| {
            let premises = &clause.lines[..clause.lines.len() - 1];
            let is_step = |procedure: usize| rules.procedures[procedure].role == Some(JudgmentKind::Step);
            let searches = is_step(clause.procedure) && clause.asked().any(is_step);
            RuleEntry {
                rule: clause.rule,
                judgment: rules.procedures[clause.procedure].role.unwrap_or(JudgmentKind::Other),
                kind: if searches { RuleKind::Search } else { RuleKind::Do },
                premises: premises.iter().map(|line| line.formula.clone()).collect(),
                conclusion: clause.conclusion().formula.clone(),
                sentence: interned(&text.sentence),
                pattern: Default::default(),
            }
        });
        let origin = |place: &Place| {
            let file = file_name(place.source.name.as_deref().unwrap_or_default());
            format!("From line {} of {file}.", place.line())
        };
        let origins = merged.rules.values().map(|text| origin(&text.name.place)).collect();
        Self {
            origins,
            summary: interned(merged.summary.as_deref().unwrap_or("a language from a rule file")),
            syntax_summary: syntax_summary(merged),
            lexicon: lexicon(rules),
            entries: entries.collect(),
            exercises: OnceCell::new(),
            aimed_exercises: OnceCell::new(),
            merged: merged.clone(),
            definition,
        }
    }

    fn first_state(&self, program: &Term, entry: &Entry) -> Result<Vec<Term>> {
        let rules = &self.definition.rules;
        self.definition.start(JudgmentKind::Step)?.inputs(
            rules,
            program,
            &mut Solver::new(rules, Budget::new(entry.limits), 0),
        )
    }
}

impl Language for RuleLanguage {
    fn name(&self) -> &'static str {
        self.definition.name
    }

    fn summary(&self) -> &'static str {
        self.summary
    }

    fn lexicon(&self) -> &Lexicon {
        &self.lexicon
    }

    fn rules(&self) -> &[RuleEntry] {
        &self.entries
    }

    fn origin(&self, rule: Rule) -> Option<&str> {
        Some(&self.origins[self.entries.iter().position(|entry| entry.rule == rule)?])
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::new(RuleSession::new(Rc::clone(&self.definition)))
    }

    fn judge(&self, limits: &Limits) -> Option<Box<dyn Judge>> {
        Some(Box::new(RuleJudge::new(Rc::clone(&self.definition), *limits)))
    }

    fn syntax_summary(&self) -> String {
        self.syntax_summary.clone()
    }

    fn check_syntax(&self, entry: &Entry) -> Result<()> {
        self.definition.program(entry, false).map(drop)
    }

    fn check_condition(&self, entry: &Entry) -> Result<()> {
        let rules = &self.definition.rules;
        if rules.grammar.truth(true).is_none() {
            return Err(Diagnostic::usage(format!("{} has no `true`, so no condition could hold", self.name()))
                .hint("`:continue N` passes N hits of a breakpoint"));
        }
        read_question(rules, entry).map(drop)
    }

    fn parse_tree(&self, entry: &Entry) -> Result<Tree> {
        let program = self.definition.program(entry, true)?;
        let mut outliner = Outliner::of_program(&self.definition.rules.grammar, entry);
        outliner.add(&program)?;
        Ok(outliner.tree)
    }

    /// A program alone stands for the state that its run starts in.
    fn read_state(&self, entry: &Entry) -> Result<Tree> {
        let Some(run) = &self.definition.rules.run else { return self.parse_tree(entry) };
        let rules = &self.definition.rules;
        let state = match self.definition.state(entry)? {
            Read::State(state) => state,
            Read::Program(program) => self.first_state(&program, entry)?,
        };
        let mut outliner = Outliner::of_state(&rules.grammar, entry);
        outliner.add_state(&rules.procedures[run.judgment], &state)?;
        Ok(outliner.tree)
    }

    fn program_of_state(&self, entry: &Entry) -> Result<Entry> {
        let rules = &self.definition.rules;
        let (Some(run), Err(_)) = (&rules.run, self.check_syntax(entry)) else { return Ok(entry.clone()) };
        let Read::State(state) = self.definition.state(entry)? else { return Ok(entry.clone()) };
        let path =
            rules.first_clause(run.begin).and_then(|case| case.outputs[run.program].path_to(0)).unwrap_or_default();
        let (program, budget) = (state[run.program].below(&path), &mut Budget::new(entry.limits));
        let first = self.first_state(program, entry).unwrap_or_default();
        let is_first = first
            .iter()
            .zip(&state)
            .all(|(own, written)| equality::equal(&rules.grammar, own, written, budget).unwrap_or(false));
        let Some(span) = program.origin().filter(|_| is_first && !first.is_empty()) else {
            let error =
                Diagnostic::syntax(entry.source.place(0..entry.source.text.len()), "no run starts in this state");
            let line = &run.place.source.text[run.place.span.clone()];
            return Err(error.hint(format!("a reduction starts from a program, as in `{line}`")));
        };
        // Blanks keep the program where it was, for the sake of its errors.
        let blank = |next: char| if next == '\n' { "\n".to_owned() } else { " ".repeat(next.len_utf8()) };
        let text = entry.source.text[..span.start].chars().map(blank).collect::<String>() + &entry.source.text[span];
        Ok(Entry { source: entry.source.rewritten(text), ..entry.clone() })
    }

    fn rival_semantics(&self) -> Option<[&'static str; 2]> {
        (self.has(JudgmentKind::Step) && self.has(JudgmentKind::Eval)).then_some(["small steps", "big steps"])
    }

    fn exercises(&self) -> Vec<Template> {
        self.exercises.get_or_init(|| exercises(&self.definition.rules)).clone()
    }

    fn aimed_exercises(&self) -> Vec<Template> {
        let aimed = self.aimed_exercises.get_or_init(|| aimed_exercises(&self.definition.rules));
        if aimed.is_empty() { self.exercises() } else { aimed.clone() }
    }

    fn preface(&self) -> Preface {
        preface(&self.merged, &self.definition.rules)
    }

    fn has(&self, judgment: JudgmentKind) -> bool {
        match judgment {
            JudgmentKind::Step | JudgmentKind::Eval | JudgmentKind::Type => self.definition.start(judgment).is_ok(),
            _ => self.entries.iter().any(|entry| entry.judgment == judgment),
        }
    }

    fn require(&self, judgment: JudgmentKind) -> Result<()> {
        self.definition.start(judgment).map(drop)
    }
}
