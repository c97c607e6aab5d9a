-- This lets the cursor reach a blank cell at the end of a row, and stay in a blank cell.
local Grid = require("aimms_lsp.tables.grid")
local cursor = require("aimms_lsp.tables.cursor")
local stops = require("aimms_lsp.tables.stops")

local M = {}

-- The blank cell that the cursor was last seen in: its `slot`, and the first `word` of its row.
local last_seen = nil

local function first_word()
  return vim.api.nvim_get_current_line():match("%S+")
end

--- 'virtualedit' changes what `a` and `p` do, so it is on only in a row that is short of a cell.
--- A click or an arrow that has led there still knows the column that it was meant for.
local function reach(number, grid, all, is_visiting)
  local is_short = all[1] and not all[#all].cell and grid:has_cells(number)
  local wanted = (is_short or is_visiting) and "all" or grid and "block" or ""
  local is_selecting = vim.fn.mode():find("^[vVsS\22\19]")
  if vim.wo.virtualedit == "all" and (wanted == "all" or is_selecting) then
    return
  end
  local column, line = vim.fn.winsaveview().curswant, vim.fn.getline(number)
  cursor.set_virtual(wanted)
  local beyond = column - vim.fn.strdisplaywidth(line)
  if is_short and beyond >= 0 and column < vim.v.maxcol - 1 then
    vim.fn.cursor(number, #line + 1, beyond)
  end
end

--- Call it whenever the cursor may have moved. After a plugin or a server `has_edited` the text, the
--- cursor goes back to its blank cell: a formatter would leave it at the end of another entry.
function M.follow_cursor(is_visiting, has_edited)
  local number = vim.fn.line(".")
  local grid = Grid.at(number)
  local all = grid and stops.of(grid, number) or {}
  reach(number, grid, all, is_visiting)
  local stop = all[stops.at(all, select(2, cursor.get()))]
  local was = has_edited and last_seen and last_seen.word == first_word() and last_seen
  for _, other in ipairs(was and not (stop and stop.slot == was.slot) and all or {}) do
    if other.slot == was.slot and not other.cell then
      stop = other
      cursor.set(number, stop.left)
    end
  end
  last_seen = stop and not stop.cell and { word = first_word(), slot = stop.slot } or nil
end

return M
