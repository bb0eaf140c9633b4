// The built site on a plain file server, and what a user does with it.

import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { newPage } from "./browser.js";

/** @typedef {import("./browser.js").Page} Page */

export const DIST = join(import.meta.dirname, "../dist");
/** Serves the site in a folder, with no isolation headers and no type for .wasm. @param {string} scriptType */
export async function serve(scriptType) {
  /** @type {Record<string, string>} */
  const types = { ".html": "text/html", ".js": scriptType, ".css": "text/css" };
  const server = createServer((request, response) => {
    const name = request.url?.replace("/course/", "") || "index.html";
    if (!readdirSync(DIST).includes(name)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": types[extname(name)] ?? "application/octet-stream" });
    return response.end(readFileSync(join(DIST, name)));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  server.unref();
  return `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/`;
}

const HOME = await serve("text/javascript");

/** @param {Record<string, string | number>} fields */
export const address = (fields) => {
  const pairs = Object.entries(fields).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  return `${HOME}course/${pairs.length > 0 ? "#" : ""}${pairs.join("&")}`;
};

export const SETTLED = "body[aria-busy=false]:not(:has([aria-busy=true]))";

/** Waits until no part of the page has anything left to do. @param {Page} page */
export const settled = (page) => page.locator(SETTLED).waitFor();

/** @param {Page} page */
export async function reload(page) {
  await page.reload();
  await settled(page);
}

/** Follows a link in a page that is open already. @param {Page} page @param {Record<string, string | number> | string} link */
export async function follow(page, link) {
  await page.goto(typeof link === "string" ? link : address(link));
  await page.waitForFunction(() => location.hash === "");
  await settled(page);
}

/** Another tab of the same browser. @param {Page} page */
export async function newTab(page) {
  const tab = await page.context().newPage();
  await tab.goto(address({}));
  await settled(tab);
  return tab;
}

/**
 * Sets how many milliseconds the page gives to work that nobody has asked for, so that no test depends on the
 * machine's speed. It holds from the next load on.
 * @param {Page} page
 * @param {number} patience
 */
export const setPatience = (page, patience) =>
  page.context().addInitScript((patience) => {
    const post = Worker.prototype.postMessage;
    // The last call's script runs last, but its wrapper runs first.
    Worker.prototype.postMessage = function (/** @type {{patience?: number, isSet?: boolean}} */ question) {
      post.call(this, question.patience && !question.isSet ? { ...question, patience, isSet: true } : question);
    };
  }, patience);

/** A page with storage of its own, which has not loaded the site yet. @param {import("node:test").TestContext} test */
export async function blankPage(test, options = {}) {
  const page = await newPage(test, HOME, options);
  await setPatience(page, 60_000);
  return page;
}

/**
 * @param {import("node:test").TestContext} test
 * @param {Record<string, string | number>} link
 * @param {import("./browser.js").Options} options
 */
export async function openSite(test, link = {}, options = {}) {
  const page = await blankPage(test, options);
  await page.goto(address(link));
  await settled(page);
  return page;
}

/** @param {Page} page @param {string} selector */
export async function click(page, selector) {
  await page.click(selector);
  await settled(page);
}

/** Pastes over the text of an editor. @param {Page} page @param {"program" | "rules" | "entry"} id @param {string} text */
export async function write(page, id, text) {
  await page.focus(`#${id} .cm-content`);
  await page.keyboard.press("Control+a");
  await page.locator(`#${id} .cm-content`).evaluate((content, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    content.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

/** @param {Page} page @param {"program" | "rules" | "entry"} id */
export const written = async (page, id) => (await page.locator(`#${id} .cm-line`).allTextContents()).join("\n");

/** @param {Page} page */
export const screen = async (page) => (await page.textContent("#screen")) ?? "";

/** Starts an entry at the REPL, on a cleared screen. @param {Page} page @param {string} text */
export async function begin(page, text) {
  await write(page, "entry", text);
  await page.keyboard.press("Control+l");
  await page.keyboard.press("Enter");
}

/** Gives what an entry shows. @param {Page} page @param {string} text */
export async function enter(page, text) {
  await begin(page, text);
  await settled(page);
  return (await page.locator("#screen > div").allTextContents()).slice(1).join("").trimEnd();
}

/** @param {Page} page @param {Record<string, string | Buffer>} files */
export async function openFiles(page, files) {
  const chosen = Object.entries(files).map(([name, text]) => ({
    name,
    mimeType: "text/plain",
    buffer: Buffer.from(text),
  }));
  await page.setInputFiles("#chooser", chosen);
  await settled(page);
}

/** The file that `action` downloads. @param {Page} page @param {() => Promise<unknown>} action */
export async function downloadedBy(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

/** @param {Page} page @param {string} menu @param {string} item */
export async function choose(page, menu, item) {
  await page.click(`#${menu} summary`);
  await page.click(`#${menu} button[value="${item}"]`);
}

/** @param {Page} page @param {string} item */
export const download = (page, item) => downloadedBy(page, () => choose(page, "downloads", item));

/** @param {Page} page */
export async function share(page) {
  await click(page, "#share");
  return page.inputValue("#link");
}

/** Opens the menu of documents, and waits until it has been filled. @param {Page} page */
export async function openList(page) {
  if (await page.locator("#documents[open]").count()) await page.click("#documents summary");
  await page.click("#documents summary");
  await page.locator("#documents .item[aria-current=true]").waitFor();
}

/** The ids and names of the documents, the last used first. @param {Page} page */
export async function documents(page) {
  await openList(page);
  const items = await page.locator("#documents .item").all();
  const all = items.map(async (item) => ({
    id: `${await item.getAttribute("value")}`,
    name: `${await item.locator(".name").textContent()}`,
  }));
  return Promise.all(all).finally(() => page.keyboard.press("Escape"));
}

/** @param {Page} page @param {string} id */
export async function openDocument(page, id) {
  await openList(page);
  await click(page, `#documents .item[value="${id}"]`);
}

/** All that a user can find, by opening each document in turn. @param {Page} page */
export async function everything(page) {
  const found = [];
  for (const { id, name } of await documents(page)) {
    await openDocument(page, id);
    await page.click("#rules-tab");
    const rules = (await page.locator("#rules").isVisible()) ? await written(page, "rules") : "";
    await page.click("#program-tab");
    const program = await written(page, "program");
    found.push({ name, program, rules, repl: (await screen(page)) + (await written(page, "entry")) });
  }
  return found;
}
