import pytest

import sage_rank1


@pytest.fixture(autouse=True)
def default_options():
    yield
    sage_rank1.options._reset()
