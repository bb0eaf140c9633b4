//! The shapes of textbook exercises. `int` and `bool` stand for commands that push one such value.

pub const GRAMMAR: &str = r#"
exercise ::= ‹int› ‹int› ‹arithmetic› .
exercise ::= 2 ‹sum› / .
exercise ::= ‹test› ‹bool› ‹logic› .
exercise ::= ‹test› ~ .
exercise ::= ‹test› ? ‹int› ; ‹n› ; .
exercise ::= ‹test› ? "yes" ; "no" ; ‹n› .
exercise ::= ‹int› |> x x x ‹arithmetic› .
exercise ::= ‹n› |> x ‹n› |> y y x < .
exercise ::= True |> go While go ; False |> go ; ‹n› .
exercise ::= : ‹n› ‹arithmetic› Return ; |> f ‹n› f # .
exercise ::= ‹n› : |> x x x * Return ; # .
exercise ::= ‹n› |> x : ‹n› |> x ; # x .
exercise ::= : ‹int› . Return "unreached" ; #
exercise ::= ‹n› : |> x : x . ; Return ; # #
exercise ::= : ‹n› . ; : Return ; # #
int ::= ‹n›
int ::= ‹sum›
int ::= ‹n› ‹n› *
sum ::= ‹n› ‹n› +
test ::= ‹n› ‹n› <
test ::= ‹n› ‹n› =
bool ::= True
bool ::= False
arithmetic ::= +
arithmetic ::= *
logic ::= &&
logic ::= ||
numeric ::= +
numeric ::= *
numeric ::= /
numeric ::= <
numeric ::= =
unary ::= .
unary ::= ~
unary ::= #
unary ::= |> x
unary ::= ? 1 ; 2 ;
rare ::= ‹sum› ‹bool› ‹numeric›
rare ::= ‹bool› ‹sum› ‹numeric›
rare ::= ‹sum› ‹numeric›
rare ::= ‹int› . ‹numeric›
rare ::= ‹test› ‹n› ‹logic›
rare ::= ‹n› ‹test› ‹logic›
rare ::= ‹test› ‹logic›
rare ::= ‹test› . ‹logic›
rare ::= ‹int› . ‹unary›
rare ::= ‹sum› ‹unary›
rare ::= 0 ‹sum› / .
rare ::= : ‹n› |> x ; # x .
rare ::= ‹n› : ‹int› Return ; # +
rare ::= : ‹int› ; # .
rare ::= ‹sum› Return
"#;
