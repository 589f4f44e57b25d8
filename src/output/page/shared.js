// The run's data, and what the chart and the 3D view have in common: colours, and what is shown.
// Text from the model reaches the page only through textContent.

const run = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function showNumber(value, digits = 3) {
  if (value === null || value === undefined) return "";
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-4 && size < 1e7)) {
    const rounding = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
    return value.toLocaleString("en", rounding);
  }
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  const raised = [...String(Number(exponent))].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("");
  return `${Number(mantissa) === 1 ? "" : `${Number(mantissa)}×`}10${raised}`;
}

const withUnit = (label, unit) => (unit ? `${label} (${unit})` : label);
const showTime = (time) => `${showNumber(time, 4)} ${run.course.timeUnit}`.trim();
const channels = (colour) => [colour >> 16, (colour >> 8) & 255, colour & 255];
const blend = (from, to, share) => from.map((value, n) => Math.round(value + share * (to[n] - value)));
const css = (colour, opacity = 1) => `rgb(${colour.join(" ")} / ${opacity})`;
const WHITE = [255, 255, 255];
const BLACK = [0, 0, 0];

function paletteColour(index) {
  const round = Math.floor(index / run.palette.length) % 3;
  return blend(channels(run.palette[index % run.palette.length]), round === 1 ? BLACK : WHITE, round ? 0.35 : 0);
}

// By id: the chart's series, and then the species that only the 3D view has.
const entries = new Map();
const wholeSeries = run.course.series.filter((series) => !series.region);
for (const { id } of [...wholeSeries, ...run.species.rows.filter((species) => species.share)]) {
  if (!entries.has(id)) entries.set(id, { colour: paletteColour(entries.size), shown: true });
}

// The pictures listen for "shown" (other species) and "moment" (another time in the 3D view),
// and the 3D view for "seek" (a time that the reader picked).
const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));

function showOnly(wanted) {
  for (const [id, entry] of entries) {
    entry.shown = wanted(id, entry.shown);
    entry.chip.setAttribute("aria-pressed", entry.shown);
  }
  announce("shown");
}

function buildLegend() {
  for (const [id, entry] of entries) {
    const name = run.species.rows.find((species) => species.id === id)?.name;
    entry.chip = add(byId("chips"), "button", { type: "button", "aria-pressed": true, title: name || id });
    add(entry.chip, "i").style.background = css(entry.colour);
    add(entry.chip, "span", {}, id);
    entry.chip.onclick = () => showOnly((other, shown) => shown !== (other === id));
    entry.chip.ondblclick = () => showOnly((other) => other === id);
  }
  byId("all").onclick = () => showOnly(() => true);
  byId("none").onclick = () => showOnly(() => false);
}

buildLegend();
