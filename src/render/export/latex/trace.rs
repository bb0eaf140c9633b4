//! A run, as a numbered list of states.

use super::document;
use super::text::{code, flowing, prose, typewriter};
use crate::render::export::ExportedRun;
use crate::render::states::{records_with_gaps, values_text, write_bindings};
use crate::semantics::words::counted;
use crate::semantics::{Markup, RecordView, StackView, Style, TraceStep};

pub fn latex_trace(run: &ExportedRun, fragment: bool) -> String {
    let mut body =
        if fragment { String::new() } else { format!("\\section*{{A run in {}}}\n", prose(run.language.name())) };
    let mut expected = 0;
    for moment in run.moments {
        let skipped = moment.number.saturating_sub(expected.max(1));
        if skipped > 0 {
            body += "\\medskip\n";
            body += &row("", &format!(r"\emph{{{} not shown}}", counted(skipped, "step")));
        }
        expected = moment.number.saturating_add(1);
        body += &step(moment);
    }
    if !run.outcome.is_empty() {
        body += "\\medskip\n";
        body += &row(r"\bfseries outcome", &typewriter(run.outcome));
    }
    document(&body, fragment)
}

fn row(label: &str, content: &str) -> String {
    format!("\\slrow{{{label}}}{{{content}}}\n")
}

fn step(moment: &TraceStep) -> String {
    let chain = if moment.rules.is_empty() { "start".to_owned() } else { prose(&moment.chain_text()) };
    let mut rows = format!("\\slstep{{{}}}{{{chain}}}\n", moment.number);
    rows.extend(moment.state.stack.iter().map(stack_rows));
    rows += &row(if moment.state.stack.is_some() { "program" } else { "" }, &term(&moment.state.term));
    rows.extend(moment.printed.iter().flat_map(|text| text.split('\n')).map(|line| row("prints", &typewriter(line))));
    rows.extend(
        moment.write.iter().filter(|_| moment.state.stack.is_none()).map(|write| row("memory", &typewriter(write))),
    );
    rows
}

fn term(term: &Markup) -> String {
    let pieces = term.pieces(0..term.text.len());
    let pieces: Vec<String> = pieces.map(|(text, style)| flowing(&code(text), style == Some(Style::Redex))).collect();
    // A dear break between pieces, for a term without spaces.
    format!(r"{{\slfont {}}}", pieces.join(r"\penalty500{}"))
}

fn stack_rows(stack: &StackView) -> String {
    let mut rows = row("stack", &typewriter(&values_text(stack)));
    for (gap, record) in records_with_gaps(stack) {
        if gap > 0 {
            rows += &row("", &format!(r"\emph{{{}}}", counted(gap, "more record")));
        }
        rows += &record_row(record);
    }
    rows
}

fn record_row(record: &RecordView) -> String {
    let mut bindings = String::new();
    write_bindings(&mut bindings, record);
    let bindings = typewriter(&bindings);
    match &record.call {
        Some((link, program)) => row(
            &format!("record {}", record.position),
            &format!("link {link}, {bindings}, return to {}", typewriter(program)),
        ),
        None => row("global", &bindings),
    }
}
