//! What the worker lends the module: files, a screen, a clock and the chance to be stopped.

use std::path::Path;
use std::rc::Rc;

use wasm_bindgen::prelude::wasm_bindgen;

use super::text::screen;
use crate::render::Page;
use crate::render::export::panels::pieces;
use crate::repl::{FileKind, Host, Stream};
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Fault, Limits, Observer, Result, Source, file_name};

#[wasm_bindgen]
extern "C" {
    /// The class of this name in `web/src/worker.ts`.
    pub type Outside;
    #[wasm_bindgen(method)]
    fn show(this: &Outside, pieces: &str);
    #[wasm_bindgen(method, js_name = mayGoOn)]
    fn may_go_on(this: &Outside, steps: f64) -> bool;
    /// Whether a poll has told some run of this request to stop.
    #[wasm_bindgen(method, js_name = hasStopped)]
    pub fn has_stopped(this: &Outside) -> bool;
    #[wasm_bindgen(method)]
    pub fn read(this: &Outside, name: &str) -> Option<String>;
    #[wasm_bindgen(method)]
    fn names(this: &Outside) -> Vec<String>;
    #[wasm_bindgen(method)]
    pub fn bytes(this: &Outside) -> Vec<u8>;
    #[wasm_bindgen(method)]
    fn wrote(this: &Outside, name: &str) -> bool;
    #[wasm_bindgen(method)]
    fn write(this: &Outside, name: &str, text: &str);

    /// In milliseconds.
    #[wasm_bindgen(js_namespace = performance)]
    pub fn now() -> f64;
    #[wasm_bindgen(js_namespace = Math)]
    fn random() -> f64;
}

impl Observer for &Outside {
    fn print(&mut self, _line: &str) -> Result<()> {
        Ok(())
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        Outside::poll(self, steps)
    }
}

impl Outside {
    /// The file that `path` ends in, since the page has no folders.
    pub fn source(&self, path: &str) -> Option<Rc<Source>> {
        self.read(file_name(path)).map(|text| Source::new(Some(path.to_owned()), text))
    }

    pub fn poll(&self, steps: u64) -> Result<()> {
        let stopped = || Diagnostic::new(Fault::Interrupted, format!("stopped at step {}", grouped(steps)));
        self.may_go_on(steps as f64).then_some(()).ok_or_else(stopped)
    }
}

pub struct PageHost<'o> {
    pub outside: &'o Outside,
    /// How wide the screen is. Without one, nothing is shown or downloaded.
    pub columns: Option<usize>,
}

/// The page has no folders, so a path means the file of its last name.
impl Host for PageHost<'_> {
    fn show(&mut self, _stream: Stream, draw: &dyn Fn(&mut Page)) {
        if let Some(columns) = self.columns {
            self.outside.show(&pieces(&Page::marked(screen(columns), draw)).to_string());
        }
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.outside.poll(steps)
    }

    fn random(&mut self) -> u64 {
        (random() * 2f64.powi(53)) as u64
    }

    fn kind(&self, path: &Path) -> Option<FileKind> {
        match file_name(&path.to_string_lossy()) {
            "" | "." => Some(FileKind::Folder),
            name => self.outside.names().iter().any(|known| known == name).then_some(FileKind::File),
        }
    }

    fn read(&self, path: &Path, name: &str, limits: &Limits) -> Result<String> {
        match self.outside.read(file_name(&path.to_string_lossy())) {
            Some(text) if text.len() > limits.source_bytes() => Err(limits.source_too_large()),
            Some(text) => Ok(text),
            None => Err(Diagnostic::usage(format!("cannot read {name}: there is no such file"))
                .hint(format!("this document has {}; the menu New adds others", self.outside.names().join(", ")))),
        }
    }

    fn write(&mut self, path: &Path, text: &str) -> Result<()> {
        if self.columns.is_some() {
            self.outside.write(file_name(&path.to_string_lossy()), text);
        }
        Ok(())
    }

    fn wrote(&self, path: &Path) -> bool {
        self.outside.wrote(file_name(&path.to_string_lossy()))
    }

    fn is_interactive(&self) -> bool {
        true
    }

    fn list(&self, _folder: &Path) -> Vec<String> {
        self.outside.names()
    }
}
