//! Measures the `dist` binary, beside CPython and Node where they are on PATH, and prints Markdown tables.
//!
//! `cargo bench -- NAME` runs only that section; `main` lists them.

mod conditions;
mod derivations;
mod homework;
mod interpreters;
mod marking;
mod measure;
mod rule_files;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use self::measure::{STEPLAB, TRIES, converse, measure, measure_ending};

const LANGUAGES: [&str; 5] = ["jsy3", "jsy4", "jsy5", "scala", "stack"];

const LATER_EDITIONS: [&str; 5] = ["jsy4-2016", "jsy5-2016", "jsy3-2024", "jsy4-2024", "jsy5-2024"];

fn path(workload: &str, extension: &str) -> String {
    format!("{}/benches/programs/{workload}.{extension}", env!("CARGO_MANIFEST_DIR"))
}

/// A workload's text, if the language can express it. jsy5 runs jsy4's where it has none of its own.
fn program(workload: &str, language: &str) -> Option<String> {
    let language = language.split('-').next()?;
    let read = |extension: &str| fs::read_to_string(path(workload, extension)).ok();
    read(language).or_else(|| read("jsy4").filter(|_| language == "jsy5"))
}

fn steps_of(result: &str) -> Result<f64> {
    serde_json::from_str::<Value>(result)?["steps"].as_f64().context("no step count")
}

fn compare() -> Result<()> {
    println!(
        "| workload | run by | seconds | × CPython | × Node | M steps/s | peak MB |\n|---|---|--:|--:|--:|--:|--:|"
    );
    for (workload, answer) in [("fib", "2178309"), ("loop", "10000000"), ("closures", "2000000"), ("list", "1000000")] {
        let mut rivals = [None; 2];
        for (slot, (command, extension)) in rivals.iter_mut().zip([("python3", "py"), ("node", "js")]) {
            let Some(executable) = real_executable(command) else { continue };
            let rival = measure(&executable, &[&path(workload, extension)], "")?;
            ensure!(rival.tail == answer, "{command} gave {} for {workload}", rival.tail);
            println!("| {workload} | {command} | {:.3} | | | | {:.0} |", rival.seconds, rival.megabytes);
            *slot = Some(rival.seconds);
        }
        for &language in LANGUAGES.iter().chain(LATER_EDITIONS.iter().filter(|_| workload == "fib")) {
            let Some(text) = program(workload, language) else { continue };
            let run = measure(STEPLAB, &["run", "--json", "--lang", language, "-"], &text)?;
            ensure!(run.tail.contains(&format!("\"{answer}\"")), "{language} gave {} for {workload}", run.tail);
            let [python, node] =
                rivals.map(|rival| rival.map_or(String::new(), |seconds| format!("{:.2}", run.seconds / seconds)));
            let rate = steps_of(&run.tail)? / run.seconds / 1e6;
            println!(
                "| {workload} | {language} | {:.3} | {python} | {node} | {rate:.0} | {:.0} |",
                run.seconds, run.megabytes
            );
        }
    }
    Ok(())
}

/// The interpreter behind a command, so that a version manager's wrapper script is not timed with it.
fn real_executable(command: &str) -> Option<String> {
    let query =
        if command == "node" { ["-p", "process.execPath"] } else { ["-c", "import sys; print(sys.executable)"] };
    Some(String::from_utf8(Command::new(command).args(query).output().ok()?.stdout).ok()?.trim().to_owned())
}

fn trace() -> Result<()> {
    println!("| language | start-up, ms | `trace` of fib(20), steps/s | the same with `--json` |\n|---|--:|--:|--:|");
    for language in LANGUAGES {
        let text = program("fib", language).context("no fib")?.replace("32", "20");
        let arguments = ["trace", "--max-steps", "1000000", "--lang", language, "-", "--json"];
        let (plain, json) = (measure(STEPLAB, &arguments[..6], &text)?, measure(STEPLAB, &arguments, &text)?);
        let start_up = measure(STEPLAB, &["run", "--lang", language, "-e", "1"], "")?.seconds * 1e3;
        let steps = steps_of(&json.tail)?;
        println!("| {language} | {start_up:.1} | {:.0} | {:.0} |", steps / plain.seconds, steps / json.seconds);
    }
    Ok(())
}

fn debugger() -> Result<()> {
    println!(
        "| program | `run` to the end, s | `:goto 30000000`, s | × `run` | `:back`, ms | peak MB |\n|---|--:|--:|--:|--:|--:|"
    );
    // The loops are cut to about as many steps as fib(32) takes, 31.7 million.
    for (workload, language, bound) in [("fib", "jsy3", ""), ("loop", "jsy5", "4000000"), ("loop", "stack", "3500000")]
    {
        let text = program(workload, language).context("no program")?.replace("10000000", bound);
        let run = measure(STEPLAB, &["run", "--lang", language, "-e", &text], "")?.seconds;
        let (mut goto, mut back, mut megabytes) = (f64::INFINITY, 0f64, 0f64);
        for _ in 0..TRIES {
            let dialogue = [(":goto 30000000", "30000000  "), (":back", "29999999  ")];
            let (seconds, peak) = converse(&["debug", "--lang", language, "-e", &text], &dialogue)?;
            (goto, back, megabytes) = (goto.min(seconds[0]), back.max(seconds[1] * 1e3), megabytes.max(peak));
        }
        println!(
            "| {workload} in {language} | {run:.3} | {goto:.3} | {:.2} | {back:.1} | {megabytes:.0} |",
            goto / run
        );
    }
    Ok(())
}

/// A class's homework in `folder`: the answer keys of different sheets, with a wrong last step in every fourth.
fn write_homework(folder: &Path, students: usize) -> Result<()> {
    for student in 0..students {
        let (language, seed) = (LANGUAGES[student % 3], student.to_string());
        let arguments = ["exercise", "--answers", "--count", "3", "--lang", language, "--seed", &seed];
        let key = String::from_utf8(Command::new(STEPLAB).args(arguments).output()?.stdout)?;
        let slip = if student % 4 == 0 { "--> 'a slip'\n" } else { "" };
        fs::write(folder.join(format!("{student}.txt")), format!("{}\n{slip}", key.trim_end()))?;
    }
    Ok(())
}

fn teaching() -> Result<()> {
    println!("| work | seconds | per second |\n|---|--:|--:|");
    let folder = tempfile::tempdir()?;
    write_homework(folder.path(), 1000)?;
    let marked = measure_ending(1, STEPLAB, &["check", &folder.path().to_string_lossy()], "")?.seconds;
    println!("| `check` on 1,000 files of three problems | {marked:.3} | {:.0} files |", 1000.0 / marked);

    let rules = format!("{}/grammars/jsy3.rules", env!("CARGO_MANIFEST_DIR"));
    let loaded = measure(STEPLAB, &["run", "--lang", &rules, "-e", "1"], "")?.seconds;
    println!("| start, load `jsy3.rules` and run `1` | {loaded:.3} | |");
    let fib = "(function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) })(20)";
    let run = measure(STEPLAB, &["run", "--json", "--lang", &rules, "-"], fib)?;
    ensure!(run.tail.contains("\"6765\""), "jsy3.rules gave {}", run.tail);
    println!("| fib(20) by `jsy3.rules` | {:.3} | {:.0} steps |", run.seconds, steps_of(&run.tail)? / run.seconds);
    Ok(())
}

fn scaling() -> Result<()> {
    type Case = (&'static str, usize, &'static [&'static str], fn(usize) -> String);
    const RUN: &[&str] = &["run", "-"];
    let cases: [Case; 11] = [
        ("steps", 1_000_000, RUN, |n| format!("(function f(i) {{ return i < {n} ? f(i + 1) : i }})(0)")),
        ("garbage cells", 1_000_000, RUN, |n| {
            format!("(function f(i: number): number {{ var o = {{ i: i }}; return i < {n} ? f(o.i + 1) : i }})(0)")
        }),
        ("recursion depth", 300_000, RUN, |n| format!("(function f(i) {{ return i < {n} ? 1 + f(i + 1) : 0 }})(0)")),
        ("appends to a string", 300_000, RUN, |n| {
            format!("(function f(i: number, s: string): string {{ return i < {n} ? f(i + 1, s + 'x') : s }})(0, '')")
        }),
        ("statements", 10_000, RUN, |n| {
            (0..n)
                .map(|i| format!("const x{} = x0 + x{i}\n", i + 1))
                .fold("const x0 = 1\n".to_owned(), |all, line| all + &line)
        }),
        ("terms of a sum", 10_000, RUN, |n| "1 + ".repeat(n) + "1"),
        ("statements, by `imp.rules`", 1000, &["run", "--lang", "imp", "-"], |n| "x := 1; ".repeat(n) + "skip"),
        ("stack commands", 100_000, &["run", "--lang", "stack", "-"], |n| "1 |> x ".repeat(n / 2)),
        ("REPL entries", 10_000, &["--lang", "jsy5"], |n| (0..n).map(|i| format!("var x{i} = {i}\n")).collect()),
        ("REPL entries on one stack", 10_000, &["--lang", "stack"], |n| "1\n".repeat(n)),
        ("transcript entries", 10_000, &["replay", "-"], |n| {
            let exchanges = (0..n).map(|i| format!("jsy3> const x{i} = {i}\nx{i} = {i}\n"));
            std::iter::once("# steplab session 2\n".to_owned()).chain(exchanges).collect()
        }),
    ];
    println!("| what grows | from | seconds | peak MB | at 10×: seconds | peak MB |\n|---|--:|--:|--:|--:|--:|");
    for (name, size, arguments, input) in cases {
        let (small, large) =
            (measure(STEPLAB, arguments, &input(size))?, measure(STEPLAB, arguments, &input(10 * size))?);
        println!(
            "| {name} | {size} | {:.3} | {:.0} | {:.3} | {:.0} |",
            small.seconds, small.megabytes, large.seconds, large.megabytes
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let sections = [
        ("compare", compare as fn() -> Result<()>),
        ("trace", trace),
        ("debugger", debugger),
        ("teaching", teaching),
        ("conditions", conditions::section),
        ("marking", marking::section),
        ("derivations", derivations::section),
        ("rule_files", rule_files::section),
        ("interpreters", interpreters::section),
        ("homework", homework::section),
        ("scaling", scaling),
    ];
    for (name, section) in sections {
        if chosen.is_empty() {
            // A child's peak memory is never less than its parent's, so each section starts afresh.
            ensure!(Command::new(std::env::current_exe()?).arg(name).status()?.success(), "{name} failed");
        } else if chosen.iter().any(|choice| choice == name) {
            section()?;
            println!();
        }
    }
    Ok(())
}
