// Joins the program's editor, the rules, the run, the derivation and the REPL of one document.

import { byId } from "../../../src/render/export/html/elements.js";
import type { Desk } from "../desk";
import { key } from "../editor";
import type { FilePlace } from "../protocol";
import { oneAtATime } from "../timing";
import { type Download, download } from "../transfers";
import { DerivationPanel } from "./derivation";
import { Pane } from "./pane";
import { Repl } from "./repl";
import { RulesTab } from "./rules-tab";
import { Stepper } from "./stepper";

const RUN_FORMATS = { html: "a web page", tex: "LaTeX", steps: "an answer key", json: "JSON", txt: "text" };

export type Tab = "program" | "rules";

export class Workbench {
  readonly repl: Repl;
  readonly #stepper: Stepper;
  readonly #program: Pane;
  readonly #rules: RulesTab;
  readonly #derivation: DerivationPanel;

  constructor(readonly desk: Desk) {
    const goTo = (place: FilePlace) => this.#goTo(place);
    const keys = [
      key("Mod-Enter", () => this.#stepper.go("last")),
      key("Shift-Enter", () => this.#stepper.go("forward")),
    ];
    this.#program = new Pane(byId("program"), desk.contents.program, {
      label: "Program",
      keys,
      goTo,
      signal: desk.signal,
      onChange: (program) => program === desk.contents.program || desk.work.change({ program }),
      analyse: () => desk.services.editor.ask("analyse", { program: desk.program }),
    });
    this.#rules = new RulesTab(desk, keys, goTo);
    this.#derivation = new DerivationPanel(desk);
    this.#stepper = new Stepper(desk, {
      goTo,
      shown: (frame, wasMove) => {
        this.#program.editor.markOrigin(frame?.place ?? null);
        this.#program.markFailure(frame?.problem ?? null);
        if (wasMove) this.#program.editor.scrollToOrigin();
      },
    });
    this.repl = new Repl(desk);
    this.#followChanges();
    this.#connectControls();
    this.#program.analyse();
    this.#describe();
    this.#stepper.refresh();
  }

  get downloads(): Download[] {
    const runs = Object.entries(RUN_FORMATS).map(
      ([extension, format]): Download => [extension, `The run as ${format}`, () => this.#stepper.export(extension)],
    );
    return [
      ["program", "The program", () => download(this.desk.program.name, this.desk.program.text)],
      ["rules", "The rules", () => this.#rules.download()],
      ["transcript", "The REPL's transcript", () => download("steplab.session", this.repl.transcript)],
      ...runs,
    ];
  }

  showTab(shown: Tab) {
    for (const tab of ["program", "rules"]) byId(`${tab}-tab`).ariaPressed = `${tab === shown}`;
    byId("editors").dataset.tab = shown;
    if (shown === "program") this.#program.editor.scrollToOrigin();
  }

  #followChanges() {
    const { desk } = this;
    const rerun = desk.afterPause(200, () => {
      this.#stepper.refresh();
      this.#derivation.refresh();
    });
    const reread = desk.afterPause(200, () => {
      this.#program.analyse();
      this.#describe();
    });
    desk.watch(["program"], () => {
      if (this.#program.editor.text !== desk.contents.program) this.#program.editor.replace(desk.contents.program);
    });
    desk.watch(["program", "language", "rules"], () => {
      this.#stepper.rewind();
      rerun();
    });
    desk.watch(["rules", "settings"], reread);
    desk.watch(["settings"], () => {
      this.#stepper.refresh();
      this.#derivation.refresh();
    });
    desk.watch(["language"], () => {
      this.#program.analyse();
      this.#describe();
    });
  }

  #describe = oneAtATime(async () => {
    const { language } = this.desk.program;
    const description = await this.desk.services.editor.ask("describe", { language }).catch(() => null);
    if (!description || language !== this.desk.program.language) return;
    this.#rules.describe(description);
    this.#derivation.describe(description);
  });

  #connectControls() {
    const { desk } = this;
    const onClick = (id: string, action: () => void) => byId(id).addEventListener("click", action);
    const stop = () => {
      this.#stepper.stop();
      this.repl.stop();
      desk.services.deriver.stop();
    };
    onClick("start", () => this.#stepper.go("last"));
    onClick("stop", stop);
    desk.listen(window, "keydown", (event) => event.key === "Escape" && stop());
    onClick("load", () => this.repl.command(() => `:load ${desk.program.name} as ${desk.program.language}`));
    for (const tab of ["program", "rules"] as const) onClick(`${tab}-tab`, () => this.showTab(tab));
    onClick("grow", () => {
      const isGrown = byId("workbench").classList.toggle("grown");
      byId("grow").textContent = isGrown ? "Shrink" : "Grow";
      byId("terminal").scrollTop = byId("terminal").scrollHeight;
    });
  }

  #goTo(place: FilePlace) {
    const isProgram = place.file === this.desk.program.name;
    this.showTab(isProgram ? "program" : "rules");
    if (isProgram) this.#program.editor.select(place);
    else this.#rules.select(place);
  }
}
