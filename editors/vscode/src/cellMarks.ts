// Frames the cell under the cursor, and underlines the blank cells in view.
import {
  type DecorationOptions,
  DecorationRangeBehavior,
  Disposable,
  Range,
  type TextEditor,
  ThemeColor,
  window,
} from "vscode";
import type { Keyboard } from "./keyboard";
import type { Sheet } from "./tables/sheet";
import { offsetOf, positionOf } from "./tables/words";

const LINES_AROUND = 10;
const SETTLE_MS = 30;
const BLANK = "\u00a0";

export function markCells(keyboard: Keyboard): Disposable {
  const create = (options: object) =>
    window.createTextEditorDecorationType({
      ...options,
      rangeBehavior: DecorationRangeBehavior.ClosedClosed,
    });
  const faint = new ThemeColor("editorLineNumber.foreground");
  const frame = { border: "1px solid", borderColor: new ThemeColor("focusBorder") };
  const types = {
    active: create({ ...frame, borderRadius: "2px" }),
    blank: create({ borderWidth: "0 0 1px 0", borderStyle: "dotted", borderColor: faint }),
    // Past the end of a line there is no text to decorate, so marks are drawn after it.
    beyond: create({}),
  };
  const drawn = new WeakMap<TextEditor, Record<string, string>>();
  let timer: NodeJS.Timeout | undefined;

  function marksOf(editor: TextEditor, sheet: Sheet, active?: { line: number; slot: number }) {
    const marks: Record<keyof typeof types, DecorationOptions[]> = {
      active: [],
      blank: [],
      beyond: [],
    };
    const first = Math.max((editor.visibleRanges[0]?.start.line ?? 0) - LINES_AROUND, 0);
    const last = (editor.visibleRanges.at(-1)?.end.line ?? 0) + LINES_AROUND;
    for (const { cells, row, line } of sheet.rowsIn(first, last)) {
      const text = row.line.wanted;
      const end = positionOf(text, text.length);
      for (const [slot, cell] of cells.table.content(row).cells.entries()) {
        const isActive = active?.line === line && active.slot === slot;
        const isMissing = !cell.text && row !== cells.table.header && text.trim();
        if (!isActive && !isMissing) continue;
        const [from, to] = cells.table.extent(row, slot);
        if (to <= end || cell.text) {
          const range = new Range(line, offsetOf(text, from), line, offsetOf(text, to));
          marks[isActive ? "active" : "blank"].push({ range });
          continue;
        }
        const outline = isActive
          ? "outline: 1px solid var(--vscode-focusBorder); outline-offset: -1px; border-radius: 2px"
          : "border-bottom: 1px dotted var(--vscode-editorLineNumber-foreground); box-sizing: border-box";
        const after = {
          contentText: BLANK,
          textDecoration: `none; position: absolute; left: ${from}ch; width: ${Math.max(to - from, 1)}ch; height: 100%; pointer-events: none; ${outline}`,
        };
        marks.beyond.push({
          range: new Range(line, text.length, line, text.length),
          renderOptions: { after },
        });
      }
    }
    return marks;
  }

  function draw(editor: TextEditor): void {
    const keeper = keyboard.keeperOf(editor);
    if (keeper && !keeper.isIdle) return;
    const active = editor === window.activeTextEditor ? keeper?.typist.active : undefined;
    const marks = keeper && marksOf(editor, keeper.typist.sheet, active);
    const old = drawn.get(editor) ?? {};
    for (const name of ["active", "blank", "beyond"] as const) {
      // An edit moves what has been drawn.
      const summary = marks?.[name].length
        ? JSON.stringify([editor.document.version, marks[name]])
        : "";
      if ((old[name] ?? "") !== summary) editor.setDecorations(types[name], marks?.[name] ?? []);
      old[name] = summary;
    }
    drawn.set(editor, old);
  }
  const schedule = () => {
    clearTimeout(timer);
    timer = setTimeout(() => window.visibleTextEditors.forEach(draw), SETTLE_MS);
  };

  return Disposable.from(
    ...Object.values(types),
    new Disposable(() => clearTimeout(timer)),
    keyboard.onDidSettle(schedule),
    window.onDidChangeVisibleTextEditors(schedule),
    window.onDidChangeTextEditorVisibleRanges(schedule),
  );
}
