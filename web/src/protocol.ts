// What the page asks of a worker, and what comes back. The other side is ../../src/browser/requests.rs.
// Offsets count UTF-16 code units.

import type { Piece } from "../../src/render/export/html/elements.js";
import type { View } from "../../src/render/export/html/panels.js";

export type Files = Record<string, string>;
export type Range = { from: number; to: number };
export type Mark = [from: number, to: number, className: string];
export type Problem = Range & { severity: "error" | "warning"; message: string };
export type Analysis = { marks: Mark[]; problems: Problem[] };

/** `language` is a language's name or a rule file's. */
export type Program = { language: string; name: string; text: string };

export type Catalogue = {
  languages: { name: string; summary: string; extension: string; aliases: string[] }[];
  ruleFiles: { name: string; text: string }[];
  lessons: { name: string; title: string }[];
};

export type Frame = {
  view: View;
  step: number;
  /** The furthest step known, and whether the run goes on past it. */
  last: number;
  goesOn: boolean;
  /** Where the next redex was written. */
  place: Range | null;
  /** Why the run fails at this step. */
  problem: Problem | null;
  wasStopped: boolean;
};

/** What brings a REPL back: its transcript, and what has been entered since a lesson began. */
export type Session = { transcript: string; lesson: string[] };
export type Status = { prompt: string; language: string; hasQuit: boolean; history: string[]; session: Session };

export type Calls = {
  catalogue: [object, Catalogue];
  analyse: [{ program: Program }, Analysis];
  analyseRules: [{ name: string }, Analysis];
  decode: [{ name: string; bytes: number[]; language: string }, { text: string; language: string }];
  frame: [{ program: Program; wish: { step: number; columns: number; unfolded: boolean } }, Frame];
  export: [{ program: Program; name: string }, null];
  start: [{ session: Session | null; columns: number }, Status];
  submit: [{ text: string; columns: number }, Status];
  cancel: [{ text: string; columns: number }, Status];
  isFinished: [{ text: string }, boolean];
  complete: [{ text: string; cursor: number }, { from: number; candidates: string[] }];
  highlight: [{ text: string }, Mark[]];
};

/** The worker is asked to stop by revoking `permit`, a blob's URL. `files` is sent when they have changed. */
export type Question = { request: object; permit: string; files?: Files };

export type Event =
  | { kind: "shown"; texts: Piece[][]; dropped: number }
  | { kind: "progress"; steps: number }
  | { kind: "written"; name: string; text: string };

export type Reply =
  | Event
  | { kind: "answer"; value: unknown }
  | { kind: "refusal"; message: string }
  /** The module's state can no longer be trusted. */
  | { kind: "crash"; message: string };
