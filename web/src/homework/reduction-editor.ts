// An editor for a reduction sequence, with the module's verdict after each line.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, lineNumbers, placeholder, WidgetType } from "@codemirror/view";
import { element } from "../../../src/render/export/html/elements.js";
import { button } from "../controls";
import type { Desk } from "../desk";
import { Editor } from "../editor";
import { notifyUntilChange } from "../notice";
import type { ReductionMarks, Task, Verdict } from "../protocol";
import { messageOf } from "../service";
import { oneAtATime, PATIENCE } from "../timing";
import { pickRule } from "./rule-picker";
import { showVerdict, signOf, unmarked, verdictLine } from "./verdicts";

type Options = { task(): Task; text: string; marksLive: boolean; onChange(text: string): void };

class VerdictWidget extends WidgetType {
  constructor(readonly verdict: Verdict) {
    super();
  }

  eq({ verdict }: VerdictWidget) {
    return verdict.standing === this.verdict.standing && verdict.message === this.verdict.message;
  }

  toDOM() {
    const { standing, message } = this.verdict;
    const drawn = element("span", "line-verdict", signOf(standing), element("span", "message", message));
    drawn.dataset.standing = standing;
    return drawn;
  }
}

const setVerdicts = StateEffect.define<ReductionMarks["lines"]>();

const verdicts = StateField.define({
  create: () => Decoration.none,
  update(old, { effects, changes, newDoc }) {
    const lines = effects.find((effect) => effect.is(setVerdicts))?.value;
    if (!lines) return old.map(changes);
    const placed = lines.map((verdict) => {
      const { to } = newDoc.line(Math.min(verdict.line, newDoc.lines));
      return Decoration.widget({ widget: new VerdictWidget(verdict), side: 1 }).range(to);
    });
    return Decoration.set(placed, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class ReductionEditor {
  readonly element: HTMLElement;
  readonly #editor: Editor;
  readonly #verdict = verdictLine();

  constructor(
    readonly desk: Desk,
    readonly options: Options,
  ) {
    const area = element("div", "answer");
    this.#editor = new Editor(area, options.text, {
      label: "Reduction",
      keys: [],
      signal: desk.signal,
      extensions: [lineNumbers(), verdicts, placeholder("The first term, and then a line for each step")],
      onChange: () => {
        options.onChange(this.#editor.text);
        this.mark();
      },
    });
    const tools = [
      button("Add a step", () => this.#addStep()),
      button("Name this line's rule…", () => this.#nameRule()),
    ];
    this.element = element("div", "reduction-editor", area, element("div", "tools", ...tools), this.#verdict);
    this.mark();
  }

  focus() {
    this.#editor.select({ from: Infinity, to: Infinity });
  }

  write() {
    return this.desk.services.editor.ask("writeReduction", { task: this.options.task(), text: this.#editor.text });
  }

  mark = oneAtATime(async () => {
    if (!this.options.marksLive) return;
    const { text, view } = this.#editor;
    this.element.ariaBusy = "true";
    const marks = await this.desk.services.editor
      .ask("markReduction", { task: this.options.task(), text }, { patience: PATIENCE })
      .catch((error) => ({ lines: [], whole: unmarked(error) }));
    if (text !== this.#editor.text) return;
    view.dispatch({ effects: setVerdicts.of(marks.lines) });
    showVerdict(this.#verdict, marks.whole);
    this.element.ariaBusy = "false";
  });

  #addStep() {
    this.#editor.replace(`${this.#editor.text.trimEnd()}\n--> `, Infinity);
    this.#editor.view.focus();
  }

  async #nameRule() {
    const { view } = this.#editor;
    const line = view.state.doc.lineAt(this.#editor.cursor);
    const name = (rule: string) => {
      const insert = `${line.text.replace(/\s+by \S+\s*$/, "").trimEnd()}    by ${rule}`;
      view.dispatch({
        changes: { from: line.from, to: line.to, insert },
        selection: { anchor: line.from + insert.length },
      });
      view.focus();
    };
    try {
      const rules = await this.desk.services.editor.ask("rulesOf", { task: this.options.task() });
      pickRule(
        rules.filter(({ isStep }) => isStep),
        line.text,
        name,
      );
    } catch (error) {
      notifyUntilChange(messageOf(error));
    }
  }
}
