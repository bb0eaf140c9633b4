//! The rule files in `grammars/`, which are built into the program.

use std::rc::Rc;

use crate::semantics::{Source, file_name};

macro_rules! files {
    ($($stem:literal),*) => {
        &[$(($stem, include_str!(concat!("../../grammars/", $stem, ".rules")))),*]
    };
    ($folder:literal: $($stem:literal),*) => {
        &[$((concat!($folder, "-", $stem), include_str!(concat!("../../grammars/", $folder, "/", $stem, ".rules")))),*]
    };
}

const FILES: &[(&str, &str)] = files![
    "arith",
    "lambda",
    "lambda-by-name",
    "lambda-normal",
    "lambda-beta",
    "stlc",
    "fae",
    "imp",
    "jsy3",
    "jsy3-right-to-left",
    "jsy3-no-short-circuit"
];

/// The systems of a textbook, which are too many for a list of the languages. `FOLDER/NAME.rules` is `FOLDER-NAME`.
const SHELVED: &[(&str, &str)] = files!["copl": "nat", "comparenat1", "comparenat2", "comparenat3", "evalnatexp", "reducenatexp", "evalml1", "evalml1err",
    "evalml2", "evalml3", "namelessml3", "evalnamelessml3", "evalml4", "evalml5", "typingml4", "polytypingml4", "evalcontml1",
    "evalcontml4", "evalrefml3", "while"
];

/// What those extend, and is no language by itself.
const BASES: &[(&str, &str)] = files!["copl": "arithmetic"];

/// The stems of the built-in files that a list of the languages shows.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(stem, _)| stem)
}

/// The stems of the other built-in files.
pub fn shelved_names() -> impl Iterator<Item = &'static str> {
    SHELVED.iter().map(|&(stem, _)| stem)
}

/// The built-in file called `name`, in any letter case, with or without `.rules`.
pub fn built_in_file(name: &str) -> Option<Rc<Source>> {
    let name = name.to_ascii_lowercase();
    let wanted = name.strip_suffix(".rules").unwrap_or(&name);
    let &(stem, text) = FILES.iter().chain(SHELVED).chain(BASES).find(|(stem, _)| *stem == wanted)?;
    Some(Source::new(Some(format!("{stem}.rules")), text))
}

/// The built-in file that `file` extends by `name`. A shelved file, or a copy of one, looks on its own shelf first.
pub fn built_in_beside(file: &Source, name: &str) -> Option<Rc<Source>> {
    let folder = file_name(file.name.as_deref().unwrap_or_default()).split_once('-');
    folder
        .and_then(|(folder, _)| built_in_file(&format!("{folder}-{name}")).filter(|_| is_shelf(folder)))
        .or_else(|| built_in_file(name))
}

fn is_shelf(folder: &str) -> bool {
    shelved_names().any(|stem| stem.split_once('-').is_some_and(|(own, _)| own == folder))
}
