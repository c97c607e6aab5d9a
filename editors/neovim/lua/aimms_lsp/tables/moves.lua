-- Tab, Shift-Tab and Enter in a table.
local columns = require("aimms_lsp.columns")
local journal = require("aimms_lsp.journal")
local requests = require("aimms_lsp.requests")
local settings = require("aimms_lsp.settings")

local M = {}

local USUAL = "<Plug>(aimms-usual-key)"
local KEYS = {
  { "<Tab>", "next", { "n", "i", "s" }, "tab_moves_between_cells" },
  { "<S-Tab>", "previous", { "n", "i", "s" }, "tab_moves_between_cells" },
  { "<CR>", "down", { "i", "s" }, "enter_moves_between_cells" },
}

-- Ahead of the keys that are waiting, so that a macro goes on in the new cell.
local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "in", false)
end

local function call(code, ...)
  return ("<Cmd>lua require('aimms_lsp.%s<CR>"):format(code:format(...))
end

--- Puts the cursor on a cell; to type in it, with its text selected. Call it in Normal mode.
function M.enter(row, first, last, to_type)
  row = math.min(row, vim.fn.line("$"))
  local line = vim.fn.getline(row)
  -- Outside Insert mode the cursor needs a character to stand on.
  local lack = first + (to_type and 0 or 1) - #line
  if lack > 0 and vim.bo.modifiable then
    local at = { line = row - 1, character = #line }
    journal.apply({ { range = { start = at, ["end"] = at }, newText = (" "):rep(lack) } })
  end
  vim.api.nvim_win_set_cursor(0, { row, first })
  if to_type and first == last then
    press((first < #line and "i" or "a") .. call("columns').arrive('key')"))
  elseif to_type then
    local column = last + (vim.o.selection == "exclusive" and 1 or 0)
    press(("v<Cmd>call cursor(%d, %d)<CR><C-g><C-r>_"):format(row, column))
  end
end

--- Goes to a cell, and stays in Normal mode or goes on typing.
function M.select(range)
  local start, stop = range.start, range["end"]
  local last = stop.line == start.line and stop.character or start.character
  local to_type = vim.fn.mode():find("[iRs]") ~= nil
  local enter = call("cells').enter(%d, %d, %d, %s)", start.line + 1, start.character, last, to_type)
  press("<C-\\><C-n>" .. enter)
end

--- What the key does without this plugin.
function M.press_usual(key, mode, prefix)
  local theirs = vim.iter(vim.api.nvim_get_keymap(mode)):find(function(map)
    return map.lhs == key
  end)
  if not theirs then
    return press((prefix or "") .. key)
  end
  local rhs = (theirs.rhs or ""):gsub("<SID>", ("<SNR>%d_"):format(theirs.sid))
  vim.api.nvim_buf_set_keymap(0, mode, USUAL, rhs, {
    callback = theirs.callback,
    expr = theirs.expr == 1,
    replace_keycodes = theirs.replace_keycodes == 1 or nil,
    silent = theirs.silent == 1,
    noremap = true,
  })
  press((prefix or "") .. USUAL)
end

--- False outside a table.
---@param key "next"|"previous"|"down"
function M.move(key)
  local mode = vim.fn.mode()
  if vim.fn.pumvisible() == 1 then
    press("<C-y>" .. call("cells').move('%s')", key))
    return true
  end
  columns.keep()
  local position, arrival = requests.cursor(), columns.arrival()
  if mode == "s" then
    if vim.fn.line("v") ~= vim.fn.line(".") then
      return false
    end
    position.character, arrival = math.min(position.character, vim.fn.col("v") - 1), "key"
  end
  local params = { key = key, position = position, arrival = arrival }
  local outcome, was_refused = requests.ask("aimms/key", params)
  if not outcome or (outcome.edits[1] and not vim.bo.modifiable) then
    return was_refused
  end
  journal.apply(outcome.edits)
  M.select(outcome.selections[1])
  return true
end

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
        if is_taken() or not M.move(direction) then
          M.press_usual(key, mode)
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
