// Passes keys on to the server, each after those before it.
import { commands, Disposable, type TextEditor, window, workspace } from "vscode";
import type { InputQueue, TextArguments, TextCommand } from "./inputQueue";
import { LANGUAGES } from "./languages";
import { KEY, type Key, plain } from "./protocol";
import type { Server } from "./server";
import type { TableEditor } from "./tableEditor";

const WORD_CHARACTER = /^[\p{L}\p{N}_.+-]$/u;
const LETTER = /^\p{L}$/u;
const CELL_COMMANDS: [string, Key][] = [
  ["nextCell", "next"],
  ["previousCell", "previous"],
  ["cellBelow", "down"],
];

interface KeyArguments {
  /** The command that the key runs outside a table, and its argument. */
  otherwise?: string;
  with?: unknown;
}

interface ArrowArguments {
  completion: string;
  otherwise: string;
}

/** Tells whether it has pasted the text as cells. */
type PasteCells = (editor: TextEditor, text: string) => Promise<boolean>;

class Keyboard {
  /** The version that a repair has left, in the middle of a word. */
  private repaired: number | undefined;
  /** Whether the last key chose a completion, which VS Code may not have shown yet. */
  private hasChosen = false;

  constructor(
    private readonly server: Server,
    private readonly tables: TableEditor,
    private readonly pasteCells: PasteCells,
  ) {}

  /** Runs one of VS Code's commands, and mends what it has done. */
  async run(command: string, args?: unknown): Promise<boolean> {
    const editor = window.activeTextEditor;
    this.hasChosen = false;
    if (editor) await this.tables.keepColumns(editor.document, false);
    await commands.executeCommand(command, args);
    if (editor) this.tables.arrive(editor, "other");
    this.repaired = undefined;
    // What changes on saving is the formatter's work.
    const typed = command !== "workbench.action.files.save";
    return Boolean(editor && (await this.tables.keepColumns(editor.document, typed)));
  }

  /** Up or Down while completions are shown. A key before it may have closed them since. */
  async choose({ completion, otherwise }: ArrowArguments, hasWaited: boolean): Promise<void> {
    const editor = window.activeTextEditor;
    if (hasWaited && !this.hasChosen && editor && this.tables.arrival(editor) !== "typing") {
      await this.run(otherwise);
    } else {
      await commands.executeCommand(completion);
      this.hasChosen = true;
    }
  }

  async text(command: TextCommand, args: TextArguments): Promise<void> {
    const editor = window.activeTextEditor;
    const text = args?.text ?? "";
    this.hasChosen = false;
    if (command.startsWith("composition") || this.tables.isPaused) {
      // An edit of ours would end the composition.
      this.tables.isPaused = command !== "compositionEnd";
      await commands.executeCommand(`default:${command}`, args);
      if (editor) await this.tables.keepColumns(editor.document, true);
    } else if (command === "type" && editor && WORD_CHARACTER.test(text)) {
      await this.typeInWord(editor, text);
    } else {
      // Lines that were copied from such a file are pasted as lines, even if they hold tabs.
      const areLines =
        args?.pasteOnNewLine || (LANGUAGES.includes(args?.mode ?? "") && text.endsWith("\n"));
      const mayBeCells = command === "paste" && editor && !areLines;
      if (mayBeCells && (await this.pasteCells(editor, text))) return;
      await this.run(`default:${command}`, args);
    }
  }

  /** After an edit of ours, VS Code would make each further letter an undo step of its own. */
  private async typeInWord(editor: TextEditor, text: string): Promise<void> {
    const { document, selections, selection } = editor;
    const goesOn =
      this.repaired === document.version &&
      selections.length === 1 &&
      this.tables.arrival(editor) === "typing";
    const joined = { undoStopBefore: false, undoStopAfter: false };
    if (goesOn && (await editor.edit((edit) => edit.insert(selection.active, text), joined))) {
      await this.tables.keepColumns(document, true);
    } else if (!(await this.run("default:type", { text }))) return;
    this.repaired = document.version;
    const quick = workspace.getConfiguration("editor", document).get("quickSuggestions");
    const suggests = typeof quick === "object" ? (quick as { other?: unknown }).other : quick;
    if (LETTER.test(text) && suggests && suggests !== "off") {
      void commands.executeCommand("editor.action.triggerSuggest", { auto: true });
    }
  }

  async move(key: Key, fallback: KeyArguments | undefined, hasWaited: boolean): Promise<void> {
    const editor = window.activeTextEditor;
    if (!editor) return;
    if (hasWaited && this.hasChosen) return void (await this.run("acceptSelectedSuggestion"));
    this.hasChosen = false;
    await this.tables.keepColumns(editor.document, false);
    const ask = async () => {
      const { selection, document } = editor;
      const params = {
        key,
        position: plain(selection.start),
        arrival: this.tables.arrival(editor),
      };
      return selection.isSingleLine ? this.server.ask(KEY, document, params) : null;
    };
    if (await this.tables.perform(editor, ask, this.tables.arrival(editor) === "typing")) {
      this.tables.arrive(editor, "key");
      await commands.executeCommand("hideSuggestWidget");
    } else if (fallback?.otherwise) await this.run(fallback.otherwise, fallback.with);
  }
}

export function registerKeys(
  server: Server,
  queue: InputQueue,
  tables: TableEditor,
  pasteCells: PasteCells,
): Disposable {
  const keyboard = new Keyboard(server, tables, pasteCells);
  return Disposable.from(
    queue.holdTyping((command, args) => keyboard.text(command, args)),
    queue.command("aimms-lsp.inOrder", (command: string) => keyboard.run(command)),
    queue.command("aimms-lsp.chooseInOrder", (arrow: ArrowArguments, hasWaited) =>
      keyboard.choose(arrow, hasWaited),
    ),
    ...CELL_COMMANDS.map(([name, key]) =>
      queue.command(`aimms-lsp.${name}`, (usual: KeyArguments | undefined, hasWaited) =>
        keyboard.move(key, usual, hasWaited),
      ),
    ),
  );
}
