//! A run, as a numbered list of states.

use super::document;
use super::text::{code, flowing, prose, typewriter};
use crate::render::export::Run;
use crate::semantics::words::counted;
use crate::semantics::{Markup, Moment, RecordView, StackView, Style};

pub fn latex_trace(run: &Run, fragment: bool) -> String {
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

fn step(moment: &Moment) -> String {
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
    let bottom = if stack.omitted_values > 0 { format!("… {} more", stack.omitted_values) } else { "∅".to_owned() };
    let values: Vec<&str> = stack.values.iter().chain([&bottom]).map(String::as_str).collect();
    let mut rows = row("stack", &typewriter(&values.join(" :: ")));
    let mut above: Option<usize> = None;
    for record in &stack.records {
        let gap = above.replace(record.position).map_or(0, |above| above.saturating_sub(record.position + 1));
        if gap > 0 {
            rows += &row("", &format!(r"\emph{{{}}}", counted(gap, "more record")));
        }
        rows += &record_row(record);
    }
    rows
}

fn record_row(record: &RecordView) -> String {
    let omitted = (record.omitted_bindings > 0).then(|| format!("… {} more", record.omitted_bindings));
    let bindings = record.bindings.iter().map(|slot| format!("{} = {}", slot.name, slot.text));
    let bindings = typewriter(&format!("[{}]", bindings.chain(omitted).collect::<Vec<_>>().join(", ")));
    match &record.call {
        Some((link, program)) => row(
            &format!("record {}", record.position),
            &format!("link {link}, {bindings}, return to {}", typewriter(program)),
        ),
        None => row("global", &bindings),
    }
}
