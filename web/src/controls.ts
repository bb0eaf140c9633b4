// Small controls that every part of the page makes.

import { element } from "../../src/render/export/html/elements.js";

export const button = (label: string, onclick: () => unknown, className = "") =>
  Object.assign(element("button", className, label), {
    type: "button",
    onclick: () => {
      onclick();
    },
  });

/** A field for code, which grows with its text. Its `::after` holds a copy of the text, and so gives it a size. */
export class CodeField {
  readonly input = Object.assign(element("textarea", ""), {
    rows: 1,
    cols: 1,
    spellcheck: false,
    autocapitalize: "off",
  });
  readonly box = element("span", "code-field", this.input);

  constructor(label: string, text: string, onInput: (text: string) => void, hint = "") {
    this.input.ariaLabel = label;
    this.input.placeholder = hint;
    this.input.setAttribute("autocorrect", "off");
    this.input.addEventListener("input", () => {
      this.#resize();
      onInput(this.input.value);
    });
    this.text = text;
  }

  set text(text: string) {
    this.input.value = text;
    this.#resize();
  }

  #resize() {
    this.box.dataset.text = this.input.value || this.input.placeholder;
  }
}

/** Shows a modal dialog, which is gone once it closes. The focus then returns to where it was. */
export function showDialog(title: string, className: string, ...parts: HTMLElement[]) {
  const close = Object.assign(
    button("×", () => dialog.close()),
    { ariaLabel: "Close" },
  );
  const body = element("div", "body", element("div", "head", element("h2", "gap", title), close), ...parts);
  const dialog: HTMLDialogElement = element("dialog", className, body);
  dialog.ariaLabel = title;
  dialog.dataset.keepsKeys = "";
  const isEdited = () => dialog.classList.contains("edited");
  dialog.addEventListener("cancel", (event) => isEdited() && event.preventDefault());
  dialog.addEventListener("close", () => dialog.remove());
  dialog.addEventListener("click", (event) => event.target === dialog && !isEdited() && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
