// Cuts a line into words, and counts positions as AIMMS does: one a character, tabs to every 8th.

export interface Word {
  text: string;
  left: number;
}

const TAB_SIZE = 8;
const QUOTED = String.raw`'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"`;
const BRACKETED = String.raw`\((?:${QUOTED}|[^()'"])*\)| ?\[[^\[\]]*\]|\{[^{}]*\}`;
const RANGE = String.raw` ?\.\. ?| by (?=\d)`;
const WORD = new RegExp(
  String.raw`[!;}].*|/\*.*?(?:\*/|$)|(?=\S)(?:${QUOTED}|${BRACKETED}|${RANGE}|[^\s!;}])+`,
  "gi",
);
const UNEVEN = /[\t\ud800-\udbff]/;

export function width(text: string): number {
  return UNEVEN.test(text) ? [...text].length : text.length;
}

export const right = ({ text, left }: Word) => left + width(text);

export function slice(text: string, from: number, to?: number): string {
  return [...text].slice(from, to).join("");
}

const advance = (at: number, character: string) =>
  character === "\t" ? at + TAB_SIZE - (at % TAB_SIZE) : at + 1;

/** Both conversions go on past the end of the line, as if it had blanks there. */
export function positionOf(line: string, offset: number): number {
  if (!UNEVEN.test(line)) return offset;
  return [...line.padEnd(offset).slice(0, offset)].reduce(advance, 0);
}

export function offsetOf(line: string, position: number): number {
  let [offset, at] = [0, 0];
  for (const character of line) {
    if (at >= position) return offset;
    [offset, at] = [offset + character.length, advance(at, character)];
  }
  return offset + Math.max(position - at, 0);
}

export function wordsOf(line: string, pattern = WORD): Word[] {
  const isEven = !UNEVEN.test(line);
  return Array.from(line.matchAll(pattern), ({ 0: text, index }) => ({
    text,
    left: isEven ? index : positionOf(line, index),
  }));
}

/** Two blanks part phrases, unless they are quoted. */
export const PHRASE = new RegExp(String.raw`(?=\S)(?:${QUOTED}|\S| (?=\S))+`, "g");

/** A comment, or what closes the table. */
export const isNote = (text: string) => /^(?:[!;}]|\/\*)/.test(text);

/** Also the start of a number, as it is typed. */
export function isNumber(text: string): boolean {
  return /^(?:[-+]|[-+]?[\d.]+(?:e[-+]?\d*)?|[-+]?INF|NA|ZERO)$/i.test(text);
}

/** Whether a quote or a bracket has been opened and not yet closed. */
export function isOpen(text: string): boolean {
  return /(?:^|[\s(,])['"]|[([]/.test(text.replace(new RegExp(`${QUOTED}|${BRACKETED}`, "g"), "_"));
}

export function needsQuotes(text: string): boolean {
  return (
    /^\p{L}[\p{L}\p{M}\p{N}_.&+-]*(?: [\p{L}\p{M}\p{N}_.&+-]+)+$/u.test(text) && !/\.\./.test(text)
  );
}
