// Gives each AIMMS document a keeper, and passes on to it what the user does, in order.
import {
  commands,
  Disposable,
  EventEmitter,
  extensions,
  type LogOutputChannel,
  type TextDocument,
  TextDocumentSaveReason,
  type TextDocumentWillSaveEvent,
  type TextEditor,
  window,
  workspace,
} from "vscode";
import { within } from "./health";
import { Keeper } from "./keeper";
import { isOurs } from "./languages";
import { asText } from "./server";
import type { Key } from "./tables/moves";

const SAVE_MS = 900;
const REHEARSAL = "rehearsal";
const CELL_COMMANDS: [string, Key][] = [
  ["nextCell", "next"],
  ["previousCell", "previous"],
  ["cellBelow", "down"],
  ["cellAbove", "up"],
];
/** Emulations that handle keys themselves, each with a command that shows it on another host. */
const RIVALS = [
  ["vscodevim.vim", "extension.vim_escape"],
  ["asvetliakov.vscode-neovim", "vscode-neovim.escape"],
  ["tuttieee.emacs-mcx", "emacs-mcx.cancel"],
] as const;

/** Its handler is called in order with the changes of the text. */
function registerKey<Args>(id: string, handle: (args: Args) => unknown): Disposable {
  const command = commands.registerCommand(id, (args) =>
    args === REHEARSAL ? undefined : handle(args),
  );
  // VS Code delays the first call of a contributed command, and later keys would overtake it.
  void commands.executeCommand("runCommands", { commands: [{ command: id, args: REHEARSAL }] });
  return command;
}

export class Keyboard implements Disposable {
  private readonly keepers = new Map<TextDocument, Keeper>();
  private readonly subscriptions: Disposable;
  private readonly settled = new EventEmitter<void>();
  /** The text or the cursor of the active editor has changed, and is as it should be. */
  readonly onDidSettle = this.settled.event;
  private readonly pasted = new EventEmitter<[Keeper, string]>();
  /** Cells have been pasted that only the server can spell and place. */
  readonly onDidPaste = this.pasted.event;
  private readonly listeners: Disposable[] = [];
  private readonly contexts = new Map<string, boolean>();
  private readonly saving = new WeakMap<TextDocument, () => void>();
  private hasRival = RIVALS.some(([id]) => extensions.getExtension(id));
  private isComposing = false;

  constructor(private readonly log: LogOutputChannel) {
    this.subscriptions = Disposable.from(
      workspace.onDidOpenTextDocument((document) => this.follow(document)),
      workspace.onDidCloseTextDocument((document) => this.keepers.delete(document)),
      workspace.onDidChangeTextDocument((event) => {
        if (event.contentChanges.length) this.keepers.get(event.document)?.changed(event);
      }),
      window.onDidChangeTextEditorSelection(({ textEditor, selections, kind }) => {
        const keeper = this.keepers.get(textEditor.document);
        if (keeper?.editor === textEditor) keeper.selected(selections, kind);
      }),
      window.onDidChangeActiveTextEditor((editor) => this.activated(editor)),
      workspace.onWillSaveTextDocument((event) => event.waitUntil(this.beforeSaving(event))),
      workspace.onDidSaveTextDocument((document) => {
        this.saving.get(document)?.();
        this.saving.delete(document);
      }),
      commands.registerCommand("aimms-lsp.saveInOrder", () => this.saveInOrder()),
      extensions.onDidChange(() => this.lookForRivals()),
      ...CELL_COMMANDS.map(([name, key]) =>
        registerKey(`aimms-lsp.${name}`, (args?: { isKey?: boolean }) =>
          this.press(key, args?.isKey),
        ),
      ),
    );
    for (const document of workspace.textDocuments) this.follow(document);
    void this.lookForRivals();
  }

  dispose(): void {
    Disposable.from(this.subscriptions, ...this.listeners).dispose();
  }

  keeperOf(editor: TextEditor | undefined): Keeper | undefined {
    return editor && this.keepers.get(editor.document);
  }

  private follow(document: TextDocument): void {
    if (!isOurs(document)) return;
    const setting = (name: string) =>
      workspace.getConfiguration("aimms-lsp", document).get(name, true);
    const keeper: Keeper = new Keeper(document, {
      aids: () => ({
        keepsColumns: setting("keepColumns"),
        movesOnEnter: setting("enterMovesBetweenCells") && !this.hasRival,
      }),
      isComposing: () => this.isComposing && window.activeTextEditor?.document === document,
      warn: (message) => void window.showWarningMessage(asText(message)),
      paste: (text) => setImmediate(() => this.pasted.fire([keeper, text])),
      fail: (error) => this.log.error(`Keeping columns: ${(error as Error).stack}`),
      onSettled: () => this.update(),
    });
    this.keepers.set(document, keeper);
    this.update();
  }

  /** An edit of ours that comes while VS Code formats on saving makes it give the save up. */
  private async saveInOrder(): Promise<unknown> {
    const keeper = this.keeperOf(window.activeTextEditor);
    if (keeper) await within(SAVE_MS, keeper.finish("save"));
    const isLeft = keeper && keeper.document !== window.activeTextEditor?.document;
    return isLeft ? keeper.document.save() : commands.executeCommand("workbench.action.files.save");
  }

  private async beforeSaving({ document, reason }: TextDocumentWillSaveEvent): Promise<void> {
    const keeper = this.keepers.get(document);
    if (!keeper) return;
    const wasIdle = keeper.isIdle;
    const saved = new Promise<void>((resolve) => this.saving.set(document, resolve));
    const finished = keeper
      .finish(reason === TextDocumentSaveReason.AfterDelay ? "automatic save" : "save")
      .then(() => true);
    if ((await within(SAVE_MS, finished)) && wasIdle) return;
    // On a busy machine VS Code does not wait for us, and may write keys that are not yet in their
    // cells. It saves again only if the text has changed since.
    void Promise.all([finished, saved]).then(() => document.save());
  }

  private activated(editor: TextEditor | undefined): void {
    this.isComposing = false;
    if (editor) this.keeperOf(editor)?.selected(editor.selections, "editor");
    for (const keeper of this.keepers.values()) {
      if (keeper.document !== editor?.document) void keeper.finish("other");
    }
    this.update();
  }

  private press(key: Key, isKey = false): void {
    const editor = window.activeTextEditor;
    this.keeperOf(editor)?.pressed(key, (typist) => {
      if (!editor || !isKey) return;
      const areLines = typist.cursors.some(({ start, end }) => start.line !== end.line);
      const size = Number(editor.options.tabSize);
      const tab = (at: number) =>
        editor.options.insertSpaces ? " ".repeat(size - (at % size)) : "\t";
      if (key === "previous") void commands.executeCommand("outdent");
      else if (key === "next" && areLines) void commands.executeCommand("tab");
      else typist.typeUsual(key, tab);
    });
  }

  private async lookForRivals(): Promise<void> {
    const known = await commands.getCommands(true);
    this.hasRival = RIVALS.some(
      ([id, sign]) => extensions.getExtension(id) || known.includes(sign),
    );
    this.update();
  }

  private setContext(name: string, value: boolean): void {
    if (this.contexts.get(name) !== value) void commands.executeCommand("setContext", name, value);
    this.contexts.set(name, value);
  }

  private update(): void {
    const keeper = this.keeperOf(window.activeTextEditor);
    const ownsKeys = keeper !== undefined && !this.hasRival;
    const [cursor] = keeper?.typist.cursors ?? [];
    this.setContext("aimms-lsp.ownsKeys", !this.hasRival);
    this.setContext(
      "aimms-lsp.inTable",
      Boolean(cursor && keeper?.typist.sheet.rowAt(cursor.start.line)),
    );
    if (!ownsKeys) Disposable.from(...this.listeners.splice(0)).dispose();
    else if (!this.listeners.length) this.listenToInputMethods();
    this.settled.fire();
  }

  /** No event tells of a composition, but these two commands do. Its text does not pass here. */
  private listenToInputMethods(): void {
    for (const name of ["compositionStart", "compositionEnd"]) {
      const listen = () => {
        this.isComposing = name === "compositionStart";
        void this.keeperOf(window.activeTextEditor)?.settle();
        return commands.executeCommand(`default:${name}`);
      };
      try {
        this.listeners.push(commands.registerCommand(name, listen));
      } catch {
        this.log.info(`Another extension has the command ${name}.`);
      }
    }
  }
}
