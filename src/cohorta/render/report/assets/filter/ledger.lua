-- On paper the ledger's notes would treble its length. The HTML and the CSV have them.
local book, plain_tables, tree = require("book"), require("plain_tables"), require("tree")

local function without_notes(div)
  local grid = book.output ~= "html" and div.classes:includes("ledger") and div.content[1]
  if not (grid and grid.t == "Table") then return end
  grid.colspecs:remove()
  local head, rows =
    tree.rows({ head = grid.head, bodies = plain_tables.bodies(grid), foot = grid.foot })
  for _, row in ipairs(head .. rows) do
    row.cells:remove()
  end
  return div
end

return { Div = without_notes }
