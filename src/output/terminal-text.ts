// Controls, line separators, and the marks that reorder text or have no width of their own.
const UNPRINTABLE = /[\p{Cc}\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The text with whatever a terminal would obey or hide written as a JSON escape. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => SHORT_ESCAPES[mark] ?? unicodeEscape(mark));
}

/** JSON that is safe to show, with bigints as decimal strings. */
export function jsonOf(value: unknown): string {
  return printable(
    JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part)),
  );
}

/** The text as it is, or as a JSON string where it could be misread among other words. */
export function wordOf(text: string): string {
  return /^[^\s"]+$/.test(text) && printable(text) === text ? text : jsonOf(text);
}
