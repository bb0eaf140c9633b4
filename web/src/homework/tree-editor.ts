// Grows a derivation tree, and shows what the module says of each node.

import { element, note } from "../../../src/render/export/html/elements.js";
import { button, CodeField, showDialog } from "../controls";
import type { Desk } from "../desk";
import { arrange, type Layout, onWidth } from "../figure";
import { notify, notifyUntilChange } from "../notice";
import type { Task, Tree, TreeNode, Verdict } from "../protocol";
import { messageOf } from "../service";
import { oneAtATime } from "../timing";
import { pickRule } from "./rule-picker";
import { fitPremises, flattened, History, isBlank, nested, nodesOf, openNode, parentOf } from "./tree";
import { type NodeActions, NodeView } from "./tree-node";
import { showVerdict, unmarked, verdictLine } from "./verdicts";

type Options = { task(): Task; tree: Tree; marksLive: boolean; onChange(tree: Tree): void };

/** The same width as in site.css. */
const isNarrow = () => matchMedia("(max-width: 820px)").matches;

export class TreeEditor {
  readonly element: HTMLElement;
  readonly #figure = element("div", "figure");
  readonly #abbreviations = element("div", "abbreviations");
  readonly #verdict = verdictLine();
  readonly #undo = button("Undo", () => this.#travel("back"));
  readonly #redo = button("Redo", () => this.#travel("forward"));
  readonly #layoutButton = button("", () => this.#switchLayout());
  readonly #history: History;
  #tree: Tree;
  #views = new Map<TreeNode, NodeView>();
  #verdicts = new Map<TreeNode, Verdict>();
  /** The layout that the student has asked for. */
  #layout: Layout | null = null;
  /** Counts the changes, so that marks that have been overtaken are known. */
  #changes = 0;

  constructor(
    readonly desk: Desk,
    readonly options: Options,
  ) {
    this.#history = new History(options.tree);
    this.#tree = this.#history.present;
    const abbreviate = button("Add an abbreviation", () => this.#addAbbreviation());
    const asText = button("As text…", () => this.#editAsText());
    const bar = element("div", "tools", this.#undo, this.#redo, this.#layoutButton, abbreviate, asText);
    this.element = element("div", "tree-editor", bar, this.#figure, this.#abbreviations, this.#verdict);
    this.element.addEventListener("keydown", (event) => this.#press(event));
    onWidth(this.#figure, () => this.#arrange());
    this.#draw();
    this.mark();
  }

  /** Puts the new goal at the root, unless the student has written something else there. */
  changeGoal(old: string, goal: string) {
    const { root } = this.#tree;
    if (root.text !== old && root.text !== "") return this.mark();
    root.text = goal;
    this.#changed("goal");
    this.#draw();
  }

  focus() {
    this.#focus(this.#tree.root);
  }

  write(format: "text" | "latex") {
    return this.#service.ask("writeTree", { task: this.options.task(), tree: flattened(this.#tree), format });
  }

  mark = oneAtATime(async () => {
    if (!this.options.marksLive) return;
    const changes = this.#changes;
    const nodes = nodesOf(this.#tree.root);
    this.element.ariaBusy = "true";
    const marks = await this.#service
      .ask("markTree", { task: this.options.task(), tree: flattened(this.#tree) })
      .catch((error) => ({ nodes: [], whole: unmarked(error) }));
    if (changes !== this.#changes) return;
    this.#verdicts = new Map(marks.nodes.map((verdict, index) => [nodes[index], verdict]));
    showVerdict(this.#verdict, marks.whole);
    this.#showVerdicts();
    this.element.ariaBusy = "false";
  });

  get #service() {
    return this.desk.services.editor;
  }

  #actions: NodeActions = {
    type: (node, text) => {
      node.text = text;
      this.#changed(node);
    },
    paste: (node, text) => this.#paste(node, text),
    enter: (node) => (node.rule === null ? this.#chooseRule(node) : this.#goOnFrom(node)),
    chooseRule: (node) => this.#chooseRule(node),
    offerMore: (node) => this.#offerMore(node),
    unfold: (node) => this.#reshape(() => Object.assign(node, { isFolded: false })),
  };

  /** `field` is what was typed in, if the change is a key. */
  #changed(field: unknown = null) {
    this.#history.record(this.#tree, field);
    this.#save();
  }

  #save() {
    this.#changes += 1;
    this.options.onChange(this.#history.present);
    this.#showHistory();
    this.mark();
  }

  /** Makes a change that is no key. `change` gives the node that then has the focus. */
  #reshape(change: () => TreeNode) {
    const focused = change();
    this.#changed();
    this.#draw();
    this.#focus(focused);
  }

  #travel(direction: "back" | "forward") {
    const before = nodesOf(this.#tree.root);
    const isInTree =
      this.#figure.contains(document.activeElement) || this.#abbreviations.contains(document.activeElement);
    if (!this.#history.travel(direction)) return;
    this.#tree = this.#history.present;
    this.#save();
    this.#draw();
    const own = (node?: TreeNode) => JSON.stringify([node?.text, node?.rule, node?.premises.length, node?.isFolded]);
    const changed = nodesOf(this.#tree.root).find((node, index) => own(node) !== own(before[index]));
    if (isInTree) this.#focus(changed && this.#views.has(changed) ? changed : this.#tree.root);
  }

  #press(event: KeyboardEvent) {
    const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    if (event.altKey || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    this.#travel(key === "z" && !event.shiftKey ? "back" : "forward");
  }

  #draw() {
    this.#views = new Map();
    const drawn = (node: TreeNode, path: number[]): HTMLElement => {
      const premises = node.isFolded ? [] : node.premises.map((premise, index) => drawn(premise, [...path, index + 1]));
      const view = new NodeView(
        node,
        path.length > 0 ? `Premise ${path.join(".")}` : "Conclusion",
        premises,
        this.#actions,
      );
      this.#views.set(node, view);
      return view.element;
    };
    this.#figure.replaceChildren(drawn(this.#tree.root, []));
    this.#abbreviations.replaceChildren(...this.#tree.abbreviations.map((pair) => this.#abbreviationRow(pair)));
    this.#showHistory();
    this.#showVerdicts();
  }

  #showHistory() {
    this.#undo.ariaDisabled = `${!this.#history.canUndo}`;
    this.#redo.ariaDisabled = `${!this.#history.canRedo}`;
  }

  #showVerdicts() {
    for (const view of this.#views.values()) view.mark((node) => this.#verdicts.get(node));
    this.#arrange();
  }

  #arrange() {
    arrange(this.#figure, this.#layout ?? (isNarrow() ? "fitting" : "bars"));
    this.#layoutButton.textContent = this.#figure.dataset.layout === "bars" ? "Indent" : "Draw bars";
  }

  #switchLayout() {
    this.#layout = this.#figure.dataset.layout === "bars" ? "indented" : "bars";
    this.#arrange();
  }

  /** A `?` is selected, since it is there to be typed over. */
  #focus(node: TreeNode) {
    const input = this.#views.get(node)?.field.input;
    const gap = node.text.search(/\?\s*$/);
    input?.focus();
    input?.setSelectionRange(gap < 0 ? node.text.length : gap, node.text.length);
  }

  /** Moves to the next node that is still to be written, or else to one that is not right. */
  #goOnFrom(node: TreeNode) {
    const shown = nodesOf(this.#tree.root).filter((each) => this.#views.has(each));
    const at = shown.indexOf(node);
    const others = [...shown.slice(at + 1), ...shown.slice(0, at).reverse()];
    const isUnwritten = ({ text }: TreeNode) => /(^|\?)\s*$/.test(text);
    const next = others.find(isUnwritten) ?? others.find((each) => this.#verdicts.get(each)?.standing !== "right");
    if (next) this.#focus(next);
  }

  async #chooseRule(node: TreeNode) {
    const task = this.options.task();
    const fit = async (rule: string) => {
      const { abbreviations } = this.#tree;
      const hints = await this.#service.ask("premises", { task, conclusion: node.text, abbreviations, rule });
      this.#reshape(() => {
        Object.assign(node, { rule, isFolded: false });
        fitPremises(node, hints);
        return node.text.trim() === "" ? node : (node.premises.find(isBlank) ?? node);
      });
    };
    const complain = (error: unknown) => notifyUntilChange(messageOf(error));
    const rules = await this.#service.ask("rulesOf", { task, conclusion: node.text }).catch(complain);
    if (rules) pickRule(rules, node.text, (rule) => fit(rule).catch(complain));
  }

  #offerMore(node: TreeNode) {
    const parent = parentOf(node, this.#tree.root);
    const item = (label: string, change: () => TreeNode) =>
      button(label, () => {
        dialog.close();
        this.#reshape(change);
      });
    const change = (changes: Partial<TreeNode>) => () => Object.assign(node, changes);
    const added = openNode();
    const items = [
      item("Add a premise", () => change({ premises: [...node.premises, added], isFolded: false })() && added),
      node.premises.length > 0 && item(node.isFolded ? "Unfold" : "Fold", change({ isFolded: !node.isFolded })),
      node.rule !== null && item("Clear the rule", change({ rule: null })),
      parent &&
        item("Remove, with its premises", () =>
          Object.assign(parent, { premises: parent.premises.filter((each) => each !== node) }),
        ),
    ];
    const name = Object.assign(element("input", ""), { value: node.name ?? "", placeholder: "D1", ariaLabel: "Name" });
    const rename = item("Name it", () => change({ name: name.value.trim() || undefined })());
    name.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      rename.click();
    });
    const naming = [
      element("div", "tools", name, rename),
      note("A premise that is just this name stands for the subtree."),
    ];
    const buttons = items.filter((each) => each instanceof HTMLElement);
    const dialog = showDialog("This node", "actions", element("p", "subject", node.text), ...buttons, ...naming);
    buttons[0].focus();
  }

  #addAbbreviation() {
    const { abbreviations } = this.#tree;
    let number = 1;
    while (abbreviations.some(([name]) => name === `Γ${number}`)) number += 1;
    abbreviations.push([`Γ${number}`, ""]);
    this.#changed();
    this.#draw();
    [...this.#abbreviations.querySelectorAll("textarea")].at(-1)?.focus();
  }

  #abbreviationRow(pair: [string, string]) {
    const fields = ["Abbreviation", "What it stands for"].map((label, index) => {
      const type = (text: string) => {
        pair[index] = text;
        this.#changed(pair);
      };
      return new CodeField(label, pair[index], type, index === 0 ? "name" : "an environment or a term").box;
    });
    const remove = () =>
      this.#reshape(() => {
        this.#tree.abbreviations = this.#tree.abbreviations.filter((each) => each !== pair);
        return this.#tree.root;
      });
    const removal = Object.assign(button("×", remove), { ariaLabel: `Remove ${pair[0]}` });
    return element("div", "row", element("span", "note", "where"), fields[0], "=", fields[1], removal);
  }

  async #read(text: string): Promise<Tree> {
    return nested(await this.#service.ask("readTree", { task: this.options.task(), text }));
  }

  /** The text is in the node's field by now. If it is a tree, that takes the node's place. */
  async #paste(node: TreeNode, text: string) {
    const changes = this.#changes;
    const tree = await this.#read(text).catch((error) => {
      if (text.trim().includes("\n")) notifyUntilChange(`That is not a tree that can be drawn. ${messageOf(error)}`);
    });
    if (!tree || changes !== this.#changes || (tree.root.rule === null && tree.root.premises.length === 0)) return;
    const known = this.#tree.abbreviations.map((pair) => pair.join("="));
    this.#reshape(() => {
      this.#tree.abbreviations.push(...tree.abbreviations.filter((pair) => !known.includes(pair.join("="))));
      return Object.assign(node, tree.root, { isFolded: false });
    });
  }

  async #editAsText() {
    const text = await this.write("text").catch((error) => notify(messageOf(error)));
    if (text === undefined) return;
    const field = Object.assign(element("textarea", "listing"), {
      value: text,
      rows: 14,
      wrap: "off",
      spellcheck: false,
    });
    const complaint = Object.assign(element("p", "message error"), { role: "alert" });
    const draw = async () => {
      try {
        const tree = await this.#read(field.value);
        dialog.close();
        this.#reshape(() => Object.assign(this.#tree, tree).root);
      } catch (error) {
        complaint.textContent = messageOf(error);
      }
    };
    field.ariaLabel = "The tree as text";
    const about = note("Any notation will do that steplab check reads: bars, indented lines, braces or LaTeX.");
    const dialog = showDialog("The tree as text", "wide", about, field, complaint, button("Draw it", draw));
    // What is typed here is not in the document yet, so a slip of the hand must not close it.
    field.addEventListener("input", () => dialog.classList.add("edited"));
    field.focus();
  }
}
