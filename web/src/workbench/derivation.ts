// The program's typing or big-step derivation, beside its run.

import { byId, element, note } from "../../../src/render/export/html/elements.js";
import { button } from "../controls";
import type { Desk } from "../desk";
import { arrange, inference, onWidth } from "../figure";
import type { Description, Inference, Judgment } from "../protocol";
import { messageOf, wasStopped } from "../service";
import { oneAtATime, PATIENCE } from "../timing";

const TITLES: Record<Judgment, string> = { type: "Typing", eval: "Big steps" };

function drawn(all: Inference[], index: number): HTMLElement {
  const { text, rule, premises, hasFailed, isCut } = all[index];
  const claim = element("div", hasFailed ? "claim failed" : "claim", hasFailed && !rule ? `✗ ${text}` : text);
  const above = isCut ? [note("⋮")] : premises.map((premise) => drawn(all, premise));
  const label = rule !== null || above.length > 0 ? element("span", "rule-name", rule ?? "") : null;
  return inference(claim, label, above);
}

export class DerivationPanel {
  readonly #section = byId("derivation-section") as HTMLDetailsElement;
  readonly #area = byId("derivation");
  readonly #choices = byId("judgment") as HTMLSelectElement;
  #isAsked = false;

  constructor(readonly desk: Desk) {
    this.#section.addEventListener("toggle", () => this.#draw());
    this.#choices.addEventListener("change", () => this.#draw());
    onWidth(this.#area, () => arrange(this.#area, "fitting"));
  }

  describe({ judgments, hasSteps }: Description) {
    const chosen = judgments.find((judgment) => judgment === this.#choices.value) ?? judgments.at(0);
    this.#choices.replaceChildren(...judgments.map((judgment) => new Option(TITLES[judgment], judgment)));
    this.#choices.value = chosen ?? "";
    this.#section.hidden = !chosen;
    this.#section.open ||= !hasSteps;
    this.refresh();
  }

  refresh() {
    this.desk.services.deriver.stop();
    this.#draw();
  }

  #draw = oneAtATime(async () => {
    if (this.#section.hidden || !this.#section.open) return;
    const details = { program: this.desk.program, judgment: this.#choices.value as Judgment };
    const patience = this.#isAsked ? undefined : PATIENCE;
    this.#isAsked = false;
    this.#area.ariaBusy = "true";
    try {
      const { inferences, abbreviations } = await this.desk.services.deriver.ask("derive", details, { patience });
      const names = abbreviations.map(([name, text]) => element("p", "abbreviation", `${name} = ${text}`));
      this.#area.replaceChildren(drawn(inferences, 0), ...names);
    } catch (error) {
      this.#area.replaceChildren(wasStopped(error) ? this.#offer() : note(messageOf(error).split("\n")[0]));
    }
    arrange(this.#area, "fitting");
    this.#area.ariaBusy = "false";
  });

  #offer() {
    const derive = () => {
      this.#isAsked = true;
      this.#area.replaceChildren(note("Deriving… Esc stops it."));
      this.#draw();
    };
    return element("p", "note", "This takes a while, so it waits for you. ", button("Derive it", derive));
  }
}
