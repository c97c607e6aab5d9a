// Brings one document, and its cursors, to what the user's keys have meant. It needs no server.
import {
  commands,
  Range,
  Selection,
  type TextDocument,
  type TextDocumentChangeEvent,
  TextDocumentChangeReason,
  type TextEditor,
  TextEditorSelectionChangeKind,
  WorkspaceEdit,
  window,
  workspace,
} from "vscode";
import { type Change, isEmpty, MANY_LINES, type Span } from "./tables/draft";
import type { Key } from "./tables/moves";
import type { Host } from "./tables/sheet";
import { type Aids, areAllEqual, type Cause, Typist } from "./tables/typist";
import { offsetOf } from "./tables/words";
import { UndoSteps } from "./undoSteps";

/** Rewriting a long table holds up the editor, so it waits for this much of a pause in a word. */
const PAUSE_MS = 400;
/** A pinned row identifier may cover this many characters. */
const LABEL_ROOM = 34;

const plain = ({ start, end }: Span): Span => ({
  start: { line: start.line, character: start.character },
  end: { line: end.line, character: end.character },
});
const asSelection = ({ start, end }: Span) =>
  new Selection(start.line, start.character, end.line, end.character);
const asRange = ({ start, end }: Span) =>
  new Range(start.line, start.character, end.line, end.character);

export interface Surroundings extends Host {
  aids(): Aids;
  /** An edit of ours would break what an input method has begun. */
  isComposing(): boolean;
  onSettled(): void;
  fail(error: unknown): void;
}

export class Keeper {
  typist: Typist;
  private readonly steps = new UndoSteps();
  /** While an edit of ours is under way, events wait: only its answer tells whether one is its own. */
  private held: { run: () => void; isChange: boolean }[] | undefined;
  private working: Promise<void> | undefined;
  /** Selections of ours that are under way. */
  private sentSelections: Span[][] = [];
  /** An undo of ours that is under way, and whether the user has done something since. */
  private repeat: { isOvertaken: boolean } | undefined;
  private pause: NodeJS.Timeout | undefined;
  private isTyping = false;
  private isInName = false;
  private isMovedByKey = false;

  constructor(
    readonly document: TextDocument,
    private readonly around: Surroundings,
  ) {
    this.typist = new Typist(document.getText(), around);
    this.typist.selected(this.editor?.selections.map(plain) ?? [], "ours");
  }

  get editor(): TextEditor | undefined {
    const editors = [window.activeTextEditor, ...window.visibleTextEditors];
    return editors.find((editor) => editor?.document === this.document);
  }

  private inTurn(run: () => void, isChange = false, settles = true): void {
    if (this.held) return void this.held.push({ run, isChange });
    this.attempt(run);
    if (settles) void this.settle();
  }

  /** After a fault of ours, the text stays as the editor has it. */
  private attempt(run: () => void): void {
    try {
      run();
    } catch (error) {
      this.around.fail(error);
      this.held?.splice(0);
      this.typist = new Typist(this.document.getText(), this.around);
      this.typist.selected(this.editor?.selections.map(plain) ?? [], "ours");
    }
  }

  private overtake(): void {
    if (this.repeat) this.repeat.isOvertaken = true;
  }

  changed({ contentChanges, reason }: TextDocumentChangeEvent): void {
    const changes = contentChanges.map(({ range, text }) => ({ ...plain(range), text }));
    this.inTurn(() => {
      if (reason)
        return this.undone(changes, reason === TextDocumentChangeReason.Undo ? "undo" : "redo");
      const { draft } = this.typist;
      const before = draft.isSettled ? draft.state : undefined;
      this.overtake();
      this.isTyping = this.typist.changed(changes, this.around.aids());
      this.isMovedByKey = this.isTyping;
      this.isInName = /^\p{L}$/u.test(changes[0]?.text ?? "");
      const isLetter = this.isTyping && changes.every(({ text }) => /^\S$/u.test(text));
      this.steps.changed(before, draft.isSettled ? undefined : draft.state, isLetter);
    }, true);
  }

  private undone(changes: Change[], command: "undo" | "redo"): void {
    const { repeat, typist, steps } = this;
    this.repeat = undefined;
    steps.endWord();
    // Ours has taken back what was typed after the user's, so that is put in again.
    if (repeat?.isOvertaken) {
      typist.reject(changes);
      return;
    }
    if (!repeat && command === "undo" && typist.draft.isSettled) steps.rest(typist.draft.state);
    typist.accept(changes);
    if (!steps.isPassing(typist.draft.state) || window.activeTextEditor?.document !== this.document)
      return;
    const again = { isOvertaken: false };
    this.repeat = again;
    void commands.executeCommand(command).then(() =>
      this.inTurn(() => {
        if (this.repeat === again) this.repeat = undefined;
      }),
    );
  }

  selected(
    selections: readonly Selection[],
    kind: TextEditorSelectionChangeKind | "editor" | undefined,
  ): void {
    const spans = selections.map(plain);
    this.inTurn(() => {
      const { Keyboard, Mouse } = TextEditorSelectionChangeKind;
      let cause: Cause =
        kind === Keyboard ? "keyboard" : kind === Mouse ? "mouse" : kind ? "command" : "unknown";
      // Ours may have been cut short, if the text has changed since we sent it.
      if (cause === "command" && kind !== "editor" && this.sentSelections.shift()) cause = "ours";
      // VS Code drops what an input method composes while anything is selected.
      if (cause === "ours" && this.around.isComposing() && !spans.every(isEmpty))
        this.select(this.typist.real.map(({ end }) => ({ start: end, end })));
      if (!this.typist.selected(spans, cause)) return;
      this.isMovedByKey = cause !== "mouse" && kind !== "editor";
      // An undo puts the cursor back, for no stated reason.
      if (cause !== "unknown") this.overtake();
      this.steps.endWord();
      this.isTyping = false;
    });
  }

  /** `otherwise` is for where the key has its usual meaning. */
  pressed(key: Key, otherwise: (typist: Typist) => void): void {
    this.inTurn(() => {
      this.overtake();
      this.steps.endWord();
      this.isTyping = false;
      this.isMovedByKey = true;
      if (this.typist.moved(key)) void commands.executeCommand("hideSuggestWidget");
      else otherwise(this.typist);
    });
  }

  /** Resolves once the editor has the wanted text. An automatic save may come within a word. */
  finish(occasion: "save" | "automatic save" | "other"): Promise<void> {
    this.inTurn(() => {
      const { typist } = this;
      this.isTyping = false;
      if (occasion !== "automatic save") typist.leave();
      if (occasion !== "other") typist.sheet.unpad(typist.cursors);
    });
    return this.settle();
  }

  settle(): Promise<void> {
    this.working ??= this.work().finally(() => {
      this.working = undefined;
    });
    return this.working;
  }

  private async work(): Promise<void> {
    // A change and the move of the cursor that goes with it are reported one after the other.
    await new Promise(setImmediate);
    clearTimeout(this.pause);
    let hasEdited = false;
    while (!this.document.isClosed && !this.around.isComposing()) {
      const { typist } = this;
      const { draft } = typist;
      if (draft.isSettled) return this.placeCursors(hasEdited);
      hasEdited = true;
      if (
        this.isTyping &&
        draft.wanted.filter((line) => line.real !== line.wanted).length > MANY_LINES
      ) {
        this.pause = setTimeout(() => this.inTurn(() => (this.isTyping = false)), PAUSE_MS);
        return;
      }
      const [edits, arrive] = typist.repair();
      const [isApplied, wasChanged] = await this.send(edits, false, arrive);
      // Refused although nothing has changed: the file is read-only, say.
      if (!isApplied && !wasChanged) typist.accept([]);
    }
  }

  /**
   * Edits of the server's, as an undo step of their own. False if the text has changed.
   * The selection counts only if the cursors are still `asked` when the edits have arrived.
   */
  async apply(edits: Change[], selection: Span | null, asked: Span[]): Promise<boolean> {
    const { typist, steps } = this;
    const arrive = () => {
      const hasStayed = areAllEqual(typist.cursors, asked);
      if (edits.length) typist.accept(edits);
      if (selection && hasStayed) typist.cursors = [selection];
    };
    steps.endWord();
    steps.rest(typist.draft.state);
    if (!edits.length) arrive();
    const [isApplied] = edits.length ? await this.send(edits, true, arrive) : [true];
    await this.settle();
    return isApplied;
  }

  get isIdle(): boolean {
    return !this.held && this.typist.draft.isSettled;
  }

  /** VS Code refuses the edits if its text is newer than ours. */
  private async send(
    edits: Change[],
    isStep: boolean,
    arrive: () => void,
  ): Promise<[boolean, boolean]> {
    const { editor, document } = this;
    const held: NonNullable<Keeper["held"]> = [];
    const elsewhere = () => {
      const edit = new WorkspaceEdit();
      for (const each of edits) edit.replace(document.uri, asRange(each), each.text);
      return workspace.applyEdit(edit);
    };
    const { version } = document;
    this.held = held;
    const isApplied = await Promise.resolve(
      editor?.edit(
        (builder) => {
          for (const each of edits) {
            const range = asRange(each);
            if (range.isEmpty) builder.insert(range.start, each.text);
            else builder.replace(range, each.text);
          }
        },
        { undoStopBefore: isStep, undoStopAfter: false },
      ),
    )
      .catch(() => false)
      // The editor may have gone on to another file.
      .then((done) => done || (document.version === version && elsewhere()))
      .catch(() => false);
    const own = isApplied ? held.find(({ isChange }) => isChange) : undefined;
    if (own) own.run = arrive;
    const wasChanged = held.some(({ isChange }) => isChange);
    for (let event = held.shift(); event; event = held.shift()) this.attempt(event.run);
    this.held = undefined;
    if (own) this.typist.expectNothing();
    return [own !== undefined, wasChanged];
  }

  /** Keeps the cursor's cell in sight, and clear of a pinned row identifier. */
  private reveal(editor: TextEditor | undefined): void {
    const { active } = this.typist;
    if (!editor || !active || !this.isMovedByKey) return;
    this.isMovedByKey = false;
    const { row, line, slot, cells } = active;
    const [from, to] = cells.table.extent(row, slot).map((at) => offsetOf(row.line.wanted, at)) as [
      number,
      number,
    ];
    editor.revealRange(new Range(line, Math.max(from - LABEL_ROOM, 0), line, to));
  }

  /** An edit of ours keeps VS Code from offering completions by itself. */
  private suggest(): void {
    const quick = workspace.getConfiguration("editor", this.document).get("quickSuggestions");
    const isOn = typeof quick === "object" ? (quick as { other?: unknown }).other : quick;
    if (!isOn || isOn === "off" || window.activeTextEditor?.document !== this.document) return;
    void commands.executeCommand("editor.action.triggerSuggest", { auto: true });
  }

  private select(spans: Span[]): void {
    const { editor } = this;
    if (!editor || areAllEqual(spans, this.sentSelections.at(-1) ?? [])) return;
    this.sentSelections.push(spans);
    editor.selections = spans.map(asSelection);
    // No event comes if the editor has got there by itself.
    void commands.executeCommand("noop").then(() =>
      this.inTurn(
        () => {
          this.sentSelections = this.sentSelections.filter((each) => each !== spans);
        },
        false,
        false,
      ),
    );
  }

  private placeCursors(hasEdited: boolean): void {
    const spans = this.typist.correction;
    if (spans) this.select(spans);
    this.reveal(this.editor);
    if (hasEdited && this.isTyping && this.isInName) this.suggest();
    this.around.onSettled();
  }
}
