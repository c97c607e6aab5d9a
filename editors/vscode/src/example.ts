// Opens the example of the walkthrough, as a new file that is the user's to change.
import { commands, type Disposable, Uri, ViewColumn, window, workspace } from "vscode";

export function registerExample(extension: Uri): Disposable {
  return commands.registerCommand("aimms-lsp.openExample", async () => {
    const bytes = await workspace.fs.readFile(
      Uri.joinPath(extension, "walkthrough", "example.txt"),
    );
    const content = new TextDecoder().decode(bytes);
    const document = await workspace.openTextDocument({ language: "aimms-data", content });
    const isAlone = !window.tabGroups.activeTabGroup.tabs.length;
    await window.showTextDocument(document, isAlone ? ViewColumn.Active : ViewColumn.Beside);
  });
}
