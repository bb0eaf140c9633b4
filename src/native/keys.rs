//! The keys that mean something else to us than to the line editor: Up in an unfinished entry, a pasted Tab, and Ctrl-C.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustyline::{Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, RepeatCount};

/// Why the editor has handed a line back before it was finished.
pub enum Detour {
    /// Up, to reach the lines above. This is where the cursor was.
    Up(usize),
    /// A tab has been completed, but the next key shows that it was pasted. This is the text around the cursor.
    PastedTab { before: String, after: String, ends_line: bool },
}

/// The last Tab, while no other key has followed it.
struct Tab {
    /// When the key before it came.
    since: Instant,
    before: String,
    after: String,
}

#[derive(Default)]
pub struct KeyState {
    /// The lines above belong to the same entry.
    pub is_continuing: bool,
    pub detour: Option<Detour>,
    /// What was on the line at Ctrl-C.
    pub dropped: String,
    last_key: Option<Instant>,
    tab: Option<Tab>,
}

#[derive(Clone, Default)]
pub struct Keys(Arc<Mutex<KeyState>>);

impl Keys {
    pub fn state(&self) -> MutexGuard<'_, KeyState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Whether a tab after `before` would complete a word of a program, and not a command or its path, rule or setting.
fn is_in_code(before: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or(before);
    crate::repl::is_in_code(line)
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        /// Nobody types a letter, Tab and another key in less.
        const PASTE_SPEED: Duration = Duration::from_millis(80);
        let (mut state, &KeyEvent(code, modifiers)) = (self.state(), event.get(0)?);
        let (last_key, tab) = (state.last_key.replace(Instant::now()), state.tab.take());
        let tab = tab.filter(|tab| tab.since.elapsed() < PASTE_SPEED);
        let (before, after) = context.line().split_at(context.pos());
        let pasted = |tab: Tab, next: &str, ends_line| Detour::PastedTab {
            before: tab.before + next,
            after: tab.after,
            ends_line,
        };
        state.detour = Some(match (code, modifiers, tab) {
            (KeyCode::Char(next), Modifiers::NONE, Some(tab)) => pasted(tab, &next.to_string(), false),
            (KeyCode::Tab, _, Some(tab)) => pasted(tab, "\t", false),
            (KeyCode::Enter, _, Some(tab)) | (KeyCode::Char('J'), Modifiers::CTRL, Some(tab)) => pasted(tab, "", true),
            // There is nothing to complete after a space.
            (KeyCode::Tab, ..) if is_in_code(before) && before.chars().next_back().is_none_or(char::is_whitespace) => {
                return Some(Cmd::Insert(1, "\t".to_owned()));
            }
            (KeyCode::Tab, ..) => {
                let since = last_key.filter(|_| is_in_code(before));
                state.tab = since.map(|since| Tab { since, before: format!("{before}\t"), after: after.to_owned() });
                return None;
            }
            (KeyCode::Up, Modifiers::NONE, _) if state.is_continuing && !before.contains('\n') => {
                Detour::Up(before.len())
            }
            (KeyCode::Char('C'), Modifiers::CTRL, _) => {
                state.dropped = context.line().to_owned();
                return None;
            }
            _ => return None,
        });
        Some(Cmd::AcceptLine)
    }
}
