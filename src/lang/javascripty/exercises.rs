//! The shapes of textbook exercises. Each symbol stands for an expression of one type.

use super::dialect::Dialect;
use super::features::Feature::*;
use crate::semantics::Template;

const EVERY_DIALECT: &str = "
exercise ::= ‹sum› * ‹term›
exercise ::= ‹term› - ‹term›
exercise ::= ‹test› ? ‹term› : ‹term›
exercise ::= ‹logic› ? ‹term› : ‹n›
exercise ::= const x = ‹n› + ‹n›; x * ‹term›
exercise ::= const x = ‹n›; const y = x + ‹term›; x * y
exercise ::= const x = ‹n›; const x = x * ‹n›; x + ‹n›
exercise ::= console.log(‹n› + ‹n›); ‹n› * ‹term›
exercise ::= ‹word› + ‹word› < ‹word› ? ‹n› : ‹term›
exercise ::= const f = (‹x›) => x * ‹n›; f(‹n› + ‹n›)
exercise ::= ((‹x›) => x + x)(‹n› * ‹term›)
exercise ::= const x = ‹n›; const f = (‹x›) => x + ‹n›; f(‹n›) * x
exercise ::= const add = (‹x›) => (‹y›) => x + y; add(‹n›)(‹term›)
exercise ::= const sum = function sum(‹x›)‹returns› { return x === 0 ? 0 : x + sum(x - 1) }; sum(1)
term ::= ‹n›
term ::= ‹sum›
term ::= ‹sum›
term ::= (‹n› * ‹n›)
term ::= -‹sum›
sum ::= (‹n› + ‹n›)
sum ::= (‹n› - ‹n›)
test ::= ‹n› < ‹term›
test ::= ‹term› === ‹term›
test ::= ‹n› + ‹n› >= ‹n›
logic ::= ‹test› && ‹test›
logic ::= ‹test› || ‹test›
logic ::= !(‹test›)
word ::= 'a'
word ::= 'b'
word ::= 'ab'
";

const UNTYPED: &str = "
x ::= x
y ::= y
returns ::= ‹›
exercise ::= ‹digit› + ‹term› + ‹n›
exercise ::= ‹n› + ‹term› + ‹digit›
exercise ::= (‹digit› < ‹sum›) + ‹n›
exercise ::= (‹digit› * ‹n› || ‹word›) + true
digit ::= '‹n›'
rare ::= ‹n› + -‹fault›
rare ::= ‹fault› * ‹sum›
rare ::= console.log(‹fault›)
rare ::= ‹fault› ? ‹n› : ‹n›
rare ::= const x = ‹fault›; x + ‹n›
rare ::= ‹fault›(‹n›)
rare ::= ((x) => x + ‹n›)(‹fault›)
rare ::= const f = (x) => x; (f === ‹sum›) + ‹n›
rare ::= const f = (x) => x; ‹sum› !== f
fault ::= ‹sum›(‹n›)
";

const TYPED: &str = "
x ::= x: number
y ::= y: number
returns ::= : number
exercise ::= const p = { x: ‹n› + ‹n›, y: ‹n› }; p.x * p.y
exercise ::= { a: ‹term›, b: ‹n› < ‹n› }.a + ‹n›
exercise ::= const f = (x: number, y: number) => x - y; f(‹term›, ‹n› * ‹n›)
";

const WITH_MEMORY: &str = "
exercise ::= var x = ‹n›; x = x + ‹term›; x
exercise ::= var x = ‹n›; x + (x = ‹n›) + x
exercise ::= const o = { n: ‹n› }; const p = o; p.n = ‹term›; o.n
exercise ::= var o = { n: ‹n› }; o.n = ‹n› + ‹n›
exercise ::= const twice = ‹by name› x + x ‹end›; twice(‹n› * ‹n›)
exercise ::= var y = ‹n›; const f = ‹by var› x = x + ‹n› ‹end›; f(y) + y
exercise ::= var y = ‹n›; const f = ‹by ref› x = x + ‹n› ‹end›; f(y) + y
exercise ::= var o = { n: ‹n› }; const f = ‹by ref› x = ‹n› ‹end›; f(o.n)
exercise ::= const o = <{ a: number }>{ a: ‹n›, b: ‹n› }; o.a + ‹n›
by name ::= function ‹f›(name x: number): number { return
by var ::= function ‹f›(var x: number): number { return
by ref ::= function ‹f›(ref x: number): number { return
end ::= }
f ::= ‹›
f ::= g
rare ::= <number>‹sum› * ‹n›
rare ::= const o = <{ a: number }>null; o.a + ‹n›
rare ::= const o = <{ a: number }>null; o.a = ‹sum›
rare ::= const o = { a: ‹n› }; (<{ a: number; b: number }>o).b
";

pub fn of_dialect(dialect: &Dialect) -> Vec<Template> {
    let parts = [(Conversions, UNTYPED), (Types, TYPED), (Memory, WITH_MEMORY)];
    let own = parts.into_iter().filter(|&(feature, _)| dialect.has(feature)).map(|(_, part)| part);
    std::iter::once(EVERY_DIALECT).chain(own).flat_map(Template::grammar).collect()
}
