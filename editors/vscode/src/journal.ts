// Notes what has been done to the lines of a document since its columns were last kept.
import {
  type TextDocument,
  type TextDocumentChangeEvent,
  TextDocumentChangeReason,
  type TextDocumentContentChangeEvent,
} from "vscode";
import type { EditedLine } from "./protocol";

const LINE_END = /\r\n?|\n/;
const REMEMBERED_REPAIRS = 200;

/** The text of some lines just before a repair. */
interface Unrepaired {
  lines: [number, string][];
  wasUndone: boolean;
}

export class Journal {
  /** An event tells what a line has become, but not what it was. */
  private lines: string[];
  private readonly events: (TextDocumentChangeEvent & { version: number })[] = [];
  private readonly own = new Set<number>();
  private readonly unrepaired: Unrepaired[] = [];
  readonly edited = new Map<number, EditedLine>();

  constructor(private readonly document: TextDocument) {
    this.lines = document.getText().split(LINE_END);
  }

  record(event: TextDocumentChangeEvent): void {
    this.events.push({ ...event, version: this.document.version });
  }

  /** Whether an edit was ours is known only after its event, so events are read later. */
  markOwn(version: number): void {
    this.own.add(version);
  }

  /** Call it before a repair whose first edit is on `line`. */
  markRepair(line: number): void {
    const numbers = [line, ...[...this.edited.keys()].slice(0, 1)];
    const lines = numbers.map((at): [number, string] => [at, this.lines[at] ?? ""]);
    this.unrepaired.push({ lines, wasUndone: false });
    this.unrepaired.splice(0, this.unrepaired.length - REMEMBERED_REPAIRS);
  }

  /**
   * Reads the new events. VS Code ends an undo step after some edits, such as a paste; if an undo
   * or a redo has stopped between such an edit and its repair, the result is the command to repeat.
   */
  read(): "undo" | "redo" | undefined {
    let again: "undo" | "redo" | undefined;
    for (const { contentChanges, reason, version } of this.events.splice(0)) {
      const isUsers = !this.own.delete(version) && reason === undefined;
      const wasThere = this.unrepaired.filter((state) => this.isAt(state));
      if (!isUsers) this.edited.clear();
      if (!contentChanges.map((change) => this.apply(change, isUsers)).every(Boolean)) {
        this.edited.clear();
      }
      const state = this.unrepaired.findLast((each) => this.isAt(each) && !wasThere.includes(each));
      again = undefined;
      if (state && reason === TextDocumentChangeReason.Undo) {
        state.wasUndone = true;
        again = "undo";
      } else if (state?.wasUndone && reason === TextDocumentChangeReason.Redo) again = "redo";
    }
    return again;
  }

  private isAt(state: Unrepaired): boolean {
    return state.lines.every(([line, text]) => this.lines[line] === text);
  }

  /** False if the change is not within one line. */
  private apply({ range, text }: TextDocumentContentChangeEvent, isUsers: boolean): boolean {
    const { start, end } = range;
    const [before = "", last = ""] = [this.lines[start.line], this.lines[end.line]];
    const after = before.slice(0, start.character) + text + last.slice(end.character);
    if (!range.isSingleLine || LINE_END.test(text)) {
      const rest = this.lines.slice(end.line + 1);
      this.lines = this.lines.slice(0, start.line).concat(after.split(LINE_END), rest);
      return false;
    }
    this.lines[start.line] = after;
    if (isUsers) {
      const edited = this.edited.get(start.line) ?? { line: start.line, before, splices: [] };
      edited.splices.push([start.character, end.character - start.character, text.length]);
      this.edited.set(start.line, edited);
    }
    return true;
  }
}
