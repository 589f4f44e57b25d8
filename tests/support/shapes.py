"""Writes meshes and TIFF stacks."""

import math
import struct
import zlib

CUBE_QUADS = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]


def cube(side=2, corner=(0, 0, 0)):
    """Vertices and faces, as all meshes here."""
    return [tuple(corner[axis] + side * (n >> axis & 1) for axis in range(3)) for n in range(8)], CUBE_QUADS


def globe(radius, rings):
    """A sphere of 4 * rings^2 triangles. Its poles and its seam repeat vertices, which differ by rounding."""
    width = 2 * rings + 1
    angles = [(math.pi * i / rings, math.pi * j / rings) for i in range(rings + 1) for j in range(width)]
    points = [(math.sin(a) * math.cos(b), math.sin(a) * math.sin(b), math.cos(a)) for a, b in angles]
    starts = [i * width + j for i in range(rings) for j in range(width - 1)]
    return [tuple(radius * x for x in point) for point in points], [
        (n, n + width, n + width + 1, n + 1) for n in starts
    ]


def prism(outline, height):
    """Its ends are single polygons."""
    count = len(outline)
    walls = [(n, (n + 1) % count, (n + 1) % count + count, n + count) for n in range(count)]
    ends = [tuple(range(count)), tuple(range(count, 2 * count))]
    return [(x, y, z) for z in (0, height) for x, y in outline], walls + ends


def joined(first, second):
    shift = len(first[0])
    return first[0] + second[0], [*first[1], *(tuple(n + shift for n in face) for face in second[1])]


def triangles(mesh):
    points, faces = mesh
    return [(points[face[0]], points[b], points[c]) for face in faces for b, c in zip(face[1:], face[2:], strict=False)]


def words(numbers):
    return " ".join(map(repr, numbers))


def stl_text(mesh):
    loops = ("".join(f"  vertex {words(point)}\n" for point in corners) for corners in triangles(mesh))
    facets = "".join(f"facet normal 0 0 0\n outer loop\n{loop} endloop\nendfacet\n" for loop in loops)
    return f"solid a vertex\n{facets}endsolid a vertex\n".encode()


def stl_binary(mesh):
    facets = [struct.pack("<12fH", 0, 0, 0, *a, *b, *c, 0) for a, b, c in triangles(mesh)]
    return b"solid, though it is binary".ljust(80) + struct.pack("<I", len(facets)) + b"".join(facets)


def obj(mesh):
    points, faces = mesh
    lines = ["# a mesh", "o cell", *(f"v {words(point)}" for point in points), "vn 0 0 1"]
    # Every other face counts its vertices from the end.
    corners = ([n - len(points) if odd % 2 else n + 1 for n in face] for odd, face in enumerate(faces))
    return "\n".join([*lines, *("f " + " ".join(f"{n}//1" for n in face) for face in corners)]).encode()


def ply(mesh, encoding="ascii"):
    points, faces = mesh
    head = (
        f"ply\nformat {encoding} 1.0\ncomment a mesh\nelement vertex {len(points)}\nproperty uchar red\n"
        "property float x\nproperty float y\nproperty double z\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nproperty short part\nend_header\n"
    )
    rows = [("Bffd", (10, *point)) for point in points]
    rows += [(f"B{len(face)}ih", (len(face), *face, -1)) for face in faces]
    if encoding == "ascii":
        return (head + "".join(words(row) + "\n" for _, row in rows)).encode()
    order = ">" if "big" in encoding else "<"
    return head.encode() + b"".join(struct.pack(order + layout, *row) for layout, row in rows)


def voxels(size, label):
    """Slices of rows of samples, from a function of each one's middle in pixels from the image's middle."""
    x, y, z = ([n + 0.5 - count / 2 for n in range(count)] for count in size)
    return [[[label(i, j, k) for i in x] for j in y] for k in z]


def imagej(unit="micron", **entries):
    return "ImageJ=1.54f\n" + "".join(f"{key}={value}\n" for key, value in {"unit": unit, **entries}.items())


def ome(**attributes):
    pixels = " ".join(f'{key}="{value}"' for key, value in attributes.items())
    return f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image><Pixels {pixels}/></Image></OME>'


def tiff(slices, *, bits=8, order="<", deflate=False, tile=None, description="", per_unit=1, tags=None):
    """`tile` is the edge of one tile that covers a slice. `tags` overrides entries that are single numbers."""
    content = bytearray((b"II*\0" if order == "<" else b"MM\0*") + bytes(4))
    link = 4

    def append(data):
        content.extend(data + bytes(len(data) % 2))
        return len(content) - len(data) - len(data) % 2

    for rows in slices:
        width, height = len(rows[0]), len(rows)
        padded = [[*row, *[0] * (tile - width)] for row in rows] + [[0] * tile] * (tile - height) if tile else rows
        data = b"".join(struct.pack(f"{order}{len(row)}{'H' if bits == 16 else 'B'}", *row) for row in padded)
        data = zlib.compress(data) if deflate else data
        numbers = {256: width, 257: height, 258: bits, 259: 8 if deflate else 1, 262: 1}
        at = append(data)
        numbers |= {322: tile, 323: tile, 324: at, 325: len(data)} if tile else {273: at, 278: height, 279: len(data)}
        entries = {tag: (4, 1, number) for tag, number in (numbers | (tags or {})).items()}
        entries[282] = entries[283] = (5, 1, append(struct.pack(order + "II", round(per_unit * 1e6), 10**6)))
        if description and link == 4:
            entries[270] = (2, len(description.encode()) + 1, append(description.encode() + b"\0"))
        table = b"".join(struct.pack(order + "HHII", tag, *entries[tag]) for tag in sorted(entries))
        struct.pack_into(order + "I", content, link, append(struct.pack(order + "H", len(entries)) + table + bytes(4)))
        link = len(content) - 4
    return bytes(content)
