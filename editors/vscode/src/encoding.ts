// VS Code reads a Windows-1252 file as UTF-8, and on saving destroys every accented letter.
import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import {
  commands,
  Range,
  type TextDocument,
  type Uri,
  WorkspaceEdit,
  window,
  workspace,
} from "vscode";
import { within } from "./health";
import { isOurs } from "./languages";
import { ENCODING } from "./protocol";
import { asText, type Server } from "./server";

const USUAL = "cp1252";
const PAUSE_MS = 500;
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
  const decodeAgain = () =>
    (workspace.openTextDocument as unknown as Reopen)(document.uri, { encoding });
  if (!document.isDirty) return void (await decodeAgain());

  // Only a saved text can be decoded again, so the edits are set aside: best while no key comes.
  const { version } = document;
  await sleep(PAUSE_MS);
  const edited = await mended(document.getText(), bytes, encoding);
  if (document.version !== version) return reopen(document, bytes, encoding);
  const editor = window.activeTextEditor;
  if (edited === undefined || editor?.document !== document) return;
  const cursor = document.offsetAt(editor.selection.active);
  let typed = "";
  const listener = workspace.onDidChangeTextDocument((event) => {
    const [change] = event.document === document ? event.contentChanges : [];
    if (change?.text.length === 1 && !change.rangeLength) typed += change.text;
  });
  try {
    await commands.executeCommand("workbench.action.files.revert");
    await decodeAgain();
  } finally {
    for (let [isBack, tried] = [false, -1]; !isBack && tried !== document.version; ) {
      const edit = new WorkspaceEdit();
      const all = document.validateRange(new Range(0, 0, document.lineCount, 0));
      edit.replace(document.uri, all, edited.slice(0, cursor) + typed + edited.slice(cursor));
      tried = document.version;
      isBack = await workspace.applyEdit(edit);
    }
    listener.dispose();
  }
}

/** Opens a file again in the encoding that the command line would read it in. */
export async function protectEncoding(document: TextDocument, server: Server): Promise<void> {
  if (!isOurs(document) || document.isUntitled || !document.getText().includes(REPLACEMENT)) return;
  const bytes = await readFile(document.uri.fsPath);
  if (isUtf8(bytes)) return;
  const read = async (codec: string | null) => {
    const before = (document as { encoding?: string }).encoding;
    if (!codec || !before || codec.startsWith("utf") || before === nameOf(codec)) return;
    const { version } = document;
    await reopen(document, bytes, nameOf(codec)).catch(async () => {
      if (document.version !== version && document.getText().includes(REPLACEMENT))
        await read(codec);
    });
  };
  const asked = server
    .start("log")
    .then((client) => client?.sendRequest(ENCODING, { uri: `${document.uri}` }) ?? USUAL)
    .catch(() => USUAL);
  // A save does not wait for the server, and the usual encoding loses no letter of another.
  if ((await within(PAUSE_MS, asked)) === undefined) await read(USUAL);
  await read(await asked);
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
