local Editor = require("editor")
local t = require("support")

local RUNS = 200
local HEADER, OSLO, RIGA = "        Lyon  Gent  Porto", "  Oslo  1850  1230   2900", "  Riga        1780"

local nvim = Editor.start()

local function cases(file)
  local found = {}
  local text = t.read(t.repository .. "/editors/fixtures/" .. file)
  for case in vim.gsplit("\n" .. text:sub(1, -2), "\n== ", { plain = true, trimempty = true }) do
    local name, before, keys, after = case:match("^(.-)\n(.*\n)%-%- (.-)\n(.*)$")
    table.insert(found, { name = name, before = before, keys = keys, after = after .. "\n" })
  end
  return found
end

-- Neovim needs no blanks to stand in a blank cell at the end of a row.
local function trimmed(text)
  return (text:gsub(" +\n", "\n"))
end

local function table_of(...)
  return table.concat({ "Cost(d,c) := DATA TABLE", ... }, "\n") .. "\n;\n"
end

local function open_table(cursor)
  nvim:open("cost.txt", (table_of(HEADER, OSLO, RIGA):gsub(cursor:gsub("|", ""), cursor, 1)))
end

local function type_slowly(keys)
  for _, key in ipairs(vim.fn.split(keys, [[\zs]])) do
    nvim:type(key)
  end
end

for _, case in ipairs(cases("keys.cases")) do
  t.test(case.name, function()
    for _, type in ipairs({
      type_slowly,
      function(keys)
        nvim:type(keys)
      end,
    }) do
      local name = case.name:find("%.ams$") and "case.ams" or "case.txt"
      type(nvim:open(name, case.before) .. case.keys)
      t.equal(trimmed(nvim:text()), trimmed(case.after))
    end
  end)
end

t.test(("keys with no pause give the same table, %d times"):format(RUNS), function()
  local case = cases("race.cases")[1]
  nvim:open("race.txt", case.before .. case.before:gsub("|", ""):rep(RUNS - 1))
  for _ = 1, RUNS do
    nvim:type("i" .. case.keys .. "<Esc>4j^")
  end
  t.equal(nvim:text(), case.after:rep(RUNS))
end)

local NORMAL_MODE = {
  { "x", "|1850", "xx", { HEADER, "  Oslo    50  1230   2900", RIGA } },
  { "dw", "|1850", "dw", { HEADER, "  Oslo        1230   2900", RIGA } },
  { "cw and a dot", "|1850", "cw7<Esc>w.", { HEADER, "  Oslo     7     7   2900", RIGA } },
  { "a put", "|1850", "yiwjhp", { HEADER, OSLO, "  Riga  1850  1780" } },
  { "Replace mode", "|1850", "jR2100<Esc>", { HEADER, OSLO, "  Riga  2100  1780" } },
  { "Tab", "|Oslo", "<Tab><Tab><Tab><Tab>r5", { HEADER, OSLO, "  Riga     5  1780" } },
  {
    "an increment",
    "|1850",
    "9000<C-a>",
    { "         Lyon  Gent  Porto", "  Oslo  10850  1230   2900", "  Riga         1780" },
  },
  {
    "a macro",
    "|Oslo",
    "qq^ea-N<Tab>1<Esc>jq@q",
    { "          Lyon  Gent  Porto", "  Oslo-N     1  1230   2900", "  Riga-N     1  1780" },
  },
  {
    "a substitution",
    "|Oslo",
    ":3,4s/0/000/g<CR>",
    { "          Lyon    Gent     Porto", "  Oslo  185000  123000  29000000", "  Riga          178000" },
  },
  {
    "a block",
    "|Oslo",
    "<C-v>jINew<Esc>",
    { "           Lyon  Gent  Porto", "  NewOslo  1850  1230   2900", "  NewRiga        1780" },
  },
  { "moving a line", "|Oslo", "ddp", { HEADER, RIGA, OSLO } },
  { "sorting", "|Oslo", ":3,4sort!<CR>", { HEADER, RIGA, OSLO } },
  { "commenting", "|Oslo", "gcc", { HEADER, "! Oslo  1850  1230   2900", RIGA } },
  { "commenting twice", "|Oslo", "gccgcc", { HEADER, OSLO, RIGA } },
}
for _, case in ipairs(NORMAL_MODE) do
  t.test(("after %s, :w writes the other entries in their columns"):format(case[1]), function()
    open_table(case[2])
    nvim:type(case[3] .. ":silent w<CR>")
    t.equal(nvim:read("cost.txt"), table_of(unpack(case[4])))
    t.eventually(function()
      return vim.list_contains(nvim:rules(), "entry-changed-column")
    end, false)
  end)
end

t.test("one undo takes back one edit with its repair", function()
  open_table("|1850")
  nvim:type("ciw21000.5<Esc>u")
  t.equal(nvim:text(), table_of(HEADER, OSLO, RIGA))
  nvim:type("3G9|xxxu")
  t.equal(nvim:text(), table_of(HEADER, "  Oslo    50  1230   2900", RIGA))
  nvim:type("uu<C-r>")
  t.equal(nvim:text(), table_of(HEADER, "  Oslo   850  1230   2900", RIGA))
end)

t.test("with the setting off an entry moves, and the quick fix puts it back", function()
  open_table("Riga  |")
  t.eventually(function()
    return nvim:lua("return #vim.lsp.get_clients({ bufnr = 0 })")
  end, 1)
  nvim:type(":let b:aimms_lsp_keep_columns = 0<CR>i2100<Esc>:unlet b:aimms_lsp_keep_columns<CR>w")
  t.eventually(function()
    return nvim:rules()
  end, { "entry-changed-column" })
  nvim:lua("vim.lsp.buf.code_action({ apply = true, filter = function(a) return a.isPreferred end })")
  t.eventually(function()
    return { nvim:text(), nvim:rules() }
  end, { table_of(HEADER, OSLO, "  Riga  2100  1780"), {} })
end)

--- A command may be answered late, so the keys after it are sent once it has given this text.
local function command(keys, expected)
  nvim:server()
  nvim:type(keys)
  t.eventually(function()
    return nvim:text()
  end, expected)
end

t.test("a block of cells fills cells, from a register and from the terminal", function()
  local filled = table_of(HEADER, "  Oslo     1     2   2900", "  Riga     3     4")
  open_table("|1850")
  command([[:let @a = "1\t2\n3\t4\n"<CR>"ap]], filled)
  nvim:type("u")
  t.equal(nvim:text(), table_of(HEADER, OSLO, RIGA))
  nvim:type("3G^i<Tab>")
  vim.rpcrequest(nvim.channel, "nvim_paste", "1\t2\r\n3", true, 1)
  vim.rpcrequest(nvim.channel, "nvim_paste", "\t4\r\n", true, 3)
  command("", filled)
  open_table("|Oslo")
  nvim:type("yyp")
  t.equal(nvim:text(), table_of(HEADER, OSLO, OSLO, RIGA))
  nvim:open("tabs.txt", table_of("\tLyon", "|Oslo\t1", "Riga\t2"))
  nvim:type("ddp")
  t.equal(nvim:text(), table_of("\tLyon", "Riga\t2", "Oslo\t1"))
end)

t.test("one cell fills a box, and a block starts at its corner", function()
  open_table("|1850")
  command(
    [[:let @a = "0\n"<CR><C-v>jlll"ap]],
    table_of(HEADER, "  Oslo     0  1230   2900", "  Riga     0  1780")
  )
  command(
    [[:let @a = "1\t2\n3\t4\n"<CR>3G$<C-v>j15|"ap]],
    table_of(HEADER, "  Oslo     0     1      2", "  Riga     0     3      4")
  )
end)

t.test("a paste and a command act on a blank cell at the end of a row", function()
  open_table("|2900")
  command([[:let @a = "5\n"<CR>j"ap]], table_of(HEADER, OSLO, RIGA .. "      5"))
  open_table("|2900")
  command("j:AimmsTable delete-column<CR>", table_of("        Lyon  Gent", "  Oslo  1850  1230", RIGA))
end)

t.test("commands change columns and rows, and copy cells", function()
  open_table("|1850")
  command(
    ":AimmsTable move-column-right<CR>",
    table_of("        Gent  Lyon  Porto", "  Oslo  1230  1850   2900", "  Riga  1780")
  )
  nvim:type("u3G9|vje:AimmsTable copy<CR>")
  t.eventually(function()
    return vim.trim(nvim:lua("return vim.fn.getreg()"))
  end, "1850\t1230\n\t1780")
  command("3G<Plug>(aimms-delete-row)", table_of(HEADER, RIGA))
end)

t.test("the name of a new column is selected", function()
  open_table("|2900")
  command(":AimmsTable insert-column-right<CR>", table_of(HEADER .. "  new", OSLO, RIGA))
  nvim:type("Kiel<CR>1<Esc>")
  t.equal(nvim:text(), table_of(HEADER .. "  Kiel", OSLO .. "     1", RIGA))
end)

t.test("completion puts in nothing unless an item is chosen", function()
  nvim:open("cost.txt", table_of("          Lyon", "  Bergen     1|"))
  nvim:server()
  local function complete(keys)
    nvim:type(keys .. "<C-x><C-o>")
    t.eventually(function()
      return nvim:lua("return vim.fn.pumvisible()")
    end, 1)
  end
  complete("a<Tab>Ber")
  nvim:type("<Tab>2<Tab>")
  t.equal(nvim:text(), table_of("          Lyon", "  Bergen     1", "  Ber        2", "  "))
  complete("Berg")
  nvim:type("<C-n><C-y>")
  t.equal(nvim:text(), table_of("          Lyon", "  Bergen     1", "  Ber        2", "  Bergen"))
end)

t.test("outside a table, the user's own mapping of a key holds", function()
  nvim:open("budget.txt", "Budget := 900 ;|\n")
  nvim:type(":inoremap <lt>Tab> !<CR>a<Tab><Esc>:iunmap <lt>Tab><CR>")
  t.equal(nvim:text(), "Budget := 900 ;!\n")
end)

t.test("keeps the row identifier and the header in sight", function()
  local lines = { (" "):rep(6) }
  for column = 1, 40 do
    for row = 1, 99 do
      local start = lines[row] or ("  d%d"):format(100 + row)
      lines[row] = start .. ("%7s"):format((row == 1 and "c" or row .. "0") .. column)
    end
  end
  nvim:open("wide.txt", table_of(unpack(lines)))
  nvim:type("71G$zz")
  t.eventually(function()
    local screen = nvim:screen()
    local row = vim.iter(screen):find(function(each)
      return each:find("^%s*d170 │")
    end)
    return row and select(2, row:find("70040")) == select(2, screen[1]:find("c40"))
  end, true)
  nvim:type("gg0")
  t.eventually(function()
    return vim.trim(nvim:screen()[1])
  end, "Cost(d,c) := DATA TABLE")
end)

t.test("saves a Windows-1252 file as it was, but for the digit", function()
  for _, name in ipairs({ "'Malm\246'", "'\138umpe'" }) do
    nvim:open("western.txt", table_of("           Lyon", "  " .. name .. "     1"))
    t.eventually(function()
      return nvim:lua("return vim.bo.fileencoding")
    end, "cp1252")
    nvim:type("3G$r9:silent w<CR>")
    t.equal(nvim:read("western.txt"), table_of("           Lyon", "  " .. name .. "     9"))
  end
end)

t.test("recognises a table as it is typed into a new file", function()
  nvim:type("<Esc>:silent %bwipeout!<CR>:silent edit new.txt<CR>")
  nvim:type("iCost(d,c) := DATA TABLE⏎Lyon⏎Oslo⇥1⇥Oslo⇥2⇥;<Esc>")
  t.equal(nvim:text(), table_of("        Lyon", "  Oslo     1", "  Oslo     2"))
  t.eventually(function()
    return nvim:rules()
  end, { "duplicate-row" })
end)

t.test("starts the server again when it dies", function()
  local child = nvim:server()
  vim.uv.kill(child, "sigkill")
  t.eventually(function()
    return nvim:lua("return vim.api.nvim_get_proc_children(vim.fn.getpid())[1]") ~= child
  end, true)
  nvim:type("4G^ciwRotterdam<Esc>yyp")
  t.equal(
    nvim:text(),
    table_of("             Lyon", "  Oslo          1", "  Rotterdam     2", "  Rotterdam     2")
  )
  t.eventually(function()
    return nvim:rules()
  end, { "duplicate-row" })
end)

t.test("follows a change of the configuration, and shows nothing twice", function()
  nvim:open("twice.txt", "Stock(d) := DATA { Oslo : 1, Oslo : 1 } ;\n" .. table_of("  a", "r 1", "r 2"))
  local function rules()
    return nvim:rules()
  end
  t.eventually(rules, { "duplicate-key", "duplicate-row" })
  nvim:write("aimms-lsp.toml", 'ignore = ["duplicate-key"]\ninclude = ["*.tab"]\n')
  t.eventually(rules, { "duplicate-row" })
end)

t.test("a file that the project names is data, whatever its name", function()
  nvim:open("stock.tab", "Budget := 900 ;\n")
  t.eventually(function()
    return nvim:lua("return vim.bo.filetype")
  end, "aimms-data")
end)

t.test("lists the findings in files that are not open", function()
  nvim:write("closed.txt", "Stock(d) := DATA { Oslo : 1, Oslo : 2 } ;\n")
  t.eventually(function()
    return nvim:lua("return #vim.diagnostic.get(vim.fn.bufadd('closed.txt'))")
  end, 1)
end)

t.test("they stay when such a file is opened and closed at once", function()
  nvim:type("<Cmd>silent edit closed.txt<CR><Cmd>bwipeout<CR>")
  nvim:open("other.txt", "Budget := 1 ;\n")
  t.eventually(function()
    return nvim:lua("return #vim.diagnostic.get(vim.fn.bufadd('closed.txt'))")
  end, 1)
end)

t.test("renames an element of a model in its data files", function()
  vim.system({ "cp", "-r", t.repository .. "/examples/project", nvim.folder }):wait()
  nvim:type("<Cmd>silent edit project/MainProject/Freight.ams<CR>/Bergen<CR>")
  t.eventually(function()
    return nvim:lua("return #vim.lsp.get_clients({ bufnr = 0 })")
  end, 1)
  nvim:lua("vim.lsp.buf.rename('Rotterdam')")
  t.eventually(function()
    nvim:type("<Cmd>silent wall<CR>")
    return nvim:read("project/data/stock.txt"):find("Rotterdam +bolts") ~= nil
  end, true)
end)

nvim:stop()
