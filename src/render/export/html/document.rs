//! The page, with the run in it. `page.js` documents the data that is written here.

use indexmap::IndexSet;
use serde_json::{Map, Value, json};

use super::panels;
use crate::render::export::ExportedRun;
use crate::render::layout::width;
use crate::semantics::{Layout, Machine, Markup, State};

/// The window's size is not known yet, so a term is laid out for each of these numbers of columns.
const WIDTHS: [usize; 4] = [30, 44, 58, 80];
/// Each after those that it imports.
const MODULES: [&str; 5] = [
    include_str!("elements.js"),
    include_str!("diagram.js"),
    include_str!("panels.js"),
    include_str!("controls.js"),
    include_str!("page.js"),
];

/// The memory or the stack at each step of a run. A step's own cells can only be had from the machine, as it goes.
#[derive(Default)]
pub struct Stores {
    cells: Table,
    stores: Table,
    of_steps: Vec<usize>,
}

impl Stores {
    /// Adds that of the next step of the page, at which `machine` stands.
    pub fn add(&mut self, state: &State, machine: &dyn Machine) {
        const MOST_CELLS: usize = 48;
        let memory = || panels::memory(machine, MOST_CELLS, |cell| self.cells.index(&cell).into());
        let store = panels::stack(state).or_else(memory);
        self.of_steps.push(self.stores.index(&store.into()));
    }
}

pub fn html_page(run: &ExportedRun, stores: Stores) -> String {
    // Only `<` can end a script or open a comment in one, and JSON has it only in strings.
    let data = data(run, stores).replace('<', r"\u003c");
    let script = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    // The data goes in last, so that no placeholder is looked for in a program's text.
    include_str!("page.html")
        .replacen("/* STYLE */", include_str!("panels.css"), 1)
        .replacen("/* SCRIPT */", &script.collect::<Vec<_>>().join("\n"), 1)
        .replacen("/* DATA */", &data, 1)
}

/// Values that are written once and referred to by index, since a step leaves most lines and stores as they were.
#[derive(Default)]
struct Table(IndexSet<String>);

impl Table {
    fn index(&mut self, value: &Value) -> usize {
        self.0.insert_full(value.to_string()).0
    }

    fn written(self) -> String {
        format!("[{}]", Vec::from_iter(self.0).join(",\n"))
    }
}

fn data(run: &ExportedRun, stores: Stores) -> String {
    let mut lines = Table::default();
    let mut rules = Map::new();
    let mut steps = Vec::new();
    for (step, store) in run.steps.iter().zip(stores.of_steps) {
        panels::add_rule(&mut rules, run.language, step);
        let mut record = panels::applied(step);
        record["layouts"] = layouts(&step.state.term, &mut lines);
        record["source"] = json!(panels::source(step));
        record["printed"] = json!(step.printed);
        record["store"] = json!(store);
        steps.push(record.to_string());
    }
    format!(
        "{{\"language\":{},\"outcome\":{},\"unfolded\":{},\"rules\":{},\n\"lines\":{},\n\"cells\":{},\n\"stores\":{},\n\"steps\":[{}]}}",
        json!(run.language.name()),
        json!(run.outcome),
        run.steps.first().is_some_and(|step| step.layout == Layout::Whole),
        Value::Object(rules),
        lines.written(),
        stores.cells.written(),
        stores.stores.written(),
        steps.join(",\n")
    )
}

fn layouts(term: &Markup, table: &mut Table) -> Value {
    let mut indices =
        |lines: Vec<Markup>| Value::from_iter(lines.iter().map(|line| table.index(&panels::pieces(line))));
    let needed = WIDTHS.partition_point(|&columns| columns < width(&term.text)) + 1;
    let layout = |&columns: &usize| {
        let (folded, whole) = panels::term_lines(term, columns);
        json!([columns, indices(folded), whole.map(&mut indices)])
    };
    WIDTHS.iter().take(needed).map(layout).collect()
}
