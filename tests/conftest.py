import pytest
from hypothesis import settings

import spdecore as sc

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def model():
    """The model of Figure 1 in Hildebrandt's paper."""
    return sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)
