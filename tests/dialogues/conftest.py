import pytest

from frpexp.text.documents import read_document


@pytest.fixture
def stripped(examples):
    """An example's content without some keys, wherever they stand."""

    def strip(name, *keys):
        content = read_document(examples / f"{name}.yaml")
        for item in (content, *content["objectives"], *content["constraints"]):
            for key in keys:
                item.pop(key, None)
        return content

    return strip
