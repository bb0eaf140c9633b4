// What the REPL has shown.

import { columnsOf, element, type Piece, spans } from "../../../src/render/export/html/elements.js";

/** What is kept on the screen. The transcript keeps everything. */
const MOST_TEXTS = 2000;
const MOST_CHARACTERS = 400_000;
const CUT: Piece = ["… (the transcript has what is left out here)\n", "fold"];

const lengthOf = (text: Piece[]) => text.reduce((sum, [piece]) => sum + piece.length, 0);

/** The start of a text that would fill the screen's whole allowance. */
function shortened(text: Piece[]): Piece[] {
  let room = MOST_CHARACTERS / 2;
  if (lengthOf(text) <= room) return text;
  const start = text.flatMap(([piece, className]): Piece[] => {
    const kept = piece.slice(0, room);
    room -= kept.length;
    return kept ? [[kept, className]] : [];
  });
  return [...start, CUT];
}

export class Screen {
  texts: Piece[][] = [];
  #characters = 0;
  #drawn: Piece[][] = [];

  constructor(
    readonly area: HTMLElement,
    readonly scroller: HTMLElement,
  ) {}

  get columns() {
    return Math.min(columnsOf(this.area), 120);
  }

  add(texts: Piece[][], followsGap = false) {
    for (const text of followsGap ? [[CUT], ...texts] : texts.map(shortened)) {
      this.texts.push(text);
      this.#characters += lengthOf(text);
    }
    while (this.texts.length > MOST_TEXTS || this.#characters > MOST_CHARACTERS) {
      this.#characters -= lengthOf(this.texts.shift() ?? []);
    }
    this.#draw();
  }

  say(text: string, className: string) {
    this.add([[[`${text}\n`, className]]]);
  }

  clear() {
    this.texts = [];
    this.#characters = 0;
    this.#draw();
  }

  /** Removes what has gone and adds what is new, so that a screen reader hears only that. */
  #draw() {
    const first = this.#drawn.indexOf(this.texts[0]);
    const gone = first < 0 ? this.#drawn.length : first;
    for (const old of [...this.area.children].slice(0, gone)) old.remove();
    this.area.append(...this.texts.slice(this.#drawn.length - gone).map((text) => element("div", "", spans(text))));
    this.#drawn = [...this.texts];
    this.scroller.scrollTop = this.scroller.scrollHeight;
  }
}
