//! Reads a program, with the definitions above it and the state or the context that it brings.

use std::cell::OnceCell;

use super::building::{Parts, TermBuilder};
use super::judgment_syntax::Row;
use super::parsing::{Attempt, Failure, Parser, lexer, wide_lexers, wide_productions};
use crate::rule_files::parser::lexer::Key;
use crate::rule_files::parser::productions::{Breadth, Part, Stage, of_sorts};
use crate::rule_files::parser::syntax::{Action, Hole, Production, Symbol};
use crate::rule_files::solver::code::{Rules, Start};
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::names;
use crate::rule_files::terms::spelling::{plain_text, word_length};
use crate::rule_files::terms::term::{Name, Term};
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Diagnostic, Entry, Fault, Result, Span};

/// The most lines that a definition may take if its later ones are not indented.
const LONGEST_DEFINITION: usize = 20;

pub struct Program {
    pub term: Term,
    /// The lines above it, in order. The earlier names are not yet put in the later terms.
    pub definitions: Vec<(Name, Term)>,
    /// The judgment whose inputs it was written as, and those.
    state: Option<(usize, Vec<Term>)>,
    /// The parts of that state beside the program, and of the context before a `⊢`.
    brought: Vec<Term>,
    has_context: bool,
}

impl Program {
    /// The inputs of `start`: those that the program brings, and else the `usual` ones, which have the program.
    pub fn inputs(&self, start: &Start, rules: &Rules, mut usual: Vec<Term>) -> Vec<Term> {
        if let Some((_, state)) = self.state.as_ref().filter(|(judgment, _)| *judgment == start.judgment) {
            let program = usual[start.program].below(&program_path(start, rules)).clone();
            let mut inputs = state.clone();
            inputs[start.program] =
                rules.grammar.with_part(&state[start.program], &program_path(start, rules), program);
            return inputs;
        }
        let sorts = &rules.procedures[start.judgment].signatures[0];
        let mut unused: Vec<&Term> = self.brought.iter().filter(|term| !term.kids().is_empty()).collect();
        for (at, input) in usual.iter_mut().enumerate().filter(|(at, _)| *at != start.program) {
            if let Some(found) = unused.iter().position(|term| term.sorts >> sorts[at] & 1 == 1) {
                *input = unused.remove(found).clone();
            }
        }
        usual
    }

    /// Whether it was written after the context of the `type` line.
    pub fn brings_context(&self) -> bool {
        self.has_context
    }
}

/// The holes that lead to the program, in the input of `start` that has it.
fn program_path(start: &Start, rules: &Rules) -> Vec<usize> {
    rules.first_clause(start.begin).and_then(|case| case.outputs[start.program].path_to(0)).unwrap_or_default()
}

pub struct ProgramReader {
    plain: Parser,
    wide: OnceCell<Parser>,
}

fn starts(rules: &Rules) -> impl Iterator<Item = &Start> {
    [&rules.run, &rules.eval, &rules.typing]
        .into_iter()
        .flatten()
        .filter(|start| rules.procedures[start.judgment].order.is_empty())
}

/// Reads a program, the inputs of a line that starts one, or the `type` line's context and then such inputs.
fn wide_parser(rules: &Rules) -> Parser {
    let Rules { grammar, program, procedures, .. } = rules;
    let mut productions = wide_productions(grammar, Stage::Program);
    let mut states = Vec::new();
    let mut typed = Vec::new();
    let mut sorts = vec![*program];
    for (cost, start) in (1..).zip(starts(rules)) {
        let judgment = &procedures[start.judgment];
        for signature in judgment.signatures.iter().filter(|_| judgment.input_row().len() > 1) {
            let row = Row { grammar, pieces: judgment.input_row(), sorts: signature[..judgment.inputs].to_vec() };
            let ways = row.with_optional_context(Action::Procedure(start.judgment));
            states.extend(ways.into_iter().map(|way| Production { cost: way.cost + 100 * cost, ..way }));
            sorts.extend(row.sorts);
        }
    }
    if let Some(typing) =
        rules.typing.as_ref().filter(|typing| typing.program + 1 == procedures[typing.judgment].inputs)
    {
        for way in states.iter().filter(|way| way.action == Action::Procedure(typing.judgment) && way.symbols.len() > 1)
        {
            let mut way = way.clone();
            if let Some(Symbol::Hole(last)) = way.symbols.last_mut() {
                *last = Hole::inner(productions.len());
                typed.push(way);
            }
        }
    }
    let is_typing =
        |way: &Production| rules.typing.as_ref().is_some_and(|typing| way.action == Action::Procedure(typing.judgment));
    productions.push(states.iter().filter(|way| !is_typing(way)).cloned().collect());
    let bare = Production::plain(grammar, Action::Pass, &[Part::Hole(*program)]);
    productions.push([states, typed, vec![bare]].concat());
    let pieces = starts(rules).flat_map(|start| procedures[start.judgment].input_row());
    let plain = lexer(grammar, *program, &sorts, pieces.filter_map(|piece| piece.terminal));
    Parser::new(productions, wide_lexers(grammar, &plain), "program")
}

impl ProgramReader {
    pub fn new(Rules { grammar, program, .. }: &Rules) -> Self {
        let lexers = vec![lexer(grammar, *program, &[*program], [])];
        let plain = Parser {
            root: *program,
            ..Parser::new(of_sorts(grammar, Breadth::Plain, Stage::Program), lexers, "program")
        };
        Self { plain, wide: OnceCell::new() }
    }

    /// Whether `entry` is a name, and not a word of the language.
    pub fn is_name(&self, rules: &Rules, entry: &Entry) -> bool {
        self.is_name_at(rules, entry, 0..entry.source.text.len())
    }

    fn is_name_at(&self, rules: &Rules, entry: &Entry, span: Span) -> bool {
        let place = entry.source.place(span.clone());
        let tokens = self.plain.lexers[0].tokens(&rules.grammar, &entry.source.text, &place, &entry.limits);
        matches!(tokens.as_deref(), Ok([name, _]) if name.keys[0] == Key::Name && name.span == span)
    }

    fn parts(&self, rules: &Rules, entry: &Entry, span: Span, keeps_places: bool) -> Attempt<Parts> {
        let wide = || self.wide.get_or_init(|| wide_parser(rules)).parse(&rules.grammar, entry, &span);
        let reading = self.plain.parse(&rules.grammar, entry, &span).or_else(|failure| failure.or_try(wide))?;
        TermBuilder::new(rules, entry).parts(&reading, keeps_places).map_err(Failure::last)
    }

    /// Each node is told where it was written if `keeps_places`.
    pub fn program(&self, rules: &Rules, entry: &Entry, keeps_places: bool) -> Result<Program> {
        let end = entry.source.text.len();
        let (definitions, parts) = match self.parts(rules, entry, 0..end, keeps_places) {
            Ok(parts) => (Vec::new(), parts),
            Err(failure) => failure
                .or_try(|| self.after_definitions(rules, entry, keeps_places))
                .map_err(|failure| failure.error)?,
        };
        let Parts { procedures, mut terms } = parts;
        let Some(start) = starts(rules).find(|start| procedures.first() == Some(&start.judgment)) else {
            return Ok(Program {
                term: terms.remove(0),
                definitions,
                state: None,
                brought: Vec::new(),
                has_context: false,
            });
        };
        let state = terms.split_off(terms.len() - rules.procedures[start.judgment].inputs);
        let term = state[start.program].below(&program_path(start, rules)).clone();
        if term.sorts >> rules.program & 1 == 0 {
            let error = Diagnostic::syntax(entry.source.place(0..end), "no run starts in this state");
            let line = &start.place.source.text[start.place.span.clone()];
            return Err(error.hint(format!("a run starts from a program, as in `{line}`")));
        }
        terms.extend((0..state.len()).filter(|&at| at != start.program).map(|at| state[at].clone()));
        let has_context = rules.typing.as_ref().is_some_and(|typing| procedures.contains(&typing.judgment));
        Ok(Program { term, definitions, state: Some((start.judgment, state)), brought: terms, has_context })
    }

    /// The name that the first line from `at` on defines, and where its term starts.
    fn definition_at(&self, rules: &Rules, entry: &Entry, at: usize) -> Option<(Span, usize)> {
        let text = &entry.source.text;
        let mut rest = text[at..].trim_start();
        while rest.starts_with("//") {
            rest = rest.split_once('\n')?.1.trim_start();
        }
        let start = text.len() - rest.len();
        let name = start..start + word_length(rest);
        let after = text[name.end..].trim_start_matches([' ', '\t']);
        let term = ["=", ":=", "≝", "≜", "≡"].iter().find_map(|sign| after.strip_prefix(sign))?;
        let is_sign = term.starts_with(['=', '>']);
        (!is_sign && self.is_name_at(rules, entry, name.clone())).then_some((name, text.len() - term.len()))
    }

    /// The term that starts at `start`, in a definition of `name`, and where it ends.
    fn defined_term(&self, rules: &Rules, entry: &Entry, name: &Span, start: usize) -> Attempt<(Term, usize)> {
        let text = &entry.source.text;
        let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
        let column = name.start - text[..name.start].rfind('\n').map_or(0, |newline| newline + 1);
        let mut end = line_end(start);
        let mut lines = 1;
        loop {
            while let Some(next) = text.get(end + 1..line_end((end + 1).min(text.len())))
                && !next.trim().is_empty()
                && next.len() - next.trim_start().len() > column
            {
                end += 1 + next.len();
            }
            match self.parts(rules, entry, start..end, false) {
                Ok(mut parts) if parts.procedures.is_empty() => return Ok((parts.terms.remove(0), end)),
                Ok(_) => {
                    return Err(Failure::last(Diagnostic::syntax(
                        entry.source.place(start..end),
                        "only a term can be named, and this is a state",
                    )));
                }
                Err(failure) if !failure.error.unfinished || end == text.len() || lines == LONGEST_DEFINITION => {
                    return Err(failure);
                }
                Err(_) => end = line_end(end + 1),
            }
            lines += 1;
        }
    }

    fn after_definitions(
        &self,
        rules: &Rules,
        entry: &Entry,
        keeps_places: bool,
    ) -> Attempt<(Vec<(Name, Term)>, Parts)> {
        let text = &entry.source.text;
        let none = || Failure { reach: 0, error: Diagnostic::usage("there is no definition") };
        let namespace = rules.grammar.namespace(rules.program).ok_or_else(none)?;
        let mut definitions: Vec<(Name, Term)> = Vec::new();
        let mut at = 0;
        while let Some((name, start)) = self.definition_at(rules, entry, at) {
            let (term, end) = self.defined_term(rules, entry, &name, start)?;
            // In a language that compares with `=`, the last line is the program.
            if text[end..].trim().is_empty()
                && let Ok(parts) = self.parts(rules, entry, at..text.len(), keeps_places)
            {
                return Ok((definitions, parts));
            }
            let place = entry.source.place(name.clone());
            check_closed(rules, &term, &definitions, entry)
                .map_err(|error| Failure { reach: end, error: error.at(place) })?;
            definitions.push((rules.grammar.intern(namespace, &plain_text(&text[name])), term));
            at = end;
        }
        if at == 0 {
            return Err(none());
        }
        let parts = self.parts(rules, entry, at..text.len(), keeps_places).map_err(|mut failure| {
            if text[at..].trim().is_empty() {
                let error = Diagnostic::syntax(entry.source.place(at..at), "there is no program after the definitions");
                failure.error =
                    error.hint("write one on the next line; in the REPL, `:define NAME = TERM` keeps a name");
            }
            failure
        })?;
        Ok((definitions, parts))
    }
}

/// Fails if `term` has a free name that is none of the `earlier` ones. Labels and the like are always free.
pub fn check_closed(rules: &Rules, term: &Term, earlier: &[(Name, Term)], entry: &Entry) -> Result<()> {
    let grammar = &rules.grammar;
    let is_variable = |namespace| Some(namespace) == grammar.namespace(rules.program) || grammar.has_binders(namespace);
    let free = names::free_names(grammar, term, &mut Budget::new(entry.limits))?.into_iter();
    let free =
        free.filter(|&name| is_variable(grammar.namespace_of(name)) && earlier.iter().all(|(own, _)| *own != name));
    let mut free: Vec<String> = free.map(|name| quoted(&grammar.name_text(name))).collect();
    if free.is_empty() {
        return Ok(());
    }
    free.sort();
    let message = format!("only a closed term can be named, and nothing binds {}", listed(&free, "or"));
    Err(Diagnostic::new(Fault::Syntax, message).hint("a definition can use the earlier ones, but not itself"))
}
