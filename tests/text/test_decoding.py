import gzip
import tracemalloc

import pytest

from frpexp.core import limits
from frpexp.core.errors import InputError, InputWarning
from frpexp.text.decoding import read_text

TEXT = "name: café\nsense: max\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (path := tmp_path / "my données.txt").write_bytes(content)
        return path

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_line_ends_and_gzip_give_the_same_text(saved, encoding, line_end, pack):
    assert read_text(saved(pack(TEXT.replace("\n", line_end).encode(encoding)))) == TEXT


def test_a_code_page_is_read_and_the_guess_is_shown(saved):
    with pytest.warns(InputWarning, match="Windows-1252; if line 1 is not 'name: café'"):
        assert read_text(saved(TEXT.encode("cp1252"))) == TEXT


def test_one_stray_byte_does_not_spoil_the_utf8_around_it(saved):
    with pytest.warns(InputWarning):
        assert read_text(saved("≤ ".encode() + "é".encode("cp1252"))) == "≤ é"


def test_a_code_fence_is_dropped_and_line_numbers_hold(saved):
    assert read_text(saved(f"```yaml\n{TEXT}```\n".encode())) == "\n" + TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "gzip file is truncated"),
        (TEXT.encode("utf-16")[:-1], "truncated or damaged UTF-16"),
        (b"PK\x03\x04\x14\x00", "Excel workbook"),
        (b"1 2\n3\x00\x00\x00", "line 2 has a NUL"),
    ],
)
def test_what_is_not_text_is_named(saved, content, cause):
    with pytest.raises(InputError, match=f"my données.txt: .*{cause}"):
        read_text(saved(content))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="a folder"):
        read_text(tmp_path)


def test_a_file_past_the_limit_is_refused_by_its_size(saved):
    with saved(b"").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(stream.name)


def test_gzip_past_the_limit_is_refused_without_being_held(saved, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 30 << 20)
    path = saved(gzip.compress(b"1" * (1 << 20)) * 31)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="larger than the limit"):
            read_text(path)
        assert tracemalloc.get_traced_memory()[1] < 10 << 20
    finally:
        tracemalloc.stop()
