// Reads what the editor reports as keys at the cursor that the user has in mind.
//
// Typing is VS Code's own, and our edits and cursor moves arrive a moment later. A key that is
// typed meanwhile lands in the real text, perhaps still in the cell before a Tab. Here it is played
// on the wanted text, at the wanted cursor: so fast keys give the same table as slow ones.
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
import { offsetOf, width } from "./words";

export type Cause = "keyboard" | "mouse" | "command" | "edit";

export interface Aids {
  keepsColumns: boolean;
  /** Whether a line break that VS Code has typed by itself may be taken for Enter. */
  movesOnEnter: boolean;
}

const inOrder = <T extends Span>(spans: readonly T[]) =>
  spans.toSorted((a, b) => compare(b.start, a.start));
const contains = (outer: Span, inner: Span) =>
  compare(outer.start, inner.start) <= 0 && compare(inner.end, outer.end) <= 0;
export const areAllEqual = (a: readonly Span[], b: readonly Span[]) =>
  a.length === b.length && inOrder(a).every((span, at) => areEqual(span, inOrder(b)[at] as Span));

export class Typist {
  readonly draft: Draft;
  readonly sheet: Sheet;
  /** The editor's selections. */
  private real: readonly Span[] = [];
  /** In the wanted text, if they are not simply the editor's. They may lie past the end of a line. */
  private wanted: Span[] | undefined;
  /** Where the last change has left the editor's cursor, before the editor says so. */
  private expected: Place | "anywhere" | undefined;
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
    const { draft } = this;
    return (
      this.wanted ??
      this.real.map(({ start, end }) => ({
        start: draft.toWanted(start),
        end: draft.toWanted(end),
      }))
    );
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
      this.follow(edits.toReversed());
      this.expected = undefined;
    };
    return [edits, arrive];
  }

  private follow(changes: readonly Change[]): void {
    this.real = this.real.map(({ start, end }) => ({
      start: after(start, changes),
      end: after(end, changes),
    }));
  }

  /** A change that is not wanted, and will be taken out again. */
  reject(changes: readonly Change[]): void {
    this.wanted = this.cursors;
    this.draft.apply("real", inOrder(changes));
    this.follow(inOrder(changes));
    this.expected = "anywhere";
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
    const { draft, isInStep } = this;
    const [selections, cursors] = [inOrder(this.real), inOrder(this.cursors)];
    // VS Code takes away the blanks of an empty line along with the next key.
    const isTidying = (change: Change) =>
      !change.text &&
      !draft.text("real", change.start.line).trim() &&
      change.start.line === change.end.line &&
      !selections.some((selection) => contains(change, selection));
    const changes = inOrder(
      reported.length > 1 ? reported.filter((change) => !isTidying(change)) : reported,
    );
    const isKey =
      changes.length === selections.length &&
      changes.every((change, at) => this.isKeyAt(change, selections[at] as Span));
    const meant = changes.map((change, at): Change => {
      if (isKey && !isInStep && cursors.length === changes.length) {
        return this.replayed(change, selections[at] as Span, cursors[at] as Span);
      }
      return {
        start: draft.toWanted(change.start),
        end: draft.toWanted(change.end),
        text: change.text,
      };
    });
    const isBreak = isKey && /^\r?\n[ \t]*$/.test(changes[0]?.text ?? "");
    const isForCells = aids.keepsColumns && (isKey || this.isSubstitution(changes));
    const isOnlyBlanks = changes.every((change) => !(this.removed(change) + change.text).trim());
    const blank =
      cursors.length === 1 && cursors[0] ? this.sheet.find(cursors[0].start) : undefined;
    const wasBlank = this.sheet.isBlank(blank);
    const followers = isKey || this.isDrag(changes) ? undefined : cursors;
    const wasSettled = draft.isSettled;
    this.reject(reported);
    if (isKey) this.real = this.real.map(({ end }) => ({ start: end, end }));
    if (isKey) this.expected = this.real[0]?.end;

    if (isBreak && aids.movesOnEnter && this.moved("down")) return true;

    const ends = isForCells && !isBreak ? this.sheet.edit(meant, followers) : undefined;
    if (ends) {
      const dropped = isKey || followers ? ends : ends.filter((_, at) => meant[at]?.text);
      this.wanted = dropped.length ? dropped.toReversed() : cursors;
      if (this.run.isGuess) this.host.warn(GUESSED);
    } else if (isInStep || (wasSettled && !isKey)) {
      this.accept([]);
      if (isKey) this.expected = this.real[0]?.end;
      if (wasBlank && !isKey) this.returnTo(blank.slot);
    } else if (isKey) this.wanted = this.sheet.plainly(meant).toReversed();
    else if (!isOnlyBlanks) {
      this.sheet.plainly(meant);
      this.wanted = cursors.map(({ start, end }) => ({
        start: after(start, meant),
        end: after(end, meant),
      }));
    }
    this.run = { isFillingIn: isKey || this.run.isFillingIn, tabsBegan: this.run.tabsBegan };
    return isKey;
  }

  private removed({ start, end }: Span): string {
    return start.line === end.line
      ? this.draft.text("real", start.line).slice(start.character, end.character)
      : "\n_";
  }

  /** A formatter or a fix may also change the text at the cursor, but then it moves blanks. */
  private isKeyAt(change: Change, selection: Span): boolean {
    if (!contains(change, selection)) return false;
    if (/^\r?\n[ \t]*$/.test(change.text) || (!isEmpty(selection) && areEqual(change, selection)))
      return true;
    const [removed, { text }] = [this.removed(change), change];
    if (!(removed + text).trim()) return (removed + text).length <= 1;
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

  /** Replace All, a comment put on or taken off, or a drag: they change words, and no layout. */
  private isSubstitution(changes: Change[]): boolean {
    const isComment = (change: Change) =>
      /^(?:! ?|\/\* ?| ?\*\/)$/.test(this.removed(change) + change.text);
    const isWord = (change: Change) =>
      change.text === changes[0]?.text &&
      Boolean(this.removed(change) + change.text) &&
      ![this.removed(change), change.text].some((text) => /\s\s|^\s|\s$/.test(text));
    return changes.every(isComment) || changes.every(isWord) || this.isDrag(changes);
  }

  /** The same key, at the wanted cursor. */
  private replayed(change: Change, selection: Span, cursor: Span): Change {
    const { text } = change;
    if (!isEmpty(cursor)) return { ...cursor, text };
    const count = (from: Place, to: Place) =>
      from.line === to.line ? to.character - from.character : 1;
    const back = isEmpty(selection) ? count(change.start, selection.start) : Number(!text);
    return {
      start: this.step(cursor.start, -back),
      end: this.step(cursor.end, count(selection.end, change.end)),
      text,
    };
  }

  private step({ line, character }: Place, count: number): Place {
    const { length } = this.draft.text("wanted", line);
    if (count < 0 && !character && line)
      return { line: line - 1, character: this.draft.text("wanted", line - 1).length };
    if (count > 0 && character === length && this.draft.wanted[line + 1])
      return { line: line + 1, character: 0 };
    return {
      line,
      character: Math.max(Math.min(character + count, Math.max(length, character)), 0),
    };
  }

  /** A formatter, or trimming on save, has taken the blanks that the cursor stood on. */
  private returnTo(slot: number): void {
    const [cursor] = this.cursors;
    const found = cursor && this.sheet.rowAt(cursor.start.line);
    const spot = found?.cells.table.heads[slot] && {
      ...found,
      slot,
      offset: 0,
      line: cursor?.start.line ?? 0,
    };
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
      typeof expected === "object" && to && isEmpty(to) && !compare(expected, to.end);
    if (cause === "edit" || (cause === "keyboard" && isExpected)) return false;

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
      const place = this.arrow(from, to.end, cursor, isInStep, goal);
      if (place) this.wanted = [{ start: place, end: place }];
    } else if (selections.length === 1 && to && isEmpty(to) && cause === "mouse") this.clicked();
    const cursors = this.cursors;
    const kept = this.sheet.leave(cursors);
    if (this.wanted || !areAllEqual(kept, cursors)) this.wanted = kept;
    return true;
  }

  /** Where the key that has moved the editor's cursor leads from the wanted one, if elsewhere. */
  private arrow(
    from: Span,
    to: Place,
    cursor: Span,
    isInStep: boolean,
    oldGoal?: number,
  ): Place | undefined {
    const { draft, sheet } = this;
    const [old, line] = [draft.text("real", from.end.line), cursor.end.line];
    const down = to.line - (to.line > from.end.line ? from.end : from.start).line;
    const distance = isEmpty(from) ? to.character - from.end.character : 0;
    const wraps = old && isEmpty(from) && Math.abs(down) === 1;
    const isRight = down
      ? wraps &&
        down > 0 &&
        from.end.character === old.length &&
        !to.character &&
        draft.text("real", to.line)
      : distance === 1 || !compare(to, from.end);
    const isLeft = !down && (distance === -1 || !compare(to, from.start));
    const { length } = draft.text("wanted", line);
    const beyond = sheet.beyond(line).map((found) => sheet.placeOf(found));

    if (isRight && isEmpty(cursor) && cursor.end.character >= length) {
      return (
        beyond.find((place) => compare(place, cursor.end) > 0) ??
        this.step({ line, character: length }, 1)
      );
    }
    if (isLeft && cursor.start.character > length) {
      return (
        beyond.findLast(
          (place) =>
            compare(place, cursor.start) < 0 &&
            sheet.find(place)?.slot !== sheet.find(cursor.start)?.slot,
        ) ?? { line, character: length }
      );
    }
    if (Math.abs(down) === 1 && !isRight) {
      const origin = down > 0 ? cursor.end : cursor.start;
      const goal = oldGoal ?? sheet.position(origin);
      const text = draft.text("wanted", origin.line + down);
      const place = { line: origin.line + down, character: offsetOf(text, goal) };
      this.run.goal = goal;
      if (!draft.wanted[place.line]) return origin;
      const isBeyond = place.character > text.length && sheet.isBlank(sheet.find(place));
      if (isBeyond && to.character === draft.text("real", to.line).length) return place;
      return isInStep
        ? undefined
        : {
            ...place,
            character: isBeyond ? place.character : Math.min(place.character, text.length),
          };
    }
    if (isInStep || down) return undefined;
    if (isRight) return isEmpty(cursor) ? this.step(cursor.end, 1) : cursor.end;
    if (isLeft) return isEmpty(cursor) ? this.step(cursor.start, -1) : cursor.start;
    if (to.character === old.length) return { line, character: length };
    const isHome = to.character <= indentOf(old).length;
    return isHome
      ? { line, character: to.character && indentOf(draft.text("wanted", line)).length }
      : undefined;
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

  /** Before saving: what was typed is done, and blanks that only served the mouse go. */
  finish(isTypingDone: boolean): void {
    const [cursors, isEditors] = [this.cursors, !this.wanted];
    const kept = isTypingDone ? this.sheet.leave(cursors, true) : cursors;
    if (!isEditors || !areAllEqual(kept, cursors)) this.wanted = kept;
    if (isTypingDone) this.sheet.unpad(kept);
  }

  /** The cell of the first cursor. */
  get active() {
    const [cursor] = this.cursors;
    const found =
      cursor?.start.line === cursor?.end.line && cursor ? this.sheet.find(cursor.start) : undefined;
    return found && { ...found, size: width(found.cells.cell(found).text) };
  }
}

const GUESSED =
  "VS Code does not tell how far past the end of a line you clicked, so this went into the " +
  "first blank cell there. The next click will be exact.";
