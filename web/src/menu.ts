import { byId, element } from "../../src/render/export/html/elements.js";

/** Pixels between a menu and the window's edge. */
const MARGIN = 8;

/** A `details` element that opens and closes as a menu would. */
export class Menu {
  readonly #details: HTMLDetailsElement;
  readonly #items = element("div", "items");

  /** `onOpen` can fill it afresh. */
  constructor(details: string | HTMLDetailsElement, onOpen = () => {}) {
    this.#details = typeof details === "string" ? (byId(details) as HTMLDetailsElement) : details;
    this.#details.append(this.#items);
    this.#details.dataset.keepsKeys = "";
    // The `toggle` event comes too late to keep the last contents, or a place off the screen, from being seen.
    this.#details.querySelector("summary")?.addEventListener("click", (event) => {
      if (this.#details.open) return;
      event.preventDefault();
      this.#details.open = true;
      onOpen();
      this.#keepOnScreen();
      addEventListener("click", this.#closeUnlessWithin, true);
    });
    this.#details.addEventListener("keydown", (event) => this.#press(event));
  }

  fill(items: HTMLElement[]) {
    this.#items.replaceChildren(...items);
    this.#keepOnScreen();
  }

  item(value: string, label: string | HTMLElement[], choose: () => unknown) {
    const onclick = () => {
      this.#close();
      choose();
    };
    return Object.assign(element("button", "item", ...[label].flat()), { value, onclick });
  }

  #closeUnlessWithin = (event: Event) => {
    if (this.#details.contains(event.target as Node)) return;
    this.#details.open = false;
    removeEventListener("click", this.#closeUnlessWithin, true);
  };

  #close() {
    this.#details.open = false;
    this.#details.querySelector("summary")?.focus();
  }

  #press(event: KeyboardEvent) {
    if (!this.#details.open) return;
    if (event.key === "Escape") {
      event.stopPropagation();
      this.#close();
    }
    const direction = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    const items = [...this.#items.querySelectorAll<HTMLElement>(".item")];
    items.at((items.indexOf(event.target as HTMLElement) + direction) % items.length)?.focus();
  }

  #keepOnScreen() {
    if (!this.#details.open) return;
    const { left } = this.#details.getBoundingClientRect();
    const room = document.documentElement.clientWidth - MARGIN - left;
    this.#items.style.left = `${Math.min(0, room - this.#items.offsetWidth)}px`;
  }
}
