// The one VS Code that serves all tests, since it is slow to start.
import { Workbench } from "./workbench";

export let code: Workbench;

export async function start(fill: (folder: string) => void): Promise<void> {
  code = await Workbench.start(fill);
}
