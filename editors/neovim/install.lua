-- Installs or updates the plugin and its server: nvim -l editors/neovim/install.lua
local plugin = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)))
local repository = vim.fs.dirname(vim.fs.dirname(plugin))
local server = dofile(plugin .. "/lua/aimms_lsp/server.lua")

local function fail(message)
  io.stderr:write(message, "\n")
  os.exit(1)
end

local function run(command)
  local result = vim.system(command, { text = true }):wait()
  if result.code ~= 0 then
    fail(("`%s` failed:\n%s%s"):format(table.concat(command, " "), result.stdout, result.stderr))
  end
end

local function is_recent_python(name)
  local check = { name, "-c", "import sys; sys.exit(sys.version_info < (3, 11))" }
  return vim.fn.executable(name) == 1 and vim.system(check):wait().code == 0
end

if vim.fn.has("nvim-0.11") == 0 then
  fail("aimms-lsp needs Neovim 0.11 or later.")
end
local python = vim.iter({ "python3", "python", "py" }):find(is_recent_python)
if not python then
  fail("aimms-lsp needs Python 3.11 or later on the PATH.")
end

local home, own_python = server.environment("python")
run({ python, "-m", "venv", "--clear", home })
run({ own_python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", repository })

local target = vim.fs.joinpath(vim.fn.stdpath("data"), "site/pack/aimms/start/aimms-lsp")
-- A link is removed, and not what it points to.
vim.fn.delete(target, vim.fn.getftype(target) == "link" and "" or "rf")
for name, kind in vim.fs.dir(plugin, { depth = math.huge }) do
  if kind == "file" and name:find("/") and not vim.startswith(name, "test/") then
    vim.fn.mkdir(vim.fs.dirname(target .. "/" .. name), "p")
    assert(vim.uv.fs_copyfile(plugin .. "/" .. name, target .. "/" .. name))
  end
end
io.stdout:write(("Installed the plugin in %s\nand its server in %s\n"):format(target, home))
