// The menu of documents: opens, renames and deletes them.

import { element, note } from "../../../src/render/export/html/elements.js";
import { button } from "../controls";
import { Menu } from "../menu";
import type { Summary } from "./database";
import { positionIn } from "./notes";

type Actions = {
  list(): Promise<Summary[]>;
  currentId(): string;
  open(id: string): void;
  rename(id: string, name: string): Promise<void>;
  delete(id: string): Promise<void>;
};

export class DocumentList {
  #menu: Menu = new Menu("documents", () => {
    this.#menu.fill([]);
    this.#fill();
  });

  constructor(readonly actions: Actions) {}

  async #fill(focusedId?: string) {
    const rows = (await this.actions.list()).map((summary) => this.#row(summary));
    this.#menu.fill(rows);
    if (focusedId) (rows.find((row) => row.dataset.id === focusedId) ?? rows.at(0))?.querySelector("button")?.focus();
  }

  #row({ id, name, kind, language }: Summary) {
    const { used } = positionIn(id);
    const when = used
      ? `, opened ${new Date(used).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}`
      : "";
    const about = (kind === "assignment" ? kind : `${kind} in ${language}`) + when;
    const open = this.#menu.item(id, [element("span", "name", name), note(about)], () => this.actions.open(id));
    open.ariaCurrent = `${id === this.actions.currentId()}`;
    const row = element("div", "document", open);
    row.dataset.id = id;
    const rename = button("Rename", () => this.#askName(row, id, name), "rename");
    const remove = button("Delete", () => this.#askToDelete(row, id, name), "delete");
    rename.ariaLabel = `Rename ${name}`;
    remove.ariaLabel = `Delete ${name}`;
    row.append(rename, remove);
    return row;
  }

  #askName(row: HTMLElement, id: string, name: string) {
    const field = Object.assign(element("input", ""), { value: name, ariaLabel: "Name", maxLength: 200 });
    const rename = async () => {
      if (field.value.trim()) await this.actions.rename(id, field.value.trim());
      await this.#fill(id);
    };
    field.addEventListener("keydown", (event) => event.key === "Enter" && rename());
    row.replaceChildren(
      field,
      button("Rename", rename),
      button("Cancel", () => this.#fill(id)),
    );
    field.focus();
    field.select();
  }

  #askToDelete(row: HTMLElement, id: string, name: string) {
    const remove = button("Delete", () => this.actions.delete(id).then(() => this.#fill(id)), "danger");
    const keep = button("Keep", () => this.#fill(id));
    row.replaceChildren(element("span", "question", `Delete “${name}” for good?`), remove, keep);
    keep.focus();
  }
}
