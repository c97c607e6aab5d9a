-- A `!` put before a row, or taken away, moves none of its entries. A `;` on a new row goes under
-- the table's keywords.
local cursor = require("aimms_lsp.tables.cursor")
local journal = require("aimms_lsp.tables.journal")
local row = require("aimms_lsp.tables.row")

local M = {}

local function flush_entries(grid, line)
  local count = 0
  for _, cell in ipairs(grid:row_of(row.words(line))) do
    local column = grid.columns[cell.slot]
    count = count + (column and (cell.left == column.left or cell.right == column.right) and 1 or 0)
  end
  return count
end

--- What an edited line should be, if it is one of these.
function M.kept_in_place(grid, edit)
  local before, after = edit.before, edit.after
  if before:find("%S") and after:match("^ *! *(.*)") == before:match("^ *(.*)") then
    return before:find("^ ") and "!" .. before:sub(2) or after
  elseif after:find("%S") and before:match("^ *! *(.*)") == after:match("^ *(.*)") then
    -- Another editor may have pushed the row aside when it put the `!` in.
    local in_place = before:gsub("!", " ", 1)
    return flush_entries(grid, after) > flush_entries(grid, in_place) and after or in_place
  end
end

function M.closing(edit)
  local outline = journal.outline()
  local block = not edit.before:find("%S")
    and edit.after:find("^%s*;%s*$")
    and outline:block_at(edit.line - 1)
  return block and block.last == edit.line - 1 and outline.lines[block.keywords]:match("^%s*") .. ";" or nil
end

--- Writes such lines, by number. The cursor keeps its distance from the end of its line.
function M.write(texts)
  local line, position = cursor.get()
  local from_end = row.advance(0, vim.fn.getline(line)) - position
  if journal.write(texts, true) and texts[line] then
    local least = texts[line]:find("^!") and 1 or 0
    cursor.set(line, math.max(row.advance(0, texts[line]) - from_end, least))
  end
end

return M
