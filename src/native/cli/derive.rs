//! `steplab type` and `steplab derive`.

use std::cell::RefCell;

use super::arguments::{Derive, Format, Input, JudgmentFlag};
use super::run::{Destination, ProgramOutput};
use super::{Context, Job, Status, format_for};
use crate::documents::{self, DRAWN_DEPTH};
use crate::render::export;
use crate::render::json::{self, Report};
use crate::semantics::{Judgment, Recorder, Result, RunContext};

impl Context {
    pub(super) fn type_of(&mut self, input: &Input, json: bool) -> Status {
        let Job { language, entry } = self.job_for(input, Some(Judgment::Type));
        let answer = entry.and_then(|entry| {
            language.require(Judgment::Type)?;
            language.session().type_of(&entry, &mut Recorder::off())
        });
        let error = answer.as_ref().err().cloned();
        let answer = answer.unwrap_or_default();
        answer.ty.iter().filter(|_| !json).for_each(|ty| self.console.show(|page| page.verbatim(ty)));
        self.conclude(Report { language: language.name(), answer, error, ..Report::default() }, json)
    }

    pub(super) fn derive(&mut self, derive: &Derive) -> Result<Status> {
        let format = format_for("derive", &derive.formatting, &[])?;
        let judgment = derive
            .judgment
            .map(|flag| if matches!(flag, JudgmentFlag::Type) { Judgment::Type } else { Judgment::Eval });
        let Job { language, entry } = self.job_for(&derive.input, judgment);
        let depth = derive.depth.unwrap_or(if format == Format::Text { DRAWN_DEPTH } else { usize::MAX });
        let limits = self.limits();
        let mut output =
            ProgramOutput { console: &RefCell::new(&mut self.console), destination: Destination::Dropped, limits };
        let derived = entry.and_then(|entry| {
            documents::derive(
                &*language,
                &*language.session(),
                &entry,
                (judgment, depth),
                &mut RunContext::new(limits, &mut output),
            )
        });
        let (derivation, outcome) = match derived {
            Ok(derived) => derived,
            Err(error) => {
                return Ok(self.conclude(
                    Report { language: language.name(), error: Some(error), ..Report::default() },
                    format == Format::Json,
                ));
            }
        };
        match format {
            Format::Json => self.console.write(&json::derivation(&derivation)),
            Format::Latex => self.console.write(&export::latex_derivation(&derivation, derive.formatting.fragment)?),
            _ => self.console.show(|page| page.derivation(&derivation)),
        }
        Ok(outcome.map_or_else(|error| self.fail(&error, Some(language.name())), |()| Status::Success))
    }
}
