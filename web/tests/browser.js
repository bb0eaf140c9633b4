// Chromium, the native binary and a scratch folder, for the tests of one file.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {import("playwright-core").BrowserContextOptions} Options */

export const HOSTILE =
  "</script><img src=x onerror=document.title=1><!--<script> <b>&amp; /* DATA */ 100% café Привет 漢字 😀";
export const ALIASES = `const p = { x: 1 };
const pair = { left: p, right: p };
console.log(pair.right.x);
pair.left.x = 2;
console.log(pair.right.x);
pair.left === pair.right`;
/** Its last steps write and read a1, when twenty newer cells exist. */
export const CROWDED = `const first = { n: 0 };
${Array.from({ length: 20 }, (_, index) => `const other${index} = { n: ${index} };`).join("\n")}
first.n = 1;
first.n`;

/** @param {string} name */
export const onPath = (name) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium") });
export const scratch = mkdtempSync(join(tmpdir(), "steplab-"));
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** Runs the native binary, which must succeed, in the scratch folder. @param {string[]} words */
export const steplab = (words, input = "") =>
  execFileSync(process.env.STEPLAB ?? "steplab", words, { input, cwd: scratch, encoding: "utf8", stdio: "pipe" });

/** What `steplab check --json` says, whatever the verdict. @param {string[]} words */
export function check(...words) {
  const ran = spawnSync(process.env.STEPLAB ?? "steplab", ["check", "--json", ...words], {
    cwd: scratch,
    encoding: "utf8",
  });
  assert.notEqual(ran.stdout, "", ran.stderr);
  return JSON.parse(ran.stdout.split("\n")[0]);
}

/**
 * A page with storage of its own. The test fails if a script on it does, or if it asks for anything outside `home`.
 * @param {import("node:test").TestContext} test
 * @param {string} home
 * @param {Options} options
 */
export async function newPage(test, home, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
  // This only turns a hang into a failure.
  context.setDefaultTimeout(120_000);
  /** @type {string[]} */
  const faults = [];
  context.on("weberror", (error) => faults.push(error.error().stack ?? ""));
  context.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  context.on(
    "request",
    (request) =>
      request
        .url()
        .replace(/^blob:/, "")
        .startsWith(home) || faults.push(request.url()),
  );
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  return context.newPage();
}

/** @param {Page} page @param {string} selector */
export const texts = (page, selector) => page.locator(selector).allTextContents();

/** @param {Page} page */
export const staysOnScreen = (page) => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);

/** The texts that are cut off by their own box or by the window's edge. @param {Page} page */
export const clipped = (page) =>
  page.evaluate(() => {
    const parts = document.querySelectorAll(
      "button, summary, label, h2, h3, .items, .note, #position, .message, dialog",
    );
    const isCut = (/** @type {Element} */ part) => {
      const { left, right } = part.getBoundingClientRect();
      const isOutside = (left < 0 || right > innerWidth) && !part.closest(".figure");
      return isOutside || (part.clientWidth > 0 && part.scrollWidth > part.clientWidth + 1);
    };
    const shown = [...parts].filter((part) => part.checkVisibility() && part.id !== "source");
    return shown.filter(isCut).map((part) => part.textContent);
  });

/** WCAG's contrast ratio for the text of the first match. @param {Page} page @param {string} selector */
export async function contrast(page, selector) {
  const colours = await page
    .locator(selector)
    .first()
    .evaluate((element) => {
      const { color, backgroundColor } = getComputedStyle(element);
      return [color, backgroundColor];
    });
  const [dark, light] = colours.map(luminance).sort((one, other) => one - other);
  return (light + 0.05) / (dark + 0.05);
}

/** @param {string} colour */
function luminance(colour) {
  const [red, green, blue] = (colour.match(/\d+/g) ?? []).map((part) => ((Number(part) / 255 + 0.055) / 1.055) ** 2.4);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** Leaves a picture to look at, if PICTURES names a folder. @param {Page} page @param {string} name */
export async function photograph(page, name) {
  if (!process.env.PICTURES) return;
  mkdirSync(process.env.PICTURES, { recursive: true });
  await page.screenshot({ path: join(process.env.PICTURES, `${name}.png`), fullPage: true });
}
