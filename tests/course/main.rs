//! `steplab test`, and `steplab check` on a driver's output. With `driver` as its first argument, this program is
//! instead the interpreter under test.

mod bugs;
mod changes;
mod children;
mod class;
#[path = "../common/mod.rs"]
mod common;
mod driver;
mod outputs;
mod probes;
#[allow(dead_code, reason = "shared with tests/naive")]
#[path = "../naive/read.rs"]
mod read;
mod reports;
mod rule_files;
#[allow(dead_code, reason = "shared with tests/naive")]
#[path = "../naive/step.rs"]
mod step;
#[allow(dead_code, reason = "shared with tests/naive")]
#[path = "../naive/term.rs"]
mod term;

use common::Outcome;
use libtest_mimic::{Arguments, Trial};

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("driver") => driver::main(),
        Some("child") => children::main(),
        _ => {
            let trials = [
                bugs::trials(),
                children::trials(),
                changes::trials(),
                class::trials(),
                outputs::trials(),
                probes::trials(),
                reports::trials(),
                rule_files::trials(),
            ];
            libtest_mimic::run(&Arguments::from_args(), trials.into_iter().flatten().collect()).exit()
        }
    }
}

fn trial(name: impl Into<String>, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

/// A trial that runs only under `STEPLAB_THOROUGH`, unless it `is_quick`.
fn long_trial(name: impl Into<String>, is_quick: bool, test: impl FnOnce() + Send + 'static) -> Trial {
    trial(name, test).with_ignored_flag(!is_quick && std::env::var_os("STEPLAB_THOROUGH").is_none())
}

/// A trial for each function.
macro_rules! trials {
    ($($test:ident),* $(,)?) => {
        vec![$(crate::trial(format!("{}::{}", module_path!().trim_start_matches("course::"), stringify!($test)), $test)),*]
    };
}
use trials;

fn this_program() -> String {
    std::env::current_exe().unwrap().to_str().unwrap().to_owned()
}

/// Runs `steplab test` with `flags` on this program with `arguments`. Spaces part both.
fn test(flags: &str, arguments: &str) -> Outcome {
    let program = this_program();
    let words = ["test"].into_iter().chain(flags.split(' ')).chain(["--", &program]).chain(arguments.split(' '));
    common::steplab(&words.collect::<Vec<_>>(), "")
}

/// Our language for a driver such as `jsy4-2018`.
fn language_of(driver: &str) -> String {
    driver.replace("-2014", "").replace("-2015", "").replace("2018", "2016")
}

#[track_caller]
fn assert_has(outcome: &Outcome, status: i32, phrases: &[&str]) {
    let text = outcome.text();
    assert!(
        outcome.status == status && phrases.iter().all(|phrase| text.contains(phrase)),
        "{}\n{text}",
        outcome.status
    );
}
