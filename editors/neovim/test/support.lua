local M = { failures = 0 }

local here = vim.fs.dirname(debug.getinfo(1, "S").source:sub(2))
M.repository = vim.fs.normalize(here .. "/../../..")

function M.test(name, body)
  local passed, problem = xpcall(body, debug.traceback)
  io.stdout:write(passed and "ok    " or "FAIL  ", name, "\n", passed and "" or problem .. "\n")
  M.failures = M.failures + (passed and 0 or 1)
  vim.cmd("silent %bwipeout!")
end

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s\nbut got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function M.eventually(read, expected)
  vim.wait(tonumber(vim.env.AIMMS_LSP_PATIENCE_MS) or 60000, function()
    return vim.deep_equal(read(), expected)
  end, 5)
  M.equal(read(), expected)
end

function M.edit(path)
  vim.cmd("silent edit " .. vim.fn.fnameescape(path))
end

--- Opens a new file in a folder of its own.
function M.open(name, lines)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder, "p")
  vim.fn.writefile(lines, vim.fs.joinpath(folder, name))
  M.edit(vim.fs.joinpath(folder, name))
end

function M.read(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

function M.fixture(name)
  return vim.fn.readfile(vim.fs.joinpath(M.repository, "editors", "fixtures", name))
end

function M.type(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mtx", false)
end

return M
