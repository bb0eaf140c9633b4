//! Gives programs to the command, a folder of them at a time where it can tell their replies apart.

use super::course::{Capture, Command, Ending, Reply};
use crate::marking::interpreters::output::{self, Exception, OutputLine};
use crate::semantics::Result;

pub struct Batches<'c> {
    pub command: &'c mut dyn Command,
    extension: &'static str,
    /// Whether the command takes a folder and, as far as is known, names each file in its output.
    pub is_batching: bool,
    /// How many programs go into the next folder. A run that hangs costs the time limit of them all.
    most: usize,
}

impl<'c> Batches<'c> {
    const MOST: usize = 400;
    const AFTER_A_HANG: usize = 10;

    pub fn new(command: &'c mut dyn Command, extension: &'static str) -> Self {
        Self { is_batching: command.takes_folder(), command, extension, most: Self::MOST }
    }

    /// How many programs are worth running at once.
    pub fn size(&self) -> usize {
        if self.is_batching { self.most } else { 1 }
    }

    fn name(&self, index: usize) -> String {
        format!("p{index:04}.{}", self.extension)
    }

    pub fn alone(&mut self, text: &str, is_patient: bool) -> Result<Reply> {
        let capture = self.command.run(&[(self.name(0), text)], is_patient)?;
        Ok(reply(&output::lines(&capture.output), &capture))
    }

    /// The replies for at least one of `texts`, each with its index. A driver may stop at its first error.
    pub fn some(&mut self, texts: &[&str]) -> Result<Vec<(usize, Reply)>> {
        if !self.is_batching || texts.len() == 1 {
            return Ok(vec![(0, self.alone(texts[0], false)?)]);
        }
        let files: Vec<(String, &str)> =
            texts.iter().enumerate().map(|(index, text)| (self.name(index), *text)).collect();
        let capture = self.command.run(&files, false)?;
        let has_hung = matches!(capture.ending, Ending::TimedOut(_));
        self.most = if has_hung { Self::AFTER_A_HANG } else { Self::MOST.min(2 * self.most) };
        let lines = output::lines(&capture.output);
        let index_of = |line: &OutputLine| {
            output::announced_file(line).and_then(|own| files.iter().position(|(name, _)| name == own))
        };
        let parts = output::parts(&lines, |line| index_of(line).is_some());
        let mut replies: Vec<(usize, Reply)> = Vec::new();
        for (place, part) in parts.iter().enumerate() {
            let Some(index) =
                part.iter().find_map(index_of).filter(|index| replies.iter().all(|(own, _)| own != index))
            else {
                continue;
            };
            let is_last = place + 1 == parts.len();
            let own = match capture.ending {
                Ending::Exited(_) if is_last => reply(part, &capture),
                // The limit was the whole folder's, and output may have been held back.
                _ if is_last => self.alone(texts[index], false)?,
                _ => Reply { lines: part.to_vec(), errors: String::new(), ending: Ending::Exited(Some(0)) },
            };
            replies.push((index, own));
        }
        if replies.is_empty() {
            self.is_batching = capture.ending != Ending::Exited(Some(0)) && texts.len() > 2;
            // Output that is held back until the end says nothing of where the run hung.
            return self.some(&texts[..if has_hung { 1 } else { texts.len() / 2 }]);
        }
        Ok(replies)
    }

    /// The reply for each of `texts`, in their order.
    pub fn all(&mut self, texts: &[String]) -> Result<Vec<Reply>> {
        let mut replies: Vec<Option<Reply>> = vec![None; texts.len()];
        loop {
            let pending: Vec<usize> = (0..texts.len()).filter(|&index| replies[index].is_none()).collect();
            if pending.is_empty() {
                return Ok(replies.into_iter().flatten().collect());
            }
            for (place, reply) in self.some(&pending.iter().map(|&index| texts[index].as_str()).collect::<Vec<_>>())? {
                replies[pending[place]] = Some(reply);
            }
        }
    }
}

fn reply(lines: &[OutputLine], capture: &Capture) -> Reply {
    let errors = output::lines(&capture.errors);
    let is_thrown = |line: &OutputLine| Exception::of(line, &[]).is_some() || line.text.starts_with("[ERROR]");
    let thrown = errors.iter().skip_while(|line| !is_thrown(line));
    // The last line of a run that was ended may be cut short.
    let whole = lines
        .len()
        .saturating_sub(usize::from(!matches!(capture.ending, Ending::Exited(_)) && !capture.output.ends_with('\n')));
    Reply {
        lines: lines[..whole].iter().chain(thrown).cloned().collect(),
        errors: capture.errors.clone(),
        ending: capture.ending,
    }
}
