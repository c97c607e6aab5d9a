// Tells which key has moved the editor's cursor, and where that key leads in the wanted text.
import { compare, type Draft, isEmpty, type Place, type Span } from "./draft";
import type { Sheet } from "./sheet";
import { indentOf } from "./table";
import { offsetOf } from "./words";

export type Arrow = "left" | "right" | "up" | "down" | "home" | "end";

export function arrowOf(draft: Draft, from: Span, to: Place): Arrow | undefined {
  const old = draft.text("real", from.end.line);
  if (to.line === from.end.line + 1) {
    const isAtEnd = isEmpty(from) && old !== "" && from.end.character === old.length;
    return isAtEnd && !to.character && draft.text("real", to.line) ? "right" : "down";
  }
  if (to.line === from.start.line - 1) return "up";
  if (to.line !== from.end.line) return undefined;
  const distance = isEmpty(from) ? to.character - from.end.character : 0;
  if (distance === 1 || !compare(to, from.end)) return "right";
  if (distance === -1 || !compare(to, from.start)) return "left";
  if (to.character === old.length) return "end";
  return to.character === indentOf(old).length ? "home" : undefined;
}

/** Some characters further on in the wanted text, or over one line break. */
export function step(draft: Draft, { line, character }: Place, count: number): Place {
  const { length } = draft.text("wanted", line);
  if (count < 0 && !character && line)
    return { line: line - 1, character: draft.text("wanted", line - 1).length };
  if (count > 0 && character === length && draft.wanted[line + 1])
    return { line: line + 1, character: 0 };
  return { line, character: Math.max(Math.min(character + count, Math.max(length, character)), 0) };
}

/** Up and Down keep to the position `goal`. The result may be a blank cell past the end of a line. */
export function follow(sheet: Sheet, arrow: Arrow, cursor: Span, goal: number): Place {
  const { draft } = sheet;
  const place = arrow === "left" || arrow === "up" ? cursor.start : cursor.end;
  const text = draft.text("wanted", place.line);
  const end = { line: place.line, character: text.length };
  if (arrow === "end") return end;
  if (arrow === "home") return { ...end, character: indentOf(text).length };
  if (arrow === "up" || arrow === "down") {
    const line = place.line + (arrow === "up" ? -1 : 1);
    const other = draft.wanted[line]?.wanted;
    if (other === undefined) return place;
    const reached = { line, character: offsetOf(other, goal) };
    const isInBlank = sheet.isBlank(sheet.find(reached));
    return isInBlank ? reached : { line, character: Math.min(reached.character, other.length) };
  }
  if (!isEmpty(cursor)) return place;
  const slot = sheet.find(place)?.slot ?? Number.POSITIVE_INFINITY;
  const beyond = sheet.beyond(place.line);
  if (arrow === "right" && place.character >= text.length) {
    const next = beyond.find((cell) => cell.slot > slot);
    return next ? sheet.placeOf(next) : step(draft, end, 1);
  }
  if (arrow === "left" && place.character > text.length) {
    const previous = beyond.findLast((cell) => cell.slot < slot);
    return previous ? sheet.placeOf(previous) : end;
  }
  return step(draft, place, arrow === "left" ? -1 : 1);
}
