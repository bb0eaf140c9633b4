//! Sessions typed in a scratch folder.

pub use crate::common::desk::Desk;

/// A session as `:save` wrote it.
pub struct Session {
    pub text: String,
    /// The output of each entry.
    pub answers: Vec<String>,
}

impl Desk {
    pub fn assert_replays(&self, name: &str) {
        let outcome = self.run(&["replay", name], "");
        assert_eq!(outcome.status, 0, "{}", outcome.text());
    }

    /// Types `lines` and saves the session. Whatever `:save` writes must replay, so that is checked every time.
    pub fn session(&self, language: &str, lines: &[impl AsRef<str>]) -> Session {
        let input: String = lines.iter().flat_map(|line| [line.as_ref(), "\n"]).collect();
        let outcome = self.run(&["--lang", language], input + ":save --force typed.session\n");
        assert!(outcome.stdout.ends_with("Wrote typed.session.\n"), "{}", outcome.text());
        self.assert_replays("typed.session");
        let text = self.read("typed.session").strip_prefix("# steplab session 3\n").unwrap().to_owned();
        let mut answers: Vec<String> = Vec::new();
        for line in text.lines().filter(|line| !line.starts_with("# file")) {
            match line.split_once('>').map(|(prompt, _)| prompt) {
                Some("...") => {}
                Some(name) if is_prompt(name) => answers.push(String::new()),
                _ => answers.last_mut().unwrap().extend([line, "\n"]),
            }
        }
        Session { text, answers }
    }
}

fn is_prompt(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|character| character.is_alphanumeric() || character == '-')
}

impl Session {
    pub fn last(&self) -> &str {
        self.answers.last().unwrap().trim_end()
    }
}

/// A session that needs no files.
pub fn session(language: &str, lines: &[impl AsRef<str>]) -> Session {
    Desk::new().session(language, lines)
}

/// The number of the step that an answer shows.
pub fn step_shown(answer: &str) -> u64 {
    let number = |line: &str| line.trim_start().split_once("  ")?.0.parse().ok();
    answer.lines().find_map(number).unwrap_or_else(|| panic!("no step in {answer:?}"))
}

/// The text on one line, whatever width it was wrapped to.
pub fn unwrapped(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
