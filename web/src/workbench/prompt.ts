// The line that is being typed at the REPL, with its history and completion.

import { insertNewlineAndIndent } from "@codemirror/commands";
import { byId, element } from "../../../src/render/export/html/elements.js";
import { Editor, key } from "../editor";
import type { Calls } from "../protocol";
import { oneAtATime } from "../timing";

const MOST_HISTORY = 1000;
const MOST_CANDIDATES = 60;

type Assistant = {
  ask<Name extends "highlight" | "complete">(name: Name, details: Calls[Name][0]): Promise<Calls[Name][1] | null>;
  enter(text: string, cursor: number): void;
  interrupt(): void;
  clear(): void;
  type(text: string): void;
};

function commonStart([first, ...others]: string[]): string {
  const start = [...first];
  while (!others.every((other) => other.startsWith(start.join("")))) start.pop();
  return start.join("");
}

export class Prompt {
  readonly editor: Editor;
  /** While the history is walked: the entry on show, and what had been typed before. */
  #recalled: { index: number; typed: string } | null = null;

  constructor(
    readonly assistant: Assistant,
    typed: string,
    public history: string[],
    signal: AbortSignal,
  ) {
    const lineIs = (wanted: "first" | "last") => {
      const { doc } = this.editor.view.state;
      return doc.lineAt(this.editor.cursor).number === (wanted === "first" ? 1 : doc.lines);
    };
    const when = (name: string, applies: () => boolean, action: () => unknown) => ({
      key: name,
      run: () => applies() && [action()].length > 0,
    });
    const keys = [
      key("Enter", () => this.#enter()),
      { key: "Shift-Enter", run: insertNewlineAndIndent },
      when(
        "ArrowUp",
        () => lineIs("first"),
        () => this.#recall(-1),
      ),
      when(
        "ArrowDown",
        () => lineIs("last"),
        () => this.#recall(1),
      ),
      // On an empty line Tab moves on, so the keyboard is never trapped here.
      when(
        "Tab",
        () => this.editor.text.trim() !== "",
        () => this.#complete(),
      ),
      when("Ctrl-c", () => this.editor.view.state.selection.main.empty && !`${getSelection()}`, assistant.interrupt),
      when(
        "Ctrl-r",
        () => this.editor.text !== "",
        () => this.#recall(-1, true),
      ),
      when(
        "Ctrl-d",
        () => this.editor.text === "",
        () => assistant.enter(":quit", 0),
      ),
      key("Ctrl-l", assistant.clear),
    ];
    const onChange = () => {
      byId("candidates").replaceChildren();
      this.#colour();
      assistant.type(this.editor.text);
    };
    this.editor = new Editor(byId("entry"), typed, { label: "REPL entry", keys, onChange, extensions: [], signal });
    const buttons = { recall: () => this.#recall(-1), complete: () => this.#complete(), enter: () => this.#enter() };
    for (const [id, action] of Object.entries(buttons)) {
      byId(id).addEventListener("click", () => {
        action();
        this.editor.view.focus();
      });
    }
  }

  remember(entries: string[]) {
    const all = [...this.history, ...entries];
    this.history = all.filter((entry, index) => entry !== all[index - 1]).slice(-MOST_HISTORY);
  }

  #colour = oneAtATime(async () => {
    const { text } = this.editor;
    const marks = text ? await this.assistant.ask("highlight", { text }) : null;
    if (marks && text === this.editor.text) this.editor.colour(marks);
  });

  #enter() {
    const { text, cursor } = this.editor;
    this.#recalled = null;
    this.editor.replace("");
    this.assistant.enter(text, cursor);
  }

  /** Shows the neighbouring entry; or, in a search, the nearest that contains what was typed. */
  #recall(direction: -1 | 1, searches = false) {
    const old = this.#recalled;
    const isWalking = old && this.history[old.index] === this.editor.text;
    const { index: from, typed } = isWalking ? old : { index: this.history.length, typed: this.editor.text };
    const index = searches
      ? this.history.slice(0, from).findLastIndex((each) => each.includes(typed))
      : from + direction;
    if (index < 0 || index > this.history.length) return;
    this.#recalled = { index, typed };
    this.editor.replace(this.history[index] ?? typed, Infinity);
  }

  async #complete() {
    const { text, cursor } = this.editor;
    const found = await this.assistant.ask("complete", { text, cursor });
    if (!found?.candidates.length || text !== this.editor.text) return;
    const { from, candidates } = found;
    const put = (word: string) => {
      this.editor.replace(text.slice(0, from) + word + text.slice(cursor), from + word.length);
      this.editor.view.focus();
    };
    const common = commonStart(candidates);
    if (common.length >= cursor - from) put(common);
    if (candidates.length === 1) return;
    const buttons = candidates
      .slice(0, MOST_CANDIDATES)
      .map((word) => Object.assign(element("button", "", word), { onclick: () => put(word) }));
    byId("candidates").replaceChildren(...buttons, candidates.length > MOST_CANDIDATES ? "…" : "");
    byId("candidates").scrollIntoView({ block: "nearest" });
  }
}
