// The REPL: takes entries in order, and keeps what is needed to bring it back.

import { byId, grouped, type Piece } from "../../src/render/export/html/elements.js";
import { Prompt } from "./prompt";
import type { Calls, Mark, Session, Status } from "./protocol";
import { Screen } from "./screen";
import { Lost, messageOf, type Service } from "./service";
import { keep, kept } from "./storage";

type Saved = { session: Session | null; screen: Piece[][]; history: string[] };

function coloured(text: string, marks: Mark[]): Piece[] {
  let done = 0;
  const pieces = marks.flatMap(([from, to, className]): Piece[] => {
    const plain = text.slice(done, from);
    done = to;
    return [[plain], [text.slice(from, to), className]];
  });
  return [...pieces, [`${text.slice(done)}\n`]];
}

export class Repl {
  /** Commands that must come before the next entry. */
  preamble: (language: string) => string[] = () => [];
  /** Given the transcript of a session that could not be brought back. */
  onAbandoned: (transcript: string) => void = () => {};
  readonly screen = new Screen(byId("screen"), byId("terminal"));
  readonly prompt = new Prompt({
    ask: (name, details) => this.#assist(name, details),
    enter: (text, cursor) => this.#enter(text, cursor),
    interrupt: () => this.interrupt(),
    clear: () => this.screen.clear(),
  });
  session: Session | null = null;
  language = "";
  /** There was no session to bring back. */
  isNew = true;
  #jobs: (() => Promise<void>)[] = [];
  #isBusy = false;
  /** The lines of an unfinished entry, while more that were typed ahead wait their turn. */
  #unfinished = "";

  constructor(readonly service: Service) {
    byId("interrupt").addEventListener("click", () => this.interrupt());
    byId("terminal").addEventListener("click", () => `${getSelection()}` || this.prompt.editor.view.focus());
    this.#schedule(async () => {
      const saved = await kept<Saved>("repl");
      this.session = saved?.session ?? null;
      this.isNew = !this.session;
      this.prompt.history = saved?.history ?? [];
      this.screen.add(saved?.screen ?? []);
    });
  }

  /** Enters the commands that the page's own controls stand for. They are chosen when their turn comes. */
  command(commands: () => string[]) {
    this.#schedule(async () => {
      await this.#wake();
      for (const text of commands()) await this.#submit(text);
    });
  }

  /** Stops the entry that is running, and drops those that wait. */
  stop() {
    if (!this.#isBusy) return;
    this.#jobs = [];
    this.service.stop();
  }

  /** What Ctrl-C does in a terminal. */
  interrupt() {
    if (this.#isBusy) return this.stop();
    const { text } = this.prompt.editor;
    this.prompt.editor.replace("");
    this.#schedule(async () => this.#note(await this.service.ask("cancel", { text, columns: this.screen.columns })));
  }

  showProgress(steps: number) {
    byId("activity").textContent = `running: step ${grouped(steps)}`;
  }

  #enter(line: string, cursor: number) {
    this.#schedule(async () => {
      await this.#wake();
      const [text, at] = [this.#unfinished + line, this.#unfinished.length + cursor];
      this.#unfinished = "";
      const isFinished = (await this.#assist("isFinished", { text })) ?? true;
      if (!isFinished) {
        this.#unfinished = `${text.slice(0, at)}\n${text.slice(at)}`;
        this.#putBack(text.length - at);
        return;
      }
      for (const command of this.preamble(this.language)) await this.#submit(command);
      await this.#submit(text);
    });
  }

  /** Returns an unfinished entry to the prompt, with the cursor `fromEnd` before its end. */
  #putBack(fromEnd: number) {
    if (this.#jobs.length > 0) return;
    const { editor } = this.prompt;
    const text = this.#unfinished + editor.text;
    editor.replace(text, editor.text ? text.length : text.length - fromEnd);
    this.#unfinished = "";
  }

  async #submit(text: string) {
    const marks = (await this.#assist("highlight", { text })) ?? [];
    await this.#wake();
    const prompt = byId("prompt").textContent;
    const margin = `\n${" ".repeat(prompt.length)}`;
    const echo = coloured(text, marks).map(([piece, style], index, all): Piece => {
      const lines = index === all.length - 1 ? /\n(?!$)/g : /\n/g;
      return [piece.replace(lines, margin), style];
    });
    this.screen.add([[[prompt, "heading"], ...echo]]);
    try {
      const status = await this.service.ask("submit", { text, columns: this.screen.columns });
      this.#note(status);
      if (status.hasQuit) await this.#start(null);
    } catch (error) {
      this.prompt.remember([text]);
      throw error;
    }
  }

  /** Asks something that changes nothing, and that the REPL can do without. */
  async #assist<Name extends "highlight" | "complete" | "isFinished">(name: Name, details: Calls[Name][0]) {
    return this.service.isFresh ? null : await this.service.ask(name, details).catch(() => null);
  }

  async #start(session: Session | null) {
    this.#note(await this.service.ask("start", { session, columns: this.screen.columns }));
  }

  /** Gives a new worker the session, if the last was lost or the page has just been loaded. */
  async #wake() {
    if (!this.service.isFresh) return;
    const { session } = this;
    try {
      await this.#start(session);
    } catch (error) {
      if (!session) throw error;
      this.screen.say(`The session could not be brought back: ${messageOf(error)}`, "error");
      this.onAbandoned(session.transcript);
      await this.#start(null);
    }
  }

  #note({ prompt, language, history, session }: Status) {
    byId("prompt").textContent = prompt;
    [this.language, this.session] = [language, session];
    this.prompt.remember(history);
  }

  async #schedule(job: () => Promise<void>) {
    this.#jobs.push(job);
    if (this.#isBusy) return;
    this.#isBusy = true;
    byId("terminal").ariaBusy = "true";
    for (let next = this.#jobs.shift(); next; next = this.#jobs.shift()) {
      await next().catch((error) => {
        this.screen.say(messageOf(error), "error");
        if (error instanceof Lost && this.session) this.#jobs.unshift(() => this.#wake());
      });
      const saved: Saved = { session: this.session, screen: this.screen.texts, history: this.prompt.history };
      if (this.#jobs.length === 0) await keep("repl", saved);
    }
    if (this.#unfinished) this.#putBack(0);
    this.#isBusy = false;
    byId("terminal").ariaBusy = "false";
    byId("activity").textContent = "";
  }
}
