-- Most of a report is the cells of its tables, and no pass has work in them. Their rows are set
-- aside until the last one, which makes the others several times quicker.
local respelt = require("spellings")

local plain_tables = {}
local kept = {}

-- When the book is read: marks each table whose rows hold only text and simple mathematics.
function plain_tables.marking(has_macros)
  return {
    Table = function(grid)
      local plain = true
      local function active() plain = false end
      grid:walk({
        Cite = active,
        Note = active,
        Image = active,
        Link = active,
        Code = active,
        Div = active,
        RawInline = active,
        RawBlock = active,
        CodeBlock = active,
        Header = active,
        Table = active,
        Math = function(formula)
          local as_written = not has_macros and respelt(formula.text) == formula.text
          plain = plain and as_written and formula.mathtype == "InlineMath"
        end,
        Span = function(span)
          plain = plain
            and span.identifier == ""
            and (#span.classes == 0 or span.classes[1] == "opens")
        end,
      })
      if not plain then return end
      grid.attributes.plain = "true"
      return grid
    end,
  }
end

plain_tables.setting_aside = {
  Table = function(grid)
    if not grid.attributes.plain then return end
    kept[#kept + 1] = grid.bodies
    grid.bodies, grid.attributes.plain = {}, tostring(#kept)
    return grid
  end,
}

function plain_tables.bodies(grid) return kept[tonumber(grid.attributes.plain or "")] or grid.bodies end

function plain_tables.put_back(grid)
  grid.bodies, grid.attributes.plain = plain_tables.bodies(grid), nil
  return grid
end

return plain_tables
