//! The shapes of textbook exercises. Each symbol stands for an expression of one type.

pub const GRAMMAR: &str = "
exercise ::= ‹sum› + ‹sum› - ‹term›
exercise ::= ‹sum› - ‹sum›
exercise ::= if (‹test›) ‹sum› else ‹n› + ‹term›
exercise ::= val x: Int = ‹n› + ‹n›; x - ‹term›
exercise ::= val x: Int = ‹n›; val x: Int = x + ‹n›; x + x
exercise ::= val x: Int = ‹n›; { val x: Int = ‹term›; x } + x
exercise ::= var x: Int = ‹term›; x + (x = ‹n›) + x
exercise ::= var x: Int = ‹n› + ‹n›; x = x + ‹term›
exercise ::= lazy val y: Int = ‹n› + ‹n›; y + y
exercise ::= var x: Int = ‹n›; lazy val y: Int = x = ‹n›; x + y + x
exercise ::= ((x: Int) => x + x)(‹n› - ‹term›)
exercise ::= val add: Int => Int => Int = (x: Int) => (y: Int) => x + y; add(‹n›)(‹term›)
exercise ::= def max(a: Int, b: Int): Int = if (a < b) b else a; max(‹term›, ‹n› + ‹n›)
exercise ::= def sum(n: Int): Int = if (n == 0) 0 else n + sum(n - 1); sum(1)
exercise ::= ‹shapes›; ‹shape› match { case Dot() => ‹n› + ‹n›; case Line(n) => n + n }
shapes ::= trait Shape case class Dot() case class Line(Int)
shape ::= Dot()
shape ::= Line(‹term›)
shape ::= Line(‹n› + ‹n›)
term ::= ‹n›
term ::= ‹sum›
sum ::= (‹n› + ‹n›)
sum ::= (‹n› - ‹n›)
test ::= ‹term› < ‹term›
test ::= ‹term› == ‹term›
rare ::= ‹sum› == ‹sum›
rare ::= ‹sum› < ‹sum›
";
