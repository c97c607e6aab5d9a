if vim.g.loaded_aimms_lsp then
  return
end
vim.g.loaded_aimms_lsp = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("aimms-lsp needs Neovim 0.11 or later", vim.log.levels.WARN)
  return
end

local settings = require("aimms_lsp.settings")

local function by_content(_, buffer)
  if buffer and settings.is_on("detect_by_content") then
    return require("aimms_lsp.recognition").is_data_buffer(buffer) and "aimms-data" or nil
  end
end

vim.filetype.add({
  -- Patterns, not extensions: when one returns nil, Neovim's own detection still runs.
  pattern = {
    [".*%.[aA][mM][sS]"] = "aimms",
    [".*%.[tT][xX][tT]"] = by_content,
    [".*%.[dD][aA][tT]"] = by_content,
    [".*%.[iI][nN][pP]"] = by_content,
  },
})

local group = vim.api.nvim_create_augroup("aimms_lsp.detection", {})
vim.api.nvim_create_autocmd({ "InsertCharPre", "TextChanged", "TextChangedI", "BufWritePost" }, {
  group = group,
  pattern = { "*.[tT][xX][tT]", "*.[dD][aA][tT]", "*.[iI][nN][pP]" },
  nested = true,
  callback = function(event)
    local typed = event.event == "InsertCharPre" and vim.v.char or nil
    require("aimms_lsp.detection").after_edit(event.buf, typed)
  end,
})
vim.api.nvim_create_autocmd("BufReadPost", {
  group = group,
  callback = vim.schedule_wrap(function(event)
    require("aimms_lsp.detection").ask_project(event.buf)
  end),
})

vim.api.nvim_create_autocmd("LspAttach", {
  group = vim.api.nvim_create_augroup("aimms_lsp.server", {}),
  callback = function(event)
    local server, client = require("aimms_lsp.server"), vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == server.NAME then
      server.send_after_each_edit(client.id, event.buf)
    end
  end,
})

if settings.is_on("autostart") then
  vim.lsp.enable("aimms_lsp")
end

for name, key in pairs({ ["next-cell"] = "next", ["previous-cell"] = "previous", ["cell-below"] = "down" }) do
  vim.keymap.set({ "n", "i", "s" }, ("<Plug>(aimms-%s)"):format(name), function()
    require("aimms_lsp.tables.moves").move(key)
  end, { desc = "Go to the " .. name:gsub("-", " ") })
end
