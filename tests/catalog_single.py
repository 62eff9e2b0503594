"""More entries of the catalog."""

import skentropy as se

FUNCTION_OF = {
    se.IncrEnTransformer: se.increment_entropy,
    se.AttnEnTransformer: se.attention_entropy,
    se.PhaseEnTransformer: se.phase_entropy,
    se.DivEnTransformer: se.diversity_entropy,
    se.LempelZivTransformer: se.lempel_ziv_complexity,
    se.FractalTransformer: se.fractal_dimension,
    se.DFATransformer: se.detrended_fluctuation,
    se.HjorthTransformer: se.hjorth_parameters,
}
OTHERS = [
    # With its defaults, COSEn is undefined for the signals about 0 that most tests use.
    se.COSEnTransformer(2, 0.2, r_mode="relative", subtract_mean=False),
    se.PermEnTransformer(weighted=True, ties="equal", statistic="complexity"),
    se.FractalTransformer("katz"),
    se.FractalTransformer("petrosian"),
]
# "tally": it has one that adds up. "gaps": it can leave them out.
LACKS = {
    se.DivEnTransformer: {"offset"},
    se.COSEnTransformer: {"flat", "unit"},
    se.LempelZivTransformer: {"tally", "gaps"},
    se.FractalTransformer: {"flat"},
    se.HjorthTransformer: {"flat"},
}
