-- This maps Tab, Shift-Tab and Enter in a buffer.
local keys = require("aimms_lsp.keys")
local moves = require("aimms_lsp.tables.moves")
local settings = require("aimms_lsp.settings")

local M = {}

local KEYS = {
  { "<Tab>", "next", { "n", "i", "s" }, "tab_moves_between_cells" },
  { "<S-Tab>", "previous", { "n", "i", "s" }, "tab_moves_between_cells" },
  { "<CR>", "down", { "i", "s" }, "enter_moves_between_cells" },
}

local function is_taken()
  local has_chosen = vim.fn.pumvisible() == 1 and vim.fn.complete_info({ "selected" }).selected >= 0
  return has_chosen or vim.snippet.active()
end

--- Maps the keys in the current buffer, and returns the commands that unmap them.
function M.map()
  local undo = {}
  for _, each in ipairs(KEYS) do
    local key, direction, modes, setting = unpack(each)
    for _, mode in ipairs(settings.is_on(setting) and modes or {}) do
      vim.keymap.set(mode, key, function()
        if is_taken() or not moves.move(direction) then
          keys.press_usual(key, mode)
        end
      end, { buffer = true, desc = "In a table, go to another cell" })
      table.insert(undo, ("exe 'silent! %sunmap <buffer> %s'"):format(mode, key))
    end
  end
  for _, key in ipairs({ "<BS>", "<Del>" }) do
    vim.keymap.set("s", key, '<C-g>"_c', { buffer = true, desc = "Clear the cell and type on" })
    table.insert(undo, ("exe 'silent! sunmap <buffer> %s'"):format(key))
  end
  return undo
end

return M
