-- Uses the open file as a person would, and prints what the editor then holds, as JSON.
local function wait_until(condition)
  assert(vim.wait(60000, condition, 10), "the server did not answer")
end

local function ask(method, params)
  return vim.lsp.buf_request_sync(0, method, params, 60000)[1].result
end

local function session()
  local seen = {}
  wait_until(function() return #vim.diagnostic.get(0) > 0 end)
  local problem = vim.diagnostic.get(0)[1]
  seen.underlined = vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col)

  vim.api.nvim_win_set_cursor(0, { problem.lnum + 1, problem.col })
  local request = vim.lsp.util.make_range_params(0, "utf-16")
  request.context = { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask("textDocument/codeAction", request)[1].edit, "utf-16")
  wait_until(function() return #vim.diagnostic.get(0) == 0 end)
  seen.first_line = vim.fn.getline(1)

  vim.fn.search("exact")
  seen.hover = ask("textDocument/hover", vim.lsp.util.make_position_params(0, "utf-16")).contents.value

  vim.fn.search("true")
  vim.cmd("normal gd")
  wait_until(function() return vim.fn.expand("%:t") == "bool.cac" end)
  seen.defined = vim.fn.expand("<cword>")
  return seen
end

local _, outcome = pcall(session)
io.stdout:write(vim.fn.json_encode(outcome))
vim.cmd("qall!")
