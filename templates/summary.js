(function () {
  const table = document.getElementById("functions");
  if (!table) return;
  const rows = Array.from(table.tBodies[0].rows);
  const headers = Array.from(table.tHead.rows[0].cells);
  const text = document.getElementById("filter-text");
  const verdict = document.getElementById("filter-verdict");

  function compare(a, b) {
    if ("sort" in a.dataset) return Number(a.dataset.sort) - Number(b.dataset.sort);
    return a.textContent.localeCompare(b.textContent, "en", { numeric: true });
  }

  headers.forEach(function (header, column) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    header.addEventListener("click", function () {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      rows.sort((a, b) => sign * compare(a.cells[column], b.cells[column]));
      table.tBodies[0].append(...rows);
    });
  });

  function filter() {
    const wanted = text.value.trim().toLowerCase();
    for (const row of rows) {
      const matches = row.textContent.toLowerCase().includes(wanted);
      row.hidden = !matches || (verdict.value !== "" && row.dataset.verdict !== verdict.value);
    }
    const shown = rows.filter((row) => !row.hidden).length;
    document.getElementById("filter-count").textContent = shown + " of " + rows.length + " shown";
  }

  text.addEventListener("input", filter);
  verdict.addEventListener("change", filter);
  document.querySelector(".controls").hidden = false;
  filter();
})();
