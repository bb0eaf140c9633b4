// `#lang=L&program=TEXT&step=N`, and `&rules=TEXT` for a language of one's own.

export type Link = { lang: string | null; program: string | null; step: number; rules: string | null };

export function readLink(hash: string): Link | null {
  // A `+` in a program is far more likely a sum than a space.
  const fields = new URLSearchParams(hash.replace(/^#/, "").replaceAll("+", "%2B"));
  const [lang, program, rules, step] = ["lang", "program", "rules", "step"].map((name) => fields.get(name));
  if (lang === null && program === null && rules === null) return null;
  return { lang, program, rules, step: /^\d+$/.test(step ?? "") ? Math.min(Number(step), Number.MAX_SAFE_INTEGER) : 0 };
}

/** Chat programs end a link at a bracket or a quote, so those are encoded too. Half a surrogate pair cannot be. */
const encoded = (text: string) =>
  encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\ufffd")).replace(
    /[!'()*~]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  );

export function writeLink({ lang, program, rules, step }: Link): string {
  const fields = Object.entries({ lang, rules, program, step }).filter(([, value]) => value !== null);
  return `#${fields.map(([name, value]) => `${name}=${encoded(`${value}`)}`).join("&")}`;
}
