-- What the report uses of Quarto's Markdown: numbered floats, cross-references and callouts.
local typst = FORMAT:match("typst")
local names = { fig = "Figure R", tbl = "Table R" }
local counts, labels = { fig = 0, tbl = 0, 0, 0 }, {}

local function raw(text) return pandoc.RawBlock("typst", text) end

local function wrapped(name, blocks)
  return pandoc.Blocks({ raw("#" .. name .. "[") }) .. pandoc.Blocks(blocks) .. pandoc.Blocks({ raw("]") })
end

local function number_section(header)
  if header.level > 2 or header.classes:includes("unnumbered") then return end
  counts[header.level] = counts[header.level] + 1
  if header.level == 1 then counts[2] = 0 end
  labels[header.identifier] = header.level == 1 and "Chapter " .. counts[1]
    or "Section " .. counts[1] .. "." .. counts[2]
end

local function float(div, kind)
  counts[kind] = counts[kind] + 1
  labels[div.identifier] = names[kind] .. counts[kind]
  local words = div.content:remove().content
  local title = pandoc.Inlines({ pandoc.Strong(labels[div.identifier] .. "."), pandoc.Space() })
  local caption = { pandoc.Div(pandoc.Para(title .. words), { class = "caption" }) }
  if typst then caption = wrapped("caption", { pandoc.Para(title .. words) }) end
  div.content = div.content:walk({
    Image = function(image)
      image.attributes.alt = pandoc.utils.stringify(words)
      return image
    end,
  })
  div.content = kind == "tbl" and pandoc.Blocks(caption) .. div.content or div.content .. pandoc.Blocks(caption)
  if typst then div.content = wrapped("float", div.content) end
  div.classes:insert("float")
  return div
end

local shares = { listing = { 0.19, 0.22, 0.22, 0.37 }, ledger = { 0.34, 0.34, 0.15, 0.17 } }

local function style_table(div, kind)
  local grid = div.content[1]
  local printable = typst and kind == "ledger"
  if printable then -- the notes would treble the PDF's length; the HTML and the CSV have them
    table.remove(grid.colspecs)
    for _, row in ipairs(grid.head.rows .. grid.bodies[1].body) do row.cells:remove() end
  end
  for index, spec in ipairs(grid.colspecs) do
    grid.colspecs[index] = { spec[1], typst and shares[kind] and shares[kind][index] or nil }
  end
  if typst then -- a blank row parts one group of lines from the next
    local rows = pandoc.List()
    for _, row in ipairs(grid.bodies[1].body) do
      local first = row.cells[1].contents[1]
      first = first and first.content[1]
      if first and first.t == "Span" and first.classes:includes("opens") then
        rows:insert(pandoc.Row({ pandoc.Cell({}, "AlignDefault", 1, #row.cells) }))
      end
      rows:insert(row)
    end
    grid.bodies[1].body = rows
  end
  return typst and wrapped(kind, { grid }) or div
end

local function division(div)
  local kind, class = div.identifier:match("^(%a+)%-"), div.classes[1] or ""
  if names[kind] then return float(div, kind) end
  if div.content[1] and div.content[1].t == "Table" and class ~= "" then return style_table(div, class) end
  if typst and class == "legend" then return wrapped("legend", div.content) end
  if typst and class:match("^callout") then return wrapped("callout", div.content) end
end

local function reference(cite)
  local id = cite.citations[1].id
  if labels[id] then return pandoc.Link((labels[id]:gsub(" ", "\u{a0}")), "#" .. id) end
end

local function vector(image)
  if not typst or image.src:match("^data:") then return end
  local path = pandoc.path.is_absolute(image.src) and image.src
    or pandoc.path.join({ pandoc.system.get_working_directory(), image.src })
  local file = io.open((path:gsub("%.png$", ".pdf")))
  image.src, image.attributes.width = file and path:gsub("%.png$", ".pdf") or path, "100%"
  if file then file:close() end
  return image
end

return { { Header = number_section }, { Image = vector, Div = division }, { Cite = reference } }
