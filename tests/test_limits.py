"""What would run on for long is refused by `fit`, and what is merely large is not."""

import numpy as np
import pytest

import skentropy as se

ORDER = se.PermEnTransformer()
EDGES = np.linspace(0, 0.5, 100_001)


def packets(measure, *levels):
    for own in levels:
        measure = se.WaveletPackets(measure, "haar", own)
    return measure


def zeros(*shape):
    return np.zeros(shape, np.int8)


@pytest.mark.parametrize(
    ("features", "shape", "message"),
    [
        (se.FrequencyBands(ORDER, EDGES), (2, 1024), "100,000 bands .* limit is 10,000"),
        (se.DiffEnTransformer(EDGES), (2, 1024), "100,000 bands .* limit is 10,000"),
        (se.FrequencyBands(ORDER, EDGES[:10_002]), (1, 2**15), "10,001 parts, .* is 10,000"),
        (se.DiffEnTransformer(range(10**9)), (2, 1024), "limit is 1,048,576"),
        (packets(ORDER, 7, 7, 7), (2, 1024), "parts and measures"),
        (packets(ORDER, *[3] * 12), (2, 1024), "parts and measures"),
        (packets(ORDER, 10, 10), (1, 2**23), "limit is 262,144"),
        (packets(se.EntropyBank(), 12), (2, 1024), "32,768 if the series are too short"),
        (se.MvDispEnTransformer(12, 3), (1, 64, 1000), "64 channels .* limit is 67,108,864"),
    ],
    ids=range(9),
)
def test_fit_refuses(features, shape, message):
    with pytest.raises(ValueError, match=message):
        features.fit(zeros(*shape))


def test_multivariate_dispersion_entropy_checks_each_input():
    fitted = se.MvDispEnTransformer(12, 3).fit(zeros(1, 64, 20))
    for call in (fitted.transform, lambda X: se.multivariate_dispersion_entropy(X, 12, 3)):
        with pytest.raises(ValueError, match="Lower m or n_classes, or use fewer channels"):
            call(zeros(1, 64, 1000))


@pytest.mark.parametrize(
    ("features", "shape", "width"),
    [
        (se.DiffEnTransformer(EDGES[::8]), (1, 2**15), 12_500),
        (packets(ORDER, 6, 6), (1, 2**14), 4096),
        (se.MvDispEnTransformer(12, 3), (1, 8, 1000), 1),
        (se.MvDispEnTransformer(), (1, 64, 10**6), 1),
    ],
    ids=range(4),
)
def test_large_requests_are_accepted(features, shape, width):
    assert len(features.fit(zeros(*shape)).get_feature_names_out()) == width
