if vim.g.loaded_aimms_lsp then
  return
end
vim.g.loaded_aimms_lsp = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("aimms-lsp needs Neovim 0.11 or later", vim.log.levels.WARN)
  return
end

local function by_content(_, buffer)
  local guess = vim.g.aimms_lsp_detect_by_content
  if buffer and guess ~= false and guess ~= 0 then
    return require("aimms_lsp.recognition").is_data_buffer(buffer) and "aimms-data" or nil
  end
end

vim.filetype.add({
  extension = { ams = "aimms" },
  -- Patterns, not extensions: when one returns nil, Neovim's own detection still runs.
  pattern = {
    [".*%.[tT][xX][tT]"] = by_content,
    [".*%.[dD][aA][tT]"] = by_content,
    [".*%.[iI][nN][pP]"] = by_content,
  },
})

if vim.g.aimms_lsp_autostart ~= false and vim.g.aimms_lsp_autostart ~= 0 then
  vim.lsp.enable("aimms_lsp")
end

vim.keymap.set({ "n", "i" }, "<Plug>(aimms-next-cell)", function()
  require("aimms_lsp.cells").move("next")
end, { desc = "Go to the next cell" })
vim.keymap.set({ "n", "i" }, "<Plug>(aimms-previous-cell)", function()
  require("aimms_lsp.cells").move("previous")
end, { desc = "Go to the previous cell" })
