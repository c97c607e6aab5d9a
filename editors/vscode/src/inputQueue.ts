// Keeps key presses in order while a move to another cell waits for the server.
import { commands, type Disposable } from "vscode";

const SLOW_MS = 30;
const IDLE_MS = 1000;

/** Typing is held back only when a task is slow, since that takes over VS Code's `type` command. */
export class InputQueue implements Disposable {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private timer: NodeJS.Timeout | undefined;
  private typing: Disposable | undefined;

  run(task: () => Thenable<unknown>): Promise<unknown> {
    if (this.waiting++ === 0) this.after(SLOW_MS, () => this.holdTyping());
    this.last = this.last.then(task, task).finally(() => {
      if (--this.waiting === 0) this.after(IDLE_MS, () => this.releaseTyping());
    });
    return this.last;
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.releaseTyping();
  }

  private after(delay: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, delay);
  }

  private holdTyping(): void {
    try {
      this.typing ??= commands.registerCommand("type", (key) =>
        this.run(() => commands.executeCommand("default:type", key)),
      );
    } catch {
      // Another extension, such as a Vim emulation, has the command.
    }
  }

  private releaseTyping(): void {
    this.typing?.dispose();
    this.typing = undefined;
  }
}
