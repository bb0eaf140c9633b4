// An editor for a file, with the first of its problems written under it.

import { lintGutter } from "@codemirror/lint";
import { type KeyBinding, lineNumbers, placeholder } from "@codemirror/view";
import { byId, element } from "../../src/render/export/html/elements.js";
import { Editor } from "./editor";
import type { Analysis, Problem } from "./protocol";
import { messageOf } from "./service";
import { oneAtATime } from "./timing";

type Options = { label: string; keys: KeyBinding[]; onChange: () => void; analyse: () => Promise<Analysis> };

export class Pane {
  readonly editor: Editor;
  /** Colours the text and finds its problems anew. */
  readonly analyse: () => void;
  #footer = element("button", "problem");
  #problems: Problem[] = [];
  #failure: Problem | null = null;

  constructor(id: string, text: string, { label, keys, onChange, analyse }: Options) {
    const extensions = [lineNumbers(), lintGutter(), placeholder(label)];
    const changed = () => {
      this.#failure = null;
      this.editor.markOrigin(null);
      onChange();
      this.analyse();
    };
    this.editor = new Editor(byId(id), text, { label, keys, onChange: changed, extensions });
    byId(id).append(Object.assign(this.#footer, { hidden: true, title: "Go to the place" }));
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

  /** Marks the error that the run has met, if any. */
  markFailure(failure: Problem | null) {
    if (!failure && !this.#failure) return;
    this.#failure = failure;
    this.#showProblems();
  }

  #showProblems() {
    const problems = this.#failure ? [this.#failure, ...this.#problems] : this.#problems;
    const first = problems.at(0);
    this.editor.markProblems(problems);
    this.#footer.hidden = !first;
    if (!first) return;
    const { doc } = this.editor.view.state;
    this.#footer.textContent = `line ${doc.lineAt(Math.min(first.from, doc.length)).number}: ${first.message}`;
    this.#footer.dataset.severity = first.severity;
    this.#footer.onclick = () => this.editor.select(first);
  }
}
