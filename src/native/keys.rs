//! The keys that mean something else to us than to the line editor: Up in an unfinished entry, a pasted Tab or Enter,
//! and Ctrl-C.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, Movement, RepeatCount,
};

use self::waiting::Waiting;

/// Why the editor has handed a line back before it was finished.
pub enum Detour {
    /// Up, to reach the lines above. This is where the cursor was.
    Up(usize),
    /// A tab has been completed, but the next key shows that it was pasted. This is the text around the cursor.
    PastedTab { before: String, after: String },
    /// More text came together with Enter. The next line starts with this.
    PasteGoesOn(String),
    /// Ctrl-D came together with Enter.
    EndOfInput,
}

/// An Enter that has been held back, to see whether a key is waiting behind it.
pub struct HeldEnter {
    pub line: String,
    /// How many more line ends have followed it.
    pub empty_lines: usize,
    /// The last line end was a carriage return, so a line feed is only its other half.
    awaits_line_feed: bool,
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
    /// The line as it was pasted, where the editor's differs.
    pub pasted_line: Option<String>,
    pub held: Option<HeldEnter>,
    /// The lines above came together with this one.
    pub is_in_paste: bool,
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

/// Nobody types a letter, Tab and another key in less.
const PASTE_SPEED: Duration = Duration::from_millis(80);

fn is_line_end(KeyEvent(code, modifiers): KeyEvent) -> bool {
    code == KeyCode::Enter || (code, modifiers) == (KeyCode::Char('J'), Modifiers::CTRL)
}

impl KeyState {
    /// Enter at the end of `line`. A program goes on if more has reached the terminal together with it.
    fn enter(&mut self, key: KeyEvent, line: String, is_fast: bool) -> Option<Cmd> {
        let is_program = self.is_in_paste || (!line.trim().is_empty() && is_in_code(&format!("{line} ")));
        match if is_program { waiting::look_ahead(is_fast) } else { Waiting::Nothing } {
            Waiting::Nothing => None,
            Waiting::Something => {
                self.detour = Some(Detour::PasteGoesOn(String::new()));
                Some(Cmd::AcceptLine)
            }
            Waiting::NextReadTells => {
                self.held = Some(HeldEnter { line, empty_lines: 0, awaits_line_feed: key.0 == KeyCode::Enter });
                Some(Cmd::Move(Movement::EndOfBuffer))
            }
        }
    }

    /// The key that was waiting behind a held Enter.
    fn after_enter(&mut self, key: KeyEvent) -> Option<Cmd> {
        let held = self.held.as_mut()?;
        if is_line_end(key) {
            held.empty_lines += usize::from(key.0 == KeyCode::Enter || !held.awaits_line_feed);
            held.awaits_line_feed = key.0 == KeyCode::Enter;
            waiting::look_ahead(true);
            return Some(Cmd::Noop);
        }
        self.detour = match key {
            KeyEvent(KeyCode::Char(next), Modifiers::NONE) => Some(Detour::PasteGoesOn(next.to_string())),
            KeyEvent(KeyCode::Tab, _) => Some(Detour::PasteGoesOn("\t".to_owned())),
            KeyEvent(KeyCode::Char('D'), Modifiers::CTRL) => Some(Detour::EndOfInput),
            KeyEvent(KeyCode::Char('C'), Modifiers::CTRL) => {
                self.dropped = self.held.take()?.line;
                return Some(Cmd::Interrupt);
            }
            _ => None,
        };
        Some(Cmd::AcceptLine)
    }
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let (mut state, &key) = (self.state(), event.get(0)?);
        let (last_key, tab) = (state.last_key.replace(Instant::now()), state.tab.take());
        if state.held.is_some() {
            return state.after_enter(key);
        }
        let tab = tab.filter(|tab| tab.since.elapsed() < PASTE_SPEED);
        if is_line_end(key) {
            let is_fast = last_key.is_some_and(|last| last.elapsed() < PASTE_SPEED);
            let Some(tab) = tab else { return state.enter(key, context.line().to_owned(), is_fast) };
            // The editor has completed a word at the tab, so its line is not the one that was pasted.
            let line = state.pasted_line.insert(tab.before + &tab.after).clone();
            return state.enter(key, line, is_fast).or(Some(Cmd::AcceptLine));
        }
        let (before, after) = context.line().split_at(context.pos());
        let pasted = |tab: Tab, next: &str| Detour::PastedTab { before: tab.before + next, after: tab.after };
        state.detour = Some(match (key.0, key.1, tab) {
            (KeyCode::Char(next), Modifiers::NONE, Some(tab)) => pasted(tab, &next.to_string()),
            (KeyCode::Tab, _, Some(tab)) => pasted(tab, "\t"),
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

/// What has reached the terminal behind the key in hand.
mod waiting {
    use std::time::Duration;

    /// How long the rest of a paste may be behind, as it is over a network.
    const DELAY: Duration = Duration::from_millis(25);

    #[expect(dead_code, reason = "each system gives only some of these answers")]
    pub enum Waiting {
        Nothing,
        Something,
        /// The editor's next read gives a key if one is waiting, and otherwise the end of the input.
        NextReadTells,
    }

    /// The editor reads ahead into a buffer that we cannot see. So its reads are made not to wait, until it gives the
    /// terminal back in the mode that it found.
    #[cfg(unix)]
    pub fn look_ahead(is_fast: bool) -> Waiting {
        use rustix::event::{PollFd, PollFlags, poll};
        use rustix::termios::{OptionalActions, SpecialCodeIndex, tcgetattr, tcsetattr};
        if is_fast {
            let (input, delay) = (std::io::stdin(), DELAY.try_into().unwrap_or_default());
            let _ = poll(&mut [PollFd::new(&input, PollFlags::IN)], Some(&delay));
        }
        let changed = tcgetattr(std::io::stdin()).and_then(|mut mode| {
            mode.special_codes[SpecialCodeIndex::VMIN] = 0;
            mode.special_codes[SpecialCodeIndex::VTIME] = 0;
            tcsetattr(std::io::stdin(), OptionalActions::Now, &mode)
        });
        if changed.is_ok() { Waiting::NextReadTells } else { Waiting::Nothing }
    }

    /// The editor takes one event at a time, so the console still has the rest. One is Enter's own release.
    #[cfg(windows)]
    pub fn look_ahead(is_fast: bool) -> Waiting {
        use crossterm_winapi::{Console, Handle};
        let has_more = || {
            let events =
                Handle::current_in_handle().and_then(|input| Console::from(input).number_of_console_input_events());
            events.is_ok_and(|count| count > 1)
        };
        if is_fast && !has_more() {
            std::thread::sleep(DELAY);
        }
        if has_more() { Waiting::Something } else { Waiting::Nothing }
    }

    #[cfg(not(any(unix, windows)))]
    pub fn look_ahead(_is_fast: bool) -> Waiting {
        Waiting::Nothing
    }
}
