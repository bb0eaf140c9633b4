//! The module's one entry point. `web/src/protocol.ts` has the types of the requests and the answers.

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::analysis::{analyse, analyse_rules, decode};
use super::catalogue::catalogue;
use super::derivation::{ShownJudgment, derive};
use super::homework::{Assignments, HomeworkRequest, serve_homework};
use super::languages::{ChangedSettings, Languages, Program};
use super::outside::{Outside, PageHost};
use super::program_run::{ProgramRun, Wish, frame};
use super::prompt::{Prompt, Session, export};
use super::text::{file_place, screen};
use crate::render::{Page, Screen, rule_book};
use crate::repl::for_prompt;
use crate::semantics::{Diagnostic, Fault, Result};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Catalogue {},
    Describe {
        language: String,
    },
    RuleBookText {
        language: String,
    },
    Analyse {
        program: Program,
    },
    AnalyseRules {
        language: String,
        name: String,
        text: String,
    },
    Decode {
        name: String,
        language: String,
    },
    Frame {
        program: Program,
        wish: Wish,
    },
    Derive {
        program: Program,
        judgment: ShownJudgment,
    },
    Export {
        program: Program,
        name: String,
    },
    Start {
        session: Option<Session>,
        language: String,
        settings: ChangedSettings,
        columns: usize,
    },
    Submit {
        text: String,
        columns: usize,
    },
    Cancel {
        text: String,
        columns: usize,
    },
    LeaveLesson {
        columns: usize,
    },
    IsIn {
        language: String,
    },
    RuleFilesRead {},
    IsFinished {
        text: String,
    },
    Complete {
        text: String,
        cursor: usize,
    },
    Highlight {
        text: String,
    },
    #[serde(untagged)]
    Homework(HomeworkRequest),
}

#[derive(Default)]
struct Server {
    languages: Languages,
    run: Option<ProgramRun>,
    prompt: Option<Prompt>,
    assignments: Assignments,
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
        Err(error) => refusal(for_prompt(error)),
    };
    reply.to_string()
}

fn refusal(error: Diagnostic) -> Value {
    let screen = Screen { colour: false, ..screen(60) };
    json!({
        "kind": "refusal",
        "message": Page::drawn(screen, |page| page.diagnostic(&error, None)).trim_end(),
        "wasStopped": error.fault == Fault::Interrupted,
        "place": error.place.as_ref().and_then(file_place),
    })
}

fn started(prompt: &mut Option<Prompt>) -> Result<&mut Prompt> {
    prompt.as_mut().ok_or_else(|| Diagnostic::usage("the REPL has not started"))
}

impl Server {
    fn serve(&mut self, request: Request, outside: &Outside) -> Result<Value> {
        let Self { languages, run, prompt, assignments } = self;
        let host = |columns| PageHost { outside, columns: Some(columns) };
        Ok(match request {
            Request::Catalogue {} => catalogue(&languages.registry),
            Request::Describe { language } => languages.describe(&language, outside),
            Request::RuleBookText { language } => rule_book::markdown(&*languages.chosen(&language, outside)?).into(),
            Request::Analyse { program } => analyse(&program, languages, outside),
            Request::AnalyseRules { language, name, text } => {
                analyse_rules(&language, &name, &text, languages, outside)
            }
            Request::Decode { name, language } => decode(&name, &outside.bytes(), &language, &languages.registry)?,
            Request::Frame { program, wish } => {
                let language = languages.chosen(&program.language, outside)?;
                frame(run, program, language, wish, outside)?
            }
            Request::Derive { program, judgment } => {
                derive(&program, &*languages.chosen(&program.language, outside)?, judgment, outside)?
            }
            Request::Export { program, name } => {
                export(&program, languages.chosen(&program.language, outside)?, &name, outside)?;
                Value::Null
            }
            Request::Start { session: Some(session), .. } => prompt.insert(Prompt::restore(session, outside)?).status(),
            Request::Start { session: None, language, settings, columns } => {
                prompt.insert(Prompt::new(&language, &settings, &mut host(columns))).status()
            }
            Request::Submit { text, columns } => {
                started(prompt)?.submit(text, &mut host(columns));
                started(prompt)?.status()
            }
            Request::Cancel { text, columns } => {
                started(prompt)?.cancel(&text, &mut host(columns));
                started(prompt)?.status()
            }
            Request::LeaveLesson { columns } => {
                started(prompt)?.leave_lesson(&mut host(columns));
                started(prompt)?.status()
            }
            Request::IsIn { language } => {
                started(prompt)?.is_in(&language, languages.choice(&language, outside)).into()
            }
            Request::RuleFilesRead {} => started(prompt)?.rule_files_read(),
            Request::IsFinished { text } => started(prompt)?.is_finished(&text),
            Request::Complete { text, cursor } => started(prompt)?.complete(&text, cursor, outside),
            Request::Highlight { text } => started(prompt)?.highlight(&text),
            Request::Homework(request) => serve_homework(request, languages, assignments, outside)?,
        })
    }
}
