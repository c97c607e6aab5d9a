// Reads the block of a table around a line into cells, and draws its rows again.
import type { Line } from "./draft";
import { isNote, isNumber, PHRASE, positionOf, right, type Word, wordsOf } from "./words";

export const GAP = 2;
const NEARBY = 40;
const CAPTION_ROWS = 5;
const OPENING = /\bdata\s*table\s*$|^\s*composite\s*table\s*:?\s*$/i;
/** Only such lines need a closer look to find where a block starts and ends. */
const SPECIAL = /[!;{}]|:=|\/\*|\*\/|table|^\s*(?:\+|$)/i;

export interface Cell extends Word {
  /** How far a neighbour without room has pushed it to the right. */
  push?: number;
}

export interface Content {
  /** One for each column, with an empty text if it is blank. */
  cells: Cell[];
  /** Comments, a `+`, and what closes the table. */
  notes: Cell[];
  /** Entries under no column, or under two. */
  strays: Cell[];
  /** Up to here the line is filled with blanks. */
  length: number;
}

export interface Row {
  line: Line;
  kind: "cells" | "comment";
  content?: Content;
}

export const shown = (cell: Cell) => cell.left + (cell.push ?? 0);
export const overlap = (a: Word, b: Word) => a.left < right(b) && b.left < right(a);
export const indentOf = (line: string) => /^[ \t]*/.exec(line)?.[0] ?? "";

function codeOf(line: string): string {
  const words = wordsOf(line).filter(({ text }) => !/^(?:!|\/\*)/.test(text));
  return words.map(({ text }) => text.replace(/^(['"]).*\1$/, "_")).join(" ");
}

const closes = (code: string) => /(?:^| )[;}]|:=|\{$/.test(code);

/** The line with the keywords of the table that `at` is in, and whether that is composite. */
export function openingOf(lines: readonly Line[], at: number): [number, boolean] | undefined {
  for (let line = at; line >= 0; line--) {
    const text = lines[line]?.wanted ?? "";
    const code = SPECIAL.test(text) ? codeOf(text) : "";
    if (OPENING.test(code)) return [line, /^composite/i.test(code)];
    if (line < at && closes(code)) break;
  }
  return undefined;
}

export class Table {
  /** The header first. An empty line counts as a row. */
  readonly rows: Row[] = [];
  readonly heads: Cell[];
  /** Comment lines above the header, which may give units. */
  readonly captions: Row[] = [];
  readonly header: Row;

  /** In a DATA TABLE, column 0 holds the row identifiers. */
  private constructor(
    header: Row,
    rows: Row[],
    readonly isComposite: boolean,
    readonly indent: string,
    /** The header of the next block, and a line of the one before. */
    readonly neighbours: { next?: Line; previous?: Line },
  ) {
    const at = rows.indexOf(header);
    [this.header, this.captions, this.rows] = [header, rows.slice(0, at), rows.slice(at)];
    const text = header.line.wanted;
    const words = wordsOf(text);
    const notes = words.filter((word, index) => isNote(word.text) || (!index && word.text === "+"));
    this.heads = words.filter((word) => !notes.includes(word));
    if (!isComposite) this.heads.unshift(this.takeCaption());
    header.content = { cells: this.heads, notes, strays: [], length: lengthOf(text) };
  }

  static at(lines: readonly Line[], at: number): Table | undefined {
    const [opening, isComposite] = openingOf(lines, at) ?? [at, false];
    const neighbours: Table["neighbours"] = {};
    let [rows, header, inComment]: [Row[], Row | undefined, boolean] = [[], undefined, false];
    for (let number = opening + 1; opening < at && number < lines.length; number++) {
      const line = lines[number] as Line;
      const text = line.wanted;
      if (inComment) {
        inComment = !text.includes("*/");
        continue;
      }
      const isSpecial = SPECIAL.test(text);
      const code = isSpecial ? codeOf(text) : "_";
      if (/^[;}]|:=/.test(code) || OPENING.test(code)) break;
      if (header && /^\+(?: |$)/.test(code)) {
        if (number > at) {
          neighbours.next = code === "+" ? lines[number + 1] : line;
          break;
        }
        [neighbours.previous, rows, header] = [header.line, [], undefined];
      }
      const hasCells = code !== "" && code !== "+";
      const isEmptyRow = header && !text.trim();
      const row: Row = { line, kind: hasCells || isEmptyRow ? "cells" : "comment" };
      rows.push(row);
      if (hasCells) header ??= row;
      if (closes(code)) break;
      inComment = isSpecial && /^\/\*(?!.*\*\/$)/.test(wordsOf(text).at(-1)?.text ?? "");
    }
    if (!header || rows.findIndex((row) => row.line === lines[at]) < rows.indexOf(header)) return;
    return new Table(header, rows, isComposite, indentOf(lines[opening]?.wanted ?? ""), neighbours);
  }

  /** Words of the header that stand above the row identifiers. */
  private takeCaption(): Cell {
    const firsts = this.nearby(this.header)
      .flatMap(({ line }) => wordsOf(line.wanted).slice(0, 1))
      .slice(0, CAPTION_ROWS);
    const isCaption = (head: Cell) => firsts.length && firsts.every((word) => overlap(word, head));
    const count = this.heads.slice(0, -1).findLastIndex(isCaption) + 1;
    const words = this.heads.splice(0, count);
    const left =
      words[0]?.left ?? firsts[0]?.left ?? positionOf(this.indent, this.indent.length) + GAP;
    const text = words.reduce((all, word) => all.padEnd(word.left - left) + word.text, "");
    return { text, left: Math.min(left, Math.max((this.heads[0]?.left ?? 0) - GAP, 0)) };
  }

  rowOf(line: Line | undefined): Row | undefined {
    return this.rows.find((row) => row.line === line);
  }

  /** The rows with cells around one, without it and without the header. */
  nearby(row: Row, reach = NEARBY): Row[] {
    const at = this.rows.indexOf(row);
    const around = this.rows.slice(Math.max(at - reach, 1), at + reach);
    return around.filter((each) => each !== row && each.kind === "cells");
  }

  /** A row is read when it is first needed, so all must be read before the header changes. */
  content(row: Row): Content {
    const text = row.line.wanted;
    row.content ??=
      row.kind === "cells"
        ? this.read(text)
        : { cells: [], notes: wordsOf(text, PHRASE), strays: [], length: lengthOf(text) };
    return row.content;
  }

  read(text: string): Content {
    const { heads, isComposite } = this;
    const cells: Cell[] = heads.map(({ left }) => ({ text: "", left }));
    const content: Content = { cells, notes: [], strays: [], length: lengthOf(text) };
    let previous: Cell | undefined;
    let slot = isComposite ? 0 : 1;
    for (const word of wordsOf(text)) {
      while (slot < heads.length && right(heads[slot] as Cell) <= word.left) slot++;
      const [head, next] = [heads[slot], heads[slot + 1]];
      const isUnder = head && overlap(word, head);
      const isLabel =
        !isComposite &&
        !previous &&
        slot === 1 &&
        !(isUnder && (isNumber(word.text) || word.left >= head.left));
      const cell = isLabel
        ? cells[0]
        : isUnder && !(next && overlap(word, next))
          ? cells[slot]
          : undefined;
      if (isNote(word.text) && (isLabel || !cell || cell.text || word.text[0] !== "/")) {
        content.notes.push(word);
        continue;
      }
      // A date, or a name without its quotes, is one cell of several words.
      const goesOn = previous && word.left === right(previous) + 1 && !isNumber(previous.text);
      if (previous && goesOn && (cell === previous || !isUnder)) previous.text += ` ${word.text}`;
      else if (cell && !cell.text) previous = Object.assign(cell, word);
      else {
        previous = word;
        content.strays.push(word);
      }
    }
    return content;
  }

  draw(row: Row): void {
    const { cells, notes, strays, length } = this.content(row);
    const pieces = cells.filter((cell) => cell.text);
    for (const loose of [...strays, ...notes]) {
      const isTail = row.kind === "cells" && /^[!;}]/.test(loose.text);
      const at = isTail ? -1 : pieces.findIndex((piece) => piece.left > loose.left);
      pieces.splice(at < 0 ? pieces.length : at, 0, loose);
    }
    // The margin keeps its tabs.
    const margin = indentOf(row.line.wanted).replace(/ +$/, "");
    const marginEnd = positionOf(margin, margin.length);
    let [text, end] = marginEnd <= (pieces[0]?.left ?? length) ? [margin, marginEnd] : ["", 0];
    for (const [index, piece] of pieces.entries()) {
      piece.push = Math.max(end + (index && piece.text[0] !== ";" ? 1 : 0) - piece.left, 0);
      text += " ".repeat(shown(piece) - end) + piece.text;
      end = right(piece) + piece.push;
    }
    row.line.wanted = text + " ".repeat(Math.max(length - end, 0));
  }

  filled(row: Row): Cell[] {
    return this.content(row).cells.filter((cell) => cell.text);
  }

  /** Where the last column ends. */
  get end(): number {
    return right(this.heads.at(-1) as Cell);
  }

  /** The stretch of a line that a cell takes up, or that its header does. */
  extent(row: Row, slot: number): [number, number] {
    const [cell, head] = [this.content(row).cells[slot], this.heads[slot]] as [Cell, Cell];
    if (!cell.text) return [head.left, right(head)];
    const own = [shown(cell), right(cell) + (cell.push ?? 0)] as const;
    return [Math.min(own[0], head.left), Math.max(own[1], right(head))];
  }

  /** The column that a position belongs to. None in a comment or a stray, or beyond the table. */
  slotAt(row: Row, position: number): number | undefined {
    const { cells, notes, strays } = this.content(row);
    const touches = (cell: Cell) =>
      cell.text && shown(cell) <= position && position <= right(cell) + (cell.push ?? 0);
    const own = cells.findIndex(touches);
    if (own >= 0) return own;
    const isPast = (note: Cell) => /^[!;}]/.test(note.text) && position > shown(note);
    const isIn = (note: Cell) => touches(note) && position > shown(note);
    if (row.kind !== "cells" || strays.some(touches) || notes.some((n) => isPast(n) || isIn(n)))
      return;
    if (!this.isComposite && !cells.some((cell) => cell.text) && !strays.length) return 0;
    let [nearest, least] = [0, Number.POSITIVE_INFINITY];
    for (const [slot, cell] of cells.entries()) {
      const [from, to] = this.extent(row, slot);
      // Of two that are as near, the blank one.
      const distance = Math.max(from - position, position - to, 0) - (cell.text ? 0 : 0.5);
      if (distance <= least) [nearest, least] = [slot, distance];
    }
    const last = cells.length - 1;
    return position >= this.extent(row, last)[1] + GAP && cells[last]?.text ? undefined : nearest;
  }
}

function lengthOf(line: string): number {
  return /[ \t]$/.test(line) ? positionOf(line, line.length) : 0;
}
