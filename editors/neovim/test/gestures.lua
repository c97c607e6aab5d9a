-- These are the random tables, and the gestures that the random test makes in them.
--
-- A gesture starts and ends in Normal mode. It gives its `keys`, its `aims`, and what it `expects`:
-- values by row and column. If it `is_clean`, it must leave a sound table without any finding.
local Editor = require("editor")

local M = {}

local random, click, mouse = math.random, Editor.click, Editor.mouse

local function pick(list)
  return list[random(#list)]
end

-- It starts anew with each file, so that a seed gives the same gestures alone as among others.
local count

--- Each is a new one.
local function value()
  count = count % 899 + 101
  return pick({ "%d", "%d0", "%d.5", "-%d", "%d000.25", "%d0000000" }):format(count)
end

local function name()
  count = count % 899 + 101
  return pick({ "N%d", "Ort%d", "Rotterdam%d" }):format(count)
end

--- The text of a file, its name, and whether its table is composite.
function M.file()
  count = 100
  local is_composite, gap, cells = random(4) == 1, (" "):rep(pick({ 1, 2, 2, 3 })), {}
  local lines, margin = {}, random(5) == 1 and (" "):rep(12) or ""
  local height, width = random(3, 5), random(3, 5)
  for column = 1, width do
    local widest, flush = 0, column > 1 and pick({ "", "", "-" }) or "-"
    for line = 1, height do
      local is_name = line == 1 or column == 1
      cells[line] = is_name and name() or random(10) > 3 and value() or ""
      cells[1] = column == 1 and (is_composite and "d" or "") or cells[1]
      widest = math.max(widest, #cells[line])
    end
    for line = 1, height do
      lines[line] = (lines[line] or margin .. "  ")
        .. ("%" .. flush .. widest .. "s"):format(cells[line])
        .. gap
    end
  end
  for line = 1, height do
    lines[line] = random(8) == 1 and lines[line] .. "! note" or lines[line]:gsub(" +$", "")
  end
  if random(4) == 1 then
    table.insert(lines, random(2, height), margin .. pick({ "! a remark in plain words", "" }))
  end
  local keywords = margin .. (is_composite and "COMPOSITE TABLE" or "Cost(d,c) := DATA TABLE")
  local text = ("%s\n%s\n%s;\n"):format(keywords, table.concat(lines, "\n"), margin)
  if margin ~= "" then
    return ("Model M {\n    Procedure P {\n        Body: {\n%s        }\n    }\n}\n"):format(text),
      "t.ams",
      is_composite
  end
  return text, "t.txt", is_composite
end

local function aim(line, from, to)
  return { line = line, from = from, to = to or from }
end

--- A cell of a table as the oracle has read it, and a column of the screen in it.
local function cell_of(read, at, index)
  at, index = at or random(#read.rows), index or random(#read.columns)
  local row = read.rows[at]
  local span = row.cells[index] or read.columns[index]
  local place = {
    at = at,
    index = index,
    line = row.line,
    word = row.cells[index],
    column = random(span.left, span.right - 1),
  }
  place.aim = aim(row.line, span.left + 1, span.right - 1)
  place.click = click(row.line, place.column)
  return place
end

local function anywhere(read, line)
  return line or pick(read.rows).line, random(read.rows[1].label.left, read.columns[#read.columns].right)
end

--- The keys that fill a cell from Insert mode with the cursor in it, and what it then holds.
local function filling(cell)
  local text = value()
  if cell.word then
    text = cell.word.text:sub(1, cell.column - cell.word.left)
      .. "77"
      .. cell.word.text:sub(cell.column - cell.word.left + 1)
    return "77", text
  end
  return text, text
end

local function typed(cell, keys, text)
  local is_number = tonumber(text) ~= nil
  return {
    keys = keys .. "<Esc>",
    aims = { cell.aim },
    expects = { { cell.at, cell.index, text } },
    is_clean = is_number,
  }
end

M.ALL = {}
local ALL = M.ALL

function ALL.click_and_type(read)
  local cell = cell_of(read)
  local keys, text = filling(cell)
  return typed(cell, pick({ cell.click .. "i", "i" .. cell.click }) .. keys, text)
end

function ALL.arrow_and_type(read)
  local cell = cell_of(read)
  local keys, text = filling(cell)
  local above = pick({ read.header, pick(read.rows).line })
  local arrows = (above < cell.line and "<Down>" or "<Up>"):rep(math.abs(cell.line - above))
  return typed(cell, click(above, cell.column) .. arrows .. "i" .. keys, text)
end

function ALL.tabs_and_enter(read)
  local at, index = random(#read.rows), random(0, #read.columns - 1)
  local row, origin = read.rows[at], math.max(index, 1)
  local start = index == 0 and click(row.line, row.label.left) or cell_of(read, at, index).click
  local gesture = { keys = start .. "i", aims = {}, expects = {}, is_clean = true }
  for step = 1, random(6) do
    local key = step > 1 and at < #read.rows and random(3) == 1 and "<CR>" or "<Tab>"
    if key == "<CR>" then
      at, index = at + 1, origin
    elseif index < #read.columns then
      index = index + 1
    elseif at < #read.rows then
      at, index, origin = at + 1, 1, 1
    else
      break
    end
    local text = value()
    gesture.keys = gesture.keys .. key .. text
    table.insert(gesture.aims, cell_of(read, at, index).aim)
    table.insert(gesture.expects, { at, index, text })
  end
  gesture.keys = gesture.keys .. "<Esc>"
  return gesture
end

function ALL.rename_row(read)
  local cell, new = cell_of(read, nil, 1), pick({ name(), "New York" .. name() })
  local label = read.rows[cell.at].label
  return {
    keys = cell.click .. "i<S-Tab>" .. new .. "<Esc>",
    aims = { aim(cell.line, label.left) },
    is_clean = true,
  }
end

function ALL.rename_column(read)
  local column = pick(read.columns)
  local keys = click(read.header, column.left)
    .. pick({ "cW" .. name(), "cWX" .. name():sub(-3), "Eaxyz", "iNew" })
  return {
    keys = keys .. "<Esc>",
    aims = { aim(read.header, column.left + 1) },
    is_clean = not column.text:find("'"),
  }
end

function ALL.new_column(read)
  local column = pick(read.columns)
  local keys = click(read.header, column.right - 1) .. "a  " .. name() .. "<Esc>"
  return { keys = keys, aims = {}, is_clean = true }
end

function ALL.new_row(read)
  local row, text = pick(read.rows), value()
  local opens = pick({ click(row.line, row.label.left) .. "i<CR>", row.line .. "Go" })
  return { keys = opens .. name() .. "<Tab>" .. text .. "<Esc>", aims = {} }
end

function ALL.delete_in_cell(read)
  local cell = cell_of(read)
  local keys = cell.word and pick({ "x", "diW", "ciW" .. value(), "r3", "a<BS>", "i<Del>" })
    or pick({ "x", "r3", "diW" })
  return { keys = cell.click .. keys .. "<Esc>", aims = { cell.aim } }
end

function ALL.change_and_repeat(read)
  local cell, other, text = cell_of(read), cell_of(read), value()
  local gesture = typed(cell, cell.click .. "ciW" .. text, text)
  if other.at ~= cell.at and random(2) == 1 then
    -- The first change may widen the table, so the second is only aimed at a row.
    gesture.keys = gesture.keys .. other.click .. ".<Esc>"
    gesture.is_clean = false
    table.insert(gesture.aims, aim(other.line, 0, math.huge))
  end
  return gesture
end

function ALL.keys_anywhere(read)
  local line, column = anywhere(read, random(6) == 1 and read.header or nil)
  local keys = pick({
    "x",
    "3x",
    "i ",
    "i   ",
    "i<BS><BS>",
    "i<Del>",
    "i5",
    "i  5",
    "a x",
    "R99",
    "i'",
    "i!",
    "i<C-j>",
    "i(a, b)",
  })
  local reach = keys:find("[!']") and math.huge or 3
  return {
    keys = click(line, column) .. keys .. "<Esc>",
    aims = {
      aim(line, column - 2, column + reach),
      aim(
        line,
        read.ends[line] <= column + 1 and read.ends[line] - 2 or -9,
        read.ends[line] <= column + 1 and math.huge or -9
      ),
    },
  }
end

local function selection(read, is_box)
  local first, from = anywhere(read)
  local last, to = anywhere(read, not is_box and random(2) == 1 and first or nil)
  local keys = is_box
      and click(first, from) .. "<C-v>" .. mouse("Drag", last, to) .. mouse("Release", last, to)
    or mouse("Mouse", first, from) .. mouse("Drag", last, to) .. mouse("Release", last, to)
  -- In a row that ends before it, the mouse lands on the last character.
  local low, high = math.min(from, read.ends[first] - 1), math.min(to, read.ends[last] - 1)
  local aims = {}
  if last < first or last == first and to < from then
    first, last, from, to, low, high = last, first, to, from, high, low
  end
  for line = first, last do
    local box = aim(line, math.min(low, high), math.max(from, to) + 1)
    table.insert(
      aims,
      is_box and box or aim(line, line == first and low or 0, line == last and to + 1 or math.huge)
    )
  end
  local is_empty = first == last and low == high or from == to and first == last
  return not is_empty and keys or nil, aims
end

function ALL.drag_and_change(read)
  local keys, aims = selection(read)
  return keys and { keys = keys .. pick({ "d", "c7", "r ", "<C-g>8" }) .. "<Esc>", aims = aims }
end

function ALL.box(read)
  local keys, aims = selection(read, true)
  return keys and { keys = keys .. pick({ "d", "d", "c7", "I1", "A1", "r " }) .. "<Esc>", aims = aims }
end

--- In a block through the entries of neighbouring rows, each of them gets the text.
function ALL.type_in_box(read)
  local top, key = cell_of(read), pick({ "I", "A", "c" })
  local gesture = { aims = {}, expects = {} }
  for at = top.at, #read.rows do
    local row = read.rows[at]
    local word = row.cells[top.index]
    if
      not word
      or row.line ~= top.line + at - top.at
      or top.column < word.left
      or top.column >= word.right
    then
      break
    end
    local before = top.column - word.left
    local text = word.text:sub(1, before + (key == "A" and 1 or 0))
      .. "77"
      .. word.text:sub(before + (key == "I" and 1 or 2))
    table.insert(gesture.aims, aim(row.line, top.column))
    table.insert(gesture.expects, { at, top.index, text })
  end
  gesture.keys = ("%s<C-v>%s%s77<Esc>"):format(top.click, ("j"):rep(#gesture.aims - 1), key)
  return gesture.aims[2] and gesture or nil
end

function ALL.cut_and_paste(read)
  local source, target = cell_of(read), cell_of(read)
  if source.word and not target.word then
    local gesture = typed(target, source.click .. "diW" .. target.click .. "P", source.word.text)
    table.insert(gesture.aims, source.aim)
    return gesture
  end
end

function ALL.paste_several_entries(read)
  local target = cell_of(read)
  return {
    keys = ("<Cmd>let @a = '%s  %s'<CR>%s\"aP"):format(value(), value(), target.click),
    aims = { target.aim },
  }
end

function ALL.whole_lines(read)
  local row = pick(read.rows)
  local keys = pick({ "dd", "ddP", "ddp", "J", ">>", "<lt><lt>", "gcc", "gccgcc", "D" })
  local is_last = row == read.rows[#read.rows]
  local is_gone = keys == "dd" or keys == "gcc" or keys == "D"
  -- After a comment, the row that is joined on becomes a part of that.
  local swallowed = keys == "J" and row.has_comment and aim(row.line + 1, 0, math.huge)
  if not (is_last and (keys == "ddp" or keys == "J")) then
    return {
      keys = row.line .. "G^" .. keys,
      aims = { is_gone and aim(row.line, 0, math.huge) or swallowed or nil },
    }
  end
end

function ALL.substitute(read)
  local digit, aims = tostring(random(0, 9)), {}
  for text, word in pairs(read.entries) do
    table.insert(aims, word and text:find(digit) and aim(word.line, word.left + 1) or nil)
  end
  local range = ("%d,%d"):format(read.rows[1].line, read.rows[#read.rows].line)
  return {
    keys = (":silent %ss/%s/%s/ge<CR>"):format(range, digit, digit:rep(3)),
    aims = aims,
    is_clean = true,
  }
end

function ALL.save()
  return { keys = ":silent w<CR>", aims = {}, is_clean = true }
end

function ALL.undo()
  return { keys = pick({ "u", "u", "uu", "u<C-r>" }), is_undo = true }
end

-- These need the server.
function ALL.paste_cells(read)
  local cell, text = cell_of(read), value()
  local gesture = typed(cell, ('<Cmd>let @a = "%s\\n"<CR>%s"ap'):format(text, cell.click), text)
  return vim.tbl_extend("error", gesture, { needs_server = true })
end

function ALL.command(read)
  local command =
    pick({ "move-column-left", "move-row-down", "sort-ascending", "insert-row-above", "insert-column-right" })
  return {
    keys = ("%s:AimmsTable %s<CR>"):format(cell_of(read).click, command),
    aims = {},
    needs_server = true,
  }
end

return M
