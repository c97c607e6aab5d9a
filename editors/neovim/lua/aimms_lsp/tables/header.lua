-- This reads the header of a block: which of its words make one column, and which are captions.
local row = require("aimms_lsp.tables.row")

local M = {}

-- How the names of months and periods start, in the languages that the server knows.
local DATE_WORDS = " jan ene feb fev fév mar mär maa mrt apr avr abr may mai mei jun jui jul aug aoû ago sep set "
  .. "oct okt out nov dec dez déc dic wee wk qua qtr mon day hou spr sum aut fal win fy "

local function is_date_word(text)
  local start = vim.fn.strcharpart(text, 0, 3):lower()
  return not text:find("%d") and DATE_WORDS:find(" " .. start .. " ", 1, true) or text:find("^[QqWwHh]%d%d?$")
end

--- Whether a word that follows another after one blank goes on with it: a unit, a range or a date.
local function goes_on(first, second)
  if second:find("^[%[.]") or first:find("[,.]$") and not row.is_number(first) or first:find("%.%.$") then
    return not row.is_number(second) or not row.is_number(first)
  elseif first:find("..", 1, true) then
    return second:lower() == "by" or first:lower():find(" by$")
  elseif second:find("^%d%d?:%d%d") then
    return not first:find(":")
  end
  local has_year = first:find("%d%d%d%d")
  if second:find("^%d+,?$") then
    return not has_year and is_date_word(first:match("%S+$")) or first:find("^%a+ %d%d?$") and #second == 4
  end
  return first:find("^%d+$") and is_date_word(second)
end

--- Whether the first rows start under a word of the header, and have no entry there.
local function is_caption(cell, rows)
  for _, words in ipairs(rows) do
    local second = words[2]
    local is_entry = second and second.left < cell.right and second.left > words[1].right + 1
    if
      words[1].left >= cell.right
      or is_entry
      or words[1].right <= cell.left and words[1].left < cell.left
    then
      return false
    end
  end
  return rows[1] ~= nil
end

--- The cells of a header. Those of the columns have a `slot` from 1, and a caption has 0.
--- `rows` are the words of the first rows.
function M.read(line, is_composite, rows)
  local cells, named = {}, {}
  for at, word in ipairs(row.words(line)) do
    local last = cells[#cells]
    word.is_note = word.is_note or (at == 1 and word.text == "+")
    local may_join = last and not (last.is_note or word.is_note) and word.left == last.right + 1
    if
      may_join
      and (is_composite and word.text:find("^[%[(]") or not is_composite and goes_on(last.text, word.text))
    then
      row.join(last, word)
    else
      cells[#cells + 1], named[#named + 1] = word, not word.is_note and word or nil
    end
  end
  local captions = 0
  for at = 1, is_composite and 0 or #named - 1 do
    if at > 1 and captions < at - 1 or not is_caption(named[at], rows) then
      break
    end
    captions = at
  end
  for at, cell in ipairs(named) do
    cell.slot = math.max(at - captions, 0)
  end
  return cells
end

return M
