import { byId, element } from "../../src/render/export/html/elements.js";

/** Fills a `details` element with a button for each item, and closes it as a menu would close. */
export function menu(id: string, items: [value: string, label: string][], choose: (value: string) => void) {
  const details = byId(id) as HTMLDetailsElement;
  const close = () => {
    details.open = false;
  };
  const buttons = items.map(([value, label]) => {
    const onclick = () => {
      close();
      details.querySelector("summary")?.focus();
      choose(value);
    };
    return Object.assign(element("button", "", label), { value, onclick });
  });
  details.append(element("div", "items", ...buttons));
  details.addEventListener("keydown", (event) => event.key === "Escape" && close());
  addEventListener("click", (event) => details.contains(event.target as Node) || close());
}
