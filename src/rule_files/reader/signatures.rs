//! Reads the `judgment`, `relation` and `function` lines.

use super::merge::{JudgmentText, Merged};
use super::outline::Text;
use super::rows::{Word, row, span_of, words};
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::grammar::{Grammar, Piece, SortId, row_text};
use crate::rule_files::terms::spelling::{ARROWS, is_arrow, is_bracket, is_further_arrow, spellings, word_length};
use crate::semantics::Result;
use crate::semantics::words::{listed, quoted};

const MOST_SIGNATURES: usize = u64::BITS as usize;
const MOST_PROCEDURES: usize = 500;

/// Which signs give a judgment outputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrows {
    /// Only [`ARROWS`].
    Basic,
    /// Also the further ones, and those whose tag is a sort's name.
    All,
}

/// `judgment A means B`
pub struct ShortText {
    pub row: Vec<Piece>,
    pub sorts: Vec<SortId>,
    pub meaning: Text,
}

#[derive(Default)]
pub struct Signatures {
    /// The functions in the order of their declarations, and then the judgments.
    pub procedures: Vec<Procedure>,
    pub short_forms: Vec<ShortText>,
    /// Some judgment would have had other outputs with only the basic arrows.
    pub has_further_arrows: bool,
}

pub fn read(grammar: &mut Grammar, merged: &Merged, arrows: Arrows) -> Result<Signatures> {
    let mut signatures = Signatures::default();
    for (head, _) in merged.functions.values() {
        signatures.check_room(head)?;
        signatures.procedures.push(function(grammar, head)?);
    }
    for judgment in &merged.judgments {
        signatures.check_room(&judgment.head)?;
        signatures.judgment(grammar, judgment, arrows)?;
    }
    Ok(signatures)
}

fn head_words(grammar: &Grammar, head: &Text) -> Result<Vec<Word>> {
    let words = words(grammar, head)?;
    match words.iter().find(|word| word.is_dots()) {
        Some(dots) => Err(head.mistake_at(&dots.span, "this line names only sorts, so it cannot have dots").hint(
            "give the sequence a sort, as in `es ::= e1, …, en`, and write `es` here; rules may then have the dots",
        )),
        None => Ok(words),
    }
}

fn function(grammar: &mut Grammar, head: &Text) -> Result<Procedure> {
    let mut words = head_words(grammar, head)?;
    let opens_arguments = |next: &Word| next.is("(") || (next.is("⟦") && !next.is_spaced);
    if let [name, next, ..] = &mut words[..]
        && word_length(&name.text) > 0
        && opens_arguments(next)
    {
        name.sort = None;
    }
    let example =
        "write it as in `function f(v, n) = b` or `function ⟦a⟧(σ) = n`, with the cases on indented lines below";
    // A word after a comma or an opening parenthesis, or as the result, was meant as a sort.
    let is_stranger = |pair: &&[Word]| {
        (pair[0].is("(") || pair[0].is(",") || pair[0].is("⟦") || pair[0].is("="))
            && pair[1].sort.is_none()
            && word_length(&pair[1].text) > 0
    };
    if let Some([_, word]) = words.windows(2).find(is_stranger) {
        return Err(head.mistake_at(&word.span, format!("there is no sort `{}`", word.text)).hint(example));
    }
    let is_whole = matches!(&words[..], [call @ .., equals, result]
        if equals.is("=") && result.sort.is_some() && call.iter().any(|word| word.sort.is_none()));
    if !is_whole {
        return Err(head.mistake("this does not give a function's name and sorts").hint(example));
    }
    let (row, sorts) = row(grammar, head, &words)?;
    Ok(Procedure {
        is_function: true,
        inputs: sorts.len() - 1,
        outputs: 1,
        signatures: vec![sorts],
        row,
        ..Procedure::default()
    })
}

/// Makes one terminal of each `-d->`, and with all the arrows of each `→v` whose tag is a sort's name.
fn join_tags(words: &mut Vec<Word>, arrows: Arrows) -> bool {
    let mut has_joined_sort = false;
    for at in 0.. {
        let Some([first, tag, next]) = words.get(at..at + 3) else { break };
        let has_tag = first.sort.is_none() && !tag.is_spaced && word_length(&tag.text) > 0;
        let is_shaft = first.text.chars().all(|sign| "-=~".contains(sign));
        let length = if has_tag && is_shaft && tag.sort.is_none() && !next.is_spaced && is_arrow(&next.text) {
            3
        } else if has_tag && first.text != ":" && is_arrow(&first.text) && tag.sort.is_some() && next.is_spaced {
            let is_tag = arrows == Arrows::All && (next.sort.is_some() || ["⟨", "<", "("].contains(&&*next.text));
            has_joined_sort |= is_tag;
            1 + usize::from(is_tag)
        } else {
            1
        };
        let parts = &words[at..at + length];
        let joined =
            Word { text: parts.iter().map(|word| &*word.text).collect(), span: span_of(parts), ..first.clone() };
        words.splice(at..at + length, [joined]);
    }
    has_joined_sort
}

/// The arrow of `text` without its tag, if it is a tagged arrow in one terminal.
pub fn untagged(text: &str) -> Option<&str> {
    let start = text.find(char::is_alphabetic).filter(|&start| start > 0)?;
    let after = &text[start + word_length(&text[start..])..];
    Some(if after.is_empty() { &text[..start] } else { after }).filter(|arrow| is_arrow(arrow))
}

/// Takes the note that starts with `keyword` off the end of `words`, unless that is one of the judgment's own words.
fn take_note(words: &mut Vec<Word>, keyword: &str) -> Option<Vec<Word>> {
    let at = words.iter().rposition(|word| word.is(keyword))?;
    let is_judgment =
        words[..at].iter().any(|word| word.sort.is_none()) && words[..at].iter().any(|word| word.sort.is_some());
    // `Γ ⊢ e gives T` has the word itself, and a new metavariable after it.
    let is_named_before = |word: &Word| word.sort.is_none() || words[..at].iter().any(|own| own.text == word.text);
    let (note, has_gap) = (&words[at + 1..], words[at].span.start > words[at.max(1) - 1].span.end + 1);
    let is_note = !note.is_empty() && (has_gap || note.iter().all(is_named_before));
    (is_judgment && is_note).then(|| words.split_off(at))
}

/// The holes that a `gives` note names.
fn given(head: &Text, words: &[Word], note: &[Word]) -> Result<Vec<usize>> {
    let holes: Vec<&str> = words.iter().filter(|word| word.sort.is_some()).map(|word| &*word.text).collect();
    let hole = |name: &Word| {
        let found: Vec<usize> = (0..holes.len()).filter(|&hole| holes[hole] == name.text).collect();
        match found[..] {
            [only] => Ok(only),
            [] => Err(head
                .mistake_at(&name.span, format!("{} is not a hole of this judgment", quoted(&name.text)))
                .hint(format!(
                    "its holes are {}",
                    listed(&holes.iter().map(|hole| quoted(hole)).collect::<Vec<_>>(), "and")
                ))),
            _ => Err(head
                .mistake_at(&name.span, format!("`{}` names {} holes of this judgment", name.text, found.len()))
                .hint("number the holes, as in `judgment n1 plus n2 is n3  gives n3`")),
        }
    };
    note[1..].iter().filter(|word| ![",", "and", "nothing"].iter().any(|joiner| word.is(joiner))).map(hole).collect()
}

/// Where in `row` its arrow is.
fn arrow(row: &[Piece], arrows: Arrows) -> Option<usize> {
    let last = |is_wanted: &dyn Fn(&str) -> bool| {
        row.iter().rposition(|piece| piece.terminal.is_some() && is_wanted(&piece.text))
    };
    let is_basic = |text: &str| ARROWS.contains(&spellings(untagged(text).unwrap_or(text))[0]);
    let is_further = |text: &str| arrows == Arrows::All && is_further_arrow(untagged(text).unwrap_or(text));
    last(&is_basic).or_else(|| last(&is_further))
}

/// The sign or the word before the hole `first` of `row`, which parts the earlier holes from the rest.
fn divider(row: &[Piece], first: usize) -> Option<usize> {
    let holes: Vec<usize> = (0..row.len()).filter(|&at| row[at].terminal.is_none()).collect();
    let between = holes[first.checked_sub(1)?] + 1..*holes.get(first)?;
    let is_inside = row[..between.start].iter().filter(|piece| is_bracket(&piece.text)).count() % 2 == 1
        && !row[between.clone()].iter().any(|piece| is_bracket(&piece.text));
    between.rev().find(|&at| !is_inside && !is_bracket(&row[at].text) && row[at].text != ",")
}

impl Signatures {
    fn check_room(&self, head: &Text) -> Result<()> {
        match self.procedures.len() + self.short_forms.len() < MOST_PROCEDURES {
            true => Ok(()),
            false => Err(head.mistake(format!("a language has at most {MOST_PROCEDURES} judgments and functions"))),
        }
    }

    fn judgment(&mut self, grammar: &mut Grammar, text: &JudgmentText, arrows: Arrows) -> Result<()> {
        let head = &text.head;
        let mut words = head_words(grammar, head)?;
        let means = take_note(&mut words, "means");
        let gives = take_note(&mut words, "gives").map(|note| given(head, &words, &note)).transpose()?;
        self.has_further_arrows |= join_tags(&mut words, arrows);
        let (row, sorts) = row(grammar, head, &words)?;
        if sorts.is_empty() || sorts.len() == row.len() {
            let error = head.mistake("a judgment needs a metavariable, and a sign or a word to know it by");
            return Err(
                error.hint("write it as in `judgment e ⟶ e'` or `judgment e val`, with sorts that are declared")
            );
        }
        if let Some(note) = means {
            self.short_forms.push(ShortText { row, sorts, meaning: head.part(span_of(&note[1..])) });
            return Ok(());
        }
        let mut new = Procedure { row, is_relation: text.is_relation, ..Procedure::default() };
        self.has_further_arrows |= gives.is_none() && arrow(&new.row, arrows) != arrow(&new.row, Arrows::Basic);
        set_outputs(&mut new, sorts.len(), gives.as_deref(), arrows);
        let has_shape = |known: &Procedure| {
            !known.is_function
                && known.row.iter().map(|piece| piece.terminal).eq(new.row.iter().map(|piece| piece.terminal))
        };
        let id = self.procedures.iter().position(has_shape).unwrap_or(self.procedures.len());
        if let Some(known) = self
            .procedures
            .get(id)
            .filter(|known| gives.is_some() && (known.inputs, &known.order) != (new.inputs, &new.order))
        {
            let error =
                head.mistake(format!("{} is already declared with other outputs", quoted(&row_text(&known.row))));
            return Err(error.hint("judgments of one shape are one judgment; put the `gives` note on its first line"));
        }
        self.procedures.extend((id == self.procedures.len()).then_some(new));
        let known = &mut self.procedures[id];
        known.is_relation |= text.is_relation;
        let mut signature = sorts.clone();
        known.order.iter().zip(sorts).for_each(|(&position, sort)| signature[position] = sort);
        if !known.signatures.contains(&signature) {
            known.signatures.push(signature);
        }
        match known.signatures.len() > MOST_SIGNATURES {
            true => Err(head.mistake(format!("a judgment has at most {MOST_SIGNATURES} signatures"))),
            false => Ok(()),
        }
    }
}

/// The outputs are the holes that are `given`, or else those after the arrow.
fn set_outputs(judgment: &mut Procedure, holes: usize, given: Option<&[usize]>, arrows: Arrows) {
    let arrow = arrow(&judgment.row, arrows);
    let before =
        judgment.row[..arrow.unwrap_or(judgment.row.len())].iter().filter(|piece| piece.terminal.is_none()).count();
    let is_output = |hole: &usize| given.map_or(*hole >= before, |given| given.contains(hole));
    let (outputs, inputs): (Vec<usize>, Vec<usize>) = (0..holes).partition(is_output);
    judgment.inputs = inputs.len();
    judgment.outputs = outputs.len();
    if outputs.iter().all(|&output| output >= inputs.len()) {
        judgment.arrow = if inputs.len() == before { arrow } else { divider(&judgment.row, inputs.len()) };
    }
    if judgment.arrow.is_none() && !outputs.is_empty() {
        let all = [inputs, outputs].concat();
        judgment.order = (0..holes).filter_map(|hole| all.iter().position(|&own| own == hole)).collect();
    }
}
