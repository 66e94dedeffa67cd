"""The examples of the public names, which doctest does not find in the modules that define them."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import graywalk as gw


def examples(name):
    thing = getattr(gw, name)
    own = thing.__globals__ if inspect.isfunction(thing) else {name: thing}
    found = doctest.DocTestFinder().find(thing, name, module=False, globs=dict(own))
    return [test for test in found if test.examples]


TESTS = [test for name in gw.__all__ for test in examples(name)]


@pytest.mark.parametrize("test", TESTS, ids=lambda test: test.name)
def test_example(test, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1])
    assert not doctest.DocTestRunner().run(test).failed


@pytest.mark.parametrize("name", [n for n in gw.__all__ if inspect.isfunction(getattr(gw, n))])
def test_each_function_has_its_arguments_result_errors_and_an_example(name):
    text = inspect.getdoc(function := getattr(gw, name))
    arguments = re.search(r"Args:\n(.*?)\n\nReturns:\n.*\n\nRaises:\n.*\n\n>>> ", text, re.S)[1]
    named = re.findall(r"\w+", " ".join(re.findall(r"^    ([*\w][\w, ]*):", arguments, re.M)))
    assert sorted(named) == sorted(inspect.signature(function).parameters)
