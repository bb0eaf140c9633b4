//! Commands that never end, print without end or leave children behind, and Ctrl-C.

use std::fs::File;
use std::process::{Command, Stdio};
use std::time::Duration;

use libtest_mimic::Trial;

use crate::common::desk::Desk;
use crate::{assert_has, test, this_program, trials};

pub fn trials() -> Vec<Trial> {
    let mut all = trials![output_has_a_limit, a_hung_child_ends_with_its_own, a_child_that_is_left_behind_ends];
    #[cfg(unix)]
    all.extend(trials![ctrl_c_reports_and_leaves_nothing, a_terminal_shows_progress]);
    #[cfg(unix)]
    all.extend(trials![a_child_in_its_own_group_ends, nohup_is_honoured, a_path_with_a_space_stays_one_word]);
    #[cfg(target_os = "linux")]
    all.extend(trials![a_daemon_ends]);
    all.extend(trials![a_run_that_hangs_is_a_finding, an_interpreter_that_always_hangs_is_given_up]);
    all
}

fn hang() -> ! {
    // If steplab fails to end it, it must not outlive the tests by much.
    std::thread::sleep(Duration::from_secs(120));
    std::process::exit(0)
}

fn wait_until(is_done: impl Fn() -> bool) {
    let is_in_time = (0..6000).any(|_| is_done() || (std::thread::sleep(Duration::from_millis(10)), false).1);
    assert!(is_in_time, "it did not happen within a minute");
}

/// Starts a process that holds a lock on the file `lock` for as long as it lives.
#[allow(clippy::zombie_processes, reason = "it is meant to be left behind")]
fn start_grandchild() {
    Command::new(this_program()).args(["child", "lock"]).spawn().unwrap();
    wait_until(|| std::fs::exists("locked").unwrap());
}

fn assert_grandchild_ends(desk: &Desk) {
    wait_until(|| File::open(desk.path("lock")).unwrap().try_lock().is_ok());
}

/// This program as a command that misbehaves.
pub fn main() {
    let arguments: Vec<String> = std::env::args().skip(2).collect();
    match arguments[0].as_str() {
        "fail" => {
            eprintln!("error: Lab3.scala does not compile");
            std::process::exit(3);
        }
        "chat" => println!("PASS [hw09.scala:12]"),
        "mark" => std::fs::write(&arguments[1], "").unwrap(),
        "flood" => loop {
            println!("{:80}", "more");
        },
        "lock" => {
            let file = File::create("lock").unwrap();
            file.lock().unwrap();
            std::fs::write("locked", "").unwrap();
            hang();
        }
        "leave" => start_grandchild(),
        #[cfg(unix)]
        "hang-apart" => {
            let mut command = Command::new(this_program());
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
            command.args(["child", "lock"]).status().unwrap();
        }
        "build" if !std::fs::exists("own").unwrap() => {
            eprintln!("error: own: no such file");
            std::process::exit(1);
        }
        "build" => {}
        "sums" => {
            let program = std::io::read_to_string(std::io::stdin()).unwrap();
            println!("{}", crate::rule_files::sums(&program, arguments[1] == "lax"));
        }
        "tire" => {
            let program = std::io::read_to_string(std::io::stdin()).unwrap();
            let log = std::fs::read_to_string("log").unwrap_or_default() + &program;
            std::fs::write("log", &log).unwrap();
            if log.lines().count() > 4 {
                hang();
            }
            println!("1");
        }
        "hang" => {
            start_grandchild();
            hang();
        }
        // The driver, until it is given a program that holds the text.
        _ => {
            let program = std::io::read_to_string(std::io::stdin()).unwrap();
            if program.contains(&arguments[1]) {
                start_grandchild();
                hang();
            }
            let mut driver = Command::new(this_program());
            let mut driver = driver.arg("driver").args(&arguments[2..]).stdin(Stdio::piped()).spawn().unwrap();
            std::io::Write::write_all(&mut driver.stdin.take().unwrap(), program.as_bytes()).unwrap();
            std::process::exit(driver.wait().unwrap().code().unwrap());
        }
    }
}

fn output_has_a_limit() {
    assert_has(&test("--lang stack", "child flood"), 2, &["prints without end"]);
}

fn a_hung_child_ends_with_its_own() {
    let desk = Desk::new();
    let outcome = desk.run(&["test", "--lang", "stack", "--timeout", "2", "--", &this_program(), "child", "hang"], "");
    assert_has(&outcome, 2, &["does not end within 2 seconds"]);
    assert_grandchild_ends(&desk);
}

fn a_child_that_is_left_behind_ends() {
    let desk = Desk::new();
    assert_has(&desk.run(&["test", "--lang", "stack", "--", &this_program(), "child", "leave"], ""), 2, &["nothing"]);
    assert_grandchild_ends(&desk);
}

#[cfg(unix)]
fn a_child_in_its_own_group_ends() {
    let desk = Desk::new();
    let outcome =
        desk.run(&["test", "--lang", "stack", "--timeout", "2", "--", &this_program(), "child", "hang-apart"], "");
    assert_has(&outcome, 2, &["does not end within 2 seconds"]);
    assert_grandchild_ends(&desk);
}

#[cfg(target_os = "linux")]
fn a_daemon_ends() {
    let desk = Desk::new();
    let script = "setsid \"$0\" child lock >/dev/null 2>&1 & until [ -e locked ]; do sleep 0.1; done";
    assert_has(&desk.run(&["test", "--lang", "stack", "--", "sh", "-c", script, &this_program()], ""), 2, &["nothing"]);
    assert_grandchild_ends(&desk);
}

#[cfg(unix)]
fn nohup_is_honoured() {
    let desk = Desk::new();
    // The interpreter itself sends the hangup, so that it comes while the test runs.
    let test = ["test", "--lang", "stack", "--", "sh", "-c", "kill -HUP $PPID; sleep 0.3"];
    let mut nohup = Command::new("nohup");
    let output = nohup.arg(env!("CARGO_BIN_EXE_steplab")).args(test).current_dir(desk.folder()).output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("prints nothing"));
}

#[cfg(unix)]
fn a_path_with_a_space_stays_one_word() {
    let desk = Desk::new();
    desk.write("my files/own", "");
    for path in ["{dir}", "\"{dir}\""] {
        let line = format!("'{}' driver scala --debug --keep-going {path}", this_program());
        let test = ["test", "--lang", "scala", "--count", "0", "--", "sh", "-c", &line];
        let temporary = desk.path("my files");
        let outcome = crate::common::steplab_with(desk.folder(), &[("TMPDIR", temporary.to_str().unwrap())], &test, "");
        assert_has(&outcome, 0, &["46 of 46 rules passed"]);
    }
}

fn an_interpreter_that_always_hangs_is_given_up() {
    let desk = Desk::new();
    let outcome = desk.run(&["test", "--lang", "stack", "--timeout", "1", "--", &this_program(), "child", "tire"], "");
    assert_has(&outcome, 1, &["does not stop", "0 of 64 rules passed"]);
    assert!(desk.read("log").lines().count() <= 10, "{}", desk.read("log"));
}

fn a_run_that_hangs_is_a_finding() {
    let outcome = test("--lang stack --count 0 --json", "driver stack --bug=while-hangs");
    let [finding] = &outcome.json()[..] else { panic!("{outcome:?}") };
    assert!(finding["kind"] == "endless" && finding["suspects"][0] == "while", "{finding}");
}

/// A test that finds `div` wrong, and then hangs at the first `~`.
#[cfg(unix)]
fn stalling(desk: &Desk) -> Command {
    desk.write("temporary/own", "");
    let mut command = Command::new(env!("CARGO_BIN_EXE_steplab"));
    command.current_dir(desk.folder()).env("TMPDIR", desk.path("temporary"));
    command.args(["test", "--lang", "stack", "--timeout", "100", "--", &this_program()]);
    command.args(["child", "stall", "~", "stack", "--bug=division-swapped"]);
    command
}

#[cfg(unix)]
fn ctrl_c_reports_and_leaves_nothing() {
    ["INT", "TERM"].into_iter().for_each(interrupt);

    let desk = Desk::new();
    let mut child = Command::new(env!("CARGO_BIN_EXE_steplab"));
    child.current_dir(desk.folder()).args(["test", "--lang", "stack", "--", &this_program(), "child", "hang"]);
    let child = child.stdout(Stdio::piped()).spawn().unwrap();
    wait_until(|| desk.path("locked").exists());
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(3), "with no finding, it is still no pass");
}

#[cfg(unix)]
fn interrupt(signal: &str) {
    let desk = Desk::new();
    let child = stalling(&desk).stdout(Stdio::piped()).spawn().unwrap();
    wait_until(|| desk.path("locked").exists());
    let files = || desk.path("temporary").read_dir().unwrap().count();
    assert_eq!(files(), 2);
    Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("1. div") && text.contains("Interrupted"), "{text}");
    assert_eq!((output.status.code(), files()), (Some(1), 1));
    assert_grandchild_ends(&desk);
}

#[cfg(unix)]
fn a_terminal_shows_progress() {
    let desk = Desk::new();
    let mut terminal = rexpect::session::spawn_command(stalling(&desk), Some(60_000)).unwrap();
    terminal.exp_string("aimed programs: ").unwrap();
    terminal.send_control('c').unwrap();
    terminal.exp_string("Interrupted").unwrap();
}
