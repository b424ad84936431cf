import pytest


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes, by default under a name that says nothing of the format."""

    def save(content, name="mes données (2)"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
