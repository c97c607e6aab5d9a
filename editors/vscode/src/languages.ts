import type { TextDocument } from "vscode";

export const DATA_LANGUAGE = "aimms-data";
export const LANGUAGES = [DATA_LANGUAGE, "aimms"];
export const SCHEMES = ["file", "untitled"];

export function isOurs(document: TextDocument): boolean {
  return LANGUAGES.includes(document.languageId) && SCHEMES.includes(document.uri.scheme);
}
