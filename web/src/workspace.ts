// The program, the rule file and the language: what the editors hold, and how it is kept.

import { byId, element } from "../../src/render/export/html/elements.js";
import { exampleFor, isExample } from "./examples";
import type { Link } from "./link";
import type { Catalogue, Files, Program } from "./protocol";
import { keep, keepDraft, keptDraft } from "./storage";

/** `name` is that of the file that the program came from, and `language` may be `rulesName`. */
export type Draft = { language: string; program: string; name: string; rules: string; rulesName: string; step: number };

const OWN_RULES = "mine.rules";

/** As the editor would hold it. */
const unixLines = (text: string) => text.replace(/\r\n?/g, "\n");

export class Workspace {
  draft: Draft;
  /** The work that a link or an opened file took the place of. */
  displaced: Draft | null;
  /** The draft is as a link gave it, so nothing is lost if another replaces it. */
  isBorrowed: boolean;
  #stored: Files;
  #all: Files | null = null;

  constructor(
    readonly catalogue: Catalogue,
    stored: Files,
  ) {
    const saved = keptDraft<Pick<Workspace, "draft" | "displaced" | "isBorrowed">>();
    const language = catalogue.languages[0].name;
    const rules = catalogue.ruleFiles[0].text;
    this.draft = {
      language,
      program: exampleFor(language),
      name: "",
      rules,
      rulesName: OWN_RULES,
      step: 0,
      ...saved.draft,
    };
    if (!this.usesOwnRules) this.draft.language = this.languageCalled(this.draft.language) ?? language;
    this.displaced = saved.displaced ?? null;
    this.isBorrowed = saved.isBorrowed ?? false;
    this.#stored = stored;
  }

  get usesOwnRules() {
    return this.draft.language === this.draft.rulesName;
  }

  get program(): Program {
    const { language, name, program } = this.draft;
    const extension = this.catalogue.languages.find((each) => each.name === language)?.extension ?? "txt";
    return { language, name: name || `program.${extension}`, text: program };
  }

  /** What the REPL can read. The same object is given until a file changes. */
  get files(): Files {
    this.#all ??= {
      ...this.#stored,
      [this.program.name]: this.draft.program,
      [this.draft.rulesName]: this.draft.rules,
    };
    return this.#all;
  }

  get link(): Link {
    const { language, program, rules, step } = this.draft;
    return { lang: this.usesOwnRules ? null : language, rules: this.usesOwnRules ? rules : null, program, step };
  }

  /** A built-in language's name as the catalogue has it. Nothing else of a link is ever put into a command. */
  languageCalled(wanted: string): string | undefined {
    const { languages, ruleFiles } = this.catalogue;
    const name = wanted.toLowerCase();
    const language = languages.find((each) => each.name === name || each.aliases.includes(name));
    return (language ?? ruleFiles.find((each) => [each.name, `${each.name}.rules`].includes(name)))?.name;
  }

  change(changes: Partial<Draft>) {
    this.draft = { ...this.draft, ...changes };
    if (Object.keys(changes).some((field) => field !== "step")) this.#all = null;
    keepDraft({ draft: this.draft, displaced: this.displaced, isBorrowed: this.isBorrowed });
  }

  /** Puts in text from elsewhere. Gives whether there is earlier work to go back to. */
  borrow(changes: Partial<Draft>): boolean {
    const hasOwnRules = !this.catalogue.ruleFiles.some(({ text }) => text === this.draft.rules);
    const losesProgram =
      !isExample(this.draft.program) && this.draft.program !== (changes.program ?? this.draft.program);
    const losesRules = hasOwnRules && this.draft.rules !== (changes.rules ?? this.draft.rules);
    if (!this.isBorrowed && (losesProgram || losesRules)) this.displaced = this.draft;
    this.isBorrowed = "program" in changes;
    this.change({ step: 0, ...changes });
    return this.displaced !== null;
  }

  /** Goes back to the displaced work. What has been done since takes its place, so neither is lost. */
  swapBack() {
    const { displaced } = this;
    this.displaced = this.isBorrowed ? null : this.draft;
    this.isBorrowed = false;
    this.change({ ...displaced });
  }

  fromLink({ lang, program, rules, step }: Link, language: string): Partial<Draft> {
    const own = rules === null ? {} : { rules: unixLines(rules), rulesName: OWN_RULES, language: OWN_RULES };
    return {
      language,
      program: unixLines(program ?? exampleFor(lang === null ? "" : language)),
      name: "",
      step,
      ...own,
    };
  }

  store(name: string, text: string) {
    this.#stored = { ...this.#stored, [name]: text };
    this.#all = null;
    keep("files", this.#stored);
  }

  /** Fills the language picker. */
  listLanguages() {
    const group = (label: string, options: HTMLOptionElement[]) =>
      Object.assign(element("optgroup", "", ...options), { label });
    const { languages, ruleFiles } = this.catalogue;
    const builtIn = languages.map(({ name, summary }) => Object.assign(new Option(name, name), { title: summary }));
    const names = [...ruleFiles.map(({ name }) => name), this.draft.rulesName];
    const picker = byId("language") as HTMLSelectElement;
    picker.replaceChildren(
      group("Built in", builtIn),
      group(
        "From rule files",
        names.map((name) => new Option(name, name)),
      ),
    );
    picker.value = this.draft.language;
  }
}
