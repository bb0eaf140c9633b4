// The REPL in the page.

import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { scratch, steplab, texts } from "./browser.js";
import {
  begin,
  choose,
  click,
  download,
  downloadedBy,
  enter,
  openFiles,
  openSite,
  reload,
  screen,
  setPatience,
  settled,
  written,
} from "./site.js";

const LESSONS = join(import.meta.dirname, "../../sessions");
const ENDLESS = "(function f(n) { return f(n + 1) })(0)";

test("every lesson gives the native output", async (t) => {
  const page = await openSite(t);
  const names = readdirSync(LESSONS).filter((name) => name.endsWith(".session"));
  assert.equal(await page.locator("#lessons button").count(), names.length);
  for (const name of names) {
    const lesson = readFileSync(join(LESSONS, name), "utf8");
    await openFiles(page, { [name]: lesson });
    writeFileSync(join(scratch, name), lesson);
    steplab([], `:replay ${name}\n:save --force native.session\n`);
    const { text } = await download(page, "transcript");
    const entries = (/** @type {string} */ transcript) => transcript.match(/^[\w-]+>/gm)?.length ?? 0;
    assert(entries(text) >= entries(lesson), name);
    assert.equal(text, readFileSync(join(scratch, "native.session"), "utf8"), name);
  }
});

test("a lesson is walked with Enter, and goes on after a reload", async (t) => {
  const page = await openSite(t);
  await enter(page, "const own = 5");
  await choose(page, "lessons", "25-quiz");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  await settled(page);
  await page.reload();
  await settled(page);
  assert.match(await screen(page), /Hint: the step happens here/);
  await click(page, "#enter");
  assert.match(await screen(page), /Try again/);
  await click(page, "#enter");
  assert.match(await screen(page), /quiz> DoPlusNumber\nRight/);
  assert.match(await enter(page, ":abort"), /End of the lesson/);
  assert.equal(await enter(page, "own"), "5");
});

test("entries can be typed ahead and over several lines, recalled and completed", async (t) => {
  const page = await openSite(t);
  await page.focus("#entry .cm-content");
  await page.keyboard.type("const double = function (n) {\nreturn n * 2 }\nconst doubt = double(4)\n");
  await settled(page);
  assert.match(await screen(page), /doubt = 8\n$/);
  await page.keyboard.type("1 + do");
  await page.keyboard.press("Tab");
  await page.locator("#candidates button").first().waitFor();
  assert.deepEqual(
    [await written(page, "entry"), ...(await texts(page, "#candidates button"))],
    ["1 + doub", "double", "doubt"],
  );
  await page.keyboard.press("Control+c");
  await settled(page);
  await page.reload();
  await settled(page);
  await click(page, "#recall");
  await page.keyboard.press("ArrowUp");
  assert.equal(await written(page, "entry"), "const double = function (n) {\nreturn n * 2 }");
  assert.equal(await enter(page, "double(doubt)"), "16");
});

test("a quiz is asked and answered", async (t) => {
  const page = await openSite(t);
  assert.match(await enter(page, ":quiz 1 + 2"), /which rule/);
  assert.match(await enter(page, "DoPlusNumber"), /Right/);
  await click(page, "#interrupt");
  assert.equal(await page.textContent("#prompt"), "jsy3> ");
});

test("Stop keeps the environment, without isolation, and the transcript replays natively", async (t) => {
  const page = await openSite(t);
  assert.equal(await page.evaluate(() => crossOriginIsolated), false);
  await enter(page, "const kept = 42");
  for (const runaway of [ENDLESS, "(function f(n) { console.log(n); return f(n + 1) })(0)"]) {
    await begin(page, runaway);
    await page.locator("#activity").getByText("running").waitFor();
    await page.keyboard.press("Escape");
    await settled(page);
    assert.match(await screen(page), /interrupted: stopped at step [\d,]+\n$/);
    assert.equal(await enter(page, "kept"), "42");
  }
  const { name, text } = await downloadedBy(page, () => enter(page, ":save mine.session"));
  assert.match(text, /const kept = 42/);
  writeFileSync(join(scratch, name), text);
  steplab(["replay", "mine.session"]);
});

test("a worker that does not stop is ended, and the environment comes back", async (t) => {
  const page = await openSite(t);
  await page.evaluate(() => Object.assign(URL, { revokeObjectURL() {} }) && null);
  await enter(page, "const kept = 42");
  await begin(page, ENDLESS);
  await page.locator("#activity").getByText("running").waitFor();
  await click(page, "#interrupt");
  assert.match(await screen(page), /interrupted: stopped\n$/);
  assert.equal(await enter(page, "kept"), "42");
});

test("deep input ends at a stated limit, and keeps the environment", async (t) => {
  const page = await openSite(t);
  /** @type {[string, (depth: number) => string][]} */
  const shapes = [
    ["jsy3", (depth) => `${"x => ".repeat(depth)}1`],
    ["jsy5", (depth) => `(${"{ a: ".repeat(depth)}1${" }".repeat(depth)})`],
    ["jsy5", (depth) => `${"function () { return ".repeat(depth)}1${" }".repeat(depth)}`],
    ["jsy5", (depth) => `${"!".repeat(depth)}true`],
    ["scala", (depth) => `${"{ val x: Int = ".repeat(depth)}1${"; x }".repeat(depth)}`],
    ["scala", (depth) => `${"1 + ".repeat(depth)}1`],
    ["stack", (depth) => `0 ${": ".repeat(depth)}${"; ".repeat(depth)}`],
    ["lambda", (depth) => `${"λx. ".repeat(depth)}x`],
  ];
  await enter(page, "const kept = 42");
  for (const [language, nested] of shapes) {
    await enter(page, `:lang ${language}`);
    assert.doesNotMatch(await enter(page, `:step ${nested(140)}`), /limit|error/, nested(2));
    for (const depth of [290, 780, 5000]) {
      assert.doesNotMatch(await enter(page, `:step ${nested(depth)}`), /browser's stack|error/, nested(2));
    }
    // A rule file's terms are parsed and drawn without recursion.
    const outcome = language === "lambda" ? /^λx/ : /more than \d+ levels deep/;
    assert.match(await enter(page, `:ast ${nested(5000)}`), outcome, nested(2));
  }
  await enter(page, ":lang jsy3");
  await enter(page, ":step (function f(n) { return n < 1 ? 0 : 1 + f(n - 1) })(100000)");
  await enter(page, ":goto 5000");
  assert.match(await enter(page, ":show"), /… \(/);
  assert.equal(await enter(page, "kept"), "42");
});

test("lessons stand in groups, and the REPL can have the whole page", async (t) => {
  const page = await openSite(t);
  assert((await page.locator("#lessons h2").count()) >= 4);
  const area = async () => {
    const { width, height } = (await page.locator("#terminal").boundingBox()) ?? assert.fail();
    return width * height;
  };
  const before = await area();
  await page.click("#grow");
  assert((await area()) > 3 * before);
});

test("a reload does not run a failed endless entry again", async (t) => {
  const page = await openSite(t);
  await enter(page, "const kept = 42");
  await enter(page, ":set max-depth 1000000");
  assert.match(await enter(page, "(function f(n) { return 1 + f(n + 1) })(0)"), /frames deep/);
  assert.doesNotMatch(await screen(page), /--max-depth/);
  await page.addInitScript(() => {
    const note = () =>
      /step [\d,]{5}/.test(`${document.querySelector("#activity")?.textContent}`) &&
      Object.assign(window, { hasRun: true });
    new MutationObserver(note).observe(document, { childList: true, subtree: true });
  });
  await reload(page);
  assert.equal(await page.evaluate(() => "hasRun" in window), false);
  assert.equal(await enter(page, "kept"), "42");
});

test("a session that is slow to bring back waits to be asked for", async (t) => {
  const page = await openSite(t);
  await enter(page, "const spin = function f(n) { return n < 1 ? 7 : f(n - 1) }");
  // However fast the machine is, this ends once an entry has outlasted the patience that is set below.
  for (let turns = 100_000, took = 0; took < 2000; turns *= 2) {
    const start = performance.now();
    await enter(page, `const slow = spin(${turns})`);
    took = performance.now() - start;
  }
  await enter(page, "const again = slow + 1");
  await setPatience(page, 1);
  await reload(page);
  assert.match(`${await page.textContent("#asleep")}`, /takes a while/);
  assert.equal(await enter(page, "again"), "8");
  assert.equal(await page.textContent("#asleep"), "");
});

test("a paused run in a rule file's language survives a reload", async (t) => {
  const page = await openSite(t, { rules: "extends arith.rules\n", program: "0" });
  await enter(page, ":step pred (pred (succ (succ 0)))");
  await reload(page);
  assert.match(await enter(page, ":step"), /E-PredSucc/);
});

test("the REPL knows its own file after a reload, and a transcript by its first line", async (t) => {
  const page = await openSite(t);
  await enter(page, "const saved = 3");
  await downloadedBy(page, () => enter(page, ":save work.txt"));
  await reload(page);
  const { text } = await downloadedBy(page, () => enter(page, ":save work.txt"));
  assert.match(await enter(page, ":save program.jsy"), /exists/);
  await openFiles(page, { "work (1).txt": text });
  assert.equal(await enter(page, "saved"), "3");
});
