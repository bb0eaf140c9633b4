// CodeMirror, coloured and marked by what the module says of its text.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, highlightSpecialChars, type KeyBinding, keymap } from "@codemirror/view";
import type { Mark, Problem, Range } from "./protocol";

/** Decorations that follow the edits until they are set again. */
function layer() {
  const set = StateEffect.define<Mark[]>();
  const decorated = (marks: Mark[], length: number) =>
    Decoration.set(
      marks
        .filter(([from, to]) => from < to && to <= length)
        .map(([from, to, className]) => Decoration.mark({ class: className }).range(from, to)),
      true,
    );
  const field = StateField.define({
    create: () => Decoration.none,
    update(old, { effects, changes, newDoc }) {
      const effect = effects.find((each) => each.is(set));
      return effect ? decorated(effect.value, newDoc.length) : old.map(changes);
    },
    provide: (self) => EditorView.decorations.from(self),
  });
  return { set, field };
}

const colours = layer();
const origin = layer();

/** A margin that tells our own requests to scroll from CodeMirror's. */
const ONLY_EDITOR = 1;

const scrollingAlone = EditorView.scrollHandler.of((view, { head }, { yMargin }) => {
  if (yMargin !== ONLY_EDITOR) return false;
  const scroller = view.scrollDOM;
  // Measuring is not allowed until CodeMirror has finished its update.
  queueMicrotask(() => {
    const place = head <= view.state.doc.length && view.coordsAtPos(head);
    const { top, bottom } = scroller.getBoundingClientRect();
    if (place && (place.top < top || place.bottom > bottom)) scroller.scrollTop += place.top - (top + bottom) / 2;
  });
  const { top, bottom } = view.lineBlockAt(head);
  const isVisible = bottom > scroller.scrollTop && top < scroller.scrollTop + scroller.clientHeight;
  if (!isVisible) scroller.scrollTop = top - scroller.clientHeight / 2;
  return true;
});

type Options = { label: string; keys: KeyBinding[]; onChange: () => void; extensions: Extension; signal: AbortSignal };

export class Editor {
  readonly view: EditorView;
  readonly #extensions: Extension;

  constructor(parent: HTMLElement, text: string, { label, keys, onChange, extensions, signal }: Options) {
    parent.dataset.keepsKeys = "";
    this.#extensions = [
      extensions,
      keymap.of([...keys, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      history(),
      highlightSpecialChars(),
      colours.field,
      origin.field,
      scrollingAlone,
      EditorState.tabSize.of(4),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
    ];
    this.view = new EditorView({ parent, doc: text, extensions: this.#extensions });
    signal.addEventListener("abort", () => this.view.destroy());
  }

  /** Shows another file. Undo does not lead back to the last. */
  load(text: string) {
    this.view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
  }

  get text() {
    return this.view.state.doc.toString();
  }

  get cursor() {
    return this.view.state.selection.main.head;
  }

  /** Undo brings the old text back. */
  replace(text: string, cursor = 0) {
    const insert = this.view.state.toText(text);
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert },
      selection: { anchor: Math.min(cursor, insert.length) },
      annotations: isolateHistory.of("full"),
      scrollIntoView: this.view.hasFocus,
    });
  }

  colour(marks: Mark[]) {
    this.view.dispatch({ effects: colours.set.of(marks) });
  }

  markProblems(problems: Problem[]) {
    const clamp = (offset: number) => Math.min(offset, this.view.state.doc.length);
    const diagnostics = problems.map((each) => ({ ...each, from: clamp(each.from), to: clamp(each.to) }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Marks where the redex was written, up to the end of its first line. */
  markOrigin(place: Range | null) {
    const { doc } = this.view.state;
    if (!place || place.to > doc.length) return this.view.dispatch({ effects: origin.set.of([]) });
    const to = Math.min(place.to, doc.lineAt(place.from).to);
    this.view.dispatch({ effects: origin.set.of([[place.from, to, "origin"]]) });
  }

  /** Only the editor scrolls: on a phone, the page must stay on the panels. */
  scrollToOrigin() {
    const mark = this.view.state.field(origin.field).iter();
    if (mark.value) this.view.dispatch({ effects: EditorView.scrollIntoView(mark.from, { yMargin: ONLY_EDITOR }) });
  }

  select({ from, to }: Range) {
    const { length } = this.view.state.doc;
    this.view.dispatch({
      selection: { anchor: Math.min(from, length), head: Math.min(to, length) },
      scrollIntoView: true,
    });
    this.view.focus();
  }
}

/** A key that runs `action` and does nothing else. */
export const key = (name: string, action: () => unknown): KeyBinding => ({
  key: name,
  run: () => {
    action();
    return true;
  },
});
