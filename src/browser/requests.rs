//! The module's one entry point. `web/src/protocol.ts` has the types of the requests and the answers.

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::analysis::{analyse, analyse_rules, decode};
use super::catalogue::catalogue;
use super::languages::{Languages, Program};
use super::outside::Outside;
use super::program_run::{ProgramRun, Wish, frame};
use super::prompt::{Prompt, Session, export};
use super::text::screen;
use crate::render::Page;
use crate::semantics::{Diagnostic, Result};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Catalogue {},
    Analyse { program: Program },
    AnalyseRules { name: String },
    Decode { name: String, bytes: Vec<u8>, language: String },
    Frame { program: Program, wish: Wish },
    Export { program: Program, name: String },
    Start { session: Option<Session>, columns: usize },
    Submit { text: String, columns: usize },
    Cancel { text: String, columns: usize },
    IsFinished { text: String },
    Complete { text: String, cursor: usize },
    Highlight { text: String },
}

#[derive(Default)]
struct Server {
    languages: Languages,
    run: Option<ProgramRun>,
    prompt: Option<Prompt>,
}

thread_local! {
    static SERVER: RefCell<Server> = {
        // Otherwise a panic would be a trap that says nothing.
        std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&format!("internal error: {panic}"))));
        RefCell::default()
    };
}

/// If this throws, the module must not be used again.
#[wasm_bindgen]
pub fn answer(request: &str, outside: &Outside) -> String {
    let request = serde_json::from_str(request).map_err(|error| Diagnostic::usage(format!("bad request: {error}")));
    let reply = match request.and_then(|request| SERVER.with_borrow_mut(|server| server.serve(request, outside))) {
        Ok(value) => json!({ "kind": "answer", "value": value }),
        Err(error) => {
            let screen = crate::render::Screen { colour: false, ..screen(60) };
            json!({ "kind": "refusal", "message": Page::drawn(screen, |page| page.diagnostic(&error, None)).trim_end() })
        }
    };
    reply.to_string()
}

impl Server {
    fn prompt(&mut self) -> Result<&mut Prompt> {
        self.prompt.as_mut().ok_or_else(|| Diagnostic::usage("the REPL has not started"))
    }

    fn serve(&mut self, request: Request, outside: &Outside) -> Result<Value> {
        Ok(match request {
            Request::Catalogue {} => catalogue(&self.languages.registry),
            Request::Analyse { program } => analyse(&program, &mut self.languages, outside),
            Request::AnalyseRules { name } => analyse_rules(&name, &mut self.languages, outside),
            Request::Decode { name, bytes, language } => decode(&name, &bytes, &language, &self.languages.registry)?,
            Request::Frame { program, wish } => {
                let language = self.languages.chosen(&program.language, outside)?;
                frame(&mut self.run, program, language, wish, outside)?
            }
            Request::Export { program, name } => {
                export(&program, self.languages.chosen(&program.language, outside)?, &name, outside)?;
                Value::Null
            }
            Request::Start { session, columns } => {
                self.prompt.insert(Prompt::start(session, columns, outside)?).status()
            }
            Request::Submit { text, columns } => {
                self.prompt()?.submit(text, columns, outside);
                self.prompt()?.status()
            }
            Request::Cancel { text, columns } => {
                self.prompt()?.cancel(&text, columns, outside);
                self.prompt()?.status()
            }
            Request::IsFinished { text } => self.prompt()?.is_finished(&text),
            Request::Complete { text, cursor } => self.prompt()?.complete(&text, cursor, outside),
            Request::Highlight { text } => self.prompt()?.highlight(&text),
        })
    }
}
