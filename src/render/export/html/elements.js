// The only way that text reaches the document: as text nodes, which are never read as HTML.

/** @typedef {[text: string, className?: string]} Piece */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @template {HTMLElement} Made @param {string} id @param {Made} made */
export const named = (id, made) => Object.assign(made, { id });

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text */
export const note = (text) => element("p", "note", text);

/** @param {Piece[]} pieces */
export function spans(pieces) {
  const all = document.createDocumentFragment();
  for (const [text, className] of pieces) all.append(className ? element("span", className, text) : text);
  return all;
}

/** How many characters of its font fit across an element without padding. @param {HTMLElement} area */
export function columnsOf(area) {
  const SAMPLE = 20;
  const ruler = area.appendChild(element("span", "ruler", "0".repeat(SAMPLE)));
  const character = ruler.getBoundingClientRect().width / SAMPLE;
  ruler.remove();
  return character > 0 ? Math.floor(area.clientWidth / character) : 80;
}

/** @param {number} number */
export const grouped = (number) => number.toLocaleString("en");
