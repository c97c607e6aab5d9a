-- This marks the blank cells, the active cell, and a cell that the edge of the window cuts.
local Grid = require("aimms_lsp.tables.grid")
local cursor = require("aimms_lsp.tables.cursor")
local requests = require("aimms_lsp.requests")
local row = require("aimms_lsp.tables.row")
local settings = require("aimms_lsp.settings")
local stops = require("aimms_lsp.tables.stops")

local M = {}

local CELLS = vim.api.nvim_create_namespace("aimms_lsp.cells")
local ACTIVE = vim.api.nvim_create_namespace("aimms_lsp.active_cell")

-- Of the window that is being drawn: its first line, the columns in sight, and the latest grid.
local view = {}

local function screen_column(line, position)
  if not line:find("[^ -~]") then
    return position
  end
  local byte, beyond = row.offset(line, position)
  return vim.fn.strdisplaywidth(line:sub(1, byte)) + beyond
end

local function overlay(text, group, column)
  return { virt_text = { { text, group } }, virt_text_win_col = column, hl_mode = "combine" }
end

local function on_win(_, window, buffer, top)
  if not vim.b[buffer].aimms_lsp_has_tables then
    return false
  end
  local info = vim.fn.getwininfo(window)[1]
  view = { top = top, left = info.leftcol, width = info.width - info.textoff }
  view.marks_cells = settings.is_on("mark_cells", buffer) and not vim.wo[window].wrap
end

local function on_line(_, _, buffer, index)
  local function draw(mark)
    vim.api.nvim_buf_set_extmark(buffer, CELLS, index, 0, vim.tbl_extend("error", mark, { ephemeral = true }))
  end
  if index == view.top and requests.is_silent() then
    draw({ virt_text = { { "aimms-lsp does not answer", "WarningMsg" } }, virt_text_pos = "right_align" })
  end
  local number, grid = index + 1, view.grid
  grid = grid and grid.header <= number and number <= grid.block.last and grid
    or view.marks_cells and Grid.at(number, nil, buffer)
  view.grid = grid
  local all = grid and grid:has_cells(number) and stops.of(grid, number) or {}
  if
    all[1]
    and not all[#all].cell
    and screen_column(grid:line(number), row.advance(0, grid:line(number))) < view.left + view.width
  then
    -- Neovim takes a click to the right of a line's last overlay for one nearer the line's end.
    draw(overlay(" ", "AimmsBlankCell", view.width - 1))
  end
  for _, stop in ipairs(all) do
    local line = grid:line(number)
    local left, right =
      screen_column(line, stop.left) - view.left, screen_column(line, stop.right) - view.left
    local tail = grid:cells(number)[#grid:cells(number)]
    if left >= view.width then
      break
    elseif stop.cell and (left < 0 and right > 0 or right > view.width) then
      draw(overlay("…", "AimmsBlankCell", left < 0 and 0 or view.width - 1))
    elseif not stop.cell and right > math.max(left, 0) and not (tail.is_note and tail.left < stop.right) then
      draw(overlay("·", "AimmsBlankCell", right - 1))
    end
  end
end

local function mark_active_cell()
  vim.api.nvim_buf_clear_namespace(0, ACTIVE, 0, -1)
  local number, position = cursor.get()
  local grid = vim.b.aimms_lsp_has_tables and settings.is_on("mark_cells") and Grid.at(number)
  local all = grid and grid:has_cells(number) and stops.of(grid, number) or {}
  local stop = all[stops.at(all, position)]
  if stop and stop.cell then
    local start = stop.cell.start
    local mark = { end_col = start + #stop.cell.text, hl_group = "AimmsActiveCell", strict = false }
    vim.api.nvim_buf_set_extmark(0, ACTIVE, number - 1, start, mark)
  elseif stop and stop.right > stop.left then
    local left = screen_column(grid:line(number), stop.left) - vim.fn.winsaveview().leftcol
    local text = (" "):rep(stop.right - stop.left - 1 + math.min(left, 0)) .. "·"
    vim.api.nvim_buf_set_extmark(
      0,
      ACTIVE,
      number - 1,
      0,
      overlay(text, "AimmsActiveCell", math.max(left, 0))
    )
  end
end

function M.follow(buffer)
  vim.api.nvim_set_decoration_provider(CELLS, { on_win = on_win, on_line = on_line })
  local group = vim.api.nvim_create_augroup("aimms_lsp.highlights", { clear = false })
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  local events = { "CursorMoved", "CursorMovedI", "TextChanged", "TextChangedI", "WinScrolled" }
  vim.api.nvim_create_autocmd(events, { group = group, buffer = buffer, callback = mark_active_cell })
end

return M
