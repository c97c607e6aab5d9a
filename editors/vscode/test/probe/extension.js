// Runs the functions that the tests send to a socket in their private folder.
const { rmSync } = require("node:fs");
const { createServer } = require("node:http");
const { text } = require("node:stream/consumers");
const vscode = require("vscode");

exports.activate = () => {
  const socket = `${process.env.AIMMS_LSP_PROBE}`;
  rmSync(socket, { force: true });
  createServer(async (request, response) => {
    const { source, args } = JSON.parse(await text(request));
    try {
      const result = await new Function(`return ${source}`)()(vscode, ...args);
      response.end(JSON.stringify({ result }));
    } catch (error) {
      response.end(JSON.stringify({ error: `${error}` }));
    }
  }).listen(socket);
};
