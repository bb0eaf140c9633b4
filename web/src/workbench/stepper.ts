// The run of the editor's program, shown in the exported page's panels.

import { Controls, type Move } from "../../../src/render/export/html/controls.js";
import { byId, grouped } from "../../../src/render/export/html/elements.js";
import { Panels } from "../../../src/render/export/html/panels.js";
import { button } from "../controls";
import type { Desk } from "../desk";
import { notify } from "../notice";
import type { FilePlace, Frame } from "../protocol";
import { messageOf, Refusal, type Service } from "../service";
import { oneAtATime, PATIENCE } from "../timing";
import { download } from "../transfers";

const END = Number.MAX_SAFE_INTEGER;

type Listener = {
  /** A frame is on show, or none could be made. `wasMove` says that it is not there because of an edit. */
  shown(frame: Frame | null, wasMove: boolean): void;
  goTo(place: FilePlace): void;
};

export class Stepper {
  /** The step on show. */
  #step = 0;
  #wanted: number;
  /** Whether the user has asked for that step, and so will wait for it. */
  #isAsked = false;
  #isMove = true;
  /** Counts the moves, so that a frame that has been overtaken is known. */
  #moves = 0;
  #isRunning = false;
  readonly #service: Service;
  readonly #area = byId("run");
  readonly #stopButton = byId("stop");
  readonly #resume = byId("resume");
  readonly #panels = new Panels(this.#area, () => this.#isRunning || this.#draw());
  readonly #controls: Controls;

  constructor(
    readonly desk: Desk,
    readonly listener: Listener,
  ) {
    this.#service = desk.services.stepper;
    this.#wanted = desk.work.position.step;
    this.#controls = new Controls(byId("controls"), (to) => this.go(to), desk.signal);
    this.#service.onEvent = (event) => {
      if (event.kind === "progress") this.#showProgress(event.steps);
      if (event.kind === "shown") notify(event.texts.flatMap((text) => text.map(([piece]) => piece)).join(""));
      if (event.kind === "written") download(event.name, event.text);
    };
  }

  go(to: Move | number) {
    const from = this.#wanted === END ? this.#step : this.#wanted;
    this.#want(
      typeof to === "number" ? to : { first: 0, back: Math.max(from - 1, 0), forward: from + 1, last: END }[to],
    );
    this.#isAsked = this.#isMove = true;
    this.#draw();
  }

  /** The program or its language has changed, so the run starts again. */
  rewind() {
    this.#want(0);
    this.#step = 0;
    this.#isAsked = this.#isMove = false;
    this.#area.ariaBusy = "true";
    this.desk.work.move({ step: 0 });
  }

  refresh() {
    this.#draw();
  }

  stop() {
    this.#service.stop();
  }

  /** Downloads the run in the format that `extension` names. */
  async export(extension: string) {
    const { program } = this.desk;
    const name = `${program.name.replace(/\.[^.]*$/, "")}-run.${extension}`;
    await this.#service.ask("export", { program, name }).catch((error) => notify(messageOf(error)));
    this.refresh();
  }

  #want(step: number) {
    this.#wanted = step;
    this.#moves += 1;
    this.#resume.replaceChildren();
    if (this.#isRunning) this.#service.stop();
  }

  /** A run has lasted long enough to be worth reporting. */
  #showProgress(steps: number) {
    this.#isRunning = true;
    this.#stopButton.ariaDisabled = "false";
    this.#controls.say(`running: step ${grouped(steps)}`);
  }

  #draw = oneAtATime(async () => {
    const moves = this.#moves;
    const { columns, unfolded, cells } = this.#panels;
    const wish = { step: this.#wanted, columns, unfolded, cells };
    const patience = this.#isAsked ? undefined : PATIENCE;
    this.#area.ariaBusy = "true";
    // One step can take long without any report.
    const timer = setTimeout(() => this.#isRunning || this.#showProgress(this.#step), 400);
    const asking = this.#service.ask("frame", { program: this.desk.program, wish }, { patience });
    const frame = await asking.catch((error: Error) => error);
    clearTimeout(timer);
    this.#isRunning = false;
    this.#stopButton.ariaDisabled = "true";
    const isCurrent = moves === this.#moves;
    if (frame instanceof Error) this.#showRefusal(frame);
    else this.#show(frame, isCurrent);
    if (!isCurrent) return;
    if (!(frame instanceof Error) && frame.wasStopped && !this.#isAsked) this.#offerToGoOn(wish.step);
    else if (this.#resume.childElementCount === 0) this.desk.work.move({ step: this.#step });
    this.#wanted = this.#step;
    this.#area.ariaBusy = "false";
    this.listener.shown(frame instanceof Error ? null : frame, this.#isMove);
    this.#isAsked = this.#isMove = false;
  });

  #offerToGoOn(step: number) {
    const label = step > this.#step ? `Go on to step ${grouped(step)}` : "Run it to the end";
    this.#resume.replaceChildren(
      "This takes a while, so it waits for you. ",
      button(label, () => this.go(step)),
    );
  }

  #show({ view, step, last, goesOn, wasStopped }: Frame, isCurrent: boolean) {
    this.#step = step;
    this.#area.classList.remove("refused");
    this.#panels.show(view);
    // A slider that is being dragged is already further on.
    if (isCurrent) this.#controls.show(step, last, goesOn);
    this.#controls.count(step, last, goesOn);
    if (wasStopped) this.#controls.say(`stopped at step ${grouped(step)}`);
  }

  #showRefusal(error: Error) {
    this.#step = 0;
    this.#area.classList.add("refused");
    const nothing = { term: [], folds: false, source: null, store: null, before: null, rules: {}, output: null };
    this.#panels.show({ ...nothing, next: { outcome: [[error.message]] } });
    const place = error instanceof Refusal && error.place;
    if (place) byId("next").append(button(`Go to the place in ${place.file}`, () => this.listener.goTo(place)));
    this.#controls.show(0, 0);
    this.#controls.say("no run");
  }
}
