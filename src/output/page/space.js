// Where the molecules are: a kymograph of each species, and its time courses in the regions.

// From dark to light, so that it also reads in grey and to the colour-blind.
const HEAT = [0x05061a, 0x2a1260, 0x6a1a78, 0xad2f66, 0xe35640, 0xf99a1f, 0xf8d94e, 0xfdfbd2].map(channels);
const TOP_LEVEL = 254;

function heat(share) {
  const at = share * (HEAT.length - 1);
  const below = Math.min(Math.floor(at), HEAT.length - 2);
  return css(blend(HEAT[below], HEAT[below + 1], at - below));
}

const HEAT_LEVELS = Array.from({ length: TOP_LEVEL + 1 }, (_, level) => heat(level / TOP_LEVEL));

// A figure with the species' name above it, which follows that species' switch in the legend.
function addFigure(parent, id, draw) {
  const figure = add(parent, "figure", { "data-id": id });
  const caption = add(figure, "figcaption");
  add(caption, "i").style.background = css(entries.get(id).colour);
  add(caption, "b", {}, id);
  const stage = add(figure, "div", { class: "stage" });
  const svg = document.createElementNS(byId("chart").namespaceURI, "svg");
  svg.setAttribute("class", "plot");
  stage.appendChild(svg);
  const redraw = () => {
    if (!figure.hidden) draw(svg, caption);
  };
  return { figure, caption, stage, redraw, id };
}

// Figures share their row's width, so all are shown or hidden before any is drawn.
function keepDrawn(figures) {
  const redraw = () => {
    for (const { figure, id } of figures) figure.hidden = !entries.get(id).shown;
    // Four figures look better as two pairs than as three and one.
    const narrowest = figures.filter(({ figure }) => !figure.hidden).length === 4 ? "480px" : "380px";
    figures[0]?.figure.parentNode.style.setProperty("--narrowest", narrowest);
    for (const figure of figures) figure.redraw();
  };
  document.addEventListener("shown", redraw);
  window.addEventListener("resize", redraw);
  byId("log").addEventListener("change", redraw);
  redraw();
}

// The first and the last bin that any species' compartment reaches.
function occupiedBins({ bins, species }) {
  const reached = [...Array(bins).keys()].filter((bin) => species.some(({ levels }) => levels[bin] <= TOP_LEVEL));
  return reached.length ? [reached[0], reached.at(-1)] : [0, bins - 1];
}

// The pixels at which one time gives way to the next.
function timeEdges(times, x) {
  const middles = times.map((time) => x.place(time));
  return [...middles, x.to].map((middle, n) =>
    n === times.length ? x.to : Number.isNaN(middles[n - 1] + middle) ? x.from : (middles[n - 1] + middle) / 2,
  );
}

function paintKymograph(canvas, { bins, start, width }, levels, edges, y) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  const pixel = (place) => Math.round(place * devicePixelRatio);
  const rows = Array.from({ length: bins + 1 }, (_, bin) => pixel(y.place(start + bin * width)));
  levels.forEach((level, cell) => {
    const [frame, bin] = [Math.floor(cell / bins), cell % bins];
    if (level > TOP_LEVEL) return;
    const left = pixel(edges[frame]);
    pen.fillStyle = HEAT_LEVELS[level];
    pen.fillRect(left, rows[bin + 1], pixel(edges[frame + 1]) - left, rows[bin] - rows[bin + 1]);
  });
}

function drawKymograph(svg, canvas, space, { levels, top, unit }) {
  const { times, bins, start, width, axis } = space;
  const [first, last] = occupiedBins(space);
  const box = svg.getBoundingClientRect();
  const y = makeAxis([start + first * width, start + (last + 1) * width], { from: box.height - 50, to: 8, most: 5 });
  const x = makeAxis(times, { log: run.course.logTime, from: marginFor(y), to: box.width - 22 });
  const edges = timeEdges(times, x);
  paintKymograph(canvas, space, levels, edges, y);
  svg.replaceChildren();
  drawAxes(svg, x, y, `${axis} (µm)`, false);
  const cursor = add(svg, "path", { class: "cursor" });
  const tip = add(svg, "g");
  svg.onclick = ({ offsetX }) => announce("seek", times.findLast((_, n) => edges[n] <= offsetX) ?? times[0]);
  svg.onpointerleave = () => tip.replaceChildren();
  svg.onpointermove = ({ offsetX: across, offsetY: up }) => {
    const frame = edges.findIndex((edge) => edge > across) - 1;
    const bin = first + Math.floor(((up - y.from) / (y.to - y.from)) * (last + 1 - first));
    const level = frame >= 0 && bin >= first && bin <= last ? levels[frame * bins + bin] : NaN;
    tip.replaceChildren();
    if (!(level <= TOP_LEVEL)) return;
    const value = `${level === TOP_LEVEL ? "≥ " : ""}${showNumber((top * level) / TOP_LEVEL, 2)} ${unit}`;
    const place = `${axis} = ${showNumber(start + (bin + 0.5) * width)} µm`;
    addTip(tip, x, across, up, `${value} at ${place}, ${showTime(times[frame])}`);
  };
  return (time) => cursor.setAttribute("d", pathThrough([[x.place(time), y.from], [x.place(time), y.to]]));
}

function buildKymographs(space) {
  for (const species of space.species) species.levels = new Uint8Array(decode(species.levels).buffer);
  const figures = space.species.filter(({ id }) => entries.has(id)).map((species) => {
    let markTime = () => {};
    const parts = addFigure(byId("kymographs"), species.id, (svg) => {
      markTime = drawKymograph(svg, canvas, space, species);
    });
    const canvas = parts.stage.insertBefore(document.createElement("canvas"), parts.stage.firstChild);
    const scale = add(parts.caption, "span", { class: "scale" }, "0");
    add(scale, "span").style.background = `linear-gradient(to right, ${HEAT.map((colour) => css(colour))})`;
    scale.append(`${showNumber(species.top)} ${species.unit}`);
    document.addEventListener("moment", ({ detail }) => markTime(detail));
    return parts;
  });
  byId("space").querySelector("p").textContent = [
    space.axis === "r" ? "Concentration by distance from the middle of the box" : `Concentration along ${space.axis}`,
    `${space.bins} bins`,
    run.cell && "click to show that time in 3D",
    space.oneOfMany && "the first run",
    space.count > space.species.length && `first ${space.species.length} of ${space.count} species`,
  ].filter(Boolean).join(" · ");
  byId("space").hidden = false;
  keepDrawn(figures);
}

function buildRegions(regions) {
  const colourOf = (name) => paletteColour(regions.findIndex((region) => region.name === name));
  for (const { name, formula } of regions) {
    const key = add(byId("region-key"), "span");
    add(key, "i").style.background = css(colourOf(name));
    add(key, "b", {}, name);
    add(key, "code", {}, formula);
  }
  const measured = run.course.series.filter((series) => series.region && entries.has(series.species));
  const figures = [...new Set(measured.map((series) => series.species))].map((id) =>
    addFigure(byId("region-charts"), id, (svg) => {
      const wanted = (series) => series.region && series.species === id && colourOf(series.region);
      drawCurves(svg, pickCurves(run.course.sweeps, wanted), []);
    }),
  );
  byId("regions").hidden = !figures.length;
  keepDrawn(figures);
}

if (run.kymographs?.times.length > 1) buildKymographs(run.kymographs);
buildRegions(run.regions);
