// A document has one language.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { photograph, texts } from "./browser.js";
import { choose, click, download, enter, follow, openFiles, openSite, reload, settled, share, write } from "./site.js";

/** @typedef {import("./browser.js").Page} Page */

const grammar = (/** @type {string} */ name) => readFileSync(join(import.meta.dirname, "../../grammars", name), "utf8");

/** The picker's and the REPL's. @param {Page} page */
const languages = async (page) => [await page.inputValue("#language"), await page.textContent("#prompt")];

test("the Rules tab and Download have the picked language, and an edit stays in it", async (t) => {
  const page = await openSite(t);
  await page.selectOption("#language", "stlc");
  await click(page, "#rules-tab");
  assert.deepEqual(await download(page, "rules"), { name: "stlc.rules", text: grammar("stlc.rules") });
  await page.locator("#rules").getByText("extends").waitFor();
  await write(page, "rules", grammar("stlc.rules").replace("T-Abs", "T-Lambda"));
  assert.match(await enter(page, ":rule T-Lambda"), /─ T-Lambda/);
  await reload(page);
  assert.deepEqual(await languages(page), ["stlc", "stlc> "]);
  assert.deepEqual(await texts(page, "#language option:checked, #rule-files option"), [
    "stlc (edited)",
    "stlc.rules",
    "arith.rules",
    "Rule book",
  ]);
});

test("a language that is built in shows its rule book", async (t) => {
  const page = await openSite(t, { lang: "jsy4" });
  await page.click("#rules-tab");
  await page.fill("#rule-book .search", "typeif");
  assert.equal((await texts(page, "#rule-book .rule-name"))[0], "TypeIf");
  await photograph(page, "rule-book");
  assert.match((await download(page, "rules")).text, /^# The rules of jsy4/);
});

test("links, :lang and :set reach the picker, the run and the REPL", async (t) => {
  const page = await openSite(t);
  await follow(page, { lang: "jsy4", program: "1 + 2" });
  assert.deepEqual(await languages(page), ["jsy4", "jsy4> "]);
  await enter(page, ":lang jsy3");
  assert.deepEqual(
    [...(await languages(page)), await page.textContent("#next h3")],
    ["jsy3", "jsy3> ", "DoPlusNumber"],
  );
  await write(page, "program", "(function f(n) { return n < 1 ? 0 : 1 + f(n - 1) })(200)");
  await enter(page, ":set max-depth 50");
  await click(page, "#start");
  assert.match(
    `${await page.textContent("#outcome")}`,
    /more than 50 frames.*raise the limit with `:set max-depth N`/s,
  );
  const other = await openSite(t);
  await follow(other, await share(page));
  assert.match(await enter(other, ":set max-depth"), /= 50$/);
  await enter(page, ":set max-depth 500");
  await click(page, "#start");
  assert.equal(await page.textContent("#outcome"), "200\n");
});

test("a link carries every file that its rules extend", async (t) => {
  const page = await openSite(t);
  await openFiles(page, {
    "arith.rules": grammar("arith.rules").replace("pred 0 ⟶ 0", "pred 0 ⟶ true"),
    "middle.rules": "extends arith.rules\n",
    "top.rules": "extends middle.rules\n",
  });
  await write(page, "program", "pred 0");
  await settled(page);
  const student = await openSite(t);
  await follow(student, await share(page));
  for (const each of [page, student]) {
    await click(each, "#start");
    assert.deepEqual([await each.textContent("#outcome"), await enter(each, "pred 0")], ["true\n", "true"]);
    assert.deepEqual(await languages(each), ["top.rules", "top> "]);
  }
});

test("a rule file's warnings show, its error leads to its line, and mending it restarts the run", async (t) => {
  const rules = "extends arith.rules\n\njudgment t ⟶ t'\n\n  ---- Extra\n  pred true ⟶ true\n";
  const page = await openSite(t, { rules, program: "pred (pred 0)", step: 2 });
  await page.click("#rules-tab");
  await write(page, "rules", rules.replace("pred true", "nonsense"));
  await click(page, "#program-tab");
  await page.click("#program .problem >> text=mine.rules:6");
  assert.equal(await page.evaluate(() => `${getSelection()}`), "nonsense");
  await write(page, "rules", rules.replace("pred true ⟶ true", "pred 0 ⟶ true"));
  await settled(page);
  assert.match(`${await page.textContent("#position")}`, /^step 0 of/);
  const slip =
    "n ::= <integer>\ne ::= n | e + e\nleft e + e\nrun e ⟶* n\njudgment e ⟶ e'\n\n  --- Add\n  n1 + n2 ⟶ n1 + n2\n";
  await write(page, "rules", slip);
  await page.locator("#rules .problem[data-severity=warning]").getByText("line 8").waitFor();
});

test("no word outlives what it was about", async (t) => {
  const page = await openSite(t);
  await openFiles(page, { "lab.jsy": "1 + 1" });
  await share(page);
  await write(page, "program", "2 + 2");
  assert.equal(await page.textContent("#notice"), "");
  await page.selectOption("#language", "stack");
  assert.doesNotMatch((await download(page, "program")).name, /lab/);
  await choose(page, "new", "program");
  await settled(page);
  assert.match((await download(page, "program")).name, /^program\./);
});

test("a link can name a language that the picker does not list", async (t) => {
  const page = await openSite(t, { lang: "copl-nat", goal: "Z plus Z is ?" });
  assert.deepEqual(await languages(page), ["copl-nat", "copl-nat> "]);
  assert.equal(await page.textContent("#notice"), "");
});
