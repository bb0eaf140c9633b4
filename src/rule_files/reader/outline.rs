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

    /// The part that `inner`, a slice of its text, is.
    pub fn slice(&self, inner: &str) -> Self {
        let start = inner.as_ptr() as usize - self.code.as_ptr() as usize;
        self.part(start..start + inner.len())
    }

    /// From its start to the end of `last`.
    pub fn through(&self, last: &Self) -> Self {
        self.part(self.place.span.start..last.place.span.end)
    }

    pub fn mistake(&self, message: impl Into<String>) -> Diagnostic {
        mistake(self.place.clone(), message)
    }

    pub fn mistake_at(&self, span: &Span, message: impl Into<String>) -> Diagnostic {
        mistake(self.place.source.place(span.clone()), message)
    }
}

#[derive(Clone)]
pub struct RuleText {
    pub name: Text,
    /// The `judgment` line that it stands under.
    pub head: Text,
    /// Line by line.
    pub premises: Vec<Vec<Text>>,
    /// The premises that stand beside its bar or below its conclusion.
    pub conditions: Vec<Text>,
    pub conclusion: Text,
    pub sentence: String,
}

impl RuleText {
    pub fn rule(&self) -> RuleName {
        RuleName::named(interned(self.name.as_str()))
    }

    pub fn lines(&self) -> impl Iterator<Item = &Text> {
        self.premises.iter().flatten().chain(&self.conditions).chain([&self.conclusion])
    }
}

/// The words that open a condition.
pub const CONDITIONS: [&str; 5] = ["if", "where", "when", "provided", "with"];

fn opens_condition(text: &str) -> bool {
    let text = text.trim_start_matches('(');
    CONDITIONS.contains(&&text[..word_length(text)])
}

/// Which comments a file has beside those that start with `#` and a space.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Comments {
    pub slashes: bool,
    /// `#so`
    pub touching_hashes: bool,
}

impl Comments {
    /// Each set of some of these kinds, the smallest first.
    pub fn choices(self) -> impl Iterator<Item = Self> {
        let all = [(true, false), (false, true), (true, true)]
            .map(|(slashes, touching_hashes)| Self { slashes, touching_hashes });
        all.into_iter().filter(move |each| each.slashes <= self.slashes && each.touching_hashes <= self.touching_hashes)
    }

    /// `text`, of the same length, in which each such comment starts as the format's own do.
    fn rewritten(self, text: &str) -> String {
        let mut result = text.to_owned();
        for (at, _) in text.match_indices(['/', '#']).filter(|_| self != Self::default()) {
            let rest = &text[at..];
            let is_slashes = self.slashes && rest.starts_with("//");
            let is_hash = self.touching_hashes
                && rest.starts_with('#')
                && rest[1..].starts_with(|next: char| next.is_ascii_alphabetic() || next == '#');
            if (is_slashes || is_hash) && text[..at].chars().next_back().is_none_or(char::is_whitespace) {
                result.replace_range(at..at + 2, "# ");
            }
        }
        result
    }
}

pub enum Declaration {
    Sort {
        name: Text,
        body: Text,
        is_context: bool,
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

const KEYWORDS: [&str; 15] = [
    "judgment", "relation", "function", "left", "right", "nearest", "run", "eval", "type", "error", "extends",
    "remove", "context", "spell", "comments",
];

/// Whether a line is meant to open a declaration, and not to be a part of a rule.
pub fn starts_declaration(line: &str) -> bool {
    let is_keyword = line.split_once(' ').is_some_and(|(word, _)| KEYWORDS.contains(&word));
    !line.starts_with([' ', '\t']) && (is_keyword || line.contains("::="))
}

enum FileLine {
    Blank,
    Comment(String),
    Head { whole: Text, first: Option<(Rule, Text)>, rest: Text },
    Bar { whole: Text, name: Text },
    Premises { whole: Text, parts: Vec<Text> },
}

fn lines(source: &Rc<Source>, comments: Comments) -> Result<Vec<FileLine>> {
    let unreadable = |_| mistake(source.place(0..0), "this file cannot be cut into lines");
    let text = comments.rewritten(&source.text);
    let pairs = OutlineParser::parse(Rule::file, &text).map_err(unreadable)?;
    let span = |pair: &Pair<Rule>| pair.as_span().start()..pair.as_span().end();
    let mut code = String::with_capacity(source.text.len());
    for comment in pairs.clone().flatten().filter(|pair| pair.as_rule() == Rule::comment) {
        code.push_str(&source.text[code.len()..span(&comment).start]);
        code.extend(std::iter::repeat_n(' ', comment.as_str().len()));
    }
    code.push_str(&source.text[code.len()..]);
    let file = Text { place: source.place(0..0), code: code.into() };
    let line = |pair: Pair<Rule>| {
        let Some(content) = pair.into_inner().next() else { return FileLine::Blank };
        let whole = file.part(span(&content));
        let mut parts: Vec<(Rule, Text)> =
            content.clone().into_inner().map(|part| (part.as_rule(), file.part(span(&part)))).collect();
        let mut last = || parts.pop().map_or_else(|| whole.clone(), |(_, text)| text);
        match content.as_rule() {
            Rule::comment => {
                let written = &source.text[span(&content)];
                FileLine::Comment(written.strip_prefix("//").unwrap_or(&written[1..]).trim().to_owned())
            }
            Rule::declaration => FileLine::Head { rest: last(), first: parts.pop(), whole },
            Rule::bar => FileLine::Bar { name: last(), whole },
            _ => FileLine::Premises { parts: parts.into_iter().map(|(_, text)| text).collect(), whole },
        }
    };
    Ok(pairs.map(line).collect())
}

impl FileLine {
    fn text(&self) -> Option<&Text> {
        match self {
            Self::Blank | Self::Comment(_) => None,
            Self::Head { whole, .. } | Self::Bar { whole, .. } | Self::Premises { whole, .. } => Some(whole),
        }
    }
}

pub fn outline(source: &Rc<Source>, comments: Comments) -> Result<Outline> {
    let lines = lines(source, comments)?;
    let opening: Vec<&str> =
        lines.iter().map_while(|line| if let FileLine::Comment(text) = line { Some(&**text) } else { None }).collect();
    let summary = opening.join(" ").split(". ").next().map(|first| first.trim_end_matches('.').to_owned());
    let mut declarations = Vec::new();
    for block in lines.chunk_by(|_, next| !matches!(next, FileLine::Head { .. })) {
        let FileLine::Head { whole, first, rest } = &block[0] else {
            match block.iter().find_map(FileLine::text) {
                Some(text) => {
                    let error =
                        text.mistake("this line is indented, but there is no declaration above it to belong to");
                    return Err(error.hint("a declaration, such as `e ::= …` or `judgment e ⟶ e'`, starts in column 1"));
                }
                None => continue,
            }
        };
        let below = &block[1..];
        let end = below.iter().rev().find_map(FileLine::text).unwrap_or(rest).place.span.end;
        let body = rest.part(rest.place.span.start..end);
        let mut second_names = Vec::new();
        let declaration = match first {
            _ if let Some(SortHead { mut names, body_start, is_context }) = sort_head(whole, first.as_ref()) => {
                let name = names.remove(0);
                let same = |second| Declaration::Sort { name: second, body: name.clone(), is_context: false };
                second_names.extend(names.into_iter().map(same));
                Declaration::Sort { name, body: whole.part(body_start..end), is_context }
            }
            Some((_, keyword)) if ["judgment", "relation"].contains(&keyword.as_str()) => Declaration::Judgment {
                head: rest.clone(),
                is_relation: keyword.as_str() == "relation",
                rules: rules(rest, below)?,
            },
            Some((_, keyword)) if keyword.as_str() == "function" => Declaration::Function {
                head: rest.clone(),
                cases: below.iter().filter_map(FileLine::text).cloned().collect(),
            },
            Some((_, keyword)) if KEYWORDS.contains(&keyword.as_str()) && keyword.as_str() != "context" => {
                Declaration::Other { keyword: keyword.clone(), body }
            }
            _ => return Err(no_declaration(whole, declarations.last())),
        };
        let bar = below.iter().find(|line| matches!(line, FileLine::Bar { .. })).and_then(FileLine::text);
        if let Some(bar) = bar.filter(|_| !matches!(declaration, Declaration::Judgment { .. })) {
            let error =
                bar.mistake(format!("this rule stands under {}, which is not a judgment", quoted(whole.as_str())));
            return Err(error.hint("put a line such as `judgment e ⟶ e'` above the rules; it may be repeated"));
        }
        declarations.push(declaration);
        declarations.extend(second_names);
    }
    Ok(Outline { summary: summary.filter(|text| !text.is_empty()), declarations })
}

/// What stands before a sort's `::=`.
struct SortHead {
    names: Vec<Text>,
    body_start: usize,
    is_context: bool,
}

/// Reads `e ::=`, `context E ::=`, `S, T ::=` or `e ∈ Expr ::=`.
fn sort_head(line: &Text, first: Option<&(Rule, Text)>) -> Option<SortHead> {
    let (head, _) = line.as_str().split_once("::=")?;
    let body_start = line.place.span.start + head.len() + "::=".len();
    let names = head.strip_prefix("context ").filter(|names| !names.trim().is_empty());
    let is_context = names.is_some();
    let names: Vec<Text> = names.unwrap_or(head).split([',', '∈']).map(|name| line.slice(name)).collect();
    if names.iter().all(|name| !name.as_str().is_empty() && word_length(name.as_str()) == name.as_str().len()) {
        return Some(SortHead { names, body_start, is_context });
    }
    let (_, name) = first.filter(|(rule, _)| *rule == Rule::sort_name)?;
    Some(SortHead { names: vec![name.clone()], body_start, is_context: false })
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
        "only a sort's names come before `::=`, as in `t ::=`, `S, T ::=` or `e ∈ Expr ::=`; put a title in a comment"
            .to_owned()
    } else if word == "context" {
        "declare it with its alternatives, as in `context E ::= [] | E e | v E`".to_owned()
    } else if rest.trim_start().starts_with('∈') && !word.is_empty() {
        format!(
            "declare numbers as `{word} ::= <integer>`, names as `{word} ::= <name>`, and other sets by their forms"
        )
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

fn rules(head: &Text, lines: &[FileLine]) -> Result<Vec<RuleText>> {
    let mut rules: Vec<RuleText> = Vec::new();
    let mut premises: Vec<Vec<Text>> = Vec::new();
    let mut comments = Vec::new();
    let mut follows_rule = false;
    let mut lines = lines.iter().chain([&FileLine::Blank]);
    while let Some(line) = lines.next() {
        match line {
            FileLine::Comment(text) if premises.is_empty() => comments.push(text.as_str()),
            FileLine::Comment(_) => {}
            FileLine::Premises { whole, .. } if is_poor_bar(whole.as_str()) => {
                let error = whole.mistake("this looks like a rule's line, but it does not start with three dashes");
                return Err(error.hint("write three or more plain dashes and then the name, as in `--- E-App`"));
            }
            FileLine::Premises { parts, .. } => premises.push(parts.clone()),
            FileLine::Blank | FileLine::Head { .. } => {
                let rest: Vec<Text> = std::mem::take(&mut premises).into_iter().flatten().collect();
                match (rules.last_mut().filter(|_| follows_rule), rest.last()) {
                    (Some(rule), Some(_)) if opens_condition(rest[0].as_str()) => rule.conditions.extend(rest),
                    (rule, Some(last)) => return Err(without_dashes(last, rule.as_deref())),
                    (_, None) => {}
                }
                follows_rule = false;
                comments.clear();
            }
            FileLine::Bar { whole, name } => {
                let (name, conditions) = beside_bar(whole, name)?;
                let Some(FileLine::Premises { whole: conclusion, .. }) =
                    lines.find(|line| !matches!(line, FileLine::Comment(_)))
                else {
                    let error =
                        whole.mistake("this rule has no conclusion").by(RuleName::named(interned(name.as_str())));
                    return Err(error.hint("write it on the line straight below the dashes, indented"));
                };
                rules.push(RuleText {
                    name,
                    head: head.clone(),
                    premises: std::mem::take(&mut premises),
                    conditions,
                    conclusion: conclusion.clone(),
                    sentence: std::mem::take(&mut comments).join(" "),
                });
                follows_rule = true;
            }
        }
    }
    Ok(rules)
}

/// A rule's name, and the conditions that stand beside it.
fn beside_bar(bar: &Text, rest: &Text) -> Result<(Text, Vec<Text>)> {
    let text = rest.as_str();
    if text.contains(char::is_whitespace) && text.contains("---") {
        let error = rest.mistake("a second line of dashes starts here");
        return Err(error.hint("rules stand one below another, not side by side"));
    }
    let mut parts: Vec<&str> = text.split('\t').flat_map(|part| part.split("  ")).map(str::trim).collect();
    parts.retain(|part| !part.is_empty());
    let is_condition = |part: &str| opens_condition(part) && part.split_whitespace().count() > 2;
    let Some(at) = parts.iter().position(|part| !is_condition(part)) else {
        return Err(bar.mistake("this rule has no name").hint("write one after the dashes, as in `------ E-App`"));
    };
    let closer = [('(', ")"), ('[', "]")].into_iter().find(|(opener, _)| parts[at].starts_with(*opener));
    let closed = closer.and_then(|(_, closer)| Some(parts[at].find(&format!("{closer} "))? + 1));
    let keyword = parts[at].match_indices(' ').map(|(at, _)| at).find(|&space| is_condition(&parts[at][space + 1..]));
    let (name, condition) = parts[at].split_at(closed.or(keyword).unwrap_or(parts[at].len()));
    parts[at] = condition;
    let conditions = parts.iter().filter(|part| !part.is_empty()).map(|part| rest.slice(part));
    Ok((rest.slice(name), conditions.collect()))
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
