// What survives a reload. A browser may refuse to keep anything, and the page works without.

import { notify } from "./notice";

/** Two sites on one host share their storage. */
const SITE = `steplab ${location.pathname.replace(/index\.html$/, "")}`;
const SHELF = "work";

let hasWarned = false;
function warn() {
  if (!hasWarned) notify("This browser is not keeping your work, so download what you need before you leave.");
  hasWarned = true;
}

/** For what changes with each key, and so must be written at once. A tab's own copy comes before the newest. */
export function keepDraft(draft: object) {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(SITE, JSON.stringify(draft));
  } catch {
    warn();
  }
}

export function keptDraft<Draft>(): Partial<Draft> {
  try {
    return JSON.parse(sessionStorage.getItem(SITE) ?? localStorage.getItem(SITE) ?? "{}") ?? {};
  } catch {
    return {};
  }
}

const database = new Promise<IDBDatabase>((resolve, reject) => {
  const opening = indexedDB.open(SITE);
  opening.onupgradeneeded = () => opening.result.createObjectStore(SHELF);
  opening.onsuccess = () => resolve(opening.result);
  opening.onerror = reject;
});

async function transact<Value>(mode: IDBTransactionMode, act: (shelf: IDBObjectStore) => IDBRequest<Value>) {
  const transaction = (await database).transaction(SHELF, mode, { durability: "relaxed" });
  const request = act(transaction.objectStore(SHELF));
  await new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: reject }));
  return request.result;
}

/** For what may be large. */
export const keep = (key: string, value: object) => transact("readwrite", (shelf) => shelf.put(value, key)).catch(warn);

export const kept = <Value>(key: string) =>
  transact<Value | undefined>("readonly", (shelf) => shelf.get(key)).catch(() => undefined);
