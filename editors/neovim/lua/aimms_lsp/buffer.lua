-- What both filetypes do to a buffer.
local M = {}

local OPTIONS = {
  -- AIMMS reads a tab as reaching the next multiple of 8, and position decides an entry's column.
  tabstop = 8,
  softtabstop = 0,
  expandtab = true,
  textwidth = 0,
  wrap = false,
  commentstring = "! %s",
  comments = ":!",
}

function M.prepare()
  if vim.b.did_ftplugin then
    return
  end
  vim.b.did_ftplugin = 1

  local undo = "setlocal"
  for name, value in pairs(OPTIONS) do
    vim.opt_local[name] = value
    undo = ("%s %s<"):format(undo, name)
  end
  vim.b.undo_ftplugin = undo

  require("aimms_lsp.colours").define()
  require("aimms_lsp.viewport").follow()
  require("aimms_lsp.server").warn_if_missing()
end

return M
