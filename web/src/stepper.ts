// The run of the editor's program, shown in the exported page's panels.

import { Controls, type Move } from "../../src/render/export/html/controls.js";
import { byId, grouped } from "../../src/render/export/html/elements.js";
import { Panels } from "../../src/render/export/html/panels.js";
import type { Frame, Program } from "./protocol";
import { messageOf, type Service } from "./service";
import { oneAtATime } from "./timing";

const END = Number.MAX_SAFE_INTEGER;

export class Stepper {
  /** Told of each frame that is shown, or that none could be made. */
  onFrame: (frame: Frame | null) => void = () => {};
  /** The step on show. */
  step = 0;
  #wanted = 0;
  /** Counts the moves, so that a frame that has been overtaken is known. */
  #moves = 0;
  #isRunning = false;
  #panels = new Panels(byId("run"), () => this.#isRunning || this.#draw());
  #controls = new Controls(byId("controls"), (to) => this.go(to));

  constructor(
    readonly service: Service,
    readonly program: () => Program,
  ) {}

  go(to: Move | number) {
    const from = this.#wanted === END ? this.step : this.#wanted;
    this.#wanted =
      typeof to === "number" ? to : { first: 0, back: Math.max(from - 1, 0), forward: from + 1, last: END }[to];
    this.#moves += 1;
    if (this.#isRunning) this.service.stop();
    this.#draw();
  }

  /** The program has changed, so the next move starts from step 0. */
  rewind() {
    this.#wanted = this.step = 0;
    this.#moves += 1;
    byId("run").ariaBusy = "true";
    if (this.#isRunning) this.service.stop();
  }

  refresh() {
    this.#draw();
  }

  /** A run has lasted long enough to be worth reporting. */
  showProgress(steps: number) {
    this.#isRunning = true;
    byId("stop").ariaDisabled = "false";
    this.#controls.say(`running: step ${grouped(steps)}`);
  }

  #draw = oneAtATime(async () => {
    const [moves, program, { columns, unfolded }] = [this.#moves, this.program(), this.#panels];
    byId("run").ariaBusy = "true";
    // One step can take long without any report.
    const timer = setTimeout(() => this.#isRunning || this.showProgress(this.step), 400);
    const wish = { step: this.#wanted, columns, unfolded };
    const frame = await this.service.ask("frame", { program, wish }).catch(messageOf);
    clearTimeout(timer);
    this.#isRunning = false;
    byId("stop").ariaDisabled = "true";
    const isCurrent = moves === this.#moves;
    if (typeof frame === "string") this.#showRefusal(frame);
    else this.#show(frame, isCurrent);
    if (!isCurrent) return;
    this.#wanted = this.step;
    byId("run").ariaBusy = "false";
    this.onFrame(typeof frame === "string" ? null : frame);
  });

  #show({ view, step, last, goesOn, wasStopped }: Frame, isCurrent: boolean) {
    this.step = step;
    byId("run").classList.remove("refused");
    this.#panels.show(view);
    // A slider that is being dragged is already further on.
    if (isCurrent) this.#controls.show(step, last, goesOn);
    this.#controls.count(step, last, goesOn);
    if (wasStopped) this.#controls.say(`stopped at step ${grouped(step)}`);
  }

  #showRefusal(message: string) {
    this.step = 0;
    byId("run").classList.add("refused");
    const nothing = { term: [], folds: false, source: null, store: null, before: null, rules: {}, output: null };
    this.#panels.show({ ...nothing, next: { outcome: [[message]] } });
    this.#controls.show(0, 0);
    this.#controls.say("no run");
  }
}
