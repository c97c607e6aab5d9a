"""From bytes to text."""

import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aimms_lsp.source.encoding import SourceError, codec_name, decode

IBM = (37, 273, 424, 437, 500, 775, 850, 852, 855, 857, *range(860, 867), 869, 1026)
READ = [
    *["ASMO-708", "BIG5", "CP737", "CP875", "CP932", "CP949", "EUC-CN", "EUC-JP", "GB2312", "UTF8"],
    *["GB18030", "ISO-2022-KR", "JOHAB", "KOI8-R", "KOI8-U", "US-ASCII", "UTF-16BE", "UTF-16LE"],
    *["UTF-32BE", "UTF-32LE", *(f"IBM{page:03}" for page in IBM)],
    *(f"ISO-8859-{part}" for part in (*range(1, 8), 9, 13, 15)),
    *(f"WINDOWS-{page}" for page in (874, *range(1250, 1259))),
]
REFUSED = [f"IBM{n}" for n in (277, 278, 280, 284, 285, 290, 297, 420, 423, 870, 871, 880, 905)]
PLACES = "Malmö Łódź Αθήνα Москва עכו دبي ภูเก็ต 東京 北京 서울"


@pytest.mark.parametrize("name", READ)
def test_each_encoding_that_aimms_names_is_read(name):
    codec = codec_name(name)
    text = f"S := '{PLACES}' ;".encode(codec, "ignore").decode(codec)
    read, encoding = decode(text.encode(codec), usual=codec)
    assert (read, encoding.name, encoding.expected) == (text, codec, None)


@pytest.mark.parametrize("name", REFUSED)
def test_or_refused_by_name(name):
    with pytest.raises(SourceError, match=name):
        decode(b"\xc1\x5e", usual=codec_name(name.lower()))
    assert decode(codecs.BOM_UTF8 + b"A", usual=codec_name(name))[0] == "A"


@pytest.mark.parametrize(
    ("text", "saved", "usual"),
    [
        ("Malmö", "utf-8", "cp1252"),
        ("Ávila", "utf-8", "cp1252"),
        ("Łódź", "utf-8", "cp1250"),
        ("東京", "utf-8", "cp932"),
        ("Malmö", "utf-8", "ascii"),
        ("Malmö", "cp1252", "utf-8"),
        ("Oslo", "utf-8", "utf-16-le"),
        ("Oslo", "utf-8", "cp037"),
        ("Oslo", "utf-16-le", "utf-8"),
    ],
)
def test_a_file_in_another_encoding_is_read_as_it_was_saved(text, saved, usual):
    assert decode(text.encode(saved), usual=usual) == (text, (saved, b"", usual))


@pytest.mark.parametrize(("text", "usual"), [("联通", "gb2312"), ("Fuß“ à é", "cp1252")])
def test_what_happens_to_look_like_utf_8(text, usual):
    assert decode(text.encode(usual), usual=usual) == (text, (usual, b"", None))


def test_a_mark_and_the_user_have_the_last_word():
    assert decode("ö".encode("utf-8-sig"), usual="cp1252")[1].expected is None
    assert decode("ö".encode(), "cp1252", "utf-8") == ("Ã¶", ("cp1252", b"", None))


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
def test_a_refusal_names_the_byte_and_its_place(mark):
    with pytest.raises(SourceError, match="UTF-8: see byte 0xE9 at line 2, column 3"):
        decode(mark + "ö\r\nöö".encode() + b"\xe9;", "utf-8")


@given(
    st.lists(
        st.sampled_from([b"a", b"\n", b"\xe9", b"\x81", b"\xc3", "ö".encode(), "東".encode()])
    ),
    st.sampled_from([None, "utf-8", "cp1252", "cp1250", "ascii"]),
)
def test_whatever_is_read_is_written_back_as_it_came(pieces, usual):
    text, encoding = decode(b"".join(pieces), usual=usual)
    assert encoding.encode(text) == b"".join(pieces)
