// A worker, as something to ask questions of. They are put one at a time.

import type { Calls, Event, Files, Question, Reply } from "./protocol";

/** Milliseconds that a worker is given to stop by itself. */
const PATIENCE = 2500;

/** The worker was ended, with all that it held. The next question starts another. */
export class Lost extends Error {}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : `${error}`);

const newPermit = () => URL.createObjectURL(new Blob(["."]));

export class Service {
  onEvent: (event: Event) => void = () => {};
  #worker: Worker | null = null;
  #sentFiles: Files | null = null;
  #permit = newPermit();
  #queue: Promise<unknown> = Promise.resolve();
  /** Ends the question in hand. */
  #settle: ((reply: Reply) => void) | null = null;

  constructor(
    readonly module: WebAssembly.Module,
    readonly files: () => Files,
  ) {}

  /** Whether the next question goes to a worker that knows nothing. */
  get isFresh() {
    return this.#worker === null;
  }

  ask<Name extends keyof Calls>(name: Name, details: Calls[Name][0]): Promise<Calls[Name][1]> {
    const answer = this.#queue.then(() => this.#put({ [name]: details }));
    this.#queue = answer.catch(() => {});
    return answer as Promise<Calls[Name][1]>;
  }

  /** Interrupts the question in hand. */
  stop() {
    const settle = this.#settle;
    if (!settle) return;
    URL.revokeObjectURL(this.#permit);
    this.#permit = newPermit();
    setTimeout(() => this.#settle === settle && settle({ kind: "crash", message: "interrupted: stopped" }), PATIENCE);
  }

  #started(): Worker {
    const worker = new Worker(WORKER);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#worker === worker && this.#settle?.(data);
    worker.onerror = () =>
      this.#settle?.({ kind: "crash", message: "error: the worker did not start; reload the page" });
    worker.postMessage(this.module);
    this.#sentFiles = null;
    return worker;
  }

  #put(request: object): Promise<unknown> {
    this.#worker ??= this.#started();
    const files = this.files();
    const question: Question = { request, permit: this.#permit, files: files === this.#sentFiles ? undefined : files };
    this.#sentFiles = files;
    this.#worker.postMessage(question);
    return new Promise((resolve, reject) => {
      this.#settle = (reply) => {
        if (reply.kind !== "answer" && reply.kind !== "refusal" && reply.kind !== "crash") return this.onEvent(reply);
        this.#settle = null;
        if (reply.kind === "answer") return resolve(reply.value);
        if (reply.kind === "refusal") return reject(new Error(reply.message));
        this.#worker?.terminate();
        this.#worker = null;
        reject(new Lost(reply.message));
      };
    });
  }
}
