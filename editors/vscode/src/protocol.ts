// The server's requests beyond standard LSP.
import { type Position, type Range, RequestType, type TextEdit } from "vscode-languageclient/node";

/** A request about one version of a document. */
export type About<Params, Result> = RequestType<
  Params & { textDocument: { uri: string; version: number } },
  Result | null,
  void
>;

export interface EditedLine {
  line: number;
  before: string;
  /** In order, each a start, a length removed and a length inserted. */
  splices: [number, number, number][];
}

export interface Outcome {
  edits: TextEdit[];
  /** In the text after the edits. */
  selections: Range[];
}

export type Key = "next" | "previous" | "down";
/** How the cursor came to its place. */
export type Arrival = "typing" | "key" | "other";

/** VS Code's own positions do not serialise as LSP has them. */
export function plain({ line, character }: Position): Position {
  return { line, character };
}

export const CELL: About<{ position: Position }, { reference: string | null }> = new RequestType(
  "aimms/cell",
);

export const KEEP_COLUMNS: About<
  { lines: EditedLine[]; positions: Position[]; typed: boolean },
  Outcome
> = new RequestType("aimms/keepColumns");

export const KEY: About<{ key: Key; position: Position; arrival: Arrival }, Outcome> =
  new RequestType("aimms/key");

export const TABLE_COMMAND: About<
  { command: string; range: Range; text?: string },
  { edits: TextEdit[]; selection: Range | null; text: string | null; message: string | null }
> = new RequestType("aimms/tableCommand");

export const ROWS_IN_VIEW: About<
  { first: number; last: number },
  { line: number; header: number; label: string }[]
> = new RequestType("aimms/rowsInView");

export const ENCODING = new RequestType<{ uri: string }, string | null, void>("aimms/encoding");

export const IS_DATA_FILE = new RequestType<
  { uri: string; text: string; guess: boolean },
  boolean,
  void
>("aimms/isDataFile");
