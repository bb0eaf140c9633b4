//! Follows `extends`, and merges the files' declarations into one set.

use std::rc::Rc;

use indexmap::IndexMap;

use super::outline::{Comments, Declaration, Outline, RuleText, Text, mistake, outline};
use crate::rule_files::shipped::{built_in_beside, built_in_names};
use crate::rule_files::terms::spelling::{plain_text, word_length};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Result, Source};

/// Reads the file at a path, or gives nothing if there is no such file.
pub type ReadFile<'r> = &'r mut dyn FnMut(&str) -> Result<Option<Rc<Source>>>;

const MOST_FILES: usize = 32;
const MOST_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub struct SortText {
    pub name: Text,
    /// Its alternatives: those of its declaration, then those that each `...` added.
    pub bodies: Vec<Text>,
    /// It is declared as a `context`.
    pub is_context: bool,
}

#[derive(Clone)]
pub struct JudgmentText {
    pub head: Text,
    pub is_relation: bool,
}

#[derive(Clone, Default)]
pub struct Merged {
    pub summary: Option<String>,
    pub sorts: IndexMap<String, SortText>,
    /// Loosest first, each with whether it groups left.
    pub precedence: Vec<(bool, Text)>,
    pub judgments: Vec<JudgmentText>,
    /// By name, in lower case, and by how many rules had that name before.
    pub rules: IndexMap<(String, usize), RuleText>,
    /// Each a head and its cases.
    pub functions: IndexMap<String, (Text, Vec<Text>)>,
    pub spellings: Vec<Text>,
    pub nearest: Vec<Text>,
    /// The `run`, `eval`, `type`, `error` and `comments` lines.
    pub lines: IndexMap<String, Text>,
    /// The first file, then each that `read` gave.
    pub files: Vec<Rc<Source>>,
}

/// A path without its `.` and `..`, for telling whether a file has come before.
fn tidied(path: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']).filter(|&part| part != ".") {
        if part != ".." || parts.pop_if(|last| *last != "..").is_none() {
            parts.push(part);
        }
    }
    parts
}

fn path_of(file: &Source) -> &str {
    file.name.as_deref().unwrap_or_default()
}

pub fn merge(file: Rc<Source>, read: ReadFile, comments: Comments) -> Result<Merged> {
    let mut merged = Merged { files: vec![Rc::clone(&file)], ..Merged::default() };
    let mut outlines: Vec<Outline> = Vec::new();
    let mut file = file;
    let mut is_built_in = false;
    loop {
        if file.text.len() > MOST_BYTES {
            return Err(Diagnostic::limit(format!(
                "{} is larger than 1 MiB, the most for a rule file",
                path_of(&file)
            )));
        }
        let mut own = outline(&file, if is_built_in { Comments::default() } else { comments })?;
        let is_extends =
            |first: &Declaration| matches!(first, Declaration::Other { keyword, .. } if keyword.as_str() == "extends");
        let extends = own.declarations.first().is_some_and(is_extends).then(|| own.declarations.remove(0));
        outlines.push(own);
        let Some(Declaration::Other { body, .. }) = extends else { break };
        let name = body.as_str().trim_matches('"');
        if !name.to_ascii_lowercase().ends_with(".rules") || name.contains('\n') {
            let example = if word_length(name) > 0 && !name.contains(['.', '\n']) { name } else { "lambda" };
            let error = body.mistake("`extends` takes the name of one rule file, which ends in `.rules`");
            return Err(error.hint(format!("write it as in {}", quoted(&format!("extends {example}.rules")))));
        }
        let is_absolute = name.starts_with(['/', '\\']) || name.get(1..2) == Some(":");
        let folder =
            path_of(&file).rfind(['/', '\\']).filter(|_| !is_absolute).map_or("", |end| &path_of(&file)[..=end]);
        let path = format!("{folder}{name}");
        if !is_built_in
            && (merged.files.iter().any(|seen| tidied(path_of(seen)) == tidied(&path)) || outlines.len() == MOST_FILES)
        {
            return Err(circular(&body, &merged.files, &path));
        }
        let found = if is_built_in { None } else { read(&path).map_err(|error| error.at(body.place.clone()))? };
        is_built_in = found.is_none();
        file = found.or_else(|| built_in_beside(&file, name)).ok_or_else(|| {
            let built_in = || built_in_names().map(|stem| format!("{stem}.rules"));
            let all = format!(
                "the name is relative to this file; the built-in files are {}",
                built_in().collect::<Vec<_>>().join(", ")
            );
            body.mistake(format!("there is no file {path} to extend")).hint(suggestion(name, built_in()).unwrap_or(all))
        })?;
        if !is_built_in {
            let declares = |line: &str| {
                line.contains("::=") || ["extends ", "judgment ", "relation "].iter().any(|word| line.starts_with(word))
            };
            if !file.text.lines().any(declares) {
                return Err(body.mistake(format!("{path} is not a rule file: it has no sort, judgment or `extends`")));
            }
            merged.files.push(Rc::clone(&file));
        }
    }
    merged.summary = outlines.first_mut().and_then(|first| first.summary.take());
    outlines.into_iter().rev().try_for_each(|own| merged.add(own.declarations))?;
    Ok(merged)
}

fn circular(name: &Text, files: &[Rc<Source>], path: &str) -> Diagnostic {
    let Some(start) = files.iter().position(|seen| tidied(path_of(seen)) == tidied(path)) else {
        return name.mistake(format!("more than {MOST_FILES} files extend one another; do they go round in a circle?"));
    };
    let circle: Vec<&str> = files[start..].iter().map(|file| path_of(file)).chain([path]).collect();
    name.mistake(format!("`extends` goes round in a circle: {}", circle.join(" extends "))).hint(match circle.len() {
        2 => "a file cannot extend itself; to build on a built-in file, give yours another name",
        _ => "one of these files must stand alone: take its `extends` line out",
    })
}

/// Fails if `old` was declared in the same file as `new`.
fn once(old: Option<&Text>, new: &Text, what: &str, hint: &str) -> Result<()> {
    match old.filter(|old| Rc::ptr_eq(&old.code, &new.code)) {
        Some(old) => Err(new.mistake(format!("{what} is already declared on line {}", old.place.line())).hint(hint)),
        None => Ok(()),
    }
}

/// A function's name if it is written as `f(…)`, and otherwise all of its head.
fn function_key(head: &str) -> String {
    let name = &head[..word_length(head)];
    let is_plain = !name.is_empty() && head[name.len()..].trim_start().starts_with('(');
    plain_text(&if is_plain { name.to_owned() } else { head.split_whitespace().collect::<Vec<_>>().join(" ") })
}

/// A `judgment` line without the marks on its metavariables.
fn bare_head(rule: &RuleText) -> String {
    plain_text(rule.head.as_str())
        .chars()
        .filter(|&next| !next.is_whitespace() && !next.is_ascii_digit() && next != '\'')
        .collect()
}

impl Merged {
    /// Every line of a rule, every case of a function, and the lines that say what to do with a program.
    pub fn rule_lines(&self) -> impl Iterator<Item = &Text> {
        let cases = self.functions.values().flat_map(|(_, cases)| cases);
        self.rules.values().flat_map(RuleText::lines).chain(cases).chain(self.lines.values())
    }

    fn add(&mut self, declarations: Vec<Declaration>) -> Result<()> {
        let mut precedence = Vec::new();
        for declaration in declarations {
            match declaration {
                Declaration::Sort { name, body, is_context } => self.add_sort(name, body, is_context)?,
                Declaration::Judgment { head, is_relation, rules } => {
                    self.judgments.push(JudgmentText { head, is_relation });
                    rules.into_iter().try_for_each(|rule| self.add_rule(rule))?;
                }
                Declaration::Function { head, cases } => {
                    let name = function_key(head.as_str());
                    let old = self.functions.get(&name).map(|(head, _)| head);
                    once(
                        old,
                        &head,
                        &format!("the function {}", quoted(&name)),
                        "put all its cases under one `function` line",
                    )?;
                    self.functions.insert(name, (head, cases));
                }
                Declaration::Other { keyword, body } => match keyword.as_str() {
                    word @ ("left" | "right") => precedence.push((word == "left", body)),
                    "spell" => self.spellings.push(body),
                    "nearest" => self.nearest.push(body),
                    "remove" => self.remove(&body)?,
                    "extends" => {
                        return Err(keyword
                            .mistake("`extends` must be the first declaration")
                            .hint("move it to the top; a file extends only one other"));
                    }
                    word => {
                        once(
                            self.lines.get(word),
                            &body,
                            &format!("`{word}`"),
                            "a file has one such line; keep the one that you mean",
                        )?;
                        self.lines.insert(word.to_owned(), body);
                    }
                },
            }
        }
        if !precedence.is_empty() {
            self.precedence = precedence;
        }
        Ok(())
    }

    fn add_sort(&mut self, name: Text, body: Text, is_context: bool) -> Result<()> {
        let key = plain_text(name.as_str());
        if word_length(&key) < key.len() || key.ends_with('\'') || key == "_" {
            let error = name.mistake(format!("{} cannot be a sort's name", quoted(&key)));
            return Err(error
                .hint("a sort is named by one word, such as `e`, `cmd` or `σ`; give it a second name with `f ::= x`"));
        }
        let Some(added) = body.as_str().strip_prefix("...").or_else(|| body.as_str().strip_prefix('…')) else {
            let hint = format!("to add alternatives, write `{key} ::= ... | A`");
            once(self.sorts.get(&key).map(|sort| &sort.name), &name, &format!("the sort `{key}`"), &hint)?;
            self.sorts.insert(key, SortText { name, bodies: vec![body], is_context });
            return Ok(());
        };
        let added = body.part(body.place.span.end - added.len()..body.place.span.end);
        let Some(sort) = self.sorts.get_mut(&key) else {
            let hint = suggestion(&key, self.sorts.keys())
                .unwrap_or_else(|| "leave out `... |` to declare a new sort".to_owned());
            return Err(name.mistake(format!("`...` adds to a sort, but there is no sort `{key}` yet")).hint(hint));
        };
        sort.bodies.extend((!added.as_str().is_empty()).then_some(added));
        Ok(())
    }

    /// A rule takes the place of an inherited one of its name; of several, the one under the same judgment.
    fn add_rule(&mut self, rule: RuleText) -> Result<()> {
        let name = rule.name.as_str().to_lowercase();
        let namesakes: Vec<_> = self.rules.iter().filter(|((own, _), _)| *own == name).collect();
        let is_inherited = |old: &RuleText| !Rc::ptr_eq(&old.name.code, &rule.name.code);
        let replaced = match namesakes[..] {
            [(key, old)] if is_inherited(old) => Some((key, old)),
            _ => namesakes.iter().copied().find(|(_, old)| is_inherited(old) && bare_head(old) == bare_head(&rule)),
        };
        if let Some((_, RuleText { name: old, .. })) =
            replaced.filter(|(_, old)| old.name.as_str() != rule.name.as_str())
        {
            let message = format!("there is already a rule {}, at {}", old.as_str(), old.place.position());
            let hint = format!(
                "to replace that rule, spell this one {} too; to keep both, give it another name",
                old.as_str()
            );
            return Err(rule.name.mistake(message).by(rule.rule()).hint(hint));
        }
        let key = replaced.map_or((name.clone(), namesakes.len()), |(key, _)| key.clone());
        self.rules.insert(key, rule);
        Ok(())
    }

    fn remove(&mut self, names: &Text) -> Result<()> {
        let mut at = names.place.span.start;
        for part in names.as_str().split(',') {
            let name = names.part(at..at + part.len());
            at += part.len() + 1;
            let wanted = name.as_str().to_lowercase();
            let is_exact = self.rules.keys().any(|(own, _)| *own == wanted);
            let bare = |name: &'_ str| if is_exact { name } else { name.trim_matches(['(', ')', '[', ']']) }.to_owned();
            let count = self.rules.len();
            self.rules.retain(|(own, _), _| bare(own) != bare(&wanted));
            if self.rules.len() == count {
                let near = suggestion(name.as_str(), self.rules.values().map(|rule| rule.name.as_str()));
                let hint =
                    near.unwrap_or_else(|| "`remove A, B` drops rules of the file that this one extends".to_owned());
                return Err(mistake(
                    name.place.clone(),
                    format!("there is no rule {} to remove", quoted(name.as_str())),
                )
                .hint(hint));
            }
        }
        Ok(())
    }
}
