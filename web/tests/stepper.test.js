// The editors, the stepper and links.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { gzipSync } from "node:zlib";
import { ALIASES, CROWDED, clipped, contrast, HOSTILE, photograph, staysOnScreen, steplab, texts } from "./browser.js";
import {
  address,
  begin,
  blankPage,
  choose,
  click,
  DIST,
  download,
  enter,
  follow,
  openFiles,
  openSite,
  reload,
  setPatience,
  settled,
  share,
  write,
  written,
} from "./site.js";

const ENDLESS = "const f = function f(n) { return f(n + 1) }; f(0)";

test("the download is under 2 MB", (t) => {
  const bytes = readdirSync(DIST).reduce((sum, name) => sum + gzipSync(readFileSync(join(DIST, name))).length, 0);
  t.diagnostic(`${bytes} bytes with gzip`);
  assert(bytes < 2_000_000);
});

test("a link opens at its step, and Share makes such a link", async (t) => {
  const page = await openSite(t, { lang: "jsy4", program: "(1 + 2) * (3 + 4) // 100% & #é", step: 1 });
  const shown = await texts(page, "#program .origin, #position, #term, #next h3, #previous h3");
  assert.deepEqual(shown, ["(3 + 4)", "step 1 of 3", "3 * (3 + 4)", "DoArith", "DoArith"]);
  await click(page, "#forward");
  const link = await share(page);
  assert.match(link, /#lang=jsy4&program=[\w%]+&step=2$/);
  await page.goto(address({ lang: "stack", program: "1 2 +", step: 99 }));
  await page.getByText("step 3 of 3").waitFor();
  await page.goto(link);
  await page.getByText("step 2 of 3").waitFor();
  assert.equal(await written(page, "program"), "(1 + 2) * (3 + 4) // 100% & #é");
});

test("Run, Step, Back and the slider agree with the native trace", async (t) => {
  const page = await openSite(t, { lang: "jsy5", program: ALIASES });
  const trace = steplab(["trace", "--lang", "jsy5", "--json", "-"], ALIASES)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const printed = [];
  for (const step of trace.slice(1, -1)) {
    await click(page, "#forward");
    printed.push(...(step.output ?? []));
    assert.deepEqual(await texts(page, "#output, #previous h3"), [printed.join("\n"), step.rules.at(-1)]);
  }
  assert.deepEqual(printed, ["1", "2"]);
  await click(page, "#back");
  assert.equal(await page.locator("#outcome").count(), 0);
  await page.fill("#slider", "0");
  await settled(page);
  assert.equal(await page.textContent("#output"), "");
  await click(page, "#start");
  assert.deepEqual(await texts(page, "#store .variable, #output, #outcome"), ["p", "pair", "1\n2", "true: bool\n"]);
});

test("every language has an example that runs", async (t) => {
  const page = await openSite(t);
  const languages = await texts(page, "#language option");
  assert(languages.length > 15);
  for (const language of languages) {
    await page.selectOption("#language", language);
    await click(page, "#start");
    assert.notEqual(await written(page, "program"), "", language);
    assert.equal(await page.locator("#run:not(.refused) #outcome:not(:has(.error))").count(), 1, language);
    assert.equal(await page.textContent("#prompt"), `${language.replace(/\.rules$/, "")}> `);
  }
});

test("the editor colours, and marks errors in place", async (t) => {
  const page = await openSite(t, { lang: "jsy4", program: "const s = '😀é';\ns + true" });
  assert.equal(await page.textContent("#program .cm-lintRange-error"), "true");
  assert.deepEqual(await texts(page, "#program .keyword, #program .string"), ["const", "'😀é'", "true"]);
  assert.match(`${await page.textContent("#program .problem")}`, /^line 2: /);
  await page.selectOption("#language", "jsy3");
  await write(page, "program", "1 + 2;\n5(1)");
  await page.keyboard.press("Control+Enter");
  await page.locator("#outcome .error").waitFor();
  assert.match(`${await page.textContent("#program .problem")}`, /^line 2: /);
});

test("Stop ends a run where it is, and the REPL works meanwhile", async (t) => {
  const page = await blankPage(t);
  await setPatience(page, 1500);
  await page.goto(address({ lang: "jsy3", program: ENDLESS }));
  await settled(page);
  assert.match(`${await page.textContent("#position")}`, /^step 0 of [\d,]+\+$/);
  await page.click("#start");
  await page.getByText(/running: step [1-9]/).waitFor();
  await begin(page, "6 * 7");
  await page.locator("#screen").getByText("42").waitFor();
  await click(page, "#stop");
  const [, step] = `${await page.textContent("#position")}`.match(/^stopped at step ([\d,]+)$/) ?? assert.fail();
  await click(page, "#forward");
  assert.equal(await page.inputValue("#slider"), `${Number(step.replaceAll(",", "")) + 1}`);
});

test("a link's text stays text, and is never a command", async (t) => {
  const program = `console.log(${JSON.stringify(HOSTILE)})`;
  const page = await openSite(t, { lang: "jsy3", program, step: 1 });
  assert.equal(await page.textContent("#output"), HOSTILE);
  assert.equal(await enter(page, program), `${HOSTILE}\nundefined`);
  await page.goto(address({ lang: `${HOSTILE}\n:set depth 3`, program: ":set depth 4\n:save x.session", step: "<b>" }));
  await page.locator("#run.refused").waitFor();
  assert.match(`${await page.textContent("#notice")}`, /“<\/script><img/);
  assert.match(await enter(page, ":set"), /depth = 16/);
  assert.deepEqual(await page.evaluate(() => [document.querySelectorAll("img[src]").length, document.title]), [
    0,
    "From a link 2 – steplab",
  ]);
  await page.goto(`${address({})}#program=1+2%&step=-1`);
  await page.locator("#program .cm-line").getByText("1+2%").waitFor();
});

test("a reload comes back to the same step", async (t) => {
  const page = await openSite(t, { lang: "scala", program: "1" });
  await write(page, "program", "val x: Int = 2; x - (3 + 4)");
  await click(page, "#forward");
  await reload(page);
  assert.deepEqual([await page.inputValue("#language"), await page.textContent("#term")], ["scala", "2 - (3 + 4)"]);
});

test("a far step is not sought unasked, and its count fits a phone", async (t) => {
  const link = { lang: "jsy3", program: ENDLESS, step: 900_000_000 };
  const page = await blankPage(t, { viewport: { width: 390, height: 700 } });
  await setPatience(page, 1500);
  await page.goto(address(link));
  await settled(page);
  await reload(page);
  assert.match(`${await page.textContent("#resume button")}`, /900,000,000/);
  await click(page, "#forward");
  assert.match(`${await page.textContent("#position")}`, /^step [\d,]{6,} of/);
  assert.deepEqual([await clipped(page), await staysOnScreen(page)], [[], true]);
});

test("the step's own cell is drawn first, and the others unfold", async (t) => {
  const page = await openSite(t, { lang: "jsy5", program: CROWDED });
  await click(page, "#start");
  await click(page, "#back");
  assert.deepEqual((await texts(page, "#store .label"))[0], "next readfirsta1");
  await click(page, "#back");
  await click(page, "#back");
  assert.deepEqual((await texts(page, "#store .label"))[0], "next writtenfirsta1");
  assert.equal(await page.locator("#store .box").count(), 12);
  await click(page, "#unfold-cells");
  assert.equal(await page.locator("#store .box").count(), 21);
});

test("the editor scrolls to the marked line, also while it has the focus", async (t) => {
  const program = `const a = 1;\n${"// a comment\n".repeat(400)}a + 2`;
  const page = await openSite(t, { lang: "jsy3", program });
  const showsMark = (/** @type {string} */ text) =>
    page.waitForFunction((text) => {
      const [mark, pane] = ["#program .origin", "#program"].map((selector) => document.querySelector(selector));
      const [inner, outer] = [mark?.getBoundingClientRect(), pane?.getBoundingClientRect()];
      return (
        mark?.textContent.startsWith(text) && inner && outer && inner.top >= outer.top && inner.bottom <= outer.bottom
      );
    }, text);
  await page.focus("#program .cm-content");
  await page.keyboard.press("Shift+Enter");
  await showsMark("a");
  await click(page, "#back");
  await showsMark("const");
});

test("a derivation shows beside the run, also with no small steps", async (t) => {
  const page = await openSite(t, { lang: "jsy4", program: "1 + 2" });
  assert.deepEqual(await texts(page, "#derivation .rule-name"), ["TypeArith", "TypeNumber", "TypeNumber"]);
  await follow(page, { lang: "fae", program: "1 + 2" });
  assert.deepEqual((await texts(page, "#derivation .claim"))[0], "∅ ⊢ 1 + 2 ⇒ 3");
  assert.equal(await page.textContent("#outcome"), "3\n");
  await photograph(page, "derivation");
});

test("a file opens in its language, and its run can be downloaded", async (t) => {
  const page = await openSite(t);
  await openFiles(page, { "my lab.jsy": Buffer.from("\ufeffvar n = 1;\r\nn = n + 1; 'größe'\r\n", "utf16le") });
  await page.locator("#program").getByText("'größe'").waitFor();
  assert.equal(await page.inputValue("#language"), "jsy5");
  await click(page, "#load");
  assert.equal(await enter(page, "n"), "2: number");
  steplab(["check", "-"], (await download(page, "steps")).text);
  const { name, text } = await download(page, "html");
  assert.deepEqual([name, text.includes("DoAssignVar")], ["my lab-run.html", true]);
});

test("a rule file reloads as it is edited", async (t) => {
  const page = await openSite(t);
  await choose(page, "new", "arith");
  await settled(page);
  const rules = (await download(page, "rules")).text;
  const rule = `${await page.textContent("#next h3")}`;
  await write(page, "rules", rules.replace(new RegExp(`${rule}$`, "m"), "Renamed"));
  await page.locator("#next h3").getByText("Renamed").waitFor();
  assert.match(await enter(page, ":rule Renamed"), /^Renamed|─ Renamed/m);
  const other = await openSite(t);
  await follow(other, await share(page));
  await other.locator("#next h3").getByText("Renamed").waitFor();
  await write(page, "rules", "t ::= true\n\njudgment t ⟶ t'\n\n  ------ Bad\n  nonsense ⟶ true\n");
  await page.locator("#rules .cm-lintRange-error").waitFor();
  assert.match(`${await page.textContent("#rules .problem")}`, /^line 6: /);
});

for (const [name, [width, height]] of Object.entries({
  phone: [390, 700],
  laptop: [1280, 720],
  projector: [1920, 1080],
})) {
  test(`it fits a ${name}, in light and in dark`, async (t) => {
    const page = await openSite(t, { lang: "jsy5", program: ALIASES, step: 8 }, { viewport: { width, height } });
    await enter(page, ":step (1 + 2) * 3");
    for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
      await page.emulateMedia({ colorScheme });
      assert(await staysOnScreen(page));
      for (const selector of ["body", "#term .redex", "#start"])
        assert((await contrast(page, selector)) > 4.5, selector);
      assert.deepEqual(await clipped(page), []);
      await photograph(page, `${name}-${colorScheme}`);
      for (const menu of ["documents", "new", "lessons", "downloads"]) {
        await page.click(`#${menu} summary`);
        await page.locator(`#${menu} .item`).first().waitFor();
        assert.deepEqual([await clipped(page), await staysOnScreen(page)], [[], true], menu);
        await photograph(page, `${name}-${colorScheme}-${menu}`);
        await page.keyboard.press("Escape");
      }
    }
  });
}

test("the keyboard reaches everything", async (t) => {
  const page = await openSite(t, { lang: "jsy3", program: "1 + 2 + 3" });
  const reached = new Set();
  for (let count = 0; count < 40; count++) {
    await page.keyboard.press("Tab");
    reached.add(await page.evaluate(() => document.activeElement?.closest("[id]")?.id));
  }
  const wanted =
    "documents language new lessons open downloads share rules-tab program start stop back forward slider entry".split(
      " ",
    );
  assert.deepEqual(
    wanted.filter((id) => !reached.has(id)),
    [],
  );
  await page.focus("#start");
  await page.keyboard.press("ArrowRight");
  await page.getByText("step 1 of 2").waitFor();
});
