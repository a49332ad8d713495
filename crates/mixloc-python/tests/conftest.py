import numpy as np
import pytest


@pytest.fixture
def columns():
    random = np.random.default_rng(1)
    return {
        "arm": np.tile(["placebo", "drug"], 20),
        "cured": random.random(40) < 0.5,
        "pain": random.normal(5, 1, 40) + np.tile([1, 0], 20),
        "mass": random.normal(70, 9, 40).round().astype(int),
    }
