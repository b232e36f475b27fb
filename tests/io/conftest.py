import pytest

import spdecore as sc


@pytest.fixture
def read(tmp_path):
    """`read_field` of a file with these contents."""

    def read_contents(contents, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return sc.read_field(path, **options)

    return read_contents
