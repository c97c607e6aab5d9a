-- Neovim reads a Windows-1252 file as Latin-1. That keeps its bytes, but shows € or Š as <80> or
-- <8a>, four columns wide, and cannot save them when they are typed.
local M = {}

-- As they stand in the buffer: the five bytes that Windows-1252 leaves undefined.
local UNDEFINED = [=[[\u0081\u008d\u008f\u0090\u009d]]=]

function M.prefer_windows_1252(buffer)
  if vim.bo[buffer].fileencoding ~= "latin1" or vim.v.cmdarg:find("++enc", 1, true) then
    return
  end
  if vim.fn.search(UNDEFINED, "nw") > 0 then
    return
  end
  if vim.fn.search([=[[\u0080-\u009f]]=], "nw") == 0 then
    -- The two agree on every character in this file.
    local modified, modifiable = vim.bo.modified, vim.bo.modifiable
    vim.bo.modifiable = true
    vim.bo.fileencoding, vim.bo.modified, vim.bo.modifiable = "cp1252", modified, modifiable
    return
  end
  vim.schedule(function()
    if vim.api.nvim_buf_is_loaded(buffer) and not vim.bo[buffer].modified then
      vim.api.nvim_buf_call(buffer, function()
        vim.cmd("silent edit ++enc=cp1252")
      end)
    end
  end)
end

return M
