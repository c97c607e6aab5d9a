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
  -- Completion puts in nothing until an item is chosen.
  vim.opt_local.completeopt = vim.list_extend(vim.opt_global.completeopt:get(), { "menuone", "noselect" })
  local unmap =
    vim.list_extend(require("aimms_lsp.tables.mappings").map(), require("aimms_lsp.commands").map())
  vim.b.undo_ftplugin = table.concat(
    { undo .. " completeopt< virtualedit<", "unlet! b:aimms_lsp_has_tables", unpack(unmap) },
    " | "
  )

  local buffer = vim.api.nvim_get_current_buf()
  require("aimms_lsp.encoding").prefer_windows_1252(buffer)
  require("aimms_lsp.tables.typing").follow(buffer)
  require("aimms_lsp.tables.highlights").follow(buffer)
  require("aimms_lsp.handover").follow(buffer)
  require("aimms_lsp.pinned").follow()
  require("aimms_lsp.colours").define()
  require("aimms_lsp.viewport").follow()
  require("aimms_lsp.server").warn_if_missing()
end

return M
