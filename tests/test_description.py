"""The package's description, which an index shows without the repository around it."""

import re
from importlib import metadata


def test_every_link_and_image_has_a_whole_address():
    targets = re.findall(r"\]\(([^)]*)\)", metadata.metadata("tailtiles").json["description"])
    assert targets
    assert [target for target in targets if not target.startswith("https://")] == []
