/** @type {(k: number) => (x: number) => number} */
const adder = (k) => (x) => x + k;
/** @type {(f: (x: number) => number) => (x: number) => number} */
const twice = (f) => (x) => f(f(x));
let i = 0;
while (i < 2000000) i = twice(adder(1))(i);
console.log(String(i));
