// The lines under the header, where the page itself speaks.

import { byId, element } from "../../src/render/export/html/elements.js";
import { button } from "./controls";

let lastsUntilChange = false;

export function dismiss() {
  byId("notice").replaceChildren();
}

export function notify(text: string, ...controls: HTMLElement[]) {
  const close = Object.assign(button("×", dismiss), { ariaLabel: "Dismiss" });
  byId("notice").replaceChildren(element("span", "", text), ...controls, close);
  lastsUntilChange = false;
}

/** For what is true only of the document as it stands. */
export function notifyUntilChange(text: string, ...controls: HTMLElement[]) {
  notify(text, ...controls);
  lastsUntilChange = true;
}

export function dismissOutdated() {
  if (lastsUntilChange) dismiss();
}

/** A warning that cannot be dismissed. An empty text takes it away. */
export function warn(text: string) {
  if (byId("warning").textContent !== text) byId("warning").textContent = text;
}
