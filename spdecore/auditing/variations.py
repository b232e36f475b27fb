"""The samples' quadratic variations over the equation's own, which is the bias that an estimator would see."""

import numpy as np

from spdecore.auditing.candidates import Candidate, readings
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.regression import blocks_of
from spdecore.auditing.residuals import centred_classes, domain_of, law_of
from spdecore.core.errors import SpdeError
from spdecore.gaussian.schemes.exact import Exact


def variation_ratios(evidence: Evidence, tried: Candidate) -> dict[str, float | None]:
    """Of the noise alone, without the decay of the start. `tried` gives the reading, if it is of the true law."""
    ratios: dict[str, float | None] = {"temporal": None, "spatial": None}
    possible = [each for each in readings(evidence, Exact()) if evidence.model._has_values(each.averaged)]
    if not possible or not evidence.intervals.even:
        return ratios
    true = tried if tried in possible else possible[-1 if possible[0].settled else 0]
    try:
        law, places = law_of(evidence, true)
        classes = centred_classes(evidence, true, places)
    except SpdeError:
        return ratios
    of_steps = np.zeros(classes.shape[2])
    for samples, times in blocks_of(classes[:, 1:].shape):
        steps = classes[:, 1:][samples, times] - classes[:, :-1][samples, times]
        of_steps += np.einsum("ric,ric->c", steps, steps)
    of_values = np.einsum("ric,ric->c", classes[:, :-1], classes[:, :-1])

    seen, variations = places[places >= 0], domain_of(evidence, true).variations
    for name, found, expected in zip(variations, (of_steps, of_values), law.mean_squares(), strict=False):
        weights = variations[name].weights[seen]
        if (total := len(classes) * expected[seen] @ weights) > 0:
            ratios[name] = float(found[seen] @ weights / total)
    return ratios
