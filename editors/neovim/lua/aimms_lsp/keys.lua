-- This presses keys for the user, and gives a key that we have mapped its usual meaning.
local M = {}

local USUAL = "<Plug>(aimms-usual-key)"

local waiting = nil

--- Ahead of the keys that are waiting, so that a macro goes on in the new cell.
function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "in", false)
end

function M.run_waiting()
  waiting()
end

--- Leaves the present mode and calls a function, before any key that is waiting.
function M.in_normal_mode(action)
  waiting = action
  M.press("<C-\\><C-n><Cmd>lua require('aimms_lsp.keys').run_waiting()<CR>")
end

--- What the key does without this plugin.
function M.press_usual(key, mode, prefix)
  local theirs = vim.iter(vim.api.nvim_get_keymap(mode)):find(function(map)
    return map.lhs == key
  end)
  if not theirs then
    return M.press((prefix or "") .. key)
  end
  local rhs = (theirs.rhs or ""):gsub("<SID>", ("<SNR>%d_"):format(theirs.sid))
  vim.api.nvim_buf_set_keymap(0, mode, USUAL, rhs, {
    callback = theirs.callback,
    expr = theirs.expr == 1,
    replace_keycodes = theirs.replace_keycodes == 1 or nil,
    silent = theirs.silent == 1,
    noremap = true,
  })
  M.press((prefix or "") .. USUAL)
end

return M
