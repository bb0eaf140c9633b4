//! The stack language. Like the course's, it prints only at the end.

use std::collections::HashMap;

use super::{bug, catch, flag, say, throw};

type Code = Vec<&'static str>;

#[derive(Clone)]
enum Value {
    Int(i64),
    Bool(bool),
    Closure(Record),
}

/// A closure, or an activation record with the rest of its caller.
#[derive(Clone, Default)]
struct Record {
    link: usize,
    bindings: HashMap<&'static str, Value>,
    code: Code,
    /// Its own place among the records, as the starter code keeps it.
    id: usize,
}

#[derive(Default)]
struct Machine {
    stack: Vec<Value>,
    records: Vec<Record>,
    /// Next command last.
    code: Code,
    output: Vec<String>,
}

fn tokens(mut text: &'static str) -> Code {
    let mut tokens = Vec::new();
    while !text.is_empty() {
        let end = text.strip_prefix('"').map_or(text.find(' '), |rest| rest.find('"').map(|at| at + 2));
        let (token, rest) = text.split_at(end.unwrap_or(text.len()));
        tokens.push(token);
        text = rest.trim_start();
    }
    tokens
}

fn unwritten_if(name: &str) {
    if bug(name) {
        throw("Assert_failure(\"interp_02.ml\", 1, 1)");
    }
}

impl Machine {
    /// The commands up to the next `;` of this level, next command last.
    fn block(&mut self) -> Code {
        let (mut block, mut open) = (Vec::new(), 1);
        loop {
            let token = self.code.pop().unwrap();
            open += i32::from(token == ":") + 2 * i32::from(matches!(token, "?" | "While")) - i32::from(token == ";");
            if open == 0 {
                return block;
            }
            block.insert(0, token);
        }
    }

    fn fetch(&self, x: &str) -> Option<Value> {
        let mut at = self.records.len() - 1;
        loop {
            let record = self.records.get(at)?;
            if record.bindings.contains_key(x) || at == 0 {
                return record.bindings.get(x).cloned();
            }
            at = if bug("dynamic-scope") {
                at - 1
            } else {
                self.records[..at].iter().rposition(|own| own.id == record.link)?
            };
        }
    }

    fn operate(&mut self, op: &str) -> Option<Value> {
        use Value::{Bool, Int};
        Some(match (op, self.stack.pop()?, self.stack.pop()?) {
            ("+", Int(x), Int(y)) => Int(x + y),
            ("*", Int(x), Int(y)) => Int(x * y),
            ("/", Int(x), Int(y)) if bug("division-swapped") => Int(y.checked_div(x)?),
            ("/", Int(_), Int(0)) if bug("zero-unchecked") => throw("Division_by_zero"),
            ("/", Int(x), Int(y)) => Int(x.checked_div(y)?),
            ("<", Int(x), Int(y)) => Bool(x < y),
            ("=", Int(x), Int(y)) => Bool(x == y),
            ("&&", Bool(x), Bool(y)) => Bool(x && y),
            ("||", Bool(x), Bool(y)) => Bool(x || y),
            _ => return None,
        })
    }

    fn leave(&mut self) -> Option<()> {
        if self.records.len() == 1 {
            unwritten_if("global-return-unwritten");
            return None;
        }
        let record = self.records.pop()?;
        match &mut self.stack[..] {
            [Value::Closure(own)] if own.link == record.id && !bug("never-captures") => {
                own.bindings = record.bindings.into_iter().chain(own.bindings.clone()).collect();
                own.link = record.link;
            }
            [] | [_] => {}
            _ => return None,
        }
        self.code = record.code;
        Some(())
    }

    /// Nothing for a panic.
    fn execute(&mut self, command: &'static str) -> Option<()> {
        let is_name = command.starts_with(char::is_lowercase);
        let pushed = match command {
            _ if bug("only-arithmetic") && (is_name || [":", "|>", "#", "While", "Return"].contains(&command)) => {
                return None;
            }
            "True" | "False" => Value::Bool(command == "True"),
            _ if let Ok(n) = command.parse() => Value::Int(n),
            "+" | "*" | "/" | "<" | "=" | "&&" | "||" => self.operate(command)?,
            "~" if let Value::Bool(b) = self.stack.pop()? => Value::Bool(!b),
            ":" => {
                unwritten_if("function-unwritten");
                Value::Closure(Record { link: self.records.last()?.id, code: self.block(), ..Record::default() })
            }
            _ if command != "While" && command != "Return" && command.starts_with(char::is_alphabetic) => {
                self.fetch(command)?
            }
            _ => return self.control(command),
        };
        self.stack.push(pushed);
        Some(())
    }

    fn control(&mut self, command: &'static str) -> Option<()> {
        match command {
            "." => self.output.push(match self.stack.pop()? {
                Value::Int(n) => n.to_string(),
                Value::Bool(b) => if b { "True" } else { "False" }.to_owned(),
                Value::Closure(_) => "<Closure>".to_owned(),
            }),
            "?" => match (self.block(), self.block(), self.stack.pop()?) {
                (yes, no, Value::Bool(b)) => self.code.extend(if b { yes } else { no }),
                _ if self.stack.is_empty() && bug("if-needs-two-values") => {
                    throw("Match_failure(\"interp_02.ml\", 1, 1)")
                }
                _ => return None,
            },
            "While" => {
                unwritten_if("while-unwritten");
                while bug("while-hangs") {
                    std::thread::park();
                }
                let (test, body) = (self.block(), self.block());
                self.code.extend([&[";"; 3][..], &body, &[";"], &test, &["While"], &body, &["?"], &test].concat());
            }
            "|>" => drop(self.records.last_mut()?.bindings.insert(self.code.pop()?, self.stack.pop()?)),
            "#" if let Value::Closure(mut record) = self.stack.pop()? => {
                std::mem::swap(&mut record.code, &mut self.code);
                record.id = if bug("record-id-follows-link") { record.link + 1 } else { self.records.len() };
                self.records.push(record);
            }
            "Return" => self.leave()?,
            _ if command.starts_with('"') => {
                unwritten_if("debug-unwritten");
                self.output.push(command.trim_matches('"').to_owned());
            }
            _ => return None,
        }
        Some(())
    }

    fn run(&mut self) -> Option<()> {
        loop {
            match self.code.pop() {
                Some(command) => self.execute(command)?,
                None if self.records.len() == 1 => return Some(()),
                None if self.stack.is_empty() => self.leave()?,
                None => return None,
            }
        }
    }
}

pub fn main(text: &str) {
    let mut code = tokens(text.trim().to_owned().leak());
    if flag("no-main") {
        return;
    } else if code.contains(&"|>") && bug("binding-not-parsed") {
        return say("Parse Error");
    }
    code.reverse();
    let mut machine = Machine { code, records: vec![Record::default()], ..Machine::default() };
    match catch(|| machine.run()) {
        Ok(end) => {
            machine.output.iter().map(String::as_str).chain(end.is_none().then_some("panic: oh no")).for_each(say)
        }
        Err(exception) => {
            eprintln!("Fatal error: exception {exception}");
            std::process::exit(2);
        }
    }
}
