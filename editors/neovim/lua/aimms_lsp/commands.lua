-- The commands on columns, rows and whole tables, and the clipboard. The server carries them out.
local Grid = require("aimms_lsp.tables.grid")
local journal = require("aimms_lsp.tables.journal")
local keys = require("aimms_lsp.keys")
local moves = require("aimms_lsp.tables.moves")
local requests = require("aimms_lsp.requests")
local row = require("aimms_lsp.tables.row")
local settings = require("aimms_lsp.settings")
local stops = require("aimms_lsp.tables.stops")
local typing = require("aimms_lsp.tables.typing")
local visit = require("aimms_lsp.tables.visit")

local M = {}

M.NAMES = vim.split(
  "insert-row-above insert-row-below delete-row move-row-up move-row-down "
    .. "insert-column-left insert-column-right delete-column move-column-left move-column-right "
    .. "sort-ascending sort-descending transpose list-to-table table-to-list "
    .. "split-blocks join-blocks copy paste",
  " "
)

local COMMAND_HOLD_MS, PASTE_HOLD_MS = 2000, 1000

--- From two results of `getpos()`, which may lie past the end of their lines.
local function range_between(first, last, is_box)
  local one, other = { first[2] - 1, first[3] + first[4] - 1 }, { last[2] - 1, last[3] + last[4] - 1 }
  if one[1] > other[1] or (one[1] == other[1] and one[2] > other[2]) then
    one, other = other, one
  end
  if is_box and one[2] > other[2] then
    one[2], other[2] = other[2], one[2]
  end
  local stop = other[2] >= vim.v.maxcol - 1 and #vim.fn.getline(other[1] + 1) or other[2] + 1
  return { start = { line = one[1], character = one[2] }, ["end"] = { line = other[1], character = stop } }
end

local function selection()
  local mode = vim.fn.mode()
  local range = range_between(vim.fn.getpos("v"), vim.fn.getpos("."), mode:find("[\22\19]"))
  if mode:find("^[VS]") then
    range.start.character, range["end"].character = 0, #vim.fn.getline(range["end"].line + 1)
  elseif not mode:find("^[vs\22\19]") then
    range["end"] = range.start
  end
  return range
end

local function position_of(place)
  local line = vim.fn.getline(place.line + 1)
  return row.advance(0, line:sub(1, place.character)) + math.max(place.character - #line, 0)
end

--- A name that is to be replaced is selected, in whatever mode.
local function select_cell(range)
  local position, is_selected = position_of(range.start), range["end"].character > range.start.character
  moves.go(range.start.line + 1, function(all)
    return all[stops.at(all, position)] or { left = position }
  end, nil, is_selected)
end

local function apply(result)
  journal.unnoted(function()
    vim.lsp.util.apply_text_edits(result.edits, vim.api.nvim_get_current_buf(), "utf-8")
  end)
  if type(result.text) == "string" then
    vim.fn.setreg('"', result.text)
    if vim.fn.has("clipboard") == 1 then
      vim.fn.setreg("+", result.text)
    end
  end
  if type(result.message) == "string" then
    vim.notify(result.message)
  end
  if type(result.selection) == "table" then
    select_cell(result.selection)
  elseif vim.fn.mode():find("[vV\22]") then
    vim.cmd("normal! \27")
  end
end

--- One cell is pasted into every cell of a selection.
local function filling(text, range)
  local cell, first, last = text:match("^([^\t\r\n]+)\r?\n?$"), range.start.line + 1, range["end"].line + 1
  local grid = cell and range["end"] ~= range.start and Grid.at(first)
  local from = grid and stops.around(grid, first, position_of(range.start))
  local to = from and last <= grid.block.last and stops.around(grid, last, position_of(range["end"]) - 1)
  if not to then
    return text
  end
  local count = #vim.tbl_filter(function(line)
    return grid:has_cells(line)
  end, vim.fn.range(first, last))
  return ((cell .. "\t"):rep(math.max(to.slot - from.slot, 0)) .. cell .. "\n"):rep(count)
end

--- `otherwise` is called if the command does not apply there.
local function perform(name, range, text, hold_ms, otherwise)
  local params =
    { command = name:gsub("%-(.)", string.upper), range = range, text = text and filling(text, range) }
  requests.carry_out(name, "aimms/tableCommand", params, hold_ms, function(result)
    return (result and apply or otherwise)(result)
  end)
end

local function finish_typing()
  typing.keep()
  visit.leave()
end

function M.run(name, range)
  if not vim.list_contains(M.NAMES, name) then
    return vim.notify("AimmsTable takes one of: " .. table.concat(M.NAMES, " "), vim.log.levels.ERROR)
  end
  finish_typing()
  local text = name == "paste" and vim.fn.getreg(vim.fn.has("clipboard") == 1 and "+" or '"') or nil
  perform(name, range or selection(), text, COMMAND_HOLD_MS, function()
    local wanted = name == "list-to-table" and "a list" or "a table"
    vim.notify("Put the cursor in " .. wanted, vim.log.levels.WARN)
  end)
end

-- Lines that were yanked from our own buffers are put as lines, even if they hold tabs.
local yanked = {}

local function note_yank()
  if vim.v.event.regtype == "V" then
    yanked[vim.fn.sha256(table.concat(vim.v.event.regcontents, "\n") .. "\n")] = true
  end
end

--- Rows that blanks keep apart are not from a spreadsheet.
local function may_be_cells(text)
  local has_cells = text:find("\t") or text:find("\n") and not text:find("  ")
  return has_cells and not text:find("%z") and not yanked[vim.fn.sha256(text)]
end

local function paste(text, as_usual)
  local outline, line = journal.outline(), vim.fn.line(".")
  local block = may_be_cells(text) and outline:block_at(line)
  if not block or line == block.keywords then
    return as_usual()
  end
  finish_typing()
  perform("paste", selection(), text, PASTE_HOLD_MS, as_usual)
end

local usual_paste

-- What the terminal pastes comes in parts.
local function paste_from_terminal()
  local parts = {}
  return function(lines, phase)
    if not vim.b.aimms_lsp_pastes_cells or not vim.fn.mode():find("^[nisSvV\22\19]") then
      return usual_paste(lines, phase)
    end
    parts = phase < 2 and {} or parts
    table.insert(parts, table.concat(lines, "\n"))
    if phase == 1 or phase == 2 then
      return true
    end
    local text = table.concat(parts)
    paste(text, function()
      usual_paste(vim.split(text, "\n"), -1)
    end)
    return true
  end
end

--- Sets up the current buffer, and returns the commands that undo that.
function M.map()
  vim.api.nvim_buf_create_user_command(0, "AimmsTable", function(call)
    local first, last = vim.fn.getpos("'<"), vim.fn.getpos("'>")
    if call.line1 ~= first[2] or call.line2 ~= last[2] then
      first, last = { 0, call.line1, 1, 0 }, { 0, call.line2, vim.v.maxcol, 0 }
    end
    M.run(call.args, call.range > 0 and range_between(first, last, vim.fn.visualmode() == "\22") or nil)
  end, {
    nargs = 1,
    range = true,
    desc = "Change the table under the cursor",
    complete = function(typed)
      return typed == "" and M.NAMES or vim.fn.matchfuzzy(M.NAMES, typed)
    end,
  })
  local undo = { "exe 'delcommand -buffer AimmsTable'", "unlet! b:aimms_lsp_pastes_cells" }
  for _, name in ipairs(M.NAMES) do
    vim.keymap.set({ "n", "x", "i", "s" }, ("<Plug>(aimms-%s)"):format(name), function()
      M.run(name)
    end)
  end
  if not settings.is_on("paste_cells") then
    return undo
  end
  vim.b.aimms_lsp_pastes_cells = true
  vim.api.nvim_create_autocmd("TextYankPost", {
    group = vim.api.nvim_create_augroup("aimms_lsp.commands", {}),
    callback = function()
      return vim.b.aimms_lsp_pastes_cells and note_yank()
    end,
  })
  if not usual_paste then
    usual_paste, vim.paste = vim.paste, paste_from_terminal()
  end
  for _, each in ipairs({ { "n", "p" }, { "n", "P" }, { "x", "p" }, { "x", "P" } }) do
    local mode, key = unpack(each)
    vim.keymap.set(mode, key, function()
      local prefix = ('"%s%s'):format(vim.v.register, vim.v.count > 0 and vim.v.count or "")
      paste(vim.fn.getreg(vim.v.register), function()
        keys.press_usual(key, mode, prefix)
      end)
    end, { buffer = true, desc = "Put, or in a table fill cells" })
    table.insert(undo, ("exe 'silent! %sunmap <buffer> %s'"):format(mode, key))
  end
  return undo
end

return M
