// Asks the server what becomes of a table, and applies the answer to the text that it was for.
import {
  commands,
  Disposable,
  Range,
  Selection,
  type TextDocument,
  type TextEditor,
  window,
  workspace,
} from "vscode";
import type { Range as PlainRange } from "vscode-languageclient/node";
import type { InputQueue } from "./inputQueue";
import { Journal } from "./journal";
import { isOurs } from "./languages";
import { type Arrival, KEEP_COLUMNS, type Outcome, plain } from "./protocol";
import type { Server } from "./server";

const ATTEMPTS = 20;
/** A pinned row identifier may cover this many characters. */
const LABEL_ROOM = 33;

function asSelection({ start, end }: PlainRange): Selection {
  return new Selection(start.line, start.character, end.line, end.character);
}

function areEqual(these: readonly Selection[], those: readonly Selection[]): boolean {
  return these.length === those.length && these.every((each, at) => those[at]?.isEqual(each));
}

/** Its methods are for tasks of the queue. */
export class TableEditor implements Disposable {
  private readonly journals = new Map<TextDocument, Journal>();
  private readonly subscriptions: Disposable;
  private last?: { editor: TextEditor; version: number; selection: Selection; how: Arrival };
  isPaused = false;

  constructor(
    private readonly server: Server,
    queue: InputQueue,
  ) {
    const follow = (document: TextDocument) => {
      if (isOurs(document)) this.journals.set(document, new Journal(document));
    };
    workspace.textDocuments.forEach(follow);
    this.subscriptions = Disposable.from(
      workspace.onDidOpenTextDocument(follow),
      workspace.onDidCloseTextDocument((document) => this.journals.delete(document)),
      workspace.onDidChangeTextDocument((event) => {
        const journal = this.journals.get(event.document);
        if (!journal || !event.contentChanges.length) return;
        journal.record(event);
        void queue.run(() => this.keepColumns(event.document, false));
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  arrival({ document, selection }: TextEditor): Arrival {
    const { last } = this;
    const isStill = last?.editor.document === document && last.version === document.version;
    if (isStill && last.selection.isEqual(selection)) return last.how;
    return selection.isEmpty ? "other" : "key";
  }

  arrive(editor: TextEditor, how: Arrival): void {
    this.last = { editor, version: editor.document.version, selection: editor.selection, how };
  }

  /**
   * Asks again if the text or the cursor has changed in the meantime: by the mouse, say.
   * With `joins`, the edits are undone together with those before.
   */
  async perform<T extends Outcome>(
    editor: TextEditor,
    ask: () => Promise<T | null>,
    joins: boolean,
  ): Promise<T | null> {
    const { document } = editor;
    for (let attempt = 0; attempt < ATTEMPTS && !document.isClosed; attempt++) {
      const { selections } = editor;
      const { version } = document;
      const outcome = await ask();
      if (document.version !== version || !areEqual(editor.selections, selections)) continue;
      if (!outcome || (await this.apply(editor, outcome, joins))) return outcome;
    }
    throw new Error("the text keeps changing");
  }

  private async apply(editor: TextEditor, outcome: Outcome, joins: boolean): Promise<boolean> {
    const { document } = editor;
    const { version } = document;
    if (outcome.edits.length) {
      // VS Code refuses this edit if its own text is newer than ours.
      const isApplied = await editor.edit(
        (builder) => {
          for (const { range, newText } of outcome.edits) {
            const where = asSelection(range);
            if (where.isEmpty) builder.insert(where.start, newText);
            else builder.replace(new Range(where.start, where.end), newText);
          }
        },
        { undoStopBefore: !joins, undoStopAfter: false },
      );
      if (!isApplied) return false;
      if (document.version === version) return true;
      this.journals.get(document)?.markOwn(version + 1);
      if (document.version > version + 1) return true;
    }
    const selections = outcome.selections.map(asSelection);
    if (selections[0] && !areEqual(selections, editor.selections)) {
      editor.selections = selections;
      const { start, end } = selections[0];
      const clear = start.with({ character: Math.max(start.character - LABEL_ROOM, 0) });
      editor.revealRange(new Range(clear, end));
    }
    return true;
  }

  /** Mends what has been edited since the last call, and tells if there was anything to mend. */
  async keepColumns(document: TextDocument, typed: boolean): Promise<boolean> {
    const journal = this.journals.get(document);
    const editor = window.activeTextEditor;
    const again = journal?.read();
    if (!journal || this.isPaused) return false;
    if (editor?.document !== document) {
      journal.edited.clear();
      return false;
    }
    if (again) await commands.executeCommand(again);
    if (!journal.edited.size) return false;
    const ask = async () => {
      journal.read();
      const lines = [...journal.edited.values()];
      const cursors = editor.selections.every((each) => each.isEmpty) ? editor.selections : [];
      const positions = cursors.map(({ active }) => plain(active));
      const params = { lines, positions, typed };
      const outcome = lines.length ? await this.server.ask(KEEP_COLUMNS, document, params) : null;
      if (outcome?.edits[0]) journal.markRepair(outcome.edits[0].range.start.line);
      return outcome;
    };
    const isOn = workspace.getConfiguration("aimms-lsp", document).get("keepColumns");
    try {
      return Boolean(isOn && (await this.perform(editor, ask, true))?.edits.length);
    } finally {
      journal.edited.clear();
      this.arrive(editor, "typing");
    }
  }
}
