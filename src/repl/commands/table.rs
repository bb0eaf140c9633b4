//! The one table of commands, which also yields `:help` and completion.

use std::rc::Rc;

use self::Action::{Ask, Here};
use super::{binding, breaks, compare, entries, help, languages, looking, practice, rules, stepping, writing};
use crate::repl::context::{Context, State};
use crate::repl::lessons::{self, Lesson};
use crate::repl::log::Recording;
use crate::semantics::words::{listed, nearest, quoted};
use crate::semantics::{Diagnostic, Language, Markup, Result, Style};

/// What a command's argument is: how it completes, and whether it may span lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Number,
    /// Code, or `@FILE`.
    Code,
    CodeOrRule,
    /// Code, perhaps after the names of two languages.
    LanguagesAndCode,
    Name,
    Rule,
    RuleOrName,
    Path,
    Language,
    Setting,
    Command,
    Topic,
    Lesson,
}

/// What a command leaves to whoever is feeding the entries, since it goes beyond one entry.
pub enum Request {
    Quit,
    Replay(String),
    Lesson(Lesson),
}

enum Action {
    Here(fn(&mut Context, &str) -> Result<()>),
    Ask(fn(&mut Context, &str) -> Result<Option<Request>>),
}

pub struct Command {
    pub name: &'static str,
    /// Its arguments. If all are in brackets, they may be left out.
    usage: &'static str,
    pub takes: Takes,
    summary: &'static str,
    details: &'static str,
    action: Action,
}

macro_rules! commands {
    ($($title:literal { $($name:literal $usage:literal $takes:ident $action:expr, $summary:literal $details:literal;)* })*) => {
        const GROUPS: &[(&str, &[Command])] = &[$(($title, &[$(Command {
            name: $name,
            usage: $usage,
            takes: Takes::$takes,
            summary: $summary,
            details: $details,
            action: $action,
        }),*])),*];
    };
}

commands! {
    "Stepping" {
        "step" "[EXPR | @FILE | N]" Code Here(stepping::step), "start stepping; then take one step, or N"
            "At `step>`, Enter takes one step too. An expression typed there sees the paused run and does not change it.";
        "continue" "" Nothing Here(stepping::continue_run), "run to the next breakpoint, or to the end" "When the run ends well, its declarations and assignments count.";
        "next" "" Nothing Here(stepping::next), "reduce the marked redex all the way, over a call" "A breakpoint on the way stops it.";
        "out" "" Nothing Here(stepping::out), "finish the enclosing call" "A call in tail position has taken its caller's place, so both finish.";
        "until" "RULE" Rule Here(stepping::until), "run until a step uses RULE" "A Search rule counts wherever it stands in the chain.";
        "abort" "" Nothing Here(stepping::abort), "abandon the run, quiz or lesson" "Environment and memory stay as they were before it.";
        "trace" "EXPR | @FILE" Code Here(stepping::trace), "show every step" "It stops after 10,000 steps, unless `:set max-steps` says otherwise.";
    }
    "Going back" {
        "back" "[N]" Number Here(stepping::back), "go back one step, or N" "This works after a run has finished or failed, too.";
        "goto" "N" Number Here(stepping::goto), "go to step N" "Output on the way is not shown, and breakpoints are passed over.";
        "restart" "" Nothing Here(stepping::restart), "go back to step 0" "";
        "reverse" "" Nothing Here(stepping::reverse), "run backwards to the previous breakpoint" "With none behind it, the run goes back to step 0.";
    }
    "Breakpoints" {
        "break" "[RULE | FUNCTION | LINE]" RuleOrName Here(breaks::add_breakpoint), "stop at a rule, a call or a line; or list the breakpoints"
            "A line is one of the file last loaded, or `FILE:LINE`. If a name could be either, write `:break rule NAME` or `:break function NAME`.";
        "watch" "VARIABLE | ADDRESS | FIELD" Name Here(breaks::watch), "stop at each assignment to x, a1 or o.f" "An assignment through an alias counts. `.f` is that field of any object.";
        "delete" "[N…]" Number Here(breaks::delete), "remove those breakpoints, or all" "";
    }
    "Looking" {
        "show" "" Nothing Here(looking::show_state), "show the whole state, with nothing folded" "`:set fold off` shows every step so.";
        "list" "[LINE]" Number Here(looking::list), "show the source around the redex, or a line" "With no run, it shows the file last loaded.";
        "env" "" Nothing Here(looking::show_environment), "show the names in scope" "";
        "mem" "" Nothing Here(looking::show_memory), "show the memory, and the names that reach each cell" "In the stack language it shows the stack and the records.";
        "where" "" Nothing Here(looking::show_context), "show the evaluation context, innermost first" "";
        "stats" "" Nothing Here(looking::show_stats), "count the rules that the run has used so far" "";
        "type" "EXPR" Code Here(looking::show_type), "show a type, without running anything" "";
        "compare" "[L1 L2] EXPR" LanguagesAndCode Here(compare::compare), "run under two languages, or under static and dynamic scoping"
            "With two languages, as in `:compare jsy3 jsy3-2024 1 + true`, it shows the first step at which they part; each starts with an empty environment. With none, it sets jsy3's small steps beside its big steps. Nothing that it declares is kept.";
        "ast" "EXPR" Code Here(looking::show_tree), "show the parse tree" "";
    }
    "Rules" {
        "why" "[not RULE]" Rule Here(rules::why), "draw the last step's derivation, or say why RULE does not apply" "`:why not RULE` is about the next step.";
        "rule" "NAME" Rule Here(rules::show_rule), "draw one rule" "Letter case does not matter.";
        "rules" "[WORD | all]" Rule Here(rules::show_rules), "list the rules, or those that WORD finds" "`:rules all` draws every rule.";
        "derive" "EXPR" Code Here(rules::derive), "draw a typing or big-step derivation"
            "`:derive --judgment eval EXPR` asks for big steps where there are types too, and `--depth N` cuts the tree.";
    }
    "Binding, in JavaScripty" {
        "free" "EXPR" Code Here(binding::free), "list the free variables" "";
        "subst" "E1 for x in E2" Code Here(binding::substitute), "substitute, avoiding capture" "A bound variable is renamed only if it would capture one of E1's.";
        "rename" "EXPR" Code Here(binding::rename), "number the bound variables from left to right" "";
        "lower" "EXPR" Code Here(binding::lower), "remove the interface declarations" "";
    }
    "Practice" {
        "tutorial" "[LESSON]" Lesson Ask(tutorial), "list the lessons, or walk through one" "A lesson has an environment of its own, and leaves yours alone.";
        "quiz" "[EXPR | RULE]" CodeOrRule Here(practice::quiz), "be asked for each rule and term"
            "With no expression it makes one up; `:set seed N` makes that repeatable. At `quiz>`, `?` gives a hint and Enter the answer.";
    }
    "The session" {
        "lang" "[L | FILE.rules]" Language Here(languages::switch_language), "list the languages, or switch to one" "Each keeps its own environment and memory.";
        "reload" "" Nothing Here(languages::reload), "read the language's rule file again" "If the file has a mistake, the language stays as it was. Names from `:define` are read again too.";
        "define" "NAME = TERM" Code Here(languages::define), "name a closed term, in a language from a rule file" "Later entries have the term in the name's place. It is shown as `[NAME]` until a step changes it.";
        "set" "[NAME VALUE]" Setting Here(entries::set), "list the settings, or change one" "";
        "load" "FILE" Path Here(entries::load), "run a file as one entry" "The language changes if the file needs another; `:load FILE as L` chooses it.";
        "save" "FILE" Path Here(writing::save), "write the session as a transcript" "To replace a file that this REPL did not write, use `:save --force FILE`.";
        "replay" "FILE" Path Ask(replay), "play a transcript into this session" "";
        "export" "FILE" Path Here(writing::export), "write the run as .html, .tex, .json, .steps or .txt" "To replace a file that this REPL did not write, use `:export --force FILE`.";
        "reset" "" Nothing Here(languages::reset), "forget this language's environment and memory" "";
        "help" "[COMMAND | RULE | syntax]" Topic Here(help), "list the commands, or explain one thing" "";
        "quit" "" Nothing Ask(quit), "leave; so does Ctrl-D" "";
    }
}

/// What a command may be called besides its name and the prefixes that only it has.
const SHORT_NAMES: [(&str, &str); 10] = [
    ("s", "step"),
    ("n", "next"),
    ("c", "continue"),
    ("b", "break"),
    ("t", "type"),
    ("l", "load"),
    ("h", "help"),
    ("?", "help"),
    ("q", "quit"),
    ("exit", "quit"),
];

fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    all().map(|command| command.name)
}

pub fn named(name: &str) -> Option<&'static Command> {
    all().find(|command| command.name == name)
}

fn starting_with(word: &str) -> impl Iterator<Item = &'static Command> {
    all().filter(move |command| !word.is_empty() && command.name.starts_with(word))
}

pub fn likely_meant(word: &str) -> Option<&'static str> {
    nearest(word, names()).or_else(|| starting_with(word).next().map(|command| command.name))
}

/// The command of which `word` is the name or an abbreviation.
pub fn meant_by(word: &str) -> Result<&'static Command> {
    let name = SHORT_NAMES.iter().find(|(short, _)| *short == word).map_or(word, |(_, name)| name);
    let typed = || quoted(&format!(":{word}"));
    match (named(name), &starting_with(word).collect::<Vec<_>>()[..]) {
        (Some(command), _) | (None, &[command]) => Ok(command),
        (None, []) => Err(Diagnostic::usage(format!("there is no command {}", typed())).hint(
            likely_meant(word)
                .map_or("`:help` lists the commands".to_owned(), |name| format!("did you mean `:{name}`?")),
        )),
        (None, several) => {
            let names: Vec<String> = several.iter().map(|command| format!("`:{}`", command.name)).collect();
            Err(Diagnostic::usage(format!("{} could be {}", typed(), listed(&names, "or"))))
        }
    }
}

/// A program that is pasted straight after `:step`, with no space, has its first word run into the command's.
pub fn with_space_after_command(text: &str) -> String {
    let word: String =
        text.strip_prefix(':').unwrap_or_default().chars().take_while(|next| next.is_alphanumeric()).collect();
    let opening = all().find(|command| command.takes == Takes::Code && word.starts_with(command.name));
    match opening.filter(|_| meant_by(&word).is_err()) {
        Some(Command { name, .. }) => format!(":{name} {}", &text[1 + name.len()..]),
        None => text.to_owned(),
    }
}

impl Command {
    fn synopsis(&self) -> String {
        format!(":{} {}", self.name, self.usage).trim_end().to_owned()
    }

    /// Whether `argument` has a form that the command could take.
    pub fn accepts(&self, argument: &str) -> bool {
        let words = argument.split_whitespace();
        match self.takes {
            Takes::Nothing => argument.is_empty(),
            Takes::Number => argument.chars().all(|character| character.is_ascii_digit() || " ,_".contains(character)),
            Takes::Code | Takes::CodeOrRule | Takes::LanguagesAndCode | Takes::Path => true,
            _ => words.count() <= 2,
        }
    }

    /// Whether `argument` is code, which may go on over more lines.
    pub fn takes_code(&self, argument: &str) -> bool {
        matches!(self.takes, Takes::Code | Takes::CodeOrRule | Takes::LanguagesAndCode) && !argument.starts_with('@')
    }

    /// The code at the end of `argument`, which may be yet to come, and its language.
    pub fn code_in<'a>(&self, argument: &'a str, state: &State) -> Option<(&'a str, Rc<dyn Language>)> {
        let mut language = state.language();
        let code = match self.name {
            "step" if stepping::is_count(argument, &state.debugger) => return None,
            "quiz" if language.rule(argument).is_some() => return None,
            "derive" => rules::derive_options(argument).ok()?.1,
            "define" => argument.split_once('=')?.1,
            "compare" => compare::two_languages(argument, &state.registry).map_or(argument, |([first, _], code)| {
                language = state.registry.named(first).unwrap_or(state.language());
                code
            }),
            _ => argument,
        };
        self.takes_code(code).then_some((code, language))
    }

    pub fn run(&self, context: &mut Context, argument: &str) -> Result<Option<Request>> {
        let problem = match (self.usage, argument) {
            ("", "") => None,
            ("", _) => Some("takes no argument"),
            (usage, "") if !usage.ends_with(']') => Some("needs an argument"),
            _ => None,
        };
        match (problem, &self.action) {
            (Some(problem), _) => {
                Err(Diagnostic::usage(format!("`:{}` {problem}", self.name))
                    .hint(format!("write `{}`", self.synopsis())))
            }
            (None, Here(act)) => act(context, argument).map(|()| None),
            (None, Ask(ask)) => ask(context, argument),
        }
    }
}

fn help(context: &mut Context, topic: &str) -> Result<()> {
    if topic.is_empty() {
        let row =
            |command: &Command| (Markup::from("  ").with(Style::Keyword, command.synopsis()), command.summary.into());
        let shorts: Vec<String> = SHORT_NAMES[..9].iter().map(|(short, name)| format!(":{short} {name}")).collect();
        context.output.explain(|page| {
            page.paragraph("Type a program to run it, or one of these commands.");
            for (title, commands) in GROUPS {
                page.paragraph(Markup::styled(Style::Heading, title));
                page.table(&commands.iter().map(row).collect::<Vec<_>>());
            }
            page.paragraph(format!(
                "Any prefix that is one command's alone will do, and so will these: {}.",
                shorts.join(", ")
            ));
        });
        return Ok(());
    }
    let word = topic.trim_start_matches(':');
    // The stack language has rules such as `trace`, so a word may be both.
    let is_explained = word == topic && help::about_language(context, topic);
    let command = match named(word) {
        None if is_explained => return Ok(()),
        _ => meant_by(word).map_err(|unknown| help::unknown_topic(context, topic, unknown))?,
    };
    context.output.remark(Markup::styled(Style::Keyword, command.synopsis()).and(": ").and(command.summary));
    if !command.details.is_empty() {
        context.output.remark(command.details);
    }
    Ok(())
}

fn quit(context: &mut Context, _: &str) -> Result<Option<Request>> {
    context.recording = Recording::Never;
    Ok(Some(Request::Quit))
}

fn replay(context: &mut Context, spelling: &str) -> Result<Option<Request>> {
    context.recording = Recording::Never;
    Ok(Some(Request::Replay(spelling.to_owned())))
}

fn tutorial(context: &mut Context, choice: &str) -> Result<Option<Request>> {
    if choice.is_empty() {
        context.output.explain(lessons::draw_list);
        return Ok(None);
    }
    context.recording = Recording::Never;
    Lesson::open(choice).map(|lesson| Some(Request::Lesson(lesson)))
}
