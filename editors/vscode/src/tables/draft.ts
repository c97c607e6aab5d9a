// Holds a document twice: as the editor has it, and as it should be once our edits have arrived.

/** A line belongs to one of the two texts, or to both. */
export interface Line {
  real: string;
  wanted: string;
}

export interface Place {
  line: number;
  character: number;
}

export interface Span {
  start: Place;
  end: Place;
}

export interface Change extends Span {
  text: string;
}

type Side = keyof Line;
type Difference = [start: number, end: number, text: string];

const LINE_END = /\r\n?|\n/;
/** Past this many changed lines, they are replaced whole: VS Code is slow with many edits. */
export const MANY_LINES = 500;

export const compare = (a: Place, b: Place) => a.line - b.line || a.character - b.character;
export const isEmpty = ({ start, end }: Span) => !compare(start, end);
export const areEqual = (a: Span, b: Span) => !compare(a.start, b.start) && !compare(a.end, b.end);
export const spanAt = (line: number, from: number, to = from): Span => ({
  start: { line, character: from },
  end: { line, character: to },
});

/** Where a place is after some changes, given from the last to the first. */
export function after(place: Place, changes: readonly Change[]): Place {
  let { line, character } = place;
  for (const { start, end, text } of changes) {
    if (compare({ line, character }, start) < 0) continue;
    const parts = text.split(LINE_END);
    if (compare({ line, character }, end) < 0) ({ line, character } = end);
    const last = (parts.length > 1 ? 0 : start.character) + (parts.at(-1)?.length ?? 0);
    if (line === end.line) character += last - end.character;
    line += start.line + parts.length - 1 - end.line;
  }
  return { line, character };
}

/** Touches no word that both lines have at their start or end, so cursors and marks stay on it. */
function differences(old: string, wanted: string): Difference[] {
  const [olds, news] = [old.split(/(\S+)/), wanted.split(/(\S+)/)];
  const isSame = (a: number, b: number) => olds.at(a) === news.at(b);
  const shorter = Math.min(olds.length, news.length);
  let [first, last] = [1, 1];
  while (first < shorter && isSame(first, first)) first += 2;
  if (first < Math.max(olds.length, news.length)) {
    // Equal words in other places may be other entries, so here the blanks must agree too.
    for (first = 0; first < shorter - 1 && isSame(first, first); ) first++;
    while (first + last < shorter && isSame(-last, -last)) last++;
    for (const parts of [olds, news]) {
      parts.splice(first, 0, parts.splice(first, parts.length - last + 1 - first).join(""));
    }
  }
  let offset = 0;
  return olds.flatMap((part, index): Difference[] => {
    const [start, text] = [offset, news[index] ?? ""];
    offset += part.length;
    if (part === text) return [];
    let same = 0;
    while (part[same] === " " && text[same] === " ") same++;
    return [[start + same, offset, text.slice(same)]];
  });
}

function hash(text: string): number {
  let sum = 1;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return Math.imul(sum ^ (sum >>> 15), 0x2c1b3c6d);
}

export class Draft {
  real: Line[];
  wanted: Line[];
  /** The same number whenever the editor has the same text. */
  state = 0;

  constructor(text: string) {
    this.real = text.split(LINE_END).map((line) => ({ real: line, wanted: line }));
    this.wanted = [...this.real];
  }

  get isSettled(): boolean {
    const { real, wanted } = this;
    const isKept = (line: Line, at: number) => line === wanted[at] && line.real === line.wanted;
    return real.length === wanted.length && real.every(isKept);
  }

  text(side: Side, line: number): string {
    return this[side][line]?.[side] ?? "";
  }

  /** Changes are given from the last to the first. */
  apply(side: Side, changes: readonly Change[]): void {
    for (const { start, end, text } of changes) {
      const lines = this[side];
      const old = lines.slice(start.line, end.line + 1);
      const head = this.text(side, start.line).padEnd(text ? start.character : 0);
      const tail = this.text(side, end.line).slice(end.character);
      const texts = (head.slice(0, start.character) + text + tail).split(LINE_END);
      if (side === "real") {
        for (const line of old) this.state -= hash(line.real);
        for (const line of texts) this.state += hash(line);
      }
      const made = texts.map((each, at) =>
        Object.assign(old[at] ?? { real: "", wanted: "" }, { [side]: each }),
      );
      if (made.length !== old.length) {
        this[side] = lines.slice(0, start.line).concat(made, lines.slice(end.line + 1));
      }
    }
  }

  /** The editor's text is as it should be. */
  accept(): void {
    for (const line of this.real) line.wanted = line.real;
    this.wanted = [...this.real];
  }

  /** Our edits have arrived. `lines` were the wanted ones then, and live on in the tables. */
  arrive(edits: readonly Change[], lines: Line[]): void {
    this.apply("real", edits.toReversed());
    const texts = this.real.map((line) => line.real);
    this.real = lines;
    for (const [at, line] of lines.entries()) line.real = texts[at] ?? "";
  }

  toWanted({ line, character }: Place): Place {
    const wanted = new Set(this.real[line] === this.wanted[line] ? [this.real[line]] : this.wanted);
    const kept = this.real.slice(0, line + 1).findLast((each) => wanted.has(each));
    if (!kept) return { line: 0, character: 0 };
    let growth = 0;
    for (const [start, end, text] of differences(kept.real, kept.wanted)) {
      if (character >= end) growth += text.length - (end - start);
      else if (character > start) growth += Math.min(start + text.length - character, 0);
    }
    const isGone = kept !== this.real[line];
    return {
      line: this.wanted.indexOf(kept),
      character: isGone ? kept.wanted.length : character + growth,
    };
  }

  /** What makes the editor's text the wanted one, from the first edit to the last. */
  edits(cursorLine: number): Change[] {
    const { real, wanted } = this;
    const isMany = wanted.filter((line) => line.real !== line.wanted).length > MANY_LINES;
    const edits: Change[] = [];
    const endOf = (line: number) => ({ line, character: this.text("real", line).length });
    const add = (edit: Change) => {
      const last = edits.at(-1);
      if (!last || compare(last.end, edit.start)) edits.push(edit);
      else Object.assign(last, { end: edit.end, text: last.text + edit.text });
    };
    let shared: Set<Line> | undefined;
    for (let [r, w] = [0, 0]; r < real.length || w < wanted.length; ) {
      const [line, other] = [real[r], wanted[w]];
      if (line !== other) shared ??= new Set(wanted);
      if (line && line === other) {
        if (line.real !== line.wanted && isMany && r && r !== cursorLine) {
          add({ start: endOf(r - 1), end: endOf(r), text: `\n${line.wanted}` });
        } else if (line.real !== line.wanted) {
          for (const [start, end, text] of differences(line.real, line.wanted)) {
            add({ ...spanAt(r, start, end), text });
          }
        }
        [r, w] = [r + 1, w + 1];
      } else if (line && !shared?.has(line))
        add({ start: endOf(r - 1), end: endOf(r++), text: "" });
      else add({ start: endOf(r - 1), end: endOf(r - 1), text: `\n${wanted[w++]?.wanted}` });
    }
    return edits;
  }
}
