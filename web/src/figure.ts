// Lays out a derivation, with bars or indented. Both have the same elements, in the order of reading: conclusion first.

import { element } from "../../src/render/export/html/elements.js";

export type Layout = "fitting" | "bars" | "indented";

/** One inference. With no `label` it has no bar, as a side condition has none. */
export function inference(claim: HTMLElement, label: HTMLElement | null, premises: HTMLElement[]) {
  const above = element("div", "above", ...premises);
  const own = element("div", "own", claim, ...(label ? [element("div", "over", label)] : []));
  return element("div", "inference", own, above);
}

/** Draws with bars if `layout` says so, or if they fit across `area`. */
export function arrange(area: HTMLElement, layout: Layout) {
  area.dataset.layout = layout === "indented" ? layout : "bars";
  if (layout === "fitting" && area.scrollWidth > area.clientWidth) area.dataset.layout = "indented";
}

/** Calls `listener` when the room across `area` changes. */
export function onWidth(area: HTMLElement, listener: () => void) {
  let width = 0;
  new ResizeObserver(() => {
    if (area.offsetWidth !== width && area.offsetWidth > 0) requestAnimationFrame(listener);
    width = area.offsetWidth;
  }).observe(area);
}
