// A document that this tab has open. Every change goes through here, and is saved.

import type { Contents, Position } from "./contents";
import { type Change, type Stamp, write } from "./database";
import { forgetUnsaved, notePosition, noteUnsaved, positionIn } from "./notes";

/** Milliseconds until a save that failed is tried again. */
const RETRY = 2000;

export const newId = () => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);

export type Outcome = "saved" | "copied" | "failed";

export class Work {
  /** Told of the fields that have changed. */
  onChange: (fields: Partial<Contents>) => void = () => {};
  position: Position;
  /** Why the last save failed, while that is so. */
  failure: string | null = null;
  readonly writer = newId();
  #count = 0;
  #unsaved: Partial<Contents> | null = null;
  #isNoted = false;
  #saving: Promise<void> | null = null;
  #retry: ReturnType<typeof setTimeout> | undefined;

  constructor(
    public id: string,
    public contents: Contents,
    /** The stamp with which it was read. A new document has none. */
    readonly base: Stamp | null,
    readonly onSave: (work: Work, outcome: Outcome) => void,
  ) {
    this.position = positionIn(id);
    if (!base) this.change(contents);
  }

  /** Whether it was made in this tab, and has not been read from the storage since. */
  get isNew() {
    return this.base === null;
  }

  get isSaved() {
    return this.#unsaved === null;
  }

  /** Whether closing the tab now could lose something. */
  get isAtRisk() {
    return !this.isSaved && (!this.#isNoted || this.failure !== null);
  }

  change(fields: Partial<Contents>) {
    this.contents = { ...this.contents, ...fields };
    this.#unsaved = { ...this.#unsaved, ...fields };
    this.#count += 1;
    this.#isNoted = noteUnsaved(this.#asChange());
    this.save();
    this.onChange(fields);
  }

  move(changes: Partial<Position>) {
    this.position = { ...this.position, ...changes };
    notePosition(this.id, this.position);
  }

  /** Ends when all is saved, or a save has failed. */
  save(): Promise<void> {
    this.#saving ??= this.#saveAll().finally(() => {
      this.#saving = null;
      if (!this.isSaved && !this.failure) this.save();
    });
    return this.#saving;
  }

  /** Gives up what is not saved, for a document that is being deleted. */
  async abandon() {
    await this.#saving;
    clearTimeout(this.#retry);
    forgetUnsaved(this.#asChange());
    this.#unsaved = this.failure = null;
  }

  #asChange(): Change {
    const stamp = { writer: this.writer, count: this.#count };
    return { id: this.id, base: this.base, stamp, fields: this.#unsaved ?? {} };
  }

  async #saveAll() {
    clearTimeout(this.#retry);
    while (!this.isSaved) {
      const change = this.#asChange();
      const stored = await write(change, this.contents).catch((error) => {
        this.failure = error?.name === "QuotaExceededError" ? "its storage is full" : "it refuses to store anything";
      });
      if (!stored) {
        this.#retry = setTimeout(() => this.save(), RETRY);
        return this.onSave(this, "failed");
      }
      this.failure = null;
      if (change.stamp.count === this.#count) this.#unsaved = null;
      forgetUnsaved(change);
      const isCopy = stored.id !== this.id;
      if (isCopy) this.#goOnIn(stored.id, stored.name);
      this.onSave(this, isCopy ? "copied" : "saved");
    }
  }

  #goOnIn(id: string, name: string) {
    this.id = id;
    this.contents = { ...this.contents, name };
    this.move({});
    if (!this.isSaved) this.#isNoted = noteUnsaved(this.#asChange());
  }
}
