"""Faults that the fuzzers found, in their smallest form."""

import math
import struct
import unittest
import zlib

from support import program, sedml


def resealed(content):
    """A checkpoint with its checksums made right; docs/checkpoint-format.md gives the places."""
    data = bytearray(content)
    (index,) = struct.unpack_from("<Q", data, 12)
    for entry in range(index, len(data), 32):
        offset, length = struct.unpack_from("<QQ", data, entry + 16)
        struct.pack_into("<I", data, entry + 12, zlib.crc32(data[offset : offset + length]))
    struct.pack_into("<I", data, 28, zlib.crc32(data[index:]))
    struct.pack_into("<I", data, 32, zlib.crc32(data[:32]))
    return bytes(data)


class Checkpoints(program.Case):
    def test_a_saved_stop_of_a_rate_rule_in_a_model_without_one_is_damage(self):
        saved = self.folder / "saved"
        program.run(self.write(sedml.DECAY), "-t", 1, "--solver", "ssa", "--checkpoint", saved)
        never = struct.pack("<3d", math.inf, math.inf, math.inf)
        sound = saved.read_bytes()
        program.output("resume", self.write(resealed(sound), "sound"), "-t", 2)
        for stop in (math.nan, 1.5):
            changed = resealed(sound.replace(never, never[:16] + struct.pack("<d", stop), 1))
            self.assert_fails(3, "damaged", "resume", self.write(changed, "changed"), "-t", 2)


if __name__ == "__main__":
    unittest.main()
