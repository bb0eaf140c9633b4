//! Grade sheets, as CSV.

use super::page::harmless;

/// Who is to open a sheet.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum SheetForm {
    /// Plain UTF-8, for scripts and course sites.
    #[default]
    Plain,
    /// With the byte order mark without which Excel reads `José` as `JosÃ©`.
    Excel,
}

/// What a spreadsheet takes for the start of a formula.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// A cell that no spreadsheet takes for a formula, whichever separators it splits at.
fn cell(text: &str) -> String {
    let text = harmless(text, &[]);
    let guard = if text.trim_start().starts_with(FORMULA_SIGNS) { "'" } else { "" };
    let has_formula_after = |(at, _): (usize, &str)| text[at + 1..].starts_with(FORMULA_SIGNS);
    if text.contains([',', ';', '"']) || text.match_indices([' ', '|']).any(has_formula_after) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

pub fn csv(rows: &[Vec<String>], form: SheetForm) -> String {
    let (start, line_end) = match form {
        SheetForm::Plain => ("", "\n"),
        SheetForm::Excel => ("\u{feff}", "\r\n"),
    };
    let mut text = start.to_owned();
    for row in rows {
        let cells: Vec<String> = row.iter().map(|text| cell(text)).collect();
        text += &cells.join(",");
        text += line_end;
    }
    text
}

/// A number of points, to two decimals and with no needless zeros.
pub fn points_text(points: f64) -> String {
    format!("{points:.2}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
