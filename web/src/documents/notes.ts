// What must be written at once, since the tab may close before IndexedDB answers. A browser may refuse any of it.

import { type Position, START } from "./contents";
import { type Change, SITE } from "./database";

const UNSAVED = `${SITE} unsaved `;
const POSITION = `${SITE} position `;
const CURRENT = `${SITE} current`;
/** A longer note would crowd out those of other tabs. */
const LONGEST = 1 << 20;

function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const parsed = <Value>(text: () => string | null) =>
  attempt<Value | undefined>(() => JSON.parse(text() ?? "null") ?? undefined);

/** Gives whether the change could be noted. */
export function noteUnsaved(change: Change): boolean {
  const text = JSON.stringify(change);
  const note = () => {
    localStorage.setItem(UNSAVED + change.stamp.writer, text);
    return true;
  };
  return (text.length < LONGEST && attempt(note)) ?? false;
}

const unsavedAt = (key: string) => parsed<Change>(() => localStorage.getItem(key));

/** Drops the note of a change that is stored, unless its writer has noted a later one. */
export function forgetUnsaved({ stamp }: Change) {
  const key = UNSAVED + stamp.writer;
  if ((unsavedAt(key)?.stamp.count ?? 0) <= stamp.count) attempt(() => localStorage.removeItem(key));
}

export function unsavedChanges(): Change[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(UNSAVED)).flatMap((key) => unsavedAt(key) ?? []);
}

export const positionIn = (id: string): Position => ({
  ...START,
  ...parsed<Position>(() => localStorage.getItem(POSITION + id)),
});

export const notePosition = (id: string, position: Position) =>
  attempt(() => localStorage.setItem(POSITION + id, JSON.stringify(position)));

export const forgetPosition = (id: string) => attempt(() => localStorage.removeItem(POSITION + id));

/** The document that this tab showed last. */
export const currentId = () => attempt(() => sessionStorage.getItem(CURRENT)) ?? null;

export const noteCurrent = (id: string) => attempt(() => sessionStorage.setItem(CURRENT, id));
