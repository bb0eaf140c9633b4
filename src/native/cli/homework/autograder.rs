//! The zip that Gradescope takes for an autograder. It needs no network.

use std::io::{Cursor, Write};
use std::path::{Component, Path};

use object::LittleEndian;
use object::elf::{EM_X86_64, FileHeader64, PT_INTERP};
use object::read::elf::{FileHeader, ProgramHeader};
use zip::ZipWriter;
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;

use crate::marking::assignments::{Homework, feedback, self_contained_copy};
use crate::native::files;
use crate::semantics::{Diagnostic, Result};

const SETUP: &str = include_str!("setup.sh");
const RUN: &str = include_str!("run_autograder");

/// Why Gradescope's machines could not run this program, if they could not.
fn misfit(program: &[u8]) -> Option<&'static str> {
    let Ok(header) = FileHeader64::<LittleEndian>::parse(program) else { return Some("it is not a Linux program") };
    if header.e_machine(LittleEndian) != EM_X86_64 {
        return Some("it is not for x86-64");
    }
    match header.program_headers(LittleEndian, program) {
        Ok(parts) if parts.iter().all(|part| part.p_type(LittleEndian) != PT_INTERP) => None,
        Ok(_) => Some("it is not static, so it needs this system's libraries"),
        Err(_) => Some("it is cut short"),
    }
}

fn binary(named: Option<&Path>) -> Result<Vec<u8>> {
    let own = || std::env::current_exe().map_err(|error| files::cannot("find", "this program", &error));
    let path = named.map_or_else(own, |path| Ok(path.to_owned()))?;
    let program = std::fs::read(&path).map_err(|error| files::cannot("read", path.display(), &error))?;
    let Some(reason) = misfit(&program) else { return Ok(program) };
    let name = named.map_or("this steplab".to_owned(), |path| path.display().to_string());
    let error = Diagnostic::usage(format!("Gradescope cannot run {name}: {reason}"));
    Err(error
        .hint("give `--binary FILE` a static steplab for Linux on x86-64; docs/installing.md says how to make one"))
}

/// Whether a file of this name lies in the assignment's folder or under it.
fn is_inside(name: &str) -> bool {
    !name.contains('\\') && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

fn zipped(homework: &Homework, program: &[u8]) -> ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, mode: u32, contents: &[u8]| -> ZipResult<()> {
        zip.start_file(name, SimpleFileOptions::default().unix_permissions(mode))?;
        Ok(zip.write_all(contents)?)
    };
    // A checkout on Windows may have given the scripts line ends that a shell refuses.
    add("setup.sh", 0o755, SETUP.replace('\r', "").as_bytes())?;
    add("run_autograder", 0o755, RUN.replace('\r', "").as_bytes())?;
    add("steplab", 0o755, program)?;
    add("unfinished.json", 0o644, feedback::gradescope_fallback(homework).as_bytes())?;
    add("assignment.toml", 0o644, self_contained_copy(homework, |name| !is_inside(name)).as_bytes())?;
    for file in homework.rule_files() {
        if let Some(name) = file.name.as_deref().filter(|name| is_inside(name)) {
            add(name, 0o644, file.text.as_bytes())?;
        }
    }
    Ok(zip.finish()?.into_inner())
}

pub fn autograder(homework: &Homework, named_binary: Option<&Path>) -> Result<Vec<u8>> {
    let made = zipped(homework, &binary(named_binary)?);
    made.map_err(|error| Diagnostic::usage(format!("cannot make the zip: {error}")))
}
