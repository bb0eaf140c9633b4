// Measures, in Chromium, the time from a key in a tree of over 100 nodes until its marks are in the page.
// Run it after `build`, with STEPLAB naming the native binary: npm run bench

import test from "node:test";
import { steplab } from "./tests/browser.js";
import { openSite, settled } from "./tests/site.js";

const EDITS = 40;

/** A balanced sum of so many ones. @param {number} count @returns {string} */
const sum = (count) => (count === 1 ? "1" : `(${sum(count >> 1)} + ${sum(count - (count >> 1))})`);

for (const [lang, goal] of [
  ["jsy4", `|- ${sum(51)} : ?`],
  ["fae", `∅ ⊢ ${sum(51)} ⇒ ?`],
]) {
  test(lang, async (t) => {
    const page = await openSite(t, { lang, goal });
    await page.getByText("As text").click();
    await page.fill("dialog textarea", steplab(["derive", "--lang", lang, "--format", "indented", "--goal", goal]));
    await page.getByText("Draw it").click();
    await page.locator(".verdict[data-standing=right]").waitFor();
    await page.locator(".tree-editor textarea").last().press("End");
    const times = await page.evaluateHandle(() => {
      const editor = /** @type {HTMLElement} */ (document.querySelector(".tree-editor"));
      /** @type {number[]} */
      const times = [];
      let start = 0;
      addEventListener("keydown", (event) => (start = event.timeStamp), true);
      const note = () => editor.ariaBusy === "false" && times.push(performance.now() - start);
      new MutationObserver(note).observe(editor, { attributeFilter: ["aria-busy"] });
      return times;
    });
    for (let edit = 0; edit < EDITS; edit++) {
      await page.keyboard.press(edit % 2 ? "Backspace" : "0");
      await settled(page);
    }
    const sorted = (await times.jsonValue()).sort((one, other) => one - other).map(Math.round);
    const nodes = await page.locator(".tree-editor .inference").count();
    t.diagnostic(`${lang}, ${nodes} nodes: median ${sorted[EDITS / 2]} ms, slowest ${sorted.at(-1)} ms`);
  });
}
