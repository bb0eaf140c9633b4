// Memory, or the stack and its records, as boxes and arrows.

import { element, grouped, note } from "./elements.js";

/** @typedef {{name: string, text: string, target: ?string}} Slot */
/** @typedef {"read" | "written" | "reachable" | "unreachable"} Role */
/** @typedef {{address: string, name: ?string, slots: Slot[], role: Role}} Cell */
/** The next step's own cells come first, then those that can be reached. @typedef {{cells: Cell[], omitted: number}} Memory */
/** @typedef {{position: number, call: ?[number, string], slots: Slot[], omitted: number}} CallRecord */
/** @typedef {{values: string[], omitted: number, records: CallRecord[]}} Stack */

/** @param {string} name @param {string} text @returns {Slot} */
const plainSlot = (name, text) => ({ name, text, target: null });

/** @param {number} count @returns {Slot[]} */
const omittedSlots = (count) => (count > 0 ? [plainSlot("", `… ${count} more`)] : []);

/**
 * @param {string} label
 * @param {?string} address what the slots that point here have as their target
 * @param {Slot[]} slots
 * @param {?string} variable
 */
function box(label, address, slots, variable = null) {
  const head = element("div", "label", ...(variable ? [element("span", "variable", variable)] : []), label);
  if (address !== null) head.dataset.address = address;
  const parts = slots.map(({ name, text, target }) => {
    const part = element("div", "slot", element("span", "note", name), element("span", "", text));
    if (target !== null) part.dataset.target = target;
    return part;
  });
  return element("div", "box", head, ...parts);
}

/** @type {Record<Role, ?string>} */
const ROLE_WORDS = { read: "next read", written: "next written", reachable: null, unreachable: "unreachable" };

/** @param {Cell} cell */
function cellBox({ address, name, slots, role }) {
  const drawn = box(address, address, slots, name);
  const word = ROLE_WORDS[role];
  drawn.classList.add(role);
  if (word) drawn.firstElementChild?.prepend(element("span", "role", word));
  return drawn;
}

/** @param {Memory} memory @param {number} most @returns {HTMLElement[]} */
function memoryBoxes({ cells, omitted }, most) {
  const boxes = element("div", "boxes", ...cells.slice(0, most).map(cellBox));
  const hidden = omitted + Math.max(cells.length - most, 0);
  if (hidden > 0) return [boxes, note(`Other or reclaimed cells not shown: ${grouped(hidden)}`)];
  return [cells.length > 0 ? boxes : note("Empty")];
}

/** @param {Stack} stack @returns {HTMLElement[]} */
function stackBoxes({ values, omitted, records }) {
  const slots = values.map((text, index) => plainSlot(index === 0 ? "top" : "", text));
  const stack = box("stack", null, slots.length > 0 ? [...slots, ...omittedSlots(omitted)] : [plainSlot("", "∅")]);
  stack.classList.add("values");
  const boxes = records.flatMap(({ position, call, slots, omitted }, index) => {
    const bindings = [...slots, ...omittedSlots(omitted)];
    const drawn = call
      ? box(`record ${position}`, `${position}`, [
          { name: "link", text: `${call[0]}`, target: `${call[0]}` },
          ...bindings,
          plainSlot("return to", call[1]),
        ])
      : box("global", `${position}`, bindings);
    const gap = index > 0 ? records[index - 1].position - position - 1 : 0;
    return gap > 0 ? [note(`Records not shown: ${gap}`), drawn] : [drawn];
  });
  return [stack, element("div", "boxes records", ...boxes)];
}

/** @param {string} tag @param {Record<string, string>} attributes */
function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/**
 * Arrows run in the gutter under each row of boxes, and between rows in the left margin, so they cross no box.
 * Those with one target share a lane.
 * @param {HTMLElement} area
 */
function arrows(area) {
  const LANES = 4;
  const origin = area.getBoundingClientRect();
  const rem = parseFloat(getComputedStyle(area).fontSize);
  /** The point on the lower edge of a box that is under one of its parts. @param {HTMLElement} part */
  const foot = (part) => {
    const { left, width } = part.getBoundingClientRect();
    const { bottom } = (part.parentElement ?? part).getBoundingClientRect();
    return [left + width / 2 - origin.left, bottom - origin.top];
  };
  /** @param {string} selector */
  const all = (selector) => /** @type {HTMLElement[]} */ ([...area.querySelectorAll(selector)]);
  const drawing = shape("svg", { "aria-hidden": "true" });
  let used = 0;
  const pointers = all("[data-target]");
  for (const label of all("[data-address]")) {
    const sources = pointers.filter((slot) => slot.dataset.target === label.dataset.address);
    if (sources.length === 0) continue;
    const lane = used++ % LANES;
    const [drop, margin, tip] = [(0.7 + 0.25 * lane) * rem, (0.85 - 0.27 * lane) * rem, 0.25 * rem];
    const [toX, toY] = foot(label);
    for (const [x, y] of sources.map(foot)) {
      const detour = Math.abs(y - toY) < 1 ? "" : `H${margin} V${toY + drop}`;
      const path = `M${x},${y} V${y + drop} ${detour} H${toX} V${toY + tip}`;
      drawing.append(shape("path", { class: "arrow", d: path }));
      drawing.append(shape("circle", { class: "tip", cx: `${x}`, cy: `${y}`, r: `${0.18 * rem}` }));
    }
    drawing.append(shape("path", { class: "tip", d: `M${toX},${toY} l${tip},${1.8 * tip} h${-2 * tip} z` }));
  }
  return drawing;
}

/** @param {HTMLElement} area @param {Memory | Stack} store @param {number} mostCells */
export function drawStore(area, store, mostCells) {
  area.replaceChildren(...("cells" in store ? memoryBoxes(store, mostCells) : stackBoxes(store)));
  area.append(arrows(area));
}
