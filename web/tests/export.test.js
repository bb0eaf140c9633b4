// The page that `trace --format html` writes.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";
import {
  ALIASES,
  CROWDED,
  contrast,
  HOSTILE,
  newPage,
  photograph,
  scratch,
  staysOnScreen,
  steplab,
  texts,
} from "./browser.js";

const PROGRAMS = {
  jsy3: "const f = function f(n) { return n < 1 ? 1 : n * f(n - 1) }; console.log(f(2))",
  jsy4: "const f = function (p: { x: number }) { return p.x + 1 }; f({ x: 2 })",
  jsy5: ALIASES,
  stack: ': |> n : n 1 + Return ; Return ; |> make 2 make # |> f "sum" f # .',
  scala: `trait T case class L(Int) case class N(T, T)
var s: Int = 0
def sum(t: T): Int = t match { case L(n) => s = s + n; case N(l, r) => sum(l) + sum(r) }
sum(N(L(1), L(2)))`,
};

/** @param {import("node:test").TestContext} t @param {string} language @param {string} program @param {string[]} flags */
async function exported(t, language, program, ...flags) {
  const path = join(scratch, "run.html");
  writeFileSync(path, steplab(["trace", "--lang", language, "--format", "html", ...flags, "-"], program));
  const page = await newPage(t, pathToFileURL(path).href);
  await page.goto(pathToFileURL(path).href);
  return page;
}

test("buttons and keys move through the run", async (t) => {
  const page = await exported(t, "jsy3", "(1 + 2) * (3 + 4)");
  assert.deepEqual(await texts(page, "#term .redex, #next h3"), ["1 + 2", "DoPlusNumber"]);
  const moves = "ArrowLeft 0,ArrowRight 1,End 3,ArrowRight 3,#back 2,#first 0,#forward 1,#last 3,Home 0";
  for (const [move, step] of moves.split(",").map((each) => each.split(" "))) {
    await (move.startsWith("#") ? page.click(move) : page.keyboard.press(move));
    assert.equal(await page.textContent("#position"), `step ${step} of 3`, move);
  }
});

test("the slider moves once for each key", async (t) => {
  const page = await exported(t, "jsy3", "(1 + 2) * 3");
  await page.click("#slider");
  assert.deepEqual(await texts(page, "#term, #next h3, #previous h3"), ["3 * 3", "DoArith", "DoPlusNumber"]);
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.textContent("#outcome"), "9");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await page.textContent("#position"), "step 1 of 2");
});

for (const [language, program] of Object.entries(PROGRAMS)) {
  test(`each step in ${language} has its redex and its rule`, async (t) => {
    const page = await exported(t, language, program);
    const steps = Number(await page.getAttribute("#slider", "max"));
    assert(steps > 3);
    for (let step = 0; step < steps; step++) {
      assert.equal(await page.locator("#next .conclusion").count(), 1, `step ${step}`);
      assert(language === "stack" || (await page.locator("#term .redex").count()) > 0, `step ${step}`);
      await page.keyboard.press("ArrowRight");
    }
  });
}

test("aliases point to one cell, which has its variable's name", async (t) => {
  const page = await exported(t, "jsy5", ALIASES);
  assert.deepEqual(await texts(page, "#output, .arrow"), [""]);
  await page.keyboard.press("End");
  assert.deepEqual(await texts(page, "#store .variable, #output"), ["p", "pair", "1\n2"]);
  const ends = await page
    .locator(".arrow")
    .evaluateAll((paths) =>
      paths.map((path) => Math.round(/** @type {SVGPathElement} */ (path).getPointAtLength(1e6).x)),
    );
  assert.deepEqual([ends.length, new Set(ends).size], [2, 1]);
});

test("the step's own cell is drawn first, and the others unfold", async (t) => {
  const page = await exported(t, "jsy5", CROWDED);
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowLeft");
  assert.equal((await texts(page, "#store .label"))[0], "next readfirsta1");
  assert.equal(await page.locator("#store .box").count(), 12);
  await page.check("#unfold-cells");
  assert.equal(await page.locator("#store .box").count(), 21);
});

test("a cell that nothing leads to is called unreachable", async (t) => {
  const page = await exported(t, "jsy5", "var p = { x: 1 }; p = { x: 2 }; p.x");
  await page.keyboard.press("End");
  assert.deepEqual(await texts(page, "#store .unreachable .label"), ["unreachablepa1"]);
});

test("records are linked", async (t) => {
  const page = await exported(t, "stack", ": 1 |> x ; #");
  await page.fill("#slider", "4");
  assert.deepEqual(await texts(page, "#store .label"), ["stack", "record 1", "global"]);
  assert.equal(await page.locator(".arrow").count(), 1);
});

test("a filtered run says what it skips", async (t) => {
  const page = await exported(t, "jsy3", "2 * 3 + 1 + 4 * 5", "--only", "DoArith");
  assert.deepEqual(await texts(page, "#next p"), ["The page skips to step 3."]);
  assert.equal(await (await exported(t, "jsy3", "1 + 1", "--only", "DoNot")).textContent("#outcome"), "2");
});

test("a long term is folded, unfolds, and fits a phone", async (t) => {
  const statements = Array.from({ length: 30 }, (_, n) => `const name${n} = x => x * x + x * ${n} + 1000;`);
  const page = await exported(t, "jsy3", `${statements.join("\n")}\nname0(1)`);
  assert.match((await texts(page, "#term .fold")).join(), /… \d+ more statements/);
  await page.check("#unfold");
  assert.equal(await page.locator("#term .line").count(), 31);
  await page.setViewportSize({ width: 375, height: 700 });
  await page.locator("#term .line").nth(60).waitFor();
  assert(await staysOnScreen(page));
});

test("a program's text stays text", async (t) => {
  const page = await exported(t, "jsy3", `const s = ${JSON.stringify(HOSTILE)}; console.log(s); s`);
  await page.keyboard.press("End");
  assert.equal(await page.textContent("#output"), HOSTILE);
  assert.deepEqual(await page.evaluate(() => [document.images.length, document.scripts.length]), [0, 2]);
  assert(await staysOnScreen(await exported(t, "jsy3", `console.log('${"W".repeat(5000)}' + 'Ж')`)));
});

test("the redex can be read in light and in dark", async (t) => {
  const page = await exported(t, "jsy5", ALIASES);
  await page.fill("#slider", "8");
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    await page.emulateMedia({ colorScheme });
    for (const selector of ["body", ".redex"])
      assert((await contrast(page, selector)) > 7, `${colorScheme} ${selector}`);
    await photograph(page, `export-${colorScheme}`);
  }
});
