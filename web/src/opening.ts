// Makes documents of files.

import type { Desk } from "./desk";
import { type Contents, freeName, isRuleFile, safeFileName } from "./documents/contents";
import { exampleFor, isExample } from "./examples";
import type { Calls, Files } from "./protocol";

/** That of `max-source`. */
const LARGEST_FILE = 16 << 20;

export type Decoded = Calls["decode"][1] & { name: string };
/** `replays` names the transcript that its REPL begins with. */
export type Opened = { contents: Partial<Contents>; replays?: string };

/** Fails before any file is taken, if one cannot be. */
export async function decodeAll(files: File[], desk: Desk): Promise<Decoded[]> {
  const decoded: Decoded[] = [];
  for (const file of files) {
    const name = safeFileName(file.name) || "file";
    if (file.size > LARGEST_FILE) throw new Error(`${name} is larger than ${LARGEST_FILE >> 20} MiB`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const found = await desk.services.editor.ask("decode", { name, language: desk.contents.language }, { bytes });
    decoded.push({ ...found, name });
  }
  return decoded;
}

const asFiles = (decoded: Decoded[]): Files => Object.fromEntries(decoded.map(({ name, text }) => [name, text]));

/** A rule file that another extends is only a part of that one's language. */
async function unextended(ruleFiles: Decoded[], rules: Files, desk: Desk): Promise<Decoded[]> {
  if (ruleFiles.length < 2) return ruleFiles;
  const folder = { files: rules, written: [] };
  const described = ruleFiles.map(({ name }) => desk.services.editor.ask("describe", { language: name }, { folder }));
  const extended = (await Promise.all(described)).flatMap(({ files }) => files.slice(1));
  return ruleFiles.filter(({ name }) => !extended.includes(name));
}

/**
 * A document for each file, or for the rule files if there is nothing else. Like files in one folder, they can read
 * each other, and the rule files of the document on show.
 */
export async function documentsOf(decoded: Decoded[], desk: Desk): Promise<Opened[]> {
  const { contents: shown, languages } = desk;
  const ruleFiles = decoded.filter(({ kind }) => kind === "rules");
  const others = decoded.filter(({ kind }) => kind !== "rules");
  const rules = { ...shown.rules, ...asFiles(ruleFiles) };
  const tops = await unextended(ruleFiles, rules, desk);
  const topLanguage = tops.length > 0 ? languages.fromSpelling(tops[0].name) : null;
  if (others.length === 0) {
    return (tops.length > 0 ? tops : ruleFiles).map(({ name }) => {
      const language = languages.fromSpelling(name);
      const program = isExample(shown.program) ? (languages.called(name) ? exampleFor(language) : "") : shown.program;
      return { contents: { name, language, rules, program } };
    });
  }
  return others.map(({ name, text, kind, language }): Opened => {
    const common = { name, rules, language: topLanguage ?? language, files: asFiles(others) };
    if (kind === "assignment")
      return { contents: { ...common, language, homework: { kind, file: name, answers: {} } } };
    if (kind === "reduction") return { contents: { ...common, homework: { kind, start: "", text } } };
    if (kind === "transcript") {
      // A transcript carries its own rule files, which those of the document on show must not replace.
      const program = shown.programName ? { [shown.programName]: shown.program } : {};
      const files = { ...shown.files, ...rules, ...program, ...common.files };
      return { contents: { name, files }, replays: name };
    }
    const files = asFiles(others.filter((other) => other.name !== name));
    return { contents: { ...common, files, program: text, programName: name } };
  });
}

/** Puts files beside those of the document on show, and gives their names. None takes another's place. */
export function addFiles(decoded: Decoded[], desk: Desk): string[] {
  return decoded.map(({ name, text }) => {
    const { files, rules, written } = desk.contents;
    const taken = [desk.program.name, ...Object.keys({ ...files, ...rules, ...written })];
    const free = freeName(name, taken);
    desk.work.change(isRuleFile(name) ? { rules: { ...rules, [free]: text } } : { files: { ...files, [free]: text } });
    return free;
  });
}
