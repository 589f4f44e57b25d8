// The surfaces between compartments, drawn like glass: clear where they face the eye, and bright at
// their rims. Glass needs no sorting by depth, and a plain canvas works where WebGL does not.

const GLASS = [[110, 170, 255], [255, 200, 130], [130, 235, 200], [225, 160, 255]];
const MOST_OUTLINED = 8000;

function decode(base64) {
  return new DataView(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);
}

function decodeRecords(base64, length) {
  const bytes = decode(base64);
  return Array.from({ length: bytes.byteLength / 2 / length }, (_, record) =>
    Array.from({ length }, (_, n) => bytes.getUint16(2 * (record * length + n), true)),
  );
}

const minus = (a, b) => a.map((value, n) => value - b[n]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

// Points are in µm from the middle of the box.
function readMesh(cell) {
  const points = decodeRecords(cell.vertices, 3).map((point) =>
    point.map((value, axis) => (value / 65535 - 0.5) * cell.extent[axis]),
  );
  const sums = points.map(() => [0, 0, 0]);
  const records = decodeRecords(cell.quads, 6);
  const pairs = [...new Set(records.map((record) => `${record.slice(4)}`))];
  const quads = records.map((record) => {
    const corners = record.slice(0, 4);
    const [a, b, c, d] = corners.map((corner) => points[corner]);
    const normal = cross(minus(c, a), minus(d, b));
    for (const corner of corners) sums[corner] = sums[corner].map((value, axis) => value + normal[axis]);
    return { corners, colour: GLASS[pairs.indexOf(`${record.slice(4)}`) % GLASS.length] };
  });
  const normals = sums.map((sum) => sum.map((value) => value / (Math.hypot(...sum) || 1)));
  return { points, normals, quads, isSlab: cell.extent[2] < 0.2 * Math.min(cell.extent[0], cell.extent[1]) };
}

// Adds a triangle's light to `sums`, which holds red, green, blue and opacity for each pixel.
function shadeTriangle({ sums, width, height }, a, b, c, colour) {
  const area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
  const left = Math.max(0, Math.ceil(Math.min(a.x, b.x, c.x)));
  const right = Math.min(width - 1, Math.max(a.x, b.x, c.x));
  const bottom = Math.min(height - 1, Math.max(a.y, b.y, c.y));
  for (let y = Math.max(0, Math.ceil(Math.min(a.y, b.y, c.y))); area && y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const u = ((b.x - x) * (c.y - y) - (c.x - x) * (b.y - y)) / area;
      const v = ((c.x - x) * (a.y - y) - (a.x - x) * (c.y - y)) / area;
      if (u < 0 || v < 0 || u + v >= 1) continue;
      const rim = 1 - Math.abs(u * a.facing + v * b.facing + (1 - u - v) * c.facing);
      const opacity = 0.05 + 0.36 * rim * rim * rim;
      const at = 4 * (y * width + x);
      for (let n = 0; n < 3; n++) sums[at + n] += opacity * colour[n];
      sums[at + 3] += opacity;
    }
  }
}

// The walls in a slab are too low to be seen as glass.
function outline(pen, quads, seen) {
  pen.lineWidth = 1.5;
  for (const { corners, colour } of quads) {
    pen.strokeStyle = css(colour, 0.3);
    pen.beginPath();
    for (const corner of corners) pen.lineTo(seen[corner].x, seen[corner].y);
    pen.stroke();
  }
}

function paintSurfaces(mesh, camera) {
  const { width, height } = camera;
  const target = { sums: new Float32Array(4 * width * height), width, height };
  const seen = mesh.points.map((point, n) => ({
    ...camera.project(point),
    facing: dot(mesh.normals[n], camera.toward),
  }));
  for (const { corners, colour } of mesh.quads) {
    shadeTriangle(target, seen[corners[0]], seen[corners[1]], seen[corners[2]], colour);
    shadeTriangle(target, seen[corners[2]], seen[corners[3]], seen[corners[0]], colour);
  }
  const image = new ImageData(width, height);
  for (let at = 0; at < image.data.length; at += 4) {
    const opacity = target.sums[at + 3];
    if (!opacity) continue;
    for (let n = 0; n < 3; n++) image.data[at + n] = target.sums[at + n] / opacity;
    image.data[at + 3] = 255 * (1 - Math.exp(-opacity));
  }
  const layer = Object.assign(document.createElement("canvas"), { width, height });
  layer.getContext("2d").putImageData(image, 0, 0);
  if (mesh.isSlab && mesh.quads.length <= MOST_OUTLINED) outline(layer.getContext("2d"), mesh.quads, seen);
  return layer;
}
