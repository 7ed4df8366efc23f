-- Neovim, set up as docs/editor.md says, mends shares.pas: a fault appears, an action is applied, and
-- the fault goes away. The file is never saved.

-- It only ends a hang.
local PATIENCE = 120 * 1000

local function await(what, holds)
  assert(vim.wait(PATIENCE, holds, 20), "never came: " .. what)
end

local function await_lens(line, start)
  await("a lens that starts with " .. start, function()
    for _, lens in ipairs(vim.lsp.codelens.get(vim.api.nvim_get_current_buf())) do
      if lens.range.start.line == line and vim.startswith(lens.command.title, start) then
        return true
      end
    end
  end)
end

local function hover_at(row, byte)
  vim.api.nvim_win_set_cursor(0, { row, byte })
  local _, client = next((vim.lsp.get_clients or vim.lsp.get_active_clients)())
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/hover", params, PATIENCE)))
  return answer.result.contents.value
end

local function mend()
  vim.cmd("edit shares.pas")
  await_lens(5, "verified")
  assert(#vim.diagnostic.get(0) == 0)

  local faulty = "begin {é😀} Result := total div parts end;"
  vim.api.nvim_buf_set_lines(0, 6, 7, true, { faulty })
  await("the proposal of an ENTRY", function()
    local first = vim.diagnostic.get(0)[1]
    return first and first.message:find("this is proved with", 1, true)
  end)
  local fault = vim.diagnostic.get(0)[1]
  assert(fault.lnum == 6 and faulty:sub(fault.col + 1, fault.end_col) == "total div parts")
  assert(fault.message:find("the call `Share(0, 0)`", 1, true), fault.message)
  await_lens(5, "1 of ")
  local hover = hover_at(7, (faulty:find("parts")))
  assert(hover:find("parts: Byte", 1, true) and hover:find("parts = 0", 1, true), hover)

  vim.ui.select = function(actions, _, choose)
    choose(actions[1], 1)
  end
  vim.api.nvim_win_set_cursor(0, { 7, 0 })
  vim.lsp.buf.code_action()
  await("the ENTRY", function()
    return vim.api.nvim_buf_get_lines(0, 4, 5, true)[1] == "{@ entry parts >= 1; }"
  end)
  await("the end of the fault", function()
    return #vim.diagnostic.get(0) == 0
  end)
  await_lens(6, "verified")
end

local is_mended, cause = xpcall(mend, debug.traceback)
io.stderr:write(is_mended and "Neovim: the fault appears, and its action mends it" or cause, "\n")
vim.cmd(is_mended and "qall!" or "cquit!")
