// A worker, as something to ask questions of. They are put one at a time.

import type { Calls, Event, Extras, FilePlace, Folder, Question, Reply } from "./protocol";

/** Milliseconds that a worker is given to stop by itself. */
const GRACE = 2500;
const STOPPED = "interrupted: stopped";

/** The worker was ended, with all that it held. The next question starts another. */
export class Lost extends Error {}

export class Refusal extends Error {
  constructor(
    message: string,
    readonly wasStopped: boolean,
    readonly place: FilePlace | null,
  ) {
    super(message);
  }
}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : `${error}`);

export const wasStopped = (error: unknown) =>
  (error instanceof Refusal && error.wasStopped) || (error instanceof Lost && error.message === STOPPED);

/** Firefox would parse a blob of no type as XML, and complain each time. */
const newPermit = () => URL.createObjectURL(new Blob(["."], { type: "text/plain" }));

/** The compiled module, and the address of the worker's script. */
export type Engine = { module: WebAssembly.Module; script: string };

export class Service {
  onEvent: (event: Event) => void = () => {};
  #worker: Worker | null = null;
  #sentFolder: Folder | null = null;
  #permit = newPermit();
  #queue: Promise<unknown> = Promise.resolve();
  /** Ends the question in hand. */
  #settle: ((reply: Reply) => void) | null = null;

  constructor(
    readonly engine: Engine,
    readonly folder: () => Folder,
  ) {}

  /** The question is about the files as they are now, however long it waits. */
  ask<Name extends keyof Calls>(name: Name, details: Calls[Name][0], extras: Extras = {}): Promise<Calls[Name][1]> {
    const folder = extras.folder ?? this.folder();
    const answer = this.#queue.then(() => this.#put({ [name]: details }, folder, extras));
    this.#queue = answer.catch(() => {});
    return answer as Promise<Calls[Name][1]>;
  }

  /** Interrupts the question in hand. */
  stop() {
    const settle = this.#settle;
    if (!settle) return;
    URL.revokeObjectURL(this.#permit);
    this.#permit = newPermit();
    setTimeout(() => this.#settle === settle && settle({ kind: "crash", message: STOPPED }), GRACE);
  }

  /** Ends the worker for good. No question is answered after this, so nothing goes on that waited for one. */
  close() {
    this.#worker?.terminate();
    this.#worker = this.#settle = null;
    this.#queue = new Promise(() => {});
    this.#put = () => this.#queue;
  }

  #started(): Worker {
    const worker = new Worker(this.engine.script);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#worker === worker && this.#settle?.(data);
    worker.onerror = () =>
      this.#settle?.({ kind: "crash", message: "error: the worker did not start; reload the page" });
    worker.postMessage(this.engine.module);
    this.#sentFolder = null;
    return worker;
  }

  #put = (request: object, folder: Folder, extras: Extras): Promise<unknown> => {
    this.#worker ??= this.#started();
    const question: Question = { ...extras, request, permit: this.#permit };
    question.folder = folder === this.#sentFolder ? undefined : folder;
    this.#sentFolder = folder;
    this.#worker.postMessage(question);
    return new Promise((resolve, reject) => {
      this.#settle = (reply) => {
        if (reply.kind !== "answer" && reply.kind !== "refusal" && reply.kind !== "crash") return this.onEvent(reply);
        this.#settle = null;
        if (reply.kind === "answer") return resolve(reply.value);
        if (reply.kind === "refusal") return reject(new Refusal(reply.message, reply.wasStopped, reply.place));
        this.#worker?.terminate();
        this.#worker = null;
        reject(new Lost(reply.message));
      };
      const settle = this.#settle;
      if (extras.isStrict && extras.patience) setTimeout(() => this.#settle === settle && this.stop(), extras.patience);
    });
  };
}
