local handover = require("aimms_lsp.handover")
local server = require("aimms_lsp.server")

return {
  cmd = { server.program(), "server", "--stdio" },
  filetypes = { "aimms-data", "aimms" },
  root_markers = { "aimms-lsp.toml", ".git" },
  -- The plugin reports edits in bytes.
  capabilities = { general = { positionEncodings = { "utf-8" } } },
  init_options = {
    workspaceDiagnostics = require("aimms_lsp.settings").is_on("workspace_diagnostics"),
  },
  -- Then findings are pushed. Neovim 0.12 would pull them, but not again when the settings change.
  before_init = function(params)
    params.capabilities.workspace.diagnostics = nil
  end,
  -- The plugin has the changes sent: see `send_after_each_edit`.
  flags = { debounce_text_changes = 2 ^ 31 - 1 },
  handlers = { ["textDocument/publishDiagnostics"] = handover.on_diagnostics },
  on_exit = server.restart_if_crashed,
}
