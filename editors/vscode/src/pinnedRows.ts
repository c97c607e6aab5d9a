// Keeps the row identifiers at the left edge while a wide table is scrolled sideways.
import {
  type DecorationOptions,
  DecorationRangeBehavior,
  Disposable,
  Range,
  type TextEditor,
  window,
  workspace,
} from "vscode";
import { isOurs } from "./languages";
import { ROWS_IN_VIEW } from "./protocol";
import type { Server } from "./server";

const SETTLE_MS = 80;
/** Shorter lines fit in any editor. */
const WIDE = 40;
const LINES_AROUND = 40;

// No API tells how far an editor is scrolled sideways, so the browser decides, by styles that go
// in through `textDecoration`. A label lies over the text and moves none of it. Where these styles
// are not understood, it has no width and no colour.
const WHILE_SCROLLED = `none;
  :is(.editor-scrollable, .sticky-widget-lines-scrollable):has(&) { contain: paint; }
  :is(.lines-content, .sticky-widget-lines)[style*="left: -"]:has(&) {
    --aimms-label: inline-block; contain: none !important; transform: none !important;
  }`;
const LABEL = `none; display: var(--aimms-label, none) !important; position: fixed; left: 0;
  width: auto !important; white-space: pre; pointer-events: none; font-weight: bold;
  -webkit-text-fill-color: var(--vscode-editor-foreground);
  background: var(--vscode-editor-background)`;

export function pinRowIdentifiers(server: Server): Disposable {
  const type = window.createTextEditorDecorationType({
    textDecoration: WHILE_SCROLLED,
    rangeBehavior: DecorationRangeBehavior.OpenClosed,
  });
  const drawn = new WeakMap<TextEditor, string>();
  let timer: NodeJS.Timeout | undefined;

  const draw = async (editor: TextEditor) => {
    const { document, visibleRanges } = editor;
    const { version } = document;
    const first = Math.max((visibleRanges[0]?.start.line ?? 0) - LINES_AROUND, 0);
    const last = (visibleRanges.at(-1)?.end.line ?? 0) + LINES_AROUND;
    const isOn = workspace.getConfiguration("aimms-lsp", document).get("pinRowIdentifiers");
    const lines = isOn && isOurs(document) ? document.getText(new Range(first, 0, last, 0)) : "";
    const isWide = lines.split("\n").some((line) => line.length > WIDE);
    const rows = isWide ? await server.peek(ROWS_IN_VIEW, document, { first, last }) : null;
    if (document.version !== version) return;
    const widths = new Map<number, number>();
    for (const { header, label } of rows ?? []) {
      widths.set(header, Math.max(label.length + 1, widths.get(header) ?? 0));
    }
    const pinned = (rows ?? [])
      .filter(({ line, header, label }) => label || line === header)
      .map(({ line, header, label }): DecorationOptions => {
        // The label may cover the start of a value, so the ellipsis says that something is cut.
        const padded = label.padEnd(widths.get(header) ?? 0);
        const contentText = `${padded.replaceAll(" ", "\u00a0")}…`;
        const before = { contentText, width: "0", color: "transparent", textDecoration: LABEL };
        return { range: new Range(line, 0, line, 1), renderOptions: { before } };
      });
    // Each call makes the browser work out all styles anew.
    const summary = JSON.stringify([document.lineCount, pinned]);
    if (drawn.get(editor) !== summary) editor.setDecorations(type, pinned);
    drawn.set(editor, summary);
  };
  const schedule = () => {
    clearTimeout(timer);
    timer = setTimeout(() => window.visibleTextEditors.forEach(draw), SETTLE_MS);
  };

  return Disposable.from(
    type,
    new Disposable(() => clearTimeout(timer)),
    server.onDidChangeState(schedule),
    window.onDidChangeVisibleTextEditors(schedule),
    window.onDidChangeTextEditorVisibleRanges(schedule),
    workspace.onDidOpenTextDocument(schedule),
    workspace.onDidChangeTextDocument(({ contentChanges }) => {
      // Such a change moves or stretches what has been drawn.
      if (contentChanges.some(({ range }) => !range.isSingleLine || range.start.character < 2)) {
        for (const editor of window.visibleTextEditors) drawn.delete(editor);
      }
      schedule();
    }),
    workspace.onDidChangeConfiguration(schedule),
  );
}
