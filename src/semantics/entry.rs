//! What goes into a session, and what comes out.

use std::rc::Rc;

use super::limits::Limits;
use super::source::Source;
use super::view::StackView;

/// How a text is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A whole program.
    Program,
    /// Part of a session, so declarations alone will do.
    Fragment,
    /// A fragment typed at the prompt, with the prompt's conveniences.
    Prompt,
}

#[derive(Clone)]
pub struct Entry {
    pub source: Rc<Source>,
    pub form: Form,
    pub limits: Limits,
}

impl Entry {
    pub fn program(source: Rc<Source>, limits: Limits) -> Self {
        Self { source, form: Form::Program, limits }
    }
}

/// What an entry has to show.
#[derive(Debug, Default)]
pub struct Answer {
    /// A line for each name that it declared.
    pub declared: Vec<String>,
    pub value: Option<String>,
    pub ty: Option<String>,
    /// It ends in a declaration, so its value is not worth showing at the prompt.
    pub only_declares: bool,
    pub stack: Option<StackView>,
}

impl Answer {
    /// About how many characters a structured value may take in a result or in printed output.
    pub const BUDGET: usize = 65_536;
    /// The same, for a result at the prompt.
    pub const SCREEN_BUDGET: usize = 4000;
}
