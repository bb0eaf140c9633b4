// What a document's language means, given the catalogue.

import type { Contents } from "./documents/contents";
import type { Catalogue, Folder, Program } from "./protocol";

export class Languages {
  #last: { parts: unknown[]; folder: Folder } | null = null;

  constructor(readonly catalogue: Catalogue) {}

  /** The catalogue's name for a language, an alias or a built-in rule file. */
  called(wanted: string): string | undefined {
    const { languages, ruleFiles, shelved } = this.catalogue;
    const name = wanted.toLowerCase();
    const language = languages.find((each) => each.name === name || each.aliases.includes(name));
    return (
      (language ?? ruleFiles.find((each) => [each.name, each.file].includes(name)))?.name ??
      shelved.find((each) => each === name)
    );
  }

  /** What a document's language is once it is that of the file or name `spelling`. */
  fromSpelling(spelling: string): string {
    const isBuiltIn = this.catalogue.ruleFiles.some(({ file }) => file === spelling);
    return (isBuiltIn && this.called(spelling)) || spelling;
  }

  /** What `:lang` takes to get there: a built-in rule file that has been edited goes by its file. */
  spelling({ language, rules }: Pick<Contents, "language" | "rules">): string {
    const file = this.catalogue.ruleFiles.find(({ name }) => name === language)?.file;
    return file && Object.hasOwn(rules, file) ? file : language;
  }

  /** The text of a rule file: the document's own, or else the built-in one. */
  ruleFile({ rules }: Contents, name: string): string {
    if (Object.hasOwn(rules, name)) return rules[name];
    return this.catalogue.ruleFiles.find(({ file }) => file === name.toLowerCase())?.text ?? "";
  }

  extension(language: string): string {
    return this.catalogue.languages.find(({ name }) => name === language)?.extension ?? "txt";
  }

  program(contents: Contents): Program {
    const name = contents.programName || `program.${this.extension(contents.language)}`;
    return { language: this.spelling(contents), settings: contents.settings, name, text: contents.program };
  }

  /** The same object is given until a file changes. */
  folder(contents: Contents): Folder {
    const { written, files, rules } = contents;
    const { name, text } = this.program(contents);
    const parts = [written, files, rules, name, text];
    if (!this.#last?.parts.every((part, index) => part === parts[index])) {
      const own = { ...files, ...rules, [name]: text };
      const names = Object.keys(written).filter((each) => !Object.hasOwn(own, each));
      this.#last = { parts, folder: { files: { ...written, ...own }, written: names } };
    }
    return this.#last.folder;
  }

  /** The picker's groups, each with the values and labels of its options. */
  choices({ language, rules }: Contents): [string, [value: string, label: string][]][] {
    const { languages, ruleFiles } = this.catalogue;
    const own = Object.keys(rules).filter((name) => ruleFiles.every(({ file }) => file !== name));
    const listed = [...own, ...[...languages, ...ruleFiles].map(({ name }) => name)];
    if (!listed.includes(language)) own.push(language);
    return [
      ["Built in", languages.map(({ name }) => [name, name])],
      [
        "From rule files",
        ruleFiles.map(({ name, file }) => [name, Object.hasOwn(rules, file) ? `${name} (edited)` : name]),
      ],
      ["This document's", own.map((name) => [name, name])],
    ];
  }
}
