//! Reads a side condition as a student writes it, such as `5 = 2 + 3`, into a premise without metavariables.

use super::building::TermBuilder;
use super::parsing::{Attempt, Failure, Parser, lexer, wide_lexers};
use crate::rule_files::parser::forest::Reading;
use crate::rule_files::parser::lexer::Key;
use crate::rule_files::parser::reading::Parsed;
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::reader::lines::{Meaning, Phrase};
use crate::rule_files::reader::longhand::Longhand;
use crate::rule_files::reader::outline::Text;
use crate::rule_files::reader::rule_syntax::Extra;
use crate::rule_files::reader::wide_syntax::{admit_names, signs_of_conditions, wide_productions};
use crate::rule_files::solver::code::Rules;
use crate::rule_files::terms::grammar::Grammar;
use crate::rule_files::terms::term::Term;
use crate::semantics::{Diagnostic, Entry, Result};

pub struct ConditionReader {
    parser: Parser,
    signs: Vec<Key>,
}

impl ConditionReader {
    pub fn new(Rules { grammar, procedures, notation, program, .. }: &Rules) -> Self {
        let declared = procedures.iter().take_while(|each| !each.signatures.is_empty()).count();
        let mut productions = wide_productions(grammar, &procedures[..declared], notation);
        productions[Extra::Judgment.id(grammar)].clear();
        admit_names(grammar, &mut productions);
        let sorts: Vec<usize> = (0..grammar.sorts.len()).collect();
        let is_own = |terminal: &usize| {
            *terminal < grammar.declared_terminals || !["−", "÷"].contains(&&*grammar.terminals[*terminal])
        };
        let plain = lexer(grammar, *program, &sorts, (0..grammar.terminals.len()).filter(is_own));
        let signs = signs_of_conditions(grammar, &procedures[..declared]).into_iter().map(Key::terminal).collect();
        let parser = Parser {
            root: Extra::Premise.id(grammar),
            ..Parser::new(productions, wide_lexers(grammar, &plain), "condition")
        };
        Self { parser, signs }
    }

    pub fn read(&self, rules: &Rules, entry: &Entry) -> Attempt<Phrase> {
        let Self { parser, signs } = self;
        let reading = parser.with_tokens(&rules.grammar, entry, &(0..entry.source.text.len()), |tokens| {
            // The layout of a tree asks about much that is no condition, and this parser is a slow one.
            if !tokens.iter().flat_map(|token| &token.keys).any(|key| signs.contains(key)) {
                let error = Diagnostic::syntax(entry.source.place(0..0), "there is no condition here");
                return Err(Failure { reach: 0, error });
            }
            match parser.syntax.parse(parser.root, &tokens, &entry.limits).map_err(Failure::last)? {
                Parsed::One(reading) => Ok(reading),
                // Nothing says which sort a name is of here.
                Parsed::Two(ambiguity) => Ok(ambiguity.first()),
                Parsed::Stopped(at) => {
                    Err(parser.stopped(&rules.grammar, entry, &tokens, at).unwrap_or_else(Failure::last))
                }
            }
        })?;
        phrase(rules, entry, &reading).map_err(Failure::last)
    }
}

fn literal(phrase: &Phrase) -> Option<Term> {
    if let Meaning::Literal(term) = &phrase.meaning { Some(term.clone()) } else { None }
}

/// Each term that computes nothing is one literal.
fn phrase(rules: &Rules, entry: &Entry, reading: &Reading) -> Result<Phrase> {
    let Rules { grammar, procedures, notation, .. } = rules;
    let text = &Text { place: entry.source.place(0..entry.source.text.len()), code: entry.source.text[..].into() };
    let mut builder = TermBuilder::new(rules, entry);
    let mut done: Vec<Phrase> = Vec::new();
    for node in &reading.nodes {
        let mut kids = done.split_off(done.len() - node.kids.len());
        let terms: Option<Vec<Term>> = kids.iter().map(literal).collect();
        let term = terms.map(|terms| builder.term(node.action, &terms, &node.span)).transpose()?.flatten();
        if let Some(rest) =
            kids.pop_if(|last| node.action == Action::Elements && last.action() == Some(Action::Elements))
        {
            kids.extend(rest.kids);
        }
        if let (Action::In | Action::NotIn, [element, set]) = (node.action, &mut kids[..]) {
            rename(grammar, rules.program, element, set);
        }
        done.push(match term {
            Some(term) => Phrase::new(Meaning::Literal(term), Vec::new(), node.span.clone(), text)?,
            None => Phrase::new(Meaning::Action(node.action), kids, node.span.clone(), text)?,
        });
    }
    let whole = done.pop().ok_or_else(|| Diagnostic::syntax(text.place.clone(), "there is no condition here"))?;
    Longhand { grammar, procedures, notation, text }.written_out(whole)
}

/// Puts a bare name in the namespace of the set that it is looked for in.
fn rename(grammar: &Grammar, program: usize, element: &mut Phrase, set: &Phrase) {
    let Some(name) = literal(element).and_then(|term| term.name()) else { return };
    let sort = match (set.action(), set.kids.first().and_then(literal)) {
        (Some(Action::FreeNames), _) => Some(program),
        (Some(Action::Domain), Some(map)) => {
            let mut alternatives = grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
            alternatives
                .find(|each| each.kind == map.kind())
                .zip(grammar.forms[map.kind()].map)
                .map(|(each, map)| each.holes[map.key])
        }
        _ => None,
    };
    let is_alike =
        |&namespace: &usize| grammar.forms[namespace].prefix == grammar.forms[grammar.namespace_of(name)].prefix;
    if let Some(namespace) = sort.and_then(|sort| grammar.namespace(sort)).filter(is_alike) {
        element.meaning = Meaning::Literal(grammar.name(namespace, &grammar.name_text(name)));
    }
}
