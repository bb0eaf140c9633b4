// Runs the WebAssembly module off the page's thread. The first message is the compiled module; the rest are questions.

import init, { answer } from "../generated/steplab.js";
import type { Folder, Question, Reply } from "./protocol";

/** Milliseconds between two looks at the permit, and between two batches of output. */
const PAUSE = 60;
/** The most texts in a batch, so that a program that prints without end cannot flood the page. */
const MOST_SHOWN = 1000;

const reply = (message: Reply) => postMessage(message);

/**
 * A busy worker gets no messages, and shared memory needs headers that a plain file server does not send.
 * But it can read a blob without waiting, and the page can revoke that.
 */
function canRead(url: string): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}

let folder: Folder = { files: {}, written: [] };
let readsBlobs: boolean | undefined;

/** The module's view of the world during one question. */
class Outside {
  #shown: string[] = [];
  #dropped = 0;
  #isPermitted = true;
  #due = performance.now() + PAUSE;
  #deadline: number;

  constructor(readonly question: Question) {
    this.#deadline = performance.now() + (question.patience ?? Infinity);
  }

  show(pieces: string) {
    if (this.#shown.push(pieces) >= 2 * MOST_SHOWN) this.#dropped += this.#shown.splice(0, MOST_SHOWN).length;
  }

  flush() {
    const [texts, dropped] = [this.#shown.splice(0).map((pieces) => JSON.parse(pieces)), this.#dropped];
    this.#dropped = 0;
    if (texts.length > 0) reply({ kind: "shown", texts, dropped });
  }

  mayGoOn(steps: number): boolean {
    if (!this.#isPermitted || performance.now() < this.#due) return this.#isPermitted;
    this.flush();
    reply({ kind: "progress", steps });
    // Where blobs cannot be read at all, the page ends the worker instead.
    readsBlobs ??= canRead(URL.createObjectURL(new Blob(["."], { type: "text/plain" })));
    this.#isPermitted = performance.now() < this.#deadline && (!readsBlobs || canRead(this.question.permit));
    this.#due = performance.now() + PAUSE;
    return this.#isPermitted;
  }

  hasStopped = () => !this.#isPermitted;
  read = (name: string) => (Object.hasOwn(folder.files, name) ? folder.files[name] : undefined);
  names = () => Object.keys(folder.files);
  bytes = () => this.question.bytes ?? new Uint8Array();
  wrote = (name: string) => folder.written.includes(name);
  write = (name: string, text: string) => {
    folder = { files: { ...folder.files, [name]: text }, written: [...folder.written, name] };
    reply({ kind: "written", name, text });
  };
}

function explained(error: unknown): string {
  const message = error instanceof Error ? error.message : `${error}`;
  if (/call stack|too much recursion/i.test(message)) {
    return "limit reached: this nests more deeply than this browser's stack allows; the installed steplab has more room";
  }
  // A panic throws its own message first, so this is a failed allocation.
  if (error instanceof WebAssembly.RuntimeError && /unreachable/i.test(message)) {
    return "limit reached: the browser has no more memory to give";
  }
  return message;
}

function serve(question: Question) {
  folder = question.folder ?? folder;
  const outside = new Outside(question);
  let outcome: Reply;
  try {
    outcome = JSON.parse(answer(JSON.stringify(question.request), outside));
  } catch (error) {
    outcome = { kind: "crash", message: explained(error) };
  }
  outside.flush();
  reply(outcome);
}

let ready: Promise<unknown> | undefined;
self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | Question>) => {
  if (data instanceof WebAssembly.Module) {
    ready = init({ module_or_path: data });
    return;
  }
  ready?.then(
    () => serve(data),
    (error) => reply({ kind: "crash", message: explained(error) }),
  );
};
