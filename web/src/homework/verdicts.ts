// A verdict is a sign and a word, so that it never rests on colour.

import { element } from "../../../src/render/export/html/elements.js";
import type { Standing, Verdict } from "../protocol";
import { messageOf } from "../service";

const SIGNS: Record<Standing, string> = { right: "✓", wrong: "✗", open: "○" };

export const signOf = (standing: Standing) =>
  Object.assign(element("span", `sign ${standing}`, SIGNS[standing]), {
    role: "img",
    ariaLabel: standing,
    title: standing,
  });

export const verdictLine = () => Object.assign(element("p", "verdict"), { role: "status" });

/** Fills a line with a verdict on a whole answer, unless it says that already. */
export function showVerdict(line: HTMLElement, { standing, message }: Verdict, ...controls: HTMLElement[]) {
  const parts = [element("b", standing, `${SIGNS[standing]} ${standing}`), message && `: ${message} `, ...controls];
  if (line.textContent !== element("p", "", ...parts).textContent) line.replaceChildren(...parts);
  line.dataset.standing = standing;
}

/** For an answer that the module could not mark. */
export const unmarked = (error: unknown): Verdict => ({ standing: "open", message: messageOf(error) });
