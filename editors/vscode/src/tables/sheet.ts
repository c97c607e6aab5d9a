// Carries out edits and keys on the wanted text of a document: by cells in a table, else plainly.
import { Cells, type Spot } from "./cells";
import {
  after,
  type Change,
  compare,
  type Draft,
  isEmpty,
  type Line,
  type Place,
  type Span,
  spanAt,
} from "./draft";
import { Obstacle } from "./layout";
import { type Key, Move, type Stop, startHeader } from "./moves";
import { indentOf, openingOf, Table } from "./table";
import { offsetOf, positionOf, width } from "./words";

/** Rows below and above a click that get their blanks with it. */
const IN_VIEW = 80;

export interface Host {
  warn(message: string): void;
  /** Has the server paste cells at the cursor. */
  paste(text: string): void;
}

/** A spot, with the cells of its table and the number of its line. */
export type Found = Spot & { cells: Cells; line: number };

export class Sheet {
  private tables: Cells[] = [];
  /** The lines to whose ends blanks may have been added. */
  readonly padded = new Set<Line>();

  constructor(
    readonly draft: Draft,
    private readonly host: Host,
  ) {}

  /** The wanted text has changed behind the tables' backs. */
  forget(): void {
    this.tables = [];
  }

  rowAt(number: number) {
    const line = this.draft.wanted[number];
    let cells = this.tables.find(({ table }) => table.rowOf(line));
    const table = cells ? undefined : Table.at(this.draft.wanted, number);
    if (table) {
      cells = new Cells(table, this.host.warn);
      this.tables.push(cells);
    }
    const row = cells?.table.rowOf(line);
    return cells && row && { cells, row };
  }

  /** The rows with cells on some lines. */
  *rowsIn(first: number, last: number) {
    let isOutside = false;
    for (let line = first; line <= Math.min(last, this.draft.wanted.length - 1); line++) {
      const found: ReturnType<Sheet["rowAt"]> = isOutside ? undefined : this.rowAt(line);
      if (found?.row.kind === "cells") yield { ...found, line };
      // Looking for the keywords above is slow in a long list, so it is done once.
      if (!found)
        isOutside =
          (isOutside || !this.isOpened(line)) && !/table/i.test(this.draft.text("wanted", line));
    }
  }

  position = ({ line, character }: Place) => positionOf(this.draft.text("wanted", line), character);

  find(place: Place): Found | undefined {
    const { cells, row } = this.rowAt(place.line) ?? {};
    const spot = row && cells?.spotAt(row, this.position(place));
    return spot && cells && { ...spot, cells, line: place.line };
  }

  placeOf(found: Found): Place {
    const position = Math.max(found.cells.position(found), 0);
    return { line: found.line, character: offsetOf(found.row.line.wanted, position) };
  }

  /** Whether a place is in a blank cell of a row that has others filled. */
  isBlank(found: Found | undefined): found is Found {
    return Boolean(
      found && !found.cells.cell(found).text && found.cells.table.filled(found.row).length,
    );
  }

  /** Whether a stretch is nothing but blanks between two cells of a sound row. */
  isGap({ start, end }: Span): boolean {
    const [from, to] = [this.find(start), this.find(end)];
    if (!from || from.row !== to?.row || from.slot === to.slot) return false;
    const isSound = !from.cells.table.content(from.row).strays.length;
    return isSound && !from.row.line.wanted.slice(start.character, end.character).trim();
  }

  /** Does something that may move columns, and tells where some selections are then. */
  private keeping(spans: Span[], act: (spots: Found[]) => void): Span[] {
    const places = spans.flatMap(({ start, end }) => [start, end]);
    const spots = places.map((place) => this.find(place));
    act(spots.filter((spot) => spot !== undefined));
    const moved = (at: number) => (spots[at] ? this.placeOf(spots[at]) : (places[at] as Place));
    return spans.map((_, at) => ({ start: moved(2 * at), end: moved(2 * at + 1) }));
  }

  /** The cursors have been moved by hand: what was typed is done, unless one is still in it. */
  leave(cursors: Span[], always = false): Span[] {
    const found = cursors[0] && this.find(cursors[0].start);
    if (!always && found?.cells.isTypedIn(found)) return cursors;
    const kept = this.keeping(cursors, (spots) => {
      for (const cells of this.tables)
        cells.leave(
          false,
          spots.filter((spot) => spot.cells === cells),
        );
    });
    this.forget();
    return kept;
  }

  /** Changes are given from the last to the first, here and below. The result has their ends. */
  plainly(changes: Change[]): Span[] {
    this.draft.apply("wanted", changes);
    this.forget();
    return changes.map(({ end }) => after(end, changes)).map((end) => ({ start: end, end }));
  }

  /** Nothing, unless the changes are all for cells. `cursors` are kept in place of their ends. */
  edit(changes: Change[], cursors?: Span[]): Span[] | undefined {
    if (changes.some(({ start, end }) => start.line !== end.line)) return undefined;
    if (changes.some(({ text }) => /[\t\r\n]/.test(text))) return this.paste(changes);
    const marked = changes.map((change) => this.marked(change));
    if (marked.every((text) => text !== undefined)) {
      const whole = ({ start: { line } }: Change, at: number) => ({
        ...spanAt(line, 0, this.draft.text("wanted", line).length),
        text: marked[at] ?? "",
      });
      const ends = this.plainly(changes.map(whole));
      return (
        cursors ??
        (changes[0]?.text === ";" ? ends : changes.map(({ start }) => spanAt(start.line, 1)))
      );
    }
    for (const change of changes) {
      const { cells, row } = this.rowAt(change.start.line) ?? {};
      const startsWord = isEmpty(change) && /^[^\s!;]/.test(change.text);
      if (startsWord && row && row === cells?.table.header)
        cells.startColumn(this.position(change.start));
    }
    const edits = changes.flatMap((change) => {
      const [from, to] = [this.find(change.start), this.find(change.end)];
      return from && to && this.isForCells(change, from) ? [{ from, to, text: change.text }] : [];
    });
    if (!edits.length) return undefined;
    const others = changes.filter(
      ({ start }) => !edits.some(({ from }) => from.line === start.line),
    );
    const keepsLines = edits.length + others.length === changes.length;
    if (!keepsLines || others.some(({ start }) => this.rowAt(start.line)?.row.line.wanted.trim()))
      return undefined;
    try {
      for (const { from, to, text } of edits) from.cells.spread(from, to, text);
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      this.host.warn(error.message);
      return cursors ?? changes;
    }
    let ends: Found[] = [];
    const kept = this.keeping(cursors ?? [], () => {
      ends = edits.map(({ from, to, text }) => ({
        ...from,
        ...from.cells.replace(from, to, text),
      }));
    });
    const places = ends.map((end) => this.placeOf(end));
    for (const { row } of ends) this.padded.add(row.line);
    for (const { line, character } of cursors ? [] : places) this.pad(line, character);
    const spans = [
      ...places.map((end) => ({ start: end, end })),
      ...(others.length ? this.plainly(others) : []),
    ];
    return cursors ? kept : spans.sort((a, b) => compare(b.start, a.start));
  }

  private pad(number: number, length: number): void {
    const { cells, row } = this.rowAt(number) ?? {};
    if (!cells || !row || row.line.wanted.length >= length) return;
    row.line.wanted = row.line.wanted.padEnd(length);
    cells.table.content(row).length = positionOf(row.line.wanted, length);
    this.padded.add(row.line);
  }

  /** Not a whole line, the start of a comment, or blanks by which a row is mended. */
  private isForCells({ start, end, text }: Change, { cells, row }: Found): boolean {
    const line = row.line.wanted;
    const [before, rest] = [line.slice(0, start.character), line.slice(end.character)];
    const isBlanks = !(text + line.slice(start.character, end.character)).trim();
    if (isBlanks) return Boolean(line.trim()) && !cells.table.content(row).strays.length;
    if (!line.trim()) return !/^\s*[!;}+/]|\S {2,}\S/.test(text);
    const isQuoted = /['"]/.test(cells.cell(this.find(start) as Found).text[0] ?? "");
    if (/^\s*[!;}]/.test(text) && !isQuoted && !(before.trim() && rest.trim())) return false;
    return Boolean(before || rest.trim() || !/\S {2,}\S/.test(text));
  }

  /** The line after a `;` on a new row, or a `!` put before a row or taken away. */
  private marked({ start, end, text }: Change): string | undefined {
    const { cells, row } = this.rowAt(start.line) ?? {};
    const line = row?.line.wanted ?? "";
    const [removed, rest] = [line.slice(start.character, end.character), line.slice(end.character)];
    if (!cells || start.character > indentOf(line).length || row === cells.table.header)
      return undefined;
    if (text === ";" && !line.trim()) return `${cells.table.indent};`;
    if (/^! ?$/.test(text) && !removed && rest.trim() && row?.kind === "cells")
      return Cells.commented(line);
    if (text || !/^! ?$/.test(removed) || !rest.trim()) return undefined;
    return cells.uncommented(line, line.slice(0, start.character) + rest);
  }

  /** Cells from a spreadsheet, which VS Code has put at each cursor whole, or a line at each. */
  private paste(changes: Change[]): Span[] | undefined {
    const texts = changes.map(({ text }) => text).reverse();
    const first = changes.at(-1) as Change;
    const isWhole = texts.every((text) => text === first.text) && /[\r\n]/.test(first.text);
    const text = isWhole ? first.text : texts.join("\n");
    const line = this.draft.text("wanted", first.start.line);
    const areLines =
      !first.start.character && text.endsWith("\n") && (line.trim() || !text.includes("\t"));
    const isDataText = /:=|^[ \t]*[!;]|^ {2,}\S|^[^\t\n]*\S {2,}\S[^\t\n]*$/m.test(text);
    const isBare = !this.rowAt(first.start.line) && !line.trim() && text.includes("\t");
    const isInTable = isBare ? this.isOpened(first.start.line) : this.find(first.start);
    if (areLines || isDataText || !isInTable || !(text.trim() || text.includes("\t")))
      return undefined;

    const block = text
      .replace(/\r?\n$/, "")
      .split(/\r?\n/)
      .map((row) => row.split("\t"));
    const isOne = block.length === 1 && block[0]?.length === 1;
    const targets = (isOne ? changes : [first]).flatMap(({ start, end }) => {
      const [from, to] = [this.find(start), this.find(end)];
      if (!from || !to) return [];
      const aim = { ...from, ...from.cells.aim(from, to) };
      const last = isOne && to.offset > 0 ? to.slot : aim.slot;
      return Array.from({ length: Math.max(last - aim.slot, 0) + 1 }, (_, at) => ({
        ...aim,
        slot: aim.slot + at,
      }));
    });
    const filled = targets.filter((target) => target.cells.fill(target, block));
    for (const { cells } of filled) for (const { line } of cells.table.rows) this.pads(line);
    if (filled.length) {
      return filled.map((target) => ({
        start: this.placeOf({ ...target, offset: 0 }),
        end: this.placeOf({ ...target, offset: width(target.cells.cell(target).text) }),
      }));
    }
    if (targets.length > 1)
      return this.edit(changes.map((change) => ({ ...change, text: text.trim() })));
    this.host.paste(text);
    return [first];
  }

  private pads(line: Line): void {
    if (line.wanted !== line.real) this.padded.add(line);
  }

  isOpened = (line: number) => openingOf(this.draft.wanted, line) !== undefined;

  /** Nothing where the key has its usual meaning: outside a table, and in a comment. */
  move(key: Key, { start }: Span, isFillingIn: boolean, began?: number): Span | undefined {
    const { cells, row } = this.rowAt(start.line) ?? {};
    const position = this.position(start);
    let stop: Stop | undefined;
    if (!cells || !row) stop = startHeader(this.draft, start.line, position, key);
    else {
      const { notes } = cells.table.content(row);
      if (
        row.kind !== "cells" ||
        notes.some(({ text, left }) => /^[!;}]/.test(text) && left < position)
      )
        return;
      const slot = Math.max(
        cells.table.heads.findLastIndex(({ left }) => left <= position),
        0,
      );
      const here = cells.spotAt(row, position) ?? {
        row,
        slot,
        offset: position - cells.position({ row, slot, offset: 0 }),
      };
      if (cells.isTypedIn(here)) here.offset = Math.min(here.offset, width(cells.cell(here).text));
      for (const each of this.tables) each.leave(true);
      const move = new Move(this.draft, cells, here);
      stop = key === "down" ? move.down(isFillingIn, began) : move[key]();
    }
    if (!stop) return undefined;
    this.pads(stop.line);
    const { wanted } = stop.line;
    return spanAt(
      this.draft.wanted.indexOf(stop.line),
      offsetOf(wanted, stop.from),
      offsetOf(wanted, stop.to),
    );
  }

  /** The blank cells that lie beyond the end of a line, which no cursor of VS Code can reach. */
  beyond(number: number): Found[] {
    const { cells, row } = this.rowAt(number) ?? {};
    if (!cells || row?.kind !== "cells" || !row.line.wanted.trim()) return [];
    if (cells.table.content(row).notes.some(({ text }) => /^[!;}]/.test(text))) return [];
    const end = this.position({ line: number, character: row.line.wanted.length });
    return cells.table.heads.flatMap(({ left }, slot) =>
      left > end ? [{ cells, row, slot, offset: 0, line: number }] : [],
    );
  }

  /** Gives the short rows around a line real blanks, so that a click reaches each of their cells. */
  padAround(number: number): void {
    const { table } = this.rowAt(number)?.cells ?? {};
    for (let line = Math.max(number - IN_VIEW, 0); table && line < number + IN_VIEW; line++) {
      const text = this.draft.text("wanted", line);
      const isShort = table.rowOf(this.draft.wanted[line]) && this.beyond(line).length;
      if (isShort) this.pad(line, offsetOf(text, table.end));
    }
  }

  /** Takes the added blanks away again, but for those that a cursor needs. */
  unpad(cursors: Span[]): void {
    for (const [number, line] of this.draft.wanted.entries()) {
      if (!this.padded.has(line)) continue;
      const needed = Math.max(
        0,
        ...cursors.flatMap(({ end }) => (end.line === number ? end.character : [])),
      );
      const length = line.wanted.trimEnd().length;
      // A click where the cursor is already would go unnoticed, so one blank stays after it.
      const { cells, row } = this.rowAt(number) ?? {};
      const isShort =
        needed === length && row !== undefined && !cells?.table.content(row).cells.at(-1)?.text;
      const kept = needed > length ? needed : length + Number(isShort);
      if (line.wanted.length <= kept && needed < length) this.padded.delete(line);
      line.wanted = line.wanted.slice(0, kept);
      if (cells && row) cells.table.content(row).length = 0;
    }
  }
}
