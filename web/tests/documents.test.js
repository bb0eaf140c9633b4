// No work is lost.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { texts } from "./browser.js";
import {
  address,
  blankPage,
  choose,
  click,
  documents,
  download,
  downloadedBy,
  enter,
  everything,
  follow,
  newTab,
  openDocument,
  openFiles,
  openList,
  openSite,
  reload,
  screen,
  settled,
  share,
  write,
  written,
} from "./site.js";

/** @typedef {import("./browser.js").Page} Page */

const RULES = "extends arith.rules\n";

/** Fails unless a user can find each of `wanted` in some document. @param {Page} page @param {string[]} wanted */
async function assertKept(page, ...wanted) {
  const all = JSON.stringify(await everything(page));
  assert.deepEqual(
    wanted.filter((text) => !all.includes(text)),
    [],
  );
}

/** @param {Page} page @param {string} text */
async function writeRules(page, text) {
  await page.click("#rules-tab");
  await write(page, "rules", text);
  await page.click("#program-tab");
}

test("links and files add documents, and replace no program or rule file", async (t) => {
  const page = await openSite(t);
  await write(page, "program", "'first'");
  await follow(page, { rules: RULES, program: "0" });
  await writeRules(page, `${RULES}# second`);
  await openFiles(page, { "mine.rules": `${RULES}# third` });
  await openFiles(page, { "lab.jsy": "'opened'" });
  await write(page, "program", "'fourth'");
  await choose(page, "new", "stlc");
  await follow(page, { lang: "jsy3", program: "5" });
  await assertKept(page, "first", "second", "third", "fourth");
});

test("a shared program survives a reload and another link", async (t) => {
  const page = await openSite(t);
  await write(page, "program", "'shared'");
  await share(page);
  await reload(page);
  await follow(page, { lang: "jsy3", program: "5" });
  await reload(page);
  assert.equal((await documents(page)).length, 2);
  await assertKept(page, "shared");
});

test("a step in a second tab loses nothing of the first's", async (t) => {
  const page = await openSite(t, { rules: RULES, program: "pred 0" });
  const second = await newTab(page);
  await write(page, "program", "pred (succ 0)");
  await writeRules(page, `${RULES}# edited`);
  await enter(page, ":define one = succ 0");
  await choose(page, "new", "files");
  await openFiles(page, { "notes.txt": "succ one" });
  await second.locator("#notice").getByText("Another tab has changed").waitFor();
  await click(second, "#forward");
  const third = await page.context().newPage();
  await Promise.all([page.close(), second.close()]);
  await third.goto(address({}));
  await settled(third);
  assert.match(await enter(third, ":load notes.txt"), /succ \(succ 0\)|succ one/);
  assert.equal((await documents(third)).length, 1);
  await assertKept(third, "pred (succ 0)", "# edited");
});

test("two tabs that both edit a document keep both versions", async (t) => {
  const page = await openSite(t);
  const second = await newTab(page);
  await write(page, "program", "'one'");
  await second.locator("#notice").getByText("Another tab has changed").waitFor();
  await write(second, "program", "'two'");
  await second.locator("#notice").getByText("Both are kept").waitFor();
  await write(page, "program", "'one more'");
  await write(second, "program", "'two more'");
  await reload(second);
  const found = (await everything(second)).map(({ name, program }) => [name, program]);
  assert.deepEqual(found.sort(), [
    ["Untitled (copy)", "'two more'"],
    ["Untitled", "'one more'"],
  ]);
});

test("the last key is kept though the tab closes before the database answers", async (t) => {
  const page = await openSite(t);
  await page.evaluate(() => Object.assign(IDBObjectStore.prototype, { get: () => ({}) }) && null);
  await write(page, "program", "'last'");
  const next = await page.context().newPage();
  await page.close();
  await next.goto(address({}));
  await settled(next);
  assert.equal(await written(next, "program"), "'last'");
});

test("quit and Ctrl-D leave a quiz, and keep the session", async (t) => {
  const page = await openSite(t);
  await enter(page, "const kept = 42");
  await enter(page, ":quiz 1 + 2");
  await page.keyboard.press("Control+d");
  await settled(page);
  assert.equal(await page.textContent("#prompt"), "jsy3> ");
  await enter(page, "quit");
  await reload(page);
  assert.equal(await enter(page, "kept"), "42");
});

test("a 6 MB file does not keep later edits from being saved", async (t) => {
  const page = await openSite(t);
  const [{ id }] = await documents(page);
  const large = `${`// ${"x".repeat(996)}\n`.repeat(6000)}1`;
  await openFiles(page, { "large.jsy": large });
  await openDocument(page, id);
  await write(page, "program", "'later'");
  await reload(page);
  assert.equal(await written(page, "program"), "'later'");
  await openDocument(page, (await documents(page))[1].id);
  assert((await download(page, "program")).text === large);
  assert.equal(await page.textContent("#warning"), "");
});

test("a transcript that is opened in a lesson is kept, and :save there saves the user's work", async (t) => {
  const page = await openSite(t);
  await enter(page, "const own = 5");
  await choose(page, "lessons", "01-first-steps");
  await click(page, "#enter");
  const { text } = await downloadedBy(page, () => enter(page, ":save own.session"));
  assert.match(text, /const own = 5/);
  await openFiles(page, { "other.session": text.replaceAll("own", "other") });
  await reload(page);
  assert.equal(await enter(page, "other"), "5");
  await openDocument(page, (await documents(page))[1].id);
  await enter(page, ":abort");
  assert.equal(await enter(page, "own"), "5");
});

test("a failed save is reported for as long as it is true, and loses nothing meanwhile", async (t) => {
  const page = await openSite(t);
  await page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...given) {
      if (!("hasRoom" in window)) throw new DOMException("full", "QuotaExceededError");
      return put.apply(this, given);
    };
  });
  await write(page, "program", "'unsaved'");
  await page.locator("#warning").getByText("storage is full").waitFor();
  await follow(page, { lang: "jsy3", program: "5" });
  assert.match(`${await page.textContent("#warning")}`, /^Not saved: “Untitled”, “From a link/);
  await assertKept(page, "unsaved");
  await page.evaluate(() => Object.assign(window, { hasRoom: true }) && null);
  await page.locator("#warning:empty").waitFor({ state: "attached" });
  await reload(page);
  await assertKept(page, "unsaved");
});

test("the page works, and says that nothing is saved, where the browser has no storage", async (t) => {
  const page = await blankPage(t);
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    for (const name of ["indexedDB", "localStorage", "sessionStorage"]) Object.defineProperty(window, name, { get });
  });
  await page.goto(address({ lang: "jsy3", program: "1 + 2" }));
  await settled(page);
  assert.match(`${await page.textContent("#warning")}`, /^Not saved/);
  assert.equal(await enter(page, "6 * 7"), "42");
});

test("documents are renamed and deleted, by keyboard", async (t) => {
  const page = await openSite(t);
  await write(page, "program", "'stays'");
  await follow(page, { lang: "jsy3", program: "'goes'" });
  await openList(page);
  for (const key of ["ArrowDown", "ArrowDown", "Tab", "Enter"]) await page.keyboard.press(key);
  await page.keyboard.type("<b>Lab 1</b>\n");
  await page.locator("#documents .name").getByText("<b>Lab 1</b>").waitFor();
  for (const key of ["ArrowUp", "Tab", "Tab", "Enter", "Shift+Tab", "Enter"]) await page.keyboard.press(key);
  await page.locator("#document-name").getByText("Lab 1").waitFor();
  await reload(page);
  assert.deepEqual(
    (await everything(page)).map(({ name, program }) => [name, program]),
    [["<b>Lab 1</b>", "'stays'"]],
  );
});

test("a link that was opened before leads back to that work", async (t) => {
  const link = { lang: "jsy3", program: "1 + 1" };
  const page = await openSite(t, link);
  await write(page, "program", "'answer'");
  await follow(page, link);
  await click(page, "#notice button >> text=Go to");
  assert.equal(await written(page, "program"), "'answer'");
});

test("what version 0.1 stored becomes documents, once", async (t) => {
  // The site of that version wrote this.
  const store = JSON.parse(readFileSync(join(import.meta.dirname, "store-0.1.json"), "utf8"));
  const page = await blankPage(t);
  await page.route("**/course/before", (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto(`${address({})}before`);
  await page.evaluate(async ({ drafts, files, repl }) => {
    const site = "steplab /course/";
    sessionStorage.setItem(site, JSON.stringify(drafts));
    localStorage.setItem(site, JSON.stringify({ ...drafts, draft: { ...drafts.draft, program: "'of another tab'" } }));
    const opening = indexedDB.open(site);
    opening.onupgradeneeded = () => {
      const shelf = opening.result.createObjectStore("work");
      shelf.put(files, "files");
      shelf.put(repl, "repl");
    };
    await new Promise((resolve) => opening.addEventListener("success", resolve));
  }, store);
  await page.goto(address({}));
  await settled(page);
  assert.deepEqual(await texts(page, "#position, #term, #prompt"), ["step 1 of 3", "30 * (30 + 40)", "step> "]);
  assert.match(await screen(page), /kept = 42/);
  await click(page, "#recall");
  assert.equal(await written(page, "entry"), ":step");
  assert.match(await enter(page, ":continue"), /126/);
  assert.match(await enter(page, ":set max-depth"), /5000/);
  assert.match(await enter(page, ":load lab.jsy"), /7/);
  assert.match(await enter(page, ":save old.session"), /exists/);
  for (const [file, rule] of [
    ["base.rules", "Edited"],
    ["base 2.rules", "FlipYes"],
  ]) {
    await page.selectOption("#language", file);
    assert.match((await download(page, "rules")).text, new RegExp(rule));
  }
  await assertKept(page, "displacedWork = 1; // größe", "of another tab", "(10 + 20) * (30 + 40)");
  await openList(page);
  await page.click("#documents .delete");
  await click(page, "#documents .danger");
  await reload(page);
  assert.equal((await documents(page)).length, 2);
});

/** Mulberry32. @param {number} seed */
const randomBelow = (seed) => (/** @type {number} */ bound) => {
  seed = (seed + 0x6d2b79f5) | 0;
  let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
  mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
  return ((mixed ^ (mixed >>> 14)) >>> 0) % bound;
};

for (const seed of process.env.STEPLAB_THOROUGH ? [1, 2, 3, 4, 5, 6, 7, 8] : [1, 2]) {
  test(`every text that was typed is found after random use, seed ${seed}`, async (t) => {
    const below = randomBelow(seed);
    const tabs = [await openSite(t)];
    /** @type {string[]} */
    const typed = [];
    const fresh = () => typed[typed.push(`text${typed.length}x`) - 1];
    /** @param {Page} page @param {"program" | "rules"} id @param {string} text */
    const append = async (page, id, text) => {
      await page.click(`#${id}-tab`);
      await page.focus(`#${id} .cm-content`);
      await page.keyboard.press("Control+End");
      await page.keyboard.insertText(text);
    };
    const edit = (/** @type {Page} */ page) => append(page, "program", ` ${fresh()}`);
    /** @type {((page: Page) => Promise<unknown>)[]} */
    const actions = [
      edit,
      edit,
      edit,
      async (page) => {
        if ((await page.inputValue("#language")) === "mine.rules") await append(page, "rules", `\n# ${fresh()}`);
      },
      async (page) => {
        await page.focus("#entry .cm-content");
        await page.keyboard.type(`${fresh()}${below(2) ? "\n" : " "}`);
        await settled(page);
      },
      (page) => follow(page, { lang: "jsy4", program: `// ${fresh()}` }),
      (page) => follow(page, { rules: `${RULES}# ${fresh()}`, program: "0" }),
      (page) => openFiles(page, { "lab.jsy": `// ${fresh()}` }),
      (page) => openFiles(page, { "mine.rules": `${RULES}# ${fresh()}` }),
      (page) => page.press("#forward", "Enter"),
      share,
      reload,
      async (page) => {
        const all = await documents(page);
        await openDocument(page, all[below(all.length)].id);
      },
      async (page) => tabs.length < 3 && tabs.push(await newTab(page)),
      async (page) => tabs.length < 3 && tabs.push(await newTab(page)),
      async (page) => tabs.length > 1 && tabs.splice(tabs.indexOf(page), 1)[0].close(),
    ];
    for (let count = 0; count < 50; count++) await actions[below(actions.length)](tabs[below(tabs.length)]);
    const last = await tabs[0].context().newPage();
    await Promise.all(tabs.map((tab) => tab.close()));
    await last.goto(address({}));
    await settled(last);
    assert(typed.length > 10);
    await assertKept(last, ...typed);
  });
}
