-- Limits, large brackets and long arrows, which Pandoc drops on the way to Typst. Each goes as an
-- underbrace whose label names what is wanted, and mathematics.typ sets that instead.
local function wanted(what, body)
  return ("{\\underbrace{%s}_{\\text{cohorta-%s}}}"):format(body, what)
end

local SIGNS = {
  ["\\{"] = "{", ["\\lbrace"] = "{", ["\\}"] = "}", ["\\rbrace"] = "}",
  ["\\lbrack"] = "[", ["\\rbrack"] = "]", ["\\backslash"] = "\\",
  ["\\vert"] = "|", ["\\lvert"] = "|", ["\\rvert"] = "|",
  ["\\|"] = "‖", ["\\Vert"] = "‖", ["\\lVert"] = "‖", ["\\rVert"] = "‖",
  ["\\langle"] = "⟨", ["<"] = "⟨", ["\\rangle"] = "⟩", [">"] = "⟩",
  ["\\lfloor"] = "⌊", ["\\rfloor"] = "⌋", ["\\lceil"] = "⌈", ["\\rceil"] = "⌉",
  ["("] = "(", [")"] = ")", ["["] = "[", ["]"] = "]", ["|"] = "|", ["/"] = "/", ["."] = "\0",
}
local PERCENT = { big = 120, Big = 180, bigg = 240, Bigg = 300 }

-- One argument, as TeX reads it, and the text after it.
local function argument(text)
  for _, form in ipairs({ "%b{}", "\\%a+", "\\.", utf8.charpattern }) do
    local first, rest = text:match("^%s*(" .. form .. ")(.*)")
    if first then return first, rest end
  end
  return "", ""
end

local function code(sign) return SIGNS[sign] and utf8.codepoint(SIGNS[sign]) end

local commands = {}

for name, percent in pairs(PERCENT) do
  for _, side in ipairs({ "", "l", "r", "m" }) do
    commands[name .. side] = function(text)
      local sign, rest = argument(text)
      return code(sign) and wanted(("big-%d-%d"):format(percent, code(sign)), "x"), rest
    end
  end
end

local set

for name, place in pairs({ overset = "^", stackrel = "^", underset = "_" }) do
  commands[name] = function(text)
    local mark, rest = argument(text)
    local base, after = argument(rest)
    return wanted("scripts", wanted("limits", set(base)) .. place .. "{" .. set(mark) .. "}"), after
  end
end

for _, arrow in ipairs({ "rightarrow", "leftarrow" }) do
  commands["x" .. arrow] = function(text)
    local below, rest = text:match("^%s*(%b[])(.*)")
    local above, after = argument(rest or text)
    local under = below and "_{" .. set(below:sub(2, -2)) .. "}" or ""
    return wanted("stretch", "\\" .. arrow) .. under .. "^{" .. set(above) .. "}", after
  end
end

function commands.operatorname(text)
  local name, rest = text:match("^%*%s*(%b{})(.*)")
  return name and wanted("operator", "\\operatorname" .. name), rest
end

-- Where the \right lies that closes a \left just before `text`.
local function closing(text)
  local depth = 1
  for at, name, after in text:gmatch("()\\(%a+)()") do
    depth = depth + (name == "left" and 1 or name == "right" and -1 or 0)
    if depth == 0 then return at, after end
  end
end

function commands.left(text)
  local open, inside = argument(text)
  local at, after = closing(inside)
  if not at then return end
  local body, close, rest = inside:sub(1, at - 1), argument(inside:sub(after))
  if not (code(open) and code(close)) then return end
  local lost = open == "." or close == "." or SIGNS[open] == "‖" or body:find("\\begin{aligned}")
  if not lost then return ("\\left%s %s\\right%s "):format(open, set(body), close), rest end
  return wanted(("fence-%d-%d"):format(code(open), code(close)), set(body)), rest
end

-- The bars in these commands' arguments are not those of a modulus.
for _, name in ipairs({ "middle", "text", "textbf", "textit", "textrm", "texttt", "mbox" }) do
  commands[name] = function(text)
    local first, rest = argument(text)
    return ("\\%s %s"):format(name, first), rest
  end
end

function set(text)
  local parts = {}
  while text ~= "" do
    local token, rest = text:match("^([^\\|]+)(.*)")
    if not token then token, rest = argument(text) end
    local command = commands[token:match("^\\(%a+)$")]
    local made, after
    if command then
      made, after = command(rest)
    elseif SIGNS[token] == "|" or SIGNS[token] == "‖" then
      made, after = wanted("bar-0-" .. code(token), "x"), rest
    end
    parts[#parts + 1], text = made or token, made and after or rest
  end
  return table.concat(parts)
end

return function(text)
  for name, what in pairs({ limits = "limits", nolimits = "scripts" }) do
    for _, form in ipairs({ "\\%a+%*?%b{}", "\\%a+" }) do
      text = text:gsub("(" .. form .. ")%s*\\" .. name .. "%f[%A]", wanted(what, "%1"))
    end
  end
  return set(text)
end
