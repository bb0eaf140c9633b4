// What the three kinds of homework have in common, as the rest of the page sees them.

import type { Contents } from "../documents/contents";
import type { LinkFields } from "../link";
import type { Download } from "../transfers";

export type Sheet = {
  title: string;
  element: HTMLElement;
  downloads: Download[];
  /** The fields of a link that sets the same work, and what must be said of that link. */
  link(): Promise<{ fields: LinkFields; remark: string }>;
  focus(): void;
};

export type AddDocument = (contents: Partial<Contents>) => void;
