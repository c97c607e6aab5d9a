// Finds the place for a cell whose text has changed, and widens its column if need be.
import { MANY_LINES } from "./draft";
import { type Cell, GAP, overlap, type Row, type Table } from "./table";
import { isNumber, right, type Word, width } from "./words";

/** A long table is widened by this much more, since each time rewrites all its rows. */
const HEADROOM = 8;

/** Its message is meant for the user. */
export class Obstacle extends Error {}

const clamp = (value: number, low: number, high: number) => Math.max(Math.min(value, high), low);

/** The most frequent of some numbers, and how often it occurs. */
function mode(values: number[]): [number, number] {
  const count = (value: number) => values.filter((each) => each === value).length;
  const best = values.reduce((a, b) => (count(b) > count(a) ? b : a));
  return [best, count(best)];
}

/** Moves a column and all after it to the right, in every row alike: so no entry changes column. */
export function shift(table: Table, slot: number, distance: number): void {
  const [before, head] = [table.heads[slot - 1], table.heads[slot]];
  if (!head) return;
  const rows = [...table.captions, ...table.rows];
  const isAtCut = (stray: Cell) => right(stray) > (before?.left ?? 0) && stray.left < right(head);
  const stray = rows.flatMap((row) => table.content(row).strays).find(isAtCut);
  if (stray) {
    throw new Obstacle(
      `The column cannot be widened, since ${stray.text} has no column of its own.`,
    );
  }
  const [from, to] = [before ? right(before) : 0, head.left];
  for (const row of rows) {
    const content = table.content(row);
    const isBeyond = (note: Cell, index: number) =>
      row.kind === "cells" ? note.left >= to : index && note.left + right(note) >= from + to;
    const moved = [
      ...content.cells.slice(slot),
      ...content.strays.filter(({ left }) => left >= to),
    ];
    moved.push(...content.notes.filter(isBeyond));
    for (const cell of moved) cell.left += distance;
    if (content.length >= to) content.length += distance;
    if (moved.some((cell) => cell.text)) table.draw(row);
  }
}

/** What a cell may take up, clear of the other columns in these rows. */
function room(table: Table, rows: Row[], slot: number, gap: number): [number, number] {
  let [low, high] = [0, Number.POSITIVE_INFINITY];
  for (const row of [table.header, ...rows]) {
    for (const [at, cell] of table.content(row).cells.entries()) {
      if (cell.text && at < slot) low = Math.max(low, right(cell) + gap);
      if (cell.text && at > slot) high = Math.min(high, cell.left - gap);
    }
  }
  return [low, high];
}

/**
 * `old` is what the cell held. To `settle` is to line it up with its column; until then the last
 * entry of a row grows from where it was begun, as in any text.
 */
export function place(table: Table, row: Row, slot: number, old: Word, settle = false): void {
  const isHeader = row === table.header;
  const { cells } = table.content(row);
  const [cell, head] = [cells[slot], table.heads[slot]] as [Cell, Cell];
  const size = width(cell.text);
  const others = table.nearby(row, isHeader ? table.rows.length : undefined);
  const entries = others
    .map((each) => table.content(each).cells[slot] as Cell)
    .filter((each) => each.text);
  const peers = [isHeader ? old : head, ...entries.slice(0, MANY_LINES)];
  const isLabel = !slot && !table.isComposite;

  const [[start, starts], [edge, ends]] = [
    mode(peers.map(({ left }) => left)),
    mode(peers.map(right)),
  ];
  const isNumeric = isHeader
    ? entries.length && entries.every(({ text }) => isNumber(text))
    : isNumber(cell.text);
  const isLast = !cells.slice(slot + 1).some(({ text }) => text);
  const isDue =
    settle || right(cell) > edge || (old.text ? right(old) >= edge : !isLast || isHeader);
  const isFlush = Boolean(slot && isNumeric && ends >= starts && isDue);
  if (isFlush) cell.left = (isHeader && old.text ? right(old) : edge) - size;
  else if (settle && !isHeader && !isLabel) cell.left = start;
  if (!isHeader && !isLabel) cell.left = clamp(cell.left, head.left - size + 1, right(head) - 1);

  // A table that is tight already is not widened for that, and a long one only when it must be.
  const isLong = table.rows.length > MANY_LINES;
  const [tightLow, tightHigh] = room(table, isHeader ? [row, ...others] : [row], slot, 1);
  const [freeLow, freeHigh] = room(table, [row, ...others], slot, isLong && isNumeric ? 1 : GAP);
  const known = [old, ...peers].filter(({ text }) => text);
  const low = Math.max(tightLow, Math.min(freeLow, ...known.map(({ left }) => left)));
  let high = Math.min(tightHigh, Math.max(freeHigh, ...known.map(right)));
  const spare = isLong ? HEADROOM : 0;
  try {
    const lack = low - cell.left;
    const fitsAside =
      (!isFlush || (isLong && low + size <= high)) && (isLabel || low < right(head));
    if (lack > 0 && !fitsAside) {
      shift(table, slot, lack + spare);
      high += lack + spare;
    }
    cell.left = Math.max(cell.left, low);
    if (right(cell) > high) shift(table, slot + 1, right(cell) - high + spare);
  } finally {
    cell.left = Math.max(cell.left, tightLow);
    table.draw(row);
  }
  if (isHeader && !isLabel) gather(table, others, slot);
}

/** Brings the entries under a header that has become shorter. */
function gather(table: Table, rows: Row[], slot: number): void {
  const head = table.heads[slot] as Cell;
  for (const row of rows) {
    const cell = table.content(row).cells[slot] as Cell;
    if (!cell.text || overlap(cell, head)) continue;
    cell.left = clamp(cell.left, head.left - width(cell.text) + 1, right(head) - 1);
    table.draw(row);
  }
}

/** For a blank typed or deleted before a cell: it stays in its column, or takes its column along. */
export function slide(table: Table, row: Row, slot: number, distance: number): boolean {
  const [cell, head] = [table.content(row).cells[slot], table.heads[slot]] as [Cell, Cell];
  if (row === table.header && slot) {
    if (distance > 0) shift(table, slot, distance);
    return distance > 0;
  }
  const moved = { ...cell, left: cell.left + distance };
  const [low, high] = room(table, [row], slot, GAP);
  const isUnder = row === table.header || (!slot && !table.isComposite) || overlap(moved, head);
  if (!isUnder || (distance > 0 ? right(moved) > high : moved.left < low)) return false;
  cell.left = moved.left;
  table.draw(row);
  return true;
}
