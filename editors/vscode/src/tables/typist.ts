// Reads what the editor reports as keys at the cursor that the user has in mind.
//
// Typing is VS Code's own, and our edits and cursor moves arrive a moment later. A key that is
// typed meanwhile lands in the real text, perhaps still in the cell before a Tab. Here it is played
// on the wanted text, at the wanted cursor: so fast keys give the same table as slow ones.

import { arrowOf, follow, step } from "./arrows";
import {
  after,
  areEqual,
  type Change,
  compare,
  Draft,
  isEmpty,
  type Place,
  type Span,
  spanAt,
} from "./draft";
import type { Key } from "./moves";
import { type Host, Sheet } from "./sheet";
import { indentOf } from "./table";

/** Why the selection has changed. VS Code gives no reason for an edit, nor for some keys. */
export type Cause = "keyboard" | "mouse" | "command" | "unknown" | "ours";

export interface Aids {
  keepsColumns: boolean;
  /** Whether a line break that VS Code has typed by itself may be taken for Enter. */
  movesOnEnter: boolean;
}

const LINE_BREAK = /^\r?\n[ \t]*$/;
const GUESSED =
  "VS Code does not tell how far past the end of a line you click. If you clicked there, see " +
  "that this went into the cell that you meant. The next click will be exact.";

const inOrder = <T extends Span>(spans: readonly T[]) =>
  spans.toSorted((a, b) => compare(b.start, a.start));
const contains = (outer: Span, inner: Span) =>
  compare(outer.start, inner.start) <= 0 && compare(inner.end, outer.end) <= 0;
export const areAllEqual = (a: readonly Span[], b: readonly Span[]) =>
  a.length === b.length && inOrder(a).every((span, at) => areEqual(span, inOrder(b)[at] as Span));

const following = (spans: readonly Span[], changes: readonly Change[]) =>
  spans.map(({ start, end }) => ({ start: after(start, changes), end: after(end, changes) }));

export class Typist {
  readonly draft: Draft;
  readonly sheet: Sheet;
  /** The editor's selections. */
  real: readonly Span[] = [];
  /** In the wanted text, if they are not simply the editor's. They may lie past the end of a line. */
  private wanted: Span[] | undefined;
  /** Where the last change has left the editor's cursor, before the editor says so. */
  private expected: Place | "anywhere" | "new line" | undefined;
  /** What holds until the cursor is moved by hand. */
  private run: { isFillingIn?: boolean; tabsBegan?: number; goal?: number; isGuess?: boolean } = {};

  constructor(
    text: string,
    private readonly host: Host,
  ) {
    this.draft = new Draft(text);
    this.sheet = new Sheet(this.draft, host);
  }

  get cursors(): Span[] {
    return this.wanted ?? this.real.map(this.toWanted);
  }

  set cursors(spans: Span[]) {
    this.wanted = spans;
  }

  /** The selections that the editor must be given, once it has the wanted text. */
  get correction(): Span[] | undefined {
    const within = ({ line, character }: Place) => ({
      line,
      character: Math.min(character, this.draft.text("wanted", line).length),
    });
    const spans = this.wanted?.map(({ start, end }) => ({
      start: within(start),
      end: within(end),
    }));
    return spans && !areAllEqual(spans, this.real) ? spans : undefined;
  }

  private get isInStep(): boolean {
    return this.draft.isSettled && (!this.wanted || areAllEqual(this.wanted, this.real));
  }

  /** The edits that lead to the wanted text, and what to call once the editor has made them. */
  repair(): [Change[], () => void] {
    const { draft } = this;
    const [edits, lines] = [draft.edits(this.cursors[0]?.end.line ?? 0), [...draft.wanted]];
    const arrive = () => {
      this.wanted = this.cursors;
      draft.arrive(edits, lines);
      this.expected = "anywhere";
    };
    return [edits, arrive];
  }

  /** The editor has told all that came of our edits. */
  expectNothing(): void {
    if (this.expected === "anywhere") this.expected = undefined;
  }

  /** A change that is not wanted, and will be taken out again. */
  reject(changes: readonly Change[]): void {
    this.wanted = this.cursors;
    this.draft.apply("real", inOrder(changes));
    const stays = areAllEqual(this.real, following(this.real, inOrder(changes)));
    this.expected = stays ? undefined : "anywhere";
  }

  /** A change that is right as it is, such as an undo. */
  accept(changes: readonly Change[]): void {
    this.reject(changes);
    this.draft.accept();
    this.sheet.forget();
    this.wanted = undefined;
  }

  /** Tells whether the change was made at the cursors, as by a key. */
  changed(reported: readonly Change[], aids: Aids): boolean {
    const selections = inOrder(this.real);
    // VS Code takes away the blanks of an empty line along with the next key.
    const isTidying = (change: Change) =>
      reported.length > 1 &&
      !(change.text + this.removed(change) + this.draft.text("real", change.start.line)).trim() &&
      !selections.some((selection) => contains(change, selection));
    const changes = inOrder(reported.filter((change) => !isTidying(change)));
    const isKey =
      changes.length === selections.length &&
      changes.every((change, at) => this.isKeyAt(change, selections[at] as Span));
    if (isKey) this.typed(changes, inOrder(reported), aids);
    else this.rewritten(inOrder(reported), aids);
    return isKey;
  }

  private toWanted = <T extends Span>(span: T): T => ({
    ...span,
    start: this.draft.toWanted(span.start),
    end: this.draft.toWanted(span.end),
  });

  /** `changes` are those among the reported that belong to the cursors. */
  private typed(changes: Change[], reported: Change[], aids: Aids): void {
    const { isInStep, sheet } = this;
    const [selections, cursors] = [inOrder(this.real), inOrder(this.cursors)];
    const isBox = !cursors.every(isEmpty);
    // After a Tab, the editor may still have more cursors than are wanted.
    const meant = cursors.map((cursor, at) => {
      const own = cursors.length === changes.length ? at : 0;
      const [change, selection] = [changes[own] as Change, selections[own] as Span];
      const key = isInStep ? change : this.replayed(change, selection, cursor);
      const isBackspace = !key.text && isEmpty(cursor) && !compare(key.end, cursor.end);
      // Where a box has nothing of a short row, VS Code cuts that row whole, or joins it.
      const isBeside = !key.text && isEmpty(cursor) && isBox && sheet.rowAt(cursor.end.line);
      const isVoid = aids.keepsColumns && (isBeside || (isBackspace && sheet.isGap(key)));
      return isVoid ? { ...cursor, text: "" } : key;
    });
    this.reject(reported);
    this.real = following(this.real, reported).map(({ end }) => ({ start: end, end }));
    const isBreak = LINE_BREAK.test(changes[0]?.text ?? "");
    if (isBreak && aids.movesOnEnter && this.moved("down")) {
      this.expected = "new line";
      return;
    }
    const unsure = cursors.find((cursor) => this.missesClicks(cursor));
    const isPaste = changes.some(({ text }) => /[\t\n]/.test(text));
    const ends = !isBreak && (isPaste || aids.keepsColumns) ? sheet.edit(meant) : undefined;
    if (!ends && isInStep) this.accept([]);
    else this.wanted = (ends ?? sheet.plainly(meant)).toReversed();
    if (ends && unsure) sheet.padAround(unsure.end.line);
    if (ends && (unsure || this.run.isGuess)) this.host.warn(GUESSED);
    this.expected = this.real[0]?.end;
    this.run = { isFillingIn: true, tabsBegan: this.run.tabsBegan };
  }

  /** With the cursor at the end of a line, a click on a blank cell past it is not reported at all. */
  private missesClicks(cursor: Span): boolean {
    const { sheet } = this;
    const { line, character } = cursor.end;
    if (!isEmpty(cursor) || character < this.draft.text("wanted", line).length) return false;
    return sheet.beyond(line).some(({ slot }) => slot !== sheet.find(cursor.end)?.slot);
  }

  /** By a command, the mouse or the server. */
  private rewritten(changes: Change[], aids: Aids): void {
    const { cursors, sheet } = this;
    const meant = changes.map(this.toWanted);
    const [wasSettled, isDrag] = [this.draft.isSettled, this.isDrag(changes)];
    const isForCells = aids.keepsColumns && (isDrag || this.isSubstitution(changes));
    const isOnlyBlanks = changes.every((change) => !(this.removed(change) + change.text).trim());
    const { active } = this;
    const blank = cursors.length === 1 && sheet.isBlank(active) ? active : undefined;
    this.reject(changes);
    const ends = isForCells ? sheet.edit(meant, isDrag ? undefined : cursors) : undefined;
    if (ends) this.wanted = isDrag ? ends.filter((_, at) => meant[at]?.text) : ends;
    else if (wasSettled) {
      const { expected } = this;
      this.accept([]);
      this.expected = expected;
      const above = meant.filter(({ end }) => blank && end.line < blank.line);
      if (blank) this.returnTo(after({ line: blank.line, character: 0 }, above).line, blank.slot);
    } else if (!isOnlyBlanks) {
      // Trimming or formatting, which are left out here, knew nothing of the wanted text.
      sheet.plainly(meant);
      this.wanted = following(cursors, meant);
    }
  }

  private removed({ start, end }: Span): string {
    return start.line === end.line
      ? this.draft.text("real", start.line).slice(start.character, end.character)
      : "\n_";
  }

  /** A formatter or a fix may also change the text at the cursor, but then it moves blanks. */
  private isKeyAt(change: Change, selection: Span): boolean {
    if (!contains(change, selection)) return false;
    if (LINE_BREAK.test(change.text) || (!isEmpty(selection) && areEqual(change, selection)))
      return true;
    const [removed, { text }] = [this.removed(change), change];
    if (!(removed + text).trim()) {
      // Deleting a word takes the blanks from the cursor up to the next one.
      const line = this.draft.text("real", change.start.line);
      const [before, behind] = [line[change.start.character - 1], line[change.end.character]];
      const far = compare(change.start, selection.start) ? before : behind;
      return (removed + text).length <= 1 || Boolean(!text && behind && far?.trim());
    }
    return isEmpty(selection) && !(removed && text && /\s\s|^\s|\s$/.test(removed + text));
  }

  private isDrag(changes: Change[]): boolean {
    const [taken, dropped] = changes.toSorted((a, b) => a.text.length - b.text.length);
    return (
      changes.length === 2 &&
      taken !== undefined &&
      !taken.text &&
      this.removed(taken) === dropped?.text &&
      dropped.text.trim() !== ""
    );
  }

  /** Replace All, or a comment put on or taken off: they change words, and no layout. */
  private isSubstitution(changes: Change[]): boolean {
    const isComment = (change: Change) =>
      /^(?:! ?|\/\* ?| ?\*\/)$/.test(this.removed(change) + change.text);
    const isWord = (change: Change) =>
      change.text === changes[0]?.text &&
      Boolean(this.removed(change) + change.text) &&
      ![this.removed(change), change.text].some((text) => /\s\s|^\s|\s$/.test(text));
    return changes.every(isComment) || changes.every(isWord);
  }

  /** The same key, at the wanted cursor. */
  private replayed(change: Change, selection: Span, cursor: Span): Change {
    const { text } = change;
    if (!isEmpty(cursor)) return { ...cursor, text };
    const count = (from: Place, to: Place) =>
      from.line === to.line ? to.character - from.character : 1;
    const back = isEmpty(selection) ? count(change.start, selection.start) : Number(!text);
    return {
      start: step(this.draft, cursor.start, -back),
      end: step(this.draft, cursor.end, count(selection.end, change.end)),
      text,
    };
  }

  /** A formatter, or trimming on save, has taken the blanks that the cursor stood on. */
  private returnTo(line: number, slot: number): void {
    const found = this.sheet.rowAt(line);
    const spot = found?.cells.table.heads[slot] && { ...found, slot, offset: 0, line };
    if (!this.sheet.isBlank(spot)) return;
    const place = this.sheet.placeOf(spot);
    this.wanted = [{ start: place, end: place }];
  }

  /** Tab, Shift+Tab, Enter or Shift+Enter. False where the key has its usual meaning. */
  moved(key: Key): boolean {
    const cursor = inOrder(this.cursors).at(-1);
    if (!cursor) return false;
    const { isFillingIn, tabsBegan } = this.run;
    const slot = this.sheet.find(cursor.start)?.slot;
    const stop = this.sheet.move(key, cursor, isFillingIn || !isEmpty(cursor), tabsBegan);
    if (!stop) return false;
    const goesOn = stop.start.line === cursor.start.line && (key === "next" || key === "previous");
    const began = key === "next" ? (tabsBegan ?? slot) : undefined;
    this.run = { isFillingIn: true, tabsBegan: goesOn ? began : undefined };
    this.wanted = [stop];
    return true;
  }

  /** Types what a key does outside a table. That keeps its place among the keys around it. */
  typeUsual(key: Key, tab: (position: number) => string): void {
    const typed = inOrder(this.cursors).map((cursor) => {
      const indent = indentOf(this.draft.text("wanted", cursor.start.line)).slice(
        0,
        cursor.start.character,
      );
      return {
        ...cursor,
        text: key === "next" ? tab(this.sheet.position(cursor.start)) : `\n${indent}`,
      };
    });
    this.wanted = this.sheet.plainly(typed).toReversed();
  }

  /** Tells whether the user has moved the cursor, rather than an edit. */
  selected(selections: readonly Span[], cause: Cause): boolean {
    const [[from], [to], [cursor], { expected, isInStep }] = [
      this.real,
      selections,
      this.cursors,
      this,
    ];
    const isSingle = this.real.length === 1 && selections.length === 1;
    [this.real, this.expected] = [selections, undefined];
    const isExpected =
      typeof expected === "object"
        ? to && isEmpty(to) && !compare(expected, to.end)
        : expected === "new line";
    const isByEdit =
      cause === "unknown"
        ? isExpected || expected === "anywhere"
        : cause === "keyboard" && isExpected;
    if (cause === "ours" || isByEdit) return false;

    const { goal } = this.run;
    [this.wanted, this.run] = [undefined, {}];
    if (
      isSingle &&
      from &&
      to &&
      cursor &&
      isEmpty(to) &&
      cause === "keyboard" &&
      expected !== "anywhere"
    ) {
      const arrow = arrowOf(this.draft, from, to.end);
      const origin = arrow === "up" ? cursor.start : cursor.end;
      if (arrow === "up" || arrow === "down") this.run.goal = goal ?? this.sheet.position(origin);
      const place = arrow && follow(this.sheet, arrow, cursor, this.run.goal ?? 0);
      // VS Code knows best where its keys lead, but not of the cells past the end of a line.
      const isAtEnd = (at: Place) => at.character >= this.draft.text("wanted", at.line).length;
      const isBeyond = place && place.character > this.draft.text("wanted", place.line).length;
      const isOurs = !isInStep || (isBeyond && (arrow === "right" || isAtEnd(to.end)));
      if (place && isOurs) this.wanted = [{ start: place, end: place }];
    } else if (selections.length === 1 && to && isEmpty(to) && cause === "mouse") this.clicked();
    const cursors = this.cursors;
    const kept = this.sheet.leave(cursors);
    if (this.wanted || !areAllEqual(kept, cursors)) this.wanted = kept;
    return true;
  }

  /** VS Code reports a click past the end of a line as one at its end, however far past it was. */
  private clicked(): void {
    const { sheet } = this;
    const { end } = this.cursors[0] as Span;
    const [first, second] = sheet.beyond(end.line);
    if (!first || end.character < this.draft.text("wanted", end.line).length) return;
    const isInBlank = sheet.isBlank(sheet.find(end));
    sheet.padAround(end.line);
    this.wanted = [spanAt(end.line, sheet.placeOf(first).character)];
    this.run.isGuess = isInBlank || second !== undefined;
  }

  /** What was typed is done, as before a command or in another file. */
  leave(): void {
    const { cursors } = this;
    const kept = this.sheet.leave(cursors, true);
    if (this.wanted || !areAllEqual(kept, cursors)) this.wanted = kept;
  }

  /** The cell of the first cursor. */
  get active() {
    const [cursor] = this.cursors;
    const found =
      cursor?.start.line === cursor?.end.line && cursor ? this.sheet.find(cursor.start) : undefined;
    return found;
  }
}
