// The rules of the document's language: an editor for each rule file that it is read from, and its rule book.

import type { KeyBinding } from "@codemirror/view";
import { byId } from "../../../src/render/export/html/elements.js";
import type { Desk } from "../desk";
import type { Description, FilePlace } from "../protocol";
import { ruleBook } from "../rule-book";
import { download } from "../transfers";
import { Pane } from "./pane";

/** The choice that is no file. */
const BOOK = "";

export class RulesTab {
  readonly #choices = byId("rule-files") as HTMLSelectElement;
  readonly #pane: Pane;
  #description: Description | null = null;
  #shown: string | null = null;

  constructor(
    readonly desk: Desk,
    keys: KeyBinding[],
    goTo: (place: FilePlace) => void,
  ) {
    const analyse = () => {
      const details = { language: desk.program.language, name: this.#shown ?? BOOK, text: this.#pane.editor.text };
      return desk.services.editor.ask("analyseRules", details);
    };
    // The first edit to a built-in file makes it the document's own.
    const onChange = (text: string) =>
      desk.work.change({ rules: { ...desk.contents.rules, [`${this.#shown}`]: text } });
    this.#pane = new Pane(byId("rules"), "", {
      label: "Rule file",
      keys,
      onChange,
      analyse,
      goTo,
      signal: desk.signal,
    });
    this.#choices.addEventListener("change", () => this.#show(this.#choices.value));
    desk.watch(["language"], () => {
      this.#description = null;
    });
  }

  /** Takes what the module says of the language. The file on show stays, unless the language is another. */
  describe(description: Description) {
    const { files } = description;
    const stays = this.#description !== null && this.#shown !== null;
    this.#description = description;
    this.#list(stays && this.#shown ? [...files, this.#shown] : files);
    this.#show(stays ? (this.#shown ?? BOOK) : (files[0] ?? BOOK));
  }

  select(place: FilePlace) {
    this.#list([...(this.#description?.files ?? []), place.file]);
    this.#show(place.file);
    this.#pane.editor.select(place);
  }

  /** Downloads the language's own rule files; or the built-in one; or, for one written in Rust, its rule book. */
  async download() {
    const { services, languages, program } = this.desk;
    const { files } = await services.editor.ask("describe", { language: program.language });
    for (const name of new Set([...files.slice(0, 1), ...Object.keys(this.desk.ownRules(files))])) {
      download(name, languages.ruleFile(this.desk.contents, name));
    }
    if (files.length > 0) return;
    download(`${program.language}-rules.md`, await services.editor.ask("ruleBookText", { language: program.language }));
  }

  #list(files: string[]) {
    const options = [...new Set(files)].map((name) => new Option(name, name));
    this.#choices.replaceChildren(...options, new Option("Rule book", BOOK));
    this.#choices.hidden = options.length === 0;
  }

  #show(name: string) {
    const text = this.desk.languages.ruleFile(this.desk.contents, name);
    const isOnShow = name === this.#shown && text === this.#pane.editor.text;
    this.#shown = this.#choices.value = name;
    byId("rules").hidden = name === BOOK;
    byId("rule-book").hidden = name !== BOOK;
    if (name === BOOK) byId("rule-book").replaceChildren(...ruleBook(this.#description?.rules ?? []));
    else if (isOnShow) this.#pane.analyse();
    else this.#pane.load(text);
  }
}
