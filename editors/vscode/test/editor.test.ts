// Runs the tests of `editor/` in one real VS Code, in the order of these imports.
import { after, before } from "node:test";
import { fill } from "./editor/features";
import { code, start } from "./editor/shared";
import "./editor/tables";
import "./editor/gestures";
import "./editor/randomGestures";

before(() => start(fill));
after(() => code?.close());
