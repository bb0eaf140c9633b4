// What the editor holds before anything is typed.

const EXAMPLES: Record<string, string> = {
  jsy3: `// Press Step to see each rule at work.
const factorial = function f(n) {
  return n === 0 ? 1 : n * f(n - 1)
};
console.log(factorial(3));
(1 + 2) * 3
`,
  jsy4: `const point = { x: 3, y: 4 };
const square = function (n: number) { return n * n; };
square(point.x) + square(point.y)
`,
  jsy5: `// Two fields point to one object.
const p = { x: 1 };
const pair = { left: p, right: p };
pair.left.x = 2;
pair.right.x
`,
  stack: `: |> n n n + Return ; |> double
21 double # .
`,
  scala: `var total: Int = 0
def add(n: Int): Int = total = total + n
add(1) + add(2)
`,
  arith: "if iszero (pred (succ 0)) then succ 0 else 0\n",
  lambda: "(λf. λx. f (f x)) (λy. y) (λz. z)\n",
  stlc: "(λx:Bool. if x then false else true) true\n",
  fae: "val add = x => y => x + y;\nadd(1)(2)\n",
  imp: "x := 3; y := x + 1\n",
};

/** A variant such as `lambda-by-name` has the example of the language that it varies. */
export const exampleFor = (language: string) =>
  Object.entries(EXAMPLES).find(([name]) => language.startsWith(name))?.[1] ?? "";

export const isExample = (text: string) => text.trim() === "" || Object.values(EXAMPLES).includes(text);
