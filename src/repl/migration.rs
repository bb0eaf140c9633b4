//! What `steplab replay --update` writes.

use std::rc::Rc;

use super::player::{Agreement, Played};
use super::transcript::{Exchange, Format, Prompts, Transcript};
use crate::semantics::{Diagnostic, Result, Source};

/// Whether a line of expected output was probably meant as input, with a slip in its prompt.
fn looks_like_input(line: &str, prompts: &Prompts) -> bool {
    line.split_once('>').is_some_and(|(name, rest)| {
        let is_word = name.starts_with(char::is_alphabetic)
            && name.chars().all(|character| character.is_alphanumeric() || character == '-');
        prompts.has(&name.trim().to_lowercase()) || ((is_word || name.is_empty()) && rest.starts_with(' '))
    })
}

/// Fails if replacing the outputs would drop such a line.
fn check_inputs(source: &Rc<Source>, transcript: &Transcript, played: &[Played]) -> Result<()> {
    let prompts = Prompts::new();
    for (exchange, played) in transcript.exchanges.iter().zip(played) {
        let is_lost = |line: &String| looks_like_input(line, &prompts) && !played.output.contains(line.trim());
        let lost = exchange.output.iter().position(is_lost).filter(|_| played.agreement == Agreement::Differs);
        if let Some(index) = lost {
            let start = source.text.split_inclusive('\n').take(exchange.output_lines[index] - 1).map(str::len).sum();
            let error =
                Diagnostic::usage("this line is read as output, so an update would delete it; nothing is changed");
            let hint = format!("if it is input, start it with `{}> `; if not, delete it", played.prompt);
            return Err(error.at(source.place(start..start + exchange.output[index].len())).hint(hint));
        }
    }
    Ok(())
}

/// The inputs of an older transcript as the current format reads them: one entry each, and none that was passed over.
fn migrated(old: &Transcript, played: &[Played]) -> Transcript {
    let (mut exchanges, mut notes) = (Vec::new(), Vec::new());
    for (exchange, played) in old.exchanges.iter().zip(played) {
        for entry in &played.inserted {
            exchanges.push(Exchange { input: vec![(*entry).to_owned()], ..Exchange::default() });
        }
        if played.agreement == Agreement::PassedOver {
            notes.extend(exchange.as_notes());
            continue;
        }
        notes.extend(exchange.notes.iter().cloned());
        let mut start = 0;
        for &end in played.entry_starts.iter().chain([&exchange.input.len()]) {
            let input = exchange.input[start..end].to_vec();
            exchanges.push(Exchange { notes: std::mem::take(&mut notes), input, ..Exchange::default() });
            start = end;
        }
    }
    notes.extend(old.closing_notes.iter().cloned());
    // The first prompt picks the language.
    exchanges.iter_mut().zip(played).take(1).for_each(|(first, played)| first.prompt = played.prompt.to_owned());
    Transcript { format: Format::CURRENT, exchanges, closing_notes: notes }
}

/// The text of `transcript` with today's prompts and outputs, unless it has those already. `play` plays another.
pub fn updated(
    source: &Rc<Source>,
    mut transcript: Transcript,
    mut played: Vec<Played>,
    play: impl FnOnce(&Transcript) -> Vec<Played>,
) -> Result<Option<String>> {
    check_inputs(source, &transcript, &played)?;
    if transcript.format != Format::CURRENT {
        transcript = migrated(&transcript, &played);
        played = play(&transcript);
    } else if played.iter().all(|played| played.agreement == Agreement::Same) {
        return Ok(None);
    }
    for (exchange, played) in transcript.exchanges.iter_mut().zip(played) {
        exchange.prompt = played.prompt.to_owned();
        exchange.set_output(&played.output);
    }
    Ok(Some(transcript.text()))
}
