//! Puts a language together from its merged declarations.

use std::rc::Rc;

use super::compile::Compiler;
use super::computed::{Computing, is_conditions};
use super::line_errors::read_line;
use super::lines::{LineReader, Phrase};
use super::longhand::Longhand;
use super::merge::Merged;
use super::notes::Deferred;
use super::outline::{RuleText, Text, mistake};
use super::rule_syntax::{Extra, OWN_TERMINALS};
use super::rule_texts::{Inference, RuleReader, Statement};
use super::short_forms::{default_value, short_form};
use super::signatures::{Arrows, Signatures, untagged};
use super::starts::{self, StartText};
use super::sugar::Sugar;
use super::wide_syntax::wide_terminals;
use super::{last_steps, signatures, sorts, typing};
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::programs::notation::Notation;
use crate::rule_files::solver::code::{Clause, Procedure, RuleLine, Rules, Start};
use crate::rule_files::solver::prepare::prepare;
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{Grammar, SortId, row_text};
use crate::rule_files::terms::spelling::{spellings, word_length};
use crate::semantics::words::interned;
use crate::semantics::{Diagnostic, Formula, JudgmentKind, Result, Rule};

/// The keywords of the lines that say what to do with a program.
const STARTS: [&str; 3] = ["run", "eval", "type"];

pub struct Assembled {
    pub rules: Rules,
    pub warnings: Vec<Diagnostic>,
}

struct Assembler<'g> {
    reader: RuleReader<'g>,
    clauses: Vec<Clause>,
    /// The functions that the `run`, `eval`, `type` and `error` lines become.
    extra: Vec<Procedure>,
    /// The program's sort, and the line that first gave it.
    program: Option<(SortId, &'static str)>,
    warnings: Vec<Diagnostic>,
}

/// A sign that is not one of the basic arrows gives a judgment outputs only if the file has no meaning otherwise.
pub fn assemble(merged: &Merged) -> Result<Assembled> {
    let (grammar, signatures, deferred) = declarations(merged, Arrows::All)?;
    let has_start = STARTS.iter().any(|&keyword| merged.lines.contains_key(keyword));
    if signatures.has_further_arrows && has_start && !merged.judgments.iter().any(|each| each.is_relation) {
        let basic = declarations(merged, Arrows::Basic);
        if let Ok(assembled) =
            basic.and_then(|(grammar, signatures, deferred)| with_rules(merged, grammar, signatures, &deferred))
        {
            return Ok(assembled);
        }
    }
    with_rules(merged, grammar, signatures, &deferred)
}

fn declarations(merged: &Merged, arrows: Arrows) -> Result<(Grammar, Signatures, Deferred)> {
    let (mut grammar, deferred) = sorts::grammar(merged)?;
    let signatures = signatures::read(&mut grammar, merged, arrows)?;
    typing::spell(&mut grammar, &merged.spellings)?;
    grammar.comments = merged.lines.get("comments").map(comment_brackets).transpose()?;
    grammar.declared_terminals = grammar.terminals.len();
    for text in OWN_TERMINALS.into_iter().chain(Operation::WRITTEN.map(|(text, _)| text)) {
        grammar.add_terminal(text);
    }
    grammar.plain_terminals = grammar.terminals.len();
    for text in wide_terminals() {
        grammar.add_terminal(text);
    }
    Ok((grammar, signatures, deferred))
}

fn comment_brackets(line: &Text) -> Result<(String, String)> {
    match line.as_str().split_whitespace().collect::<Vec<_>>()[..] {
        [opener, closer] if opener != closer && word_length(opener) == 0 => Ok((opener.to_owned(), closer.to_owned())),
        _ => Err(line
            .mistake("this does not give the two different signs that open and close a comment")
            .hint("write it as in `comments (* *)`")),
    }
}

/// Reads the notes that rules depend on: the defaults, the short forms, and whether a run ends in another shape.
fn notation(
    merged: &Merged,
    grammar: &mut Grammar,
    signatures: &mut Signatures,
    deferred: &Deferred,
) -> Result<Notation> {
    let procedures = &mut signatures.procedures;
    let none = Notation::default();
    let reader = LineReader::new(grammar, procedures, &none);
    let defaults = deferred
        .defaults
        .iter()
        .map(|note| Ok((note.kind, default_value(&reader, note)?)))
        .collect::<Result<Vec<_>>>()?;
    let short_forms = signatures.short_forms.iter().map(|text| short_form(&reader, text)).collect::<Result<_>>()?;
    let may_end = (0..procedures.len()).any(|id| last_steps::step_beside(procedures, id).is_some());
    let ending = merged.lines.get("run").filter(|_| may_end).and_then(|line| {
        let judgment = StartText::of(&reader, "run", line).judgment;
        let phrase = read_line(&reader, &judgment, Extra::Judgment.id(grammar)).ok()?.phrase;
        let Some(Action::Procedure(named)) = phrase.action() else { return None };
        Some((last_steps::step_beside(procedures, named)?, line))
    });
    for (kind, value) in defaults {
        grammar.forms[kind].default = Some(value);
    }
    let last_steps = ending.map(|(step, line)| last_steps::join(grammar, procedures, step, line)).transpose()?;
    Ok(Notation { short_forms, last_steps: last_steps.unwrap_or_default() })
}

fn with_rules(
    merged: &Merged,
    mut grammar: Grammar,
    mut signatures: Signatures,
    deferred: &Deferred,
) -> Result<Assembled> {
    let notation = notation(merged, &mut grammar, &mut signatures, deferred)?;
    let mut procedures = signatures.procedures;
    let lines = LineReader::new(&grammar, &procedures, &notation);
    let reader = RuleReader { sugar: Sugar::read(&lines, &deferred.sugar)?, lines };
    let mut assembler =
        Assembler { reader, clauses: Vec::new(), extra: Vec::new(), program: None, warnings: Vec::new() };
    for rule in merged.rules.values() {
        let is_inherited = !Rc::ptr_eq(&rule.name.place.source, &merged.files[0]);
        let advice =
            || format!("if only the extension breaks this rule, replace it there, or write `remove {}`", rule.rule());
        assembler.rule(rule).map_err(|error| {
            // A judgment that lacks its outputs makes every rule look wrong.
            let cause = merged.lines.get("run").and_then(|line| starts::lacks_outputs(&assembler.reader, line));
            cause.unwrap_or_else(|| error.by(rule.rule()).hints(is_inherited.then(advice)))
        })?;
    }
    assembler.functions(merged)?;
    let mut start = |keyword| merged.lines.get(keyword).map(|text| assembler.start(keyword, text)).transpose();
    let run = start("run")?;
    let eval = start("eval")?;
    let typing = start("type")?;
    let error = merged.lines.get("error").map(|text| assembler.error(text)).transpose()?;
    let program = assembler.program.map(|(sort, _)| sort).or_else(|| chief_sort(&grammar, &procedures));
    let program = program.ok_or_else(|| no_judgment(merged))?;
    let mut sugar: Vec<_> = grammar.forms.iter().map(|_| None).collect();
    for (&kind, (meaning, text)) in &assembler.reader.sugar.meanings {
        sugar[kind] = Some(Compiler::new(&grammar, text).expression(meaning)?);
    }
    let Assembler { clauses, extra, warnings, .. } = assembler;
    mark_tagged_steps(&mut procedures, [&run, &eval, &typing]);
    procedures.extend(extra);
    let runs_programs = run.is_some() || eval.is_some() || typing.is_some();
    let mut rules =
        Rules { sugar, run, eval, typing, error, notation, ..Rules::new(grammar, procedures, clauses, program) };
    if runs_programs {
        show_empty_lists_of(&mut rules.grammar, program);
    }
    Ok(Assembled { rules: prepare(rules), warnings })
}

/// Where a program can hold an `ε`, that is a terminal of the language, and is printed.
fn show_empty_lists_of(grammar: &mut Grammar, program: SortId) {
    for sort in grammar.reachable(&[program]) {
        for alternative in &grammar.sorts[sort].alternatives {
            let form = &mut grammar.forms[alternative.kind];
            if form.is_empty && !form.row.is_empty() {
                form.is_silent = false;
            }
        }
    }
}

/// In a file that runs nothing, the sort with the most forms among the judgments' inputs.
fn chief_sort(grammar: &Grammar, procedures: &[Procedure]) -> Option<SortId> {
    let judgments = procedures.iter().filter(|each| !each.is_function);
    let inputs = judgments.flat_map(|each| each.signatures.iter().flat_map(|sorts| &sorts[..each.inputs.max(1)]));
    inputs.copied().rev().max_by_key(|&sort| grammar.sorts[sort].alternatives.len())
}

fn no_judgment(merged: &Merged) -> Diagnostic {
    mistake(merged.files[0].place(0..0), "the file has no judgment, so nothing says what a program means")
        .hint("declare one, as in `judgment t ⟶ t'`, with its rules below, and add a line such as `run t ⟶* v`")
}

/// A judgment with a tagged arrow is a kind of step, unless its arrow is that of the `eval` or the `type` line.
fn mark_tagged_steps(procedures: &mut [Procedure], [run, others @ ..]: [&Option<Start>; 3]) {
    let bare = |each: &Procedure| {
        let text = &each.row[each.arrow?].text;
        Some(spellings(untagged(text).unwrap_or(text))[0].to_owned())
    };
    let arrow_of = |start: &Option<Start>| bare(&procedures[start.as_ref()?.judgment]);
    let (own, taken) = (arrow_of(run), others.map(arrow_of));
    for each in procedures.iter_mut().filter(|_| own.is_some()) {
        let Some(arrow) = each.arrow else { continue };
        let has_tag = each
            .row
            .get(arrow + 1)
            .is_some_and(|next| next.terminal.is_some() && !next.is_spaced && word_length(&next.text) > 0);
        if (has_tag || untagged(&each.row[arrow].text).is_some())
            && !taken.contains(&bare(each))
            && each.row[arrow].text != ":"
        {
            each.role = Some(JudgmentKind::Step);
        }
    }
}

fn procedure_of(phrase: &Phrase) -> usize {
    if let Some(Action::Procedure(id)) = phrase.action() { id } else { 0 }
}

impl Assembler<'_> {
    fn add_clause(
        &mut self,
        id: (Rule, usize),
        [inputs, outputs]: [&[Phrase]; 2],
        premises: &[Statement],
        last: (&Text, RuleLine),
    ) -> Result<()> {
        let LineReader { grammar, procedures, .. } = self.reader.lines;
        let phrases: Vec<Phrase> = premises.iter().map(|premise| premise.phrase.clone()).collect();
        let lines = premises.iter().map(Statement::line).chain([last.1]).collect();
        let compiler = Compiler::new(grammar, last.0).among(procedures);
        self.clauses.push(compiler.clause(id, inputs, (&phrases, &|id| procedures[id].inputs), outputs, lines)?);
        Ok(())
    }

    fn add_inference(&mut self, rule: Rule, Inference { premises, conclusion }: &Inference) -> Result<()> {
        let id = procedure_of(&conclusion.phrase);
        let sides = conclusion.phrase.kids.split_at(self.reader.lines.procedures[id].inputs);
        self.add_clause((rule, id), sides.into(), premises, (&conclusion.text, conclusion.line()))
    }

    fn rule(&mut self, text: &RuleText) -> Result<()> {
        let inference = self.reader.rule(text)?;
        let namesakes = || self.clauses.iter().filter(|clause| clause.rule.is_named(text.name.as_str()));
        if let Some(old) = namesakes().find(|old| old.procedure == procedure_of(&inference.conclusion.phrase)) {
            let message =
                format!("this judgment already has a rule {}, at {}", old.rule, old.conclusion().place.position());
            return Err(text
                .name
                .mistake(message)
                .hint("give this one another name; letter case does not tell two names apart"));
        }
        let occurrence = namesakes().filter(|old| old.rule.name == text.name.as_str()).count() as u16;
        self.add_inference(Rule { occurrence, ..text.rule() }, &inference)
    }

    fn functions(&mut self, merged: &Merged) -> Result<()> {
        let mut cases = Vec::new();
        for (id, (name, (_, texts))) in merged.functions.iter().enumerate() {
            for text in texts {
                let case = self.reader.case(text)?;
                if procedure_of(&case.conclusion.phrase) != id {
                    let error =
                        text.mistake(format!("this stands under the function `{name}`, but it is a case of another"));
                    return Err(error.hint("move it under its own `function` line"));
                }
                cases.push(case);
            }
        }
        let predicates = self.predicates(&cases)?;
        for mut case in cases {
            let Statement { phrase, text, .. } = &mut case.conclusion;
            let id = procedure_of(phrase);
            let computing = Computing { longhand: Longhand::of(&self.reader.lines, text), predicates: &predicates };
            if let Some(result) = phrase.kids.last_mut().filter(|_| predicates.contains(&id))
                && let Some(value) = computing.value(result)?
            {
                *result = value;
            }
            let name = function_name(&self.reader.lines.procedures[id]);
            self.add_inference(Rule::named(interned(&name)), &case)?;
        }
        Ok(())
    }

    /// The denotations, such as `⟦b⟧(σ) = b`, that give truth values: some case of each works on numbers.
    fn predicates(&self, cases: &[Inference]) -> Result<Vec<usize>> {
        let lines = &self.reader.lines;
        let mut found = Vec::new();
        for Statement { phrase, text, .. } in cases.iter().map(|case| &case.conclusion) {
            let id = procedure_of(phrase);
            let function = &lines.procedures[id];
            let result = &phrase.kids[function.inputs];
            if !is_plain_call(function)
                && is_conditions(lines.grammar, function.signatures[0][function.inputs])
                && !result.kids.is_empty()
            {
                let computing = Computing { longhand: Longhand::of(lines, text), predicates: &[] };
                found.extend(computing.value(result)?.map(|_| id));
            }
        }
        Ok(found)
    }

    /// Adds a function of one case.
    fn function(
        &mut self,
        keyword: &'static str,
        text: &Text,
        sides: [&[Phrase]; 2],
        premises: &[Statement],
    ) -> Result<usize> {
        let id = self.reader.lines.procedures.len() + self.extra.len();
        let [inputs, outputs] = sides.map(<[Phrase]>::len);
        self.extra.push(Procedure { is_function: true, inputs, outputs, ..Procedure::default() });
        let line = RuleLine { place: text.place.clone(), formula: Formula::default() };
        self.add_clause((Rule::named(keyword), id), sides, premises, (text, line))?;
        Ok(id)
    }

    fn error(&mut self, text: &Text) -> Result<usize> {
        let pattern = self.reader.statements(text, Extra::Term)?.remove(0).phrase;
        self.function("error", text, [&[pattern], &[]], &[])
    }

    fn start(&mut self, keyword: &'static str, text: &Text) -> Result<Start> {
        let grammar = self.reader.lines.grammar;
        let line = starts::read(&self.reader, keyword, text)?;
        let (first, first_keyword) = *self.program.get_or_insert((line.sort, keyword));
        if grammar.sorts[first].alternatives != grammar.sorts[line.sort].alternatives {
            let (own, other) = (&grammar.sorts[line.sort].name, &grammar.sorts[first].name);
            let message = format!(
                "the program is of the sort `{own}` here, but of the sort `{other}` in the `{first_keyword}` line"
            );
            let error = text.mistake_at(&line.program.span, message);
            return Err(error.hint("a language has one sort of program; use it in both lines"));
        }
        self.warnings.extend(line.warning);
        let begin = self.function(keyword, text, [&[line.program], &line.inputs], &[])?;
        let finish = self.function(keyword, text, [&line.outputs, line.result.as_slice()], &line.conditions)?;
        Ok(Start {
            needs_context: keyword == "type" && line.has_further_inputs,
            wanted: line.wanted,
            ..Start::new(line.judgment, begin, finish, line.position, text.place.clone())
        })
    }
}

/// Whether `function` is written as `f(A, B)`.
fn is_plain_call(function: &Procedure) -> bool {
    matches!(function.input_row(), [name, open, .., close] if word_length(&name.text) > 0 && open.text == "(" && close.text == ")")
}

fn function_name(function: &Procedure) -> String {
    if is_plain_call(function) { function.row[0].text.clone() } else { row_text(function.input_row()) }
}
