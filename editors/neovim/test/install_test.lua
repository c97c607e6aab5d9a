local Editor = require("editor")
local t = require("support")

t.test("one command installs the plugin and its server, and again", function()
  local env = { XDG_DATA_HOME = vim.fn.tempname() }
  local old = env.XDG_DATA_HOME .. "/nvim/site/pack/aimms/start/aimms-lsp/plugin"
  vim.fn.mkdir(old, "p")
  vim.fn.writefile({ "error('left over')" }, old .. "/old.lua")
  local command = { vim.v.progpath, "-l", "editors/neovim/install.lua" }
  local result = vim.system(command, { cwd = t.repository, env = env, text = true }):wait()
  t.equal({ result.code, result.stderr }, { 0, "" })
  t.equal(vim.fn.filereadable(old .. "/old.lua"), 0)

  local nvim = Editor.start({}, vim.tbl_extend("error", env, { PATH = "" }))
  nvim:open("twice.txt", "Stock(d) := DATA { Oslo : 1, Oslo : 1 } ;\n")
  t.eventually(function()
    return nvim:rules()
  end, { "duplicate-key" })
  nvim:stop()
end)
