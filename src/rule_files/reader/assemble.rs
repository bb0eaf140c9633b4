//! Puts a language together from its merged declarations.

use std::collections::BTreeSet;

use super::compile::Compiler;
use super::lines::{LineReader, Phrase};
use super::merge::Merged;
use super::outline::{RuleText, Text, mistake};
use super::rule_syntax::{Extra, OWN_TERMINALS};
use super::sugar::Sugar;
use super::{signatures, sorts};
use crate::rule_files::parser::lexer::Token;
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::solver::code::{Clause, Line, Procedure, Rules, Start};
use crate::rule_files::solver::prepare::prepare;
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{SortId, row_text};
use crate::rule_files::terms::spelling::{ARROWS, spellings};
use crate::semantics::words::{counted, interned, listed, quoted};
use crate::semantics::{Diagnostic, Formula, Result, Rule};

struct Assembler<'g> {
    reader: LineReader<'g>,
    sugar: Sugar,
    clauses: Vec<Clause>,
    /// The functions that the `run`, `eval`, `type` and `error` lines become.
    extra: Vec<Procedure>,
    /// The program's sort, and the line that first gave it.
    program: Option<(SortId, &'static str)>,
}

pub fn assemble(merged: &Merged) -> Result<Rules> {
    let (mut grammar, sugar) = sorts::grammar(merged)?;
    let mut procedures = signatures::procedures(&mut grammar, merged)?;
    for text in OWN_TERMINALS.into_iter().chain(Operation::WRITTEN.map(|(text, _)| text)) {
        grammar.add_terminal(text);
    }
    merged.lines.iter().try_for_each(|(keyword, text)| has_arrow(keyword, text))?;
    let reader = LineReader::new(&grammar, &procedures);
    let sugar = Sugar::read(&reader, &sugar)?;
    let mut assembler = Assembler { reader, sugar, clauses: Vec::new(), extra: Vec::new(), program: None };
    for rule in merged.rules.values() {
        let is_inherited = !std::rc::Rc::ptr_eq(&rule.name.place.source, &merged.files[0]);
        let advice =
            || format!("if only the extension breaks this rule, replace it there, or write `remove {}`", rule.rule());
        assembler.rule(rule).map_err(|error| error.by(rule.rule()).hints(is_inherited.then(advice)))?;
    }
    for (id, (name, (_, cases))) in merged.functions.iter().enumerate() {
        cases.iter().try_for_each(|case| assembler.case(id, name, case))?;
    }
    let mut start = |keyword| merged.lines.get(keyword).map(|text| assembler.start(keyword, text)).transpose();
    let (run, eval, typing) = (start("run")?, start("eval")?, start("type")?);
    let error = merged.lines.get("error").map(|text| assembler.error(text)).transpose()?;
    let Some((program, _)) = assembler.program else { return Err(nothing_to_run(merged, &procedures)) };
    let mut sugar: Vec<_> = grammar.forms.iter().map(|_| None).collect();
    for (&kind, (meaning, text)) in &assembler.sugar.meanings {
        sugar[kind] = Some(Compiler::new(&grammar, text).expression(meaning)?);
    }
    let Assembler { clauses, extra, .. } = assembler;
    procedures.extend(extra);
    Ok(prepare(Rules { sugar, run, eval, typing, error, ..Rules::new(grammar, procedures, clauses, program) }))
}

/// Textbooks have many arrows. With one that is not the format's, a judgment has no outputs and every rule looks wrong.
fn has_arrow(keyword: &str, line: &Text) -> Result<()> {
    let is_arrow = |sign: char| matches!(sign, '←'..='⇿' | '⟰'..='⟿' | '⤀'..='⥿');
    let has_own = ARROWS.iter().flat_map(|arrow| spellings(arrow)).any(|arrow| line.as_str().contains(arrow));
    let stranger = line.as_str().chars().find(|&sign| is_arrow(sign));
    if has_own || !(keyword == "run" || (keyword == "eval" && stranger.is_some())) {
        return Ok(());
    }
    let message = match stranger {
        Some(sign) => format!("`{sign}` is not one of the arrows, so this judgment has no outputs"),
        None => "this line has no arrow, so its judgment has no outputs".to_owned(),
    };
    Err(line.mistake(message).hint(format!("write one of `{}` in its place, here and in the rules", ARROWS.join(" "))))
}

fn nothing_to_run(merged: &Merged, procedures: &[Procedure]) -> Diagnostic {
    let place = merged.judgments.first().map_or_else(|| merged.files[0].place(0..0), |first| first.head.place.clone());
    let error =
        mistake(place, "the file has no `run`, `eval` or `type` line, so nothing says what to do with a program");
    let examples = "`run t ⟶* v` for small steps, `eval ∅ ⊢ e ⇒ v` for big steps, or `type ∅ ⊢ t : T` for typing";
    error.hint(match procedures.iter().any(|each| !each.is_function) {
        true => format!("add one in the shape of a judgment, such as {examples}"),
        false => format!("declare a judgment, as in `judgment t ⟶ t'`, and add a line such as {examples}"),
    })
}

impl Assembler<'_> {
    fn line(&self, text: &Text, tokens: &[Token], root: Extra) -> Result<(Phrase, Line)> {
        let phrase = self.reader.read(text, tokens, root.id(self.reader.grammar))?;
        let line = Line { place: text.place.clone(), formula: self.reader.formula(text, tokens, &phrase) };
        Ok((self.sugar.expand(phrase, text)?, line))
    }

    /// The procedure of a judgment or a case, its inputs and its outputs.
    fn parts<'p>(&self, phrase: &'p Phrase) -> (usize, (&'p [Phrase], &'p [Phrase])) {
        let id = if let Some(Action::Procedure(id)) = phrase.action() { id } else { 0 };
        (id, phrase.kids.split_at(self.reader.procedures[id].inputs))
    }

    fn rule(&mut self, rule: &RuleText) -> Result<()> {
        let (mut premises, mut lines) = (Vec::new(), Vec::new());
        for (index, text) in rule.premises.iter().enumerate() {
            let read = self.line(text, &self.reader.tokens(text)?, Extra::Premise);
            let (premise, line) = read.map_err(|error| self.split_premise(&rule.premises[index..]).unwrap_or(error))?;
            premises.push(premise);
            lines.push(line);
        }
        let text = &rule.conclusion;
        let (conclusion, line) = self.line(text, &self.reader.tokens(text)?, Extra::JudgmentKind)?;
        lines.push(line);
        let (id, (inputs, outputs)) = self.parts(&conclusion);
        let inputs_of = |id: usize| self.reader.procedures[id].inputs;
        let compiler = Compiler::new(self.reader.grammar, text).among(self.reader.procedures);
        self.clauses.push(compiler.clause((rule.rule(), id), inputs, (&premises, &inputs_of), outputs, lines)?);
        Ok(())
    }

    /// The mistake of a premise that has a wide gap in it, if the first two of `parts` are its halves.
    fn split_premise(&self, parts: &[Text]) -> Option<Diagnostic> {
        let whole = parts
            .iter()
            .skip(1)
            .take(3)
            .map(|last| parts[0].part(parts[0].place.span.start..last.place.span.end))
            .find(|whole| {
                self.reader
                    .tokens(whole)
                    .is_ok_and(|tokens| self.reader.has_reading(&tokens, Extra::Premise.id(self.reader.grammar)))
            })?;
        let error = whole.mistake("this is read as two premises, and the first is not whole");
        Some(error.hint("three spaces, a tab or a line break end a premise; close up the gap"))
    }

    fn case(&mut self, function: usize, name: &str, text: &Text) -> Result<()> {
        let (case, line) = self.line(text, &self.reader.tokens(text)?, Extra::Case)?;
        let (id, (inputs, outputs)) = self.parts(&case);
        if id != function {
            let error = text.mistake(format!("this stands under the function `{name}`, but it is a case of another"));
            return Err(error.hint("move it under its own `function` line"));
        }
        self.function_clause((Rule::named(interned(name)), id), text, inputs, outputs, line.formula)
    }

    fn function_clause(
        &mut self,
        id: (Rule, usize),
        text: &Text,
        inputs: &[Phrase],
        outputs: &[Phrase],
        formula: Formula,
    ) -> Result<()> {
        let lines = vec![Line { place: text.place.clone(), formula }];
        self.clauses.push(Compiler::new(self.reader.grammar, text).clause(
            id,
            inputs,
            (&[], &|_| 0),
            outputs,
            lines,
        )?);
        Ok(())
    }

    /// Adds a function of one case.
    fn function(&mut self, keyword: &'static str, text: &Text, inputs: &[Phrase], outputs: &[Phrase]) -> Result<usize> {
        let id = self.reader.procedures.len() + self.extra.len();
        self.extra.push(Procedure {
            is_function: true,
            inputs: inputs.len(),
            outputs: outputs.len(),
            ..Procedure::default()
        });
        self.function_clause((Rule::named(keyword), id), text, inputs, outputs, Formula::default())?;
        Ok(id)
    }

    fn error(&mut self, text: &Text) -> Result<usize> {
        let (pattern, _) = self.line(text, &self.reader.tokens(text)?, Extra::Term)?;
        self.function("error", text, &[pattern], &[])
    }

    /// The tokens of a line, without the star of its `⟶*`.
    fn unstarred(&self, text: &Text) -> Result<Vec<Token>> {
        let arrows = ARROWS.iter().flat_map(|arrow| spellings(arrow));
        let star = arrows.filter_map(|arrow| Some(text.as_str().rfind(&format!("{arrow}*"))? + arrow.len())).max();
        let Some(star) = star.map(|at| text.place.span.start + at) else { return self.reader.tokens(text) };
        let mut tokens = self.reader.tokens(&text.part(text.place.span.start..star))?;
        tokens.pop();
        Ok([tokens, self.reader.tokens(&text.part(star + 1..text.place.span.end))?].concat())
    }

    fn start(&mut self, keyword: &'static str, text: &Text) -> Result<Start> {
        let grammar = self.reader.grammar;
        let tokens = if keyword == "run" { self.unstarred(text)? } else { self.reader.tokens(text)? };
        let (line, _) = self.line(text, &tokens, Extra::JudgmentKind)?;
        let (judgment, (inputs, outputs)) = self.parts(&line);
        if keyword == "run" && inputs.len() != outputs.len() {
            let (row, before) =
                (quoted(&row_text(&self.reader.procedures[judgment].row)), counted(inputs.len(), "input"));
            let message = format!(
                "`run` makes each step's outputs the next inputs, but {row} has {before} and {}",
                counted(outputs.len(), "output")
            );
            return Err(text.mistake(message).hint("give the judgment the same parts on both sides, as in `⟨c, σ⟩ ⟶ ⟨c', σ'⟩`; or use `eval` for big steps"));
        }
        let variables = |phrases| -> Vec<(usize, &Phrase)> {
            let all = <[Phrase]>::iter(phrases)
                .enumerate()
                .flat_map(|(at, phrase)| phrase.parts().map(move |part| (at, part)));
            let mut seen = BTreeSet::new();
            all.filter(|(_, part)| part.variable().is_some_and(|name| seen.insert(name))).collect()
        };
        let [(program, variable)] = variables(inputs)[..] else {
            let names: Vec<String> =
                variables(inputs).iter().filter_map(|(_, part)| part.variable().map(quoted)).collect();
            let found = if names.is_empty() { "none".to_owned() } else { listed(&names, "and") };
            let error = text.mistake(format!(
                "one metavariable among the inputs of `{keyword}` stands for the program, and here there are {found}"
            ));
            return Err(error.hint("write the other inputs as they are at the start, such as `∅` for an empty map"));
        };
        let sort = variable.variable().and_then(|name| grammar.sort_of(name)).unwrap_or_default();
        let (first, first_keyword) = *self.program.get_or_insert((sort, keyword));
        if grammar.sorts[first].alternatives != grammar.sorts[sort].alternatives {
            let (own, other) = (&grammar.sorts[sort].name, &grammar.sorts[first].name);
            let error = text.mistake_at(
                &variable.span,
                format!(
                    "the program is of the sort `{own}` here, but of the sort `{other}` in the `{first_keyword}` line"
                ),
            );
            return Err(error.hint("a language has one sort of program; use it in both lines"));
        }
        let result: Vec<Phrase> = variables(outputs).first().map(|&(_, result)| result.clone()).into_iter().collect();
        let begin = self.function(keyword, text, std::slice::from_ref(variable), inputs)?;
        let finish = self.function(keyword, text, outputs, &result)?;
        Ok(Start::new(judgment, begin, finish, program, text.place.clone()))
    }
}
