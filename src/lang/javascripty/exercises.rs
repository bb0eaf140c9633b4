//! The shapes of textbook exercises. Each symbol stands for an expression of one type.

use super::dialect::Dialect;
use super::features::Feature::{self, *};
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
rare ::= ‹n› + -‹fault›
rare ::= ‹fault› * ‹sum›
rare ::= console.log(‹fault›)
rare ::= ‹fault› ? ‹n› : ‹n›
rare ::= const x = ‹fault›; x + ‹n›
rare ::= ‹fault›(‹n›)
rare ::= ((x) => x + ‹n›)(‹fault›)
rare ::= const f = (x) => x; (f === ‹sum›) + ‹n›
rare ::= const f = (x) => x; ‹sum› !== f
";

const CONVERTING: &str = "
exercise ::= ‹digit› + ‹term› + ‹n›
exercise ::= ‹n› + ‹term› + ‹digit›
exercise ::= (‹digit› < ‹sum›) + ‹n›
exercise ::= (‹digit› * ‹n› || ‹word›) + true
digit ::= '‹n›'
fault ::= ‹sum›(‹n›)
";

const WITH_OPERAND_ERRORS: &str = "
exercise ::= (‹sum› || ‹n›) * ‹term›
exercise ::= ‹word› + ‹word› ? ‹term› : ‹n›
fault ::= (‹sum› * ‹n›)(‹n›)
fault ::= (-(‹test›))
fault ::= ((‹test›) * ‹sum›)
fault ::= (‹sum› * ‹n› - ‹word›)
fault ::= ((‹test›) + ‹word›)
fault ::= (‹word› + ‹word› + ‹sum›)
fault ::= ((‹test›) < ‹sum›)
fault ::= (‹sum› * ‹n› < ‹word›)
fault ::= ((‹test›) < ‹word›)
fault ::= (‹word› + ‹word› < ‹sum›)
";

const TYPED: &str = "
x ::= x: number
y ::= y: number
returns ::= : number
end ::= }
f ::= ‹›
f ::= g
exercise ::= const p = { x: ‹n› + ‹n›, y: ‹n› }; p.x * p.y
exercise ::= { a: ‹term›, b: ‹n› < ‹n› }.a + ‹n›
exercise ::= const f = (x: number, y: number) => x - y; f(‹term›, ‹n› * ‹n›)
";

const WITH_MEMORY: &str = "
exercise ::= var x = ‹n›; x = x + ‹term›; x
exercise ::= var x = ‹n›; x + (x = ‹n›) + x
exercise ::= const o = { n: ‹n› }; const p = o; p.n = ‹term›; o.n
exercise ::= var o = { n: ‹n› }; o.n = ‹n› + ‹n›
";

const BY_NAME: &str = "
exercise ::= const twice = ‹by name› x + x ‹end›; twice(‹n› * ‹n›)
";

const BY_LOCATION: &str = "
exercise ::= var y = ‹n›; const f = ‹by var› x = x + ‹n› ‹end›; f(y) + y
exercise ::= var y = ‹n›; const f = ‹by ref› x = x + ‹n› ‹end›; f(y) + y
exercise ::= var o = { n: ‹n› }; const f = ‹by ref› x = ‹n› ‹end›; f(o.n)
";

const WITH_CASTS: &str = "
exercise ::= const o = <{ a: number }>{ a: ‹n›, b: ‹n› }; o.a + ‹n›
rare ::= <number>‹sum› * ‹n›
rare ::= const o = <{ a: number }>null; o.a + ‹n›
rare ::= const o = <{ a: number }>null; o.a = ‹sum›
rare ::= const o = { a: ‹n› }; (<{ a: number; b: number }>o).b
";

const MODE_BEFORE_NAME: &str = "
by name ::= function ‹f›(name x: number): number { return
by var ::= function ‹f›(var x: number): number { return
by ref ::= function ‹f›(ref x: number): number { return
";

const MODE_AFTER_COLON: &str = "
by name ::= function ‹f›(x: name number): number { return
by var ::= function ‹f›(x: var number): number { return
by ref ::= function ‹f›(x: ref number): number { return
";

const NAME_DECLARATIONS: &str = "
exercise ::= name x = ‹n› + ‹n›; x * x
exercise ::= ((x: name number, y: number) => y + x)(‹sum›, ‹sum›)
";

const REF_DECLARATIONS: &str = "
exercise ::= var x = ‹n›; ref y = x; y = ‹term›; x
exercise ::= var o = { n: ‹n› }; ref y = o.n; y = y + ‹n›
exercise ::= ((x: var number, y: var number) => x = y)(‹term›, ‹n›)
";

/// A seed picks among a symbol's templates by position, so their order in a released dialect must not change.
pub fn of_dialect(dialect: &Dialect) -> Vec<Template> {
    let parts: [(&[Feature], &'static str); 11] = [
        (&[Conversions], CONVERTING),
        (&[OperandErrors], WITH_OPERAND_ERRORS),
        (&[Types], TYPED),
        (&[Memory], WITH_MEMORY),
        (&[ByName], BY_NAME),
        (&[Memory], BY_LOCATION),
        (&[Casts], WITH_CASTS),
        (&[ModeBeforeName], MODE_BEFORE_NAME),
        (&[ModeAfterColon], MODE_AFTER_COLON),
        (&[ModeAfterColon, ByName], NAME_DECLARATIONS),
        (&[ModeAfterColon, Memory], REF_DECLARATIONS),
    ];
    let own = parts.into_iter().filter(|(features, _)| dialect.has_all(features)).map(|(_, part)| part);
    let untyped = (!dialect.has(Types)).then_some(UNTYPED);
    std::iter::once(EVERY_DIALECT).chain(untyped).chain(own).flat_map(Template::grammar).collect()
}
