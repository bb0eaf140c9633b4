//! Where a long term may break into lines, going by the shape of its form.

use super::grammar::{Form, Piece};
use super::spelling::word_length;

/// Whether a form is a statement and then the rest, as `c; c` and `let x = e in e` are.
pub fn is_sequence(form: &Form) -> bool {
    form.has_right_edge && matches!(&form.row[..], [_, .., before, _] if before.text == ";" || before.text == "in")
}

/// Lines break before a keyword that follows a hole, and before a hole unless that keyword comes before it.
pub fn may_break_before(row: &[Piece], index: usize) -> bool {
    let is_joining_word = |at: usize| {
        at > 0 && row[at - 1].terminal.is_none() && row[at].terminal.is_some() && word_length(&row[at].text) > 0
    };
    is_joining_word(index)
        || (row[index].terminal.is_none() && !is_joining_word(index - 1) && (index > 1 || row[0].terminal.is_none()))
}
