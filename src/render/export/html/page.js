// The exported page: shows one step of the run that it carries.

import { Controls } from "./controls.js";
import { byId } from "./elements.js";
import { Panels } from "./panels.js";

/** Indices into the run's lines. @typedef {[columns: number, folded: number[], whole: ?number[]]} Layout */
/**
 * A state, with the step that led to it. Its layouts go from narrow to wide, and `store` is an index into the stores.
 * @typedef {import("./panels.js").Applied & {layouts: Layout[], source: ?string, printed: string[], store: number}} Step
 */
/**
 * @typedef {object} Run
 * @property {string} language
 * @property {string} outcome
 * @property {boolean} unfolded
 * @property {import("./panels.js").View["rules"]} rules
 * @property {import("./elements.js").Piece[][]} lines
 * @property {import("./diagram.js").Cell[]} cells
 * @property {(Exclude<import("./panels.js").Store, {cells: unknown}> | {cells: number[], omitted: number})[]} stores
 * @property {Step[]} steps
 */

/** @type {Run} */
const run = JSON.parse(byId("data").textContent);
const lastIndex = Math.max(run.steps.length - 1, 0);
const lastNumber = run.steps.at(-1)?.number ?? 0;
const prints = run.steps.some((step) => step.printed.length > 0);
let index = 0;

/** @returns {import("./panels.js").Next} */
function following() {
  const [step, next] = [run.steps[index], run.steps[index + 1]];
  if (!next) return { outcome: [[run.outcome || "finished"]] };
  return next.number === step.number + 1 ? next : { skipsTo: next.number };
}

function outputSoFar() {
  const lines = run.steps.slice(0, index + 1).flatMap((step) => step.printed);
  const title = lastNumber === lastIndex ? "Output so far" : "Output of the steps shown so far";
  return { title, text: lines.join("\n") };
}

/** A memory's cells are indices into the run's. @param {Run["stores"][number]} store */
const withCells = (store) =>
  store && "cells" in store ? { ...store, cells: store.cells.map((at) => run.cells[at]) } : store;

/** @param {Step} step */
function stateOf({ layouts, source, store }) {
  const room = panels.columns;
  const [, folded, whole] = layouts.findLast(([columns]) => columns <= room) ?? layouts[0];
  const term = ((panels.unfolded && whole) || folded).map((line) => run.lines[line]);
  return { term, folds: whole !== null, source, store: withCells(run.stores[store]) };
}

function draw() {
  const step = run.steps.at(index);
  /** @type {ReturnType<typeof stateOf>} */
  const empty = { term: [[["No step was selected.", "note"]]], folds: false, source: null, store: null };
  controls.show(index, lastIndex);
  if (step) controls.count(step.number, lastNumber);
  panels.show({
    ...(step ? stateOf(step) : empty),
    before: step ?? null,
    next: following(),
    rules: run.rules,
    output: prints ? outputSoFar() : null,
  });
}

const panels = new Panels(byId("run"), draw);
const controls = new Controls(byId("controls"), (to) => {
  const wanted = typeof to === "number" ? to : { first: 0, back: index - 1, forward: index + 1, last: lastIndex }[to];
  index = Math.min(Math.max(wanted, 0), lastIndex);
  draw();
});

document.title = `A run in ${run.language}`;
byId("language").textContent = run.language;
panels.unfolded = run.unfolded;
draw();
