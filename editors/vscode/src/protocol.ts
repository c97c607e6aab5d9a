// The server's requests beyond standard LSP.
import {
  type Range,
  RequestType,
  type TextDocumentPositionParams,
} from "vscode-languageclient/node";

export interface Stop {
  range: Range;
  /** How many blanks the line lacks to reach a blank cell past its end. */
  padding: number;
}

export interface Cell {
  reference: string | null;
  next: Stop | null;
  previous: Stop | null;
}

export const CELL = new RequestType<TextDocumentPositionParams, Cell | null, void>("aimms/cell");

export const IS_DATA_FILE = new RequestType<
  { uri: string; text: string; guess: boolean },
  boolean,
  void
>("aimms/isDataFile");
