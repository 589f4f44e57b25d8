"""Takes a checkpoint apart and puts it together again, as docs/checkpoint-format.md describes it."""

import struct
import zlib

JOB = 2**64 - 1
FIRST_CHOICES = (JOB, 3)
RUN_CHOICES = 2**32 - 1


def read(path):
    """The records, by (run, part)."""
    content = path.read_bytes()
    index, count = struct.unpack_from("<QQ", content, 12)
    entries = (struct.unpack_from("<QIIQQ", content, index + 32 * n) for n in range(count))
    return {(run, part): content[offset : offset + length] for run, part, _, offset, length in entries}


def write(path, records):
    body, index = b"", b""
    for (run, part), record in records.items():
        index += struct.pack("<QIIQQ", run, part, zlib.crc32(record), 36 + len(body), len(record))
        body += record
    header = path.read_bytes()[:12] + struct.pack("<QQI", 36 + len(body), len(records), zlib.crc32(index))
    path.write_bytes(header + struct.pack("<I", zlib.crc32(header)) + body + index)


def block(content):
    return struct.pack("<Q", len(content)) + content


def split_choices(record):
    """(version, essential, content), by name."""
    choices = {}
    while record:
        (length,) = struct.unpack_from("<Q", record)
        version, essential, size = struct.unpack_from("<IIQ", record, 8 + length)
        choices[record[8 : 8 + length].decode()] = (version, essential, record[24 + length : 24 + length + size])
        record = record[24 + length + size :]
    return choices


def join_choices(choices):
    return b"".join(
        block(name.encode()) + struct.pack("<II", version, essential) + block(content)
        for name, (version, essential, content) in choices.items()
    )
