//! Reads an assignment and its rule files from disk.

use std::path::Path;

use crate::marking::assignments::{Defaults, Homework, load};
use crate::native::cli::context::Context;
use crate::native::files;
use crate::semantics::{Result, Source};

/// Whether the assignment at `path` is TOML, and not a sheet of one problem on each line.
pub fn is_homework(path: &Path) -> bool {
    files::extension(path) == "toml"
}

pub fn read_homework(context: &Context, path: &Path, requires_rules: bool) -> Result<Homework> {
    let (folder, limits) = (files::folder(path), context.limits());
    let mut read = |name: &str| -> Result<Option<std::rc::Rc<Source>>> {
        context.spare(&folder.join(name))?;
        files::read_rule_file(&folder.join(name), &limits)
    };
    // A rule file that `--lang` names is found from here, and those in the assignment from its folder.
    let language = context.lang_flag.as_deref().map(|name| files::language_from(folder, name));
    let budget = |limits| context.flags.over(limits);
    let defaults = Defaults { language: language.as_deref(), requires_rules, budget: Some(&budget) };
    load(&context.read(path)?, &mut read, &context.registry, &defaults)
}
