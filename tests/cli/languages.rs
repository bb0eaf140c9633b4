//! How a language is chosen: by name, by edition, by extension and by what a program holds.

use crate::common::desk::Desk;
use crate::common::{Outcome, steplab, steplab_with};

/// The language of `run --json`, and the whole outcome.
fn chosen(desk: &Desk, variable: &str, args: &[&str]) -> (String, Outcome) {
    let outcome =
        steplab_with(desk.folder(), &[("STEPLAB_EDITION", variable)], &[&["run", "--json"], args].concat(), "");
    (outcome.result()["lang"].as_str().unwrap().to_owned(), outcome)
}

#[test]
fn an_edition_picks_among_the_languages_of_a_jsy_file() {
    let desk = Desk::new();
    desk.write("3.jsy", "1 + 1").write("4.jsy", "(x: number) => x").write("5.jsy", "var x = 1; x");
    for (edition, languages) in [
        ("2014", ["jsy3", "jsy4", "jsy5"]),
        ("2016", ["jsy3", "jsy4-2016", "jsy5-2016"]),
        ("2024", ["jsy3-2024", "jsy4-2024", "jsy5-2024"]),
    ] {
        for (file, language) in ["3.jsy", "4.jsy", "5.jsy"].into_iter().zip(languages) {
            let by_flag = chosen(&desk, "2024", &["--edition", edition, file]);
            for (found, outcome) in [by_flag, chosen(&desk, edition, &[file])] {
                assert_eq!((found.as_str(), outcome.status, outcome.stderr.as_str()), (language, 0, ""));
            }
        }
    }
}

#[test]
fn a_name_keeps_its_meaning_in_any_edition() {
    let desk = Desk::new();
    desk.write("a.jsy3", "1 + true");
    assert_eq!(chosen(&desk, "2024", &["--lang", "JSY3-2016", "-e", "1"]).0, "jsy3");
    assert_eq!(chosen(&desk, "2024", &["--lang", "jsy3", "-e", "1 + true"]).1.result()["value"], "2");
    for args in [&["--edition", "2024", "--lang", "jsy3", "-e", "1 + true"][..], &["--edition", "2024", "a.jsy3"]] {
        let (_, outcome) = chosen(&desk, "", args);
        assert_eq!(outcome.result()["value"], "2");
        assert!(outcome.stderr.starts_with("warning") && outcome.stderr.contains("--lang jsy3-2024"), "{outcome:?}");
    }
}

#[test]
fn what_only_later_editions_read_runs_in_the_newest_and_says_so() {
    let desk = Desk::new();
    for (program, language) in [
        ("var a = 1; ref b = a; b", "jsy5-2024"),
        ("name n = 1 + 1; n", "jsy4-2016"),
        ("var a = null; ref b = a; b", "jsy5-2016"),
    ] {
        let (found, outcome) = chosen(&desk, "", &["-e", program]);
        assert!(found == language && outcome.status == 0 && outcome.stderr.contains(language), "{outcome:?}");
    }
    // A mistake that no edition accepts is reported by the first, and an edition that is asked for is never left.
    assert_eq!(chosen(&desk, "", &["-e", "var x = 1 +"]).0, "jsy5");
    let (found, outcome) = chosen(&desk, "2024", &["-e", "name n = 1; n"]);
    assert!(found.ends_with("2024") && outcome.stdout.contains("2016"), "{outcome:?}");
}

#[test]
fn a_wrong_edition_is_refused_and_a_replay_ignores_the_variable() {
    let desk = Desk::new();
    desk.write("a.session", "# steplab session 2\njsy3> 1 + true\n2\n");
    let run =
        |variable, args: &[&str]| steplab_with(desk.folder(), &[("STEPLAB_EDITION", variable)], args, "1 + true\n");
    let refused = run("2020", &["run", "-e", "1"]);
    assert!(refused.status == 2 && refused.stderr.contains("STEPLAB_EDITION"), "{refused:?}");
    assert_eq!(run("", &["run", "--edition", "24", "-e", "1"]).status, 2);
    assert_eq!(["2020", "2024"].map(|variable| run(variable, &["replay", "a.session"]).status), [0, 0]);
    assert!(run("2024 ", &[]).stderr.contains("TypeErrorArith2"));
}

#[test]
fn an_answer_key_is_correct_whatever_edition_it_is_checked_in() {
    let desk = Desk::new();
    for flags in [["--edition", "2024"], ["--lang", "jsy3"]] {
        let args = [&["trace", "--format", "steps", "-e", "1 + 2 + 3"], &flags[..]].concat();
        let key = steplab_with(desk.folder(), &[("STEPLAB_EDITION", "2024")], &args, "").stdout;
        for variable in ["", "2024"] {
            let checked = steplab_with(desk.folder(), &[("STEPLAB_EDITION", variable)], &["check", "-"], &key);
            assert_eq!(checked.status, 0, "{key}{checked:?}");
        }
    }
}

#[test]
fn a_rule_of_another_edition_is_placed() {
    let error = |args: &[&str]| steplab(args, "").stderr;
    assert!(error(&["rules", "--lang", "jsy3-2024", "DoPlusNumber"]).contains("the 2014 edition (jsy3)"));
    assert!(error(&["trace", "--only", "DoRefDecl", "-e", "var x = 1; x"]).contains("the 2024 edition (jsy5-2024)"));
    assert!(steplab(&["rules", "DoRefDecl"], "").stdout.starts_with("jsy5-2024: Small steps"));
}

#[test]
fn the_rule_book_has_five_languages_in_each_edition() {
    let languages = |flags: &[&str]| {
        let rules = steplab(&[&["rules", "--json"], flags].concat(), "").json();
        let mut names: Vec<String> = rules.iter().map(|rule| rule["lang"].as_str().unwrap().to_owned()).collect();
        names.dedup();
        names
    };
    assert_eq!(languages(&[]), ["jsy3", "jsy4", "jsy5", "stack", "scala"]);
    assert_eq!(languages(&["--edition", "2016"]), ["jsy3", "jsy4-2016", "jsy5-2016", "stack", "scala"]);
}

#[test]
fn the_help_names_what_the_registry_has() {
    let help = steplab(&["--help"], "").stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    for (args, end) in [(["--lang", "?"], "and scala"), (["--edition", "?"], "and 2024")] {
        let error = steplab(&[&["run", "-e", "1"], &args[..]].concat(), "").stderr;
        let known = error.lines().next().unwrap().split_once("there are ").unwrap().1;
        assert!(known.ends_with(end) && help.contains(&known.replace(" and ", " or ")), "{known}");
    }
}
