//! What `steplab check` prints: a verdict for each file, as text or JSON, and then a summary or a grade sheet.

use serde_json::{Map, Value, json};

use super::context::Status as Exit;
use crate::marking::drawing::draw_report;
use crate::marking::interpreters::Marking;
use crate::marking::{FileMarks, Status, Verdict};
use crate::render::sheet::{self, SheetForm};
use crate::render::{Page, json};
use crate::semantics::words::counted;
use crate::semantics::{Markup, Place, Style};

/// The marks on what a file holds.
pub enum Work {
    Written(FileMarks),
    /// By a course's driver.
    Printed(Marking),
}

impl Work {
    fn status(&self) -> Status {
        match self {
            Self::Written(report) => report.verdict.status,
            Self::Printed(marking) => marking.status,
        }
    }

    pub fn exit(&self) -> Exit {
        match self {
            _ if self.status() == Status::Correct => Exit::Success,
            Self::Written(FileMarks { verdict: Verdict { is_limit: true, .. }, .. })
            | Self::Printed(Marking { is_limit: true, .. }) => Exit::Limit,
            _ => Exit::Wrong,
        }
    }
}

pub struct Marked {
    pub name: String,
    pub work: Work,
    pub exit: Exit,
}

/// What is kept of a file once its verdict has been shown.
pub struct Row {
    name: String,
    status: Status,
    problems: Vec<Status>,
    pub exit: Exit,
}

pub fn verdict_json(verdict: &Verdict) -> Value {
    let mut fields = json!({
        "status": verdict.status,
        "step": verdict.step,
        "message": verdict.text(),
        "line": verdict.place.as_ref().map(Place::line),
        "skipped": verdict.skipped,
    });
    if let Some(tree) = &verdict.tree {
        let wrong_nodes = tree.wrong_nodes.iter().map(|node| {
            json!({ "line": node.place.line(), "column": node.place.column(), "rule": node.rule, "message": node.message })
        });
        fields["nodes"] = json!(tree.nodes);
        fields["wrong_nodes"] = wrong_nodes.collect();
    }
    fields
}

impl Marked {
    pub fn json(&self) -> String {
        let FileMarks { verdict, problems } = match &self.work {
            Work::Written(report) => report,
            Work::Printed(marking) => return json::line(&marking.json(&self.name)),
        };
        let mut fields = Map::from_iter([("file".to_owned(), json!(self.name))]);
        if let Value::Object(own) = verdict_json(verdict) {
            fields.extend(own);
        }
        fields.insert("problems".to_owned(), problems.iter().map(verdict_json).collect());
        json::line(&fields)
    }

    pub fn draw(&self, page: &mut Page) {
        match &self.work {
            Work::Written(report) => draw_report(page, &self.name, report),
            Work::Printed(marking) => marking.draw(page, &self.name),
        }
    }

    pub fn into_row(self) -> Row {
        let problems = match &self.work {
            Work::Written(report) => report.problems.iter().map(|problem| problem.status).collect(),
            Work::Printed(marking) => marking.problems.iter().map(|problem| problem.status).collect(),
        };
        Row { name: self.name, status: self.work.status(), problems, exit: self.exit }
    }
}

/// How the class did. With an assignment of so many `problems`, also how it did on each.
pub fn summary(page: &mut Page, rows: &[Row], problems: Option<usize>) {
    let tally = |statuses: Vec<Status>| {
        let count = |wanted: Status| {
            format!("{} {}", statuses.iter().filter(|&&status| status == wanted).count(), wanted.word())
        };
        [Status::Correct, Status::Wrong, Status::Unreadable].map(count).join(", ")
    };
    page.verbatim("");
    for index in 0..problems.unwrap_or(0) {
        let statuses = rows.iter().map(|row| row.problems.get(index).copied().unwrap_or(row.status));
        page.paragraph(format!("problem {}: {}", index + 1, tally(statuses.collect())));
    }
    let all = tally(rows.iter().map(|row| row.status).collect());
    page.paragraph(Markup::styled(Style::Heading, format!("{}: {all}", counted(rows.len(), "file"))));
}

pub fn grade_sheet(rows: &[Row], problems: Option<usize>, form: SheetForm) -> String {
    let columns = problems.or(rows.iter().map(|row| row.problems.len()).max()).unwrap_or(0).max(1);
    let titles = (1..=columns).map(|number| format!("problem {number}")).collect();
    let mut table = vec![[vec!["file".to_owned()], titles, vec!["score".to_owned(), "status".to_owned()]].concat()];
    for row in rows {
        let cell = |index: usize| match row.problems.get(index) {
            Some(status) => status.word(),
            None if row.problems.is_empty() && (index == 0 || problems.is_some()) => row.status.word(),
            None => "",
        };
        let cells: Vec<String> = (0..columns).map(|index| cell(index).to_owned()).collect();
        let score = cells.iter().filter(|cell| *cell == Status::Correct.word()).count();
        table.push([vec![row.name.clone()], cells, vec![score.to_string(), row.status.word().to_owned()]].concat());
    }
    sheet::csv(&table, form)
}
