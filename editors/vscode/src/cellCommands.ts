// Moves the selection from cell to cell.
import { commands, Disposable, Selection, type TextEditor, window } from "vscode";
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
    if (!(await editor.edit((edit) => edit.insert(lineEnd, " ".repeat(padding))))) return;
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
  // One at a time, so that each of several quick key presses starts where the last one ended.
  let last = Promise.resolve();
  const register = (direction: Direction) =>
    commands.registerCommand(`aimms-lsp.${direction}Cell`, (key?: KeyArguments) => {
      const run = () => move(server, direction, key?.otherwise);
      last = last.then(run, run);
      return last;
    });
  return Disposable.from(register("next"), register("previous"));
}
