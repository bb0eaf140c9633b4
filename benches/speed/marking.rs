//! What marking costs where the work is mostly prose, is long and wrong, or never ends.

use anyhow::{Result, ensure};

use crate::measure::{STEPLAB, measure, measure_ending};

/// A key to so many statements, in which the last step is wrong.
fn long_and_wrong(statements: usize) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let key = folder.path().join("key.txt");
    let program = (0..statements).map(|number| format!("const x{number} = {number}; ")).collect::<String>() + "1 + 2";
    let path = key.display().to_string();
    measure(STEPLAB, &["trace", "--format", "steps", "--lang", "jsy3", "--output", &path, "-"], &program)?;
    let key = std::fs::read_to_string(key)?;
    ensure!(key.contains("\n--> 3 "), "the key does not end in 3");
    Ok(key.replace("\n--> 3 ", "\n--> 4 "))
}

pub fn section() -> Result<()> {
    let prose =
        (0..2000).map(|line| format!("On line {line} we explain why the left operand of the sum goes first.\n"));
    let essay = prose.collect::<String>() + "\n1 + 2\n--> 4\n";
    let first_step = (0..400).map(|number| format!("const x{number} = {number} + 1; ")).collect::<String>() + "x0";
    let first_step = format!("{first_step}\n--> {}\n", first_step.replacen("0 + 1", "2", 1));
    let omega = "(λx. x x) (λx. x x)\n--> ...\n".to_owned();
    let jobs: [(&str, &[&str], String, i32); 4] = [
        ("2,000 lines of prose and a wrong step", &[], essay, 1),
        ("a wrong first step in 400 statements", &[], first_step, 1),
        ("a wrong last step in 400 statements", &[], long_and_wrong(400)?, 1),
        ("`Ω --> ...` in a rule file", &["--lang", "lambda"], omega, 0),
    ];
    println!("| `check` on | seconds | peak MB |\n|---|--:|--:|");
    for (title, flags, text, status) in jobs {
        let run = measure_ending(status, STEPLAB, &[&["check", "-"], flags].concat(), &text)?;
        println!("| {title} | {:.3} | {:.0} |", run.seconds, run.megabytes);
    }
    Ok(())
}
