// An assignment: its problems, their total, and the file of answers.

import { element } from "../../../src/render/export/html/elements.js";
import { button } from "../controls";
import type { Desk } from "../desk";
import { type Answer, type Homework, safeFileName } from "../documents/contents";
import { LINKED } from "../link";
import { notify } from "../notice";
import { addFiles, decodeAll } from "../opening";
import type { Assignment } from "../protocol";
import { messageOf } from "../service";
import { oneAtATime } from "../timing";
import { chooseFiles, type Download, download } from "../transfers";
import { ProblemView, pointsText, prose } from "./problem";
import type { AddDocument, Sheet } from "./sheet";
import { nested } from "./tree";

type Kept = Extract<Homework, { kind: "assignment" }>;

const complain = (error: unknown) => notify(messageOf(error));

export class AssignmentSheet implements Sheet {
  readonly title = "Assignment";
  readonly element = element("div", "sheet");
  readonly downloads: Download[] = [
    ["answers", "The answers", () => this.#download()],
    [
      "students",
      "The students' copy of the assignment",
      async () => download("students.toml", await this.#studentsCopy()),
    ],
  ];
  readonly #total = Object.assign(element("span", "total gap"), { role: "status" });
  readonly #file: string;
  #answers: Kept["answers"];
  #problems: ProblemView[] = [];
  #drawn: string | null = null;

  constructor(
    readonly desk: Desk,
    { file, answers }: Kept,
    readonly addDocument: AddDocument,
  ) {
    this.#file = file;
    this.#answers = answers;
    desk.watch(["rules", "files"], desk.afterPause(300, this.#load));
    this.#load();
  }

  focus() {}

  /** Only the students' copy goes into a link, whichever this is. */
  async link() {
    const assignment = await this.#studentsCopy();
    return {
      fields: { assignment },
      remark: "The link has the problems, with no answers, solutions or hidden tests. ",
    };
  }

  #studentsCopy() {
    return this.desk.services.editor.ask("studentsCopy", { file: this.#file });
  }

  #load = oneAtATime(async () => {
    this.element.ariaBusy = "true";
    try {
      this.#draw(await this.desk.services.editor.ask("assignment", { file: this.#file }));
    } catch (error) {
      this.#drawn &&= "";
      const add = (files: File[]) =>
        decodeAll(files, this.desk).then((decoded) => addFiles(decoded, this.desk), complain);
      this.element.replaceChildren(
        element("h2", "title", "This assignment cannot be opened"),
        element("pre", "listing error", messageOf(error)),
        button("Add the rule files that it names…", () => chooseFiles(add)),
      );
    }
    this.element.ariaBusy = "false";
  });

  /** A new document takes its name from the assignment, and gives its REPL the first problem's language. */
  #adopt({ title, problems, ruleFiles }: Assignment) {
    const { work, languages, contents } = this.desk;
    if (title && [LINKED, this.#file].includes(contents.name)) work.change({ name: title });
    const files = Object.fromEntries(Object.entries(ruleFiles).filter(([name]) => name === safeFileName(name)));
    const spelling = safeFileName(problems[0].language);
    const language = Object.hasOwn(files, spelling) ? languages.fromSpelling(spelling) : languages.called(spelling);
    this.desk.switchLanguage(language ?? contents.language, files);
  }

  #draw(assignment: Assignment) {
    const { desk } = this;
    const { title, text, problems } = assignment;
    const file = this.#file;
    if (desk.work.isNew && this.#drawn === null) this.#adopt(assignment);
    // Drawing it again would take the focus, and the editors' histories.
    if (JSON.stringify(assignment) === this.#drawn) return;
    this.#drawn = JSON.stringify(assignment);
    this.#problems = problems.map((problem, index) => {
      const onChange = (answer: Answer) => {
        this.#answers = { ...this.#answers, [index]: answer };
        desk.work.change({ homework: { kind: "assignment", file, answers: this.#answers } });
      };
      const onScore = () => this.#showTotal();
      return new ProblemView(desk, problem, { file, index, answer: this.#answers[index], onChange, onScore });
    });
    const handIn = button("Download answers", () => this.#download().catch(complain), "primary");
    const takeUp = button("Open answers…", () => chooseFiles((files) => this.#openAnswers(files).catch(complain)));
    this.element.replaceChildren(
      element("h2", "title", title || "Assignment"),
      prose(text),
      element("div", "tools", this.#total, takeUp, handIn),
      ...this.#problems.map((problem) => problem.element),
      prose("The downloaded file is the one to hand in. `steplab check --assignment` marks it."),
    );
  }

  #showTotal() {
    const sum = (numbers: number[]) => pointsText(numbers.reduce((total, number) => total + number, 0));
    const scored = this.#problems.filter(({ score }) => score !== null);
    const others = this.#problems.filter(({ score }) => score === null);
    const pointsOf = (views: ProblemView[]) => sum(views.map(({ problem }) => problem.points));
    const rest = others.length > 0 ? `; ${pointsOf(others)} more are not marked here` : "";
    this.#total.textContent = `${sum(scored.map(({ score }) => score ?? 0))} of ${pointsOf(scored)} points${rest}`;
  }

  async #download() {
    const answers = await Promise.all(this.#problems.map((problem) => problem.text()));
    download("answers.md", await this.desk.services.editor.ask("writeAnswers", { answers }));
  }

  /** Makes another document of the same assignment, so the answers in this one stay. */
  async #openAnswers(chosen: File[]) {
    const { editor } = this.desk.services;
    const file = this.#file;
    for (const { name, text } of await decodeAll(chosen.slice(0, 1), this.desk)) {
      const answers: Kept["answers"] = {};
      for (const [index, answer] of (await editor.ask("readAnswers", { file, text })).entries()) {
        if (answer.trim() === "") continue;
        const asTree = () => editor.ask("readTree", { task: { problem: { file, index } }, text: answer }).then(nested);
        answers[index] = this.#problems[index].problem.editor === "tree" ? await asTree().catch(() => answer) : answer;
      }
      const { language, rules, files } = this.desk.contents;
      this.addDocument({ name, language, rules, files, homework: { kind: "assignment", file, answers } });
    }
  }
}
