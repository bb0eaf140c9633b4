//! The command line, as clap reads it. Each verb's own flags are in its file.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, Command, Parser, Subcommand};

use super::check::Check;
use super::counterexample::Counterexample;
use super::derive::{Derive, Type};
use super::exercise::Exercise;
use super::flags::{Input, LimitFlags};
use super::homework::Assignment;
use super::rules::Rules;
use super::run::Run;
use super::test::Test;
use super::trace::Trace;
use crate::lang::Registry;
use crate::native::console::Colour;

const EXAMPLES: &str = "\
Examples:
  steplab                              open the REPL, then try :tutorial
  steplab --lang scala lists.scala     open the REPL with a file loaded
  steplab run fib.jsy                  print a program's output and value
  steplab trace -e '(1 + 2) * 3'       print every step with its rules
  steplab derive --lang jsy4 -e '1 < 2 ? 3 : 4'
  steplab trace swap.jsy --output swap.html
  steplab check --json homework/*.txt  mark written reductions
  steplab replay sessions              replay a folder of transcripts

Exit status: 0 success; 1 the program, transcript or reduction is wrong; 2 bad usage or an unreadable file; 3 a limit.";

/// Runs and single-steps five teaching languages, naming the rule behind every step.
#[derive(Parser)]
#[command(name = "steplab", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub verb: Option<Verb>,
    /// A program to load into the REPL
    pub file: Option<PathBuf>,
    /// The language: jsy3, jsy4, jsy5, stack or scala; also an edition's (jsy5-2024), FILE.rules, or a built-in rule
    /// file (lambda). Without this, the program's extension and contents decide
    #[arg(long, global = true, value_name = "L", value_parser = LanguageName, hide_possible_values = true)]
    pub lang: Option<String>,
    /// The edition of JavaScripty where no language is named: 2014, 2016 or 2024 [env: STEPLAB_EDITION]
    #[arg(long, global = true, value_name = "YEAR")]
    pub edition: Option<String>,
    /// Write to FILE, in UTF-8 and in the format that its extension names
    #[arg(long, short, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// When to use colour
    #[arg(long, global = true, value_enum, default_value_t, value_name = "WHEN")]
    pub color: Colour,
    #[command(flatten)]
    pub limits: LimitFlags,
}

/// Takes any text, since it may be a path, but lets a shell complete the known names.
#[derive(Clone)]
struct LanguageName;

impl TypedValueParser for LanguageName {
    type Value = String;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Registry::default().names().into_iter().map(PossibleValue::new)))
    }
}

#[derive(Subcommand)]
pub enum Verb {
    Run(Run),
    Trace(Trace),
    Type(Type),
    Derive(Derive),
    /// Open the REPL at step 0 of a program
    #[command(after_help = "Example:\n  steplab debug factorial.stk")]
    Debug(Input),
    Check(Check),
    Assignment(Assignment),
    Exercise(Exercise),
    Test(Test),
    Counterexample(Counterexample),
    /// Replay transcripts, and show where their output differs
    #[command(after_help = "Examples:\n  steplab replay sessions\n  steplab replay --update lesson.session")]
    Replay {
        /// Transcripts, or folders of `.session` files
        #[arg(required = true)]
        paths: Vec<PathBuf>,
        /// Rewrite the outputs, keeping the notes
        #[arg(long)]
        update: bool,
    },
    Rules(Rules),
    /// Print the man page
    #[command(name = "man", after_help = "Example:\n  steplab man > steplab.1")]
    Manual,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(steplab completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}
