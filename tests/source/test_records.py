from __future__ import annotations

import pickle

import pytest

from aimms_lsp.source.records import NamedTuple


class Stock(NamedTuple):
    """Of one depot."""

    depot: str
    count: int = 0

    @property
    def is_empty(self):
        return not self.count


def test_it_behaves_as_the_one_of_typing():
    stock = Stock(count=4, depot="Oslo")
    assert (stock, stock.depot, stock.is_empty) == (("Oslo", 4), "Oslo", False)
    assert Stock("Gent") == stock._replace(depot="Gent", count=0)
    assert repr(pickle.loads(pickle.dumps(stock))) == "Stock(depot='Oslo', count=4)"


def test_an_unknown_field_is_refused():
    with pytest.raises(TypeError, match="no field size"):
        Stock("Oslo")._replace(size=1)
    with pytest.raises(TypeError, match="size"):
        Stock("Oslo", size=1)
