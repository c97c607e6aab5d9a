// The commands on columns, rows and whole tables, and the clipboard. The server carries them out.
import { commands, Disposable, env, type TextEditor, window } from "vscode";
import { contributes } from "../package.json";
import type { InputQueue } from "./inputQueue";
import { plain, TABLE_COMMAND } from "./protocol";
import { asText, Refusal, type Server } from "./server";
import type { TableEditor } from "./tableEditor";

const PREFIX = "aimms-lsp.table.";

export class TableCommands implements Disposable {
  private readonly subscriptions: Disposable;

  constructor(
    private readonly server: Server,
    private readonly tables: TableEditor,
    queue: InputQueue,
  ) {
    const ids = contributes.commands.map(({ command }) => command);
    this.subscriptions = Disposable.from(
      ...ids
        .filter((id) => id.startsWith(PREFIX))
        .map((id) =>
          commands.registerCommand(id, () => queue.run(() => this.run(id.slice(PREFIX.length)))),
        ),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** False unless the text is a block of cells and the cursor is in a table. */
  async paste(editor: TextEditor, text: string): Promise<boolean> {
    const mayBeCells = editor.selections.length === 1 && /[\t\r\n]/.test(text);
    return mayBeCells && this.perform(editor, "paste", text);
  }

  private async run(command: string): Promise<void> {
    const editor = window.activeTextEditor;
    const text = command === "paste" ? await env.clipboard.readText() : undefined;
    if (!editor || (await this.perform(editor, command, text))) return;
    const wanted = command === "listToTable" ? "a list" : "a table";
    throw new Refusal(
      `Put the cursor in ${wanted}${text === undefined ? "" : ", and copy cells"}.`,
    );
  }

  private async perform(editor: TextEditor, command: string, text?: string): Promise<boolean> {
    await this.tables.keepColumns(editor.document, false);
    const ask = async () => {
      const range = { start: plain(editor.selection.start), end: plain(editor.selection.end) };
      const params = { command, range, text };
      const result = await this.server.ask(TABLE_COMMAND, editor.document, params);
      return result && { ...result, selections: result.selection ? [result.selection] : [] };
    };
    const result = await this.tables.perform(editor, ask, false);
    if (result?.edits.length) this.tables.arrive(editor, "key");
    if (typeof result?.text === "string") await env.clipboard.writeText(result.text);
    if (result?.message) void window.showInformationMessage(asText(result.message));
    return result !== null;
  }
}
