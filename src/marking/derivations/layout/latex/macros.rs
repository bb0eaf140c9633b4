//! A LaTeX document without its comments, and with the macros that it defines put in.

use rustc_hash::FxHashMap;

use crate::marking::derivations::formulas::{command, group_length};
use crate::marking::text::rewrite::{Rewritten, first_line, head};

const DEFINERS: [&str; 6] = ["newcommand", "renewcommand", "providecommand", "def", "DeclareMathOperator", "let"];

struct Macro {
    arguments: usize,
    /// What the first argument is, if that is optional and left out.
    default: Option<String>,
    body: String,
}

#[derive(Default)]
pub struct Macros {
    by_name: FxHashMap<String, Macro>,
}

/// Characters with their offsets in the file, the next one last.
type Pending = Vec<(char, u32)>;

/// What stands in the square brackets that `rest` starts with, which are then passed.
fn optional<'t>(rest: &mut &'t str) -> Option<&'t str> {
    let (inner, _) = head(rest.strip_prefix('[')?, 200).split_once(']')?;
    *rest = &rest[inner.len() + 2..];
    Some(inner)
}

/// Takes the next argument off `pending`: a group, or else one command or character.
fn argument(pending: &mut Pending, (open, close): (char, char)) -> Pending {
    while pending.pop_if(|(next, _)| next.is_whitespace()).is_some() {}
    let Some(first) = pending.pop() else { return Vec::new() };
    let mut taken = Vec::new();
    if first.0 != open {
        taken.push(first);
        taken.extend(std::iter::from_fn(|| pending.pop_if(|(next, _)| first.0 == '\\' && next.is_ascii_alphabetic())));
        return taken;
    }
    let mut depth = 1;
    while let Some(next) = pending.pop() {
        depth += i32::from(next.0 == open) - i32::from(next.0 == close);
        if depth == 0 {
            break;
        }
        taken.push(next);
        taken.extend(pending.pop_if(|_| next.0 == '\\'));
    }
    taken
}

impl Macros {
    /// Learns the definitions in `source`, and gives what is left without them and without comments.
    pub fn learn(&mut self, source: &str) -> Rewritten {
        let mut left = Rewritten { text: String::with_capacity(source.len()), origins: Vec::new() };
        let mut at = 0;
        while let Some(next) = source[at..].chars().next() {
            let rest = &source[at..];
            let name = command(rest);
            let defined =
                name.filter(|name| DEFINERS.contains(name)).and_then(|name| self.define(&rest[1 + name.len()..], name));
            if let Some(unread) = defined {
                at = source.len() - unread;
            } else if next == '%' {
                at = source.len()
                    - rest[first_line(rest).len()..]
                        .strip_prefix('\n')
                        .map_or(0, |after| after.trim_start_matches(' ').len());
            } else {
                let escaped = rest[next.len_utf8()..].chars().next().filter(|_| next == '\\' && name.is_none());
                let length = next.len_utf8() + escaped.map_or(0, char::len_utf8);
                left.text.push_str(&rest[..length]);
                left.origins.extend((at..at + length).map(|origin| origin as u32));
                at += length;
            }
        }
        left.origins.push(source.len() as u32);
        left
    }

    /// Reads the definition that `rest` starts with, and gives the length of what follows it.
    fn define(&mut self, rest: &str, definer: &str) -> Option<usize> {
        let rest = rest.trim_start_matches(['*', '{', ' ']);
        let name = command(rest)?;
        let mut rest = rest[1 + name.len()..].trim_start_matches(['}', ' ', '=']);
        let mut arguments = optional(&mut rest).and_then(|count| count.trim().parse().ok()).unwrap_or(0);
        let default = optional(&mut rest).map(str::to_owned);
        while let Some(after) =
            rest.strip_prefix('#').and_then(|after| after.strip_prefix(|next: char| next.is_ascii_digit()))
        {
            arguments += 1;
            rest = after;
        }
        rest = rest.trim_start();
        let length = if rest.starts_with('{') { group_length(rest) } else { 1 + command(rest)?.len() };
        let body =
            rest[..length].strip_prefix('{').map_or(&rest[..length], |group| group.strip_suffix('}').unwrap_or(group));
        let body: Vec<&str> = body.lines().map(|line| line.trim_end_matches('%')).collect();
        // steplab's own macros only say how a tree looks, and are known by name.
        if !(definer == "providecommand" && name.starts_with("sl")) && definer != "let" {
            self.by_name.insert(name.to_owned(), Macro { arguments: arguments.min(9), default, body: body.join(" ") });
        }
        Some(rest.len() - length)
    }

    /// `text` with each macro put in, unless that takes more than `room` characters.
    pub fn expanded(&self, text: Rewritten, mut room: usize) -> Option<Rewritten> {
        if self.by_name.is_empty() {
            return Some(text);
        }
        let mut pending: Pending = text.text.char_indices().rev().map(|(at, next)| (next, text.origins[at])).collect();
        let mut whole = Rewritten { text: String::new(), origins: Vec::new() };
        while let Some((next, origin)) = pending.pop() {
            let letters = pending
                .iter()
                .rev()
                .map(|&(letter, _)| letter)
                .take_while(|letter| next == '\\' && letter.is_ascii_alphabetic());
            let name: String = letters.collect();
            if let Some(found) = self.by_name.get(&name) {
                pending.truncate(pending.len() - name.len());
                let body = found.filled(&mut pending, origin);
                room = room.checked_sub(body.len() + 1)?;
                pending.extend(body.into_iter().rev());
                continue;
            }
            whole.text.push(next);
            whole.text.extend(pending.pop_if(|_| next == '\\').map(|(escaped, _)| escaped));
            whole.origins.resize(whole.text.len(), origin);
        }
        whole.origins.extend(text.origins.last());
        Some(whole)
    }
}

impl Macro {
    /// The body with the arguments that come next in `pending`, in reading order.
    fn filled(&self, pending: &mut Pending, origin: u32) -> Pending {
        let placed = |text: &str| text.chars().map(|next| (next, origin)).collect::<Pending>();
        let mut arguments = Vec::new();
        if let Some(default) = &self.default {
            let is_given = pending.last().is_some_and(|&(next, _)| next == '[');
            arguments.push(if is_given { argument(pending, ('[', ']')) } else { placed(default) });
        }
        while arguments.len() < self.arguments {
            arguments.push(argument(pending, ('{', '}')));
        }
        let mut body = Pending::new();
        let mut append = |piece: &[(char, u32)]| {
            // Letters that follow a command must not become part of its name.
            let is_letter = |end: Option<&(char, u32)>| end.is_some_and(|(next, _)| next.is_ascii_alphabetic());
            if is_letter(body.last()) && is_letter(piece.first()) {
                body.extend(placed("{}"));
            }
            body.extend(piece);
        };
        for (index, piece) in self.body.split('#').enumerate() {
            let number = piece.chars().next().and_then(|digit| digit.to_digit(10)).filter(|_| index > 0);
            if let Some(argument) = number.and_then(|number| arguments.get((number as usize).wrapping_sub(1))) {
                append(argument);
            }
            append(&placed(&piece[usize::from(number.is_some())..]));
        }
        body
    }
}
