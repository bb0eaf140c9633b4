// One state of a run: its term, the rules on either side of it, its store and the output so far.

import { drawStore } from "./diagram.js";
import { columnsOf, element, grouped, named, note, spans } from "./elements.js";

/** @typedef {import("./elements.js").Piece} Piece */
/** @typedef {import("./diagram.js").Memory | import("./diagram.js").Stack | null} Store */
/** @typedef {{premises: Piece[][], conclusion: Piece[], sentence: Piece[]}} Rule */
/** A step, whose `rule` did the work. Step 0 has none. @typedef {{number: number, rule: ?string, chain: string}} Applied */
/** @typedef {Applied | {skipsTo: number} | {outcome: Piece[]}} Next */
/**
 * @typedef {object} View
 * @property {Piece[][]} term its lines
 * @property {boolean} folds whether the term is too long to show whole unless asked
 * @property {?string} source the line that the redex comes from
 * @property {Store} store
 * @property {?Applied} before
 * @property {Next} next
 * @property {Record<string, Rule | undefined>} rules
 * @property {?{title: string, text: string}} output
 */

const FEW_CELLS = 12;
const MOST_CELLS = 300;

/** A judgment in two halves, so that a long one breaks at its arrow. @param {Piece[]} pieces */
function sides(pieces) {
  const arrow = pieces.findIndex(([, className]) => className === "relation");
  const halves = arrow < 0 ? [pieces] : [pieces.slice(0, arrow), pieces.slice(arrow)];
  return halves.map((side) => element("span", "side", spans(side)));
}

/** A rule, drawn with its bar. @param {Rule} rule */
export function ruleFigure({ premises, conclusion }) {
  const above = element("div", "premises", ...premises.map((each) => element("div", "", spans(each))));
  return element("div", "rule", above, element("div", "conclusion", ...sides(conclusion)));
}

/**
 * The rule that did the work of a step, drawn with its bar.
 * @param {string} title
 * @param {Applied} step
 * @param {View["rules"]} rules
 */
function ruleCard(title, { rule: name, chain }, rules) {
  /** @type {HTMLElement[]} */
  const parts = [element("h2", "", title), element("h3", "", name ?? "")];
  const rule = name !== null && Object.hasOwn(rules, name) && rules[name];
  if (rule) parts.push(ruleFigure(rule), element("p", "", spans(rule.sentence)));
  return chain === name ? parts : [...parts, note(chain)];
}

/** @param {View} view */
function nextCard({ next, rules }) {
  if ("outcome" in next) {
    return [element("h2", "", "Outcome of the run"), named("outcome", element("div", "", spans(next.outcome)))];
  }
  if ("skipsTo" in next) {
    return [element("h2", "", "Next"), element("p", "", `The page skips to step ${grouped(next.skipsTo)}.`)];
  }
  return ruleCard(`Next: step ${grouped(next.number)} reduces the highlight by`, next, rules);
}

/** A line whose overflow, if the window is too narrow even so, goes on under its own start. @param {Piece[]} pieces */
function termLine(pieces) {
  const line = element("div", "line", spans(pieces));
  line.style.setProperty("--hang", `${Math.max(line.textContent.search(/\S/), 0) + 2}ch`);
  return line;
}

/** A titled section. @param {string} id @param {"div" | "pre"} tag */
function panel(id, tag) {
  const [title, body] = [named(`${id}-title`, element("h2", "")), named(id, element(tag, ""))];
  return { title, body, section: named(`${id}-section`, element("section", "", title, body)) };
}

export class Panels {
  #term = panel("term", "div");
  #store = panel("store", "div");
  #output = panel("output", "pre");
  #source = named("source", note(""));
  #next = named("next", element("section", ""));
  #previous = named("previous", element("section", ""));
  #unfold = Object.assign(named("unfold", element("input", "")), { type: "checkbox" });
  #unfoldLabel = element("label", "note unfold", this.#unfold, " Show all");
  #unfoldCells = Object.assign(named("unfold-cells", element("input", "")), { type: "checkbox" });
  #unfoldCellsLabel = element("label", "note unfold", this.#unfoldCells, " Show more cells");

  /** @param {HTMLElement} area @param {() => void} redraw called when the term needs another layout */
  constructor(area, redraw) {
    this.#term.section.prepend(this.#unfoldLabel);
    this.#store.section.prepend(this.#unfoldCellsLabel);
    this.#term.section.append(this.#source);
    // These scroll, so the keyboard must reach them.
    this.#term.body.tabIndex = this.#output.body.tabIndex = 0;
    const state = element("div", "state", this.#term.section, this.#store.section, this.#output.section);
    area.append(element("div", "panels", state, element("div", "cards", this.#next, this.#previous)));
    this.#unfold.addEventListener("change", redraw);
    this.#unfoldCells.addEventListener("change", redraw);
    let width = area.clientWidth;
    new ResizeObserver(() => {
      if (area.clientWidth === 0) return;
      if (area.clientWidth !== width) requestAnimationFrame(redraw);
      width = area.clientWidth;
    }).observe(area);
  }

  get columns() {
    return columnsOf(this.#term.body);
  }

  get unfolded() {
    return this.#unfold.checked;
  }

  set unfolded(unfolded) {
    this.#unfold.checked = unfolded;
  }

  /** How many cells of memory are wanted. */
  get cells() {
    return this.#unfoldCells.checked ? MOST_CELLS : FEW_CELLS;
  }

  /** @param {View} view */
  show(view) {
    const { before, store, output } = view;
    this.#showTerm(view);
    this.#next.replaceChildren(...nextCard(view));
    this.#previous.hidden = !before?.rule;
    if (before) {
      const title = `Before: step ${grouped(before.number)} made this state by`;
      this.#previous.replaceChildren(...ruleCard(title, before, view.rules));
    }
    this.#store.section.hidden = !store;
    this.#store.title.textContent = store && "records" in store ? "Stack and records" : "Memory";
    this.#unfoldCellsLabel.hidden = !store || !("cells" in store) || store.cells.length + store.omitted <= FEW_CELLS;
    if (store) drawStore(this.#store.body, store, this.cells);
    this.#output.section.hidden = !output;
    this.#output.title.textContent = output?.title ?? "";
    this.#output.body.textContent = output?.text ?? "";
    this.#output.body.scrollTop = this.#output.body.scrollHeight;
  }

  /** @param {View} view */
  #showTerm({ term, folds, source, store }) {
    const { title, body } = this.#term;
    title.textContent = store && "records" in store ? "Program" : "Term";
    this.#unfoldLabel.hidden = !folds;
    this.#source.textContent = source;
    body.replaceChildren();
    for (const line of term) body.append(termLine(line));
    const redex = /** @type {?HTMLElement} */ (body.querySelector(".redex"));
    body.scrollTop = (redex?.offsetTop ?? 0) - body.clientHeight / 2;
  }
}
