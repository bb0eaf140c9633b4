// All the documents: those in the browser's storage, and any that this tab could not save.

import { BLANK, type Contents, freeName } from "./contents";
import { read, remove, SITE, type Summary, summaries, summaryOf, write } from "./database";
import { forgetPosition, forgetUnsaved, positionIn, unsavedChanges } from "./notes";
import { newId, type Outcome, Work } from "./work";

export class Library {
  onSave: (work: Work, outcome: Outcome) => void = () => {};
  /** Another tab has changed or deleted the document of this id. */
  onElsewhere: (id: string, isDeleted: boolean) => void = () => {};
  /** Those that are on show or not yet saved. */
  #inHand = new Set<Work>();
  #channel = new BroadcastChannel(SITE);

  constructor() {
    this.#channel.onmessage = ({ data }) => this.onElsewhere(data.id, data.isDeleted);
    addEventListener("beforeunload", (event) => {
      if ([...this.#inHand].some((work) => work.isAtRisk)) event.preventDefault();
    });
  }

  get failing(): Work[] {
    return [...this.#inHand].filter((work) => work.failure);
  }

  /** The last one used comes first. */
  async list(): Promise<Summary[]> {
    await this.#recover();
    const all = new Map((await summaries().catch(() => [])).map((summary) => [summary.id, summary]));
    for (const { id, writer, contents, isSaved } of this.#inHand) {
      if (!isSaved) all.set(id, summaryOf(id, { writer, count: 0 }, contents));
    }
    const used = new Map([...all.keys()].map((id) => [id, positionIn(id).used]));
    return [...all.values()].sort((one, other) => (used.get(other.id) ?? 0) - (used.get(one.id) ?? 0));
  }

  async add(fields: Partial<Contents>): Promise<Work> {
    const names = (await this.list()).map(({ name }) => name);
    const contents = { ...BLANK, ...fields, name: freeName(fields.name ?? BLANK.name, names) };
    return this.#take(new Work(newId(), contents, null, this.#saved));
  }

  async open(id: string): Promise<Work | undefined> {
    const unsaved = [...this.#inHand].find((work) => work.id === id && !work.isSaved);
    if (unsaved) return unsaved;
    await this.#recover();
    const stored = await read(id).catch(() => undefined);
    return stored && this.#take(new Work(id, stored.contents, stored.stamp, this.#saved));
  }

  /** Lets go of all but `shown` and those that wait to be saved. */
  keepOnly(shown: Work) {
    for (const work of this.#inHand) if (work !== shown && work.isSaved) this.#inHand.delete(work);
  }

  async delete(id: string) {
    for (const work of this.#inHand) if (work.id === id) await work.abandon();
    await remove(id);
    forgetPosition(id);
    this.#channel.postMessage({ id, isDeleted: true });
  }

  #take(work: Work) {
    this.#inHand.add(work);
    return work;
  }

  #saved = (work: Work, outcome: Outcome) => {
    if (outcome !== "failed") this.#channel.postMessage({ id: work.id, isDeleted: false });
    this.onSave(work, outcome);
  };

  /** Stores the last changes of tabs that closed too soon to do so. */
  async #recover() {
    const own = [...this.#inHand].map(({ writer }) => writer);
    for (const change of unsavedChanges().filter(({ stamp }) => !own.includes(stamp.writer))) {
      if (await write(change).catch(() => null)) forgetUnsaved(change);
    }
  }
}
