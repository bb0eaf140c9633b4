//! Decides where a pasted entry ends: at the next command line, as if the code between were a file.

use super::context::State;
use super::input::{self, Input};
use super::pending::{Ending, Pending};

/// How many lines that look like commands may be tried as code, since each try parses the entry again.
const MOST_TRIES: usize = 32;

/// How many of `lines` go on with `entry`.
pub fn lines_continuing(entry: Pending, lines: &[&str], state: &State) -> usize {
    match entry.ending() {
        Ending::Code => lines_of_code(entry, lines, state),
        Ending::Definition => lines_of_definition(entry, lines, state),
        Ending::Work { .. } => lines.iter().take_while(|line| !entry.is_ended_by(line, state)).count(),
    }
}

fn lines_of_definition(mut entry: Pending, lines: &[&str], state: &State) -> usize {
    for (index, line) in lines.iter().enumerate() {
        let is_indented = line.starts_with([' ', '\t']) && !line.trim().is_empty();
        if entry.is_ended_by(line, state) || (entry.has_code() && entry.is_finished() && !is_indented) {
            return index;
        }
        entry.add(line);
    }
    lines.len()
}

fn lines_of_code(mut entry: Pending, lines: &[&str], state: &State) -> usize {
    let colon_opens_code = input::closer_of(state.language().lexicon(), ":").is_some();
    let next_stop =
        |from: usize| (from..lines.len()).find(|&at| input::may_be_command(lines[at])).unwrap_or(lines.len());
    let (mut taken, mut stop) = (0, next_stop(0));
    let mut tries = 0;
    while stop < lines.len() {
        if stop > taken {
            entry.add(&lines[taken..stop].join("\n"));
            taken = stop;
        }
        let (line, rest) = (lines[stop], &lines[stop..]);
        let is_code = entry.is_in_token() || matches!(Input::read(line, state), Input::Code(_)) || {
            let is_unfinished = entry.has_code() && entry.check_with(&[]).is_err_and(|error| error.unfinished);
            let is_doubtful = is_unfinished || (colon_opens_code && !input::names_command(line));
            tries += 1;
            is_doubtful && (tries > MOST_TRIES || !entry.is_ended_by(line, state) || completes(&entry, rest))
        };
        if !is_code {
            break;
        }
        stop = next_stop(stop + 1);
    }
    stop
}

/// Whether `entry` parses with all of `lines`, or with those before some later command line.
fn completes(entry: &Pending, lines: &[&str]) -> bool {
    let stops = (1..lines.len()).filter(|&at| input::may_be_command(lines[at])).chain([lines.len()]);
    let mut outcomes = stops.take(MOST_TRIES).map(|stop| entry.check_with(&lines[..stop]));
    outcomes
        .find(|outcome| !outcome.as_ref().is_err_and(|error| error.unfinished))
        .is_some_and(|outcome| outcome.is_ok())
}

/// How many of `lines` make up the entry that they start with.
pub fn entry_length(lines: &[&str], state: &State) -> usize {
    if state.quiz.is_some() && !input::may_be_command(lines[0]) {
        return 1;
    }
    // A word such as `help` is a command only when it stands alone, and `:n` may open a function.
    let may_be_code = input::split(lines[0]).is_none()
        || (input::closer_of(state.language().lexicon(), ":").is_some() && !input::names_command(lines[0]));
    match (Pending::starting_with(lines[0], state), Pending::starting_with("", state)) {
        (_, Some(nothing)) if may_be_code && (input::split(lines[0]).is_none() || completes(&nothing, lines)) => {
            lines_continuing(nothing, lines, state).max(1)
        }
        (Some(entry), _) => 1 + lines_continuing(entry, &lines[1..], state),
        (None, _) => 1,
    }
}
