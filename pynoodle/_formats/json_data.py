"""A model's data as one JSON object."""

from pynoodle._formats.json_document import JsonDocument
from pynoodle._formats.passage import Passage
from pynoodle._formats.values import data_from
from pynoodle._model.data import Datum


def parse_json(source: Passage) -> dict[str, Datum]:
    """Give one field for each key."""
    document = JsonDocument(source)
    if not isinstance(document.content, dict):
        raise source.error('expected a JSON object, such as {"n": 8}', 0)
    return data_from(document.content, document.error)
