//! A language that supplies only what is required can be stepped, and nothing false is said of it.

use std::path::Path;
use std::rc::Rc;

use super::{FileKind, Host, Repl, Stream};
use crate::lang::Registry;
use crate::render::{Page, Screen};
use crate::semantics::*;

rules! { TABLE: (); DOWN = "Down" @(): [] "n + 1" => "n" on [], "A number counts down."; }

/// It borrows another language's tokens.
struct Countdown(Vec<RuleEntry>, Rc<dyn Language>);

#[derive(Clone, Default)]
struct Count {
    left: u64,
    steps: u64,
}

impl Language for Countdown {
    fn name(&self) -> &'static str {
        "countdown"
    }

    fn summary(&self) -> &'static str {
        "numbers that count down"
    }

    fn lexicon(&self) -> &Lexicon {
        self.1.lexicon()
    }

    fn rules(&self) -> &[RuleEntry] {
        &self.0
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::new(Count::default())
    }

    fn parse_tree(&self, entry: &Entry) -> Result<Tree> {
        self.1.parse_tree(entry)
    }
}

impl Session for Count {
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        Ok(Box::new(Count { left: entry.source.text.parse().unwrap(), steps: 0 }))
    }
}

impl Machine for Count {
    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn ending(&self) -> Option<std::result::Result<(), &Diagnostic>> {
        (self.left == 0).then_some(Ok(()))
    }

    fn step(&mut self, _: &mut RunContext) -> Option<Rule> {
        *self = Count { left: self.left.checked_sub(1)?, steps: self.steps + 1 };
        Some(DOWN)
    }

    fn view(&self, _: &ViewOptions) -> State {
        State { term: self.left.to_string().into(), ..State::default() }
    }

    fn answer(&self, _: usize) -> Answer {
        Answer { value: self.ending().map(|_| "0".to_owned()), ..Answer::default() }
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::new(Count::default())
    }
}

/// A host with a screen and no files.
impl Host for Page {
    fn show(&mut self, _: Stream, draw: &dyn Fn(&mut Page)) {
        draw(self);
    }

    fn poll(&mut self, _: u64) -> Result<()> {
        Ok(())
    }

    fn random(&mut self) -> u64 {
        0
    }

    fn kind(&self, _: &Path) -> Option<FileKind> {
        None
    }

    fn read(&self, _: &Path, _: &str, _: &Limits) -> Result<String> {
        Err(Diagnostic::usage("there are no files"))
    }

    fn write(&mut self, _: &Path, _: &str) -> Result<()> {
        Err(Diagnostic::usage("there are no files"))
    }

    fn list(&self, _: &Path) -> Vec<String> {
        Vec::new()
    }
}

#[test]
fn the_required_methods_are_enough_for_the_debugger() {
    let notation = Notation { metavariables: &["n"], functions: &[], sorts: &[] };
    let language = Countdown(vec![TABLE[0].entry(JudgmentKind::Step, &notation, false)], Registry::default().first());
    let mut repl = Repl::new(Registry::default(), Rc::new(language));
    for (entry, expected) in [
        (":step 9", "0 9"),
        (":step", "1 Down 8"),
        (":next", "2 Down 7"),
        (":back", "1 Down 8"),
        (":until Down", "2 Down 7"),
        (":why", "error: steplab cannot explain the steps of countdown"),
        (":why not Down", "Down does apply: the next step uses it."),
        (":where", "error: steplab cannot show the context of this step"),
        (":continue", "9 Down 0"),
        (":why not Down", "Down does not apply, and no other rule does: the run has ended."),
    ] {
        let shown = Page::drawn(Screen::TRANSCRIPT, |page| repl.type_line(page, entry));
        assert_eq!(shown.split_whitespace().collect::<Vec<_>>().join(" "), expected, "{entry}");
    }
}
