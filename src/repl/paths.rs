//! Paths as people type them, drag them in, and find them in transcripts from another system.

use std::path::{Component, Path, PathBuf};

use super::host::Host;

/// `spelling` without the quotes or backslashes that a shell would take away.
pub fn unquoted(spelling: &str) -> String {
    let inside = |quote: char| spelling.strip_prefix(quote)?.strip_suffix(quote);
    if let Some(bare) = inside('\'').or(inside('"')) {
        return bare.replace("'\\''", "'");
    }
    let mut bare = String::new();
    let mut characters = spelling.chars().peekable();
    while let Some(character) = characters.next() {
        // Before anything else, a backslash is Windows's separator.
        let is_escaped = |next: &char| character == '\\' && " ()[]{}&'\"!$#;,*?<>|=~`".contains(*next);
        bare.push(characters.next_if(|next| !cfg!(windows) && is_escaped(next)).unwrap_or(character));
    }
    bare
}

/// `spelling` unquoted, and with `/` between its parts.
pub fn portable(spelling: &str) -> String {
    unquoted(spelling).replace('\\', "/")
}

pub fn file_name(spelling: &str) -> String {
    crate::semantics::file_name(&unquoted(spelling)).to_owned()
}

/// The stem of the rule file that `spelling` names, if it names one.
pub fn rule_file_stem(spelling: &str) -> Option<String> {
    let name = file_name(spelling);
    name.rsplit_once('.').filter(|(_, end)| end.eq_ignore_ascii_case("rules")).map(|(stem, _)| stem.to_owned())
}

pub fn extension(spelling: &str) -> String {
    file_name(spelling).rsplit_once('.').map(|(_, end)| end.to_lowercase()).unwrap_or_default()
}

pub fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The path that `spelling` names. In a transcript, a path starts from the transcript's own folder.
pub fn resolve(host: &dyn Host, spelling: &str, transcript: Option<&Path>) -> PathBuf {
    let at_home = |text: &str| text.strip_prefix("~/").and_then(|rest| Some(host.home()?.join(rest)));
    let readings =
        [&unquoted(spelling), spelling, &portable(spelling)].map(|text| at_home(text).unwrap_or(text.into()));
    let beside =
        transcript.into_iter().flat_map(|transcript| readings.iter().map(|path| folder(transcript).join(path)));
    beside.chain(readings.clone()).find(|path| host.kind(path).is_some()).unwrap_or(readings[0].clone())
}

/// The way from `folder` to `path`, as a transcript writes it.
pub fn relative(path: &Path, folder: &Path) -> Option<String> {
    let way = pathdiff::diff_paths(path, folder)?;
    let part = |part: Component| match part {
        Component::Prefix(_) | Component::RootDir => None,
        part => part.as_os_str().to_str().map(str::to_owned),
    };
    let text = way.components().map(part).collect::<Option<Vec<_>>>()?.join("/");
    (portable(&text) == text).then_some(text)
}
