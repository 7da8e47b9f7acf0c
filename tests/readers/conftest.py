import warnings

import pytest

from nx_labeltsp import read_graph


@pytest.fixture(autouse=True)
def ordinary_files_do_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        yield


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **options):
        path = tmp_path / "case.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graph(str(path), **options)

    return write_and_read
