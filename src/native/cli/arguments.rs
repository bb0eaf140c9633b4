//! The command line, as clap reads it.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, Parser, Subcommand, ValueEnum, value_parser};

use super::check::{Check, Exercise};
use super::counterexample::Counterexample;
use super::test::Test;
use crate::lang::Registry;
use crate::native::console::Colour;
use crate::semantics::Limits;
use crate::semantics::words::grouped;

const EXAMPLES: &str = "\
Examples:
  steplab                              open the REPL, then try :tutorial
  steplab --lang scala lists.scala     open the REPL with a file loaded
  steplab run fib.jsy                  print a program's output and value
  steplab trace -e '(1 + 2) * 3'       print every step with its rules
  steplab derive --lang jsy4 -e '1 < 2 ? 3 : 4'
  steplab trace --format html swap.jsy > swap.html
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
    /// The language; without this, the file's extension and contents decide
    #[arg(long, global = true, value_name = "L", value_parser = language_parser(), ignore_case = true)]
    pub lang: Option<String>,
    /// When to use colour
    #[arg(long, global = true, value_enum, default_value_t, value_name = "WHEN")]
    pub color: Colour,
    #[command(flatten)]
    pub limits: LimitFlags,
}

fn language_parser() -> clap::builder::PossibleValuesParser {
    Registry::default().names().into()
}

#[derive(Subcommand)]
pub enum Verb {
    /// Print each program's output, then its value
    #[command(
        after_help = "Examples:\n  steplab run fib.jsy\n  steplab run --json --max-steps 1000000 homework/*.scala"
    )]
    Run(Run),
    /// Print every step with its rules
    #[command(
        after_help = "Examples:\n  steplab trace -e '(1 + 2) * 3'\n  steplab trace --only DoCallRec --from 40000 --to 40100 fib.jsy"
    )]
    Trace(Trace),
    /// Print a program's type
    #[command(after_help = "Example:\n  steplab type -e '(x: number) => x < 1'")]
    Type {
        #[command(flatten)]
        input: Input,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a typing or big-step derivation
    #[command(after_help = "Example:\n  steplab derive --judgment eval -e 'const x = 1; x + 2'")]
    Derive(Derive),
    /// Open the REPL at step 0 of a program
    #[command(after_help = "Example:\n  steplab debug factorial.stk")]
    Debug(Input),
    Check(Check),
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
    /// Draw the rules, or one of them
    #[command(
        after_help = "Examples:\n  steplab rules --lang jsy5 DoCallRef\n  steplab rules --lang stack --format latex > rules.tex"
    )]
    Rules(Rules),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(steplab completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Input {
    /// A program, or `-` for standard input
    pub file: Option<PathBuf>,
    /// The program itself
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Semantics {
    #[default]
    Small,
    Big,
}

#[derive(Args)]
pub struct Run {
    /// Programs, or `-` for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    pub files: Vec<PathBuf>,
    /// The program itself
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Big steps exist for jsy3, with dynamic scoping, and for scala
    #[arg(long, value_enum, default_value_t)]
    pub semantics: Semantics,
    /// Print a line of JSON for each program
    #[arg(long)]
    pub json: bool,
    /// Also count the rules, the deepest context and the cells
    #[arg(long)]
    pub stats: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    /// A document for pdflatex
    Latex,
    /// One self-contained page (trace only)
    Html,
    /// An answer key that `check` accepts (trace only)
    Steps,
    /// A reference page (rules only)
    Markdown,
}

#[derive(Args)]
pub struct Formatting {
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// With `--format latex`, write only the body
    #[arg(long)]
    pub fragment: bool,
}

impl Formatting {
    pub fn format(&self) -> Format {
        if self.json { Format::Json } else { self.format }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Functions {
    #[default]
    Short,
    Full,
}

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub formatting: Formatting,
    /// Show only the steps that use one of these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub only: Vec<String>,
    /// The first step to show
    #[arg(long, value_name = "N")]
    pub from: Option<u64>,
    /// The last step to show
    #[arg(long, value_name = "N")]
    pub to: Option<u64>,
    /// Write functions as `[name]`, or in full
    #[arg(long, value_enum, default_value_t)]
    pub functions: Functions,
    /// Only small steps can be traced; `derive --judgment eval` shows big ones
    #[arg(long, value_enum, default_value_t)]
    pub semantics: Semantics,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum JudgmentFlag {
    Type,
    Eval,
}

#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub formatting: Formatting,
    /// Which derivation [default: type, where the language has types]
    #[arg(long, value_enum)]
    pub judgment: Option<JudgmentFlag>,
    /// Levels of premises to draw [default: 16 as text, otherwise all]
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
}

#[derive(Args)]
pub struct Rules {
    /// A rule's name, in any letter case
    pub rule: Option<String>,
    #[command(flatten)]
    pub formatting: Formatting,
}

/// A flag for each of [`Limits::SPECS`], and the values that were given.
#[derive(Default)]
pub struct LimitFlags(pub Vec<(&'static str, u64)>);

impl LimitFlags {
    /// `defaults`, with the flags applied.
    pub fn over(&self, mut defaults: Limits) -> Limits {
        for spec in &Limits::SPECS {
            if let Some(&(_, value)) = self.0.iter().find(|(name, _)| *name == spec.name) {
                *(spec.field)(&mut defaults) = value;
            }
        }
        defaults
    }
}

impl FromArgMatches for LimitFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(Limits::SPECS.iter().filter_map(|spec| Some((spec.name, *matches.get_one(spec.name)?))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl Args for LimitFlags {
    fn augment_args(command: Command) -> Command {
        command.args(Limits::SPECS.iter().map(|spec| {
            let for_trace = if spec.name == "max-steps" { "; 10,000 for trace" } else { "" };
            let help = format!(
                "At most N {} [default: {}{for_trace}]",
                spec.meaning,
                grouped(*(spec.field)(&mut Limits::default()))
            );
            let flag = Arg::new(spec.name).long(spec.name).value_name("N").global(true).help_heading("Limits");
            flag.help(help).value_parser(value_parser!(u64).range(0..=spec.most))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
