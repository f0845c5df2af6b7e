// Fitting what is too wide for the text. A table first spreads into the margins. If it still does
// not fit, each row of prose becomes a card, and columns of numbers are dealt out over several
// tables. An equation shrinks a little. Whatever is left scrolls, with a shadow to say so.
const overflows = frame => frame.scrollWidth > frame.clientWidth + 1;

function spread(frame, table) {
  const side = document.querySelector("main").getBoundingClientRect().left - parseFloat(getComputedStyle(document.body).paddingLeft);
  if (frame.closest(".panel-cell, .callout, td")) return;
  frame.style.marginInline = -Math.min(side, Math.ceil((table.offsetWidth - frame.clientWidth) / 2) + 1) + "px";
}

function asCards(frame, table) {
  const headings = table.tHead ? [...table.tHead.rows[0].cells] : [];
  for (const row of table.querySelectorAll("tbody tr")) {
    for (const cell of row.cells) {
      const heading = headings[cell.cellIndex];
      if (!heading?.textContent || !cell.textContent) continue;
      cell.prepend(Object.assign(document.createElement("span"), {className: "heading added", innerHTML: heading.innerHTML}));
    }
  }
  frame.classList.add("cards");
}

function deal(frame, table) {
  const naming = Number(frame.dataset.naming);
  const widths = [...table.rows[0].cells].map(cell => cell.offsetWidth);
  const room = frame.clientWidth - widths.slice(0, naming).reduce((a, b) => a + b, 0);
  let each = widths.length - naming;
  const widest = Math.max(...widths.slice(naming));
  each = Math.ceil(each / Math.ceil(each / Math.max(1, Math.floor(room / widest))));
  for (let start = naming; start < widths.length; start += each) {
    const part = table.cloneNode(true);
    part.classList.add("added");
    for (const row of part.rows) {
      for (const cell of [...row.cells].filter((_, at) => at >= naming && (at < start || at >= start + each))) cell.remove();
    }
    frame.append(part);
  }
  table.hidden = true;
}

function fitTable(frame) {
  const table = frame.querySelector("table");
  for (const added of frame.querySelectorAll(".added")) added.remove();
  frame.classList.remove("cards", "scrolls");
  frame.style.marginInline = "";
  table.hidden = false;
  const prose = [...table.querySelectorAll("td")].some(cell => cell.textContent.length > 60);
  const cramped = prose && frame.clientWidth < 130 * table.rows[0].cells.length;
  if (overflows(frame)) spread(frame, table);
  if ((cramped || overflows(frame)) && !table.querySelector("[colspan], [rowspan]")) (prose ? asCards : deal)(frame, table);
  frame.classList.toggle("scrolls", overflows(frame));
}

function fitFormula(frame) {
  frame.style.fontSize = "";
  if (overflows(frame)) frame.style.fontSize = Math.max(0.7, frame.clientWidth / frame.scrollWidth - 0.01) + "em";
  frame.classList.toggle("scrolls", overflows(frame));
}

let fittedTo;
function fit() {
  if (fittedTo === innerWidth) return;
  fittedTo = innerWidth;
  document.querySelectorAll(".table-frame:has(tr)").forEach(fitTable);
  document.querySelectorAll(".formula").forEach(fitFormula);
}
addEventListener("load", () => document.fonts.ready.then(fit));
addEventListener("resize", fit);
