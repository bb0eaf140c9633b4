// A tree or a reduction on its own, in the document's language.

import { element, note } from "../../../src/render/export/html/elements.js";
import { CodeField } from "../controls";
import type { Desk } from "../desk";
import type { Homework } from "../documents/contents";
import { download } from "../transfers";
import { ReductionEditor } from "./reduction-editor";
import type { Sheet } from "./sheet";
import { TreeEditor } from "./tree-editor";

const taskOf = (desk: Desk, given: string) => ({ free: { language: desk.program.language, given } });

export function treeSheet(desk: Desk, kept: Extract<Homework, { kind: "tree" }>): Sheet {
  let { goal, tree } = kept;
  const save = () => desk.work.change({ homework: { kind: "tree", goal, tree } });
  const editor = new TreeEditor(desk, {
    task: () => taskOf(desk, goal),
    tree,
    marksLive: true,
    onChange: (changed) => {
      tree = changed;
      save();
    },
  });
  const changeGoal = (text: string) => {
    const old = goal;
    goal = text;
    save();
    editor.changeGoal(old, goal);
  };
  const field = new CodeField("Goal", goal, changeGoal, "such as  |- 1 + 2 : ?");
  field.input.id = "goal";
  field.input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    editor.focus();
  });
  desk.watch(["language", "rules"], editor.mark);
  const help = note("Enter in a node chooses its rule, and then goes on to the next node. A pasted tree is drawn.");
  return {
    title: "Derivation tree",
    element: element(
      "div",
      "sheet full",
      element("div", "row goal", element("b", "", "Goal"), field.box),
      help,
      editor.element,
    ),
    downloads: [
      ["tree", "The tree as text", async () => download("tree.txt", await editor.write("text"))],
      ["tree-latex", "The tree as LaTeX", async () => download("tree.tex", await editor.write("latex"))],
    ],
    link: async () => ({
      fields: { ...(await desk.languageFields()), goal: goal || tree.root.text },
      remark: "The link has the goal, and not your tree. ",
    }),
    focus: () => (goal === "" && tree.root.text === "" ? field.input.focus() : editor.focus()),
  };
}

export function reductionSheet(desk: Desk, kept: Extract<Homework, { kind: "reduction" }>): Sheet {
  let { text } = kept;
  const { start } = kept;
  const editor = new ReductionEditor(desk, {
    task: () => taskOf(desk, start),
    text,
    marksLive: true,
    onChange: (changed) => {
      text = changed;
      desk.work.change({ homework: { kind: "reduction", start, text } });
    },
  });
  desk.watch(["language", "rules"], editor.mark);
  const given = start ? [element("div", "row goal", element("b", "", "Reduce"), element("pre", "listing", start))] : [];
  const help = note("Write each step on a line of its own, after “-->”. The word “by” and its rule may follow.");
  return {
    title: "Reduction",
    element: element("div", "sheet", ...given, help, editor.element),
    downloads: [["reduction", "The reduction", async () => download("reduction.steps", await editor.write())]],
    link: async () => ({
      fields: { ...(await desk.languageFields()), reduce: start || text.trim().split("\n")[0] },
      remark: "The link has the first line, and not your steps. ",
    }),
    focus: () => editor.focus(),
  };
}
