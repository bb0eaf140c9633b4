// A dialog in which a rule is found and chosen.

import { element, note } from "../../../src/render/export/html/elements.js";
import { showDialog } from "../controls";
import type { BookRule } from "../protocol";
import { matching, ruleCard, searchField } from "../rule-book";

/** `choose` is called once the dialog has closed, if a rule was chosen. */
export function pickRule(rules: BookRule[], subject: string, choose: (name: string) => void) {
  const search = searchField();
  const list = Object.assign(element("div", "rule-list"), { id: "rule-options", role: "listbox", ariaLabel: "Rules" });
  let found: BookRule[] = [];
  let active = 0;
  const take = (rule: BookRule | undefined) => {
    if (!rule) return;
    dialog.close();
    choose(rule.name);
  };
  const activate = (index: number) => {
    active = Math.min(Math.max(index, 0), found.length - 1);
    for (const [at, option] of [...list.querySelectorAll(".card")].entries()) option.ariaSelected = `${at === active}`;
    search.setAttribute("aria-activedescendant", `rule-option-${active}`);
    list.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
  };
  const fill = () => {
    found = matching(rules, search.value);
    const options = found.map((rule, index) =>
      Object.assign(element("div", "card", ...ruleCard(rule)), {
        id: `rule-option-${index}`,
        role: "option",
        onclick: () => take(rule),
      }),
    );
    list.replaceChildren(...(options.length > 0 ? options : [note("No rule has that.")]));
    activate(0);
  };
  Object.assign(search, { role: "combobox", ariaExpanded: "true", autofocus: true, oninput: fill });
  search.setAttribute("aria-controls", list.id);
  search.addEventListener("keydown", (event) => {
    const action = {
      ArrowDown: () => activate(active + 1),
      ArrowUp: () => activate(active - 1),
      Enter: () => take(found[active]),
      Escape: () => dialog.close(),
    }[event.key];
    if (action) event.preventDefault();
    action?.();
  });
  const dialog = showDialog("Choose a rule", "picker", element("p", "subject", subject), search, list);
  fill();
}
