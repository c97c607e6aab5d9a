// Where Tab, Enter, the arrows and the mouse lead in a table. They may have to make the cell.
import { Cells, type Spot } from "./cells";
import type { Draft, Line } from "./draft";
import { shift } from "./layout";
import { type Cell, GAP, indentOf, openingOf, type Row, Table } from "./table";
import { isNote, isNumber, right, width, wordsOf } from "./words";

/** The first column of a new DATA TABLE leaves this much room for the row identifiers. */
const LABEL_ROOM = 6;

export type Key = "next" | "previous" | "down" | "up";

/** A stretch of a line, in positions. */
export interface Stop {
  line: Line;
  from: number;
  to: number;
}

export class Move {
  private readonly table: Table;

  constructor(
    private readonly draft: Draft,
    private readonly cells: Cells,
    private readonly here: Spot,
  ) {
    this.table = cells.table;
  }

  private go(row: Row, slot: number): Stop {
    const spot = { row, slot, offset: 0 };
    const { text } = this.cells.cell(spot);
    const from = this.cells.position(spot);
    if (!text) this.reach(row, right(this.table.heads[slot] as Cell));
    return { line: row.line, from, to: from + width(text) };
  }

  /** Fills a row with real blanks, and moves a comment or a `;` out of a blank cell. */
  private reach(row: Row, to: number): void {
    const content = this.table.content(row);
    const tail = content.notes.find(
      ({ text, left }) => text[0] !== "/" && text !== "+" && left <= to,
    );
    if (tail) tail.left = to + GAP;
    const length = Math.max(to, this.table.end);
    if (!tail && width(row.line.wanted) >= length) return;
    content.length = tail ? 0 : length;
    this.table.draw(row);
  }

  private rowFrom(step: 1 | -1): Row | undefined {
    const { rows } = this.table;
    for (let at = rows.indexOf(this.here.row) + step; rows[at]; at += step) {
      if (rows[at]?.kind === "cells" && rows[at]?.line.wanted.trim()) return rows[at];
    }
    return undefined;
  }

  /** Names are skipped, so that going on typing overwrites none. */
  private firstValue(row: Row): number {
    const { heads, isComposite } = this.table;
    const { cells } = this.table.content(row);
    const isName = ({ text }: Cell, slot: number) =>
      text &&
      (!slot || (isComposite && (!isNumber(text) || /^\p{Ll}\w*$/u.test(heads[slot]?.text ?? ""))));
    const slot = cells.findIndex((cell, at) => !isName(cell, at));
    return slot < 0 ? cells.length - 1 : slot;
  }

  private newRow(above = false): Stop {
    const { table } = this;
    const { row } = this.here;
    const [label, first] = table.heads as [Cell, Cell?];
    const isFirst = !table.isComposite && row === table.header && !this.rowFrom(1);
    if (isFirst && first) shift(table, 1, Math.max(label.left + LABEL_ROOM - first.left, 0));
    const labels = [row, ...table.nearby(row, 3)].map(
      (each) => table.content(each).cells[0] as Cell,
    );
    const left = labels.find(({ text }) => text)?.left ?? label.left;
    const margin = indentOf(row.line.wanted).replace(/ +$/, "");
    const texts = [margin + " ".repeat(Math.max(left - 8 * margin.length, 0))];
    const { notes } = table.content(row);
    if (!above && /^[;}]/.test(notes.at(-1)?.text ?? "")) {
      texts.push(table.indent + notes.pop()?.text);
      table.draw(row);
    }
    const at = table.rows.indexOf(row) + (above ? 0 : 1);
    const spare = above ? undefined : table.rows[at]?.line;
    if (spare?.wanted === texts[0] && spare?.wanted) return { line: spare, from: left, to: left };
    const [line] = insertLines(this.draft, row.line, texts, above);
    table.rows.splice(at, 0, { line, kind: "cells" });
    return { line, from: left, to: left };
  }

  private otherBlock(which: "next" | "previous"): Stop | undefined {
    const { wanted } = this.draft;
    const line = this.table.neighbours[which];
    const other = line && Table.at(wanted, wanted.indexOf(line));
    if (!other) return undefined;
    const cells = new Cells(other, this.cells.warn);
    const move = new Move(this.draft, cells, { row: other.header, slot: 0, offset: 0 });
    if (which === "next") return move.nextRow();
    const last = other.rows.findLast((row) => other.filled(row).length) ?? other.header;
    return move.go(last, other.heads.length - 1);
  }

  private nextRow(): Stop {
    const below = this.rowFrom(1);
    if (below) return this.go(below, this.firstValue(below));
    return (this.here.row !== this.table.header && this.otherBlock("next")) || this.newRow();
  }

  private firstSlot = (row: Row) => Number(row === this.table.header && !this.table.heads[0]?.text);

  next(): Stop {
    const { table, here } = this;
    const { row, slot, offset } = here;
    const isEmpty = !table.filled(row).length && !(table.isComposite && offset >= 0);
    if (isEmpty || (offset < 0 && this.cells.cell(here).text))
      return this.go(row, isEmpty ? 0 : slot);
    if (slot + 1 < table.heads.length) return this.go(row, slot + 1);
    const ends = table
      .nearby(row, table.rows.length)
      .map((each) => right(table.filled(each).at(-1) ?? (table.heads[0] as Cell)));
    if (row === table.header && this.cells.position(here) < table.end + GAP) {
      const from = ends.reduce((a, b) => Math.max(a, b), table.end) + GAP;
      this.reach(row, from);
      return { line: row.line, from, to: from };
    }
    return this.nextRow();
  }

  previous(): Stop {
    const { row, slot, offset } = this.here;
    const { text } = this.cells.cell(this.here);
    if (text && offset > width(text)) return this.go(row, slot);
    if (slot > this.firstSlot(row)) return this.go(row, slot - 1);
    const above = this.rowFrom(-1);
    return above
      ? this.go(above, this.table.heads.length - 1)
      : (this.otherBlock("previous") ?? this.go(row, slot));
  }

  up(): Stop {
    const above = this.rowFrom(-1) ?? this.here.row;
    return this.go(above, Math.max(this.here.slot, this.firstSlot(above)));
  }

  /** `began` is the column in which the Tabs before this key began. */
  down(isFillingIn: boolean, began: number | undefined): Stop | undefined {
    const { table, here } = this;
    const filled = table.filled(here.row);
    const [first, last, position] = [filled[0], filled.at(-1), this.cells.position(here)];
    if (!first || !last) return undefined;
    // Not while cells are filled in, but to make room, as in any text.
    if (!isFillingIn && position >= right(last) && this.cells.cell(here).text) return this.newRow();
    if (!isFillingIn && position <= first.left && here.row !== table.header)
      return this.newRow(true);
    const below = this.rowFrom(1);
    if (!below) return this.newRow();
    const isBack = began !== undefined && here.row !== table.header;
    return this.go(below, isBack ? Math.max(began, this.firstValue(below)) : here.slot);
  }
}

function insertLines(draft: Draft, beside: Line, texts: string[], above = false): [Line] {
  const lines = texts.map((wanted) => ({ real: "", wanted }));
  draft.wanted.splice(draft.wanted.indexOf(beside) + (above ? 0 : 1), 0, ...lines);
  return lines as [Line];
}

/** In a table that has only its keywords, leads to where the header belongs. */
export function startHeader(
  draft: Draft,
  number: number,
  position: number,
  key: Key,
): Stop | undefined {
  const [opening, isComposite] = openingOf(draft.wanted, number) ?? [];
  const line = draft.wanted[number];
  if (opening === undefined || !line) return undefined;
  const firstWord = (each: Line) =>
    wordsOf(each.wanted).find(({ text }) => !/^[!/]/.test(text))?.text;
  const following = draft.wanted.slice(opening + 1).find(firstWord);
  const isBare =
    !following || isNote(firstWord(following) ?? "") || following.wanted.includes(":=");
  if (!isBare || (following && draft.wanted.indexOf(following) <= number)) return undefined;
  const blanks =
    indentOf(draft.text("wanted", opening)) + " ".repeat(GAP + (isComposite ? 0 : LABEL_ROOM));
  const from = wordsOf(`${blanks}_`)[0]?.left ?? 0;
  if (key === "down" && number === opening && position >= width(line.wanted.trimEnd())) {
    return { line: insertLines(draft, line, [blanks])[0], from, to: from };
  }
  if (key !== "next" || line.wanted.trim()) return undefined;
  line.wanted = blanks;
  return { line, from, to: from };
}
