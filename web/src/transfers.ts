// Files and links, on their way in and out.

import { byId, element } from "../../src/render/export/html/elements.js";
import { notify } from "./notice";

export function download(name: string, text: string) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Hands over the files that are chosen with the Open button or dropped on the page. */
export function onFiles(open: (files: File[]) => void) {
  const chooser = byId("chooser") as HTMLInputElement;
  byId("open").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    open([...(chooser.files ?? [])]);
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

/** Shows the page's address, and copies it where the browser allows that. */
export async function offerLink() {
  const field = Object.assign(element("input", ""), {
    id: "link",
    value: location.href,
    readOnly: true,
    ariaLabel: "Link",
  });
  field.dataset.keepsKeys = "";
  notify("Copy this link:", field);
  field.focus();
  field.select();
  const label = field.previousElementSibling as HTMLElement;
  await navigator.clipboard?.writeText(field.value).then(
    () => label.replaceChildren("Link copied:"),
    () => {},
  );
}
