"""The examples of the public names, which doctest does not find in the modules that define them."""

import doctest
import inspect

import pytest

import graywalk as gw


def examples(name):
    thing = getattr(gw, name)
    own = thing.__globals__ if inspect.isfunction(thing) else {name: thing}
    found = doctest.DocTestFinder().find(thing, name, module=False, globs=dict(own))
    return [test for test in found if test.examples]


TESTS = [test for name in gw.__all__ for test in examples(name)]


@pytest.mark.parametrize("test", TESTS, ids=lambda test: test.name)
def test_example(test):
    assert not doctest.DocTestRunner().run(test).failed


def test_every_family_has_an_example():
    assert set(gw._FAMILIES) <= {test.name for test in TESTS}
