// A student's tree as data. What it means is for the module to say.

import type { FlatTree, Tree, TreeNode } from "../protocol";

/** The page draws a tree by recursion, and gives each node a field. */
const DEEPEST = 200;
const MOST_NODES = 2000;

export const openNode = (hint?: string): TreeNode => ({ text: "", rule: null, premises: [], hint });

export const treeOf = (goal: string): Tree => ({ root: { ...openNode(), text: goal }, abbreviations: [] });

export const isBlank = (node: TreeNode): boolean =>
  node.text.trim() === "" && node.rule === null && !node.name && node.premises.every(isBlank);

/** In pre-order. */
export const nodesOf = (node: TreeNode): TreeNode[] => [node, ...node.premises.flatMap(nodesOf)];

export const parentOf = (node: TreeNode, root: TreeNode) =>
  nodesOf(root).find(({ premises }) => premises.includes(node));

export function flattened({ root, abbreviations }: Tree): FlatTree {
  const all = nodesOf(root);
  const positions = new Map(all.map((node, index) => [node, index]));
  const nodes = all.map(({ text, rule, premises, name }) => ({
    text,
    rule,
    premises: premises.map((premise) => positions.get(premise) ?? 0),
    name: name || null,
  }));
  return { nodes, abbreviations };
}

export function nested({ nodes, abbreviations }: FlatTree): Tree {
  const tooLarge = new Error(`The editor takes a tree of at most ${MOST_NODES} nodes and ${DEEPEST} levels.`);
  if (nodes.length > MOST_NODES) throw tooLarge;
  const at = (index: number, depth: number): TreeNode => {
    if (depth > DEEPEST) throw tooLarge;
    const { text, rule, premises, name } = nodes[index];
    return { text, rule, premises: premises.map((premise) => at(premise, depth + 1)), name: name ?? undefined };
  };
  return { root: at(0, 1), abbreviations };
}

/** Gives `node` a premise for each hint. Those that have been written in stay, even if they are too many. */
export function fitPremises(node: TreeNode, hints: string[]) {
  const { premises } = node;
  while (premises.length > hints.length && premises.some(isBlank)) premises.splice(premises.findLastIndex(isBlank), 1);
  while (premises.length < hints.length) premises.push(openNode());
  for (const [index, premise] of premises.entries()) premise.hint = hints[index];
}

/** Earlier and later states of a tree. */
export class History {
  static readonly #MOST = 500;
  #past: string[] = [];
  #future: string[] = [];
  #present: string;
  /** What was typed in last. Keys that follow one another there are undone together. */
  #field: unknown = null;

  constructor(tree: Tree) {
    this.#present = JSON.stringify(tree);
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  get present(): Tree {
    return JSON.parse(this.#present);
  }

  record(tree: Tree, field: unknown = null) {
    if (field === null || field !== this.#field) this.#past = [...this.#past.slice(-History.#MOST), this.#present];
    this.#present = JSON.stringify(tree);
    this.#field = field;
    this.#future = [];
  }

  /** Gives whether there was a state to go to. */
  travel(direction: "back" | "forward"): boolean {
    const [from, to] = direction === "back" ? [this.#past, this.#future] : [this.#future, this.#past];
    const state = from.pop();
    if (state === undefined) return false;
    to.push(this.#present);
    this.#present = state;
    this.#field = null;
    return true;
  }
}
