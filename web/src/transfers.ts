// Files and links, on their way in and out.

import { byId, element } from "../../src/render/export/html/elements.js";
import { notify, notifyUntilChange } from "./notice";

/** An item of the Download menu. */
export type Download = [value: string, label: string, action: () => unknown];

export function download(name: string, text: string) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Asks for files. Nothing happens if none is chosen. */
export function chooseFiles(take: (files: File[]) => void) {
  const chooser = byId("chooser") as HTMLInputElement;
  takeChosen = take;
  chooser.click();
}

let takeChosen: ((files: File[]) => void) | null = null;

/** Hands over the files that are chosen with the Open button or dropped on the page. */
export function onFiles(open: (files: File[]) => void) {
  const chooser = byId("chooser") as HTMLInputElement;
  byId("open").addEventListener("click", () => chooseFiles(open));
  chooser.addEventListener("change", () => {
    (takeChosen ?? open)([...(chooser.files ?? [])]);
    takeChosen = null;
    // The same file can then be chosen again.
    chooser.value = "";
  });
  const dragged = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    // The editor would paste the file, and the browser would leave the page for it.
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") open([...event.dataTransfer.files]);
  };
  addEventListener("dragover", dragged, true);
  addEventListener("drop", dragged, true);
}

/** Firefox opens no address that is longer than this. */
const LONGEST_LINK = 1 << 20;

/** Shows a link, and copies it where the browser allows that. */
export async function offerLink(link: string, remark = "") {
  if (link.length > LONGEST_LINK) {
    return notify("This is too long for a link that every browser can open. Use Download, and share the files.");
  }
  const field = Object.assign(element("input", ""), { id: "link", value: link, readOnly: true, ariaLabel: "Link" });
  field.dataset.keepsKeys = "";
  notifyUntilChange(`${remark}Copy this link:`, field);
  field.focus();
  field.select();
  const label = field.previousElementSibling as HTMLElement;
  await navigator.clipboard?.writeText(link).then(
    () => label.replaceChildren(`${remark}Link copied:`),
    () => {},
  );
}
