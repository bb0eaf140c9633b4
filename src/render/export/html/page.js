// Shows one moment of the run at a time.

/** @typedef {[text: string, className?: string]} Piece */
/** @typedef {{premises: Piece[][], conclusion: Piece[], sentence: Piece[]}} Rule */
/**
 * A state, with the step that led to it. `store` is an index into the run's stores.
 * @typedef {{number: number, rule: ?string, chain: string, term: Piece[], printed: string[], store: number}} Moment
 */
/**
 * @typedef {object} Run
 * @property {string} language
 * @property {string} outcome
 * @property {Record<string, Rule | undefined>} rules
 * @property {(Memory | Stack | null)[]} stores
 * @property {Moment[]} moments
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Run} */
const run = JSON.parse(byId("data").textContent ?? "");
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const lastIndex = Math.max(run.moments.length - 1, 0);
const lastNumber = run.moments.at(-1)?.number ?? 0;

/** @param {Piece[]} pieces */
const spans = (pieces) => pieces.map(([text, className]) => element("span", className ?? "", text));

/** A judgment in two halves, so that a long one breaks at its arrow. @param {Piece[]} pieces */
function sides(pieces) {
  const arrow = Math.max(pieces.findIndex(([text]) => text === "⟶"), 0);
  return [pieces.slice(0, arrow), pieces.slice(arrow)].map((side) => element("span", "side", ...spans(side)));
}

/**
 * The rule that did the work of a step, drawn with its bar.
 * @param {string} title
 * @param {Moment} moment
 * @returns {HTMLElement[]}
 */
function ruleCard(title, { rule: name, chain }) {
  const parts = [element("h2", "", title), element("h3", "", name ?? "")];
  const rule = run.rules[name ?? ""];
  if (rule) {
    const premises = element("div", "premises", ...rule.premises.map((each) => element("div", "", ...spans(each))));
    parts.push(element("div", "rule", premises, element("div", "conclusion", ...sides(rule.conclusion))));
    parts.push(element("p", "", ...spans(rule.sentence)));
  }
  return chain === name ? parts : [...parts, note(chain)];
}

/** @param {number} index @returns {HTMLElement[]} */
function nextCard(index) {
  const [moment, next] = [run.moments[index], run.moments[index + 1]];
  if (!next) {
    const outcome = Object.assign(element("div", "", run.outcome || "finished"), { id: "outcome" });
    return [element("h2", "", "Outcome of the run"), outcome];
  }
  if (next.number === moment.number + 1) return ruleCard(`Next: step ${next.number} reduces the highlight by`, next);
  return [element("h2", "", "Next"), element("p", "", `The page skips to step ${next.number}.`)];
}

/** @param {Moment} moment */
function showTerm(moment) {
  const term = byId("term");
  term.replaceChildren(...spans(moment.term));
  const redex = /** @type {?HTMLElement} */ (term.querySelector(".redex"));
  term.scrollTop = (redex?.offsetTop ?? 0) - term.clientHeight / 2;
}

/** @param {Memory | Stack | null} store */
function showStore(store) {
  byId("store-section").hidden = !store;
  if (!store) return;
  byId("store-title").textContent = "cells" in store ? "Memory" : "Stack and records";
  byId("term-title").textContent = "cells" in store ? "Term" : "Program";
  drawStore(byId("store"), store);
}

/** @param {number} index */
function showOutput(index) {
  const output = byId("output");
  output.textContent = run.moments.slice(0, index + 1).flatMap((moment) => moment.printed).join("\n");
  output.scrollTop = output.scrollHeight;
}

/** @param {number} wanted an index into the moments, which may lie beyond either end */
function show(wanted) {
  const index = Math.min(Math.max(wanted, 0), lastIndex);
  const moment = run.moments[index];
  slider.valueAsNumber = index;
  for (const id of ["first", "back"]) byId(id).ariaDisabled = `${index === 0}`;
  for (const id of ["forward", "last"]) byId(id).ariaDisabled = `${index === lastIndex}`;
  byId("next").replaceChildren(...nextCard(index));
  byId("previous").hidden = !moment?.rule;
  showStore(moment ? run.stores[moment.store] : null);
  if (!moment) return byId("term").replaceChildren(note("No step was selected."));
  slider.ariaValueText = byId("position").textContent = `step ${moment.number} of ${lastNumber}`;
  byId("previous").replaceChildren(...ruleCard(`Before: step ${moment.number} made this state by`, moment));
  showTerm(moment);
  showOutput(index);
}

/** @type {Record<string, () => void>} */
const moves = {
  first: () => show(0),
  back: () => show(slider.valueAsNumber - 1),
  forward: () => show(slider.valueAsNumber + 1),
  last: () => show(lastIndex),
};
/** @type {Record<string, (() => void) | undefined>} */
const keys = { Home: moves.first, ArrowLeft: moves.back, ArrowRight: moves.forward, End: moves.last };

for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
slider.addEventListener("input", () => show(slider.valueAsNumber));
addEventListener("resize", () => show(slider.valueAsNumber));
addEventListener("keydown", (event) => {
  const move = keys[event.key];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  // A slider with the focus would otherwise move a second time.
  event.preventDefault();
  move();
});

document.title = `A run in ${run.language}`;
byId("language").textContent = run.language;
// A label that grew would move the slider under the pointer.
byId("position").style.minWidth = `${8 + 2 * `${lastNumber}`.length}ch`;
byId("output-section").hidden = run.moments.every((moment) => moment.printed.length === 0);
byId("output-title").textContent = lastNumber === lastIndex ? "Output so far" : "Output of the steps shown so far";
slider.max = `${lastIndex}`;
show(0);
