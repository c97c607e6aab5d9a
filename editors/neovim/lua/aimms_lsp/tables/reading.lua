-- This says in which column each word of a row stands. It reads by the `spans` of the header.
local row = require("aimms_lsp.tables.row")

local M = {}

--- A unit, a date or a name without its quotes is one cell of several words.
local function goes_on(cell, word)
  if not cell or cell.is_note or word.left ~= cell.right + 1 or cell.straddles or word.straddles then
    return false
  elseif cell.slot and word.slot then
    return cell.slot == word.slot
  end
  return not (row.is_number(cell.text) and row.is_number(word.text))
end

--- The cells of a row. One without a `slot` lies between the columns `before` and `after`, or
--- `straddles` them. Its identifier ends before the first column, or starts by `label_left`.
function M.cells(words, spans, label_left)
  local cells, slot, last = {}, 1, nil
  for _, word in ipairs(words) do
    while spans[slot] and spans[slot].right <= word.left do
      slot = slot + 1
    end
    local is_under = spans[slot] and spans[slot].left < word.right
    if not word.is_note then
      local is_label = label_left and not last and (word.left <= label_left or slot == 1 and not is_under)
      word.straddles = not is_label and is_under and spans[slot + 1] and spans[slot + 1].left < word.right
      word.slot = is_label and 0 or is_under and not word.straddles and slot or nil
    end
    if word.is_note then
      cells[#cells + 1] = word
    elseif goes_on(cells[#cells], word) then
      row.join(last, word)
      last.slot = last.slot or word.slot
      last.before = not last.slot and last.before or nil
    else
      if not word.slot or last and last.slot == word.slot then
        word.slot, word.before, word.after =
          nil, is_under and slot or slot - 1, word.straddles and slot + 1 or slot
      end
      cells[#cells + 1], last = word, word
    end
  end
  return cells
end

local function is_value(word)
  return word.is_note or row.is_number(word.text) or word.text:find("^[-=_*/]+$")
end

--- The pieces of a comment line, each with the nearest column as its `anchor`. They are its phrases,
--- so that prose is one piece; but in a ruler, or a row that is commented out, they are its words.
function M.comment(line, spans)
  local mark = line:match("^%s*!+") or line:match("^%s*/%*") or ""
  local words = row.words(mark:gsub("%S", " ") .. line:sub(#mark + 1))
  local widest_space = vim.iter(vim.list_slice(words, 2)):all(is_value) and 0 or 1
  local cells, slot = row.words(mark), 0
  for _, cell in ipairs(cells) do
    cell.anchor = 0
  end
  for at, word in ipairs(words) do
    local last = cells[#cells]
    local is_label = at == 1 and (not last or word.left <= last.right + 1)
    if last and word.left <= last.right + widest_space then
      row.join(last, word)
    else
      while not is_label and spans[slot + 1] do
        local gap_start = spans[slot] and spans[slot].right or spans[1].left - 1
        if word.left + word.right <= gap_start + spans[slot + 1].left then
          break
        end
        slot = slot + 1
      end
      word.anchor, word.is_note, cells[#cells + 1] = slot, true, word
    end
  end
  return cells
end

return M
