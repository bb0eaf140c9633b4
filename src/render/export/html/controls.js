// The buttons, slider and keys that move through a run.

import { element, grouped, named } from "./elements.js";

/** @typedef {"first" | "back" | "forward" | "last"} Move */

/** @type {Record<Move, {key: string, sign: string, meaning: string}>} */
const MOVES = {
  first: { key: "Home", sign: "«", meaning: "First step (Home)" },
  back: { key: "ArrowLeft", sign: "‹ Back", meaning: "Step back (←)" },
  forward: { key: "ArrowRight", sign: "Step ›", meaning: "Step forward (→)" },
  last: { key: "End", sign: "»", meaning: "Last step (End)" },
};

export class Controls {
  #slider = Object.assign(named("slider", element("input", "")), { type: "range", min: "0", max: "0" });
  #position = named("position", element("span", ""));
  /** @type {Map<Move, HTMLButtonElement>} */
  #buttons = new Map();

  /** @param {HTMLElement} bar @param {(to: Move | number) => void} go @param {AbortSignal} [signal] ends the keys' effect */
  constructor(bar, go, signal) {
    for (const move of /** @type {Move[]} */ (Object.keys(MOVES))) {
      const button = named(move, element("button", "", MOVES[move].sign));
      button.title = MOVES[move].meaning;
      if (move === "first" || move === "last") button.ariaLabel = button.title;
      button.addEventListener("click", () => go(move));
      this.#buttons.set(move, button);
    }
    Object.assign(this.#slider, { ariaLabel: "Step", autocomplete: "off" });
    this.#position.ariaLive = "polite";
    this.#slider.addEventListener("input", () => go(this.#slider.valueAsNumber));
    bar.append(...this.#buttons.values(), element("span", "track", this.#slider, this.#position));
    /** @param {KeyboardEvent} event */
    const press = (event) => {
      const move = [...this.#buttons.keys()].find((each) => MOVES[each].key === event.key);
      const isTyping = event.target instanceof Element && event.target.closest("[data-keeps-keys], select");
      if (!move || isTyping || bar.offsetWidth === 0 || event.altKey || event.ctrlKey || event.metaKey) return;
      // A slider with the focus would otherwise move a second time.
      event.preventDefault();
      go(move);
    };
    addEventListener("keydown", press, { signal });
  }

  /** @param {number} index @param {number} lastIndex the slider's end @param {boolean} goesOn past that end */
  show(index, lastIndex, goesOn = false) {
    this.#slider.max = `${lastIndex}`;
    this.#slider.valueAsNumber = index;
    for (const [move, button] of this.#buttons) {
      const isBackward = move === "first" || move === "back";
      button.ariaDisabled = `${isBackward ? index === 0 : index === lastIndex && !goesOn}`;
    }
  }

  /** @param {number} step @param {number} last @param {boolean} goesOn */
  count(step, last, goesOn = false) {
    const total = grouped(last) + (goesOn ? "+" : "");
    // A label that grew would move the slider under the pointer.
    this.#position.style.minWidth = `min(${7 + 2 * total.length}ch, 100%)`;
    this.#slider.ariaValueText = `step ${grouped(step)} of ${total}`;
    this.say(this.#slider.ariaValueText);
  }

  /** @param {string} text */
  say(text) {
    this.#position.textContent = text;
  }
}
