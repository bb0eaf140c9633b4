//! What is built in, for the page's menus.

use serde_json::{Value, json};

use crate::lang::Registry;
use crate::repl::{LESSON_GROUPS, LESSONS};
use crate::rule_files::{built_in_file, built_in_names, shelved_names};

pub fn catalogue(registry: &Registry) -> Value {
    let languages = registry.all().iter().map(|language| {
        json!({
            "name": language.name(),
            "summary": language.summary(),
            "extension": language.extensions().first().unwrap_or(&language.name()),
            "aliases": language.aliases(),
        })
    });
    let rule_files = built_in_names().filter_map(|stem| {
        let file = built_in_file(stem)?;
        // A stem alone means the language that is written in Rust, if there is one.
        let is_taken = registry.all().iter().any(|language| language.name() == stem);
        Some(json!({ "name": if is_taken { file.name.as_deref()? } else { stem }, "file": file.name, "text": file.text }))
    });
    let lessons = LESSONS.iter().enumerate().map(|(index, (name, text))| {
        let title = text.lines().nth(1).map_or(*name, |line| line.trim_start_matches(['#', ' ']));
        let group = LESSON_GROUPS.iter().rfind(|&&(_, first)| first <= index + 1).map_or("", |&(group, _)| group);
        json!({ "name": name, "title": title, "group": group })
    });
    json!({
        "languages": languages.collect::<Value>(),
        "ruleFiles": rule_files.collect::<Value>(),
        "shelved": shelved_names().collect::<Value>(),
        "lessons": lessons.collect::<Value>(),
    })
}
