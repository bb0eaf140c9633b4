// A document's homework, which shares the page with its program, rules and REPL.

import { byId } from "../../../src/render/export/html/elements.js";
import type { Desk } from "../desk";
import type { Homework } from "../documents/contents";
import { AssignmentSheet } from "./assignment";
import { reductionSheet, treeSheet } from "./exercises";
import type { AddDocument, Sheet } from "./sheet";

function sheetFor(desk: Desk, homework: Homework, addDocument: AddDocument): Sheet {
  switch (homework.kind) {
    case "tree":
      return treeSheet(desk, homework);
    case "reduction":
      return reductionSheet(desk, homework);
    case "assignment":
      return new AssignmentSheet(desk, homework, addDocument);
  }
}

export class HomeworkView {
  readonly sheet: Sheet;

  constructor(
    readonly desk: Desk,
    homework: Homework,
    addDocument: AddDocument,
  ) {
    this.sheet = sheetFor(desk, homework, addDocument);
    byId("homework").append(this.sheet.element);
    byId("homework-tab").textContent = this.sheet.title;
    byId("homework-tab").addEventListener("click", () => this.show(true));
    byId("workbench-tab").addEventListener("click", () => this.show(false));
    byId("views").hidden = false;
    this.show(this.isShown);
    if (desk.work.isNew) this.sheet.focus();
  }

  get isShown() {
    return this.desk.work.position.showsHomework;
  }

  show(showsHomework: boolean) {
    this.desk.work.move({ showsHomework });
    byId("homework").hidden = !showsHomework;
    byId("workbench").hidden = showsHomework;
    byId("homework-tab").ariaPressed = `${showsHomework}`;
    byId("workbench-tab").ariaPressed = `${!showsHomework}`;
  }
}
