-- Seeded gestures in random tables. AIMMS_LSP_GESTURES is how many, and AIMMS_LSP_SEED the first seed.
local Editor = require("editor")
local gestures = require("gestures")
local oracle = require("oracle")
local t = require("support")

local WANTED, FIRST_SEED = tonumber(vim.env.AIMMS_LSP_GESTURES) or 200, tonumber(vim.env.AIMMS_LSP_SEED) or 1
local NAMES = vim.fn.sort(vim.tbl_keys(gestures.ALL))

local nvim = Editor.start()
nvim:lua([[
  vim.o.columns, vim.o.more = 250, false
  local show = vim.lsp.handlers["textDocument/publishDiagnostics"]
  vim.lsp.handlers["textDocument/publishDiagnostics"] = function(problem, params, ...)
    _G.published = params.uri == vim.uri_from_bufnr(0) and params or _G.published
    return show(problem, params, ...)
  end
  vim.notify = function(message, level)
    _G.trouble = level == vim.log.levels.ERROR and message or _G.trouble
    _G.is_waiting = message:find("is waiting") ~= nil
  end
]])

--- The rules of the findings in the text as it is now, by line.
local function findings()
  local current = [[
    local buffer = vim.api.nvim_get_current_buf()
    return _G.published and _G.published.uri == vim.uri_from_bufnr(0) and _G.published.version == vim.lsp.util.buf_versions[buffer]
  ]]
  t.eventually(function()
    return nvim:lua(current)
  end, true)
  local found = {}
  for _, each in ipairs(nvim:lua("return _G.published.diagnostics")) do
    local is_about_layout = each.severity == 1 or each.code:find("^entry")
    found[each.range.start.line + 1] = is_about_layout and each.code or found[each.range.start.line + 1]
  end
  return found
end

local function read(is_composite)
  local lines = vim.split(nvim:text(), "\n")
  return vim.tbl_extend("error", oracle.read(lines, is_composite), { ends = vim.tbl_map(string.len, lines) })
end

local function make(gesture, is_paused)
  local function press()
    nvim:type(gesture.keys)
    t.eventually(function()
      return nvim:lua("return not (_G.is_waiting and next(vim.lsp.get_clients({ bufnr = 0 })[1].requests))")
    end, true)
    nvim:type("<Esc><Cmd>lua _G.is_waiting = false<CR><Cmd>redraw<CR>")
  end
  if is_paused then
    nvim:paused(press)
  else
    press()
  end
  t.equal(nvim:lua("return { _G.trouble, vim.v.errmsg ~= '' and vim.v.errmsg or nil }"), {})
end

--- After undo or redo, each entry is in a place where it has been right, or has a finding.
local function harmed_by_undo(after, right)
  local harmed = {}
  for text, entry in pairs(after.entries) do
    if entry and entry.row and right[text] and not right[text][oracle.place(entry)] then
      harmed[entry.line] = ("%s is at %s"):format(text, oracle.place(entry))
    end
  end
  return harmed
end

local function judge(gesture, before, after, found, right, was_sound)
  local harmed = gesture.is_undo and harmed_by_undo(after, right)
    or oracle.harmed(before, after, gesture.aims, right)
  -- A header that has lost its columns is reported once, and not in every row.
  local is_header_edited = #after.columns < #before.columns
  for line, harm in pairs(harmed) do
    assert(
      found[line] or found[after.header] or (line == 0 or is_header_edited) and next(found),
      harm .. ", with no finding"
    )
    assert(not (was_sound and gesture.is_clean), harm)
  end
  for _, expected in ipairs(was_sound and gesture.expects or {}) do
    local cell = after.rows[expected[1]].cells[expected[2]]
    t.equal({ expected[1], expected[2], cell and cell.text }, expected)
  end
  if was_sound and gesture.is_clean then
    t.equal(found, {})
  end
end

--- Returns how many gestures it has made.
local function episode(seed, log)
  math.randomseed(seed)
  local text, name, is_composite = gestures.file()
  nvim:open(seed .. name, text)
  nvim:server()
  nvim:type("<Cmd>redraw<CR>")
  local before, found, right, count = read(is_composite), findings(), {}, 0
  table.insert(log, text)
  -- The oracle cannot read a header that has been joined to the keywords.
  while count < 8 and before.rows[1] and before.columns[1] and nvim:text():find("TABLE *\n") do
    for value, entry in pairs(before.entries) do
      if entry and not found[entry.line] then
        right[value] = vim.tbl_extend("force", right[value] or {}, { [oracle.place(entry)] = true })
      end
    end
    local was_sound = not next(found)
      and vim.iter(before.rows):all(function(row)
        return row.label.right <= before.columns[1].left and not row.is_cut_short
      end)
    local gesture =
      gestures.ALL[not was_sound and math.random(2) == 1 and "undo" or NAMES[math.random(#NAMES)]](before)
    if gesture and (was_sound or not gesture.expects) then
      local is_paused = math.random(4) == 1 and not gesture.needs_server
      table.insert(log, gesture.keys .. (is_paused and " (paused)" or ""))
      make(gesture, is_paused)
      local after = read(is_composite)
      table.insert(log, nvim:text())
      found, count = findings(), count + 1
      judge(gesture, before, after, found, right, was_sound)
      before = after
    end
  end
  return count
end

t.test(("%d random gestures harm no entry in silence"):format(WANTED), function()
  local done, seed, failures = 0, FIRST_SEED, {}
  while done < WANTED do
    local log = {}
    local ok, result = pcall(episode, seed, log)
    if not ok then
      table.insert(failures, ("seed %d: %s\n%s"):format(seed, result, table.concat(log, "\n")))
      nvim:lua("_G.trouble, vim.v.errmsg = nil, ''")
    end
    done, seed = done + (ok and result or #log / 2), seed + 1
  end
  assert(not failures[1], table.concat(failures, "\n"))
end)

nvim:stop()
