-- This lets the cursor reach a blank cell at the end of a row, and stay in a blank cell.
local Grid = require("aimms_lsp.tables.grid")
local cursor = require("aimms_lsp.tables.cursor")
local journal = require("aimms_lsp.tables.journal")
local row = require("aimms_lsp.tables.row")
local stops = require("aimms_lsp.tables.stops")
local visit = require("aimms_lsp.tables.visit")

local M = {}

-- The blank cell that the cursor was last seen in: its `slot`, the cursor's `byte`, and the first
-- `word` of its row.
local last_seen = nil

local function is_selecting()
  return vim.fn.mode():find("^[vVsS\22\19]")
end

local function first_word()
  return vim.api.nvim_get_current_line():match("%S+")
end

--- 'virtualedit' changes what `a` and `p` do, so it is on only in a row that is short of a cell.
--- A click or an arrow that has led there still knows the column that it was meant for.
local function reach(number, grid, all)
  local is_short = all[1] and not all[#all].cell and grid:has_cells(number)
  local wanted = (is_short or visit.get()) and "all" or grid and "block" or ""
  if vim.wo.virtualedit == "all" and (wanted == "all" or is_selecting()) then
    return
  end
  local column, line = vim.fn.winsaveview().curswant, vim.fn.getline(number)
  cursor.set_virtual(wanted)
  local beyond = column - vim.fn.strdisplaywidth(line)
  if is_short and beyond >= 0 and column < vim.v.maxcol - 1 then
    vim.fn.cursor(number, #line + 1, beyond)
  end
end

--- Whether edits have taken the cursor out of its blank cell, and left it at the end of another
--- entry. A formatter does that, and so does `ciw`.
local function is_displaced(edits)
  if not (edits and last_seen and last_seen.word == first_word()) then
    return false
  end
  local change = #edits == 1 and edits[1].changes and edits[1].changes[1]
  return not edits.is_typed
    or change and change.text == "" and change.start < last_seen.byte and last_seen.byte < change.stop
end

--- Call it whenever the cursor may have moved, with the edits since the last call.
function M.follow_cursor(edits)
  local number = vim.fn.line(".")
  local grid = Grid.at(number)
  local all = grid and stops.of(grid, number) or {}
  reach(number, grid, all)
  if is_selecting() then
    return
  end
  local stop = all[stops.at(all, select(2, cursor.get()))]
  for _, other in ipairs(is_displaced(edits) and not (stop and stop.slot == last_seen.slot) and all or {}) do
    if other.slot == last_seen.slot and not other.cell then
      stop = other
      visit.take()
      cursor.set(number, stop.left)
    end
  end
  last_seen = stop
      and not stop.cell
      and { word = first_word(), slot = stop.slot, byte = select(3, cursor.get()) }
    or nil
end

--- Past the end of a row, a text object would take a part of its last entry. So this adds blanks.
function M.fill_under_cursor()
  local number, position = cursor.get()
  local line = vim.fn.getline(number)
  local lack = position + 1 - row.advance(0, line)
  if last_seen and lack > 0 and vim.bo.modifiable then
    journal.write({ [number] = line .. (" "):rep(lack + 1) })
    cursor.set(number, position)
    last_seen.byte = select(3, cursor.get())
  end
end

return M
