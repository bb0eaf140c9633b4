//! Cuts one file into declarations, and a judgment's lines into rules.

use std::rc::Rc;

use pest::Parser;
use pest::iterators::Pair;
use pest_derive::Parser;

use crate::rule_files::terms::spelling::word_length;
use crate::semantics::words::{interned, nearest, quoted};
use crate::semantics::{Diagnostic, Place, Result, Rule as RuleName, Source, Span};

#[derive(Parser)]
#[grammar = "../grammars/rule_file.pest"]
struct OutlineParser;

pub fn mistake(place: Place, message: impl Into<String>) -> Diagnostic {
    Diagnostic::usage(message).at(place)
}

/// A part of a file, to be read without its comments.
#[derive(Clone)]
pub struct Text {
    pub place: Place,
    /// The whole file, with spaces where the comments were.
    pub code: Rc<str>,
}

impl Text {
    pub fn as_str(&self) -> &str {
        &self.code[self.place.span.clone()]
    }

    /// Another part of the same file, without the space around it.
    pub fn part(&self, span: Span) -> Self {
        let text = &self.code[span.clone()];
        let start = if text.trim().is_empty() { span.start } else { span.end - text.trim_start().len() };
        Self { place: self.place.source.place(start..start + text.trim().len()), code: Rc::clone(&self.code) }
    }

    pub fn mistake(&self, message: impl Into<String>) -> Diagnostic {
        mistake(self.place.clone(), message)
    }

    pub fn mistake_at(&self, span: &Span, message: impl Into<String>) -> Diagnostic {
        mistake(self.place.source.place(span.clone()), message)
    }
}

pub struct RuleText {
    pub name: Text,
    pub premises: Vec<Text>,
    pub conclusion: Text,
    pub sentence: String,
}

impl RuleText {
    pub fn rule(&self) -> RuleName {
        RuleName::named(interned(self.name.as_str()))
    }
}

pub enum Declaration {
    Sort {
        name: Text,
        body: Text,
    },
    Judgment {
        head: Text,
        is_relation: bool,
        rules: Vec<RuleText>,
    },
    Function {
        head: Text,
        cases: Vec<Text>,
    },
    /// A keyword, and what follows it.
    Other {
        keyword: Text,
        body: Text,
    },
}

pub struct Outline {
    /// The first sentence of the comment that opens the file.
    pub summary: Option<String>,
    pub declarations: Vec<Declaration>,
}

const KEYWORDS: [&str; 11] =
    ["judgment", "relation", "function", "left", "right", "run", "eval", "type", "error", "extends", "remove"];

enum Line {
    Blank,
    Comment(String),
    Head { whole: Text, first: Option<(Rule, Text)>, rest: Text },
    Bar { whole: Text, name: Text },
    Premises { whole: Text, parts: Vec<Text> },
}

fn lines(source: &Rc<Source>) -> Result<Vec<Line>> {
    let unreadable = |_| mistake(source.place(0..0), "this file cannot be cut into lines");
    let pairs = OutlineParser::parse(Rule::file, &source.text).map_err(unreadable)?;
    let span = |pair: &Pair<Rule>| pair.as_span().start()..pair.as_span().end();
    let mut code = String::with_capacity(source.text.len());
    for comment in pairs.clone().flatten().filter(|pair| pair.as_rule() == Rule::comment) {
        code.push_str(&source.text[code.len()..span(&comment).start]);
        code.extend(std::iter::repeat_n(' ', comment.as_str().len()));
    }
    code.push_str(&source.text[code.len()..]);
    let file = Text { place: source.place(0..0), code: code.into() };
    let line = |pair: Pair<Rule>| {
        let Some(content) = pair.into_inner().next() else { return Line::Blank };
        let whole = file.part(span(&content));
        let mut parts: Vec<(Rule, Text)> =
            content.clone().into_inner().map(|part| (part.as_rule(), file.part(span(&part)))).collect();
        let mut last = || parts.pop().map_or_else(|| whole.clone(), |(_, text)| text);
        match content.as_rule() {
            Rule::comment => Line::Comment(content.as_str()[1..].trim().to_owned()),
            Rule::declaration => Line::Head { rest: last(), first: parts.pop(), whole },
            Rule::bar => Line::Bar { name: last(), whole },
            _ => Line::Premises { parts: parts.into_iter().map(|(_, text)| text).collect(), whole },
        }
    };
    Ok(pairs.map(line).collect())
}

impl Line {
    fn text(&self) -> Option<&Text> {
        match self {
            Self::Blank | Self::Comment(_) => None,
            Self::Head { whole, .. } | Self::Bar { whole, .. } | Self::Premises { whole, .. } => Some(whole),
        }
    }
}

pub fn outline(source: &Rc<Source>) -> Result<Outline> {
    let lines = lines(source)?;
    let opening: Vec<&str> =
        lines.iter().map_while(|line| if let Line::Comment(text) = line { Some(&**text) } else { None }).collect();
    let summary = opening.join(" ").split(". ").next().map(|first| first.trim_end_matches('.').to_owned());
    let mut declarations = Vec::new();
    for block in lines.chunk_by(|_, next| !matches!(next, Line::Head { .. })) {
        let Line::Head { whole, first, rest } = &block[0] else {
            match block.iter().find_map(Line::text) {
                Some(text) => {
                    let error =
                        text.mistake("this line is indented, but there is no declaration above it to belong to");
                    return Err(error.hint("a declaration, such as `e ::= …` or `judgment e ⟶ e'`, starts in column 1"));
                }
                None => continue,
            }
        };
        let below = &block[1..];
        let end = below.iter().rev().find_map(Line::text).unwrap_or(rest).place.span.end;
        let body = rest.part(rest.place.span.start..end);
        let declaration = match first {
            Some((Rule::sort_name, name)) => Declaration::Sort { name: name.clone(), body },
            Some((_, keyword)) if ["judgment", "relation"].contains(&keyword.as_str()) => Declaration::Judgment {
                head: rest.clone(),
                is_relation: keyword.as_str() == "relation",
                rules: rules(below)?,
            },
            Some((_, keyword)) if keyword.as_str() == "function" => Declaration::Function {
                head: rest.clone(),
                cases: below.iter().filter_map(Line::text).cloned().collect(),
            },
            Some((_, keyword)) if KEYWORDS.contains(&keyword.as_str()) => {
                Declaration::Other { keyword: keyword.clone(), body }
            }
            _ => return Err(no_declaration(whole, declarations.last())),
        };
        let bar = below.iter().find(|line| matches!(line, Line::Bar { .. })).and_then(Line::text);
        if let Some(bar) = bar.filter(|_| !matches!(declaration, Declaration::Judgment { .. })) {
            let error =
                bar.mistake(format!("this rule stands under {}, which is not a judgment", quoted(whole.as_str())));
            return Err(error.hint("put a line such as `judgment e ⟶ e'` above the rules; it may be repeated"));
        }
        declarations.push(declaration);
    }
    Ok(Outline { summary: summary.filter(|text| !text.is_empty()), declarations })
}

fn no_declaration(line: &Text, previous: Option<&Declaration>) -> Diagnostic {
    let text = line.as_str();
    let (word, rest) = text.split_at(word_length(text));
    let is_like_a_sort =
        ["=", ":=", "∷=", "⩴", ": :=", ":: =", "→", "->"].iter().any(|sign| rest.trim_start().starts_with(sign));
    let hint = if text.starts_with('#') {
        "a comment needs a space after its `#`".to_owned()
    } else if text.starts_with("//") || text.starts_with("/*") || text.starts_with('%') {
        "a comment in a rule file starts with `# `".to_owned()
    } else if text.contains("::=") {
        "a sort has one name, with no spaces; give it a second on a line of its own, as in `f ::= x`".to_owned()
    } else if text.starts_with('|') {
        "indent it, so that it continues the sort above".to_owned()
    } else if ["nonassoc", "none", "infix", "prefix", "postfix"].contains(&word) {
        "every level of precedence groups `left` or `right`".to_owned()
    } else if let Some(keyword) = nearest(word, KEYWORDS).filter(|_| word.len() > 2) {
        format!("did you mean `{keyword}`?")
    } else if matches!(previous, Some(Declaration::Judgment { .. })) {
        "if it is part of a rule, indent it: a rule's lines stand under their `judgment` line".to_owned()
    } else if matches!(previous, Some(Declaration::Function { .. })) && rest.starts_with('(') {
        "if it is a case, indent it under its `function` line".to_owned()
    } else if is_like_a_sort && !word.is_empty() {
        format!("a sort is declared with `::=`, as in `{word} ::= …`")
    } else {
        format!("a declaration is `NAME ::= …`, or starts with one of: {}", KEYWORDS.join(", "))
    };
    line.mistake("this line starts in column 1, but it is no declaration").hint(hint)
}

fn rules(lines: &[Line]) -> Result<Vec<RuleText>> {
    let (mut rules, mut premises, mut comments) = (Vec::<RuleText>::new(), Vec::<Text>::new(), Vec::new());
    let (mut lines, mut follows_rule) = (lines.iter().chain([&Line::Blank]), false);
    while let Some(line) = lines.next() {
        match line {
            Line::Comment(text) if premises.is_empty() => comments.push(text.as_str()),
            Line::Comment(_) => {}
            Line::Premises { whole, .. } if is_poor_bar(whole.as_str()) => {
                let error = whole.mistake("this looks like a rule's line, but it does not start with three dashes");
                return Err(error.hint("write three or more plain dashes and then the name, as in `--- E-App`"));
            }
            Line::Premises { parts, .. } => premises.extend_from_slice(parts),
            Line::Blank | Line::Head { .. } => {
                if let Some(last) = premises.last() {
                    return Err(without_dashes(last, rules.last().filter(|_| follows_rule)));
                }
                (follows_rule, comments) = (false, Vec::new());
            }
            Line::Bar { whole, name } => {
                if name.as_str().is_empty() {
                    return Err(whole
                        .mistake("this rule has no name")
                        .hint("write one after the dashes, as in `------ E-App`"));
                }
                if name.as_str().contains(char::is_whitespace) {
                    let joined = name.as_str().split_whitespace().collect::<Vec<_>>().join("-");
                    return Err(name.mistake("a rule's name has no spaces").hint(
                        match name.as_str().contains("---") {
                            true => "rules stand one below another, not side by side".to_owned(),
                            false => format!(
                                "write {}; a side condition goes above the dashes, as a premise",
                                quoted(&joined)
                            ),
                        },
                    ));
                }
                let Some(Line::Premises { whole: conclusion, .. }) =
                    lines.find(|line| !matches!(line, Line::Comment(_)))
                else {
                    let error =
                        whole.mistake("this rule has no conclusion").by(RuleName::named(interned(name.as_str())));
                    return Err(error.hint("write it on the line straight below the dashes, indented"));
                };
                let sentence = std::mem::take(&mut comments).join(" ");
                let premises = std::mem::take(&mut premises);
                rules.push(RuleText { name: name.clone(), premises, conclusion: conclusion.clone(), sentence });
                follows_rule = true;
            }
        }
    }
    Ok(rules)
}

/// A line that is too short, or drawn with other signs.
fn is_poor_bar(line: &str) -> bool {
    let drawn = line.split_whitespace().next().unwrap_or_default();
    drawn.chars().count() > 1 && drawn.chars().all(|sign| "-─_=—–━‾".contains(sign))
}

fn without_dashes(line: &Text, rule_above: Option<&RuleText>) -> Diagnostic {
    let error = line.mistake("no line of dashes follows this, so it is part of no rule");
    match rule_above {
        Some(rule) => error.by(rule.rule()).hint("a conclusion stands on one line, however long it is"),
        None => error.hint(
            "a rule is its premises, if any; three or more dashes and a name, as in `--- E-App`; and its conclusion",
        ),
    }
}
