"""Each reader is held to its own library's forward pass."""

import gzip
import pickle
import sys
import warnings

import numpy as np
import onnx
import pandas as pd
import pytest
from onnx import TensorProto, helper, numpy_helper
from onnx.reference import ReferenceEvaluator
from oracles.network_examples import gaussian, run

import graywalk as gw

RNG = np.random.default_rng(0)
LAYERS = gaussian([2, 5, 4, 3])


def outputs(code, points):
    maps = (code.affine(row) for row in code.locate(points).tolist())
    return np.array([matrix @ point + constant for (matrix, constant), point in zip(maps, points)])


def agrees(network, size, forward):
    points = np.random.default_rng(1).uniform(-1, 1, (12, size)).astype(np.float32).astype(float)
    code = gw.linear_regions(network, gw.box([-1] * size, 1))
    expected = np.reshape(forward(points), (len(points), -1))
    return code.size > 1 and np.allclose(outputs(code, points), expected, atol=1e-4)


def graph(shape, *steps, version=17):
    """Each step is an operator, its inputs and its attributes. None is the last result."""
    nodes, constants, last = [], [], "x"
    for k, (kind, *inputs) in enumerate(steps):
        attributes = inputs.pop() if inputs and isinstance(inputs[-1], dict) else {}
        names = []
        for given in inputs or [None]:
            names.append(
                last if given is None else given if isinstance(given, str) else f"c{len(constants)}"
            )
            if not (given is None or isinstance(given, str)):
                array = np.asarray(given)
                array = array.astype(np.float32) if array.dtype.kind == "f" else array
                constants.append(numpy_helper.from_array(array, names[-1]))
        nodes.append(helper.make_node(kind, names, [last := f"t{k}"], f"step{k}", **attributes))
    ends = (
        helper.make_tensor_value_info(*own)
        for own in [("x", TensorProto.FLOAT, shape), (last, TensorProto.FLOAT, None)]
    )
    made = helper.make_graph(nodes, "g", *([end] for end in ends), constants)
    return helper.make_model(made, opset_imports=[helper.make_opsetid("", version)])


def normal(*shape):
    return RNG.normal(size=shape)


RELU = ("Relu",)
GRAPHS = {
    "Gemm": graph(
        ["N", 2],
        ("Gemm", None, normal(4, 2), normal(4), {"transB": 1}),
        RELU,
        ("Gemm", None, normal(4, 3), normal(1, 3), {"alpha": 0.5, "beta": -2.0}),
        ("LeakyRelu",),
        ("Gemm", None, normal(3, 2)),
    ),
    "as in ACAS Xu": graph(
        [1, 1, 1, 3],
        ("Sub", None, normal(1, 1, 1, 3) / 4),
        ("Flatten",),
        ("MatMul", None, normal(3, 4)),
        ("Add", normal(4), None),
        RELU,
        ("MatMul", None, normal(4, 2)),
        ("Add", None, normal(2)),
    ),
    "a column": graph(
        [2, 1],
        ("MatMul", normal(4, 2), None),
        ("Add", None, normal(4, 1)),
        ("LeakyRelu", None, {"alpha": 0.3}),
        ("Gemm", normal(4, 2), None, {"transA": 1}),
        RELU,
    ),
    "a vector": graph(
        [2], RELU, ("MatMul", normal(3, 2), None), RELU, RELU, ("MatMul", None, normal(3))
    ),
    "channels": graph(
        ["N", 2, 2],
        ("BatchNormalization", None, normal(2), normal(2), normal(2), normal(2) ** 2),
        ("PRelu", None, normal(2, 1)),
        ("Div", None, normal(2)),
        ("Reshape", None, [0, -1]),
        ("Dropout",),
        ("Sub", 1.5, None),
        ("Mul", normal(4), None),
        ("Neg",),
        ("Cast", None, {"to": TensorProto.FLOAT}),
        ("Unsqueeze", None, [1]),
        ("Identity",),
        ("MatMul", None, normal(4, 2)),
    ),
    "a computed shape": graph(
        ["N", 1, 2],
        ("Shape",),
        ("Gather", None, [0]),
        ("Concat", None, [-1], {"axis": 0}),
        ("Reshape", "x", None),
        ("Transpose", normal(3, 2)),
        ("MatMul", "t3", None),
        RELU,
    ),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_onnx_against_its_evaluator(name, tmp_path):
    model = GRAPHS[name]
    onnx.save(model, tmp_path / "net.onnx")
    shape = [size.dim_value or 1 for size in model.graph.input[0].type.tensor_type.shape.dim]
    evaluator = ReferenceEvaluator(model)

    def forward(points):
        return [evaluator.run(None, {"x": x.astype("f").reshape(shape)})[0] for x in points]

    assert agrees(tmp_path / "net.onnx", np.prod(shape), forward)
    assert agrees(model, np.prod(shape), forward)


def test_onnx_with_external_data_and_a_last_softmax(tmp_path):
    model = graph([1, 2], ("MatMul", None, normal(2, 3)), RELU, ("Softmax",))
    onnx.save(
        model, tmp_path / "a.onnx", save_as_external_data=True, size_threshold=0, location="w"
    )
    with pytest.warns(gw.GraywalkWarning, match=r"node 2 'step2' \(Softmax\) .* is left off"):
        assert gw.linear_regions(tmp_path / "a.onnx").size == 6
    (tmp_path / "w").unlink()
    with pytest.raises(gw.InputError, match="no whole ONNX model"):
        gw.linear_regions(tmp_path / "a.onnx")


@pytest.mark.parametrize(
    "steps, message",
    [
        ([RELU, ("Tanh",)], r"node 1 'step1' \(Tanh\) of the model cannot be read"),
        ([("Conv", None, normal(1, 1, 1))], r"\(Conv\)"),
        ([("Sigmoid",), RELU], "may only come last"),
        ([RELU, ("Add", None, "x")], "branches"),
        ([("Mul", None, None)], "branches"),
        ([("Div", 1.0, None)], r"\(Div\)"),
        ([("Div", None, 0.0)], "divides by zero"),
        ([("Add", None, normal(3, 2))], "spreads"),
        ([("Add", None, normal(3))], "malformed"),
        ([("Add", None, "missing")], "nothing before it defines"),
        ([("MatMul", None, normal(3, 2))], "takes 3 inputs, but is given 2"),
        ([("MatMul", None, np.full((2, 2), np.nan))], "node 0 .* has nan"),
        ([("Cast", None, {"to": TensorProto.INT32})], r"\(Cast\)"),
        ([("Dropout", None, 0.5, True)], "training mode"),
        ([RELU, ("Shape",)], "must have just its last result"),
    ],
)
def test_onnx_refusals(steps, message):
    with pytest.raises(gw.InputError, match=message):
        gw.linear_regions(graph([1, 2], *steps))


def test_damaged_files_and_pickles(saved):
    data = GRAPHS["Gemm"].SerializeToString()
    for end in range(0, len(data) - 8, 13):
        with pytest.raises(gw.InputError):
            gw.linear_regions(saved(data[:end], "net.onnx"))
    with pytest.raises(gw.InputError, match="a pickle or an archive"):
        gw.linear_regions(saved(pickle.dumps(LAYERS), "net.pkl"))
    with pytest.raises(gw.InputError, match="does not say the size"):
        gw.linear_regions(graph(["N", "M"], RELU))
    with pytest.raises(TypeError, match="a network is"):
        gw.linear_regions({"0.weight": 1})


def test_without_onnx(saved, monkeypatch):
    path = saved(GRAPHS["Gemm"].SerializeToString(), "net.onnx")
    gw.linear_regions(path)
    monkeypatch.setitem(sys.modules, "onnx", None)
    monkeypatch.delitem(sys.modules, "graywalk.networks.readers.onnx_graphs")
    monkeypatch.delattr("graywalk.networks.readers.onnx_graphs")
    with pytest.raises(gw.MissingExtraError, match="onnx extra"):
        gw.linear_regions(path)


def nnet_text():
    lines = [[3, 2, 3, 5], [2, 5, 4, 3], [0], [-1, -2], [1, 2], [0.25, -0.5, 7], [3, 0.7, 10]]
    for weights, biases in LAYERS:
        lines += [*weights.tolist(), *biases[:, None].tolist()]
    return "// a comment\n" + "".join(",".join(map(repr, line)) + ",\n" for line in lines)


def test_nnet_with_its_normalisation(saved):
    def forward(points):
        return 10 * run(LAYERS, (points - [0.25, -0.5]) / [3, 0.7])[1] + 7

    text = nnet_text()
    for content in (
        text,
        text.replace(",\n", "\r\n").encode("utf-16"),
        gzip.compress(text.encode()),
    ):
        assert agrees(saved(content, "net.nnet"), 2, forward)
    with pytest.warns(gw.GraywalkWarning, match=r"clips input 0 to the range from -1\.0 to 1\.0"):
        gw.linear_regions(saved(text), gw.box([-2, -2], 2))


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("3,2,3,5,", "3,2,3,", "line 2: the header of a .nnet file should be 4 numbers, not 3"),
        ("2,5,4,3,", "2,5,4,1,", "line 3: the widths run from 2 to 1"),
        ("2,5,4,3,", "2,5.5,4,3,", "whole numbers"),
        ("2,5,4,3,", "2,4,4,3,", "line 13: bias 0 of layer 0 should be 1 numbers"),
        ("3,0.7,10", "3,0,10", "line 8, with the ranges, divides by zero"),
        ("3,0.7,10", "3,nan,10", "line 8: 'nan' in the ranges is no finite number"),
        ("", "", "there is more after the last layer"),
    ],
)
def test_nnet_refusals(old, new, message, saved):
    with pytest.raises(gw.InputError, match=message):
        gw.linear_regions(saved(nnet_text().replace(old, new) + "1,\n" * (not old)))
    with pytest.raises(gw.InputError, match="ends before bias 2 of layer 2"):
        gw.linear_regions(saved(nnet_text().rsplit("\n", 2)[0]))


def test_the_command(graywalk, saved):
    saved(nnet_text(), "net.nnet")
    code = gw.linear_regions(
        saved(GRAPHS["Gemm"].SerializeToString(), "a.onnx"), gw.box([-1, 0], 1)
    )
    lines = graywalk("list", "linear-regions", "a.onnx", "--box", "-1,0", "1").out.split()
    assert lines == ["".join("-+"[sign > 0] for sign in x) for x in code]
    assert (
        graywalk("count", "linear-regions", "-", "--box", "-1", "1", stdin=nnet_text().encode())
        .out.strip()
        .isdigit()
    )
    points = graywalk("list", "linear-regions", "a.onnx", "--box", "-1,0", "1", "--points").out
    assert np.array_equal(code.locate(np.loadtxt(points.splitlines())), np.asarray(code))
    for arguments, message in [
        (("list", "net.nnet", "--box", "0,0,0", "1"), "3 numbers, for 2 coordinates"),
        (("list", "a.onnx", "--flips"), "no flips"),
        (("list", "a.onnx", "--near"), "does not apply"),
        (("count", "a.onnx", "--up-to-symmetry"), ""),
        (("count", "nothing.onnx"), "cannot read"),
    ]:
        done = graywalk(arguments[0], "linear-regions", *arguments[1:])
        assert done.returncode == 2 and message in done.err


def test_scikit_learn():
    from sklearn import preprocessing
    from sklearn.neural_network import MLPClassifier, MLPRegressor
    from sklearn.pipeline import make_pipeline

    points = normal(60, 2) * [0.1, 0.3] + 0.1
    sizes = {"hidden_layer_sizes": (5, 4), "max_iter": 5, "random_state": 0}

    def fitted(model, target=points[:, 0] ** 2, data=points):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return model.fit(data, target)

    model = fitted(MLPRegressor(**sizes))
    assert agrees(model, 2, model.predict)
    for name in ("StandardScaler", "MinMaxScaler", "MaxAbsScaler", "RobustScaler"):
        model = fitted(make_pipeline(getattr(preprocessing, name)(), MLPRegressor(**sizes)))
        assert agrees(model, 2, model.predict)
    model = fitted(MLPClassifier(**sizes), points[:, 0] > 0.1)
    with pytest.warns(
        gw.GraywalkWarning, match="the last sigmoid of the MLPClassifier is left off"
    ):
        assert agrees(model, 2, lambda x: np.diff(model.predict_log_proba(x)))
    frame = pd.DataFrame(points, columns=["age", "dose"])
    named = fitted(MLPRegressor(**sizes), data=frame)
    code = gw.linear_regions(named, gw.box(pd.Series({"dose": -30, "age": -9}), 30))
    assert list(code) == list(gw.linear_regions(named, gw.box([-9, -30], 30)))
    assert np.array_equal(code.locate(frame[["dose", "age"]]), code.locate(points))
    for model, message in [
        (MLPRegressor(), "not fitted"),
        (fitted(MLPRegressor(**sizes, activation="tanh")), "'tanh' of layer 0"),
        (fitted(make_pipeline(preprocessing.Normalizer(), MLPRegressor(**sizes))), "Normalizer"),
    ]:
        with pytest.raises(gw.InputError, match=message):
            gw.linear_regions(model)


def test_pytorch_by_stand_ins():
    """The next test has the real library, where it is installed."""

    def module(kind, **attributes):
        return type(kind, (), {"forward": None, **attributes})()

    parts = [module("Flatten")]
    for weights, biases in LAYERS:
        parts += module("Linear", weight=weights, bias=biases), module("ReLU"), module("Dropout")
    sequential = type("Sequential", (list,), {"forward": None})
    assert agrees(sequential(parts[:-2]), 2, lambda points: run(LAYERS, points)[1])
    with pytest.raises(gw.InputError, match=r"layer 1\.0 \(GELU\) cannot be read"):
        gw.linear_regions(sequential([parts[1], sequential([module("GELU")])]))


def test_pytorch(tmp_path):
    torch = pytest.importorskip("torch")
    nn = torch.nn
    torch.manual_seed(0)
    relu = nn.ReLU()
    inner = nn.Sequential(
        nn.Linear(6, 5, bias=False), nn.LeakyReLU(0.1), nn.Linear(5, 4), nn.PReLU(4)
    )
    model = nn.Sequential(
        *(
            nn.Flatten(),
            nn.Linear(2, 3),
            nn.Linear(3, 6),
            nn.BatchNorm1d(6),
            relu,
            nn.Dropout(),
            inner,
        ),
        *(nn.Identity(), nn.Linear(4, 3), relu, nn.Linear(3, 2)),
    )
    model(torch.randn(50, 2))
    with pytest.warns(gw.GraywalkWarning, match="training mode"):
        gw.linear_regions(model)
    model.eval()

    def forward(points):
        return model(torch.tensor(points).float()).detach()

    assert agrees(model, 2, forward)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        torch.onnx.export(model, (torch.zeros(4, 2),), tmp_path / "a.onnx", dynamo=False)
    assert agrees(tmp_path / "a.onnx", 2, forward)

    class Doubled(nn.Linear):
        def forward(self, x):
            return 2 * super().forward(x)

    (hooked := nn.Linear(2, 2)).register_forward_hook(lambda *_: None)
    for last, message in [
        (nn.Tanh(), r"layer 1 \(Tanh\)"),
        (nn.ReLU6(), "ReLU6"),
        (Doubled(2, 2), "Doubled"),
        (hooked, "hook"),
        (nn.BatchNorm1d(2, track_running_stats=False), "no running statistics"),
        (nn.Linear(3, 1), r"layer 1 \(Linear\) takes 3 inputs"),
    ]:
        with pytest.raises(gw.InputError, match=message):
            gw.linear_regions(nn.Sequential(nn.Linear(2, 2), last))
    torch.save(model, tmp_path / "a.pt")
    with pytest.raises(gw.InputError, match="not opened"):
        gw.linear_regions(tmp_path / "a.pt")
