// The site in Firefox, from a server that calls scripts plain text.

import assert from "node:assert/strict";
import test from "node:test";
import puppeteer from "puppeteer-core";
import { onPath } from "./browser.js";
import { SETTLED, serve } from "./site.js";

test("Firefox steps, stops, keeps to the limits, shares and saves", async (t) => {
  const home = await serve("text/plain");
  const executablePath = process.env.FIREFOX ?? onPath("firefox-esr") ?? onPath("firefox");
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 120_000 });
  t.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.setViewport({ width: 1280, height: 800 });
  /** @type {unknown[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  const settled = () => page.waitForSelector(SETTLED);
  const textOf = (/** @type {string} */ selector) => page.$eval(selector, (found) => found.textContent);
  /** @param {string} selector @param {string} text */
  const shows = (selector, text) =>
    page.waitForFunction(
      (selector, text) => document.querySelector(selector)?.textContent.includes(text),
      {},
      selector,
      text,
    );
  /** @param {string} id @param {string} text */
  const write = async (id, text) => {
    await page.focus(`#${id} .cm-content`);
    await page.evaluate((text) => document.execCommand("insertText", false, text), text);
    await shows(`#${id}`, text.slice(-20));
  };
  const begin = async (/** @type {string} */ text) => {
    await write("entry", text);
    await page.click("#enter");
  };
  const enter = async (/** @type {string} */ text) => {
    await begin(text);
    await settled();
    return (await textOf("#screen > div:last-child")).trimEnd();
  };

  const endless = "(function f(n) { return f(n + 1) })(0)";
  await page.goto(`${home}course/#lang=jsy3&program=${encodeURIComponent(endless)}&step=1`);
  await settled();
  assert.match(await textOf("#position"), /^step 1 of/);
  await page.click("#start");
  await shows("#position", "running");
  await page.click("#stop");
  await shows("#position", "stopped at step");

  await enter("const kept = 42");
  await begin(endless);
  await shows("#activity", "running");
  await page.click("#interrupt");
  await settled();
  assert.match(await textOf("#screen"), /interrupted: stopped at step [\d,]+\n$/);

  assert.equal(await enter(`${"!".repeat(280)}true`), "true");
  assert.match(await enter(`${"(".repeat(5000)}1${")".repeat(5000)}`), /more than \d+ levels deep/);
  assert.doesNotMatch(await enter(`:step ${"x => ".repeat(100)}1`), /limit|error/);
  // If the stack runs out before a stated limit, that must be a limit too, and lose nothing.
  for (const deep of [`:step ${"x => ".repeat(290)}1`, `:ast ${"1 + ".repeat(780)}1`]) {
    assert.doesNotMatch(await enter(deep), /error/);
    assert.equal(await enter("kept"), "42");
  }
  assert.equal(await enter("(function f(n) { return n < 1 ? 0 : 1 + f(n - 1) })(20000)"), "20000");

  await write("program", `/* ${"é".repeat(200_000)} */`);
  await page.click("#share");
  await shows("#notice", "too long for a link");
  await page.reload();
  await settled();
  assert.equal(await enter("kept"), "42");
  assert.deepEqual(faults, []);
});
