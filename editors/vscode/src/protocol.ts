// The server's requests beyond standard LSP.
import {
  NotificationType,
  type Position,
  type Range,
  RequestType,
  type TextEdit,
} from "vscode-languageclient/node";

/** A request about one version of a document. */
export type About<Params, Result> = RequestType<
  Params & { textDocument: { uri: string; version: number } },
  Result | null,
  void
>;

export const CELL: About<{ position: Position }, { reference: string | null }> = new RequestType(
  "aimms/cell",
);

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

export const EDITED_SINCE = new NotificationType<{ textDocument: { uri: string }; text: string }>(
  "aimms/editedSince",
);
