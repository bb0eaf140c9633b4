// What a document holds. Everything that a user types is in here.

import type { Piece } from "../../../src/render/export/html/elements.js";
import type { Files, Session, Settings, Tree } from "../protocol";

export type SavedRepl = { session: Session | null; prompt: string; screen: Piece[][]; history: string[] };

export type Answer = string | Tree;

export type Homework =
  | { kind: "tree"; goal: string; tree: Tree }
  | { kind: "reduction"; start: string; text: string }
  /** `file` is one of the document's files, and `answers` go by the problems' positions. */
  | { kind: "assignment"; file: string; answers: Record<number, Answer | undefined> };

export type Contents = {
  name: string;
  /** A name in the catalogue, or that of one of `rules`. */
  language: string;
  /** What `:set` has changed. */
  settings: Settings;
  program: string;
  /** That of the file that the program came from, if it came from one. */
  programName: string;
  /** The document's own rule files. One with the name of a built-in file takes its place. */
  rules: Files;
  /** Other files that the REPL can read. */
  files: Files;
  /** What `:save` and `:export` wrote. */
  written: Files;
  repl: SavedRepl;
  /** What stands at the REPL's prompt. */
  entry: string;
  homework: Homework | null;
  /** The fingerprint of the link that it came from. */
  link: string;
};

export const BLANK: Contents = {
  name: "Untitled",
  language: "jsy3",
  settings: {},
  program: "",
  programName: "",
  rules: {},
  files: {},
  written: {},
  repl: { session: null, prompt: "", screen: [], history: [] },
  entry: "",
  homework: null,
  link: "",
};

/** Where the user is in a document. It is no work, so two tabs may disagree about it. */
export type Position = { step: number; used: number; showsHomework: boolean };

export const START: Position = { step: 0, used: 0, showsHomework: true };

/** As an editor would hold it. */
export const unixLines = (text: string) => text.replace(/\r\n?/g, "\n");

export const isRuleFile = (name: string) => /\.rules$/i.test(name);

/** A name that can stand in a REPL command and mean only a file. */
export const safeFileName = (name: string) =>
  name
    .replace(/^.*[/\\]/s, "")
    .replace(/[\p{C}\s]+/gu, " ")
    .replaceAll(" as ", " as-")
    .replace(/^[-\s]+/, "");

/** `wanted`, or the first of `wanted 2`, `wanted 3`, … that is not taken. An extension stays at the end. */
export function freeName(wanted: string, taken: string[]): string {
  const [, stem, extension] = wanted.match(/^(.*?)((?:\.[a-z]\w*)?)$/is) ?? [];
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${stem} ${number}${extension}`;
  return name;
}

/** A short text that stands for a long one: its length and two 32-bit FNV hashes. */
export function fingerprint(text: string): string {
  const hashes = [0x01000193, 0x5bd1e995].map((prime) => {
    let hash = 0x811c9dc5;
    for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), prime);
    return hash >>> 0;
  });
  return [text.length, ...hashes].map((number) => number.toString(36)).join("-");
}
