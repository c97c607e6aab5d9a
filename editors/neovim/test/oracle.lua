-- This reads a table as a person would, with no code of the plugin or the server, and says which
-- entries a gesture has harmed. It knows an entry by its value, so values must differ.
local M = {}

local function words_of(line)
  local words = {}
  line = line:gsub("'[^']*'", function(quoted)
    return (quoted:gsub(" ", "_"))
  end)
  for first, text in line:gsub("!.*", ""):gmatch("()(%S+)") do
    table.insert(words, { text = text, left = first - 1, right = first - 1 + #text })
  end
  return words
end

--- The `header` line, its `columns`, the `rows` with their `label` and `cells`, and all `entries` by
--- value. An entry has the `row` and the `column` that it reads as, if any.
function M.read(lines, is_composite)
  local found = { rows = {}, columns = {}, entries = {} }
  local start = vim.iter(ipairs(lines)):find(function(_, line)
    return line:find("TABLE")
  end)
  for number = start + 1, #lines do
    local words = words_of(lines[number])
    if lines[number]:find("^%s*;") then
      break
    elseif words[1] and not found.header then
      found.header, found.columns = number, vim.list_slice(words, is_composite and 2 or 1)
    elseif words[1] then
      local row = { line = number, label = words[1], cells = {} }
      row.has_comment = lines[number]:find("!")
      row.is_cut_short = row.has_comment
        and found.columns[1]
        and row.has_comment <= found.columns[#found.columns].right
      table.insert(found.rows, row)
      for _, word in ipairs(words) do
        for at, column in ipairs(word ~= row.label and found.columns or {}) do
          if word.left < column.right and column.left < word.right then
            word.index = word.index == nil and at
          end
        end
        word.line, word.row = number, word ~= row.label and row.label.text or nil
        if word.index then
          word.column, row.cells[word.index] = found.columns[word.index].text, word
        end
        found.entries[word.text] = found.entries[word.text] == nil and word
      end
    end
  end
  return found
end

function M.place(entry)
  return ("%s/%s"):format(entry.row, entry.column)
end

--- An aim is a `line`, and the columns `from` and `to` on it.
local function is_aimed(aims, line, word)
  return vim.iter(aims):any(function(aim)
    return aim.line == line and aim.from <= word.right and word.left <= aim.to
  end)
end

--- The entries that no aim touches, and that are not where they were: as messages, by the line on
--- which a finding must stand, or 0. `right` has for each value the places that it may return to.
function M.harmed(before, after, aims, right)
  local harmed = {}
  for _, row in ipairs(before.rows) do
    for index, was in pairs(row.cells) do
      local now = after.entries[was.text]
      if not is_aimed(aims, row.line, was) and before.entries[was.text] and now ~= false then
        local keeps_row = now and now.row and (now.row == was.row or is_aimed(aims, row.line, row.label))
        local is_renamed = is_aimed(aims, before.header, before.columns[index])
        local keeps_column = now and now.column and (now.column == was.column or is_renamed)
        if not (keeps_row and keeps_column or now and (right[was.text] or {})[M.place(now)]) then
          harmed[now and now.line or 0] = ("%s was at %s, and is %s"):format(
            was.text,
            M.place(was),
            now and M.place(now) or "gone"
          )
        end
      end
    end
  end
  return harmed
end

return M
