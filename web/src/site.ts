// Joins the parts of the page: the editors, the stepper, the REPL and the header's controls.

import { byId, element, type Piece } from "../../src/render/export/html/elements.js";
import { key } from "./editor";
import { exampleFor, isExample } from "./examples";
import { readLink, writeLink } from "./link";
import { menu } from "./menu";
import { dismiss, notify } from "./notice";
import { Pane } from "./pane";
import type { Analysis, Event } from "./protocol";
import { Repl } from "./repl";
import { messageOf, type Service } from "./service";
import { Stepper } from "./stepper";
import { afterPause } from "./timing";
import { download, offerLink, onFiles } from "./transfers";
import type { Draft, Workspace } from "./workspace";

/** That of `max-source`. */
const LARGEST_FILE = 16 << 20;
const DOWNLOADS: [string, string][] = [
  ["program", "The program"],
  ["rules", "The rule file"],
  ["transcript", "The REPL's transcript"],
  ["html", "The run as a web page"],
  ["tex", "The run as LaTeX"],
  ["steps", "The run as an answer key"],
  ["json", "The run as JSON"],
  ["txt", "The run as text"],
];

const plain = (pieces: Piece[]) => pieces.map(([text]) => text).join("");

export class Site {
  readonly stepper: Stepper;
  readonly repl: Repl;
  readonly panes: Record<"program" | "rules", Pane>;
  /** The rule file as the REPL last read it. */
  #rulesInRepl: string | null = null;

  constructor(
    readonly workspace: Workspace,
    readonly services: Record<"editor" | "stepper" | "repl", Service>,
  ) {
    this.stepper = new Stepper(services.stepper, () => workspace.program);
    this.repl = new Repl(services.repl);
    const keys = [
      key("Mod-Enter", () => this.stepper.go("last")),
      key("Shift-Enter", () => this.stepper.go("forward")),
    ];
    const pane = (field: "program" | "rules", label: string, analyse: () => Promise<Analysis>) =>
      new Pane(field, workspace.draft[field], { label, keys, analyse, onChange: () => this.#edited(field) });
    this.panes = {
      program: pane("program", "Program", () => services.editor.ask("analyse", { program: workspace.program })),
      rules: pane("rules", "Rule file", () => services.editor.ask("analyseRules", { name: workspace.draft.rulesName })),
    };
  }

  begin() {
    this.#connectParts();
    this.#connectControls();
    if (!this.#followLink()) this.#showDraft();
    // A session that is brought back keeps its own language.
    this.repl.command(() => (this.repl.isNew ? this.#switchCommands() : []));
  }

  #connectParts() {
    const { stepper, repl, workspace, services } = this;
    const listen = (part: Stepper | Repl) => (event: Event) => {
      if (event.kind === "progress") part.showProgress(event.steps);
      if (event.kind === "shown" && part === repl) repl.screen.add(event.texts, event.dropped > 0);
      if (event.kind === "shown" && part === stepper) notify(plain(event.texts.flat()));
      if (event.kind === "written") download(event.name, event.text);
      if (event.kind === "written" && part === repl) workspace.store(event.name, event.text);
    };
    services.stepper.onEvent = listen(stepper);
    services.repl.onEvent = listen(repl);
    stepper.onFrame = (frame) => {
      this.panes.program.editor.markOrigin(frame?.place ?? null);
      this.panes.program.markFailure(frame?.problem ?? null);
      if (frame && frame.step !== workspace.draft.step) this.#change({ step: frame.step });
    };
    repl.preamble = (language) => {
      const isOutdated = workspace.usesOwnRules && this.#rulesInRepl !== workspace.draft.rules;
      return isOutdated && `${language}.rules` === workspace.draft.rulesName ? this.#switchCommands() : [];
    };
    repl.onAbandoned = (transcript) => {
      workspace.store("earlier.session", transcript);
      repl.screen.say("`:replay earlier.session` tries again.", "hint");
    };
  }

  #connectControls() {
    const { stepper, repl, workspace } = this;
    const onClick = (id: string, action: () => void) => byId(id).addEventListener("click", action);
    const stop = () => {
      this.services.stepper.stop();
      repl.stop();
    };
    onClick("start", () => stepper.go("last"));
    onClick("stop", stop);
    addEventListener("keydown", (event) => event.key === "Escape" && stop());
    onClick("load", () => this.#tell(() => [`:load ${workspace.program.name} as ${workspace.draft.language}`]));
    onClick("share", () => {
      history.replaceState(null, "", writeLink(workspace.link));
      offerLink();
    });
    onClick("earlier", () => this.#goBack());
    for (const tab of ["program", "rules"] as const) onClick(`${tab}-tab`, () => this.#showTab(tab));
    byId("language").addEventListener("change", (event) => this.#choose((event.target as HTMLSelectElement).value));
    addEventListener("hashchange", () => this.#followLink());
    onFiles((files) => this.#open(files).catch((error) => notify(messageOf(error))));
    menu("downloads", DOWNLOADS, (what) => this.#download(what));
    const { lessons, ruleFiles } = workspace.catalogue;
    const titles = lessons.map(({ name, title }, index): [string, string] => [name, `${index + 1}. ${title}`]);
    menu("lessons", titles, (name) => this.#tell(() => [`:tutorial ${name}`]));
    const starts = ruleFiles.map(({ name }): [string, string] => [name, name]);
    menu("starts", starts, (name) => this.#startRulesFrom(name));
  }

  /** The address must not go on describing what has since changed, or a reload would undo the change. */
  #change(changes: Partial<Draft>) {
    this.workspace.change(changes);
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  }

  #edited(field: "program" | "rules") {
    const { workspace } = this;
    const { text } = this.panes[field].editor;
    if (text === workspace.draft[field]) return;
    workspace.isBorrowed = false;
    this.#change(field === "program" ? { program: text, step: 0 } : { rules: text });
    if (field === "program") this.stepper.rewind();
    else if (!workspace.usesOwnRules) this.#choose(workspace.draft.rulesName);
    this.#rerun();
  }

  #rerun = afterPause(200, () => {
    if (this.workspace.usesOwnRules) this.panes.program.analyse();
    this.stepper.refresh();
  });

  #choose(language: string, example = exampleFor(language)) {
    const replaces = example !== "" && isExample(this.workspace.draft.program);
    this.#change({ language, step: 0, ...(replaces && { program: example, name: "" }) });
    this.#showDraft();
    this.repl.command(() => this.#switchCommands());
  }

  #startRulesFrom(name: string) {
    const { workspace } = this;
    const rules = workspace.catalogue.ruleFiles.find((each) => each.name === name)?.text;
    if (workspace.borrow({ rules })) this.#offerWayBack(`The rule file is now a copy of ${name}.`);
    this.#choose(workspace.draft.rulesName, exampleFor(name));
  }

  /** What brings the REPL to the picker's language. */
  #switchCommands(): string[] {
    const { usesOwnRules, draft } = this.workspace;
    const isThere = usesOwnRules
      ? this.#rulesInRepl === draft.rules && `${this.repl.language}.rules` === draft.language
      : this.repl.language === draft.language;
    if (usesOwnRules) this.#rulesInRepl = draft.rules;
    return isThere ? [] : [`:lang ${draft.language}`];
  }

  #tell(commands: () => string[]) {
    this.repl.command(commands);
    this.repl.prompt.editor.view.focus();
    byId("repl").scrollIntoView({ block: "nearest" });
  }

  #showTab(shown: "program" | "rules") {
    for (const tab of ["program", "rules"]) {
      byId(tab).hidden = tab !== shown;
      byId(`${tab}-tab`).ariaPressed = `${tab === shown}`;
    }
    byId("starts").hidden = shown !== "rules";
    byId("load").hidden = shown !== "program";
  }

  /** Brings the editors, the picker and the run into line with the draft. */
  #showDraft() {
    const { workspace } = this;
    workspace.listLanguages();
    byId("earlier").hidden = !workspace.displaced;
    for (const field of ["program", "rules"] as const) {
      const pane = this.panes[field];
      if (pane.editor.text !== workspace.draft[field]) pane.editor.replace(workspace.draft[field]);
      pane.analyse();
    }
    this.stepper.go(workspace.draft.step);
  }

  #followLink(): boolean {
    const { workspace } = this;
    const link = readLink(location.hash);
    if (!link) return false;
    const first = workspace.catalogue.languages[0].name;
    const language = link.lang === null || link.rules !== null ? first : workspace.languageCalled(link.lang);
    dismiss();
    if (workspace.borrow(workspace.fromLink(link, language ?? first)))
      this.#offerWayBack("This program came from a link.");
    if (!language)
      notify(`The link asks for the language “${link.lang?.slice(0, 40)}”, which is not here, so this is ${first}.`);
    this.#showTab("program");
    this.#showDraft();
    return true;
  }

  #offerWayBack(text: string) {
    notify(text, Object.assign(element("button", "", "Back to my work"), { onclick: () => this.#goBack() }));
  }

  #goBack() {
    this.workspace.swapBack();
    this.#change({});
    dismiss();
    this.#showDraft();
  }

  /** Every file can then be read from the REPL. Rule files go first, and transcripts last, since they need the others. */
  async #open(files: File[]) {
    const { workspace } = this;
    const rank = ({ name }: File) => (/\.rules$/i.test(name) ? 0 : /\.session$/i.test(name) ? 2 : 1);
    for (const file of files.sort((one, other) => rank(one) - rank(other))) {
      const { name, size } = file;
      if (size > LARGEST_FILE) throw new Error(`${name} is larger than ${LARGEST_FILE >> 20} MiB`);
      const bytes = [...new Uint8Array(await file.arrayBuffer())];
      const { text, language } = await this.services.editor.ask("decode", {
        name,
        bytes,
        language: workspace.draft.language,
      });
      workspace.store(name, text);
      if (rank(file) === 2) {
        this.#tell(() => [`:replay ${name}`]);
        continue;
      }
      const isRules = rank(file) === 0;
      const changes = isRules ? { rules: text, rulesName: name, language: name } : { program: text, name, language };
      if (workspace.borrow(changes)) this.#offerWayBack(`Opened ${name}.`);
      this.#change({});
      this.#showTab(isRules ? "rules" : "program");
      this.#showDraft();
      this.repl.command(() => this.#switchCommands());
    }
  }

  #download(what: string) {
    const { program, draft } = this.workspace;
    if (what === "program") return download(program.name, program.text);
    if (what === "rules") return download(draft.rulesName, draft.rules);
    if (what === "transcript") return download("steplab.session", this.repl.session?.transcript ?? "");
    const name = `${program.name.replace(/\.[^.]*$/, "")}-run.${what}`;
    this.services.stepper
      .ask("export", { program, name })
      .catch((error) => notify(messageOf(error)))
      .then(() => this.stepper.refresh());
  }
}
