//! The rule files in `grammars/`, which are built into the program.

use std::rc::Rc;

use crate::semantics::Source;

macro_rules! files {
    ($($stem:literal),*) => {
        &[$(($stem, include_str!(concat!("../../grammars/", $stem, ".rules")))),*]
    };
}

const FILES: &[(&str, &str)] = files![
    "arith",
    "lambda",
    "lambda-by-name",
    "lambda-normal",
    "stlc",
    "fae",
    "imp",
    "jsy3",
    "jsy3-right-to-left",
    "jsy3-no-short-circuit"
];

/// The stems of the built-in files.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(stem, _)| stem)
}

/// The built-in file called `name`, in any letter case, with or without `.rules`.
pub fn built_in_file(name: &str) -> Option<Rc<Source>> {
    let name = name.to_ascii_lowercase();
    let &(stem, text) = FILES.iter().find(|(stem, _)| *stem == name.strip_suffix(".rules").unwrap_or(&name))?;
    Some(Source::new(Some(format!("{stem}.rules")), text))
}
