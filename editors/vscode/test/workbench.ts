// Drives a real VS Code in Chromium with the keyboard and the mouse.
import assert from "node:assert/strict";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { chromium, type Locator, type Page } from "playwright-core";
import { serve } from "./codeServer";

const PATIENCE_MS = Number(process.env.AIMMS_LSP_PATIENCE_MS ?? 60_000);
const BOX_MS = 5000;
const KEYS: Record<string, string> = {
  "⇥": "Tab",
  "⇤": "Shift+Tab",
  "⏎": "Enter",
  "⌫": "Backspace",
};
const QUIET = {
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.enabled": false,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.colorTheme": "Dark Modern",
  "workbench.editor.enablePreview": false,
  "workbench.enableExperiments": false,
  "workbench.reduceMotion": "on",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export async function eventually<T>(read: () => T | Promise<T>, expected: T): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  let actual = await read();
  while (!isDeepStrictEqual(actual, expected) && Date.now() < deadline) {
    await sleep(100);
    actual = await read();
  }
  assert.deepEqual(actual, expected);
}

function findChromium(): string {
  const found = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "google-chrome"].map((name) => join(folder, name)))
    .find(existsSync);
  assert.ok(found, "These tests need chromium or google-chrome on the PATH.");
  return found;
}

export class Workbench {
  private constructor(
    readonly page: Page,
    readonly folder: string,
    private readonly profile: string,
    readonly close: () => Promise<void>,
  ) {}

  /** `fill` puts the files in the workspace folder. */
  static async start(fill: (folder: string) => void, settings: object = {}): Promise<Workbench> {
    const executablePath = findChromium();
    const root = mkdtempSync(join(tmpdir(), "aimms-lsp-"));
    const [folder, profile] = [join(root, "project"), join(root, "profile")];
    mkdirSync(join(folder, ".vscode"), { recursive: true });
    mkdirSync(join(profile, "User"), { recursive: true });
    fill(folder);
    const userSettings = JSON.stringify({ ...QUIET, ...settings });
    writeFileSync(join(profile, "User", "settings.json"), userSettings);

    const server = await serve(profile);
    const browser = await chromium.launch({
      executablePath,
      args: ["--disable-background-networking", "--disable-gpu", "--disable-quic"],
    });
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.route(
      (url) => url.protocol.startsWith("http") && url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    await page.goto(`${server.url}?folder=${encodeURIComponent(folder)}`);
    return new Workbench(page, folder, profile, async () => {
      await browser.close();
      await server.stop();
      rmSync(root, { recursive: true, force: true, maxRetries: 5 });
    });
  }

  configure(settings: object): void {
    writeFileSync(join(this.folder, ".vscode", "settings.json"), JSON.stringify(settings));
  }

  /** The process ids of the language servers that this VS Code runs. */
  servers = () =>
    readdirSync("/proc").filter((id) => {
      try {
        const command = readFileSync(join("/proc", id, "cmdline"), "utf8");
        return command.includes(this.profile) && command.includes("\0server\0--stdio");
      } catch {
        return false;
      }
    });

  async open(name: string): Promise<void> {
    await this.page.locator(".explorer-folders-view").getByText(name, { exact: true }).click();
    await this.page.locator(`.monaco-editor[data-uri$="/${name}"] .view-lines`).first().waitFor();
    await this.press("Control+1");
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** With no pause. */
  async type(keys: string): Promise<void> {
    for (const key of keys) {
      if (KEYS[key]) await this.page.keyboard.press(KEYS[key]);
      else await this.page.keyboard.type(key);
    }
  }

  /** The box closes whenever an editor takes the focus, which one may do late. */
  private async choose(key: string, text: string, answer: Locator): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      try {
        await this.press(key);
        await this.page.locator(".quick-input-box input").fill(text, { timeout: BOX_MS });
        return await answer.click({ timeout: BOX_MS });
      } catch (error) {
        if (Date.now() > deadline) throw error;
      }
    }
  }

  async run(command: string): Promise<void> {
    const item = this.page.locator(".quick-input-list").getByText(command, { exact: true }).first();
    await this.choose("F1", `>${command}`, item);
  }

  async quickFix(title: string): Promise<void> {
    await this.press("Control+.");
    const fix = this.page.locator(".action-widget").getByText(title);
    // The menu ignores the mouse until it has moved.
    await fix.hover({ force: true });
    await this.page.mouse.move(0, 0);
    await fix.click();
  }

  async goTo(line: number, column: number): Promise<void> {
    const item = this.page.locator(".quick-input-list").getByText(`line ${line}`);
    await this.choose("Control+g", `:${line}:${column}`, item);
    await this.page.locator(".quick-input-widget").waitFor({ state: "hidden" });
  }

  async texts(selector: string): Promise<string[]> {
    const texts = await this.page.locator(selector).allTextContents();
    return texts.map((text) => text.replaceAll("\u00a0", " "));
  }

  async status(id: string): Promise<string> {
    return (await this.texts(`.statusbar-item[id="${id}"]`)).join("").trim();
  }

  language = () => this.status("status.editor.mode");
  cell = () => this.status("aimms-lsp.aimms-lsp.cell");
  notifications = () => this.texts(".notification-list-item-message");

  /** The rows of the Problems panel, as `rule line:column`. */
  problems = async () =>
    (await this.texts(".markers-panel .marker-message-line")).flatMap((row) => {
      const found = /aimms-lsp([\w-]+)\[Ln (\d+), Col (\d+)\]$/.exec(row);
      return found ? `${found[1]} ${found[2]}:${found[3]}` : [];
    });

  /** The lines that the editor shows, from the top. */
  lines = () =>
    this.page
      .locator(".editor-instance .view-lines > .view-line")
      .evaluateAll((lines) =>
        lines
          .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
          .map((line) => (line.textContent ?? "").replaceAll("\u00a0", " ")),
      );

  /** The colour and weight in which the editor shows a text. */
  async style(text: string): Promise<string> {
    const token = this.page.locator(".editor-instance .view-line span span", {
      hasText: new RegExp(`(^|\\s)${text}(\\s|$)`),
    });
    return token.first().evaluate((span) => {
      const { color, fontWeight } = getComputedStyle(span);
      return `${color} ${fontWeight}`;
    });
  }
}
