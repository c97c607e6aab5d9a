// Shows the reference of the cell under the cursor, as a spreadsheet's name box does.
import { CancellationTokenSource, Disposable, StatusBarAlignment, window } from "vscode";
import type { Keyboard } from "./keyboard";
import { CELL } from "./protocol";
import type { Server } from "./server";

const SETTLE_MS = 60;
const LONGEST = 80;

function asPlainLabel(text: string): string {
  const characters = [...text];
  const short = characters.length > LONGEST ? `${characters.slice(0, LONGEST).join("")}…` : text;
  // `$(name)` would be drawn as an icon. A zero-width space breaks it up.
  return short.replaceAll("$(", "$\u200b(");
}

export function showCellInStatusBar(server: Server, keyboard: Keyboard): Disposable {
  const item = window.createStatusBarItem("cell", StatusBarAlignment.Left);
  item.name = "AIMMS Cell";
  let timer: NodeJS.Timeout | undefined;
  let request: CancellationTokenSource | undefined;

  const update = async () => {
    request = new CancellationTokenSource();
    const { token } = request;
    const editor = window.activeTextEditor;
    const position = keyboard.keeperOf(editor)?.typist.cursors[0]?.start;
    if (!editor || !position) return item.hide();
    const cell = await server.peek(CELL, editor.document, { position }, token);
    if (token.isCancellationRequested) return;
    if (!cell?.reference) return item.hide();
    item.text = `$(table) ${asPlainLabel(cell.reference)}`;
    item.tooltip = cell.reference;
    item.show();
  };
  const cancel = () => {
    clearTimeout(timer);
    request?.cancel();
  };
  const schedule = () => {
    cancel();
    timer = setTimeout(update, SETTLE_MS);
  };

  return Disposable.from(
    item,
    new Disposable(cancel),
    server.onDidChangeState(schedule),
    keyboard.onDidSettle(schedule),
  );
}
