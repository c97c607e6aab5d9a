-- A second Neovim, which gets its keys as a terminal gives them.
local t = require("support")

local Editor = {}
Editor.__index = Editor

local KEYS = { ["⇥"] = "<Tab>", ["⇤"] = "<S-Tab>", ["⏎"] = "<CR>", ["⌫"] = "<BS>" }

--- Without arguments, it has this plugin and nothing else.
function Editor.start(arguments, env)
  local plugin = "set runtimepath^=" .. vim.fn.fnameescape(t.repository .. "/editors/neovim")
  local command = { vim.v.progpath, "--embed", "--headless", "-n", "-i", "NONE" }
  vim.list_extend(
    command,
    arguments or { "--clean", "--cmd", plugin, "--cmd", "set mousetime=0 signcolumn=no" }
  )
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder .. "/.git", "p")
  local channel = vim.fn.jobstart(command, { rpc = true, cwd = folder, env = env })
  return setmetatable({ channel = channel, folder = folder, count = 0 }, Editor)
end

function Editor:stop()
  pcall(vim.rpcrequest, self.channel, "nvim_command", "qall!")
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, { ... })
end

--- Sends the keys with no pause, and waits until all have been handled.
function Editor:type(keys)
  -- Neovim keeps one place for the mouse, however many of its events are waiting.
  local earlier, later = keys:match("^(.*<%d+,%d+>.-)(<Left%a+><%d+,%d+>.*)$")
  if earlier then
    self:type(earlier)
    keys = later
  end
  self.count = self.count + 1
  keys = keys:gsub("\226..", KEYS) .. ("<Cmd>let g:typed = %d<CR>"):format(self.count)
  t.equal(vim.rpcrequest(self.channel, "nvim_input", keys), #keys)
  t.eventually(function()
    local mode = vim.rpcrequest(self.channel, "nvim_get_mode")
    return not mode.blocking and self:lua("return vim.g.typed")
  end, self.count)
end

function Editor:write(name, text)
  vim.fn.mkdir(vim.fs.dirname(self.folder .. "/" .. name), "p")
  local file = assert(io.open(self.folder .. "/" .. name, "wb"))
  file:write(text)
  file:close()
end

function Editor:read(name)
  return t.read(self.folder .. "/" .. name)
end

--- Opens a new file. A `|` in its text is the cursor.
function Editor:open(name, marked)
  self:type("<Esc><Cmd>silent %bwipeout!<CR>")
  self:write(name, (marked:gsub("|", "")))
  local offset = marked:find("|", 1, true) or 1
  local _, line = marked:sub(1, offset - 1):gsub("\n", "")
  local column = #marked:sub(1, offset - 1):match("[^\n]*$")
  self:type(("<Cmd>silent edit %s | call cursor(%d, %d)<CR>"):format(name, line + 1, column + 1))
  -- The key that starts typing there.
  return marked:find("|\n") and "a" or "i"
end

function Editor:text()
  return self:lua("return table.concat(vim.fn.getline(1, '$'), '\\n')") .. "\n"
end

function Editor:rules()
  local rules = self:lua("return vim.tbl_map(function(d) return d.code end, vim.diagnostic.get(0))")
  table.sort(rules)
  return rules
end

--- The process of its server, once that has attached to the buffer.
function Editor:server()
  t.eventually(function()
    return self:lua("return #vim.lsp.get_clients({ bufnr = 0 })")
  end, 1)
  return self:lua("return vim.api.nvim_get_proc_children(vim.fn.getpid())[1]")
end

--- Runs a function while its server is stopped.
function Editor:paused(body)
  local server = self:server()
  vim.uv.kill(server, "sigstop")
  local ok, problem = xpcall(body, debug.traceback)
  vim.uv.kill(server, "sigcont")
  assert(ok, problem)
end

--- The keys for the mouse at a line, from 1, and a column, from 0.
function Editor.mouse(action, line, column)
  return ("<Left%s><%d,%d>"):format(action, column, line - 1)
end

function Editor.click(line, column)
  return Editor.mouse("Mouse", line, column) .. Editor.mouse("Release", line, column)
end

--- The rows of its screen.
function Editor:screen()
  return self:lua([[
    vim.cmd.redraw()
    return vim.tbl_map(function(row)
      return table.concat(vim.tbl_map(function(column)
        return vim.fn.screenstring(row, column)
      end, vim.fn.range(1, vim.o.columns)))
    end, vim.fn.range(1, vim.o.lines))
  ]])
end

return Editor
