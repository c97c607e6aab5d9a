-- A second Neovim, which gets its keys as a terminal gives them.
local t = require("support")

local Editor = {}
Editor.__index = Editor

local KEYS = { ["⇥"] = "<Tab>", ["⇤"] = "<S-Tab>", ["⏎"] = "<CR>", ["⌫"] = "<BS>" }

--- Without arguments, it has this plugin and nothing else.
function Editor.start(arguments, env)
  local plugin = "set runtimepath^=" .. vim.fn.fnameescape(t.repository .. "/editors/neovim")
  local command = { vim.v.progpath, "--embed", "--headless", "-n", "-i", "NONE" }
  vim.list_extend(command, arguments or { "--clean", "--cmd", plugin })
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
