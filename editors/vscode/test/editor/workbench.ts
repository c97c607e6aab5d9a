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
import { request } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { type Browser, type CDPSession, chromium, type Page } from "playwright-core";
import type * as vscode from "vscode";
import { trimmed } from "../cases";
import { serve } from "./codeServer";

const PATIENCE_MS = Number(process.env.AIMMS_LSP_PATIENCE_MS ?? 60_000);
const START_MS = 300_000;
const LAUNCHES = 3;
const KEYS: Record<string, [name: string, keyCode: number]> = {
  "⇥": ["Tab", 9],
  "⇤": ["Shift+Tab", 9],
  "⏎": ["Enter", 13],
  "⌫": ["Backspace", 8],
  "⌦": ["Delete", 46],
  "←": ["ArrowLeft", 37],
  "→": ["ArrowRight", 39],
  "↑": ["ArrowUp", 38],
  "↓": ["ArrowDown", 40],
};
const SHIFT = 8;
const QUIET = {
  "breadcrumbs.enabled": false,
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.enabled": true,
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "editor.minimap.enabled": false,
  "editor.cursorBlinking": "solid",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.activityBar.location": "hidden",
  "workbench.colorTheme": "Dark Modern",
  "workbench.editor.enablePreview": false,
  "workbench.enableExperiments": false,
  "workbench.reduceMotion": "on",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export async function eventually<T>(
  read: () => T | Promise<T>,
  expected: T,
  patience = PATIENCE_MS,
): Promise<void> {
  const deadline = Date.now() + patience;
  let actual = await read();
  while (!isDeepStrictEqual(actual, expected) && Date.now() < deadline) {
    await sleep(40);
    actual = await read();
  }
  assert.deepEqual(actual, expected);
}

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  // The first paints no window around the page.
  const found = ["chromium-headless-shell", "chromium", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync);
  assert.ok(found, "These tests need chromium or google-chrome on the PATH.");
  return found;
}

/** The only thing that is tried again: a browser process that has not come up. */
async function launchBrowser(executablePath: string): Promise<Browser> {
  const args = ["--disable-background-networking", "--disable-gpu", "--disable-quic"];
  for (let launch = 1; ; launch++) {
    try {
      return await chromium.launch({ executablePath, args });
    } catch (error) {
      if (launch === LAUNCHES || !/^browserType\.launch: /.test((error as Error).message))
        throw error;
      console.log(`Chromium did not start, on try ${launch} of ${LAUNCHES}: ${error}`);
    }
  }
}

export class Workbench {
  private files = 0;
  private input: CDPSession | undefined;
  /** Where the active editor's text starts, and the size of a character. */
  private grid: { x: number; y: number; width: number; height: number } | undefined;

  private constructor(
    readonly page: Page,
    readonly folder: string,
    private readonly profile: string,
    private readonly probe: string,
    readonly close: () => Promise<void>,
  ) {}

  /** `fill` puts the files in the workspace folder. */
  static async start(fill: (folder: string) => void): Promise<Workbench> {
    const executablePath = findChromium();
    const root = mkdtempSync(join(tmpdir(), "aimms-lsp-"));
    const [folder, profile] = [join(root, "project"), join(root, "profile")];
    mkdirSync(join(folder, ".vscode"), { recursive: true });
    mkdirSync(join(profile, "User"), { recursive: true });
    fill(folder);
    const userSettings = JSON.stringify(QUIET);
    writeFileSync(join(profile, "User", "settings.json"), userSettings);

    const server = await serve(profile);
    const browser = await launchBrowser(executablePath);
    const page = await browser.newPage({ viewport: { width: 1000, height: 800 } });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.route(
      (url) => url.protocol.startsWith("http") && url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    await page.goto(`${server.url}?folder=${encodeURIComponent(folder)}`, { timeout: START_MS });
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await eventually(() => existsSync(server.probe), true, START_MS);
    const code = new Workbench(page, folder, profile, server.probe, async () => {
      await browser.close();
      await server.stop();
      rmSync(root, { recursive: true, force: true, maxRetries: 5 });
    });
    // Most of the time goes into painting.
    await code.execute("workbench.action.closeSidebar");
    return code;
  }

  /** Runs a function in the extension host. It can use nothing but its arguments. */
  async call<Args extends unknown[], Result>(
    run: (api: typeof vscode, ...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result>> {
    const answer = await new Promise((resolve, reject) => {
      // A dialog that nobody answers would hold a command for ever.
      const signal = AbortSignal.timeout(PATIENCE_MS);
      const options = { socketPath: this.probe, method: "POST", agent: false, signal };
      request(options, (it) => resolve(json(it)))
        .on("error", reject)
        .end(JSON.stringify({ source: `${run}`, args }));
    });
    const { result, error } = answer as { result: Awaited<Result>; error?: string };
    assert.equal(error, undefined);
    return result;
  }

  /** Replaces the workspace's settings. */
  configure(settings: Record<string, unknown>): Promise<void> {
    const old = JSON.parse(readFileSync(join(this.folder, ".vscode", "settings.json"), "utf8"));
    return this.call(
      async ({ workspace }, names, values) => {
        for (const name of names) await workspace.getConfiguration().update(name, values[name]);
      },
      Object.keys({ ...old, ...settings }),
      settings,
    );
  }

  /** For tests of many keys, whose time goes into painting. The result undoes it. */
  async paintLittle(): Promise<() => Promise<void>> {
    const size = this.page.viewportSize() ?? assert.fail();
    await this.page.setViewportSize({ width: 760, height: 400 });
    await this.configure({
      "editor.hover.enabled": "off",
      "editor.lightbulb.enabled": "off",
      "editor.occurrencesHighlight": "off",
      "editor.selectionHighlight": false,
      "editor.stickyScroll.enabled": false,
      "workbench.statusBar.visible": false,
    });
    return async () => {
      await this.configure({});
      await this.page.setViewportSize(size);
    };
  }

  /** Does something while the language server is paused. */
  async paused(act: () => Promise<unknown>): Promise<void> {
    const server = this.server();
    process.kill(server, "SIGSTOP");
    try {
      await act();
    } finally {
      process.kill(server, "SIGCONT");
    }
  }

  /** Holds back what extensions send to the page, as a run of keys does. The result lets it in. */
  async deafen(): Promise<() => Promise<void>> {
    const release = await this.page.evaluateHandle(() => {
      const [{ prototype }, held] = [FileReader, [] as (() => void)[]];
      const read = prototype.readAsArrayBuffer;
      prototype.readAsArrayBuffer = function (message) {
        held.push(() => read.call(this, message));
      };
      return () => {
        prototype.readAsArrayBuffer = read;
        for (const each of held) each();
      };
    });
    return () => release.evaluate((it) => it());
  }

  /** The process id of the one language server. */
  server(): number {
    const [server, ...others] = this.servers().map(Number);
    assert.ok(server && !others.length);
    return server;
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
    const path = join(this.folder, name);
    this.grid = undefined;
    await this.call(
      ({ commands, Uri }, it) => commands.executeCommand("vscode.open", Uri.file(it)),
      path,
    );
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  /** Opens a new file in place of the active one, and waits until it is known as AIMMS. */
  async openNew(text: string | Buffer, line = 1, column = 1): Promise<string> {
    const name = `case${this.files++}.${`${text}`.startsWith("Model") ? "ams" : "txt"}`;
    writeFileSync(join(this.folder, name), text);
    await this.discard();
    await this.open(name);
    await this.recognised();
    await this.goTo(line, column);
    return name;
  }

  /** Closes the active editor. A repair that came while it is reverted would bring up a dialog. */
  async discard(): Promise<void> {
    await this.state();
    await this.execute("workbench.action.revertAndCloseActiveEditor");
  }

  async recognised(): Promise<void> {
    const language = () => this.call(({ window }) => window.activeTextEditor?.document.languageId);
    await eventually(async () => (await language())?.startsWith("aimms"), true);
  }

  /** The active editor, once VS Code and the extension have nothing left to tell each other. */
  state = () =>
    this.call(async ({ commands, window }) => {
      const read = () => {
        const { document, selections = [] } = window.activeTextEditor ?? {};
        const spans = selections.map(
          ({ start, end }) => [start.line, start.character, end.line, end.character] as const,
        );
        return { version: document?.version, isDirty: document?.isDirty, spans };
      };
      // An edit of ours and its answer take one round trip each.
      for (let [quiet, last] = [0, ""]; quiet < 3; ) {
        await commands.executeCommand("noop");
        const now = JSON.stringify(read());
        [quiet, last] = [now === last ? quiet + 1 : 0, now];
      }
      return { ...read(), text: window.activeTextEditor?.document.getText() ?? "" };
    });

  text = async () => trimmed((await this.state()).text.replaceAll("\r", ""));

  /** The findings in the active editor, as `rule line:column`. */
  findings = () =>
    this.call(({ languages, window }) =>
      languages
        .getDiagnostics((window.activeTextEditor as vscode.TextEditor).document.uri)
        .map(({ code, range: { start } }) => {
          const rule = typeof code === "object" ? code.value : code;
          return `${rule} ${start.line + 1}:${start.character + 1}`;
        }),
    );

  /** Where on the page a character starts, also past the end of its line. */
  async point(line: number, column: number): Promise<[number, number]> {
    const measure = () => {
      const lines = document.querySelector(".editor-instance .monaco-editor.focused .view-lines");
      const first = [...(lines?.children ?? [])].find(
        (it) => (it as HTMLElement).style.top === "0px",
      );
      const text = first?.firstElementChild?.getBoundingClientRect();
      // A busy page may not have painted the file yet, or may be about to paint it anew.
      if (!lines || !first?.textContent || !text?.width) return undefined;
      const { x, y } = lines.getBoundingClientRect();
      const { height } = first.getBoundingClientRect();
      return { x, y, width: text.width / first.textContent.length, height };
    };
    await eventually(async () => {
      this.grid ??= await this.page.evaluate(measure);
      return this.grid !== undefined;
    }, true);
    const { x, y, width, height } = this.grid ?? assert.fail();
    return [x + (column - 0.9) * width, y + (line - 0.5) * height];
  }

  async click(line: number, column: number): Promise<void> {
    await this.page.mouse.click(...(await this.point(line, column)));
  }

  async drag(from: [number, number], to: [number, number], ...held: string[]): Promise<void> {
    const [start, end] = [await this.point(...from), await this.point(...to)];
    await this.page.mouse.move(...start);
    for (const key of held) await this.page.keyboard.down(key);
    await this.page.mouse.down();
    await this.page.mouse.move(...end, { steps: 3 });
    await this.page.mouse.up();
    for (const key of held) await this.page.keyboard.up(key);
  }

  /** Selects a box, as Shift+Alt and the mouse do. */
  async box(from: [number, number], to: [number, number]): Promise<void> {
    await this.goTo(...from);
    await this.drag(to, to, "Shift", "Alt");
  }

  copy = (text: string) => this.page.evaluate((it) => navigator.clipboard.writeText(it), text);

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** All at once, as a busy page gets them. */
  async burst(keys: string): Promise<void> {
    this.input ??= await this.page.context().newCDPSession(this.page);
    const events = [...keys].map((sign) => {
      const [name, windowsVirtualKeyCode] = KEYS[sign] ?? [sign, 0];
      const key = name.replace("Shift+", "");
      const text = sign === "⏎" ? "\r" : KEYS[sign] ? "" : sign;
      const event = {
        key,
        code: key,
        text,
        windowsVirtualKeyCode,
        modifiers: key === name ? 0 : SHIFT,
      };
      return this.input?.send("Input.dispatchKeyEvent", { type: "keyDown", ...event });
    });
    await Promise.all(events);
  }

  /** Each as soon as the page has taken the one before. */
  async type(keys: string): Promise<void> {
    for (const key of keys) {
      if (KEYS[key]) await this.page.keyboard.press(KEYS[key][0]);
      else await this.page.keyboard.type(key);
    }
  }

  execute(command: string): Promise<void> {
    return this.call(async ({ commands }, it) => void (await commands.executeCommand(it)), command);
  }

  /** Runs a command from the palette. */
  async run(title: string): Promise<void> {
    await this.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page.locator(".quick-input-list").getByText(title, { exact: true }).first().click();
  }

  async quickFix(title: string): Promise<void> {
    await this.press("Control+.");
    const fix = this.page.locator(".action-widget").getByText(title);
    // The menu ignores the mouse until it has moved.
    await fix.hover({ force: true });
    await this.page.mouse.move(0, 0);
    await fix.click();
  }

  /** Puts the cursor somewhere, or selects up to `end`. */
  async goTo(line: number, column: number, end = [line, column]): Promise<void> {
    await this.state();
    await this.call(
      async ({ commands, Selection, window }, [a = 0, b = 0, c = 0, d = 0]) => {
        const editor = window.activeTextEditor as vscode.TextEditor;
        editor.selection = new Selection(a - 1, b - 1, c - 1, d - 1);
        editor.revealRange(editor.selection);
        await commands.executeCommand("workbench.action.focusActiveEditorGroup");
      },
      [line, column, ...end],
    );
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
