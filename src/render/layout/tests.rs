//! Layout changes only white space, and folding only leaves things out.

use super::{folded, laid_out, width};
use crate::lang::Registry;
use crate::semantics::{Entry, Limits, Markup, RunContext, Silence, Source, Style, ViewOptions};

const PROGRAMS: [(&str, &str); 5] = [
    ("jsy5", include_str!("../../../tests/states/programs/bank.jsy")),
    ("jsy3", include_str!("../../../tests/states/programs/lists.jsy3")),
    ("jsy4", include_str!("../../../tests/states/programs/shapes.jsy4")),
    ("scala", include_str!("../../../tests/states/programs/trees.scala")),
    ("stack", include_str!("../../../tests/states/programs/primes.stack")),
];

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// What `lines` show between their folds, without white space.
fn unfolded_pieces(lines: &[Markup]) -> Vec<String> {
    let mut pieces = vec![String::new()];
    for line in lines {
        let mut shown = 0;
        let mut folds: Vec<_> = line.marks.iter().filter(|(_, style)| *style == Style::Fold).collect();
        folds.sort_by_key(|(span, _)| span.start);
        for (fold, _) in folds {
            pieces.last_mut().unwrap().push_str(&squeezed(&line.text[shown..fold.start]));
            pieces.push(String::new());
            shown = fold.end;
        }
        pieces.last_mut().unwrap().push_str(&squeezed(&line.text[shown..]));
    }
    pieces
}

fn redex(lines: &[Markup]) -> String {
    let marked = |line: &Markup| -> String {
        let marks = line.marks.iter().filter(|(_, style)| *style == Style::Redex);
        marks.map(|(span, _)| squeezed(&line.text[span.clone()])).collect()
    };
    lines.iter().map(marked).collect()
}

fn assert_faithful(term: &Markup, room: usize, height: usize) {
    let whole = squeezed(&term.text);
    let lines = laid_out(term, room);
    assert_eq!(unfolded_pieces(&lines), [whole.as_str()]);
    assert!(redex(std::slice::from_ref(term)).starts_with(&redex(&lines)), "{}", term.text);

    let short = folded(term, room, height);
    assert!(short.len() <= height, "{room} by {height}: {}", term.text);
    assert!(short.iter().chain(&lines).all(|line| width(&line.text) <= room), "{room}: {}", term.text);
    assert_eq!(redex(&short).is_empty(), !term.has(Style::Redex), "{room} by {height}: {}", term.text);
    let pieces = unfolded_pieces(&short);
    assert!(whole.starts_with(&pieces[0]) && whole.ends_with(pieces.last().unwrap()), "{pieces:?}");
    let rest = pieces.iter().try_fold(whole.as_str(), |rest, piece| Some(rest.split_once(piece.as_str())?.1));
    assert!(rest.is_some_and(|rest| pieces.len() > 1 || rest.is_empty()), "{pieces:?} are not in {whole}");
}

#[test]
fn layout_changes_only_white_space_and_folds() {
    let rounds = if std::env::var_os("STEPLAB_THOROUGH").is_some() { 20 } else { 1 };
    let rng = &mut fastrand::Rng::with_seed(11);
    for (language, program) in PROGRAMS {
        let entry = Entry::program(Source::typed(program), Limits::default());
        let mut machine = Registry::default().named(language).unwrap().session().start(&entry).unwrap();
        while machine.ending().is_none() {
            for _ in 0..rounds {
                let options = ViewOptions { full_functions: rng.bool(), ..ViewOptions::WHOLE };
                let term = machine.view(&options).term;
                assert_eq!(term.text, machine.view(&ViewOptions { layout: Default::default(), ..options }).term.text);
                assert_faithful(&term, rng.usize(24..100), rng.usize(4..20));
            }
            machine.step(&mut RunContext::new(Limits::default(), &mut Silence));
        }
        assert!(machine.steps() > 30, "{language}");
    }
}
