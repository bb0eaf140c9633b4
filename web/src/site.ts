// The header, and the choice of the document on show. Whatever brings in text adds a document, and replaces none.

import { byId, element } from "../../src/render/export/html/elements.js";
import { button } from "./controls";
import { Desk } from "./desk";
import type { Contents } from "./documents/contents";
import { Library } from "./documents/library";
import { DocumentList } from "./documents/list";
import { migrate } from "./documents/migration";
import { currentId, noteCurrent } from "./documents/notes";
import type { Outcome, Work } from "./documents/work";
import { exampleFor } from "./examples";
import { HomeworkView } from "./homework/homework";
import { treeOf } from "./homework/tree";
import type { Languages } from "./languages";
import { OWN_RULES, readLink, writeLink } from "./link";
import { Menu } from "./menu";
import { dismiss, dismissOutdated, notify, notifyUntilChange, warn } from "./notice";
import { addFiles, decodeAll, documentsOf } from "./opening";
import { type Engine, messageOf } from "./service";
import { chooseFiles, offerLink, onFiles } from "./transfers";
import { type Tab, Workbench } from "./workbench/workbench";

type Shown = { desk: Desk; workbench: Workbench; homework: HomeworkView | null };

export class Site {
  readonly #library = new Library();
  readonly #picker = byId("language") as HTMLSelectElement;
  #shown: Shown | null = null;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly engine: Engine,
    readonly languages: Languages,
  ) {}

  async begin() {
    this.#library.onSave = (work, outcome) => this.#saved(work, outcome);
    this.#library.onElsewhere = (id, isDeleted) => this.#changedElsewhere(id, isDeleted);
    const migrated = await migrate(this.languages).catch((error: Error) => error);
    if (!(await this.#followLink())) await this.#showLast(currentId());
    if (migrated instanceof Error)
      notify(`Work from an earlier version could not be taken over yet: ${migrated.message}`);
    this.#connectControls();
    this.#fillMenus();
    document.body.ariaBusy = "false";
  }

  get #current(): Shown {
    if (!this.#shown) throw new Error("no document is on show");
    return this.#shown;
  }

  /** Changes of document happen one at a time, and say what went wrong. */
  #inTurn(action: () => Promise<unknown>): Promise<void> {
    document.body.ariaBusy = "true";
    const turn = this.#queue.then(action).then(
      () => {},
      (error) => notify(messageOf(error)),
    );
    this.#queue = turn;
    return turn.then(() => {
      if (this.#queue === turn) document.body.ariaBusy = "false";
    });
  }

  #connectControls() {
    this.#picker.addEventListener("change", () => this.#current.desk.switchLanguage(this.#picker.value));
    byId("share").addEventListener("click", () => this.#inTurn(() => this.#share()));
    addEventListener("hashchange", () => this.#inTurn(() => this.#followLink()));
    onFiles((files) => this.#inTurn(() => this.#openFiles(files)));
    new DocumentList({
      list: () => this.#library.list(),
      currentId: () => this.#current.desk.work.id,
      open: (id) => this.#inTurn(() => this.#open(id)),
      rename: (id, name) => this.#inTurn(() => this.#rename(id, name)),
      delete: (id) => this.#inTurn(() => this.#delete(id)),
    });
  }

  #fillMenus() {
    const downloads = new Menu("downloads", () => {
      const { homework, workbench } = this.#current;
      const all = [...(homework?.sheet.downloads ?? []), ...workbench.downloads];
      downloads.fill(all.map(([value, label, action]) => downloads.item(value, label, () => this.#attempt(action))));
    });

    const lessons = new Menu("lessons");
    const titles = this.languages.catalogue.lessons.flatMap(({ name, title, group }, index, all) => {
      const item = lessons.item(name, `${index + 1}. ${title}`, () => this.#tell(`:tutorial ${name}`));
      return group === all[index - 1]?.group ? [item] : [element("h2", "", group), item];
    });
    lessons.fill(titles);

    const news = new Menu("new");
    const item = (value: string, label: string, contents: () => Partial<Contents>, tab: Tab = "program") => {
      const add = () => this.#add(contents()).then(() => this.#current.workbench.showTab(tab));
      return news.item(value, label, () => this.#inTurn(add));
    };
    const inLanguage = (name: string, homework: Contents["homework"]) => () => {
      const { language, rules } = this.#current.desk.contents;
      return { name, language, rules, homework };
    };
    const starts = this.languages.catalogue.ruleFiles.map(({ name, text }) =>
      item(
        name,
        name,
        () => ({
          name: `My ${name}`,
          language: OWN_RULES,
          rules: { [OWN_RULES]: text },
          program: exampleFor(name),
        }),
        "rules",
      ),
    );
    news.fill([
      item("program", "A program", inLanguage("Untitled", null)),
      item("tree", "A derivation tree", inLanguage("Tree", { kind: "tree", goal: "", tree: treeOf("") })),
      item("reduction", "A reduction", inLanguage("Reduction", { kind: "reduction", start: "", text: "" })),
      news.item("files", "A file for this document…", () =>
        chooseFiles((files) => this.#inTurn(() => this.#addFiles(files))),
      ),
      element("h2", "", "A language of your own: start from"),
      ...starts,
    ]);
  }

  async #attempt(action: () => unknown) {
    try {
      await action();
    } catch (error) {
      notify(messageOf(error));
    }
  }

  #show(work: Work) {
    this.#shown?.desk.close();
    dismiss();
    document.body.classList.remove("loading");
    byId("desk").replaceChildren((byId("desk-template") as HTMLTemplateElement).content.cloneNode(true));
    const desk = new Desk(this.engine, this.languages, work);
    const addDocument = (contents: Partial<Contents>) => this.#inTurn(() => this.#add(contents));
    const homework = work.contents.homework && new HomeworkView(desk, work.contents.homework, addDocument);
    this.#shown = { desk, workbench: new Workbench(desk), homework };
    this.#library.keepOnly(work);
    work.move({ used: Date.now() });
    noteCurrent(work.id);
    desk.watch(["language", "rules", "name"], () => this.#showHeader());
    desk.watch(["language", "rules", "settings", "program", "homework"], dismissOutdated);
    this.#showHeader();
  }

  #showHeader() {
    const { contents } = this.#current.desk;
    byId("document-name").textContent = contents.name;
    document.title = `${contents.name} – steplab`;
    const groups = this.languages.choices(contents).filter(([, options]) => options.length > 0);
    const drawn = groups.map(([label, options]) =>
      Object.assign(element("optgroup", "", ...options.map(([value, text]) => new Option(text, value))), { label }),
    );
    this.#picker.replaceChildren(...drawn);
    this.#picker.value = contents.language;
  }

  async #add(contents: Partial<Contents>, step = 0) {
    const work = await this.#library.add(contents);
    work.move({ step });
    this.#show(work);
  }

  async #open(id: string) {
    await this.#shown?.desk.work.save();
    const work = await this.#library.open(id);
    if (!work) throw new Error("That document is no longer here.");
    this.#show(work);
  }

  /** Shows the document `id`, or else the one used last, or else a new one. */
  async #showLast(id: string | null) {
    const all = await this.#library.list();
    const wanted = all.find((each) => each.id === id) ?? all.at(0);
    if (wanted) return this.#open(wanted.id);
    const language = this.languages.catalogue.languages[0].name;
    await this.#add({ language, program: exampleFor(language) });
  }

  async #rename(id: string, name: string) {
    const { work } = this.#current.desk;
    const renamed = id === work.id ? work : await this.#library.open(id);
    renamed?.change({ name });
    await renamed?.save();
  }

  async #delete(id: string) {
    const isShown = id === this.#current.desk.work.id;
    // Otherwise an entry that is still running would write the document again.
    if (isShown) this.#current.desk.close();
    try {
      await this.#library.delete(id);
    } finally {
      if (isShown) await this.#showLast(id);
      this.#showFailures();
    }
  }

  #saved(work: Work, outcome: Outcome) {
    this.#showFailures();
    if (outcome !== "copied" || work !== this.#shown?.desk.work) return;
    noteCurrent(work.id);
    this.#showHeader();
    notify(`Another tab changed this document, so your changes go on in “${work.contents.name}”. Both are kept.`);
  }

  #showFailures() {
    const { failing } = this.#library;
    const names = failing.map(({ contents }) => `“${contents.name}”`).join(", ");
    const advice = "Download what you need before you leave, or delete a large document.";
    warn(failing.length > 0 ? `Not saved: ${names}. This browser says that ${failing[0].failure}. ${advice}` : "");
  }

  #changedElsewhere(id: string, isDeleted: boolean) {
    if (id !== this.#shown?.desk.work.id) return;
    if (isDeleted) return notifyUntilChange("Another tab has deleted this document. A change here brings it back.");
    notifyUntilChange(
      "Another tab has changed this document. A change here goes into a copy.",
      button("Show the newer one", () => this.#inTurn(() => this.#open(id))),
    );
  }

  /** Gives whether the address has a link. */
  async #followLink(): Promise<boolean> {
    const link = readLink(location.hash, this.languages);
    if (!link) return false;
    const earlier = (await this.#library.list()).find((each) => each.link === link.contents.link);
    await this.#add(link.contents, link.step);
    // The document now stands for the link, so a reload must not add it again.
    history.replaceState(null, "", location.pathname + location.search);
    if (link.complaint) notify(link.complaint);
    else if (earlier) {
      const back = button(`Go to “${earlier.name}”`, () => this.#inTurn(() => this.#open(earlier.id)));
      notify("You have opened this link before, and that work is kept.", back);
    }
    return true;
  }

  async #share() {
    const { desk, homework } = this.#current;
    const ofProgram = async () => ({
      fields: { ...(await desk.languageFields()), program: desk.program.text, step: desk.work.position.step },
      remark: "",
    });
    const { fields, remark } = await (homework?.isShown ? homework.sheet.link() : ofProgram());
    await offerLink(writeLink(fields), remark);
  }

  async #openFiles(files: File[]) {
    const { desk } = this.#current;
    const opened = await documentsOf(await decodeAll(files, desk), desk);
    for (const [index, { contents, replays }] of opened.entries()) {
      // One that is not shown has its command waiting at the prompt.
      const isLast = index === opened.length - 1;
      await this.#add(replays && !isLast ? { ...contents, entry: `:replay ${replays}` } : contents);
      if (replays && isLast) this.#tell(`:replay ${replays}`);
      if (contents.name && Object.hasOwn(contents.rules ?? {}, contents.name)) this.#current.workbench.showTab("rules");
    }
    if (opened.length > 1)
      notifyUntilChange(`Opened ${opened.length} documents. The menu of documents has the others.`);
  }

  async #addFiles(files: File[]) {
    const { desk } = this.#current;
    const names = addFiles(await decodeAll(files, desk), desk);
    if (names.length > 0) notifyUntilChange(`This document now has ${names.join(", ")}.`);
  }

  #tell(command: string) {
    const { homework, workbench } = this.#current;
    homework?.show(false);
    workbench.repl.command(() => command);
  }
}
