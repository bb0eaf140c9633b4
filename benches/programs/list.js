/** @typedef {{ head: number, tail: List } | null} List */
/** @type {List} */
let list = null;
let n = 1000000;
for (; n !== 0; n = n - 1) list = { head: n, tail: list };
for (; list !== null; list = list.tail) n = n + 1;
console.log(String(n));
