//! The entries of a session so far, and how they become a transcript.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::host::{FileKind, Host};
use super::paths;
use super::transcript::{Attachment, Exchange, Format, Transcript};
use crate::semantics::{Limits, Source};

/// How an entry goes into the transcript. What could not be replayed alike stays out.
#[derive(Default)]
pub enum Recording {
    #[default]
    AsTyped,
    As(String),
    Never,
}

/// The program that an entry read, so that `:save` can point at it from the transcript's folder, or carry its text.
pub struct ProgramFile {
    /// The path as the entry spells it, and how many bytes of the entry follow that.
    pub spelling: String,
    pub bytes_after: usize,
    /// Nothing if the text did not come from the disk.
    pub path: Option<PathBuf>,
    pub source: Rc<Source>,
    /// The language that was chosen for it, where a replay would choose another.
    pub language: Option<&'static str>,
}

/// The files that an entry read.
#[derive(Default)]
pub struct Reads {
    pub program: Option<ProgramFile>,
    /// These are always carried, since a teacher goes on changing them.
    pub rule_files: Vec<Attachment>,
}

pub struct LoggedEntry {
    pub prompt: &'static str,
    pub input: String,
    pub output: String,
    pub reads: Reads,
    /// Those above it in the transcript that it was played from.
    pub notes: Vec<String>,
}

/// Where a transcript will be kept, so that it can point at files.
pub struct Destination<'d> {
    pub host: &'d dyn Host,
    pub folder: &'d Path,
    pub limits: Limits,
}

impl ProgramFile {
    /// The way to the file, unless it has changed since it was read.
    fn way_from(&self, Destination { host, folder, limits }: &Destination) -> Option<String> {
        let path = self.path.as_ref()?;
        let has_its_name = path.file_name().and_then(|name| name.to_str()) == self.source.name.as_deref();
        let is_unchanged = || host.read(path, "", limits).is_ok_and(|text| text == self.source.text);
        (has_its_name && host.kind(path) == Some(FileKind::File) && is_unchanged())
            .then(|| paths::relative(path, folder))?
    }
}

impl LoggedEntry {
    fn exchange(&self, destination: Option<&Destination>) -> Exchange {
        let mut exchange =
            Exchange { prompt: self.prompt.to_owned(), notes: self.notes.clone(), ..Exchange::default() };
        let mut input = self.input.clone();
        self.reads.rule_files.iter().for_each(|file| exchange.attach(file));
        if let Some(file) = &self.reads.program {
            let way = destination.and_then(|destination| file.way_from(destination));
            if way.is_none() {
                exchange.attach(&Attachment { name: None, text: file.source.text.clone() });
            }
            let end = input.len() - file.bytes_after;
            input.replace_range(end - file.spelling.len()..end, &way.unwrap_or(paths::portable(&file.spelling)));
            input.extend(file.language.iter().flat_map(|language| [" as ", language]));
        }
        exchange.input = input.split('\n').map(str::to_owned).collect();
        exchange.set_output(&self.output);
        exchange
    }
}

#[derive(Default)]
pub struct Log {
    pub entries: Vec<LoggedEntry>,
    /// Notes that wait for the next entry.
    pub notes: Vec<String>,
}

impl Log {
    pub fn add(&mut self, prompt: &'static str, input: String, output: String, reads: Reads) {
        self.entries.push(LoggedEntry { prompt, input, output, reads, notes: std::mem::take(&mut self.notes) });
    }

    /// Notes an entry that was not typed, but has the effect of something that happened.
    pub fn add_equivalent(&mut self, prompt: &'static str, input: String, output: String) {
        self.add(prompt, input, output, Reads::default());
    }

    /// With no destination, the transcript carries every file.
    pub fn transcript(&self, destination: Option<&Destination>) -> String {
        let exchanges = self.entries.iter().map(|entry| entry.exchange(destination)).collect();
        Transcript { format: Format::CURRENT, exchanges, closing_notes: self.notes.clone() }.text()
    }
}
