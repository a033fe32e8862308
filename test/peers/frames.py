"""Writes test/fixtures/frames with the two frame libraries: FrameCPP and FrameL.

Neither writes big-endian files here, so those are turned round below and read back by FrameL.
Needs `pip install gwframe lalsuite`.
Each file has two frames of one second at 64 Hz from GPS
1000000000.25, with one channel for each type of number; test/io/frames.test.js has the formula.
"""

import ctypes
import multiprocessing
import re
import struct
import subprocess
import zlib
from pathlib import Path

import gwframe
import lalframe
import numpy as np
from gwframe.types import Compression

FOLDER = Path(__file__).parents[1] / "fixtures" / "frames"
START, RATE, FRAMES = 1000000000.25, 64, 2
VECTOR_DATA_OFFSET = 40  # of the pointer to the samples in FrameL's FrVect


def samples(dtype: str, frame: int) -> np.ndarray:
    index = np.arange(frame * RATE, (frame + 1) * RATE)
    # Slow, so that every scheme packs it; with a constant stretch and one leap over the range.
    whole = np.where((index >= 16) & (index < 48), 7, index * index % 23 - 11)
    whole = np.where(index == 100, -32768, np.where(index == 101, 32767, whole))
    return (whole if dtype[0] == "i" else 1 + whole / 65536).astype(dtype)


def with_framecpp(scheme: str) -> None:
    path = FOLDER / f"framecpp-8-{scheme.lower().replace('_', '-')}.gwf"
    with gwframe.FrameWriter(path, Compression[scheme]) as writer:
        for number in range(FRAMES):
            frame = gwframe.Frame(START + number, 1)
            for dtype in ["i2", "i4", "i8", "f4", "f8"]:
                kind = {"i2": "adc", "f4": "sim"}.get(dtype, "proc")
                frame.add_channel(f"H1:{dtype}", samples(dtype, number), RATE, channel_type=kind)
            writer.write_frame(frame)


class FrameHead(ctypes.Structure):
    """The start of FrameL's FrameH."""

    _fields_ = [
        ("classe", ctypes.c_void_p),
        ("name", ctypes.c_char_p),
        ("run_frame_quality", ctypes.c_uint * 3),
        ("seconds", ctypes.c_uint),
        ("nanoseconds", ctypes.c_uint),
        ("leap_seconds", ctypes.c_ushort),
        ("dt", ctypes.c_double),
    ]


def with_framel(version: int, scheme: str, code: int) -> None:
    path = next((Path(lalframe.__file__).parents[1] / "lalsuite.libs").glob("libframel*"))
    library = ctypes.CDLL(str(path))

    def call(name: str, *arguments: object) -> ctypes.c_void_p:
        function = getattr(library, name)
        function.restype = ctypes.c_void_p
        return ctypes.c_void_p(function(*arguments))

    ctypes.c_int.in_dll(library, "FrFormatVersion").value = version
    file = call("FrFileONew", bytes(FOLDER / f"framel-{version}-{scheme}.gwf"), code)
    for number in range(FRAMES):
        frame = call("FrameHNew", b"test")
        head = FrameHead.from_address(frame.value or 0)
        head.seconds, head.nanoseconds, head.dt = int(START) + number, 250_000_000, 1
        for dtype, bits in {"i2": 16, "i4": 32, "f4": -32, "f8": -64}.items():
            name, values = f"H1:{dtype}".encode(), samples(dtype, number)
            maker = {"i2": "FrAdcDataNew", "f4": "FrSimDataNew"}.get(dtype, "FrProcDataNew")
            call(maker, frame, name, ctypes.c_double(RATE), ctypes.c_long(RATE), bits)
            vector = call("FrameFindVect", frame, name)
            data = ctypes.c_void_p.from_address((vector.value or 0) + VECTOR_DATA_OFFSET)
            ctypes.memmove(data, values.tobytes(), values.nbytes)
        call("FrameWrite", frame, file)
    call("FrFileOEnd", file)


Fields = list[tuple[str, str]]
TOC_CLASS = 19
SIZES = {"INT_2": 2, "INT_4": 4, "INT_8": 8, "REAL_4": 4, "REAL_8": 8}
WIDTHS = {1: 2, 2: 8, 3: 4, 4: 4, 5: 8}
DICTIONARY = {
    1: [("name", "STRING"), ("class", "INT_2U"), ("comment", "STRING")],
    2: [("name", "STRING"), ("type", "STRING"), ("comment", "STRING")],
}


def cksum(content: bytes) -> bytes:
    printed = subprocess.run("cksum", input=content, capture_output=True, check=True).stdout
    return struct.pack(">I", int(printed.split()[0]))


def turned(content: bytes, width: int) -> bytes:
    return np.frombuffer(content, f"u{width}").byteswap().tobytes()


def turned_samples(content: bytes, scheme: int, width: int) -> bytes | None:
    """As long as before, which keeps the table of contents true, or None if that cannot be."""
    if scheme not in (1, 3):
        return turned(content, width)
    packed = zlib.compress(turned(zlib.decompress(content), width), 9)
    return packed.ljust(len(content), b"\0") if len(packed) <= len(content) else None


def turned_fields(body: bytes, fields: Fields) -> tuple[bytes, dict]:
    """One structure after its common header, by the file's own dictionary."""
    out, values = bytearray(), {}
    for name, kind in fields:
        count = 1
        for extent in re.findall(r"\[(\w+)\]", kind):
            known = int(extent) if extent.isdigit() else values[extent]
            count *= 0 if known == 0xFFFFFFFF else known
        if kind.startswith("CHAR"):
            part = body[len(out) : len(out) + count]
            if name == "data":
                big = turned_samples(part, values["compress"] & 255, WIDTHS[values["type"]])
                # A vector states its own byte order, in the high byte of `compress`.
                out[-20] = big is None
                part = big or part
            out += part
            continue
        for _ in range(count):
            at = len(out)
            if kind.startswith("STRING"):
                size = int.from_bytes(body[at : at + 2], "little")
                values[name] = body[at + 2 : at + 1 + size].decode()
                out += body[at : at + 2][::-1] + body[at + 2 : at + 2 + size]
            elif kind.startswith("PTR"):
                out += body[at : at + 2][::-1] + body[at + 2 : at + 6][::-1]
            else:
                size = next(size for prefix, size in SIZES.items() if kind.startswith(prefix))
                values[name] = int.from_bytes(body[at : at + size], "little")
                out += body[at : at + size][::-1]
    return bytes(out) + body[len(out) :], values


def contents_of_version_6(version_8: Fields) -> Fields:
    """Version 6 does not describe its FrTOC in full. Past the simulated data it is empty here."""
    fields = [field for field in version_8 if "nTotalStat" not in field[0] + field[1]]
    return fields[: [name for name, _ in fields].index("positionSim") + 1]


def to_big_endian(name: str, contents: Fields | None) -> Fields:
    """Takes the fields of FrTOC in place of the file's own, and returns those that it used."""
    source = (FOLDER / f"{name}.gwf").read_bytes()
    version, classes, latest = source[5], dict(DICTIONARY), 0
    marks = [source[a:b][::-1] for a, b in [(12, 14), (14, 18), (18, 26), (26, 30), (30, 38)]]
    out = source[:12] + b"".join(marks) + source[38:40]
    layout = "QBBI" if version == 8 else "QHI"
    while len(out) < len(source):
        head = struct.unpack_from("<" + layout, source, len(out))
        fields = contents if contents and head[-2] == TOC_CLASS else classes[head[-2]]
        body, values = turned_fields(source[len(out) + 14 : len(out) + head[0]], fields)
        if head[-2] == 1:
            latest, classes[values["class"]] = values["class"], []
        elif head[-2] == 2:
            classes[latest].append((values["name"], values["type"]))
        whole = struct.pack(">" + layout, *head) + body
        if version == 8 and len(out) + len(whole) < len(source):
            whole = whole[:-4] + cksum(whole[:-4])
        out += whole
    if version == 8:
        out = out[:-12] + cksum(out[:40])
        out += cksum(out[-38:])
        out += cksum(out)
    else:
        out = out[:-12] + cksum(out[:-12] + bytes(4) + out[-8:]) + out[-8:]
    path = FOLDER / f"{name}-big-endian.gwf"
    path.write_bytes(out)
    file = lalframe.FrFileOpenURL(str(path))
    for dtype, kind in {"i2": "INT2", "i4": "INT4", "f4": "REAL4", "f8": "REAL8"}.items():
        series = getattr(lalframe, f"FrFileRead{kind}TimeSeries")(file, f"H1:{dtype}", 1)
        assert np.array_equal(series.data.data, samples(dtype, 1)), (name, dtype)
    return contents or classes[TOC_CLASS]


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for framecpp_scheme in ["RAW", "DIFF_GZIP", "ZERO_SUPPRESS_WORD_8"]:
        with_framecpp(framecpp_scheme)
    for framel_scheme, framel_code in {"diff-gzip": 3, "zero-suppress": 8}.items():
        for format_version in [6, 8]:
            # FrameL keeps the dictionary of the first version that a process uses.
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                pool.apply(with_framel, (format_version, framel_scheme, framel_code))
        toc = to_big_endian(f"framel-8-{framel_scheme}", None)
        to_big_endian(f"framel-6-{framel_scheme}", contents_of_version_6(toc))
