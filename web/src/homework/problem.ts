// One problem of an assignment: its statement, the editor for its kind, and its score.

import { lineNumbers, placeholder } from "@codemirror/view";
import { element, note } from "../../../src/render/export/html/elements.js";
import { button, showDialog } from "../controls";
import type { Desk } from "../desk";
import type { Answer } from "../documents/contents";
import { Editor } from "../editor";
import { notify } from "../notice";
import type { Score, SetProblem, Task } from "../protocol";
import { ruleBook } from "../rule-book";
import { messageOf, wasStopped } from "../service";
import { oneAtATime, PATIENCE } from "../timing";
import { ReductionEditor } from "./reduction-editor";
import { treeOf } from "./tree";
import { TreeEditor } from "./tree-editor";
import { showVerdict, unmarked, verdictLine } from "./verdicts";

type Options = { file: string; index: number; answer?: Answer; onChange(answer: Answer): void; onScore(): void };

const HINTS = { term: "Your answer", rules: "Your rules", prose: "Your answer, for a person to mark" };

export const pointsText = (points: number) => `${Number(points.toFixed(2))}`;

/** Backquotes hold code, as in Markdown. */
export const prose = (text: string) =>
  element("p", "statement", ...text.split("`").map((part, index) => (index % 2 ? element("code", "", part) : part)));

export class ProblemView {
  readonly element: HTMLElement;
  /** Nothing while it is not known. */
  score: number | null = null;
  readonly #verdict = verdictLine();
  readonly #task: Task;
  #answer: Answer | undefined;
  #tree: TreeEditor | null = null;
  #isAsked = false;
  #isScoringToEnd = false;

  constructor(
    readonly desk: Desk,
    readonly problem: SetProblem,
    readonly options: Options,
  ) {
    const { file, index } = options;
    this.#task = { problem: { file, index } };
    this.#answer = options.answer;
    const points = `${pointsText(problem.points)} point${problem.points === 1 ? "" : "s"}`;
    const rules = button(`Rules of ${problem.language}`, () => this.#showRules());
    const head = element(
      "div",
      "head",
      element("h3", "", `Problem ${index + 1}`),
      element("span", "note gap", points),
      rules,
    );
    const listing = (code: string) => element("pre", "listing", code.trim());
    const definitions = problem.definitions.trim()
      ? [note("You may use these definitions."), listing(problem.definitions)]
      : [];
    const statement = [prose(problem.text), ...definitions, prose(problem.instruction), listing(problem.given)];
    this.#verdict.classList.add("score");
    const foot = problem.marksLive ? this.#verdict : note("This problem is not marked as you type.");
    this.element = element("section", "problem-card", head, ...statement, this.#editor(), foot);
    this.element.ariaLabel = `Problem ${index + 1}`;
    this.#mark();
  }

  /** The answer as it stands in an answer file. */
  async text(): Promise<string> {
    if (this.#answer === undefined) return "";
    return typeof this.#answer === "string" ? this.#answer : ((await this.#tree?.write("text")) ?? "");
  }

  #editor(): HTMLElement {
    const { desk, problem } = this;
    const answer = this.#answer;
    const markSoon = desk.afterPause(300, () => this.#mark());
    const onChange = (answer: Answer) => {
      this.#answer = answer;
      this.options.onChange(answer);
      this.element.ariaBusy = `${problem.marksLive}`;
      if (this.#isScoringToEnd) desk.services.scorer.stop();
      markSoon();
    };
    const common = { task: () => this.#task, marksLive: problem.marksLive, onChange };
    // An answer from a file that could not be drawn as a tree stays text.
    if (typeof answer === "object" || (problem.editor === "tree" && answer === undefined)) {
      this.#tree = new TreeEditor(desk, { ...common, tree: answer ?? treeOf(problem.given) });
      return this.#tree.element;
    }
    if (problem.editor === "reduction") {
      return new ReductionEditor(desk, { ...common, text: answer ?? `${problem.given}\n` }).element;
    }
    const kind = problem.editor === "tree" ? "prose" : problem.editor;
    const area = element("div", `answer ${kind}`);
    const editor: Editor = new Editor(area, answer ?? "", {
      label: `Answer to problem ${this.options.index + 1}`,
      keys: [],
      signal: desk.signal,
      extensions: [placeholder(HINTS[kind]), kind === "rules" ? lineNumbers() : []],
      onChange: () => onChange(editor.text),
    });
    return area;
  }

  #mark = oneAtATime(async () => {
    if (!this.problem.marksLive) return;
    const { file, index } = this.options;
    const marked = this.#answer;
    const patience = this.#isAsked ? undefined : PATIENCE;
    this.#isAsked = false;
    this.element.ariaBusy = "true";
    // Only that can go on for long, and an edit must not stop the marking of another problem.
    this.#isScoringToEnd = !patience;
    const { scorer } = this.desk.services;
    const asking = this.text().then((answer) =>
      scorer.ask("score", { file, index, answer }, { patience, isStrict: true }),
    );
    const score = await asking.catch((error: Error) => error);
    this.#isScoringToEnd = false;
    if (marked !== this.#answer) return;
    this.#show(score);
    this.element.ariaBusy = "false";
    this.options.onScore();
  });

  #show(score: Score | Error) {
    this.score = score instanceof Error ? null : score.score;
    if (wasStopped(score)) {
      const waiting = { standing: "open", message: "Marking this takes a while, so it waits for you." } as const;
      return showVerdict(
        this.#verdict,
        waiting,
        button("Mark it", () => this.#markToEnd()),
      );
    }
    if (score instanceof Error) return showVerdict(this.#verdict, unmarked(score));
    const earned = score.score === null ? [] : [`${pointsText(score.score)} of ${pointsText(this.problem.points)}`];
    showVerdict(this.#verdict, { ...score, message: [...earned, score.message].filter(Boolean).join("; ") });
  }

  #markToEnd() {
    this.#isAsked = true;
    showVerdict(
      this.#verdict,
      { standing: "open", message: "Marking…" },
      button("Stop", () => this.desk.services.scorer.stop()),
    );
    this.#mark();
  }

  async #showRules() {
    const rules = await this.desk.services.editor
      .ask("rulesOf", { task: this.#task })
      .catch((error) => notify(messageOf(error)));
    if (rules) showDialog(`The rules of ${this.problem.language}`, "picker", ...ruleBook(rules));
  }
}
