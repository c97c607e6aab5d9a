// VS Code reads a Windows-1252 file as UTF-8, and on saving destroys every accented letter.
import { readFile } from "node:fs/promises";
import {
  commands,
  Range,
  type TextDocument,
  type Uri,
  WorkspaceEdit,
  window,
  workspace,
} from "vscode";
import { isOurs } from "./languages";
import { ENCODING } from "./protocol";
import { asText, type Server } from "./server";

const REPLACEMENT = "\ufffd";
const DAMAGE = /[^\0-\x7f]*\ufffd[^\0-\x7f]*/g;

/** From VS Code 1.100 on. */
type Reopen = (uri: Uri, options: { encoding: string }) => Thenable<TextDocument>;

/** VS Code's name for one of Python's encodings. */
function nameOf(codec: string): string {
  return codec.replace(/^cp(?=125\d|874)/, "windows").replace(/[-_]/g, "");
}

function isUtf8(bytes: Buffer): boolean {
  return Buffer.from(bytes.toString("utf8")).equals(bytes);
}

/** The edited text with its letters back, if the edits have left every damaged place as it was. */
async function mended(edited: string, bytes: Buffer, encoding: string) {
  const { decode } = workspace as unknown as {
    decode(bytes: Uint8Array, options: { encoding: string }): Thenable<string>;
  };
  const runs = (bytes.toString("latin1").match(/[\x80-\xff]+/g) ?? [])
    .map((run) => Buffer.from(run, "latin1"))
    .filter((run) => !isUtf8(run));
  if (runs.map(String).join() !== edited.match(DAMAGE)?.join()) return undefined;
  const parted = Buffer.concat(runs.flatMap((run) => [run, Buffer.from("\n")]));
  const letters = (await decode(parted, { encoding })).split("\n").values();
  return edited.replace(DAMAGE, () => letters.next().value ?? REPLACEMENT);
}

async function reopen(document: TextDocument, bytes: Buffer, encoding: string): Promise<void> {
  let edited: string | undefined;
  if (document.isDirty) {
    const { version } = document;
    edited = await mended(document.getText(), bytes, encoding);
    if (document.version !== version) return reopen(document, bytes, encoding);
    if (edited === undefined || window.activeTextEditor?.document !== document) return;
    await commands.executeCommand("workbench.action.files.revert");
  }
  await (workspace.openTextDocument as unknown as Reopen)(document.uri, { encoding });
  if (edited === undefined) return;
  const edit = new WorkspaceEdit();
  edit.replace(
    document.uri,
    document.validateRange(new Range(0, 0, document.lineCount, 0)),
    edited,
  );
  await workspace.applyEdit(edit);
}

/** Opens a file again in the encoding that the command line would read it in. */
export async function protectEncoding(document: TextDocument, server: Server): Promise<void> {
  if (!isOurs(document) || document.isUntitled || !document.getText().includes(REPLACEMENT)) return;
  const bytes = await readFile(document.uri.fsPath);
  if (isUtf8(bytes)) return;
  const client = await server.start("log");
  const codec = client ? await client.sendRequest(ENCODING, { uri: `${document.uri}` }) : "cp1252";
  const before = (document as { encoding?: string }).encoding;
  if (codec && before && !codec.startsWith("utf") && before !== nameOf(codec)) {
    await reopen(document, bytes, nameOf(codec)).catch(() => undefined);
  }
  if (document.getText().includes(REPLACEMENT)) void warn(document);
}

async function warn(document: TextDocument): Promise<void> {
  const message =
    `${asText(workspace.asRelativePath(document.uri))} has bytes that do not fit ` +
    `the encoding it was opened in. Saving it would replace them with ${REPLACEMENT} for good.`;
  if (await window.showWarningMessage(message, "Reopen with Encoding")) {
    await window.showTextDocument(document);
    await commands.executeCommand("workbench.action.editor.changeEncoding");
  }
}
