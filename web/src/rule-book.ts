// A language's rules as cards, and the search among them.

import { element, spans } from "../../src/render/export/html/elements.js";
import { ruleFigure } from "../../src/render/export/html/panels.js";
import type { BookRule } from "./protocol";

export const ruleCard = (rule: BookRule) => [
  element("b", "rule-name", rule.name),
  ruleFigure(rule),
  element("p", "note", spans(rule.sentence)),
];

/** The rules that have `query`: first in their names, then in their statements. */
export function matching(rules: BookRule[], query: string): BookRule[] {
  const wanted = query.trim().toLowerCase();
  if (wanted === "") return rules;
  const rank = ({ name, chapter, premises, conclusion, sentence }: BookRule) => {
    const own = name.toLowerCase();
    const statement = [...premises, conclusion, sentence].map((pieces) => pieces.map(([text]) => text).join(""));
    const words = [chapter, ...statement].join("\n").toLowerCase();
    return [own === wanted, own.startsWith(wanted), own.includes(wanted), words.includes(wanted)].indexOf(true);
  };
  return rules.filter((rule) => rank(rule) >= 0).sort((one, other) => rank(one) - rank(other));
}

export const searchField = () =>
  Object.assign(element("input", "search"), { type: "search", placeholder: "Find a rule", ariaLabel: "Find a rule" });

/** All the rules, by judgment, under a field that finds some. */
export function ruleBook(rules: BookRule[]): HTMLElement[] {
  const search = searchField();
  const pages = Object.assign(element("div", "rule-list"), { tabIndex: 0 });
  const fill = () => {
    const found = matching(rules, search.value);
    const parts = found.flatMap((rule, index) => {
      const card = element("div", "card", ...ruleCard(rule));
      return rule.chapter === found[index - 1]?.chapter ? [card] : [element("h2", "", rule.chapter), card];
    });
    pages.replaceChildren(...(parts.length > 0 ? parts : [element("p", "note", "No rule has that.")]));
  };
  search.addEventListener("input", fill);
  fill();
  return [search, pages];
}
