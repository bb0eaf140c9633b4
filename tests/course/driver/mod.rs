//! A student's interpreter, as the courses' drivers run it. It shares no code with steplab.
//!
//! Its arguments are `stack`, `scala` or `jsyLAB-YEAR`, then flags, then a file or a folder unless the program is on
//! standard input. `--bug=NAME` plants a bug, `--log=FILE` lists the programs, and `--own` reads more flags from `own`.

mod big_steps;
mod detours;
mod dump;
mod javascripty;
mod scala;
mod stack;
mod typing;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

static ARGUMENTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let mut arguments: Vec<String> = std::env::args().skip(2).collect();
    if arguments.iter().any(|argument| argument == "--own") {
        arguments.extend(std::fs::read_to_string("own").unwrap().split_whitespace().map(str::to_owned));
    }
    arguments
});

fn flag(name: &str) -> bool {
    ARGUMENTS.iter().any(|argument| argument.strip_prefix("--") == Some(name))
}

fn bug(name: &str) -> bool {
    ARGUMENTS.iter().any(|argument| argument.strip_prefix("--bug=") == Some(name))
}

/// Prints a line, as sbt or Windows would if asked.
fn say(text: impl AsRef<str>) {
    let (start, end) = if flag("sbt") { ("\x1b[0m[info] ", "\r") } else { ("", "") };
    text.as_ref().split('\n').for_each(|line| println!("{start}{line}{end}"));
}

fn throw(exception: impl Into<String>) -> ! {
    std::panic::resume_unwind(Box::new(exception.into()))
}

fn catch<T>(run: impl FnOnce() -> T) -> Result<T, String> {
    // Any other panic is a fault of this driver.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
        .map_err(|thrown| thrown.downcast::<String>().map_or("test.DriverError".to_owned(), |text| *text))
}

/// Runs one part of the JVM's `main`, and says whether it ended without an exception.
fn handle(run: impl FnOnce()) -> bool {
    match catch(run) {
        Ok(()) => return true,
        Err(exception) if flag("keep-going") => say(exception),
        Err(exception) => {
            let package = if exception.starts_with(char::is_uppercase) { "jsy.student.ast$" } else { "" };
            eprintln!("Exception in thread \"main\" {package}{exception}\n\tat Lab$.main(Lab.scala:1)");
            std::process::exit(1);
        }
    }
    false
}

fn run(text: &str, name: &str) {
    if let Some(log) = ARGUMENTS.iter().find_map(|argument| argument.strip_prefix("--log=")) {
        let mut log = std::fs::File::options().create(true).append(true).open(log).unwrap();
        std::io::Write::write_all(&mut log, text.as_bytes()).unwrap();
    }
    match ARGUMENTS[0].as_str() {
        "stack" => stack::main(text),
        "scala" => {
            if flag("debug") {
                say(format!("File: {name}"));
            }
            handle(|| say(scala::run(text)));
        }
        language => javascripty::main(language, text, name),
    }
}

pub fn main() {
    let Some(path) = ARGUMENTS[1..].iter().find(|argument| !argument.starts_with("--")).map(Path::new) else {
        return run(&std::io::read_to_string(std::io::stdin()).unwrap(), "-");
    };
    // A folder is taken in no fixed order.
    let files: Vec<PathBuf> = match path.read_dir() {
        Ok(entries) => entries.map(|entry| entry.unwrap().path()).collect(),
        Err(_) => vec![path.to_owned()],
    };
    for file in files {
        run(&std::fs::read_to_string(&file).unwrap(), &file.file_name().unwrap().to_string_lossy());
    }
}
