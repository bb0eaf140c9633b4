// The line under the header, where the page itself speaks.

import { byId, element } from "../../src/render/export/html/elements.js";

export function dismiss() {
  byId("notice").replaceChildren();
}

export function notify(text: string, ...controls: HTMLElement[]) {
  const close = Object.assign(element("button", "", "×"), { ariaLabel: "Dismiss", onclick: dismiss });
  byId("notice").replaceChildren(element("span", "", text), ...controls, close);
}
