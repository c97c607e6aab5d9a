-- This has each edit in a table mended before the next key is handled. No key asks the server.
local blank_cells = require("aimms_lsp.tables.blank_cells")
local cursor = require("aimms_lsp.tables.cursor")
local journal = require("aimms_lsp.tables.journal")
local mending = require("aimms_lsp.tables.mending")
local server = require("aimms_lsp.server")
local settings = require("aimms_lsp.settings")
local visit = require("aimms_lsp.tables.visit")

local M = {}

local BLOCKWISE, BACKSPACE = "\22", vim.keycode("<BS>")

-- Neovim measures what was typed on the first line of a block, so that must not be touched
-- before Insert mode ends. A dot may repeat such an edit.
local waits_for_normal_mode = false
local was_last_insert_in_block = false
local is_busy = false

local function mend(edits)
  local only, visited = #edits == 1 and edits[1], visit.take()
  local is_keystroke = only and cursor.is_typing() and only.line == vim.fn.line(".")
  visited = only and visited and visited.line == only.line and visited or {}
  -- A completion plugin types through the API.
  local is_completion = is_keystroke and only.changes and not mending.is_blank(only)
  if settings.is_on("keep_columns") and (edits.is_typed or is_completion) then
    mending.mend(edits, visited)
  end
  if is_keystroke and edits.is_typed and not visit.get() then
    visit.begin({ origin = visited.origin })
  end
end

local function keep()
  local edits = journal.take()
  if edits then
    mend(edits)
    server.send_changes()
  elseif visit.is_over() then
    visit.leave()
  end
  blank_cells.follow_cursor(edits)
end

--- Mends what has been edited since the last call.
function M.keep()
  if is_busy then
    return
  end
  is_busy = true
  local ok, result = xpcall(keep, debug.traceback)
  is_busy = false
  if not ok then
    visit.take()
    vim.notify(result, vim.log.levels.ERROR)
  end
end

local function keep_if_free()
  local mode = vim.api.nvim_get_mode().mode
  if mode == "i" or mode == "R" then
    return not (waits_for_normal_mode or vim.fn.pumvisible() == 1) and M.keep()
  elseif mode:find("^[vs\22\19]") then
    return blank_cells.follow_cursor()
  end
  return (mode == "n" or mode:find("^ni")) and M.keep()
end

-- TextChanged waits until no key is left, so macros and fast typing would get ahead of it.
local function before_key(key, typed)
  if not vim.b.aimms_lsp_has_tables then
    return
  end
  local mode, tick = vim.api.nvim_get_mode().mode, vim.b.changedtick
  keep_if_free()
  if tick ~= vim.b.changedtick and mode == "n" and typed ~= "" then
    -- Ends the undo step, which the repair has opened again.
    vim.go.undolevels = vim.go.undolevels
  end
  if (mode == "no" or mode == "v") and (key == "i" or key == "a") then
    blank_cells.fill_under_cursor()
  end
  if mode == BLOCKWISE or (mode == "n" and key == ".") then
    waits_for_normal_mode = mode == BLOCKWISE or was_last_insert_in_block
  elseif mode == "n" and typed ~= "" then
    waits_for_normal_mode = false
  end
  -- One Backspace too many in a cell that is empty would go on into its neighbour. This drops it.
  return mode == "i" and key == BACKSPACE and visit.is_in_empty_cell() and "" or nil
end

function M.follow(buffer)
  journal.follow(buffer)
  vim.b[buffer].aimms_lsp_has_tables = true
  vim.on_key(before_key, vim.api.nvim_create_namespace("aimms_lsp.typing"))
  local group = vim.api.nvim_create_augroup("aimms_lsp.typing", { clear = false })
  local function on(events, action)
    vim.api.nvim_create_autocmd(events, {
      group = group,
      buffer = buffer,
      callback = function()
        if vim.b.aimms_lsp_has_tables then
          action()
        end
      end,
    })
  end
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  on({ "TextChanged", "TextChangedI", "CursorMoved", "CursorMovedI" }, keep_if_free)
  on("InsertEnter", function()
    was_last_insert_in_block = waits_for_normal_mode
  end)
  on("BufWritePost", M.keep)
  on("BufWritePre", function()
    M.keep()
    visit.leave(cursor.is_typing())
  end)
  local function finish()
    M.keep()
    visit.leave()
  end
  on({ "BufLeave", "WinLeave" }, finish)
  on("InsertLeave", function()
    -- What was typed in a block is copied to its other lines only after this event.
    if not waits_for_normal_mode then
      finish()
    end
    waits_for_normal_mode = false
  end)
  -- While this event has a listener, Neovim inserts waiting characters one by one.
  on("InsertCharPre", function() end)
end

return M
