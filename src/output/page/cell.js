// The 3D view: the box, the surfaces and a sample of the molecules, to rotate and play.

const FRAME_MILLISECONDS = 90;
const SLICE_SHARE = 0.2;

// A parallel projection, so that one scale bar holds everywhere; z is up.
function makeCamera({ yaw, pitch, zoom }, { centre, diameter }, canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const right = [Math.cos(yaw), Math.sin(yaw), 0];
  const toward = [Math.sin(yaw) * Math.cos(pitch), -Math.cos(yaw) * Math.cos(pitch), Math.sin(pitch)];
  const up = cross(toward, right);
  const scale = (zoom * Math.min(width, height)) / diameter;
  const along = (direction, point) => dot(point, direction) - dot(centre, direction);
  const project = (point) => ({
    x: width / 2 + scale * along(right, point),
    y: height / 2 - scale * along(up, point),
    nearness: Math.min(1, Math.max(0, 0.5 + along(toward, point) / diameter)),
  });
  return { width, height, toward, scale, project };
}

function ballAround(points) {
  const most = (measure) => points.reduce((best, point) => Math.max(best, measure(point)), -Infinity);
  const centre = [0, 1, 2].map((axis) => (most((point) => point[axis]) - most((point) => -point[axis])) / 2);
  return { centre, diameter: 2 * most((point) => Math.hypot(...minus(point, centre))) };
}

// What the view is fitted to: the surfaces if they are large, else the molecules too, or else the box.
function findSubject(cell, mesh) {
  if (!mesh.points.length) return { centre: [0, 0, 0], diameter: Math.hypot(...cell.extent) };
  const molecules = [cell.frames[0], cell.frames.at(-1)].flatMap((frame) => readFrame(cell, frame));
  const surfaces = ballAround(mesh.points);
  const all = ballAround([...mesh.points, ...molecules.map(({ point }) => point)]);
  return surfaces.diameter > 0.55 * all.diameter ? surfaces : all;
}

// How much larger a long box can be shown than the ball around it, which leaves most of the view empty.
function spareRoom(camera, { extent }) {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => boxCorner(camera, extent, bits));
  const reach = (axis, size) => Math.max(...corners.map((corner) => Math.abs((2 * corner[axis]) / size - 1)));
  return Math.min(1.5, Math.max(1, 1 / Math.max(reach("x", camera.width), reach("y", camera.height))));
}

const boxCorner = (camera, extent, bits) =>
  camera.project(extent.map((side, axis) => (((bits >> axis) & 1) - 0.5) * side));

function readFrame(cell, frame) {
  const bytes = decode(frame.runs);
  const steps = 1 << cell.axisBits;
  const molecules = [];
  for (let at = 0; at + 8 <= bytes.byteLength; ) {
    const entry = entries.get(run.species.rows[bytes.getUint32(at, true)]?.id);
    const end = Math.min(at + 8 + 4 * bytes.getUint32(at + 4, true), bytes.byteLength - 3);
    for (at += 8; at < end; at += 4) {
      const place = bytes.getUint32(at, true);
      const fraction = (axis) => (((place >> (axis * cell.axisBits)) % steps) + 0.5) / steps;
      if (entry) molecules.push({ entry, point: cell.extent.map((side, axis) => (fraction(axis) - 0.5) * side) });
    }
  }
  return molecules;
}

function makeBall(colour) {
  const ball = Object.assign(document.createElement("canvas"), { width: 24, height: 24 });
  const pen = ball.getContext("2d");
  const light = pen.createRadialGradient(9, 8, 1, 12, 12, 12);
  light.addColorStop(0, css(blend(colour, WHITE, 0.65)));
  light.addColorStop(0.55, css(blend(colour, WHITE, 0.1)));
  light.addColorStop(1, css(blend(colour, BLACK, 0.3)));
  pen.fillStyle = light;
  pen.arc(12, 12, 11.5, 0, 2 * Math.PI);
  pen.fill();
  return ball;
}

function drawBox(pen, camera, extent, opacity) {
  const corner = (bits) => boxCorner(camera, extent, bits);
  pen.strokeStyle = css([140, 165, 200], opacity);
  pen.beginPath();
  for (let bits = 0; bits < 8; bits++) {
    for (const step of [1, 2, 4].filter((bit) => !(bits & bit))) {
      pen.moveTo(corner(bits).x, corner(bits).y);
      pen.lineTo(corner(bits | step).x, corner(bits | step).y);
    }
  }
  pen.stroke();
}

function drawMolecules(pen, camera, molecules, zoom) {
  const size = Math.sqrt(zoom) * Math.min(10, Math.max(4, 280 / Math.sqrt(molecules.length)));
  const reach = byId("slice").checked ? SLICE_SHARE / 2 : 1;
  const seen = molecules
    .map(({ entry, point }) => ({ entry, ...camera.project(point) }))
    .filter(({ entry, nearness }) => entry.shown && Math.abs(nearness - 0.5) < reach);
  for (const { entry, x, y, nearness } of seen.sort((a, b) => a.nearness - b.nearness)) {
    const across = size * (0.65 + 0.7 * nearness);
    pen.globalAlpha = Math.min(1, 0.25 + 1.2 * nearness);
    pen.drawImage((entry.ball ??= makeBall(entry.colour)), x - across / 2, y - across / 2, across, across);
  }
  pen.globalAlpha = 1;
  return seen.length;
}

function drawScaleBar(pen, camera) {
  const length = linearTicks(0, 350 / camera.scale)[1];
  pen.fillStyle = "#dde5f0";
  pen.font = "13px system-ui, sans-serif";
  pen.fillRect(0, camera.height - 4, length * camera.scale, 2);
  pen.fillText(length < 1 ? `${showNumber(1000 * length)} nm` : `${showNumber(length)} µm`, 0, camera.height - 11);
}

function letRotate(canvas, pose, changed) {
  const turn = (across, up) => {
    pose.yaw -= across;
    pose.pitch = Math.min(Math.PI / 2, Math.max(-Math.PI / 2, pose.pitch + up));
    changed();
  };
  let held = null;
  canvas.onpointerdown = (event) => (held = event);
  window.addEventListener("pointerup", () => (held = null));
  window.addEventListener("pointermove", (event) => {
    if (!held) return;
    turn((event.clientX - held.clientX) / 120, (event.clientY - held.clientY) / 120);
    held = event;
  });
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] }[event.key];
    if (step) turn(...step);
    return !step;
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    pose.zoom = Math.min(12, Math.max(0.5, pose.zoom * 1.1 ** -Math.sign(event.deltaY)));
    changed();
  };
}

function letPlay(slider, button, changed) {
  let timer = null;
  const step = () => {
    slider.value = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
    changed();
  };
  button.onclick = () => {
    clearInterval(timer);
    timer = timer ? null : setInterval(step, FRAME_MILLISECONDS);
    button.textContent = timer ? "Pause" : "Play";
  };
  slider.oninput = changed;
}

function buildCell(cell) {
  const [canvas, slider] = [byId("view"), byId("frame")];
  const mesh = readMesh(cell);
  const subject = findSubject(cell, mesh);
  const pose = mesh.isSlab ? { yaw: 0, pitch: 1.1, zoom: 1.05 } : { yaw: 0.5, pitch: 0.35, zoom: 1 };
  pose.zoom *= spareRoom(makeCamera(pose, subject, canvas), cell);
  const sampled = run.species.rows.some((species) => species.share < 1);
  const fields = run.species.rows.some((species) => species.form === "field");
  const what = fields ? "dots; a field's are as dense as its concentration" : `molecules${sampled ? " (a sample)" : ""}, not to scale`;
  let camera, glass;

  const draw = () => {
    const frame = cell.frames[slider.valueAsNumber];
    canvas.width = camera.width * devicePixelRatio;
    canvas.height = camera.height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    drawBox(pen, camera, cell.extent, mesh.points.length ? 0.13 : 0.3);
    pen.drawImage(glass, 0, 0);
    const count = drawMolecules(pen, camera, readFrame(cell, frame), pose.zoom);
    // Again over the molecules, which would hide a surface deep inside.
    pen.globalAlpha = 0.45;
    pen.drawImage(glass, 0, 0);
    pen.globalAlpha = 1;
    drawScaleBar(pen, camera);
    byId("clock").textContent = showTime(frame.time);
    byId("sample").textContent = `${showNumber(count)} ${what}. Drag to rotate, scroll to zoom.`;
    announce("moment", frame.time);
  };
  const aim = () => {
    camera = makeCamera(pose, subject, canvas);
    glass = paintSurfaces(mesh, camera);
    draw();
  };
  slider.value = slider.max = cell.frames.length - 1;
  letRotate(canvas, pose, aim);
  letPlay(slider, byId("play"), draw);
  byId("slice").onchange = draw;
  document.addEventListener("shown", draw);
  document.addEventListener("seek", ({ detail: time }) => {
    const gaps = cell.frames.map((frame) => Math.abs(frame.time - time));
    if (Number.isNaN(gaps[0])) return;
    slider.value = gaps.indexOf(Math.min(...gaps));
    draw();
  });
  window.addEventListener("resize", aim);
  aim();
}

if (!byId("cell").hidden) buildCell(run.cell);
