//! mini-Scala's syntax, with the habits of the course's parser: operators group to the right at one level, and a `;`
//! stands only after a declaration.

use super::error;

pub type Name = &'static str;

#[derive(Clone, PartialEq)]
pub enum Type {
    Named(Name),
    Arrow(Vec<Type>, Box<Type>),
}

pub type Constructor = (Name, Vec<Type>);
pub type Parameters = Vec<(Name, Type)>;

pub enum Expr {
    Int(i32),
    Bool(bool),
    Name(Name),
    Binary(Name, &'static Expr, &'static Expr),
    Assign(Name, &'static Expr),
    Function(Parameters, &'static Expr),
    Call(&'static Expr, Vec<&'static Expr>),
    If([&'static Expr; 3]),
    Match(&'static Expr, Vec<(Name, Vec<Name>, &'static Expr)>),
    /// `val`, `var` or `lazy`, and then the rest of the block.
    Declare(Name, Name, Type, &'static Expr, &'static Expr),
    Def(Name, Parameters, Type, &'static Expr, &'static Expr),
    Trait(Name, Vec<Constructor>, &'static Expr),
}

pub fn parse(text: &str) -> &'static Expr {
    let spaced = "(){},;:".chars().fold(text.to_owned(), |text, sign| text.replace(sign, &format!(" {sign} ")));
    let tokens: Vec<Name> = spaced.leak().split_whitespace().collect();
    Parser(&tokens).then(Parser::block, "")
}

struct Parser<'t>(&'t [Name]);

impl Parser<'_> {
    fn peek(&self, ahead: usize) -> Name {
        self.0.get(ahead).copied().unwrap_or("")
    }

    fn next(&mut self) -> Name {
        let token = self.peek(0);
        self.0 = self.0.get(1..).unwrap_or_default();
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek(0) == token && self.next() == token
    }

    fn then<T>(&mut self, read: impl FnOnce(&mut Self) -> T, closer: &str) -> T {
        let inside = read(self);
        if self.eat(closer) { inside } else { error("bad syntax") }
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        self.then(|_| (), "(");
        while !self.eat(")") {
            items.push(item(self));
            if self.peek(0) != ")" {
                self.then(|_| (), ",");
            }
        }
        items
    }

    fn ty(&mut self) -> Type {
        match self.peek(0) {
            "(" => Type::Arrow(self.then(|this| this.list(Self::ty), "=>"), Box::new(self.ty())),
            _ => Type::Named(self.next()),
        }
    }

    fn parameters(&mut self) -> Parameters {
        self.list(|this| (this.then(Self::next, ":"), this.ty()))
    }

    fn block(&mut self) -> &'static Expr {
        let (kind, body) = (self.peek(0), |this: &mut Self| this.then(Self::expression, ";"));
        let e = if self.eat("lazy") | self.eat("val") | self.eat("var") {
            Expr::Declare(kind, self.then(Self::next, ":"), self.then(Self::ty, "="), body(self), self.block())
        } else if self.eat("def") {
            Expr::Def(self.next(), self.then(Self::parameters, ":"), self.then(Self::ty, "="), body(self), self.block())
        } else if self.eat("trait") {
            let (name, mut cases) = (self.next(), Vec::new());
            while !self.eat(";") {
                self.then(Self::next, "class");
                cases.push((self.next(), self.list(Self::ty)));
            }
            Expr::Trait(name, cases, self.block())
        } else {
            return self.expression();
        };
        Box::leak(Box::new(e))
    }

    fn expression(&mut self) -> &'static Expr {
        let mut e = self.primary();
        loop {
            e = Box::leak(Box::new(match self.peek(0) {
                "(" => Expr::Call(e, self.list(Self::expression)),
                "+" | "-" | "<" | "==" => Expr::Binary(self.next(), e, self.expression()),
                "match" => {
                    let mut cases = Vec::new();
                    self.then(Self::next, "{");
                    while self.eat("case") {
                        cases.push((self.next(), self.then(|this| this.list(Self::next), "=>"), self.expression()));
                    }
                    self.then(|_| Expr::Match(e, cases), "}")
                }
                _ => return e,
            }));
        }
    }

    fn primary(&mut self) -> &'static Expr {
        if self.peek(0) == "(" && (self.peek(1) == ")" || self.peek(2) == ":") {
            return Box::leak(Box::new(Expr::Function(self.then(Self::parameters, "=>"), self.expression())));
        }
        Box::leak(Box::new(match self.next() {
            "(" => return self.then(Self::expression, ")"),
            "{" => return self.then(Self::block, "}"),
            "if" if self.eat("(") => {
                Expr::If([self.then(Self::expression, ")"), self.then(Self::expression, "else"), self.expression()])
            }
            token if let Ok(n) = token.parse() => Expr::Int(n),
            token if let Ok(b) = token.parse() => Expr::Bool(b),
            token if !token.starts_with(char::is_alphabetic) => error("bad syntax"),
            x if self.eat("=") => Expr::Assign(x, self.expression()),
            x => Expr::Name(x),
        }))
    }
}
