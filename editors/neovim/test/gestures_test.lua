-- The mouse, selections, and a server that is paused or killed.
local Editor = require("editor")
local t = require("support")

local HEADER, OSLO, RIGA = "        Lyon  Gent  Porto", "  Oslo  1850  1230   2900", "  Riga        1780"
local click, mouse = Editor.click, Editor.mouse

local nvim = Editor.start()

local function table_of(...)
  return table.concat({ "Cost(d,c) := DATA TABLE", ... }, "\n") .. "\n;\n"
end

local function open(...)
  nvim:open("cost.txt", ... and table_of(...) or table_of(HEADER, OSLO, RIGA))
  nvim:type("<Cmd>redraw<CR>")
end

local function has_rules(expected)
  t.eventually(function()
    return nvim:rules()
  end, expected)
end

local function shows(text)
  return table.concat(nvim:screen(), "\n"):find(text, 1, true) ~= nil
end

local FILLED = { HEADER, OSLO, RIGA .. "     55" }
local GESTURES = {
  { "a click in a blank last cell", click(4, 22) .. "i55", FILLED },
  { "a click beyond it", click(4, 25) .. "i55", FILLED },
  { "that click in Insert mode", "i" .. click(4, 22) .. "55", FILLED },
  { "going down into it", "3G$hji55", FILLED },
  { "going down in Insert mode", "3G$i<Down>55", FILLED },
  { "going right into it", "4G$lllli55", FILLED },
  { "Tab, and trimmed blanks", "4G$i<Tab><Cmd>silent! keeppatterns %s/ $//e | silent w<CR>55", FILLED },
  { "ciw in it", "3G$hjciw55", FILLED },
  { "selecting a word in it", "3G$hjviwc55", FILLED },
  {
    "ciw in a blank cell, and a dot",
    "4G10|ciw55<Esc>3G$hj.",
    { HEADER, OSLO, "  Riga    55  1780     55" },
  },
  {
    "a block, and a dot",
    "3G3|<C-v>jIx<Esc>.",
    { "          Lyon  Gent  Porto", "  xxOslo  1850  1230   2900", "  xxRiga        1780" },
  },
  {
    "Backspaces in a cell that is empty",
    "3G9|i<Tab><BS><BS><BS><BS>7<CR><Tab><BS><BS><BS><BS>55",
    { HEADER, "  Oslo  1850     7   2900", "  Riga          55" },
  },
  { "a caption", "2G4|iday", { "   day  Lyon  Gent  Porto", OSLO, RIGA } },
  {
    "a column between two others",
    "2G12|a  Kiel<CR>5",
    { "        Lyon  Kiel  Gent  Porto", "  Oslo  1850     5  1230   2900", "  Riga              1780" },
  },
  {
    "a paste of two entries into a third",
    ":let @a = '1  2'<CR>4G16|\"aP",
    { "        Lyon  Gent      Porto", "  Oslo  1850  1230       2900", "  Riga        11  2780" },
  },
  { "deleting a box", "3G9|<C-v>j12|d", { HEADER, "  Oslo        1230   2900", RIGA } },
  {
    "deleting a whole column",
    "2G9|<C-v>jj14|d",
    { "        Gent  Porto", "  Oslo  1230   2900", "  Riga  1780" },
  },
  { "indenting the table", "ggjV2j>", { "        " .. HEADER, "        " .. OSLO, "        " .. RIGA } },
  { "Tab with two rows selected", "3G9|vj<C-g><Tab>", { HEADER, OSLO, RIGA } },
  { "blanks before an entry", "4G15|i" .. (" "):rep(9), { HEADER, OSLO, RIGA } },
  { "typing blanks after a cell", "4G6|a  5", { HEADER, OSLO, "  Riga     5  1780" } },
  {
    "a letter of two keys",
    "4G6|a<C-k>e'",
    { "         Lyon  Gent  Porto", "  Oslo   1850  1230   2900", "  Rigaé        1780" },
  },
  {
    "a name with a blank",
    "4G15|i<S-Tab><S-Tab>New York<Tab>",
    { "              Lyon  Gent  Porto", "  Oslo        1850  1230   2900", "  'New York'        1780" },
  },
  {
    "a name in its quotes",
    "4G15|i<S-Tab><S-Tab>'New York'<Tab>",
    { "              Lyon  Gent  Porto", "  Oslo        1850  1230   2900", "  'New York'        1780" },
  },
  {
    "a series of Tabs, and Enter",
    "3G^i<Tab>1<Tab>2<Tab>3<CR>4<Tab>5",
    { HEADER, "  Oslo     1     2      3", "  Riga     4     5" },
  },
  { "Tab at the end of a row", "3G$i<Tab>4", { HEADER, OSLO, "  Riga     4  1780" } },
}
for _, case in ipairs(GESTURES) do
  t.test(case[1] .. ", while the server is paused", function()
    open()
    nvim:paused(function()
      nvim:type(case[2] .. "<Esc>")
      t.equal(nvim:text(), table_of(unpack(case[3])))
    end)
  end)
end

t.test("each key goes where it was typed, and is saved, while the server is paused", function()
  open()
  nvim:write("other.txt", "Budget := 9 ;\n")
  nvim:paused(function()
    nvim:type("i" .. click(4, 9) .. "1234" .. click(3, 18) .. "5<Cmd>silent w | silent edit other.txt<CR>")
    t.equal(
      nvim:read("cost.txt"),
      table_of("        Lyon   Gent  Porto", "  Oslo  1850  12305   2900", "  Riga  1234   1780")
    )
    t.equal(nvim:text(), "Budget := 9 ;\n")
  end)
end)

t.test("what is typed in a block reaches all its rows, also where no column widens", function()
  local header = "          Lyon    Gent"
  open(header, "  Oslo    1850    1230", "  Riga    1111    1780")
  nvim:type("3G^<C-v>jI99<Esc>")
  nvim:type("3G22|<C-v>jA5<Esc>")
  t.equal(nvim:text(), table_of(header, "  99Oslo  1850   12305", "  99Riga  1111   17805"))
end)

t.test("Tab goes on to the first value of the next block", function()
  open("        a", "  Oslo  1", "+       b", "  Oslo  2")
  nvim:type("3G$a<Tab>7<Esc>")
  t.equal(nvim:text(), table_of("        a", "  Oslo  1", "+       b", "  Oslo  7"))
end)

t.test("the cursor keeps its blank cell when the table is formatted", function()
  open(
    "            Lyon      Gent      Porto",
    "  Oslo      1850      1230       2900",
    "  Riga                1780"
  )
  nvim:server()
  nvim:type("4G$i<Tab><Cmd>lua vim.lsp.buf.format({ timeout_ms = 60000 })<CR><Cmd>silent w<CR>55<Esc>")
  t.equal(nvim:text(), table_of(unpack(FILLED)))
end)

t.test("comments follow a widening, and prose stays", function()
  open(
    "        Lyon     Gent",
    "!       per day  EUR",
    "! ----  ----     ----",
    "! a remark in words",
    "  Oslo  1850     1230 ! x"
  )
  nvim:type("6G12|a00000000<Esc>")
  t.equal(
    nvim:text(),
    table_of(
      "                Lyon     Gent",
      "!               per day  EUR",
      "! ----          ----     ----",
      "! a remark in words",
      "  Oslo  185000000000     1230 ! x"
    )
  )
end)

t.test("a column is not widened past an entry that has none", function()
  open(HEADER, OSLO, "  Riga     12345")
  nvim:type("3G15|i9<Esc>")
  t.equal(vim.split(nvim:text(), "\n")[4], "  Riga     12345")
  assert(nvim:lua("return vim.fn.execute('messages')"):find("12345 on line 4 has no column"))
end)

t.test("a header for which no room can be made does not run into the next", function()
  open(HEADER, OSLO, "  Riga        17  8  2900")
  nvim:type("2G18|a  Kiel<Esc>")
  t.equal(vim.split(nvim:text(), "\n")[2], "        Lyon  Gent  Kiel   Porto")
end)

t.test("a selection across rows that is deleted has a finding", function()
  open()
  nvim:server()
  nvim:type(mouse("Mouse", 3, 14) .. mouse("Drag", 4, 13) .. mouse("Release", 4, 13) .. "d")
  t.equal(nvim:text(), table_of(HEADER, "  Oslo  1850  1780"))
  has_rules({ "entry-changed-column" })
  nvim:type("u")
  has_rules({})
end)

for name, case in pairs({
  ["a row that is joined to a comment"] = { "3GA  ! in euros<Esc>J", "entry-changed-column" },
  ["a swap of two headers"] = { "2G9|cwGent<Tab>Lyon<Esc>", "values-changed-key" },
}) do
  t.test(name .. " has a finding", function()
    open(HEADER, OSLO, "  Riga  1111  1780", "  Bern  2222  4444   5555")
    nvim:server()
    nvim:type(case[1])
    has_rules({ case[2] })
  end)
end

t.test("a server that does not answer is shown, and a paste waits for it without holding keys", function()
  open()
  nvim:paused(function()
    nvim:type("3G9|x")
    t.eventually(function()
      return shows("aimms-lsp does not answer")
    end, true)
    nvim:type([[:let @a = "1\t2\n"<CR>"ap]])
    t.equal(nvim:text(), table_of(HEADER, "  Oslo   850  1230   2900", RIGA))
  end)
  t.eventually(function()
    return { nvim:text(), nvim:screen()[1]:find("answer") }
  end, { table_of(HEADER, "  Oslo     1     2   2900", RIGA) })
end)

t.test("what has moved without a server is reported once one is back", function()
  open()
  local server = nvim:server()
  vim.uv.kill(server, "sigstop")
  nvim:type(":call setline(4, '  Riga  2100        1780')<CR>")
  vim.uv.kill(server, "sigkill")
  has_rules({ "entry-changed-column" })
end)

t.test("the keys work with no server at all", function()
  local alone = Editor.start(nil, { PATH = "" })
  alone:lua("vim.notify = function() end")
  alone:open("cost.txt", table_of(HEADER, OSLO, "  |Riga        1780"))
  alone:type("i<Tab>21000<Tab><Tab>5<Esc>")
  t.equal(
    alone:text(),
    table_of("         Lyon  Gent  Porto", "  Oslo   1850  1230   2900", "  Riga  21000  1780      5")
  )
  alone:stop()
end)

t.test("blank cells, the active cell and a cut entry are marked", function()
  open()
  t.equal(vim.trim(nvim:screen()[4]), "Riga     ·  1780      ·")
  local function marked(line, column)
    nvim:type(click(line, column))
    local all =
      "return vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_get_namespaces()[...], 0, -1, { details = true })"
    local _, row, start, more = unpack(nvim:lua(all, "aimms_lsp.active_cell")[1])
    return { row + 1, more.virt_text_win_col or start, more.end_col or more.virt_text[1][1] }
  end
  t.equal(marked(3, 15), { 3, 14, 18 })
  t.equal(marked(4, 22), { 4, 20, "    ·" })
  nvim:type("3G$9zl")
  t.eventually(function()
    return shows("…50  1230")
  end, true)
end)

nvim:stop()
