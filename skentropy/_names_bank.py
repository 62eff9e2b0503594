"""More public names."""

from ._compose.envelope import Envelope
from ._compose.frequency import FrequencyBands
from ._compose.wavelet import WaveletPackets
from ._features.bank import EntropyBank
from ._features.selector import EntropySelector
from ._measures.differential import DiffEnTransformer, differential_entropy
from ._measures.slope import SlopeEnTransformer, slope_entropy
from ._measures.wavelet import WaveletEnTransformer, wavelet_entropy

__all__ = [
    "DiffEnTransformer",
    "EntropyBank",
    "EntropySelector",
    "Envelope",
    "FrequencyBands",
    "SlopeEnTransformer",
    "WaveletEnTransformer",
    "WaveletPackets",
    "differential_entropy",
    "slope_entropy",
    "wavelet_entropy",
]
