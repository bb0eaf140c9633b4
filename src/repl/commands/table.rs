//! The one table of commands, which also yields `:help` and completion.

use super::command::Action::{Ask, Help, Here};
use super::command::{Command, Group, Takes};
use super::{
    binding, breaks, choices, compare, definitions, entries, info, languages, looking, practice, requests, rules,
    stepping, writing,
};

/// A row is a name, a usage, what it takes, its action, a summary and details. `[yields]` may follow the name.
macro_rules! commands {
    (@yields) => { false };
    (@yields $mark:tt) => { true };
    ($($title:literal { $($name:literal $([$mark:tt])? $usage:literal $takes:ident $action:expr, $summary:literal $details:literal;)* })*) => {
        pub(super) const GROUPS: &[Group] = &[$(Group { title: $title, commands: &[$(Command {
            name: $name,
            usage: $usage,
            takes: Takes::$takes,
            summary: $summary,
            details: $details,
            action: $action,
            yields: commands!(@yields $($mark)?),
        }),*] }),*];
    };
}

commands! {
    "Stepping" {
        "step" "[EXPR | @FILE | N]" Code Here(stepping::step), "start stepping; then take one step, or N"
            "At `step>`, Enter takes one step too. An expression typed there sees the paused run and does not change it.";
        "continue" "[N]" Number Here(stepping::continue_run), "run to the next breakpoint, or past N hits to the next" "When the run ends well, its declarations and assignments count.";
        "next" "" Nothing Here(stepping::next), "reduce the marked redex all the way, over a call" "A breakpoint on the way stops it.";
        "out" "" Nothing Here(stepping::out), "finish the enclosing call" "A call in tail position has taken its caller's place, so both finish.";
        "finish" [yields] "" Nothing Here(stepping::out), "the same as :out" "";
        "until" "RULE" Rule Here(stepping::until), "run until a step uses RULE" "A Search rule counts wherever it stands in the chain.";
        "abort" "" Nothing Here(stepping::abort), "abandon the run, quiz or lesson" "Environment and memory stay as they were before it.";
        "trace" "EXPR | @FILE" Code Here(stepping::trace), "show every step" "It stops after 10,000 steps, unless `:set max-steps` says otherwise.";
        "choices" [yields] "" Nothing Here(choices::list), "list the next steps that the rules allow" "There is more than one only where a rule file says `relation`.";
        "choose" [yields] "N" Number Here(choices::choose), "take the step of that number in :choices" "The run keeps the choice, so going back and forward takes it again. Choosing anew forgets the later choices.";
    }
    "Rewinding" {
        "back" "[N]" Number Here(stepping::back), "go back one step, or N" "This works after a run has finished or failed, too.";
        "goto" "N" Number Here(stepping::goto), "go to step N" "Output on the way is not shown, and breakpoints are passed over.";
        "restart" "" Nothing Here(stepping::restart), "go back to step 0" "";
        "reverse" "" Nothing Here(stepping::reverse), "run backwards to the previous breakpoint" "With none behind it, the run goes back to step 0.";
        "revisit" [yields] "" Nothing Here(stepping::revisit), "return to the run last stepped, after plain entries" "Commands are about the latest entry, so a plain entry takes the place of a stepped run that has ended.";
    }
    "Breakpoints" {
        "break" "[RULE | FUNCTION | LINE]" RuleOrName Here(breaks::add_breakpoint), "stop at a rule, a call or a line; or list the breakpoints"
            "A line is one of the file last loaded, or `FILE:LINE`. If a name could be either, write `:break rule NAME` or `:break function NAME`. With `if EXPR` after it, as in `:break fact if n < 2`, it stops only where EXPR is true. A condition changes nothing; where it fails it counts as false, which is reported once.";
        "watch" "VARIABLE | ADDRESS | FIELD" Name Here(breaks::watch), "stop at each assignment to x, a1 or o.f" "An assignment through an alias counts. `.f` is that field of any object. With `if EXPR` after it, it stops only where EXPR is true after the assignment.";
        "delete" "[N…]" Number Here(breaks::delete), "remove those breakpoints, or all" "";
    }
    "Looking" {
        "show" "" Nothing Here(looking::show_state), "show the whole state, with nothing folded" "`:set fold off` shows every step so.";
        "list" "[LINE]" Number Here(looking::list), "show the source around the redex, or a line" "With no run, it shows the file last loaded.";
        "env" "" Nothing Here(looking::show_environment), "show the names in scope" "";
        "mem" "" Nothing Here(looking::show_memory), "show the memory, and the names that reach each cell" "In the stack language it shows the stack and the records.";
        "where" "" Nothing Here(looking::show_context), "show the evaluation context, innermost first" "";
        "bt" [yields] "[N]" Number Here(looking::show_calls), "show the calls under way, innermost first" "It shows 12, or N. `:backtrace` is the same.";
        "print" [yields] "EXPR" Code Here(entries::print), "show a value, and keep nothing" "The run in hand stays the one that other commands are about. `it` is the value of the last plain entry.";
        "info" [yields] "[NAME | TOPIC]" Subject Here(info::info), "tell of the session, a name or a rule" "The topics are breakpoints, locals, frame, stack and source.";
        "stats" "" Nothing Here(looking::show_stats), "count the rules that the run has used so far" "";
        "type" "EXPR" Code Here(looking::show_type), "show a type, without running anything" "";
        "compare" "[L1 L2] EXPR" LanguagesAndCode Here(compare::compare), "run under two languages, or under static and dynamic scoping"
            "With two languages, as in `:compare jsy3 jsy3-2024 1 + true`, it shows the first step at which they part; the program may use the session's names. With none, it sets jsy3's small steps beside its big steps. Nothing that it declares is kept.";
        "ast" "EXPR" Code Here(looking::show_tree), "show the parse tree" "";
    }
    "Explaining" {
        "why" "[not RULE]" Rule Here(rules::why), "draw the last step's derivation, or say why RULE does not apply" "`:why not RULE` is about the next step.";
        "rule" "NAME" Rule Here(rules::show_rule), "draw one rule" "Letter case does not matter.";
        "rules" "[WORD | all]" Rule Here(rules::show_rules), "list the rules, or those that WORD finds" "`:rules all` draws every rule.";
        "derive" "EXPR | GOAL" Code Here(rules::derive), "draw a typing or big-step derivation"
            "`:derive --judgment eval EXPR` asks for big steps where there are types too, and `--depth N` cuts the tree. A goal is any judgment with `?` for what is to be found, such as `x:Bool |- x : ?`.";
    }
    "Binding" {
        "free" "EXPR" Code Here(binding::free), "list the free variables, in JavaScripty" "";
        "subst" "E1 for x in E2" Code Here(binding::substitute), "substitute, avoiding capture" "A bound variable is renamed only if it would capture one of E1's.";
        "rename" "EXPR" Code Here(binding::rename), "number the bound variables from left to right" "";
        "lower" "EXPR" Code Here(binding::lower), "remove the interface declarations" "";
    }
    "Practice" {
        "tutorial" "[LESSON]" Lesson Ask(requests::tutorial), "list the lessons, or walk through one" "A lesson has an environment of its own, and leaves yours alone.";
        "quiz" "[EXPR | RULE]" CodeOrRule Here(practice::quiz), "be asked for each rule and term"
            "With no expression it makes one up; `:set seed N` makes that repeatable. At `quiz>`, `?` gives a hint and Enter the answer. At a terminal, a wrong answer gets a second try.";
        "check" [yields] "[WORK | @FILE]" Work Here(practice::check), "mark a reduction or a derivation" "Paste the work after it, or type it and end with an empty line. It is marked in the current language.";
    }
    "Session" {
        "lang" "[L | FILE.rules]" Language Here(languages::switch_language), "list the languages, or switch to one" "Each keeps its own environment and memory.";
        "reload" "" Nothing Here(entries::reload), "read the rule file again, or else the last program" "If a rule file has a mistake, the language stays as it was. Names from `:define` are read again too.";
        "define" "NAME = TERM" Definition Here(definitions::define), "name a closed term, in a language from a rule file" "Later entries have the term in the name's place. It is shown as `[NAME]` until a step changes it.";
        "set" "[NAME VALUE]" Setting Here(entries::set), "list the settings, or change one" "";
        "load" "FILE" Path Here(entries::load), "run a file as one entry" "The language changes if the file needs another; `:load FILE as L` chooses it. In a language from a rule file, the file may have `:define` lines.";
        "save" "FILE" Path Here(writing::save), "write the session as a transcript" "To replace a file that this REPL did not write, use `:save --force FILE`.";
        "replay" "FILE" Path Ask(requests::replay), "play a transcript into this session" "`:replay --quiet FILE` shows only whether it agrees. `:save` may then replace the file.";
        "export" "FILE" Path Here(writing::export), "write the latest run or derivation" "A run can be .html, .tex, .json, .steps or .txt, and a derivation .tex, .json or .txt. With .rules it writes the language's rule file. To replace a file that this REPL did not write, use `:export --force FILE`.";
        "reset" "" Nothing Here(languages::reset), "forget this language's environment and memory" "";
        "help" "[COMMAND | GROUP | RULE]" Topic Help, "list the commands, or explain one thing" "";
        "quit" "" Nothing Ask(requests::quit), "leave; so does Ctrl-D" "";
    }
}
