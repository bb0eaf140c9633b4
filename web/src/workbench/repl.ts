// The REPL: takes entries in order, keeps to the document's language, and saves what is needed to bring it back.

import { byId, grouped, type Piece } from "../../../src/render/export/html/elements.js";
import { button } from "../controls";
import type { Desk } from "../desk";
import { freeName } from "../documents/contents";
import type { Calls, Mark, Session, Settings, Status } from "../protocol";
import { Lost, messageOf, type Service, wasStopped } from "../service";
import { PATIENCE } from "../timing";
import { download } from "../transfers";
import { Prompt } from "./prompt";
import { Screen } from "./screen";

function coloured(text: string, marks: Mark[]): Piece[] {
  let done = 0;
  const pieces = marks.flatMap(([from, to, className]): Piece[] => {
    const plain = text.slice(done, from);
    done = to;
    return [[plain], [text.slice(from, to), className]];
  });
  return [...pieces, [`${text.slice(done)}\n`]];
}

const isSame = (one: Settings, other: Settings) =>
  Object.keys({ ...one, ...other }).every((name) => one[name] === other[name]);

export class Repl {
  readonly #screen = new Screen(byId("screen"), byId("terminal"));
  readonly #prompt: Prompt;
  readonly #service: Service;
  #session: Session | null;
  /** Nothing while the worker does not have the session. */
  #status: Status | null = null;
  #jobs: (() => Promise<unknown>)[] = [];
  #isBusy = false;
  /** The lines of an unfinished entry, while more that were typed ahead wait their turn. */
  #unfinished = "";
  /** The document's language has changed since the REPL last tried to follow it. */
  #mayLag = true;

  constructor(readonly desk: Desk) {
    const { repl, entry } = desk.contents;
    this.#service = desk.services.repl;
    this.#session = repl.session;
    this.#screen.add(repl.screen);
    byId("prompt").textContent = repl.prompt || "> ";
    this.#prompt = new Prompt(
      {
        ask: (name, details) => this.#assist(name, details),
        enter: (text, cursor) => this.#enter(text, cursor),
        interrupt: () => this.interrupt(),
        clear: () => this.#screen.clear(),
        type: (entry) => desk.work.change({ entry }),
      },
      entry,
      repl.history,
      desk.signal,
    );
    this.#service.onEvent = (event) => {
      if (event.kind === "progress") byId("activity").textContent = `running: step ${grouped(event.steps)}`;
      if (event.kind === "shown") this.#screen.add(event.texts, event.dropped > 0);
      if (event.kind === "written") this.#keepWritten(event.name, event.text);
    };
    byId("interrupt").addEventListener("click", () => this.interrupt());
    byId("terminal").addEventListener("click", () => `${getSelection()}` || this.#prompt.editor.view.focus());
    desk.watch(["language", "rules"], () => {
      this.#mayLag = true;
    });
    // A rule file is read again only for the next entry, since most edits leave it broken.
    desk.watch(["language"], () => this.#schedule(() => this.#follow()));
    this.#schedule(() => this.#wakeUnasked());
  }

  get transcript() {
    return this.#session?.transcript ?? "";
  }

  /** Enters, in the user's own session, a command that one of the page's controls stands for. */
  command(text: () => string) {
    this.#schedule(async () => {
      await this.#wake();
      if (this.#status?.isInLesson) this.#note(await this.#service.ask("leaveLesson", this.#width));
      await this.#follow();
      await this.#submit(text());
    });
    this.#prompt.editor.view.focus();
    byId("repl").scrollIntoView({ block: "nearest" });
  }

  /** Stops the entry that is running, and drops those that wait. */
  stop() {
    if (!this.#isBusy) return;
    this.#jobs = [];
    this.#service.stop();
  }

  /** What Ctrl-C does in a terminal. */
  interrupt() {
    if (this.#isBusy) return this.stop();
    const { text } = this.#prompt.editor;
    this.#prompt.editor.replace("");
    if (!this.#status) return;
    this.#schedule(async () => this.#note(await this.#service.ask("cancel", { text, ...this.#width })));
  }

  get #width() {
    return { columns: this.#screen.columns };
  }

  #keepWritten(name: string, text: string) {
    download(name, text);
    this.desk.work.change({ written: { ...this.desk.contents.written, [name]: text } });
  }

  #enter(line: string, cursor: number) {
    // An entry that never gets its turn can still be recalled.
    if (line.trim() !== "" && (this.#isBusy || !this.#status)) this.#remember([line]);
    this.#schedule(async () => {
      await this.#wake();
      await this.#follow();
      const text = this.#unfinished + line;
      const at = this.#unfinished.length + cursor;
      this.#unfinished = "";
      if ((await this.#assist("isFinished", { text })) ?? true) {
        if (text.trim() !== "") this.#remember([text]);
        await this.#submit(text);
        return this.#follow();
      }
      this.#unfinished = `${text.slice(0, at)}\n${text.slice(at)}`;
      this.#putBack(text.length - at);
    });
  }

  #remember(entries: string[]) {
    this.#prompt.remember(entries);
    this.#save();
  }

  /** Returns an unfinished entry to the prompt, with the cursor `fromEnd` before its end. */
  #putBack(fromEnd: number) {
    if (this.#jobs.length > 0) return;
    const { editor } = this.#prompt;
    const text = this.#unfinished + editor.text;
    editor.replace(text, editor.text ? text.length : text.length - fromEnd);
    this.#unfinished = "";
  }

  /** Brings the session to the document's language. A lesson has its own, so this waits for its end. */
  async #follow() {
    if (!this.#mayLag || !this.#status || this.#status.isInLesson) return;
    this.#mayLag = false;
    const { language } = this.desk.program;
    if (!(await this.#service.ask("isIn", { language }))) await this.#perform(`:lang ${language}`);
  }

  /** Performs an entry, and takes the document along if that changes the language. */
  async #submit(text: string) {
    const before = this.#status?.language;
    const { language } = await this.#perform(text);
    const { languages, contents } = this.desk;
    if (language === before || languages.fromSpelling(language) === contents.language) return;
    this.desk.switchLanguage(languages.fromSpelling(language), await this.#service.ask("ruleFilesRead", {}));
  }

  async #perform(text: string): Promise<Status> {
    const marks = (await this.#assist("highlight", { text })) ?? [];
    await this.#wake();
    const prompt = byId("prompt").textContent;
    const margin = `\n${" ".repeat(prompt.length)}`;
    const echo = coloured(text, marks).map(([piece, style], index, all): Piece => {
      const lines = index === all.length - 1 ? /\n(?!$)/g : /\n/g;
      return [piece.replace(lines, margin), style];
    });
    this.#screen.add([[[prompt, "heading"], ...echo]]);
    return this.#note(await this.#service.ask("submit", { text, ...this.#width }));
  }

  /** Asks something that changes nothing, and that the REPL can do without. */
  async #assist<Name extends "highlight" | "complete" | "isFinished">(name: Name, details: Calls[Name][0]) {
    if (!this.#status) return null;
    return this.#service.ask(name, details).catch((error) => {
      if (error instanceof Lost) this.#status = null;
      return null;
    });
  }

  async #start(session: Session | null, patience?: number) {
    const { language, settings } = this.desk.program;
    const status = await this.#service.ask("start", { session, language, settings, ...this.#width }, { patience });
    // Bringing a session back is no change to it, and must not look like one to another tab.
    if (session) this.#show(status);
    else this.#note(status);
    byId("asleep").replaceChildren();
  }

  /** Gives the worker the session, if the last worker was lost or the document has just been opened. */
  async #wake(patience?: number) {
    if (this.#status) return;
    try {
      await this.#start(this.#session, patience);
    } catch (error) {
      if (!this.#session) throw error;
      if (wasStopped(error)) {
        this.#offerToWake();
        throw error;
      }
      this.#screen.say(`The session could not be brought back: ${messageOf(error)}`, "error");
      await this.#startAfresh();
    }
  }

  async #wakeUnasked() {
    await this.#wake(PATIENCE).catch((error) => wasStopped(error) || Promise.reject(error));
    await this.#follow();
  }

  #offerToWake() {
    byId("asleep").replaceChildren(
      "Bringing this session back takes a while, so it waits for your next entry. ",
      button("Bring it back", () => this.#schedule(() => this.#wake())),
      button("Start afresh", () => this.#schedule(() => this.#startAfresh())),
    );
  }

  /** The transcript of the last session is kept as a file. */
  async #startAfresh() {
    const { files } = this.desk.contents;
    const name = freeName("earlier.session", Object.keys(files));
    this.desk.work.change({ files: { ...files, [name]: this.transcript } });
    await this.#start(null);
    this.#screen.say(`\`:replay ${name}\` plays the last session again.`, "hint");
    this.#save();
  }

  #show(status: Status) {
    this.#status = status;
    byId("prompt").textContent = status.prompt;
    if (!isSame(status.settings, this.desk.contents.settings)) this.desk.work.change({ settings: status.settings });
  }

  #note(status: Status): Status {
    this.#show(status);
    this.#session = status.session;
    this.#save();
    return status;
  }

  #save() {
    const prompt = byId("prompt").textContent;
    const repl = { session: this.#session, prompt, screen: [...this.#screen.texts], history: this.#prompt.history };
    this.desk.work.change({ repl });
  }

  async #schedule(job: () => Promise<unknown>) {
    this.#jobs.push(job);
    if (this.#isBusy) return;
    this.#isBusy = true;
    byId("terminal").ariaBusy = "true";
    for (let next = this.#jobs.shift(); next; next = this.#jobs.shift()) {
      await next().catch((error) => {
        this.#screen.say(messageOf(error), "error");
        if (!(error instanceof Lost)) return;
        this.#status = null;
        if (this.#session) this.#jobs.unshift(() => this.#wakeUnasked());
      });
    }
    if (this.#unfinished) this.#putBack(0);
    this.#isBusy = false;
    byId("terminal").ariaBusy = "false";
    byId("activity").textContent = "";
  }
}
