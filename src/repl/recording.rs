//! Saving a session, and playing a transcript.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::entries::{RUN_ABANDONED, introduction};
use super::loading::{Loaded, without_language};
use super::transcript::{Exchange, HEADER, Transcript, paragraphs};
use super::{Playback, Repl, STEP_PROMPT};
use crate::lang::Registry;
use crate::native::console::Console;
use crate::native::files;
use crate::render::{Page, Screen};
use crate::semantics::words::{counted, listed};
use crate::semantics::{Diagnostic, Limits, Markup, Result, Source, Style};

/// How an entry goes into the transcript. What could not be replayed alike stays out.
pub enum Recording {
    AsTyped,
    As(String),
    Never,
}

/// An entry of this session.
pub struct Record {
    pub prompt: &'static str,
    pub input: String,
    pub output: String,
    pub loaded: Option<Loaded>,
}

/// What playing one exchange gave.
pub struct Played {
    pub prompt: &'static str,
    pub output: String,
}

fn hash(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

impl Record {
    /// The entry for a transcript in `folder`. A file that has changed since it was read is carried along.
    fn exchange(&self, folder: &Path, limits: &Limits) -> Exchange {
        let lines = |text: &str| text.split('\n').map(str::to_owned).collect();
        let mut exchange = Exchange::default();
        let mut input = self.input.clone();
        if let Some(Loaded { spelling, path, source }) = &self.loaded {
            let is_unchanged = |path: &&PathBuf| {
                let has_its_name = path.file_name().and_then(|name| name.to_str()) == source.name.as_deref();
                has_its_name && path.is_file() && files::read(path, limits).is_ok_and(|text| text == source.text)
            };
            let relative = path.as_ref().filter(is_unchanged).and_then(|path| pathdiff::diff_paths(path, folder));
            match (relative.as_ref().and_then(|relative| relative.to_str()), without_language(&input).0.rfind(spelling))
            {
                (Some(relative), Some(start)) => input.replace_range(start..start + spelling.len(), relative),
                _ => exchange.attach(&source.text),
            }
        }
        (exchange.prompt, exchange.input) = (self.prompt.to_owned(), lines(&input));
        exchange.output = self.output.lines().map(str::to_owned).collect();
        exchange
    }
}

impl<'c> Repl<'c> {
    /// An interrupted entry stays out of the transcript, but the language that its file called for must go in.
    pub(super) fn record_switch(&mut self, prompt: &'static str) {
        let language = Rc::clone(&self.state.language);
        let output = Page::drawn(Screen::TRANSCRIPT, |page| {
            if prompt == STEP_PROMPT {
                page.paragraph(RUN_ABANDONED);
            }
            page.paragraph(introduction(&*language));
        });
        self.state.log.push(Record { prompt, input: format!(":lang {}", language.name()), output, loaded: None });
    }

    /// Plays a transcript in a fresh REPL that shows nothing. No entry may go past `ceiling`.
    pub fn replay_afresh(
        console: &'c mut Console,
        transcript: &Transcript,
        path: &Path,
        ceiling: Limits,
    ) -> Vec<Played> {
        let registry = Registry::default();
        let first = transcript.exchanges.first().and_then(|exchange| registry.named(&exchange.prompt).ok());
        let mut repl = Self::new(console, registry.clone(), first.unwrap_or(registry.first()));
        (repl.output.is_shown, repl.ceiling) = (false, Some(ceiling));
        repl.with_playback(std::fs::canonicalize(path).ok(), |repl| repl.play(transcript))
    }

    pub(super) fn with_playback<T>(&mut self, path: Option<PathBuf>, play: impl FnOnce(&mut Self) -> T) -> T {
        self.playbacks.push(Playback { path, attachment: None, output: String::new() });
        let played = play(self);
        self.playbacks.pop();
        // Each entry played has been recorded in its own right.
        self.recording = Recording::Never;
        played
    }

    /// Feeds the lines of one entry. `attachment` stands in for the file that it reads.
    pub(super) fn play_entry(&mut self, input: &str, attachment: Option<&str>) {
        if let Some(playback) = self.playbacks.last_mut() {
            playback.attachment = attachment.map(str::to_owned);
        }
        input.split('\n').for_each(|line| self.feed(line));
    }

    /// Echoes and plays one exchange. An unfinished entry waits only if `next` adds to its declaration.
    pub(super) fn play_exchange(&mut self, exchange: &Exchange, next: Option<&Exchange>) -> Played {
        let prompt = self.entry_prompt();
        let echo = Exchange { prompt: prompt.to_owned(), input: exchange.input.clone(), ..Exchange::default() };
        self.output.aside(|page| echo.echo().for_each(|line| page.line(&Markup::styled(Style::Heading, line))));
        self.play_entry(&exchange.input.join("\n"), exchange.attachment().as_deref());
        let goes_on = self
            .pending
            .as_ref()
            .zip(next)
            .is_some_and(|(pending, next)| self.state.language.extends(pending.typed(), &next.input[0]));
        if !goes_on {
            self.flush();
        }
        Played { prompt, output: self.take_played() }
    }

    /// The output of the entries played since this was last called.
    fn take_played(&mut self) -> String {
        self.playbacks.last_mut().map(|playback| std::mem::take(&mut playback.output)).unwrap_or_default()
    }

    fn play(&mut self, transcript: &Transcript) -> Vec<Played> {
        let exchanges = &transcript.exchanges;
        let mut played = Vec::new();
        for (index, exchange) in exchanges.iter().enumerate() {
            if self.output.was_interrupted {
                break;
            }
            self.output.aside(|page| {
                paragraphs(&exchange.notes)
                    .into_iter()
                    .for_each(|note| page.paragraph(Markup::styled(Style::Faint, note)))
            });
            played.push(self.play_exchange(exchange, exchanges.get(index + 1)));
        }
        played
    }

    pub(super) fn replay(&mut self, spelling: &str) -> Result<()> {
        // Each level multiplies the work, so only a few are allowed.
        const DEEPEST: usize = 3;
        self.recording = Recording::Never;
        let (path, file) = self.open(spelling)?;
        if self.playbacks.len() >= DEEPEST
            || self.playbacks.iter().any(|playback| playback.path.as_ref() == Some(&path))
        {
            return Err(Diagnostic::usage(format!(
                "cannot replay {spelling}: transcripts may not replay themselves, or nest more than {DEEPEST} deep"
            )));
        }
        let text = files::read_from(file, spelling, &files::for_transcripts(&self.limits()))?;
        let transcript = Transcript::parse(&Source::new(Some(spelling.to_owned()), text))?;
        let first = transcript.exchanges.first().and_then(|exchange| self.registry.named(&exchange.prompt).ok());
        let played = self.with_playback(Some(path), |repl| {
            if let Some(language) = first.filter(|language| language.name() != repl.state.language.name()) {
                repl.play_entry(&format!(":lang {}", language.name()), None);
                repl.take_played();
            }
            repl.play(&transcript)
        });
        let differing =
            transcript.exchanges.iter().zip(&played).filter(|(exchange, played)| !exchange.expects(&played.output));
        let lines: Vec<String> = differing.map(|(exchange, _)| exchange.line.to_string()).collect();
        let remark = if lines.is_empty() {
            String::new()
        } else {
            format!(" The output differs from the file's for line {}.", listed(&lines, "and"))
        };
        self.output.say(format!("Replayed {} of {spelling}.{remark}", counted(played.len(), "input")));
        Ok(())
    }

    /// Writes what `make` makes, unless that would replace someone else's file. A replay writes nothing.
    pub(super) fn write_file(
        &mut self,
        command: &str,
        argument: &str,
        make: impl FnOnce(&mut Self, &Path) -> Result<String>,
    ) -> Result<()> {
        self.recording = Recording::Never;
        let forced = argument.strip_prefix("--force ").or(argument.strip_suffix(" --force"));
        let (spelling, is_forced) = (forced.unwrap_or(argument).trim(), forced.is_some());
        if spelling.starts_with("--") {
            return Err(Diagnostic::usage(format!("write `:{command} FILE`, or `:{command} --force FILE`")));
        }
        if !self.playbacks.is_empty() {
            self.output.say(format!("(A replay does not write {spelling}.)"));
            return Ok(());
        }
        let path = self.resolve(spelling);
        let identity = |path: &Path| std::fs::canonicalize(path).unwrap_or(path.to_owned());
        let limits = files::for_transcripts(&self.limits());
        let is_ours = || {
            self.written
                .get(&identity(&path))
                .is_some_and(|&ours| files::read(&path, &limits).is_ok_and(|text| hash(&text) == ours))
        };
        if path.is_file() && !is_forced && !is_ours() {
            let hint = format!("choose another name, or replace it with `:{command} --force {spelling}`");
            return Err(
                Diagnostic::usage(format!("{spelling} exists, and this REPL did not write what is in it")).hint(hint)
            );
        }
        let text = make(self, &path)?;
        if text.len() > limits.source_bytes() {
            return Err(limits.source_too_large());
        }
        crate::native::draft::write(&path, &text)?;
        self.written.insert(identity(&path), hash(&text));
        self.output.say(format!("Wrote {spelling}."));
        Ok(())
    }

    pub(super) fn save(&mut self, argument: &str) -> Result<()> {
        self.write_file("save", argument, |repl, path| {
            let real = std::fs::canonicalize(path).map(|real| files::folder(&real).to_owned());
            let folder = real
                .or_else(|_| std::fs::canonicalize(files::folder(path)))
                .map_err(|error| files::cannot("write", path.display(), &error))?;
            let exchanges = repl.state.log.iter().map(|record| record.exchange(&folder, &repl.limits())).collect();
            Ok(format!("{HEADER}\n{}", Transcript { exchanges, closing_notes: Vec::new() }.text()))
        })
    }
}
