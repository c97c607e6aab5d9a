local t = require("support")

local STRADDLE = { "entry-straddles-columns", 5, "1234567" }
local DUPLICATE = { "duplicate-row", 7, "Oslo" }
local BLANK = { "blank-index-cell", 12, " " }

local function faults()
  local found = vim.tbl_map(function(each)
    local text = vim.api.nvim_buf_get_text(0, each.lnum, each.col, each.end_lnum, each.end_col, {})
    return { each.code, each.lnum + 1, text[1] }
  end, vim.diagnostic.get(0))
  table.sort(found, function(a, b)
    return a[2] < b[2]
  end)
  return found
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, false)
end

local function token_type()
  return vim.tbl_get(vim.lsp.semantic_tokens.get_at_pos() or {}, 1, "type")
end

local function open_attached(content)
  t.open("rates.txt", content)
  t.eventually(function()
    return #vim.lsp.get_clients({ bufnr = 0, name = "aimms_lsp" })
  end, 1)
end

local function open_faults()
  open_attached(t.fixture("faults.txt"))
  t.eventually(faults, { STRADDLE, DUPLICATE, BLANK })
end

local function go_to(line, text)
  vim.fn.cursor(line, (assert(vim.fn.getline(line):find(text, 1, true))))
end

t.test("shows the three core faults in their places, after non-ASCII text", function()
  open_faults()
  local blank = vim.diagnostic.get(0, { lnum = 11 })[1]
  local column_of_p = vim.fn.getline(11):find("p") - 1
  t.equal(vim.fn.charidx(vim.fn.getline(12), blank.col), column_of_p)
end)

t.test("typing clears a fault", function()
  open_faults()
  go_to(7, "Oslo")
  t.type("cwGent<Esc>")
  t.eventually(faults, { STRADDLE, BLANK })
end)

t.test("K names the cell", function()
  open_faults()
  go_to(5, " 5")
  t.type("lK")
  t.eventually(function()
    local window = vim.b.lsp_floating_preview
    local shown = window and vim.fn.getbufline(vim.fn.winbufnr(window), 1, "$") or {}
    return table.concat(shown):match("Rate%b()")
  end, "Rate('Malmö 🚚', rivets)")
end)

t.test("a quick fix moves an entry under its column", function()
  open_faults()
  go_to(5, "1234567")
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return action.title:find("Move 1234567 under nuts", 1, true) ~= nil
    end,
  })
  t.eventually(faults, { DUPLICATE, BLANK })
  go_to(5, "4567")
  t.eventually(token_type, "column1")
end)

t.test("formats", function()
  open_attached(t.fixture("untidy.txt"))
  vim.lsp.buf.format({ timeout_ms = 20000 })
  t.equal(lines(), t.fixture("tidy.txt"))
end)

t.test("entries take their column's colour", function()
  open_faults()
  local cases = { { 3, "nuts", "header1" }, { 6, "7", "column1" }, { 5, "1234567", "misplaced" } }
  for _, case in ipairs(cases) do
    go_to(case[1], case[2])
    t.eventually(token_type, case[3])
  end
end)

t.test("colours follow the view through a large file", function()
  local content = { "Rate(d,p) := DATA TABLE", "          bolts  nuts" }
  for row = 1, 30000 do
    table.insert(content, ("  d%05d      7     8"):format(row))
  end
  open_attached(vim.list_extend(content, { ";" }))
  go_to(3, "8")
  t.eventually(token_type, "column1")
  go_to(25000, "7")
  -- Without a screen, Neovim does not send this event itself.
  vim.cmd.doautocmd("WinScrolled")
  t.eventually(token_type, "column0")
end)

t.test("goes from cell to cell, also past the end of a row", function()
  open_attached(t.fixture("untidy.txt"))
  go_to(4, "'")
  t.type("<Plug>(aimms-next-cell)")
  t.equal(vim.fn.expand("<cWORD>"), "4")
  t.type("i<Plug>(aimms-next-cell)9<Esc>")
  local column, nuts, nuts_end = vim.fn.charcol("."), vim.fn.getline(2):find("nuts")
  assert(vim.endswith(vim.fn.getline(4), " 9") and nuts <= column and column <= nuts_end)
  t.type("<Plug>(aimms-previous-cell)")
  t.equal(vim.fn.expand("<cWORD>"), "4")
end)

t.test("leaves prose alone", function()
  t.open("notes.txt", t.fixture("prose.txt"))
  vim.wait(500)
  t.equal({ vim.bo.filetype, vim.lsp.get_clients({ bufnr = 0 }), faults() }, { "text", {}, {} })
end)
