// One node of the tree editor: its judgment, its rule, its verdict and the way to its other actions.

import { element } from "../../../src/render/export/html/elements.js";
import { button, CodeField } from "../controls";
import { inference } from "../figure";
import type { TreeNode, Verdict } from "../protocol";
import { nodesOf } from "./tree";
import { signOf } from "./verdicts";

export type NodeActions = {
  type(node: TreeNode, text: string): void;
  paste(node: TreeNode, text: string): void;
  enter(node: TreeNode): void;
  chooseRule(node: TreeNode): void;
  offerMore(node: TreeNode): void;
  unfold(node: TreeNode): void;
};

let messages = 0;

export class NodeView {
  readonly element: HTMLElement;
  readonly field: CodeField;
  readonly #sign = element("span", "standing");
  readonly #message = element("p", "message");
  readonly #fold: HTMLButtonElement | null = null;

  /** `premises` are drawn already, unless the node is folded. */
  constructor(
    readonly node: TreeNode,
    label: string,
    premises: HTMLElement[],
    actions: NodeActions,
  ) {
    this.field = new CodeField(label, node.text, (text) => actions.type(node, text), node.hint ?? "a judgment");
    const { input } = this.field;
    this.#message.id = `message-${messages++}`;
    input.setAttribute("aria-describedby", this.#message.id);
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      actions.enter(node);
    });
    input.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text/plain") ?? "";
      const takesAll = input.selectionEnd - input.selectionStart === input.value.length;
      if (takesAll || text.trim().includes("\n")) setTimeout(() => actions.paste(node, text));
    });
    const rule = button(
      node.rule ?? "rule?",
      () => actions.chooseRule(node),
      node.rule ? "rule-name" : "rule-name unnamed",
    );
    rule.ariaLabel = node.rule ? `Rule: ${node.rule}` : "Choose a rule";
    const more = Object.assign(
      button("⋯", () => actions.offerMore(node), "more"),
      { ariaLabel: "More for this node" },
    );
    const name = node.name ? [element("b", "part-name", `${node.name}:`)] : [];
    const row = element("div", "row", this.#sign, ...name, this.field.box);
    if (node.isFolded) this.#fold = button("", () => actions.unfold(node), "folded");
    const claim = element("div", "claim", row, this.#message);
    this.element = inference(claim, element("span", "tools", rule, more), this.#fold ? [this.#fold] : premises);
    this.#describeFold(() => undefined);
  }

  /** With no verdict, it shows none. */
  mark(verdictOf: (node: TreeNode) => Verdict | undefined) {
    const verdict = verdictOf(this.node);
    if (this.element.dataset.standing !== (verdict?.standing ?? "")) {
      this.element.dataset.standing = verdict?.standing ?? "";
      this.#sign.replaceChildren(verdict ? signOf(verdict.standing) : "");
      this.field.input.ariaInvalid = `${verdict?.standing === "wrong"}`;
    }
    if (this.#message.textContent !== (verdict?.message ?? "")) this.#message.textContent = verdict?.message ?? "";
    this.#describeFold(verdictOf);
  }

  /** A fold hides no mistake. */
  #describeFold(verdictOf: (node: TreeNode) => Verdict | undefined) {
    if (!this.#fold) return;
    const standings = nodesOf(this.node)
      .slice(1)
      .map((node) => verdictOf(node)?.standing);
    const counts = ["wrong", "open"].map((word) => [standings.filter((each) => each === word).length, word] as const);
    const faults = counts.filter(([count]) => count > 0).map(([count, word]) => `, ${count} ${word}`);
    this.#fold.textContent = `⋮ ${standings.length} folded${faults.join("")}`;
  }
}
