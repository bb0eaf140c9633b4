//! Gathers what a student handed in: a file, a folder or a zip. Nothing from a zip is written to disk.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::{files, paths};
use crate::marking::assignments::student::{Contents, HandedIn};
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Result, Source};
use crate::syntax::encodings::decode;

const MOST_FILES: usize = 1000;
/// Of one file of answers.
const MOST_FILE_BYTES: u64 = 4 << 20;
/// Of all that is read for one student, unpacked.
const MOST_BYTES: u64 = 32 << 20;
/// A zip's own list of its files is held in memory.
const MOST_ZIP_BYTES: u64 = 128 << 20;
/// A course site zips what a student has zipped.
const MOST_ZIP_LEVELS: usize = 3;

const FOR_A_PERSON: [&str; 19] = [
    "pdf", "png", "jpg", "jpeg", "gif", "heic", "heif", "webp", "bmp", "tif", "tiff", "svg", "doc", "docx", "odt",
    "rtf", "pages", "ps", "xopp",
];

/// One student's files, named from the student's own folder.
struct Gathering {
    files: Vec<HandedIn>,
    /// Files and folders met so far.
    entries: usize,
    bytes: u64,
}

fn refusal(name: &str, reason: &str) -> Diagnostic {
    Diagnostic::usage(format!("cannot read {name}: {reason}"))
}

impl Gathering {
    fn add(&mut self, name: &str, contents: Result<Contents>) {
        self.files.push(HandedIn { name: name.to_owned(), contents: contents.unwrap_or_else(Contents::Unreadable) });
    }

    /// Counts one more entry, and says so once if that is too many.
    fn has_room_for(&mut self, name: &str) -> bool {
        self.entries += 1;
        if self.entries == MOST_FILES + 1 {
            let reason = format!("more than {} files were handed in", grouped(MOST_FILES as u64));
            self.add(name, Err(refusal(name, &reason)));
        }
        self.entries <= MOST_FILES
    }

    /// What a zip says of a file's size is not trusted.
    fn bytes_of(&mut self, name: &str, reader: impl Read, most: u64) -> Result<Vec<u8>> {
        let room = MOST_BYTES.saturating_sub(self.bytes);
        let mut bytes = Vec::new();
        let read = reader.take(most.min(room) + 1).read_to_end(&mut bytes);
        self.bytes += bytes.len() as u64;
        read.map_err(|error| files::cannot("read", name, &error))?;
        match bytes.len() as u64 {
            length if length > most => Err(refusal(name, &format!("it is larger than {} MiB", most >> 20))),
            length if length > room => Err(refusal(name, &format!("more than {} MiB was handed in", MOST_BYTES >> 20))),
            _ => Ok(bytes),
        }
    }

    fn file(&mut self, name: &str, reader: impl Read, level: usize) {
        let extension = files::extension(Path::new(name));
        if FOR_A_PERSON.contains(&&*extension) {
            return self.add(name, Ok(Contents::ForAPerson));
        }
        let is_zip = extension == "zip";
        let bytes = match self.bytes_of(name, reader, if is_zip { MOST_BYTES } else { MOST_FILE_BYTES }) {
            Ok(bytes) => bytes,
            Err(error) => return self.add(name, Err(error)),
        };
        if is_zip {
            return self.zip(name, &format!("{name}/"), Cursor::new(bytes), level + 1);
        }
        let text = decode(&bytes).filter(|text| !text.starts_with("%PDF-"));
        let source = text.map(|text| Source::new(Some(name.to_owned()), text));
        self.add(name, Ok(source.map_or(Contents::ForAPerson, Contents::Text)));
    }

    fn zip(&mut self, name: &str, prefix: &str, reader: impl Read + Seek, level: usize) {
        if level > MOST_ZIP_LEVELS {
            return self.add(name, Err(refusal(name, "it lies inside too many other zips")));
        }
        let mut archive = match ZipArchive::new(reader) {
            Ok(archive) => archive,
            Err(error) => return self.add(name, Err(refusal(name, &format!("it is not a sound zip ({error})")))),
        };
        let listed = |index: usize| Some((archive.name_for_index(index)?.ok()?.replace('\\', "/"), index));
        let mut members: Vec<(String, usize)> = (0..archive.len()).filter_map(listed).collect();
        let is_passed_over =
            |part: &str| paths::is_litter_name(part) || (part.starts_with('.') && !part.trim_matches('.').is_empty());
        members.retain(|(member, _)| !member.ends_with('/') && !member.split('/').any(is_passed_over));
        members.sort();
        for (member, index) in members {
            let inner = format!("{prefix}{member}");
            if !self.has_room_for(&inner) {
                return;
            }
            match archive.by_index(index) {
                Ok(member) if member.is_symlink() => self.add(&inner, Err(refusal(&inner, "it is a link"))),
                Ok(mut member) => self.file(&inner, &mut member as &mut dyn Read, level),
                Err(error) => self.add(&inner, Err(refusal(&inner, &error.to_string()))),
            }
        }
    }

    fn on_disk(&mut self, path: &Path, name: &str, zip_prefix: &str) {
        // Opening a pipe would never end.
        let opened = match std::fs::metadata(path) {
            Ok(metadata) if !metadata.is_file() => Err(refusal(name, "it is not an ordinary file")),
            _ => File::open(path).map_err(|error| files::cannot("read", name, &error)),
        };
        match opened {
            Ok(file) if files::extension(path) != "zip" => self.file(name, file, 0),
            Ok(file) if file.metadata().is_ok_and(|metadata| metadata.len() <= MOST_ZIP_BYTES) => {
                self.zip(name, zip_prefix, std::io::BufReader::new(file), 1);
            }
            Ok(_) => self.add(name, Err(refusal(name, &format!("it is larger than {} MiB", MOST_ZIP_BYTES >> 20)))),
            Err(error) => self.add(name, Err(error)),
        }
    }

    /// A link is not followed, since it could lead to the teacher's files or to another student's.
    fn folder(&mut self, folder: &Path) {
        let mut pending: Vec<PathBuf> = vec![folder.to_owned()];
        while let Some(path) = pending.pop() {
            let inside = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().replace('\\', "/");
            if path != folder && !self.has_room_for(&inside) {
                return;
            }
            if path != folder && path.is_symlink() {
                self.add(&inside, Err(refusal(&inside, "it is a link")));
            } else if path.is_dir() {
                match paths::entries_of(&path) {
                    Ok(entries) => pending.extend(entries.into_iter().rev()),
                    Err(error) => self.add(&inside, Err(error)),
                }
            } else {
                self.on_disk(&path, &inside, &format!("{inside}/"));
            }
        }
    }
}

/// What is at `path`, as one student's work.
pub fn handed_in(path: &Path) -> Vec<HandedIn> {
    let mut gathering = Gathering { files: Vec::new(), entries: 0, bytes: 0 };
    if path == Path::new("-") {
        gathering.file("standard input", std::io::stdin().lock(), 0);
    } else if path.is_dir() {
        gathering.folder(path);
    } else {
        gathering.on_disk(path, &path.file_name().unwrap_or_default().to_string_lossy(), "");
    }
    gathering.files
}
