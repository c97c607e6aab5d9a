local t = require("support")

local CASES = t.repository .. "/tests/recognition"

local function files_in(folder)
  local files = vim.fs.find(function(name)
    return not (name:find("%.md$") or name:find("%.json$"))
  end, { path = folder, type = "file", limit = math.huge })
  assert(#files > 0, "no files in " .. folder)
  return files
end

-- Without autocommands, so that no server starts for each file.
local function is_ours(path)
  vim.cmd("silent noautocmd edit " .. vim.fn.fnameescape(path))
  local filetype = vim.filetype.match({ buf = vim.api.nvim_get_current_buf() })
  vim.cmd("noautocmd bwipeout!")
  return filetype == "aimms-data"
end

local function is_not_ours(path)
  return not is_ours(path)
end

t.test("recognises the data files that the command line does", function()
  t.equal(vim.tbl_filter(is_not_ours, files_in(CASES .. "/data")), {})
end)

t.test("leaves the other files alone", function()
  t.equal(vim.tbl_filter(is_ours, files_in(CASES .. "/other")), {})
end)

if vim.env.AIMMS_LSP_CORPUS then
  t.test("recognises every file of the corpus", function()
    local files = files_in(vim.env.AIMMS_LSP_CORPUS)
    t.equal(vim.tbl_filter(is_not_ours, files), {})
    io.stdout:write(("      %d files\n"):format(#files))
  end)
end

t.test("reads past any number of comments, whatever the extension's case", function()
  local lines = vim.fn["repeat"]({ "! A line of explanation." }, 5000)
  t.open("DATA.TXT", vim.list_extend(lines, { "Größe := 3 ;" }))
  t.equal(vim.bo.filetype, "aimms-data")
end)

t.test("keeps Neovim's own verdict on other files", function()
  t.open("mesh.inp", { "*HEADING" })
  t.equal(vim.bo.filetype, "abaqus")
  t.equal(vim.filetype.match({ filename = "CMakeLists.txt" }), "cmake")
end)

t.test("can be told to stop guessing", function()
  vim.g.aimms_lsp_detect_by_content = false
  t.open("rates.txt", t.fixture("faults.txt"))
  vim.g.aimms_lsp_detect_by_content = nil
  t.equal(vim.bo.filetype, "text")
end)

t.test("knows a model file by its name", function()
  t.open("plan.ams", { "Model Plan {", "}" })
  t.equal({ vim.bo.filetype, vim.b.current_syntax }, { "aimms", "aimms" })
end)
