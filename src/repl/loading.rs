//! Entries that read a file.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Record, Recording, Repl};
use crate::lang::{Registry, lowest_fitting};
use crate::native::files;
use crate::semantics::{Diagnostic, Entry, Form, Language, Result, Source};

/// The file that an entry read, so that `:save` can point at it from the transcript's folder, or carry its text.
pub struct Loaded {
    /// The path as the entry spells it.
    pub spelling: String,
    /// Nothing if the text did not come from the disk.
    pub path: Option<PathBuf>,
    pub source: Rc<Source>,
}

/// Splits `FILE as L`.
pub fn without_language(argument: &str) -> (&str, Option<Rc<dyn Language>>) {
    let split = argument
        .rsplit_once(" as ")
        .and_then(|(file, name)| Some((file.trim_end(), Registry::default().named(name.trim()).ok()?)));
    split.map_or((argument, None), |(file, language)| (file, Some(language)))
}

impl Repl<'_> {
    /// The path that `spelling` names. In a transcript, a path starts from the transcript's own folder.
    pub(super) fn resolve(&self, spelling: &str) -> PathBuf {
        let bare =
            ['"', '\''].iter().find_map(|&quote| spelling.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(spelling);
        let path = bare.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest))).unwrap_or(bare.into());
        let beside = self
            .playbacks
            .last()
            .and_then(|playback| playback.path.as_ref())
            .map(|transcript| files::folder(transcript).join(&path));
        beside.filter(|beside| beside.exists()).unwrap_or(path)
    }

    /// Opens a file for an entry. In a transcript only an ordinary file will do, as a pipe could block for ever.
    pub(super) fn open(&self, spelling: &str) -> Result<(PathBuf, File)> {
        let path = self.resolve(spelling);
        if !self.playbacks.is_empty() && path.exists() && !path.is_file() && !path.is_dir() {
            return Err(Diagnostic::usage(format!("cannot read {spelling}: it is not an ordinary file")));
        }
        let file = File::open(&path).map_err(|error| files::cannot("read", spelling, &error))?;
        Ok((std::fs::canonicalize(&path).unwrap_or(path), file))
    }

    /// Reads `FILE` or `FILE as L`, and switches to the language that it needs.
    fn read_program(&mut self, argument: &str) -> Result<Entry> {
        let (spelling, language) = without_language(argument);
        let attachment = self.playbacks.last_mut().and_then(|playback| playback.attachment.take());
        let (path, text) = match attachment {
            Some(text) => (None, text),
            None => {
                // Whether a file can be read is not the same from one day to the next, so a failure is not recorded.
                self.recording = Recording::Never;
                let (path, file) = self.open(spelling)?;
                let text = files::read_from(file, spelling, &self.limits())?;
                self.recording = Recording::AsTyped;
                (Some(path), text)
            }
        };
        let named = self.resolve(spelling);
        let name = named.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let entry =
            Entry { source: Source::new(Some(name.clone()), text), form: Form::Fragment, limits: self.limits() };
        let language = language.unwrap_or_else(|| self.language_for(&named, &entry));
        if language.name() != self.state.language.name() {
            self.enter_language(language.clone());
            self.output.say(format!("Switched to {} for {name}.", language.name()));
        }
        self.state.files.push(Rc::clone(&entry.source));
        self.loaded = Some(Loaded { spelling: spelling.to_owned(), path, source: Rc::clone(&entry.source) });
        Ok(entry)
    }

    /// The current language, unless the file's extension or contents call for another.
    fn language_for(&self, path: &Path, entry: &Entry) -> Rc<dyn Language> {
        let (current, family) = (self.state.language.clone(), self.registry.with_extension(&files::extension(path)));
        if family.is_empty() {
            return current;
        }
        let lowest = lowest_fitting(&family, entry);
        let is_kin = family.iter().any(|language| language.name() == current.name());
        if is_kin && (current.check_syntax(entry).is_ok() || lowest.check_syntax(entry).is_err()) {
            current
        } else {
            lowest
        }
    }

    /// A command's code, or the file that `@FILE` names.
    pub(super) fn program(&mut self, argument: &str) -> Result<Entry> {
        match argument.strip_prefix('@') {
            Some(file) => self.read_program(file.trim_start()),
            None => Ok(self.entry(argument)),
        }
    }

    pub(super) fn load(&mut self, argument: &str) -> Result<()> {
        if self.is_stepping() {
            return Err(Diagnostic::usage("a run is paused, so nothing that the file declares would be kept")
                .hint("leave the run with `:abort` first"));
        }
        let entry = self.read_program(argument)?;
        let session = self.session();
        self.run_entry(&*session, &entry)
    }

    /// Starts the session by loading or stepping a program that has been read already, in the current language.
    pub(super) fn start_with(&mut self, source: &Source, path: Option<&Path>, steps: bool) {
        let spelling = path.map_or("program".to_owned(), |path| path.display().to_string());
        let entry = self.entry(&source.text);
        let is_as_named = self.language_for(Path::new(&spelling), &entry).name() == self.state.language.name();
        let language = if is_as_named { String::new() } else { format!(" as {}", self.state.language.name()) };
        self.with_playback(None, |repl| {
            repl.play_entry(
                &format!("{}{spelling}{language}", if steps { ":step @" } else { ":load " }),
                Some(&source.text),
            )
        });
        if let Some(Record { loaded: Some(loaded), .. }) = self.state.log.last_mut() {
            loaded.path = path.and_then(|path| std::fs::canonicalize(path).ok());
        }
    }
}
