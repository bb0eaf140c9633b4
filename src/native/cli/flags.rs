//! The flags that several verbs share.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, ValueEnum, value_parser};

use crate::render::export::Paper;
use crate::semantics::words::{grouped, listed};
use crate::semantics::{Diagnostic, Limits, Result};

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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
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
    /// An outline with the conclusion first, which `check` accepts (derive only)
    Indented,
    /// `JUDGMENT by RULE { … }`, which `check` accepts (derive only)
    Braces,
}

impl Format {
    /// The extensions of its files, the usual one first.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Text => &["txt"],
            Self::Json => &["json", "jsonl"],
            Self::Latex => &["tex"],
            Self::Html => &["html", "htm"],
            Self::Steps => &["steps"],
            Self::Markdown => &["md"],
            Self::Indented | Self::Braces => &[],
        }
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        Self::value_variants().iter().copied().find(|format| format.extensions().contains(&extension))
    }
}

#[derive(Args)]
pub struct Formatting {
    /// What to write [default: text, or what the extension of --output says]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// With `--format latex`, write only the body
    #[arg(long)]
    fragment: bool,
    /// Lay text or LaTeX out for N columns, even in a pipe or a file
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(20..))]
    pub width: Option<u16>,
}

impl Formatting {
    pub fn paper(&self) -> Paper {
        Paper { fragment: self.fragment, columns: self.width.map(usize::from) }
    }
    /// The format that the flags or the output's extension choose, if `verb` can write it.
    pub fn format(&self, verb: &str, extension: Option<&str>, extra: &[Format]) -> Result<Format> {
        let known = [&[Format::Text, Format::Json, Format::Latex], extra].concat();
        let format = match (self.format.or(self.json.then_some(Format::Json)), extension) {
            (Some(format), _) => format,
            (None, None | Some("")) => Format::Text,
            (None, Some(extension)) => {
                Format::of_extension(extension).filter(|format| known.contains(format)).ok_or_else(|| {
                    let usual: Vec<String> =
                        known.iter().filter_map(|format| Some(format!(".{}", format.extensions().first()?))).collect();
                    Diagnostic::usage(format!("`{verb}` writes no format that is called .{extension}"))
                        .hint(format!("use {}, or say which with `--format`", listed(&usual, "or")))
                })?
            }
        };
        if !known.contains(&format) {
            let error = Diagnostic::usage(format!("`{verb}` cannot write that format"));
            Err(error.hint(format!("see `steplab {verb} --help`")))
        } else if self.fragment && format != Format::Latex {
            Err(Diagnostic::usage("`--fragment` goes with `--format latex`"))
        } else if self.width.is_some() && !matches!(format, Format::Text | Format::Latex) {
            Err(Diagnostic::usage("`--width` lays out text and LaTeX, and goes with no other format"))
        } else {
            Ok(format)
        }
    }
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
    fn from_arg_matches(matches: &ArgMatches) -> clap::error::Result<Self> {
        Ok(Self(Limits::SPECS.iter().filter_map(|spec| Some((spec.name, *matches.get_one(spec.name)?))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> clap::error::Result<()> {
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
