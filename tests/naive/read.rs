//! Reads a state that the machine printed back into a term, with no help from the machine's own parser.

use crate::term::Expr::{self, *};
use crate::term::{self, Dialect, Fields, MODES, Mode, Name, Type};

/// Loosest first.
const OPERATORS: [&[Name]; 6] = [&["||"], &["&&"], &["===", "!=="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "/"]];

pub fn state(dialect: Dialect, text: &str) -> Expr {
    program(dialect, text).1
}

/// The interfaces that `text` declares, and its term.
pub fn program(dialect: Dialect, text: &str) -> (Vec<(Name, Fields)>, Expr) {
    let mut reader = Reader { tokens: tokens(text.to_owned().leak()), at: 0, interfaces: Vec::new() };
    let fails = dialect.is(3, 2024) && reader.eat("typeerror");
    let e = reader.statements();
    assert_eq!(reader.peek(0), "", "in {text}");
    (reader.interfaces, if fails { Failure(Box::new(e)) } else { e })
}

/// A value or a cell's contents, where `{}` is an object and no block.
pub fn value(dialect: Dialect, text: &str) -> Expr {
    state(dialect, &format!("({text})"))
}

fn tokens(mut text: Name) -> Vec<Name> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let end = |is_over: fn(char, char) -> bool| {
            (1..text.len())
                .find(|&at| is_over(text.as_bytes()[at - 1].into(), text.as_bytes()[at].into()))
                .unwrap_or(text.len())
        };
        let length = match first {
            '\'' => end(|_, next| next == '\'') + 1,
            '0'..='9' => end(|last, next| !(next.is_ascii_digit() || ".e".contains(next) || last == 'e')),
            _ if first.is_alphabetic() => end(|_, next| !next.is_alphanumeric()),
            _ => ["===", "!==", "=>", "<=", ">=", "&&", "||", "{{", "}}"]
                .iter()
                .find(|symbol| text.starts_with(**symbol))
                .map_or(1, |symbol| symbol.len()),
        };
        tokens.push(&text[..length]);
        text = text[length..].trim_start();
    }
    tokens
}

fn address(token: &str) -> Option<usize> {
    Some(token.strip_prefix('a')?.parse::<usize>().ok()? - 1)
}

struct Reader {
    tokens: Vec<Name>,
    at: usize,
    interfaces: Vec<(Name, Fields)>,
}

impl Reader {
    fn peek(&self, ahead: usize) -> Name {
        self.tokens.get(self.at + ahead).copied().unwrap_or("")
    }

    fn next(&mut self) -> Name {
        self.at += 1;
        self.tokens[self.at - 1]
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_there = self.peek(0) == token;
        self.at += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, token: &str) {
        assert!(self.eat(token), "expected {token} at token {} of {}", self.at, self.tokens.join(" "));
    }

    fn then<T>(&mut self, read: impl FnOnce(&mut Self) -> T, closer: &str) -> T {
        let inside = read(self);
        self.expect(closer);
        inside
    }

    /// Items between the bracket at hand and `closer`.
    fn list<T>(&mut self, separator: &str, closer: &str, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        self.next();
        while !self.eat(closer) {
            if !items.is_empty() {
                self.expect(separator);
            }
            items.push(item(self));
        }
        items
    }

    fn mode(&mut self) -> Option<Mode> {
        MODES.iter().find(|(word, _)| self.eat(word)).map(|&(_, mode)| mode)
    }

    fn at_block(&self) -> bool {
        self.peek(0) == "{" && self.peek(1) != "}" && self.peek(2) != ":"
    }

    fn block(&mut self) -> Expr {
        self.expect("{");
        self.then(Self::statements, "}")
    }

    fn statements(&mut self) -> Expr {
        if self.eat("interface") {
            if let (name, Type::Object(fields)) = (self.next(), self.then(Self::ty, ";")) {
                self.interfaces.push((name, fields));
            }
            return self.statements();
        }
        if let Some(mode) = self.mode() {
            let (x, e1) = (self.then(Self::next, "="), self.then(Self::sequence, ";"));
            return Declare(mode, x, Box::new(e1), Box::new(self.statements()));
        }
        let e1 = if !self.eat("return") && self.at_block() { self.block() } else { self.sequence() };
        if self.eat(";") { Binary(",", Box::new(e1), Box::new(self.statements())) } else { e1 }
    }

    fn sequence(&mut self) -> Expr {
        let e1 = self.argument();
        if self.eat(",") { Binary(",", Box::new(e1), Box::new(self.sequence())) } else { e1 }
    }

    fn argument(&mut self) -> Expr {
        let e1 = Box::new(self.operation(0));
        if self.eat("?") {
            If(e1, Box::new(self.then(Self::argument, ":")), Box::new(self.argument()))
        } else if self.eat("=") {
            Assign(e1, Box::new(self.argument()))
        } else {
            *e1
        }
    }

    fn operation(&mut self, level: usize) -> Expr {
        let Some(operators) = OPERATORS.get(level) else { return self.prefixed() };
        let mut e1 = self.operation(level + 1);
        while operators.contains(&self.peek(0)) {
            e1 = Binary(self.next(), Box::new(e1), Box::new(self.operation(level + 1)));
        }
        e1
    }

    fn prefixed(&mut self) -> Expr {
        match self.peek(0) {
            // `-1` is a number, and `-(1)` a negation.
            "-" if let (Ok(n), false) = (self.peek(1).parse::<f64>(), self.peek(2) == "(") => {
                self.at += 2;
                Number(-n)
            }
            "-" | "!" => Unary(self.next(), Box::new(self.prefixed())),
            _ if self.eat("*") => Deref(address(self.next()).unwrap()),
            _ if self.eat("<") => Cast(self.then(Self::ty, ">"), Box::new(self.prefixed())),
            _ => self.suffixed(),
        }
    }

    fn suffixed(&mut self) -> Expr {
        let mut e = self.primary();
        loop {
            e = match self.peek(0) {
                "(" => Call(Box::new(e), self.list(",", ")", Self::argument)),
                _ if self.eat(".") => Field(Box::new(e), self.next()),
                _ => return e,
            };
        }
    }

    fn at_arrow(&self) -> bool {
        let mut depth = 0;
        let length = self.tokens[self.at..].iter().position(|&token| {
            depth += i32::from(token == "(") - i32::from(token == ")");
            depth == 0
        });
        length.is_some_and(|length| self.peek(length + 1) == "=>")
    }

    fn primary(&mut self) -> Expr {
        match self.peek(0) {
            "(" if self.at_arrow() => return self.function(None),
            "{" => return Object(self.list(",", "}", |this| (this.then(Self::next, ":"), this.argument()))),
            _ => {}
        }
        match self.next() {
            "(" => self.then(Self::sequence, ")"),
            "{{" => self.then(Self::statements, "}}"),
            "function" => {
                let name = (self.peek(0) != "(").then(|| self.next());
                self.function(name)
            }
            "console" => {
                [".", "log", "("].into_iter().for_each(|token| self.expect(token));
                Print(Box::new(self.then(Self::sequence, ")")))
            }
            "undefined" => Undefined,
            "null" => Null,
            marker @ ("typeerror" | "nullerror") => Marker(marker),
            token if let Ok(b) = token.parse() => Bool(b),
            token if let Ok(n) = token.parse() => Number(n),
            token if let Some(a) = address(token) => Address(a),
            token if token.starts_with('\'') => Text(token[1..token.len() - 1].to_owned()),
            x => Variable(x),
        }
    }

    fn function(&mut self, name: Option<Name>) -> Expr {
        let parameters = self.list(",", ")", Self::parameter);
        let returns = self.eat(":").then(|| self.ty());
        let body = if self.eat("=>") && !self.at_block() { self.argument() } else { self.block() };
        Function(Box::new(term::Function { name, parameters, returns, body }))
    }

    fn parameter(&mut self) -> (Name, Mode, Option<Type>) {
        let (before, x, is_typed, after) = (self.mode(), self.next(), self.eat(":"), self.mode());
        (x, before.or(after).unwrap_or(Mode::Const), is_typed.then(|| self.ty()))
    }

    fn ty(&mut self) -> Type {
        match self.peek(0) {
            "{" => Type::Object(self.list(";", "}", |this| (this.then(Self::next, ":"), this.ty()))),
            "(" => {
                let parameters = self.then(|this| this.list(",", ")", Self::parameter), "=>");
                Type::Function(
                    parameters.into_iter().map(|(_, mode, ty)| (mode, ty.unwrap())).collect(),
                    Box::new(self.ty()),
                )
            }
            _ => match self.next() {
                "number" => Type::Number,
                "bool" => Type::Bool,
                "string" => Type::Text,
                name => Type::Named(name),
            },
        }
    }
}
