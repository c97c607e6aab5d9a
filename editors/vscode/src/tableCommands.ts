// The commands on columns, rows and whole tables, and the clipboard. The server carries them out.
import { commands, Disposable, env, window } from "vscode";
import { contributes } from "../package.json";
import type { Keeper } from "./keeper";
import type { Keyboard } from "./keyboard";
import { TABLE_COMMAND } from "./protocol";
import { asText, Refusal, type Server } from "./server";

const PREFIX = "aimms-lsp.table.";

export function registerTableCommands(server: Server, keyboard: Keyboard): Disposable {
  async function perform(keeper: Keeper | undefined, command: string, text?: string) {
    await keeper?.finish("other");
    const spans = keeper?.typist.cursors ?? [];
    const [first, last] = [spans[0], spans.at(-1)];
    if (!keeper || !first || !last) return null;
    const { document } = keeper;
    const { version } = document;
    // A box is a selection on each of its lines.
    const [top, bottom] = first.start.line <= last.start.line ? [first, last] : [last, first];
    const range = { start: top.start, end: bottom.end };
    const result = await server.ask(TABLE_COMMAND, document, { command, range, text });
    const isCurrent = document.version === version && keeper.isIdle;
    const edits = result?.edits.map(({ range, newText }) => ({ ...range, text: newText })) ?? [];
    if (typeof result?.text === "string") await env.clipboard.writeText(result.text);
    else if (!isCurrent || !(await keeper.apply(edits, result?.selection ?? null, spans))) {
      const undone = text === undefined ? "the command was not carried out" : "nothing was pasted";
      throw new Refusal(`The text changed before the server had answered, so ${undone}.`);
    }
    if (result?.message) void window.showInformationMessage(asText(result.message));
    return result;
  }

  async function run(keeper: Keeper | undefined, command: string, pasted?: string): Promise<void> {
    try {
      const text = pasted ?? (command === "paste" ? await env.clipboard.readText() : undefined);
      if (await perform(keeper, command, text)) return;
      const wanted = command === "listToTable" ? "a list" : "a table";
      throw new Refusal(
        `Put the cursor in ${wanted}${text === undefined ? "" : ", and copy cells"}.`,
      );
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      void window.showWarningMessage(asText(error.message));
    }
  }

  // One after the other, since each needs the text that the last has left.
  let last = Promise.resolve();
  const inTurn = (keeper: Keeper | undefined, command: string, pasted?: string) => {
    last = last.catch(() => undefined).then(() => run(keeper, command, pasted));
    return last;
  };
  const ids = contributes.commands
    .map(({ command }) => command)
    .filter((id) => id.startsWith(PREFIX));
  return Disposable.from(
    keyboard.onDidPaste(([keeper, text]) => inTurn(keeper, "paste", text)),
    ...ids.map((id) =>
      commands.registerCommand(id, () =>
        inTurn(keyboard.keeperOf(window.activeTextEditor), id.slice(PREFIX.length)),
      ),
    ),
  );
}
