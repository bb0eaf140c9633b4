//! Builds the lessons in `sessions/` into the binary, so that `:tutorial` works wherever it is installed.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=sessions");
    let mut paths: Vec<PathBuf> =
        fs::read_dir("sessions")?.map(|entry| fs::canonicalize(entry?.path())).collect::<io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "session"));
    paths.sort();
    let rows: String = paths
        .iter()
        .map(|path| format!("({:?}, include_str!({path:?})),\n", path.file_stem().unwrap_or_default()))
        .collect();
    let folder = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(PathBuf::from(folder).join("lessons.rs"), format!("&[{rows}]"))
}
