// The document on show, with the workers that serve it. They end with it, so nothing of one document reaches the next.

import type { Contents } from "./documents/contents";
import type { Work } from "./documents/work";
import { exampleFor, isExample } from "./examples";
import type { Languages } from "./languages";
import { type LinkFields, languageFields } from "./link";
import type { Files, Program } from "./protocol";
import { type Engine, Service } from "./service";

/** A worker each, so that a long run holds up nothing else, and one that is ended takes nothing else with it. */
const JOBS = ["editor", "stepper", "deriver", "repl", "scorer"] as const;

export class Desk {
  readonly services: Record<(typeof JOBS)[number], Service>;
  readonly #closing = new AbortController();
  readonly #listeners: ((fields: Partial<Contents>) => void)[] = [];

  constructor(
    engine: Engine,
    readonly languages: Languages,
    readonly work: Work,
  ) {
    const services = JOBS.map((job) => [job, new Service(engine, () => languages.folder(work.contents))]);
    this.services = Object.fromEntries(services);
    work.onChange = (fields) => {
      for (const listener of this.#listeners) listener(fields);
    };
  }

  get contents() {
    return this.work.contents;
  }

  get program(): Program {
    return this.languages.program(this.contents);
  }

  /** Aborted when another document is shown. */
  get signal() {
    return this.#closing.signal;
  }

  /** Calls `listener` after each change to one of `fields`. */
  watch(fields: (keyof Contents)[], listener: () => void) {
    this.#listeners.push((changed) => fields.some((field) => field in changed) && listener());
  }

  /** Listens for as long as the document is on show. */
  listen<Name extends keyof HTMLElementEventMap>(
    target: EventTarget,
    name: Name,
    listener: (event: HTMLElementEventMap[Name]) => unknown,
  ) {
    target.addEventListener(name, listener as EventListener, { signal: this.signal });
  }

  /** A function that runs `work` once calls to it have paused. */
  afterPause(milliseconds: number, work: () => void): () => void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    return () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.signal.aborted || work(), milliseconds);
    };
  }

  /**
   * Changes the one language. `read` has the rule files that the REPL has for it, which a transcript may have carried.
   * An example that was never edited gives way to the new language's.
   */
  switchLanguage(language: string, read: Files = {}) {
    const { contents, languages } = this;
    const carried = Object.entries(read).filter(([name]) => !Object.hasOwn(contents.rules, name));
    const rules = { ...contents.rules, ...Object.fromEntries(carried) };
    const example = exampleFor(language);
    const givesWay = example !== "" && isExample(contents.program) && !contents.homework;
    const keepsName = languages.extension(language) === languages.extension(contents.language);
    this.work.change({
      language,
      ...(carried.length > 0 && { rules }),
      ...(givesWay && { program: example }),
      ...((givesWay || !keepsName) && { programName: "" }),
    });
  }

  /** Those of `names` that are the document's own rule files. */
  ownRules(names: string[]): Files {
    return Object.fromEntries(Object.entries(this.contents.rules).filter(([name]) => names.includes(name)));
  }

  /** What a link needs for its language, with every rule file of the document's own that this is read from. */
  async languageFields(): Promise<LinkFields> {
    const { language, settings } = this.program;
    const { files } = await this.services.editor.ask("describe", { language });
    return languageFields(language, this.ownRules(files), settings);
  }

  close() {
    this.work.onChange = () => {};
    this.#closing.abort();
    for (const service of Object.values(this.services)) service.close();
  }
}
