// The built site on a plain file server, and what a user does with it.

import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after } from "node:test";
import { newPage } from "./browser.js";

/** @typedef {import("./browser.js").Page} Page */

export const DIST = join(import.meta.dirname, "../dist");
/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
// It knows no type for .wasm, sends no isolation headers, and has the site in a folder.
const server = createServer((request, response) => {
  const name = request.url?.replace("/course/", "") || "index.html";
  if (!readdirSync(DIST).includes(name)) return response.writeHead(404).end();
  response.writeHead(200, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" });
  return response.end(readFileSync(join(DIST, name)));
}).listen(0, "127.0.0.1");
await once(server, "listening");
after(() => server.close());

const HOME = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/`;

/** @param {Record<string, string | number>} fields */
export const address = (fields) => {
  const pairs = Object.entries(fields).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  return `${HOME}course/${pairs.length > 0 ? "#" : ""}${pairs.join("&")}`;
};

/** Waits until neither the stepper nor the REPL has anything left to do. @param {Page} page */
export const settled = (page) =>
  page.locator("body:has(#run[aria-busy=false]):has(#terminal[aria-busy=false])").waitFor();

/**
 * @param {import("node:test").TestContext} test
 * @param {Record<string, string | number>} link
 * @param {import("./browser.js").Options} options
 */
export async function openSite(test, link = {}, options = {}) {
  const page = await newPage(test, HOME, options);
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

/** @param {Page} page @param {string} name @param {string | Buffer} contents */
export const openFile = (page, name, contents) =>
  page.setInputFiles("#chooser", { name, mimeType: "text/plain", buffer: Buffer.from(contents) });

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
