// Links, to documents and from them. docs/web.md lists the fields. A link's text is never put into a command.

import { type Contents, fingerprint, type Homework, isRuleFile, safeFileName, unixLines } from "./documents/contents";
import { exampleFor } from "./examples";
import { treeOf } from "./homework/tree";
import type { Languages } from "./languages";
import type { Files, Settings } from "./protocol";

export const OWN_RULES = "mine.rules";
export const LINKED = "From a link";
const ASSIGNMENT = "assignment.toml";
const FILE = "file.";

export type LinkFields = Record<string, string | number | undefined>;
export type Linked = { contents: Partial<Contents>; step: number; complaint: string | null };

function ruleFilesIn(fields: Map<string, string>): Files {
  const files = [...fields].filter(([key]) => key.startsWith(FILE) && isRuleFile(key));
  const named = files.map(([key, text]) => [safeFileName(key.slice(FILE.length)), text]);
  return Object.fromEntries(fields.has("rules") ? [...named, [OWN_RULES, fields.get("rules")]] : named);
}

function settingsIn(list: string): Settings {
  const pairs = list.split(",").map((each) => each.match(/^([a-z-]+):(\w+)$/)?.slice(1));
  return Object.fromEntries(pairs.filter((pair) => pair !== undefined));
}

function homeworkIn(fields: Map<string, string>): Homework | null {
  if (fields.has("assignment")) return { kind: "assignment", file: ASSIGNMENT, answers: {} };
  const goal = fields.get("goal");
  if (goal !== undefined) return { kind: "tree", goal, tree: treeOf(goal) };
  const start = fields.get("reduce");
  return start === undefined ? null : { kind: "reduction", start, text: `${start}\n` };
}

/** The document that an address's `#` part describes, if it describes one. */
export function readLink(hash: string, languages: Languages): Linked | null {
  // A `+` in a program is far more likely a sum than a space.
  const pairs = new URLSearchParams(hash.replace(/^#/, "").replaceAll("+", "%2B"));
  const fields = new Map([...pairs].reverse().map(([name, value]) => [name, unixLines(value)]));
  const homework = homeworkIn(fields);
  if (!homework && !["lang", "program", "rules"].some((name) => fields.has(name))) return null;
  const rules = ruleFilesIn(fields);
  const wanted = fields.has("rules") ? OWN_RULES : fields.get("lang");
  const first = languages.catalogue.languages[0].name;
  const isOwn = wanted !== undefined && Object.hasOwn(rules, wanted);
  const known = isOwn ? languages.fromSpelling(wanted) : languages.called(wanted ?? first);
  const language = known ?? first;
  const assignment = fields.get("assignment");
  const contents: Partial<Contents> = {
    name: LINKED,
    language,
    rules,
    homework,
    files: assignment === undefined ? {} : { [ASSIGNMENT]: assignment },
    settings: settingsIn(fields.get("set") ?? ""),
    program: fields.get("program") ?? (fields.has("rules") || homework ? "" : exampleFor(language)),
    link: fingerprint(hash.replace(/&step=\d+/, "")),
  };
  const step = /^\d+$/.test(fields.get("step") ?? "") ? Number(fields.get("step")) : 0;
  const complaint = `The link asks for the language “${wanted?.slice(0, 40)}”, which is not here, so this is ${first}.`;
  return { contents, step: Math.min(step, Number.MAX_SAFE_INTEGER), complaint: known ? null : complaint };
}

const fileFields = (files: Files): LinkFields =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [FILE + name, text]));

/** The fields that give a language. `files` are the document's own rule files that it is read from. */
export function languageFields(spelling: string, files: Files, settings: Settings): LinkFields {
  const set = Object.entries(settings).map((pair) => pair.join(":"));
  const { [OWN_RULES]: rules, ...extended } = files;
  const own = spelling === OWN_RULES ? { rules, ...fileFields(extended) } : { lang: spelling, ...fileFields(files) };
  return { ...own, set: set.join(",") || undefined };
}

/** Chat programs end a link at a bracket or a quote, so those are encoded too. Half a surrogate pair cannot be. */
const encoded = (text: string) =>
  encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\ufffd")).replace(
    /[!'()*~]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  );

export function writeLink(fields: LinkFields): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  const hash = given.map(([name, value]) => `${encoded(name)}=${encoded(`${value}`)}`).join("&");
  return `${location.origin}${location.pathname}${location.search}#${hash}`;
}
