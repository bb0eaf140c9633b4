//! The one table of commands, which also yields `:help` and completion.

use super::Repl;
use crate::semantics::words::{nearest, quoted};
use crate::semantics::{Diagnostic, Language, Markup, Result, Style};

/// What a command's argument is: how it completes, and whether it may span lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Number,
    /// Code, or `@FILE`.
    Code,
    /// Code, or a rule's name.
    CodeOrRule,
    /// A bound name, or code that is only part of the argument.
    Name,
    Rule,
    RuleOrName,
    Path,
    Language,
    Setting,
    Command,
    Lesson,
}

pub struct Command {
    pub name: &'static str,
    /// Its arguments. If they start with `[`, they may be left out.
    usage: &'static str,
    pub takes: Takes,
    summary: &'static str,
    details: &'static str,
    action: fn(&mut Repl, &str) -> Result<()>,
}

macro_rules! commands {
    ($($title:literal { $($name:literal $usage:literal $takes:ident $action:ident $summary:literal $details:literal;)* })*) => {
        const GROUPS: &[(&str, &[Command])] = &[$(($title, &[$(Command {
            name: $name,
            usage: $usage,
            takes: Takes::$takes,
            summary: $summary,
            details: $details,
            action: |repl, argument| repl.$action(argument),
        }),*])),*];
    };
}

commands! {
    "Stepping" {
        "step" "[EXPR | @FILE | N]" Code step "start stepping; then take one step, or N"
            "At `step>`, Enter takes one step too. An expression typed there sees the paused run and does not change it.";
        "continue" "" Nothing continue_run "run to the next breakpoint, or to the end" "When the run ends well, its declarations and assignments count.";
        "next" "" Nothing next "reduce the marked redex all the way, over a call" "A breakpoint on the way stops it.";
        "out" "" Nothing out "finish the enclosing call" "A call in tail position has taken its caller's place, so both finish.";
        "until" "RULE" Rule until "run until a step uses RULE" "A Search rule counts wherever it stands in the chain.";
        "abort" "" Nothing abort "abandon the run, quiz or lesson" "Environment and memory stay as they were before it.";
        "trace" "EXPR | @FILE" Code trace "show every step" "It stops after 10,000 steps, unless `:set max-steps` says otherwise.";
    }
    "Going back" {
        "back" "[N]" Number back "go back one step, or N" "This works after a run has finished or failed, too.";
        "goto" "N" Number goto "go to step N" "Output on the way is not shown, and breakpoints are passed over.";
        "restart" "" Nothing restart "go back to step 0" "";
        "reverse" "" Nothing reverse "run backwards to the previous breakpoint" "With none behind it, the run goes back to step 0.";
    }
    "Breakpoints" {
        "break" "[RULE | FUNCTION | LINE]" RuleOrName add_breakpoint "stop at a rule, a call or a line; or list the breakpoints"
            "A line is one of the file last loaded, or `FILE:LINE`. If a name could be either, write `:break rule NAME` or `:break function NAME`.";
        "watch" "VARIABLE | ADDRESS | FIELD" Name watch "stop at each assignment to x, a1 or o.f" "An assignment through an alias counts. `.f` is that field of any object.";
        "delete" "[N…]" Number delete "remove those breakpoints, or all" "";
    }
    "Looking" {
        "env" "" Nothing show_environment "show the names in scope" "";
        "mem" "" Nothing show_memory "show the memory, and the names that reach each cell" "In the stack language it shows the stack and the records.";
        "where" "" Nothing show_context "show the evaluation context, innermost first" "";
        "stats" "" Nothing show_stats "count the rules that the run has used so far" "";
        "type" "EXPR" Code show_type "show a type, without running anything" "";
        "compare" "EXPR" Code compare "jsy3's result under static and under dynamic scoping" "Nothing that it declares is kept.";
        "ast" "EXPR" Code show_tree "show the parse tree" "";
    }
    "Rules" {
        "why" "[not RULE]" Rule why "draw the last step's derivation, or say why RULE does not apply" "`:why not RULE` is about the next step.";
        "rule" "NAME" Rule show_rule "draw one rule" "Letter case does not matter.";
        "rules" "" Nothing show_rules "draw every rule of the language" "";
        "derive" "EXPR" Code derive "draw a typing or big-step derivation"
            "`:derive --judgment eval EXPR` asks for big steps where there are types too, and `--depth N` cuts the tree.";
    }
    "Binding, in JavaScripty" {
        "free" "EXPR" Code free "list the free variables" "";
        "subst" "E1 for x in E2" Name substitute "substitute, avoiding capture" "A bound variable is renamed only if it would capture one of E1's.";
        "rename" "EXPR" Code rename "number the bound variables from left to right" "";
        "lower" "EXPR" Code lower "remove the interface declarations" "";
    }
    "Practice" {
        "tutorial" "[LESSON]" Lesson tutorial "list the lessons, or walk through one" "A lesson has an environment of its own, and leaves yours alone.";
        "quiz" "[EXPR | RULE]" CodeOrRule quiz "be asked for each rule and term"
            "With no expression it makes one up; `:set seed N` makes that repeatable. At `quiz>`, `?` gives a hint and Enter the answer.";
    }
    "The session" {
        "lang" "[L]" Language switch_language "list the languages, or switch to one" "Each keeps its own environment and memory.";
        "set" "[NAME VALUE]" Setting set "list the settings, or change one" "";
        "load" "FILE" Path load "run a file as one entry" "The language changes if the file needs another; `:load FILE as L` chooses it.";
        "save" "FILE" Path save "write the session as a transcript" "To replace a file that this REPL did not write, use `:save --force FILE`.";
        "replay" "FILE" Path replay "play a transcript into this session" "";
        "export" "FILE" Path export "write the run as .html, .tex, .json, .steps or .txt" "To replace a file that this REPL did not write, use `:export --force FILE`.";
        "reset" "" Nothing reset "forget this language's environment and memory" "";
        "help" "[COMMAND]" Command help "list the commands, or explain one" "";
        "quit" "" Nothing quit "leave; so does Ctrl-D" "";
    }
}

pub fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

pub fn named(name: &str) -> Option<&'static Command> {
    all().find(|command| command.name == name)
}

/// The word that directly follows a line's `:`, and the rest.
pub fn split(line: &str) -> Option<(&str, &str)> {
    let rest = line.trim_start().strip_prefix(':')?;
    let (word, argument) = rest
        .split_at(rest.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(rest.len()));
    Some((word, argument.trim()))
}

pub fn starts_with_command(line: &str) -> bool {
    split(line).is_some_and(|(word, _)| named(word).is_some())
}

fn likely_meant(word: &str) -> Option<&'static str> {
    let names = || all().map(|command| command.name);
    let synonym = matches!(word, "exit" | "q").then_some("quit");
    synonym
        .or_else(|| nearest(word, names()))
        .or_else(|| names().find(|name| !word.is_empty() && name.starts_with(word)))
}

fn unknown(word: &str) -> Diagnostic {
    let hint =
        likely_meant(word).map_or("`:help` lists the commands".to_owned(), |name| format!("did you mean `:{name}`?"));
    Diagnostic::usage(format!("there is no command {}", quoted(&format!(":{word}")))).hint(hint)
}

pub enum Line<'t> {
    Code(&'t str),
    Command(&'static Command, &'t str),
    Unknown(Diagnostic),
}

impl<'t> Line<'t> {
    pub fn read(text: &'t str, language: &dyn Language, bound: impl FnOnce() -> Vec<String>) -> Self {
        let Some((word, argument)) = split(text) else {
            return Self::Code(if text.trim().is_empty() { "" } else { text });
        };
        if let Some(command) = named(word) {
            return Self::Command(command, argument);
        }
        // Where `:` opens code, only what can hardly be code is taken for a slip.
        let Some((_, closer, _)) = language.lexicon().brackets.iter().find(|(opener, ..)| *opener == ":") else {
            return Self::Unknown(unknown(word));
        };
        let is_slip = word.len() > 3
            && likely_meant(word).is_some()
            && !text.contains(closer)
            && !bound().iter().any(|name| name == word);
        if is_slip { Self::Unknown(unknown(word)) } else { Self::Code(text) }
    }
}

impl Command {
    fn synopsis(&self) -> String {
        format!(":{} {}", self.name, self.usage).trim_end().to_owned()
    }

    /// Whether `argument` is code, which may go on over more lines.
    pub fn takes_code(&self, argument: &str) -> bool {
        matches!(self.takes, Takes::Code | Takes::CodeOrRule) && !argument.is_empty() && !argument.starts_with('@')
    }

    pub fn run(&self, repl: &mut Repl, argument: &str) -> Result<()> {
        let problem = match (self.usage, argument) {
            ("", "") => None,
            ("", _) => Some("takes no argument"),
            (usage, "") if !usage.starts_with('[') => Some("needs an argument"),
            _ => None,
        };
        match problem {
            Some(problem) => {
                Err(Diagnostic::usage(format!("`:{}` {problem}", self.name))
                    .hint(format!("write `{}`", self.synopsis())))
            }
            None => (self.action)(repl, argument),
        }
    }
}

impl Repl<'_> {
    fn help(&mut self, name: &str) -> Result<()> {
        let name = name.trim_start_matches(':');
        if name.is_empty() {
            self.output.say("Type a program to run it, or one of these commands.");
            let row = |command: &Command| {
                (Markup::from("  ").with(Style::Keyword, command.synopsis()), command.summary.into())
            };
            for (title, commands) in GROUPS {
                self.output.say(Markup::styled(Style::Heading, title));
                self.output.show(|page| page.table(&commands.iter().map(row).collect::<Vec<_>>()));
            }
            return Ok(());
        }
        let command = named(name).ok_or_else(|| unknown(name))?;
        self.output.say(Markup::styled(Style::Keyword, command.synopsis()).and(": ").and(command.summary));
        if !command.details.is_empty() {
            self.output.say(command.details);
        }
        Ok(())
    }

    fn quit(&mut self, _: &str) -> Result<()> {
        self.recording = super::Recording::Never;
        self.has_quit = self.playbacks.is_empty();
        Ok(())
    }
}

/// A whole number that a command was given.
pub fn number(text: &str) -> Result<u64> {
    text.replace([',', '_'], "")
        .parse()
        .map_err(|_| Diagnostic::usage(format!("expected a whole number, but found {}", quoted(text))))
}
