-- Runs the tests in a real Neovim: nvim --headless --clean -n -l editors/neovim/test/run.lua [NAME…]
local here = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)))
local scratch = vim.fn.tempname()
for _, kind in ipairs({ "CONFIG", "DATA", "STATE", "CACHE" }) do
  vim.env[("XDG_%s_HOME"):format(kind)] = vim.fs.joinpath(scratch, kind)
end

-- As at start-up: the plugin is on the runtime path, and nothing is called.
vim.opt.runtimepath:prepend(vim.fs.dirname(here))
vim.cmd("filetype plugin on | syntax on | runtime! plugin/aimms_lsp.lua")

vim.o.showmode = false
package.path = here .. "/?.lua;" .. package.path
local support = require("support")
for _, name in
  ipairs(arg[1] and arg or { "recognition", "buffer", "server", "tables", "gestures", "random", "install" })
do
  require(name .. "_test")
end
vim.cmd(support.failures == 0 and "qall!" or "cquit")
