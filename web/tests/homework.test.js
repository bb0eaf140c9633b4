// Trees, reductions and assignments, by real keys and clicks.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { check, clipped, HOSTILE, photograph, scratch, staysOnScreen, steplab, texts } from "./browser.js";
import { choose, click, download, downloadedBy, follow, openFiles, openSite, reload, settled, share } from "./site.js";

/** @typedef {import("./browser.js").Page} Page */

const PHONE = { viewport: { width: 390, height: 760 } };
const GOAL = "x: number |- (x + 1) * 2 : ?";
const SUMS = `e ::= n | e plus e | twice e | (e)
n ::= <integer>

left e plus e
left twice e

eval e ⇓ n

judgment e ⇓ n

  ----- Literal
  n ⇓ n

  e1 ⇓ n1    e2 ⇓ n2    n = n1 + n2
  --------------------------------- Plus
  e1 plus e2 ⇓ n

  e plus e ⇓ n
  ------------ Twice
  twice e ⇓ n
`;

/** The standing of each node, conclusion first. @param {Page} page */
async function standings(page) {
  await settled(page);
  const nodes = page.locator(".tree-editor .inference");
  return (await nodes.evaluateAll((all) => all.map((node) => node.dataset.standing))).join(" ");
}

/** Types into the node that has the focus, and chooses its rule. @param {Page} page @param {string} text @param {string} rule */
async function node(page, text, rule) {
  await page.keyboard.type(`${text}\n`);
  await page.locator("dialog .search").waitFor();
  const chosen = await page.locator(".tree-editor .rule-name:not(.unnamed)").count();
  await page.keyboard.type(`${rule}\n`);
  await page.locator(".tree-editor .rule-name:not(.unnamed)").nth(chosen).waitFor();
}

/** The same for a node with no premises, after which Enter goes on. @type {typeof node} */
async function leaf(page, text, rule) {
  await node(page, text, rule);
  await page.keyboard.press("Enter");
}

/** @param {Page} page @param {string} text */
async function paste(page, text) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("Control+a");
  await page.keyboard.press("Control+v");
}

/** What the native program says of a download. @param {Page} page @param {string} item @param {string[]} flags */
async function checked(page, item, ...flags) {
  const { name, text } = await download(page, item);
  writeFileSync(join(scratch, name), text);
  return check(...flags, name);
}

/** @param {Page} page @param {string} name */
async function look(page, name) {
  for (const colorScheme of /** @type {const} */ (["dark", "light"])) {
    await page.emulateMedia({ colorScheme });
    assert.deepEqual([await clipped(page), await staysOnScreen(page)], [[], true], name);
    await photograph(page, `${name}-${colorScheme}`);
  }
}

test("a typing derivation is built from its goal by keyboard, with a mistake made and mended", async (t) => {
  const page = await openSite(t, { lang: "jsy4", goal: GOAL });
  assert.equal(await standings(page), "open");
  await node(page, "number", "TypeArith");
  const premises = page.locator(".tree-editor .above textarea");
  const hints = await premises.evaluateAll((all) =>
    all.map((field) => [field.textContent, field.getAttribute("placeholder")]),
  );
  assert.deepEqual(hints, [
    ["", "Γ ⊢ e₁ : number"],
    ["", "Γ ⊢ e₂ : number"],
  ]);
  await node(page, "x: number |- x + 1 : number", "TypeArith");
  await leaf(page, "x: number |- x : number", "TypeVar");
  await leaf(page, "x: number |- 1 : number", "TypeBool");
  assert.equal(await standings(page), "open right right wrong open");
  assert.match(`${await page.textContent("[data-standing=wrong] > .own .message")}`, /TypeBool/);
  await look(page, "tree");
  await leaf(page, "x: number |- 2 : number", "TypeNumber");
  for (const item of ["tree", "tree-latex"]) {
    const { status, nodes, wrong_nodes } = await checked(page, item, "--lang", "jsy4");
    assert.deepEqual(
      [status, nodes, wrong_nodes.map((/** @type {{rule: string}} */ { rule }) => rule)],
      ["wrong", 5, ["TypeBool"]],
    );
  }
  await page.getByLabel("Premise 1.2").focus();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.locator("dialog .search").waitFor();
  await look(page, "rule-picker");
  await page.keyboard.type("TypeNumber\n");
  await page.locator(".verdict[data-standing=right]").waitFor();
  await page.keyboard.press("Control+z");
  assert.equal(await standings(page), "right right right wrong right");
  await page.keyboard.press("Control+Shift+z");
  await reload(page);
  assert.equal(await standings(page), "right right right right right");
  assert.equal((await checked(page, "tree")).status, "correct");
});

test("an evaluation in a teacher's rule file is built on a phone, from a goal that is typed", async (t) => {
  const page = await openSite(t, {}, PHONE);
  await openFiles(page, { "sums.rules": SUMS });
  await choose(page, "new", "tree");
  await settled(page);
  await page.keyboard.type("twice (1 plus 2) ⇓ ?\n");
  const link = await share(page);
  await page.getByLabel("Conclusion").press("End");
  await page.keyboard.press("Backspace");
  await node(page, "6", "Twice");
  await node(page, "(1 plus 2) plus (1 plus 2) ⇓ 6", "Plus");
  await node(page, "1 plus 2 ⇓ 3", "Plus");
  await leaf(page, "1 ⇓ 1", "Literal");
  await leaf(page, "2 ⇓ 3", "Literal");
  await page.keyboard.type("D1");
  await page.locator(".more").nth(2).click();
  await page.getByLabel("Name", { exact: true }).fill("D1");
  await look(page, "node-actions");
  await page.keyboard.press("Enter");
  assert.match(await standings(page), /^right right wrong right wrong/);
  assert.equal(await page.getAttribute(".tree-editor .figure", "data-layout"), "indented");
  await look(page, "tree-phone");
  await page.locator(".more").nth(2).click();
  await page.getByRole("button", { name: "Fold" }).click();
  await page.getByRole("button", { name: "2 folded, 1 wrong" }).click();
  await page.getByLabel("Premise 1.1.2").press("End");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("2");
  assert.equal(await standings(page), "right right right right right right");
  writeFileSync(join(scratch, "sums.rules"), SUMS);
  for (const item of ["tree", "tree-latex"])
    assert.equal((await checked(page, item, "--lang", "sums.rules")).status, "correct");
  const student = await openSite(t);
  await follow(student, link);
  assert.deepEqual([await student.inputValue("#language"), await standings(student)], ["sums.rules", "open"]);
});

test("a long environment can be named", async (t) => {
  const page = await openSite(t, { lang: "jsy4", goal: GOAL });
  await page.getByText("Add an abbreviation").click();
  await page.keyboard.type("x: number");
  await page.getByLabel("Conclusion").fill("Γ1 |- (x + 1) * 2 : number");
  await node(page, "", "TypeArith");
  await node(page, "Γ1 |- x + 1 : number", "TypeArith");
  await leaf(page, "Γ1 |- x : number", "TypeVar");
  await leaf(page, "Γ1 |- 1 : number", "TypeNumber");
  await leaf(page, "Γ1 |- 2 : number", "TypeNumber");
  assert.equal(await standings(page), "right right right right right");
  for (const item of ["tree", "tree-latex"])
    assert.equal((await checked(page, item, "--lang", "jsy4")).status, "correct");
});

test("a tree is drawn when it is pasted, in each notation that derive writes", async (t) => {
  const page = await openSite(t, { lang: "jsy4", goal: GOAL });
  for (const format of ["text", "indented", "braces", "latex"]) {
    await paste(page, steplab(["derive", "--lang", "jsy4", "--format", format, "--goal", GOAL]));
    await page.getByLabel("Premise 1.2").waitFor();
    assert.equal(await standings(page), "right right right right right", format);
    await page.keyboard.press("Control+z");
    await page.keyboard.press("Control+z");
    assert.equal(await page.getByLabel("Conclusion").inputValue(), GOAL);
  }
  await paste(page, HOSTILE);
  assert.equal(await standings(page), "wrong");
  assert.equal(await page.locator("img[src]").count(), 0);
});

test("a reduction is marked a line at a time", async (t) => {
  const page = await openSite(t, { lang: "jsy3", reduce: "(1 + 2) * (3 + 4)" });
  const lines = async () => {
    await settled(page);
    return (await texts(page, ".line-verdict .sign")).join("");
  };
  await page.keyboard.type("--> 3 * (3 + 4)\n--> 3 * 8\n--> 24");
  assert.equal(await lines(), "✓✗✓");
  await look(page, "reduction");
  assert.equal((await checked(page, "reduction")).step, 2);
  await page
    .locator(".reduction-editor .cm-line")
    .nth(2)
    .click({ position: { x: 5, y: 5 } });
  await page.keyboard.press("Home");
  await page.keyboard.press("Control+Shift+End");
  await page.keyboard.type("--> 3 * 7");
  await page.getByText("Name this line's rule").click();
  await page.locator("dialog .search").waitFor();
  await page.keyboard.type("DoPlusNumber\n");
  await page.getByText("Add a step").click();
  await page.keyboard.type("21");
  await reload(page);
  assert.equal(await lines(), "✓✓✓");
  assert.equal((await checked(page, "reduction")).status, "correct");
});

const example = (/** @type {string} */ name) => readFileSync(join(import.meta.dirname, "assignment", name), "utf8");
const TEACHERS = Object.fromEntries(
  ["homework.toml", "dynamic.rules", "solution.rules"].map((name) => [name, example(name)]),
);
for (const [name, text] of Object.entries(TEACHERS)) writeFileSync(join(scratch, name), text);

/** The score that the page shows for each problem. @param {Page} page */
async function scores(page) {
  await settled(page);
  // A slow machine makes the page wait to be asked.
  while (await page.getByRole("button", { name: "Mark it" }).count()) await click(page, "button >> text=Mark it");
  return (await texts(page, ".score")).map((text) => Number(text.match(/: ([\d.]+) of /)?.[1] ?? NaN));
}

test("an assignment is answered, survives a reload, and gets the same marks natively", async (t) => {
  steplab(["assignment", "homework.toml", "--output", "students.toml"]);
  const page = await openSite(t);
  await openFiles(page, { "students.toml": readFileSync(join(scratch, "students.toml")) });
  /** @param {number} number @param {string} text */
  const answer = async (number, text) => {
    await page.getByLabel(`Answer to problem ${number}`).click();
    await page.keyboard.insertText(text);
  };
  await answer(1, "6");
  await page.getByLabel("Conclusion").press("End");
  await page.keyboard.press("Backspace");
  await node(page, "7", "Add");
  await leaf(page, "{} |- 1 => 1", "Num");
  await node(page, "{} |- 2 * 3 => 6", "Mul");
  await leaf(page, "{} |- 2 => 2", "Num");
  await node(page, "{} |- 3 => 3", "Num");
  await page.getByText("Add a step").click();
  await page.keyboard.type("(\\y. a) b\n--> b");
  await answer(4, "\\m n f x. m f (n f x)");
  await answer(5, "val x = 1; val f = y => x; val x = 2; f(0)");
  await answer(6, TEACHERS["solution.rules"].replace(/^.*extends [\w.]+\n/s, ""));
  await answer(7, "By induction.\n2) The second case is alike.");
  const expected = [1, 5, 1, 4, 2, 3, NaN];
  assert.deepEqual(await scores(page), expected);
  await reload(page);
  assert.deepEqual(await scores(page), expected);
  assert.equal(await page.textContent(".total"), "16 of 17 points; 5 more are not marked here");
  await page.setViewportSize({ width: 1280, height: 2400 });
  await look(page, "assignment");
  await page.setViewportSize(PHONE.viewport);
  await look(page, "assignment-phone");

  const { name, text } = await downloadedBy(page, () => page.getByText("Download answers").click());
  writeFileSync(join(scratch, name), text);
  const { problems } = check("--assignment", "homework.toml", name);
  assert.deepEqual(
    problems.map((/** @type {{score: ?number}} */ { score }) => score ?? NaN),
    expected,
  );
  await page.getByText("Open answers").click();
  await openFiles(page, { [name]: text });
  await page.locator("#document-name").getByText(name).waitFor();
  assert.deepEqual([await scores(page), await standings(page)], [expected, "right right right right right"]);
});

test("a link to a teacher's assignment has no solution and no hidden test", async (t) => {
  const page = await openSite(t);
  await openFiles(page, { "homework.toml": TEACHERS["homework.toml"] });
  assert.match(`${await page.textContent("#homework")}`, /cannot be opened.*dynamic\.rules/s);
  await openFiles(page, {
    ...TEACHERS,
    "homework.toml": TEACHERS["homework.toml"].replace(
      "points = 4",
      "points = 4\nsolution = 'λsecret n f x. secret f (n f x)'",
    ),
  });
  const link = await share(page);
  assert.doesNotMatch(decodeURIComponent(link), /secret|IfZero|ANSWER TWO TWO/);
  const student = await openSite(t);
  await follow(student, link);
  assert.equal(await student.locator(".problem-card").count(), 7);
  await click(page, "#workbench-tab");
  assert.doesNotMatch(decodeURIComponent(await share(page)), /secret|IfZero|ANSWER TWO TWO/);
});

test("a teacher can switch live marking off, and a link can carry the rule files", async (t) => {
  const assignment = `language = "sums.rules"
[[problem]]
derive = "1 ⇓ ?"
live-marking = false
[[problem]]
value = "twice 2"
`;
  const page = await openSite(t, { assignment, "file.sums.rules": SUMS });
  await page.getByLabel("Conclusion").fill("1 ⇓ 2");
  await node(page, "", "Literal");
  await page.getByLabel("Answer to problem 2").fill("4");
  assert.deepEqual([await scores(page), await standings(page), await texts(page, ".sign")], [[1], "", []]);
});

test("a tree may use the definitions of its problem", async (t) => {
  const assignment = `language = "stlc"
definitions = 'ZERO = 0'
[[problem]]
derive = "|- succ ZERO : ?"
`;
  const page = await openSite(t, { assignment });
  await page.getByLabel("Conclusion").fill("|- succ ZERO : Nat");
  await node(page, "", "T-Succ");
  await node(page, "|- ZERO : Nat", "T-Zero");
  assert.deepEqual([await standings(page), await scores(page)], ["right right", [1]]);
});
