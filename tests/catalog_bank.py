"""More entries of the catalog."""

import skentropy as se

FUNCTION_OF = {
    se.DiffEnTransformer: se.differential_entropy,
    se.SlopeEnTransformer: se.slope_entropy,
    se.WaveletEnTransformer: se.wavelet_entropy,
}
OTHERS = [
    se.FrequencyBands(se.PermEnTransformer(), [0, 10, 30, 50], sfreq=100, order=2),
    se.WaveletPackets(se.ApEnTransformer(), "db2", 2),
    se.Envelope(se.DispEnTransformer()),
    se.EntropyBank(),
]
LACKS = {
    se.DiffEnTransformer: {"unit", "flat"},
    se.EntropyBank: {"unit", "offset", "same columns", "flat", "oracle"},
    se.Envelope: {"oracle"},
    se.FrequencyBands: {"oracle"},
    se.WaveletPackets: {"oracle"},
}
