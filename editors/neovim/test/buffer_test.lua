local t = require("support")

local function health()
  vim.cmd("silent checkhealth aimms_lsp")
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")
end

local function colour(group)
  return vim.api.nvim_get_hl(0, { name = group, link = false }).fg
end

t.test("shows tabs as AIMMS reads them, and toggles comments", function()
  vim.go.tabstop = 4
  t.open("budget.txt", { "Budget := 900 ;" })
  t.equal({ vim.bo.tabstop, vim.wo.wrap }, { 8, false })
  t.type("gcc")
  t.equal(vim.fn.getline(1), "! Budget := 900 ;")
  vim.bo.filetype = "text"
  t.equal(vim.bo.tabstop, 4)
end)

t.test("has a syntax that needs no server", function()
  local line = [[Rate := DATA { 'a!b' : -1.5e3, 04-Mar : "x", data : 7 } ; ! why]]
  t.open("rates.txt", { line })
  for text, group in pairs({
    [":="] = "aimmsOperator",
    ["DATA"] = "aimmsKeyword",
    ["!b"] = "aimmsElement",
    ["-1.5e3"] = "aimmsNumber",
    ["04-Mar"] = "",
    ["data"] = "",
    ['"x"'] = "aimmsString",
    ["why"] = "aimmsComment",
  }) do
    local id = vim.fn.synID(1, line:find(text, 1, true), 1)
    t.equal({ text, vim.fn.synIDattr(id, "name") }, { text, group })
  end
end)

t.test("colours follow the background, but the user's stay", function()
  t.open("budget.txt", { "Budget := 900 ;" })
  vim.cmd.colorscheme("default")
  local dark = colour("@lsp.type.column0.aimms-data")
  t.equal(colour("@lsp.type.header0.aimms-data"), dark)
  vim.o.background = "light"
  local light = colour("@lsp.type.column0.aimms-data")
  assert(dark and light and dark ~= light)
  vim.api.nvim_set_hl(0, "AimmsColumn0", { fg = 0x123456 })
  t.open("budget.txt", { "Budget := 900 ;" })
  t.equal(colour("@lsp.type.column0.aimms-data"), 0x123456)
end)

t.test(":checkhealth finds the server", function()
  local report = health()
  assert(report:find("OK aimms%-lsp %d") and not report:find("ERROR"), report)
end)

t.test("says what to do when the server is missing", function()
  local path, notify, notices = vim.env.PATH, vim.notify, {}
  vim.env.PATH = ""
  vim.notify = function(message)
    table.insert(notices, message)
  end
  t.open("budget.txt", { "Budget := 900 ;" })
  vim.wait(100)
  local report = health()
  vim.env.PATH, vim.notify = path, notify
  assert(report:find("ERROR `aimms-lsp` was not found", 1, true), report)
  t.equal(#notices, 1)
  assert(notices[1]:find("install.lua", 1, true), notices[1])
end)

t.test("has help, with current tags", function()
  local doc, copy = t.repository .. "/editors/neovim/doc", vim.fn.tempname()
  vim.fn.mkdir(copy)
  vim.uv.fs_copyfile(doc .. "/aimms-lsp.txt", copy .. "/aimms-lsp.txt")
  vim.cmd.helptags(copy)
  t.equal(vim.fn.readfile(doc .. "/tags"), vim.fn.readfile(copy .. "/tags"))
  vim.cmd.help("aimms-lsp-server")
  t.equal(vim.bo.filetype, "help")
end)
