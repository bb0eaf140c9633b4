// An editor for a file, with the first of its problems written under it.

import { lintGutter } from "@codemirror/lint";
import { type KeyBinding, lineNumbers, placeholder } from "@codemirror/view";
import { element } from "../../../src/render/export/html/elements.js";
import { Editor } from "../editor";
import type { Analysis, FilePlace, Problem } from "../protocol";
import { messageOf } from "../service";
import { oneAtATime } from "../timing";

type Options = {
  label: string;
  signal: AbortSignal;
  keys: KeyBinding[];
  onChange(text: string): void;
  analyse(): Promise<Analysis>;
  /** Shows a place in another file. */
  goTo(place: FilePlace): void;
};

export class Pane {
  readonly editor: Editor;
  /** Colours the text and finds its problems anew. */
  readonly analyse: () => void;
  #footer = element("button", "problem");
  #problems: Problem[] = [];
  #failure: Problem | null = null;
  #goTo: Options["goTo"];

  constructor(area: HTMLElement, text: string, { label, keys, onChange, analyse, goTo, signal }: Options) {
    this.#goTo = goTo;
    const extensions = [lineNumbers(), lintGutter(), placeholder(label)];
    const changed = () => {
      this.#failure = null;
      this.editor.markOrigin(null);
      onChange(this.editor.text);
      this.analyse();
    };
    this.editor = new Editor(area, text, { label, keys, onChange: changed, extensions, signal });
    area.append(Object.assign(this.#footer, { hidden: true, title: "Go to the place" }));
    this.analyse = oneAtATime(async () => {
      const { doc } = this.editor.view.state;
      const { marks, problems } = await analyse().catch(
        (error): Analysis => ({
          marks: [],
          problems: [{ from: 0, to: 0, severity: "error", message: messageOf(error) }],
        }),
      );
      if (doc !== this.editor.view.state.doc) return;
      this.editor.colour(marks);
      this.#problems = problems;
      this.#showProblems();
    });
  }

  load(text: string) {
    this.editor.load(text);
    this.#problems = [];
    this.#failure = null;
    this.#showProblems();
    this.analyse();
  }

  /** Marks the error that the run has met, if any. */
  markFailure(failure: Problem | null) {
    if (!failure && !this.#failure) return;
    this.#failure = failure;
    this.#showProblems();
  }

  #showProblems() {
    const problems = this.#failure ? [this.#failure, ...this.#problems] : this.#problems;
    const first = problems.at(0);
    this.editor.markProblems(problems.filter(({ elsewhere }) => !elsewhere));
    this.#footer.hidden = !first;
    if (!first) return;
    const { doc } = this.editor.view.state;
    const line = first.elsewhere ? "" : `line ${doc.lineAt(Math.min(first.from, doc.length)).number}: `;
    this.#footer.textContent = line + first.message;
    this.#footer.dataset.severity = first.severity;
    this.#footer.onclick = () => (first.elsewhere ? this.#goTo(first.elsewhere) : this.editor.select(first));
  }
}
