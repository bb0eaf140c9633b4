// The documents in IndexedDB. A write never replaces what its writer has not seen: it makes a copy instead.

import { BLANK, type Contents, freeName } from "./contents";

/** Two sites on one host share their storage. */
export const SITE = `steplab ${location.pathname.replace(/index\.html$/, "")}`;

/** Who wrote last, and how many changes they had made by then. */
export type Stamp = { writer: string; count: number };
export type Summary = { id: string; stamp: Stamp; kind: string } & Pick<Contents, "name" | "language" | "link">;
/** The fields that a writer has changed since it read the document at `base`. */
export type Change = { id: string; base: Stamp | null; stamp: Stamp; fields: Partial<Contents> };

/** Fields are kept apart, so that a key writes only the text that it changed. */
const SHELVES = ["summaries", "fields", "migrated"] as const;
type Shelves = Record<(typeof SHELVES)[number], IDBObjectStore>;

export const result = <Value>(request: IDBRequest<Value>) =>
  new Promise<Value>((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

let connection: Promise<IDBDatabase> | null = null;

async function connect() {
  const opening = indexedDB.open(`${SITE} documents`);
  opening.onupgradeneeded = () => {
    for (const shelf of SHELVES) opening.result.createObjectStore(shelf);
  };
  const database = await result(opening);
  database.onversionchange = () => database.close();
  return database;
}

/** Does all of `act` or none of it. */
async function transact<Value>(mode: IDBTransactionMode, act: (shelves: Shelves) => Promise<Value>) {
  let transaction: IDBTransaction;
  try {
    connection ??= connect();
    transaction = (await connection).transaction(SHELVES, mode);
  } catch (error) {
    connection = null;
    throw error;
  }
  const ended = new Promise<boolean>((resolve) => {
    transaction.oncomplete = () => resolve(true);
    transaction.onabort = () => resolve(false);
  });
  const shelves = Object.fromEntries(SHELVES.map((shelf) => [shelf, transaction.objectStore(shelf)]));
  const value = await act(shelves as Shelves).catch((error) => {
    if (!transaction.error) transaction.abort();
    throw error;
  });
  if (!(await ended)) throw transaction.error ?? new Error("the browser refused to store it");
  return value;
}

const fieldsOf = (id: string) => IDBKeyRange.bound([id], [id, []]);

async function contentsOf({ fields }: Shelves, id: string): Promise<Contents> {
  const pairs = await result(fields.getAll(fieldsOf(id)));
  return { ...BLANK, ...Object.fromEntries(pairs) };
}

export function summaryOf(id: string, stamp: Stamp, { name, language, link, homework }: Contents): Summary {
  return { id, stamp, name, language, link, kind: homework?.kind ?? "program" };
}

function put(shelves: Shelves, summary: Summary, fields: Partial<Contents>) {
  for (const pair of Object.entries(fields)) shelves.fields.put(pair, [summary.id, pair[0]]);
  shelves.summaries.put(summary, summary.id);
  return summary;
}

export const summaries = () => transact("readonly", (shelves) => result<Summary[]>(shelves.summaries.getAll()));

export const read = (id: string) =>
  transact("readonly", async (shelves) => {
    const summary = await result<Summary | undefined>(shelves.summaries.get(id));
    return summary && { stamp: summary.stamp, contents: await contentsOf(shelves, id) };
  });

/**
 * Stores a change, and says in which document. Storing it again does nothing.
 * `whole` is the document as the writer has it, if the writer is still there to say.
 */
export const write = ({ id, base, stamp, fields }: Change, whole?: Contents) =>
  transact("readwrite", async (shelves) => {
    const stored = await result<Summary | undefined>(shelves.summaries.get(id));
    const isOwn = stored?.stamp.writer === stamp.writer;
    if (stored && isOwn && stored.stamp.count >= stamp.count) return stored;
    const contents = whole ?? { ...(await contentsOf(shelves, id)), ...fields };
    if (!stored) return put(shelves, summaryOf(id, stamp, contents), contents);
    const isUnchanged = stored.stamp.writer === base?.writer && stored.stamp.count === base.count;
    if (isOwn || isUnchanged) return put(shelves, summaryOf(id, stamp, contents), fields);
    const copyId = `${stamp.writer}-${stamp.count}`;
    const all = await result<Summary[]>(shelves.summaries.getAll());
    const names = all.map(({ name }) => name);
    const copy = { ...contents, name: freeName(`${contents.name} (copy)`, names) };
    return all.find((each) => each.id === copyId) ?? put(shelves, summaryOf(copyId, stamp, copy), copy);
  });

export const remove = (id: string) =>
  transact("readwrite", async (shelves) => {
    shelves.summaries.delete(id);
    shelves.fields.delete(fieldsOf(id));
  });

/** Adds the documents that `make` makes, given the marks of what was migrated before, and notes `marks`. */
export const adopt = (marks: string[], make: (known: Set<unknown>) => [id: string, contents: Contents][]) =>
  transact("readwrite", async (shelves) => {
    const made = make(new Set(await result(shelves.migrated.getAllKeys())));
    const names = (await result<Summary[]>(shelves.summaries.getAll())).map(({ name }) => name);
    for (const [id, contents] of made) {
      const named = { ...contents, name: freeName(contents.name, names) };
      names.push(named.name);
      put(shelves, summaryOf(id, { writer: id, count: 0 }, named), named);
    }
    for (const mark of marks) shelves.migrated.put(true, mark);
    return made.map(([id]) => id);
  });
