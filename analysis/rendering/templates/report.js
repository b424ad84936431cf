"use strict";

// A cell's own text, without what unfolds from it.
const textOf = (cell) => (cell.querySelector("summary") || cell).textContent.trim();
// Marks of significance and a count such as the 10 of 7/10 do not take part in the order.
const plainOf = (text) => text.replace(/−/g, "-").replace(/[,<%⁺⁻†]|\/\d+$/g, "").replace("∞", "Infinity");
const numberOf = (text) => (text === "" ? NaN : Number(plainOf(text)));
const narrow = matchMedia("(max-width: 699px)");
const collator = new Intl.Collator("en", { numeric: true });

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

// A label such as ga[population=50,mutation=0.1] may break between its parameters.
function breakable(text) {
  return text.split(/(?<=,)(?=[a-z])/i).flatMap((part) => [part, element("wbr", {})]);
}

// Numbers come before words in both directions, so that a failure never heads a list.
function sorted(rows, column, direction) {
  const keyed = rows.map((row) => {
    const text = textOf(row.cells[column]);
    return { row, text, number: numberOf(text) };
  });
  keyed.sort((a, b) => {
    const words = isNaN(a.number) - isNaN(b.number);
    return words || direction * (isNaN(a.number) ? collator.compare(a.text, b.text) : a.number - b.number);
  });
  return keyed.map((entry) => entry.row);
}

function enliven(table) {
  const body = table.tBodies[0];
  const size = Number(table.dataset.page);
  const filter = element("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
  const back = element("button", { textContent: "Previous" });
  const next = element("button", { textContent: "Next" });
  const count = element("span", { ariaLive: "polite" });
  let rows = [...body.rows];
  let start = 0;

  function show(first) {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matching = rows.filter((row) => {
      const text = words.length ? [...row.cells].map(textOf).join(" ").toLowerCase() : "";
      return words.every((word) => text.includes(word));
    });
    const visible = matching.slice(first, first + size);
    start = first;
    for (const row of visible) {
      const label = row.cells[0];
      row.hidden = false;
      if (narrow.matches && !label.children.length) label.replaceChildren(...breakable(label.textContent));
    }
    body.replaceChildren(...visible);
    count.textContent = visible.length ? `${first + 1}–${first + visible.length} of ${matching.length}` : "No rows";
    back.disabled = first === 0;
    next.disabled = first + size >= matching.length;
    back.hidden = next.hidden = rows.length <= size;
  }

  const headings = [...table.tHead.lastElementChild.cells];
  headings.forEach((heading, column) => {
    const button = element("button", {});
    button.append(...breakable(heading.textContent));
    heading.replaceChildren(button);
    heading.addEventListener("click", () => {
      const rising = heading.ariaSort !== "ascending";
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.ariaSort = rising ? "ascending" : "descending";
      rows = sorted(rows, column, rising ? 1 : -1);
      show(0);
    });
  });
  filter.addEventListener("input", () => show(0));
  back.addEventListener("click", () => show(start - size));
  next.addEventListener("click", () => show(start + size));
  if (rows.length > 20 || table.closest("#table-instances")) {
    const controls = element("div", { className: "controls" });
    controls.append(filter, back, next, count);
    table.parentElement.before(controls);
  }
  show(0);
}

document.querySelectorAll("table").forEach(enliven);
