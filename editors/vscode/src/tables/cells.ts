// Edits the cells of one table, and leaves every other entry in its column.
import { Obstacle, place, slide } from "./layout";
import { type Cell, GAP, type Row, shown, type Table } from "./table";
import { isNumber, isOpen, needsQuotes, PHRASE, right, slice, width, wordsOf } from "./words";

/** A place that follows its cell when columns move. The offset may lie outside the text. */
export interface Spot {
  row: Row;
  slot: number;
  offset: number;
}

/** Only what means the same in every locale is pasted without the server. */
const PLAIN_NUMBER = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?)?$/;

export class Cells {
  /** The cells that have been typed in and not yet left, and whether a blank typed next is theirs. */
  private readonly typed = new Map<Cell, { row: Row; takesBlank: boolean }>();

  constructor(
    readonly table: Table,
    readonly warn: (message: string) => void,
  ) {}

  cell = ({ row, slot }: Pick<Spot, "row" | "slot">) => this.table.content(row).cells[slot] as Cell;
  isTypedIn = (spot: Spot) => this.typed.has(this.cell(spot));

  position(spot: Spot): number {
    const cell = this.cell(spot);
    return (cell.text ? shown(cell) : (this.table.heads[spot.slot]?.left ?? 0)) + spot.offset;
  }

  spotAt(row: Row, position: number): Spot | undefined {
    const { table } = this;
    let slot = table.slotAt(row, position);
    const { cells } = table.content(row);
    const before = cells.findIndex(
      (cell) => this.typed.get(cell)?.takesBlank && cell.text && right(cell) + 1 === position,
    );
    const startsNext =
      cells[before + 1]?.text === "" && table.extent(row, before + 1)[0] <= position;
    if (before >= 0 && !startsNext) slot = before;
    if (slot === undefined) return undefined;
    return { row, slot, offset: position - this.position({ row, slot, offset: 0 }) };
  }

  /** In the header, a word that is begun apart from the others heads a new column. */
  startColumn(position: number): void {
    const { table } = this;
    const { header, heads } = table;
    const spot = this.spotAt(header, position);
    const cell = spot && this.cell(spot);
    const reach = cell ? width(cell.text) + Number(this.typed.get(cell)?.takesBlank ?? 0) : 0;
    if (spot && (cell?.text ? spot.offset >= 0 && spot.offset <= reach : spot.slot)) return;
    const labels = table.nearby(header).map((row) => right(table.content(row).cells[0] as Cell));
    if (!table.isComposite && position < Math.max(0, ...labels)) return;
    if (table.content(header).notes.some((note) => note.left < position && note.text !== "+"))
      return;
    const slot = Math.max(
      heads.filter(({ left }) => left < position).length,
      table.isComposite ? 0 : 1,
    );
    const contents = table.rows
      .filter(({ kind }) => kind === "cells")
      .map((row) => table.content(row));
    for (const { cells } of contents) cells.splice(slot, 0, { text: "", left: position });
  }

  /** Gives a cell a new text, which starts at `left` unless its column has another place for it. */
  private write(spot: Spot, text: string, left: number, settle = false): void {
    const { table } = this;
    const { row, slot } = spot;
    if (row === table.header) for (const each of table.rows) table.content(each);
    const cell = this.cell(spot);
    const old = { ...cell };
    Object.assign(cell, { text, left });
    // Real blanks, so that a click can reach the blank cells at the end of this row.
    const content = table.content(row);
    content.length = content.cells.at(-1)?.text ? Math.min(content.length, left) : table.end;
    if (!text) table.draw(row);
    else this.guarded(() => place(table, row, slot, old, settle));
  }

  private guarded(move: () => unknown): unknown {
    try {
      return move();
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      return this.warn(error.message);
    }
  }

  /** The cells that a stretch of a row has a part of, each with the ends of that part. */
  private *parts(from: Spot, to: Spot): Generator<[Spot, number]> {
    for (let slot = from.slot; slot <= to.slot; slot++) {
      const size = width(this.cell({ ...from, slot }).text);
      const start = slot === from.slot ? Math.max(from.offset, 0) : 0;
      const end = slot === to.slot ? Math.min(to.offset, size) : size;
      if (start < end) yield [{ ...from, slot, offset: start }, end];
    }
  }

  /** The cell that a selection is meant for, although it may begin among the blanks before that. */
  aim(from: Spot, to: Spot): Spot {
    const [first] = this.parts(from, to);
    const isBeyond = from.slot < to.slot && this.cell(from).text;
    const isBlank =
      !this.cell(from).text && from.offset < width(this.table.heads[from.slot]?.text ?? "");
    if (first && !isBlank) return first[0];
    return isBeyond ? { ...from, slot: from.slot + 1, offset: 0 } : from;
  }

  /** Where the phrases of a text go. An obstacle if one has no blank cell to go to. */
  spread(from: Spot, to: Spot, text: string): [Spot, string][] {
    const { table } = this;
    const [first, ...others] = wordsOf(text, PHRASE);
    if (!first || !others.length) return [];
    const start = this.aim(from, to);
    const head = table.heads[start.slot] as Cell;
    const distance =
      isNumber(first.text) && start.slot ? right(head) - right(first) : head.left - first.left;
    const isCleared = (slot: number) =>
      [...this.parts(from, to)].some(([part, end]) => {
        return part.slot === slot && !part.offset && end === width(this.cell(part).text);
      });
    let previous = start.slot;
    return others.map((word) => {
      const middle = distance + (word.left + right(word)) / 2;
      const slot = table.heads.findIndex(
        (each) => each.left - 1 <= middle && middle <= right(each) + 1,
      );
      if (slot <= previous || (this.cell({ ...from, slot }).text && !isCleared(slot))) {
        throw new Obstacle(`Nothing was put in: ${word.text} has no blank cell to go to.`);
      }
      previous = slot;
      return [{ ...from, slot, offset: 0 }, word.text];
    });
  }

  /** Replaces a stretch of a row, and tells where the cursor is then. */
  replace(from: Spot, to: Spot, text: string): Spot {
    const others = this.spread(from, to, text);
    const parts = [...this.parts(from, to)];
    const target = this.aim(from, to);
    const isInsertion = from.slot === to.slot && from.offset === to.offset;
    if (!parts.length && !text.trim()) return this.passBlanks(from, to, text, isInsertion);

    const word = others.length ? (wordsOf(text, PHRASE)[0]?.text ?? "") : text;
    const end = parts.find(([part]) => part.slot === target.slot)?.[1] ?? target.offset;
    for (const [part, partEnd] of parts)
      if (part.slot !== target.slot) this.splice(part, partEnd, "");
    const isInside = target.offset > 0 && end < width(this.cell(target).text);
    const isEdge = isInside || word.trim().length < 2 || /^\/\*|\*\/$/.test(word.trim());
    const cursor = this.splice(target, end, isEdge ? word : word.trim());
    for (const [spot, other] of others) this.set(spot, other);
    return cursor;
  }

  private splice(spot: Spot, end: number, insertion: string): Spot {
    const cell = this.cell(spot);
    const [size, position] = [width(cell.text), this.position(spot)];
    const blanks = (count: number) => " ".repeat(size ? Math.max(count, 0) : 0);
    const head = slice(cell.text, 0, Math.max(spot.offset, 0)) + blanks(spot.offset - size);
    const whole = head + insertion + blanks(-end) + slice(cell.text, Math.max(end, 0));
    const text = isOpen(whole) ? whole.trimStart() : whole.trim();
    const indent = text ? whole.length - whole.trimStart().length : 0;
    // Blanks part the words of a header, unless they are typed over one that was there.
    const isReplaced = size > 0 && spot.offset <= 0 && end >= size;
    const takesBlank =
      spot.row !== this.table.header || isReplaced || this.typed.get(cell)?.takesBlank;
    this.typed.set(cell, { row: spot.row, takesBlank: Boolean(takesBlank) });

    const column = this.table.heads[spot.slot] as Cell;
    const isFarLabel =
      !size && !spot.slot && !this.table.isComposite && position > column.left + GAP;
    const left = size ? Math.min(cell.left, position) : isFarLabel ? column.left : position;
    this.write(spot, text, left + indent);
    if (text) return { ...spot, offset: width(head + insertion) - indent };
    return { ...spot, offset: Math.min(Math.max(position - column.left, 0), width(column.text)) };
  }

  /** Blanks that are typed or deleted move the cursor, and at most the cell right after it. */
  private passBlanks(from: Spot, to: Spot, text: string, isInsertion: boolean): Spot {
    const cell = this.cell(to);
    const size = width(cell.text);
    if (isInsertion && from.offset > 0 && (from.offset < size || isOpen(cell.text))) {
      return this.splice(from, from.offset, text);
    }
    const distance = text.length - (this.position(to) - this.position(from));
    if (size && !to.offset && Math.abs(distance) === 1) {
      const hasSlid = this.guarded(() => slide(this.table, to.row, to.slot, distance));
      if (hasSlid || from.slot === to.slot) return to;
    }
    const next = this.table
      .content(from.row)
      .cells.slice(from.slot + 1)
      .find((each) => each.text);
    const isBlocked =
      next && from.offset > size && this.position(from) + text.length >= shown(next);
    return isBlocked ? from : { ...from, offset: from.offset + text.length };
  }

  set(spot: Spot, text: string): void {
    const cell = this.cell(spot);
    const left = cell.text ? cell.left : this.position({ ...spot, offset: 0 });
    this.write(spot, text, left, true);
  }

  /** Pastes a block of plain numbers over cells that are there. False for any other block. */
  fill({ row, slot }: Spot, block: string[][]): boolean {
    const { table } = this;
    const below = table.rows.slice(table.rows.indexOf(row));
    const rows = below.filter((each) => each.kind === "cells" && each.line.wanted.trim());
    const fits = (texts: string[]) =>
      slot + texts.length <= table.heads.length && texts.every((text) => PLAIN_NUMBER.test(text));
    const isAmongValues = slot > 0 && rows[0] === row && row !== table.header;
    if (!isAmongValues || rows.length < block.length || !block.every(fits)) return false;
    for (const [down, texts] of block.entries()) {
      for (const [across, text] of texts.entries()) {
        this.set({ row: rows[down] as Row, slot: slot + across, offset: 0 }, text);
      }
    }
    return true;
  }

  /** Quotes what has been typed if it needs that, and with `align` lines it up with its column. */
  leave(align: boolean, cursors: Spot[] = []): void {
    const { table } = this;
    for (const [cell, { row }] of this.typed) {
      const spot = { row, slot: table.content(row).cells.indexOf(cell), offset: 0 };
      const isString = table
        .nearby(row)
        .some((each) => this.cell({ ...spot, row: each }).text[0] === '"');
      const quote = needsQuotes(cell.text) ? (isString && row !== table.header ? '"' : "'") : "";
      if (cell.text && (quote || align))
        this.write(spot, quote + cell.text + quote, cell.left, align);
      for (const cursor of cursors) if (quote && this.cell(cursor) === cell) cursor.offset++;
    }
    this.typed.clear();
  }

  /** A row that is commented out keeps its positions: the `!` counts as a blank. */
  static commented(line: string): string | undefined {
    return line.startsWith(" ") ? `!${line.slice(1)}` : undefined;
  }

  /** Another editor may have pushed the row aside when it put the `!` in. */
  uncommented(line: string, plain: string): string {
    const { heads } = this.table;
    const flush = (text: string) =>
      this.table.read(text).cells.filter((cell, slot) => {
        const head = heads[slot] as Cell;
        return cell.text && (cell.left === head.left || right(cell) === right(head));
      }).length;
    const kept = line.replace("!", " ");
    return flush(kept) >= flush(plain) ? kept : plain;
  }
}
