// The words and numbers of the page.

// `columns` holds [heading, a row's text, whether it is a number]. Empty columns are left out.
function buildTable(id, { rows, count }, columns) {
  const section = byId(id);
  const filled = columns.filter(([, text]) => rows.some(text));
  const table = add(section, "table");
  const addRow = (tag, text) => {
    const line = add(table, "tr");
    for (const column of filled) add(line, tag, column[2] ? { class: "number" } : {}, text(column));
  };
  addRow("th", ([heading]) => heading);
  for (const row of rows) addRow("td", ([, text]) => text(row));
  if (count > rows.length) add(section, "p", {}, `and ${showNumber(count - rows.length)} more`);
  section.hidden = !count;
}

function buildFacts() {
  const { cell, species, reactions } = run;
  const molecules = species.rows.filter((row) => row.share || row.form === "field").reduce((sum, row) => sum + row.count, 0);
  const facts = {
    Species: showNumber(species.count),
    Reactions: showNumber(reactions.count),
    "Molecules at the start": cell && species.count === species.rows.length && showNumber(molecules),
    Scale: run.scale === 1 ? "literal" : `${showNumber(run.scale)} × literal`,
    "Effect of space": run.space.effect,
    Box: cell && `${cell.extent.map((side) => showNumber(side)).join(" × ")} µm`,
    Voxels: cell?.size.join(" × "),
    "Voxel radius": cell && `${showNumber(cell.radius)} nm`,
    Occupied: cell && `${showNumber(100 * cell.occupancy, 2)}%`,
    "Fullest patch of membrane": cell?.peakOccupancy && `${showNumber(cell.peakOccupancy, 2)} molecules a site`,
  };
  for (const [name, value] of Object.entries(facts).filter(([, text]) => text)) {
    const fact = add(byId("facts"), "div");
    add(fact, "dt", {}, name);
    add(fact, "dd", {}, value);
  }
}

function buildNotes({ rows, count }) {
  const list = byId("notes").querySelector("ul");
  for (const { text, warning } of [...rows].sort((a, b) => b.warning - a.warning)) {
    add(list, "li", warning ? { class: "warning" } : {}, warning ? `Warning: ${text}` : text);
  }
  if (count > rows.length) add(list, "li", {}, `and ${showNumber(count - rows.length)} more`);
  if (!count) add(list, "li", {}, "Nothing was chosen automatically, and there is no warning.");
}

byId("method").textContent = run.method;
byId("stopped").hidden = run.complete;
byId("command").textContent = run.command;
byId("version").textContent = `${run.version}, seed ${run.seed}`;
buildFacts();
byId("mixing").textContent =
  run.space.reason + (run.space.mixing ? ` The run is well mixed above D = ${showNumber(run.space.mixing, 2)} µm²/s.` : "");
buildNotes(run.notes);
buildTable("reactions", run.reactions, [
  ["Id", (row) => row.id],
  ["How it is simulated", (row) => row.text.replaceAll("->", "→").replaceAll("; ", "\n")],
  ["Probability per encounter", (row) => showNumber(row.probability), true],
]);
buildTable("species", run.species, [
  ["Id", (row) => row.id],
  ["Name", (row) => (row.name === row.id ? "" : row.name)],
  ["Compartment", (row) => run.compartments.rows[row.compartment]?.id],
  ["Held as", (row) => row.form],
  ["Molecules at the start", (row) => showNumber(row.count), true],
  ["D (µm²/s)", (row) => showNumber(row.diffusion), true],
  ["Shown in 3D", (row) => (row.share ? `${showNumber(100 * row.share, 2)}%` : ""), true],
]);
buildTable("compartments", run.compartments, [
  ["Id", (row) => row.id],
  ["Volume (µm³)", (row) => showNumber(row.volume), true],
  ["Area (µm²)", (row) => showNumber(row.area), true],
  ["Voxels", (row) => showNumber(row.voxels || null), true],
]);
