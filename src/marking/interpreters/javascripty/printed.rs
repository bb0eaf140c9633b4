//! Whether a line that a driver printed shows a value. The drivers and we spell one value in different ways.

use crate::lang::javascripty_trees::{Annotation, Construct, unquoted};
use crate::marking::interpreters::output::OutputLine;
use crate::semantics::{Comparer, Leaf, Tree, TreeId, with_stack};

/// What a line should show.
pub enum Printed {
    /// Exactly this.
    Text(String),
    Value(Tree),
    /// An object whose spelling is not settled: one with a cycle, or with a quote in one of its strings.
    AnyObject,
}

impl Printed {
    /// For a value that is no string, as we print it.
    pub fn value(ours: &str) -> Self {
        match Reader::read(ours, true) {
            Some(tree) => Self::Value(tree),
            None if ours.starts_with('{') => Self::AnyObject,
            None => Self::Text(ours.to_owned()),
        }
    }

    /// For a line of ours that may be a string or any other value.
    pub fn line(ours: &str) -> Self {
        let is_respelt = ours.parse().is_ok_and(|number| Construct::Number(number).label() != ours);
        let is_value = Reader::read(ours, true).is_some() || (ours.starts_with("{ ") && ours.ends_with(" }"));
        if is_value && !is_respelt && !is_address(ours) { Self::value(ours) } else { Self::Text(ours.to_owned()) }
    }

    pub fn is_shown_by(&self, line: &OutputLine) -> bool {
        let theirs = line.text.trim_end();
        match self {
            Self::Text(text) => line.says(text),
            Self::AnyObject => is_address(theirs) || (theirs.starts_with('{') && theirs.ends_with('}')),
            Self::Value(ours) => Reader::read(theirs, false).is_some_and(|theirs| {
                // An address stands for an object, and for no other value.
                let count = |tree: &Tree, leaves: &[Leaf]| {
                    tree.nodes.iter().filter(|node| node.leaf.as_ref().is_some_and(|own| leaves.contains(own))).count()
                };
                count(&theirs, &[Leaf::Unordered, Leaf::Wildcard]) <= count(ours, &[Leaf::Unordered])
                    && Comparer::exact().same(&theirs, ours)
            }),
        }
    }
}

pub fn is_value(line: &OutputLine) -> bool {
    let text = line.text.trim_end();
    Reader::read(text, false).is_some() || (text.starts_with('{') && text.ends_with('}'))
}

/// The address that Lab 5 prints as `0x1`.
pub fn address(text: &str) -> Option<usize> {
    usize::from_str_radix(text.strip_prefix("0x")?, 16).ok()
}

fn is_address(text: &str) -> bool {
    address(text).is_some()
}

/// The lines, with those of one object joined.
pub fn joined(lines: &[OutputLine]) -> Vec<OutputLine> {
    let mut whole: Vec<OutputLine> = Vec::new();
    for line in lines {
        let goes_on = |open: &&mut OutputLine| open.text.starts_with("{ ") && open.text.ends_with(',');
        match whole.last_mut().filter(goes_on) {
            Some(open) if line.text.starts_with(' ') => open.text.push_str(&line.text),
            _ => whole.push(line.clone()),
        }
    }
    whole
}

struct Reader<'t> {
    rest: &'t str,
    /// We escape what is special in a string, and the drivers do not.
    is_ours: bool,
    depth: usize,
    tree: Tree,
}

impl<'t> Reader<'t> {
    const DEEPEST: usize = 1000;

    fn read(text: &'t str, is_ours: bool) -> Option<Tree> {
        let mut reader = Self { rest: text, is_ours, depth: 0, tree: Tree::default() };
        reader.value()?;
        reader.rest.is_empty().then_some(reader.tree)
    }

    fn take(&mut self, token: char) -> Option<()> {
        self.rest = self.rest.trim_start().strip_prefix(token)?;
        Some(())
    }

    fn up_to(&mut self, end: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn value(&mut self) -> Option<TreeId> {
        let construct = match self.rest.chars().next()? {
            '{' => return with_stack(|| self.object()),
            quote @ ('\'' | '"' | '`') if self.depth > 0 => Construct::Text(self.string(quote)?.into()),
            '[' if self.rest.starts_with("[Fun") => {
                self.up_to(self.rest.find(']')? + 1);
                Construct::Function { is_named: false }
            }
            _ => match self.up_to(self.rest.find([',', ' ', '}']).unwrap_or(self.rest.len())) {
                "true" => Construct::Bool(true),
                "false" => Construct::Bool(false),
                "undefined" => Construct::Undefined,
                "null" => Construct::Null,
                word if is_address(word) => return Some(self.tree.add_special(Leaf::Wildcard, "_", Vec::new(), 0..0)),
                word => {
                    let is_number = word.ends_with(|last: char| last.is_ascii_digit()) || word.ends_with("Infinity");
                    Construct::Number(word.parse().ok().filter(|_| is_number || word == "NaN")?)
                }
            },
        };
        Some(construct.add(&mut self.tree, Vec::new()))
    }

    fn string(&mut self, quote: char) -> Option<String> {
        let quoted = self.up_to(self.rest[1..].find(quote)? + 2);
        let text = if self.is_ours { unquoted(quoted)? } else { quoted[1..quoted.len() - 1].to_owned() };
        Some(text).filter(|text| !text.contains(['\'', '"', '\n', '\r']))
    }

    fn object(&mut self) -> Option<TreeId> {
        self.take('{').filter(|()| self.depth < Self::DEEPEST)?;
        self.depth += 1;
        let mut fields = Vec::new();
        while self.take('}').is_none() {
            if !fields.is_empty() {
                self.take(',')?;
            }
            let name = self.up_to(self.rest.find(':')?).trim().trim_matches('\'');
            self.rest = self.rest[1..].trim_start();
            let value = self.value()?;
            fields.push(Annotation::Field(name).add(&mut self.tree, value));
        }
        self.depth -= 1;
        Some(Construct::Object.add(&mut self.tree, fields))
    }
}
