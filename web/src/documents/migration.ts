// Makes documents of what version 0.1 stored: one draft, the draft that it displaced, one session and its files.
// The old store is left as it is, since a tab of that version may still be open.

import type { Languages } from "../languages";
import type { Files } from "../protocol";
import { BLANK, type Contents, fingerprint, freeName, isRuleFile, type SavedRepl, START } from "./contents";
import { adopt, result, SITE } from "./database";
import { noteCurrent, notePosition, parsed } from "./notes";

type Draft = { language: string; program: string; name: string; rules: string; rulesName: string; step: number };
type Drafts = { draft?: Draft; displaced?: Draft | null };
type Shelf = { files?: Files; repl?: Omit<SavedRepl, "prompt"> };

async function oldShelf(): Promise<Shelf> {
  const opening = indexedDB.open(SITE);
  // Opening a database that is not there would make it.
  opening.onupgradeneeded = () => opening.transaction?.abort();
  const database = await result(opening).catch(() => null);
  if (!database) return {};
  const shelf = database.transaction("work").objectStore("work");
  const [files, repl] = await Promise.all([result(shelf.get("files")), result(shelf.get("repl"))]);
  database.close();
  return { files, repl };
}

/** The tab's own copy comes before the newest, as it did then. */
function oldDrafts(): Draft[] {
  const kept = [() => sessionStorage.getItem(SITE), () => localStorage.getItem(SITE)].map((text) =>
    parsed<Drafts>(text),
  );
  const drafts = kept.flatMap((each) => [each?.draft, each?.displaced]);
  return drafts.filter((draft): draft is Draft => typeof draft?.program === "string");
}

const markOf = (draft: Draft) => fingerprint(JSON.stringify({ ...draft, step: 0 }));

function fromDraft(draft: Draft | undefined, opened: Files, languages: Languages): Contents {
  const contents: Contents = { ...BLANK, name: draft?.name || "Earlier work", rules: {}, files: {} };
  if (draft) {
    const usesRules = draft.language === draft.rulesName;
    const isUntouched = languages.catalogue.ruleFiles.some(({ text }) => text === draft.rules);
    if (usesRules || !isUntouched) contents.rules[draft.rulesName] = draft.rules;
    contents.language = languages.called(draft.language) ?? (usesRules ? draft.language : BLANK.language);
    contents.program = draft.program;
    contents.programName = draft.name;
  }
  for (const [name, text] of Object.entries(opened)) {
    const shelf = isRuleFile(name) ? contents.rules : contents.files;
    const edited = name === contents.programName ? contents.program : shelf[name];
    // An editor hid the file as it was opened.
    if (edited !== text) shelf[edited === undefined ? name : freeName(name, [name, ...Object.keys(opened)])] = text;
  }
  return contents;
}

/** Does nothing the second time, so a document that has been deleted stays deleted. */
export async function migrate(languages: Languages) {
  const { files = {}, repl } = await oldShelf();
  const drafts = new Map<string, Draft | undefined>();
  for (const draft of oldDrafts()) if (!drafts.has(markOf(draft))) drafts.set(markOf(draft), draft);
  const hasShelf = repl !== undefined || Object.keys(files).length > 0;
  if (drafts.size === 0 && !hasShelf) return;
  const shelfMark = fingerprint(JSON.stringify([files, repl]));
  const ruleFiles = Object.fromEntries(Object.entries(files).filter(([name]) => isRuleFile(name)));
  const made = await adopt([...drafts.keys(), shelfMark], (known) => {
    const fresh = [...drafts].filter(([mark]) => !known.has(mark));
    const takesShelf = hasShelf && !known.has(shelfMark);
    if (takesShelf && fresh.length === 0) fresh.push([shelfMark, [...drafts.values()][0]]);
    return fresh.map(([id, draft], index) => {
      notePosition(id, { ...START, step: draft?.step ?? 0, used: Date.now() - index });
      if (index > 0 || !takesShelf) return [id, fromDraft(draft, ruleFiles, languages)];
      return [id, { ...fromDraft(draft, files, languages), repl: { ...BLANK.repl, ...repl } }];
    });
  });
  if (made.length > 0) noteCurrent(made[0]);
}
