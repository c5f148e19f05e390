"""The compressor that a file's suffix asks for."""

from __future__ import annotations

import os
from typing import Protocol

from pyksat import _core


class Compressor(Protocol):
    def compress(self, data: bytes, /) -> bytes: ...

    def flush(self) -> bytes: ...


def compressor_for(name: str) -> Compressor | None:
    """The levels are low, since a proof is written while the search waits."""
    suffix = os.path.splitext(name)[1].lower()
    if suffix == ".gz":
        import zlib

        return zlib.compressobj(3, wbits=16 + zlib.MAX_WBITS)
    if suffix == ".bz2":
        import bz2

        return bz2.BZ2Compressor()
    if suffix in (".xz", ".lzma"):
        import lzma

        return lzma.LZMACompressor(lzma.FORMAT_XZ if suffix == ".xz" else lzma.FORMAT_ALONE, preset=1)
    return _Zstd() if suffix in (".zst", ".zstd") else None


class _Zstd:
    """One frame for each megabyte."""

    def __init__(self) -> None:
        self._waiting = bytearray()

    def compress(self, data: bytes) -> bytes:
        self._waiting += data
        return self.flush() if len(self._waiting) >= 1 << 20 else b""

    def flush(self) -> bytes:
        data, self._waiting = bytes(self._waiting), bytearray()
        return _core.zstd_frame(data)
