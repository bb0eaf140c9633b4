//! A pseudo-terminal of 80 by 24. Each test waits for what it expects, so a slow machine only makes it slow.

use std::process::Command;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::desk::Desk;

/// The editor turns bracketed paste on once it has the terminal, just before each prompt.
pub const READY: &str = "\x1b[?2004h";

pub struct Terminal(pub PtySession);

impl Terminal {
    /// Runs `steplab ARGUMENTS` by the shell, with the desk as its home.
    pub fn spawn(desk: &Desk, arguments: &str, variables: &[(&str, &str)]) -> Self {
        Self::spawn_after(desk, "", arguments, variables)
    }

    /// The same, after the shell has run `setup`.
    pub fn spawn_after(desk: &Desk, setup: &str, arguments: &str, variables: &[(&str, &str)]) -> Self {
        let mut command = Command::new("/bin/sh");
        command
            .args([
                "-c",
                &format!("stty cols 80 rows 24; {setup} exec \"$0\" {arguments}"),
                env!("CARGO_BIN_EXE_steplab"),
            ])
            .current_dir(desk.folder());
        command.env_clear().env("HOME", desk.folder()).env("TERM", "xterm").env("NO_COLOR", "1");
        command.envs(variables.iter().copied());
        let mut session = spawn_command(command, Some(120_000)).unwrap();
        session.process_mut().set_kill_timeout(Some(1000));
        Self(session)
    }

    pub fn open(desk: &Desk, arguments: &str) -> Self {
        let mut terminal = Self::spawn(desk, arguments, &[]);
        terminal.expect(READY);
        terminal
    }

    pub fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Waits for `text`, and gives what came before it.
    pub fn expect(&mut self, text: &str) -> String {
        // rexpect gives each byte as a character.
        let bytes: Vec<u8> = self.0.exp_string(text).unwrap().chars().map(|byte| byte as u8).collect();
        String::from_utf8_lossy(&bytes).replace("\r\n", "\n")
    }

    /// Presses `keys`, and checks that the screen shows `expected` before the next prompt.
    pub fn answers(&mut self, keys: &str, expected: &str) -> String {
        self.press(keys);
        let shown = self.expect(READY);
        assert!(shown.contains(expected), "{keys:?} gave {shown:?}");
        shown
    }

    /// Pastes `text` between brackets, as most terminals do, and presses Enter.
    pub fn pastes(&mut self, text: &str, expected: &str) -> String {
        self.answers(&format!("\x1b[200~{}\x1b[201~\r", text.replace("\r\n", "\n").replace('\n', "\r")), expected)
    }

    pub fn leave(mut self) -> String {
        self.press("\x04");
        let rest = self.0.exp_eof().unwrap();
        assert!(matches!(self.0.process().wait(), Ok(WaitStatus::Exited(_, 0))));
        rest
    }
}
