// What the page asks of a worker, and what comes back. The other side is ../../src/browser/requests.rs.
// Offsets count UTF-16 code units.

import type { Piece } from "../../src/render/export/html/elements.js";
import type { Rule, View } from "../../src/render/export/html/panels.js";

export type Files = Record<string, string>;
export type Settings = Record<string, string>;
export type Range = { from: number; to: number };
export type Mark = [from: number, to: number, className: string];
/** One that lies in another file stands at the start of the editor's, and `elsewhere` has its own place. */
export type Problem = Range & { severity: "error" | "warning"; message: string; elsewhere?: FilePlace };
export type FilePlace = Range & { file: string };
export type Analysis = { marks: Mark[]; problems: Problem[] };

/** `language` is a language's name or a rule file's. */
export type Program = { language: string; settings: Settings; name: string; text: string };

export type Catalogue = {
  languages: { name: string; summary: string; extension: string; aliases: string[] }[];
  ruleFiles: { name: string; file: string; text: string }[];
  /** Further languages, which the picker lists only while one is in use. */
  shelved: string[];
  lessons: { name: string; title: string; group: string }[];
};

export type BookRule = Rule & { name: string; chapter: string; isStep: boolean };
export type Judgment = "type" | "eval";
export type Description = {
  /** The rule files that it is read from, as far as the document could have them. The first extends the next. */
  files: string[];
  rules: BookRule[];
  /** Those that can be derived beside the run. */
  judgments: Judgment[];
  hasSteps: boolean;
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

/** The root comes first. A side condition has no rule, and the premises of one that `isCut` are left out. */
export type Inference = { text: string; rule: string | null; premises: number[]; hasFailed: boolean; isCut: boolean };

/** What brings a REPL back: its transcript, and what has been entered since a lesson began. */
export type Session = { transcript: string; lesson: string[] };
/** The language and the settings are those of the user's own session, even in a lesson. */
export type Status = {
  prompt: string;
  language: string;
  settings: Settings;
  isInLesson: boolean;
  session: Session;
};

export type FileKind = "program" | "rules" | "transcript" | "reduction" | "assignment";

/** A node of a student's tree. `name` lets a leaf elsewhere stand for it. */
export type TreeNode = {
  text: string;
  rule: string | null;
  premises: TreeNode[];
  name?: string;
  hint?: string;
  isFolded?: boolean;
};
export type Tree = { root: TreeNode; abbreviations: [name: string, text: string][] };
/** A tree with its nodes in pre-order, which no depth makes hard to read. */
export type FlatTree = {
  nodes: { text: string; rule: string | null; premises: number[]; name: string | null }[];
  abbreviations: Tree["abbreviations"];
};

/** What an answer is held to: a language and perhaps a goal or a first term, or a problem of an assignment. */
export type Task = { free: { language: string; given: string } } | { problem: { file: string; index: number } };
export type Standing = "right" | "wrong" | "open";
export type Verdict = { standing: Standing; message: string };
export type TreeMarks = { nodes: Verdict[]; whole: Verdict };
/** `line` counts from 1. */
export type ReductionMarks = { lines: (Verdict & { line: number })[]; whole: Verdict };

export type SetProblem = {
  editor: "tree" | "reduction" | "term" | "rules" | "prose";
  /** The teacher's words, and ours. */
  text: string;
  instruction: string;
  /** The goal, the term, or the tests. */
  given: string;
  definitions: string;
  language: string;
  points: number;
  marksLive: boolean;
};
export type Assignment = { title: string; text: string; problems: SetProblem[]; ruleFiles: Files };
/** No score means that this copy of the assignment cannot give one. */
export type Score = Verdict & { score: number | null };

export type Calls = {
  catalogue: [object, Catalogue];
  describe: [{ language: string }, Description];
  ruleBookText: [{ language: string }, string];
  analyse: [{ program: Program }, Analysis];
  analyseRules: [{ language: string; name: string; text: string }, Analysis];
  /** The file's bytes go with the question. */
  decode: [{ name: string; language: string }, { text: string; language: string; kind: FileKind }];
  frame: [{ program: Program; wish: { step: number; columns: number; unfolded: boolean; cells: number } }, Frame];
  derive: [{ program: Program; judgment: Judgment }, { inferences: Inference[]; abbreviations: [string, string][] }];
  export: [{ program: Program; name: string }, null];

  start: [{ session: Session | null; language: string; settings: Settings; columns: number }, Status];
  submit: [{ text: string; columns: number }, Status];
  cancel: [{ text: string; columns: number }, Status];
  leaveLesson: [{ columns: number }, Status];
  /** Whether the user's own session is in this language, as its files now stand. */
  isIn: [{ language: string }, boolean];
  /** The rule files of that session's language, as it read them. */
  ruleFilesRead: [object, Files];
  isFinished: [{ text: string }, boolean];
  complete: [{ text: string; cursor: number }, { from: number; candidates: string[] }];
  highlight: [{ text: string }, Mark[]];

  /** The rules of the judgment that `conclusion` is come first. */
  rulesOf: [{ task: Task; conclusion?: string }, BookRule[]];
  /** A hint for each premise that the rule needs. */
  premises: [{ task: Task; conclusion: string; abbreviations: Tree["abbreviations"]; rule: string }, string[]];
  markTree: [{ task: Task; tree: FlatTree }, TreeMarks];
  readTree: [{ task: Task; text: string }, FlatTree];
  writeTree: [{ task: Task; tree: FlatTree; format: "text" | "latex" }, string];
  markReduction: [{ task: Task; text: string }, ReductionMarks];
  writeReduction: [{ task: Task; text: string }, string];
  assignment: [{ file: string }, Assignment];
  /** It has no solutions, and carries the rule files that it needs. */
  studentsCopy: [{ file: string }, string];
  score: [{ file: string; index: number; answer: string }, Score];
  writeAnswers: [{ answers: string[] }, string];
  readAnswers: [{ file: string; text: string }, string[]];
};

export type Extras = {
  /** Milliseconds after which work that nobody has asked for is given up. */
  patience?: number;
  /** The work does not look at the clock, so the worker is ended once the patience and a grace have run out. */
  isStrict?: boolean;
  bytes?: Uint8Array;
  /** In place of the document's. */
  folder?: Folder;
};

/** What the module can read, and which of it the REPL wrote. */
export type Folder = { files: Files; written: string[] };

/** The worker is asked to stop by revoking `permit`, a blob's URL. `folder` is sent when it has changed. */
export type Question = Extras & { request: object; permit: string };

export type Event =
  | { kind: "shown"; texts: Piece[][]; dropped: number }
  | { kind: "progress"; steps: number }
  | { kind: "written"; name: string; text: string };

export type Reply =
  | Event
  | { kind: "answer"; value: unknown }
  | { kind: "refusal"; message: string; wasStopped: boolean; place: FilePlace | null }
  /** The module's state can no longer be trusted. */
  | { kind: "crash"; message: string };
