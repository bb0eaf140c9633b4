//! Parses a line of a rule. If it has no reading, tries small repairs to find out what was meant.

use super::lines::{LineReader, ReadLine};
use super::map_errors::map_misuse;
use super::outline::{CONDITIONS, Text};
use super::rule_syntax::Extra;
use super::sorts::DECLARED_HOLES;
use crate::rule_files::parser::indices::INDEX_LETTERS;
use crate::rule_files::parser::lexer::{Key, Token};
use crate::rule_files::parser::reading::Parsed;
use crate::rule_files::parser::syntax::Nonterminal;
use crate::rule_files::terms::grammar::{ADDRESS, NUMBER, STRING, Sort, SortId, row_text};
use crate::rule_files::terms::spelling::{ARROWS, DOTS, spellings, word_length};
use crate::semantics::words::{listed, nearest, quoted};
use crate::semantics::{Diagnostic, Limits, Result};

/// A line that has no reading, and the token at which that shows.
struct Unread<'a> {
    reader: &'a LineReader<'a>,
    text: &'a Text,
    lexer: usize,
    tokens: Vec<Token>,
    root: Nonterminal,
    stop: usize,
}

/// Reads `text` in the first notation that has a reading for it.
pub fn read_line(reader: &LineReader, text: &Text, root: Nonterminal) -> Result<ReadLine> {
    attempt(reader, text, root)?.map_err(|unread| unread.diagnosis())
}

pub fn has_reading(reader: &LineReader, text: &Text, root: Nonterminal) -> bool {
    attempt(reader, text, root).is_ok_and(|line| line.is_ok())
}

/// Without a reading, gives the attempt that came furthest.
fn attempt<'a>(
    reader: &'a LineReader<'a>,
    text: &'a Text,
    root: Nonterminal,
) -> Result<std::result::Result<ReadLine, Unread<'a>>> {
    let mut furthest = Unread { reader, text, lexer: 0, tokens: Vec::new(), root, stop: 0 };
    for lexer in 0..reader.lexers.len() {
        let tokens = reader.tokens(lexer, text)?;
        let parsed = reader.syntax(lexer).parse(root, &tokens, &Limits::default());
        match parsed.map_err(|error| error.at(text.place.clone()))? {
            Parsed::One(reading) => return Ok(Ok(ReadLine { phrase: reader.phrase(reading, text)?, tokens })),
            Parsed::Two(ambiguity) => {
                let (span, [first, second]) = ambiguity.shown(reader.grammar, &text.code);
                let error = text.mistake_at(&span, format!("this has two readings: {first} and {second}"));
                let has_else = text.code[span].split_whitespace().any(|word| word == "else");
                return Err(error
                    .hint("put parentheses round the part that you mean, or list its forms in a `left` or `right` line")
                    .hints(
                        has_else
                            .then(|| "to give each `else` to the nearest `if`, add a line `nearest else`".to_owned()),
                    ));
            }
            Parsed::Stopped(stop) => {
                let unread = Unread { reader, text, lexer, tokens, root, stop };
                if lexer == 0 || unread.progress() > furthest.progress() {
                    furthest = unread;
                }
            }
        }
    }
    Ok(Err(furthest))
}

impl Unread<'_> {
    /// Where parsing stopped, and then where the tokens end.
    fn progress(&self) -> [usize; 2] {
        [self.stop, self.tokens.len() - 1].map(|at| self.tokens[at].span.start)
    }

    fn has_reading(&self, tokens: &[Token], root: Nonterminal) -> bool {
        let end = Token { keys: [Key::End; 2], span: 0..0 };
        let tokens: Vec<Token> =
            tokens.iter().filter(|token| token.keys[0] != Key::End).cloned().chain([end]).collect();
        let parsed = self.reader.syntax(self.lexer).parse(root, &tokens, &Limits::default());
        matches!(parsed, Ok(Parsed::One(_) | Parsed::Two(_)))
    }

    fn is_judgment(&self) -> bool {
        self.is(Extra::Judgment) || self.is(Extra::Conclusion)
    }

    fn written(&self, index: usize) -> &str {
        &self.text.code[self.tokens[index].span.clone()]
    }

    fn at(&self, index: usize, message: String) -> Diagnostic {
        self.text.mistake_at(&self.tokens[index].span, message)
    }

    fn is(&self, extra: Extra) -> bool {
        self.root == extra.id(self.reader.grammar)
    }

    fn diagnosis(&self) -> Diagnostic {
        let unknown = self.tokens.iter().position(|token| token.keys[0] == Key::Unknown);
        self.english()
            .or_else(|| self.misplaced_dots())
            .or_else(|| unknown.map(|index| self.unknown(index)))
            .or_else(|| self.undeclared_context())
            .or_else(|| self.unknown_arrow())
            .or_else(|| self.missing_gap())
            .or_else(|| map_misuse(self.reader.grammar, self.text, &self.tokens))
            .or_else(|| self.wrong_sort())
            .or_else(|| self.misplaced_premise())
            .or_else(|| self.wrong_constant())
            .unwrap_or_else(|| self.unexpected())
    }

    /// A premise such as `v is a value`.
    fn english(&self) -> Option<Diagnostic> {
        let grammar = self.reader.grammar;
        let words: Vec<&str> = self.text.as_str().split_whitespace().collect();
        let is_english = |word: &str| {
            word.chars().all(|next| next.is_ascii_alphabetic() || next == '-')
                && word_length(word) > 1
                && grammar.sort_of(word).is_none()
                && grammar.declared_terminal(word).is_none()
        };
        let has_verb = ["is", "are", "not", "has", "in", "does"].iter().any(|verb| words.contains(verb));
        let count = words.iter().filter(|word| is_english(word)).count();
        if !self.is(Extra::Premise) || count + usize::from(has_verb) < 2 {
            return None;
        }
        let variables: Vec<&str> = words.iter().copied().filter(|word| grammar.sort_of(word).is_some()).collect();
        let (first, last) = (variables.first().unwrap_or(&"A"), variables.last().unwrap_or(&"B"));
        let mentions = |wanted: &[&str]| wanted.iter().any(|word| words.contains(word));
        let sign = if mentions(&["not", "no"]) { "∉" } else { "∈" };
        let first_sort = |is_wanted: &dyn Fn(&Sort) -> bool| {
            grammar.sorts.iter().find(|sort| is_wanted(sort)).map(|sort| &sort.name)
        };
        let own = if mentions(&["free"]) {
            Some(format!("{first} {sign} fv({last})"))
        } else if mentions(&["fresh", "new", "unused"]) {
            Some(format!("{first} is fresh"))
        } else if mentions(&["domain", "bound", "defined"]) {
            Some(format!("{first} {sign} dom({last})"))
        } else if mentions(&["value"]) {
            first_sort(&|sort| sort.name.starts_with(['v', 'V'])).map(|name| format!("{first} {sign} {name}"))
        } else if mentions(&["number", "integer", "numeral"]) {
            Some(format!("{first} {sign} ℤ"))
        } else if let ([result, left, right], true) = (&variables[..], mentions(&["sum", "plus"])) {
            Some(format!("{result} = {left} + {right}"))
        } else if let [result, "is", rest @ ..] = &words[..]
            && rest.iter().any(|word| word.contains(['+', '-', '*', '/', '×', '−']))
        {
            Some(format!("{result} = {}", rest.join(" ")))
        } else {
            None
        };
        let general =
            "a premise is a judgment, a comparison such as `n = n1 + n2`, or a test such as `e ∈ v` or `x ∉ fv(e)`";
        let row = words[usize::from(CONDITIONS.contains(&words[0]))..].join(" ");
        let error = self.text.mistake("this premise is in words that no `judgment` line declares");
        Some(
            error
                .hint(own.map_or_else(|| general.to_owned(), |own| format!("write it as `{own}`")))
                .hint(format!("to keep the words, add a line `judgment {row}`, with the rules that say when it holds")),
        )
    }

    /// `E[e]`, where nothing says that `E` has a hole.
    fn undeclared_context(&self) -> Option<Diagnostic> {
        let grammar = self.reader.grammar;
        (1..self.tokens.len()).filter(|&index| self.written(index) == "[").find_map(|index| {
            let sort = &grammar.sorts[self.sort_at(index - 1)?];
            let rows = sort.alternatives.iter().map(|each| row_text(&grammar.forms[each.kind].row).replace(' ', ""));
            let hole = rows.into_iter().find(|row| DECLARED_HOLES.contains(&&**row))?;
            let is_plain = sort
                .alternatives
                .iter()
                .all(|each| grammar.forms[each.kind].map.is_none() && Some(each.kind) != grammar.hole);
            is_plain.then(|| {
                let message =
                    format!("`{}` is used as an evaluation context, but it is not declared as one", sort.name);
                let hint =
                    format!("start its line with `context {} ::=`, or write its hole `{hole}` as `[·]`", sort.name);
                self.at(index - 1, message).hint(hint)
            })
        })
    }

    fn misplaced_dots(&self) -> Option<Diagnostic> {
        DOTS.contains(&self.written(self.stop)).then(|| {
            self.at(self.stop, "the grammar has no sequence here, so there can be no dots".to_owned())
                .hint("write the form with dots in its sort too, as in `e ::= f(e1, …, en)`")
        })
    }

    fn unknown(&self, index: usize) -> Diagnostic {
        let (grammar, word) = (self.reader.grammar, self.written(index));
        let message = format!("{} is neither a terminal of the grammar nor a metavariable", quoted(word));
        let sorts: Vec<String> = grammar.sorts.iter().map(|sort| quoted(&sort.name)).collect();
        let joined = word.replace('_', "");
        let stem = word.trim_end_matches(|next: char| next == '\'' || next.is_ascii_digit());
        let is_called = self.text.code[self.tokens[index].span.end..].starts_with('(');
        let terminals = grammar.terminals.iter().take(grammar.plain_terminals).flat_map(|terminal| spellings(terminal));
        let hint = if ARROWS.contains(&spellings(word)[0]) || spellings(word)[0] == "⊢" {
            format!("no judgment has it; declare one on a `judgment` line. {}", self.judgments())
        } else if word.starts_with(|first: char| first.is_ascii_digit()) {
            "the language has no numbers; declare them as in `n ::= <integer>`".to_owned()
        } else if word.starts_with('#') {
            "a comment needs a space on both sides of its `#`".to_owned()
        } else if word.starts_with(['’', '‘', '`', '´']) {
            "write a prime as `'`".to_owned()
        } else if word.len() == 1 && INDEX_LETTERS.contains(word) && self.reader.lexers[1].reads_indices {
            format!("to use the index `{word}` as a number, declare it as one, as in `{word} ::= n`")
        } else if word.starts_with(['⊑', '⊒', '≼', '≽', '⪯', '⪰']) {
            "for a type scheme write `t is an instance of s`; otherwise declare it on a `judgment` line".to_owned()
        } else if word_length(word) == 0 {
            "add it to a sort or to a `judgment` line. Rules themselves know `= ≠ < ≤ > ≥ ∈ ∉ + - * /` and `mod`"
                .to_owned()
        } else if grammar.sort_of(&joined).is_some() {
            format!("write `{joined}`: a metavariable is a sort's name, then digits, then primes")
        } else if let Some(near) = nearest(word, terminals.filter(|terminal| word_length(terminal) > 2)) {
            format!("did you mean `{near}`?")
        } else if is_called && stem.chars().count() > 1 {
            format!("if it is a function, declare it, as in `function {word}(…) = …`")
        } else if let Some(names) = grammar
            .sorts
            .iter()
            .find(|sort| sort.alternatives.iter().all(|each| grammar.forms[each.kind].is_name))
            .filter(|_| ["x", "y", "z", "f", "g"].contains(&stem))
        {
            let name = &names.name;
            format!("for another name write `{name}1` or `{name}'`, or declare `{stem} ::= {name}`")
        } else if stem.len() > 2 && stem.starts_with(|first: char| first.is_ascii_uppercase()) {
            format!(
                "if it is a constant of the language, add `| {word}` to its sort; the sorts are {}",
                listed(&sorts, "and")
            )
        } else {
            format!(
                "a metavariable is a sort's name, then digits, then primes; the sorts are {}",
                listed(&sorts, "and")
            )
        };
        self.at(index, message).hint(hint)
    }

    /// An arrow in ASCII that no judgment has is cut into signs that rules know.
    fn unknown_arrow(&self) -> Option<Diagnostic> {
        let strangers = ARROWS
            .iter()
            .filter(|arrow| self.reader.grammar.declared_terminal(arrow).is_none() && **arrow != "↦")
            .flat_map(|arrow| spellings(arrow));
        let (arrow, start) = strangers.filter(|arrow| arrow.len() > 1).find_map(|arrow| {
            let starts = self.tokens[..=self.stop].iter().rev().take(3).map(|token| token.span.start);
            Some(arrow).zip(starts.into_iter().find(|&start| self.text.code[start..].starts_with(arrow)))
        })?;
        let error = self.text.mistake_at(&(start..start + arrow.len()), format!("no judgment has the arrow `{arrow}`"));
        Some(error.hint(format!("`->`, `-->`, `=>` and `==>` are different arrows. {}", self.judgments())))
    }

    /// Finds a literal or a constant that would give the line a reading if it had another sort.
    fn wrong_constant(&self) -> Option<Diagnostic> {
        let grammar = self.reader.grammar;
        let is_constant = |key: Key| match key {
            Key::Terminal(id) => {
                word_length(&grammar.terminals[id as usize]) > 0 && grammar.form_of(&[Some(id as usize)]).is_some()
            }
            _ => matches!(key, Key::Number | Key::Text),
        };
        let mut suspects = (0..=self.stop).rev().filter(|&index| is_constant(self.tokens[index].keys[0])).take(4);
        suspects.find_map(|index| {
            let reads_with = |&sort: &SortId| {
                let mut tokens = self.tokens.to_vec();
                tokens[index].keys = [Key::metavariable(sort); 2];
                self.has_reading(&tokens, self.root)
            };
            let sort = (0..grammar.sorts.len())
                .filter(reads_with)
                .max_by_key(|&sort| grammar.sorts[sort].alternatives.len())?;
            let (word, name) = (quoted(self.written(index)), &grammar.sorts[sort].name);
            let error = self.at(index, format!("this place takes the sort `{name}`, and {word} is not of that sort"));
            Some(error.hint(format!("write a term of the sort `{name}`, or add this one to that sort")))
        })
    }

    fn judgments(&self) -> String {
        let procedures = self.reader.procedures.iter().filter(|each| each.is_function == self.is(Extra::Case));
        let rows: Vec<String> = procedures.map(|each| quoted(&row_text(&each.row))).collect();
        match &rows[..] {
            [] => "There is none so far".to_owned(),
            [only] => format!("There is only {only}"),
            _ => format!("There are {}", listed(&rows, "and")),
        }
    }

    fn missing_gap(&self) -> Option<Diagnostic> {
        self.is(Extra::Premise).then_some(())?;
        let last = self.tokens.len() - 1;
        let reads = |from: usize, to: usize| self.has_reading(&self.tokens[from..to], self.root);
        let gaps = || (1..last).filter(|&at| self.tokens[at - 1].span.end < self.tokens[at].span.start).take(40);
        let end_of_first = |at: usize| at - usize::from([",", ";", "and"].contains(&self.written(at - 1)));
        let second = gaps().find(|&at| {
            reads(0, end_of_first(at)) && gaps().chain([last]).any(|end| end > at && reads(at, end_of_first(end)))
        })?;
        let first = &self.text.code[self.tokens[0].span.start..self.tokens[end_of_first(second) - 1].span.end];
        let error = self.at(second, "a second premise starts here, too close to the first".to_owned());
        Some(error.hint(format!("put three spaces, a tab or a line break after {}, and nothing else", quoted(first))))
    }

    fn sort_at(&self, index: usize) -> Option<SortId> {
        self.tokens[index]
            .keys
            .iter()
            .find_map(|&key| if let Key::Metavariable(sort) = key { Some(sort as SortId) } else { None })
    }

    /// Finds a metavariable that would give the line a reading if it had another sort.
    fn wrong_sort(&self) -> Option<Diagnostic> {
        let grammar = self.reader.grammar;
        let nearby = (0..=self.stop).rev().chain(self.stop + 1..self.tokens.len());
        let suspects: Vec<(usize, SortId)> =
            nearby.filter_map(|index| Some((index, self.sort_at(index)?))).take(12).collect();
        // The same slip may have been made more than once, so the second round changes every metavariable of a sort.
        [false, true].into_iter().flat_map(|all| suspects.iter().map(move |suspect| (all, suspect))).find_map(
            |(all, &(index, own))| {
                let reads_with = |&sort: &SortId| {
                    let mut tokens = self.tokens.to_vec();
                    for at in (0..tokens.len())
                        .filter(|&at| at == index || (all && at > index && self.sort_at(at) == Some(own)))
                    {
                        tokens[at].keys = [Key::metavariable(sort); 2];
                    }
                    self.has_reading(&tokens, self.root)
                };
                let fitting = (0..grammar.sorts.len()).rev().filter(reads_with);
                let wanted = &grammar.sorts[fitting.max_by_key(|&sort| {
                    (grammar.sorts[own].shares >> sort & 1, grammar.sorts[sort].alternatives.len())
                })?];
                let (word, name) = (self.written(index), &wanted.name);
                let kinds = grammar.sorts[own].alternatives.iter().map(|each| each.kind);
                let extra =
                    kinds.filter(|&kind| !grammar.forms[kind].is_sugar && !wanted.has(kind)).map(|kind| match kind {
                        NUMBER => "a number".to_owned(),
                        STRING => "a string".to_owned(),
                        ADDRESS => "an address".to_owned(),
                        _ if grammar.forms[kind].is_name => "a name".to_owned(),
                        _ => quoted(&row_text(&grammar.forms[kind].row)),
                    });
                let can_be =
                    extra.take(1).map(|form| format!(": it can be {form}, which no `{name}` is")).collect::<String>();
                let suffix = word.strip_prefix(&grammar.sorts[own].name).unwrap_or_default();
                let error = self.at(
                    index,
                    format!(
                        "this place takes the sort `{name}`, and `{word}` is of the sort `{}`{can_be}",
                        grammar.sorts[own].name
                    ),
                );
                Some(
                    error
                        .hint(format!("write `{name}{suffix}`, or widen the sort or the judgment that has this place")),
                )
            },
        )
    }

    fn misplaced_premise(&self) -> Option<Diagnostic> {
        let premise = Extra::Premise.id(self.reader.grammar);
        (self.is_judgment() && self.has_reading(&self.tokens, premise)).then(|| {
            self.text
                .mistake("this can be a premise, but it is no judgment")
                .hint(format!("declare it on a `judgment` line. {}", self.judgments()))
        })
    }

    fn unexpected(&self) -> Diagnostic {
        let grammar = self.reader.grammar;
        let expected = self
            .reader
            .syntax(self.lexer)
            .expected(self.root, &self.tokens[..self.stop], &Limits::default())
            .unwrap_or_default();
        let sorts = expected
            .holes
            .iter()
            .filter_map(|&hole| grammar.sorts.get(hole))
            .map(|sort| format!("a term of the sort `{}`", sort.name));
        let terminals = expected.tokens.iter().filter_map(|&key| match key {
            Key::Terminal(id) => Some(&*grammar.terminals[id as usize]).filter(|text| *text != "[").map(quoted),
            Key::End => Some("the end of the line".to_owned()),
            _ => None,
        });
        let options: Vec<String> = sorts.chain(terminals).collect();
        let found = if self.stop + 1 == self.tokens.len() {
            "the line cannot end here".to_owned()
        } else {
            format!("{} cannot come here", quoted(self.written(self.stop)))
        };
        let has_in = (0..self.tokens.len()).any(|index| self.written(index) == "∈");
        let advice = if self.is(Extra::Premise) && has_in {
            Some(
                "after `∈` comes `{A, B}`, `dom(Γ)`, `fv(t)`, a sort's name, or a map that has a `maps` note"
                    .to_owned(),
            )
        } else if self.is(Extra::Premise) {
            Some(format!("a premise is a judgment, a comparison, `A ∈ S` or `print A`. {}", self.judgments()))
        } else if self.is_judgment() {
            Some(format!("this line must have the shape of a judgment. {}", self.judgments()))
        } else {
            self.is(Extra::Case).then(|| format!("a case has the shape of its function. {}", self.judgments()))
        };
        self.at(self.stop, format!("this line has no reading: {found}"))
            .hints((!options.is_empty()).then(|| format!("what could come here is {}", listed(&options, "or"))))
            .hints(advice)
    }
}
