// Moves the selection from cell to cell.
import { commands, Disposable, Selection, type TextEditor, window } from "vscode";
import { InputQueue } from "./inputQueue";
import type { Stop } from "./protocol";
import type { Server } from "./server";

type Direction = "next" | "previous";

interface KeyArguments {
  /** The command that the key runs outside a table. */
  otherwise?: string;
}

async function select(editor: TextEditor, { range: { start, end }, padding }: Stop): Promise<void> {
  if (padding > 0) {
    const lineEnd = editor.document.lineAt(start.line).range.end;
    const padded = editor.edit((edit) => edit.insert(lineEnd, " ".repeat(padding)));
    // It fails if the editor has closed in the meantime.
    if (!(await padded.then(undefined, () => false))) return;
  }
  editor.selection = new Selection(start.line, start.character, end.line, end.character);
  editor.revealRange(editor.selection);
}

async function move(server: Server, direction: Direction, otherwise?: string): Promise<void> {
  const editor = window.activeTextEditor;
  if (!editor) return;
  const { document, selection } = editor;
  const { version } = document;
  const cell = selection.isSingleLine ? await server.cell(document, selection.start) : null;
  if (document.version !== version || editor !== window.activeTextEditor) return;
  const stop = cell?.[direction];
  if (stop) return select(editor, stop);
  const isInTable = cell?.next || cell?.previous;
  // After the last cell, Tab makes room for one more.
  const isAtLineEnd = selection.start.isEqual(document.lineAt(selection.start).range.end);
  if (otherwise && (!isInTable || isAtLineEnd)) await commands.executeCommand(otherwise);
}

export function registerCellCommands(server: Server): Disposable {
  const queue = new InputQueue();
  const register = (direction: Direction) =>
    commands.registerCommand(`aimms-lsp.${direction}Cell`, (key?: KeyArguments) =>
      queue.run(() => move(server, direction, key?.otherwise)),
    );
  return Disposable.from(queue, register("next"), register("previous"));
}
