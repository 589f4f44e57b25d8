// The time courses, as SVG.

function linearTicks(low, high, most = 7) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * [1, 2, 5, 10].find((multiple) => (high - low) / most <= multiple * power * (1 + 1e-9));
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, n) => (first + n) * step);
}

function logTicks(low, high) {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const ticks = [];
  for (let power = first; power <= last; power += Math.ceil((last - first) / 9)) {
    ticks.push(...(last - first <= 2 ? [1, 2, 5] : [1]).map((multiple) => multiple * 10 ** power));
  }
  return ticks.filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9));
}

// `place` takes a value to a pixel between `from` and `to`, or to NaN if the axis cannot show it.
function makeAxis(values, { log, from, to, padded, most }) {
  const usable = (value) => value !== null && Math.abs(value) < 1e300 && (!log || value > 1e-290);
  let [low, high] = [Infinity, -Infinity];
  for (const value of values.filter(usable)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) low = high = log ? 1 : 0;
  if (padded) low = log ? Math.max(low, high * 1e-9) : low > -1e-6 * high ? 0 : low;
  if (log && high < 3 * low) [low, high] = [low / 2, high * 2];
  if (high - low <= 1e-7 * Math.abs(high) + 1e-290) high = low + (Math.abs(low) || 1);
  if (padded) high = log ? high * 1.3 : high + 0.04 * (high - low);
  const scale = log ? Math.log : (value) => value;
  const place = (value) =>
    usable(value) ? from + ((to - from) * (scale(value) - scale(low))) / (scale(high) - scale(low)) : NaN;
  return { low, from, to, place, ticks: (log ? logTicks : linearTicks)(low, high, most) };
}

// `colourOf` gives the colour of a series that is wanted.
function pickCurves(sweeps, colourOf) {
  return sweeps.flatMap((sweep, index) =>
    sweep.curves.flatMap((curve, n) => {
      const { id, unit } = run.course.series[n];
      const full = colourOf(run.course.series[n]);
      if (!full) return [];
      const paleness = run.course.scan && sweeps.length > 1 ? 0.7 * (1 - index / (sweeps.length - 1)) : 0;
      const label = run.course.scan ? `${id} at ${run.course.scan} = ${showNumber(sweep.scan, 4)}` : id;
      const colour = blend(full, WHITE, paleness);
      return [{ ...curve, times: sweep.times, id, unit, label, colour }];
    }),
  );
}

function pathThrough(points) {
  let drawing = false;
  return points
    .map(([x, y]) => {
      const joined = drawing;
      drawing = !Number.isNaN(x + y);
      return drawing ? `${joined ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}${joined ? "" : "h0"}` : "";
    })
    .join("");
}

const marginFor = (y) => 34 + 7.5 * Math.max(2, ...y.ticks.map((tick) => showNumber(tick, 9).length));

function drawAxes(svg, x, y, label, ruled = true) {
  for (const tick of y.ticks) {
    add(svg, "path", { class: ruled ? "grid" : "axis", d: `M${x.from} ${y.place(tick)}H${ruled ? x.to : x.from - 5}` });
    add(svg, "text", { x: x.from - 8, y: y.place(tick) + 4.5, "text-anchor": "end" }, showNumber(tick, 9));
  }
  for (const tick of x.ticks) {
    add(svg, "path", { class: "axis", d: `M${x.place(tick)} ${y.from}v5` });
    add(svg, "text", { x: x.place(tick), y: y.from + 21, "text-anchor": "middle" }, showNumber(tick, 9));
  }
  add(svg, "path", { class: "axis", d: `M${x.from} ${y.to}V${y.from}H${x.to}` });
  const centred = { class: "label", "text-anchor": "middle" };
  add(svg, "text", { ...centred, x: (x.from + x.to) / 2, y: y.from + 44 }, withUnit("time", run.course.timeUnit));
  add(svg, "text", { ...centred, x: -(y.from + y.to) / 2, y: 14, transform: "rotate(-90)" }, label);
}

function drawCurve(svg, curve, x, y, kind) {
  const edge = (side) =>
    curve.values.map((value, n) => {
      const shifted = side ? Math.max(value + side * curve.spread[n], y.low) : value;
      return [x.place(curve.times[n]), value === null ? NaN : Math.min(y.place(shifted), y.from)];
    });
  if (curve.spread.length) {
    const outline = [...edge(1), ...edge(-1).reverse()].filter(([across, up]) => !Number.isNaN(across + up));
    add(svg, "path", { class: "band", d: pathThrough(outline) }).style.fill = css(curve.colour, 0.18);
  }
  add(svg, "path", { class: kind, "data-id": curve.id, d: pathThrough(edge(0)), stroke: css(curve.colour) });
}

function addTip(tip, x, across, up, text) {
  const leftward = across > (x.from + x.to) / 2;
  const at = { x: across + (leftward ? -9 : 9), y: Math.max(up - 9, 14), "text-anchor": leftward ? "end" : "start" };
  add(tip, "text", { class: "tip", ...at }, text);
}

function showNearest(tip, curves, x, y, pointer) {
  let nearest = { distance: 40 };
  for (const curve of curves) {
    curve.values.forEach((value, n) => {
      const [cx, cy] = [x.place(curve.times[n]), y.place(value)];
      const distance = Math.hypot(cx - pointer.x, cy - pointer.y);
      if (distance < nearest.distance) nearest = { distance, curve, n, cx, cy };
    });
  }
  tip.replaceChildren();
  const { curve, n, cx, cy } = nearest;
  if (!curve) return;
  const text = `${curve.label}: ${showNumber(curve.values[n], 4)} ${curve.unit} at ${showTime(curve.times[n])}`;
  add(tip, "circle", { cx, cy, r: 4, fill: css(curve.colour) });
  addTip(tip, x, cx, cy, text);
}

// Returns a function that marks a time.
function drawCurves(svg, curves, overlaid) {
  const { sweeps, logTime } = run.course;
  const heights = [...curves, ...overlaid].flatMap(({ values, spread }) =>
    spread.length ? [...values, ...values.map((value, n) => value + spread[n])] : values,
  );
  const { width, height } = svg.getBoundingClientRect();
  const y = makeAxis(heights, { log: byId("log").checked, from: height - 52, to: 10, padded: true, most: height / 65 + 1 });
  const x = makeAxis(sweeps.flatMap((sweep) => sweep.times), { log: logTime, from: marginFor(y), to: width - 22 });
  const units = [...new Set(curves.map((curve) => curve.unit))];
  const named = units.length > 0 && units.length <= 2 && units.every(Boolean);

  svg.replaceChildren();
  drawAxes(svg, x, y, named ? units.join(" or ") : units.length > 1 ? "value (units differ)" : "value");
  for (const curve of curves) drawCurve(svg, curve, x, y, "trace");
  for (const curve of overlaid) drawCurve(svg, curve, x, y, "ode");
  const cursor = add(svg, "path", { class: "cursor" });
  const tip = add(svg, "g");
  svg.onpointermove = ({ clientX, clientY }) => {
    const box = svg.getBoundingClientRect();
    showNearest(tip, curves, x, y, { x: clientX - box.left, y: clientY - box.top });
  };
  svg.onpointerleave = () => tip.replaceChildren();
  return (time) => cursor.setAttribute("d", pathThrough([[x.place(time), y.from], [x.place(time), y.to]]));
}

function drawChart(svg) {
  const shown = ({ id, region }) => !region && entries.get(id).shown && entries.get(id).colour;
  const { sweeps, reference } = run.course;
  return drawCurves(svg, pickCurves(sweeps, shown), byId("ode").checked ? pickCurves(reference, shown) : []);
}

function buildChart() {
  const { caption, scan, reference, referenceName } = run.course;
  let moment = null;
  let markTime;
  const redraw = () => (markTime = drawChart(byId("chart")))(moment);
  byId("overlay").hidden = !reference.length;
  byId("reference").textContent = referenceName;
  byId("caption").textContent = [scan && `pale to dark: first to last ${scan}`, caption].filter(Boolean).join(" · ");
  byId("ode").onchange = byId("log").onchange = redraw;
  document.addEventListener("shown", redraw);
  document.addEventListener("moment", ({ detail }) => markTime((moment = detail)));
  window.addEventListener("resize", redraw);
  redraw();
}

byId("cell").hidden = !run.cell?.frames.length;
buildChart();
