-- Tells AIMMS data from other text by its first lines of code.
-- The same procedure as aimms_lsp/workspace/recognition.py; both run on tests/recognition.
local M = {}

local ENOUGH_LINES = 200
local MOST_NULS = 16
local FIRST_READ = 32 * 1024
local LAST_READ = 32 * 1024 * 1024

local function starting_with(pattern)
  return vim.regex([[\C\v^%(]] .. pattern .. ")")
end

local FOREIGN =
  starting_with([=[%(param|set|var|let)%(\s+\w.*:\=|\s*:[^=])|data\s*;|%(model|section) \w+ \{]=])
local HEAD = starting_with(
  [=[\(?\s*%(::\s*)?\h%(%([0-9a-z_.]|\s*::\s*)*)@>\s*]=]
    .. [=[%(%(\([^()]*\)?|\[[^\]]*\])%([0-9a-z_.]*)@>\s*)?\)?\s*]=]
    .. [=[%(\[[^\]]*\]\s*)?[-+*/^:]\=\$?\s*]=]
)
local COMPOSITE = starting_with([=[comp%(o?s+ite?|oste)\s*ta[ble]{1,4}\s*:?$]=])
local LOOSE_HEAD =
  starting_with([=[[0-9a-z_:.(), '[\]]*%([=:)]\s*data\s*%(table\s*$|\{)|:\=\s*[a-z]{3,9}[ \t_]+table\s*$)]=])
local CONSTANT =
  starting_with([=[$|%(data|table|[-+]?%(inf|na|zero))\w@!|[{[('"#]|[-+.]*\d[^ \t;]*\s*%([;[]|$)]=])
local MARKER = starting_with([[\<{7}|\={7}$|\>{7}]])
local TABLE_OR_LIST = vim.regex([[\C\vtable\s*:?$|data\s*\{]])
local ROW_OR_ITEM = vim.regex([[\C\v\S%(  |\s?\t|;|\s*,$)]])
local FOREIGN_COMMENT = starting_with([[#|//|\%|--]])

local function is_prose(line)
  return line:find("[%a_][%a_],? [%a_]+,? [%a_][%a_]") ~= nil
end

-- The last byte of the comment or quotation that starts at `at`, and what stands in for it.
local function comment_or_quote(text, at)
  local first = text:sub(at, at)
  if first == "!" then
    return (text:find("\n", at, true) or #text + 1) - 1, " "
  elseif first ~= "/" then
    local _, last = text:find("^[^\n" .. first .. "]*", at + 1)
    if text:sub(last + 1, last + 1) == first then
      return last + 1, "''"
    end
  elseif text:sub(at + 1, at + 1) == "*" then
    return select(2, text:find("*/", at + 2, true)) or #text, " "
  end
  return at, first
end

local function blank_comments_and_quotes(text)
  local parts, done = {}, 0
  local at = text:find("['\"!/]")
  while at do
    table.insert(parts, text:sub(done + 1, at - 1))
    done, parts[#parts + 1] = comment_or_quote(text, at)
    at = text:find("['\"!/]", done + 1)
  end
  return table.concat(parts) .. text:sub(done + 1)
end

-- Patterns here know only ASCII, so any other character counts as one letter.
local function to_ascii(text)
  text = text:gsub("\239\187\191", ""):gsub("\194\160", " "):gsub("[\v\f\26]", " ")
  return (text:gsub("[\128-\255][\128-\191]*", "x"))
end

local function code_lines(text)
  local lines = {}
  for whole in blank_comments_and_quotes(to_ascii(text):gsub("\r\n?", "\n")):gmatch("[^\n]+") do
    local line = vim.trim(whole)
    if line ~= "" and not MARKER:match_str(line) then
      table.insert(lines, line)
      if #lines == ENOUGH_LINES then
        break
      end
    end
  end
  return lines
end

local function judge(lines)
  local statements, body, doubt, inside, has_rows = 0, 0, 0, false, false
  -- Lines before the first statement may be a title, or one statement that is broken.
  local opening = {} ---@type string[]|nil
  for _, whole in ipairs(lines) do
    local line = whole:sub(1, 300):lower()
    local _, head_end = HEAD:match_str(line)
    if FOREIGN:match_str(line) then
      return false
    end
    if
      (head_end and CONSTANT:match_str(line:sub(head_end + 1)))
      or COMPOSITE:match_str(line)
      or LOOSE_HEAD:match_str(line)
    then
      statements, has_rows = statements + 1, TABLE_OR_LIST:match_str(line) ~= nil
      for _, each in ipairs(opening or {}) do
        doubt = doubt + (has_rows and FOREIGN_COMMENT:match_str(each) and 0 or 1)
      end
      inside, opening = true, nil
    elseif head_end then
      doubt = doubt + 1 + #(opening or {})
      inside, opening = true, nil
    elseif inside then
      body = body + 1
    elseif not opening then
      -- A row after a `;` that came too early, or that parts the cells of a CSV file.
      local is_row = has_rows and ROW_OR_ITEM:match_str(line)
      doubt = doubt + (is_prose(line) and 3 or is_row and 0 or 1)
    else
      table.insert(opening, line)
      if vim.endswith(line, ";") and #vim.tbl_filter(is_prose, opening) < 2 then
        doubt, opening = doubt + 1, nil
      end
    end
    inside = inside and not whole:find(";", 1, true)
  end
  return statements > 0 and doubt <= 2 + math.floor(statements / 4) + math.floor(body / 20)
end

-- Fetches lines in small batches: the buffer may hold millions.
local function first_bytes(buffer, size)
  local parts, length, count = {}, 0, vim.api.nvim_buf_line_count(buffer)
  for first = 0, count - 1, 64 do
    local batch = table.concat(vim.api.nvim_buf_get_lines(buffer, first, first + 64, false), "\n")
    table.insert(parts, batch)
    length = length + #batch + 1
    if length > size then
      break
    end
  end
  return table.concat(parts, "\n"):sub(1, size)
end

function M.is_data_text(text)
  return judge(code_lines(text))
end

function M.is_data_buffer(buffer)
  local size = FIRST_READ
  while true do
    local text = first_bytes(buffer, size)
    if select(2, text:sub(1, 4096):gsub("%z", "")) > MOST_NULS then
      return false
    end
    local lines = code_lines(text)
    if #lines >= 20 or #text < size or size >= LAST_READ then
      return judge(lines)
    end
    size = size * 8
  end
end

return M
