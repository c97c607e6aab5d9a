// Keeps keys in the order in which they were pressed, although some must wait for the server.
import { commands, Disposable, extensions, type LogOutputChannel, window, workspace } from "vscode";
import { isOurs } from "./languages";
import { asText, Refusal } from "./server";

/** The commands through which VS Code takes in text. One extension at a time can have them. */
const TEXT_COMMANDS = [
  "type",
  "paste",
  "compositionStart",
  "compositionType",
  "replacePreviousChar",
  "compositionEnd",
] as const;
const REHEARSAL = "rehearsal";
const AIDS = ["keepColumns", "tabMovesBetweenCells", "enterMovesBetweenCells"];
/** Emulations that need those commands, each with a command that shows it on another host. */
const RIVALS = [
  ["vscodevim.vim", "extension.vim_escape"],
  ["asvetliakov.vscode-neovim", "vscode-neovim.escape"],
  ["tuttieee.emacs-mcx", "emacs-mcx.cancel"],
] as const;

export type TextCommand = (typeof TEXT_COMMANDS)[number];
export interface TextArguments {
  text?: string;
  /** A whole line that was copied without a selection. */
  pasteOnNewLine?: boolean;
  /** The language of the editor that a pasted text was copied from. */
  mode?: string | null;
}
type TextHandler = (command: TextCommand, args: TextArguments) => Promise<unknown>;

export class InputQueue {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private readonly rehearsed = new Set<string>();

  constructor(private readonly log: LogOutputChannel) {}

  /** The task is told whether it had to wait. */
  run(task: (hasWaited: boolean) => Thenable<unknown>): Promise<unknown> {
    const hasWaited = this.waiting++ > 0;
    this.last = this.last
      .then(() => task(hasWaited))
      .catch((error) => {
        if (error instanceof Refusal) void window.showWarningMessage(asText(error.message));
        else this.log.warn(`Handling a key: ${error}`);
      })
      .finally(() => this.waiting--);
    return this.last;
  }

  /** Registers a command whose work waits for its turn. */
  command<Args>(
    id: string,
    handle: (args: Args, hasWaited: boolean) => Promise<unknown>,
  ): Disposable {
    const command = commands.registerCommand(id, (args) =>
      args === REHEARSAL ? undefined : this.run((hasWaited) => handle(args, hasWaited)),
    );
    if (this.rehearsed.has(id)) return command;
    // VS Code delays the first call of a command, and later keys would overtake it.
    this.rehearsed.add(id);
    void commands.executeCommand("runCommands", { commands: [{ command: id, args: REHEARSAL }] });
    return command;
  }

  /** Takes typing in while an AIMMS file is active. Only then are our keys bound. */
  holdTyping(handle: TextHandler): Disposable {
    const held: Disposable[] = [];
    let hasRival = RIVALS.some(([id]) => extensions.getExtension(id));
    const release = () => {
      for (const command of held.splice(0)) command.dispose();
    };
    const update = () => {
      const document = window.activeTextEditor?.document;
      const settings = workspace.getConfiguration("aimms-lsp", document);
      const isWanted = document && isOurs(document) && AIDS.some((aid) => settings.get(aid));
      if (!isWanted || hasRival) release();
      else if (!held.length) {
        try {
          for (const name of TEXT_COMMANDS) {
            held.push(this.command(name, (args: TextArguments) => handle(name, args)));
          }
        } catch {
          release();
        }
      }
      void commands.executeCommand("setContext", "aimms-lsp.inOrder", held.length > 0);
    };
    const lookForRivals = async () => {
      const known = await commands.getCommands(true);
      hasRival = RIVALS.some(([id, sign]) => extensions.getExtension(id) || known.includes(sign));
      update();
    };
    update();
    void lookForRivals();
    return Disposable.from(
      new Disposable(release),
      window.onDidChangeActiveTextEditor(update),
      workspace.onDidOpenTextDocument(update),
      workspace.onDidChangeConfiguration(update),
      extensions.onDidChange(lookForRivals),
    );
  }
}
