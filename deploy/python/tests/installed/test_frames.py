"""From a pandas DataFrame with gaps to a filled one."""

import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gems


@pytest.fixture(scope="module")
def truth():
    """Eight sensors with a daily cycle and shared weather, in hours across a change of clocks."""
    random = np.random.default_rng(1)
    hours = pd.date_range("2024-03-28", periods=168, freq="h", tz="Europe/Paris", name="when")
    day = np.outer(np.sin(2 * np.pi * hours.hour / 24), np.arange(2, 10))
    weather = random.normal(size=(168, 1)).cumsum(axis=0)
    names = ["month", 7, "=x", "a, b", "Zürich", "lat", 'say "hi"', "007"]
    return pd.DataFrame(50 + day + weather + 0.1 * random.normal(size=day.shape), hours, names)


def rmse(estimate, truth):
    return np.sqrt(np.nanmean((estimate.to_numpy(float) - truth.to_numpy(float)) ** 2))


def test_the_example_in_the_manual_fills_the_gaps_and_keeps_all_else(truth, tmp_path):
    gaps = np.random.default_rng(2).random(truth.shape) < 0.1
    gaps[100] = True
    readings = (
        truth.mask(gaps).astype({7: "float32"}).assign(site="north", visits=3 + np.arange(168) % 4)
    )
    readings["lat"] = readings["lat"].round().astype("Int64")
    readings = readings.iloc[::-1].rename_axis(columns="sensor")
    before = readings.copy()
    page = (Path(__file__).parents[4] / "docs/guide/python.md").read_text()
    example = page.split("```python\n")[1].split("```")[0]
    (tmp_path / "example.py").write_text(example)
    filled = runpy.run_path(str(tmp_path / "example.py"), {"readings": readings})["filled"]

    pd.testing.assert_frame_equal(readings, before)
    assert not filled.isna().any(axis=None)
    pd.testing.assert_frame_equal(
        filled.mask(readings.isna()), readings.astype({"lat": "Float64"}), check_exact=True
    )
    estimates = filled[truth.columns].iloc[::-1]
    straight = truth.mask(gaps).interpolate(limit_direction="both")
    assert rmse(estimates.where(gaps), truth) < 0.7 * rmse(straight.where(gaps), truth)
    # Only the times can tell what an empty row held.
    assert rmse(estimates.iloc[100], truth.iloc[100]) < 1.5


def test_denoises_with_a_stored_model_whatever_the_order_of_the_columns(truth, tmp_path):
    clean = truth.set_axis(list("ABCDEFGH"), axis="columns")
    clean[:120].to_csv(tmp_path / "past.csv")
    words = "train --signals past.csv --model model --time none --iterations 2 --no-report"
    subprocess.run([sys.executable, "-m", "gems", *words.split()], cwd=tmp_path, check=True)
    new = clean[120:].iloc[:, ::-1].rename(columns=str.lower).reset_index(drop=True)
    noisy = new + np.random.default_rng(3).normal(size=new.shape)
    with pytest.warns(UserWarning, match="case"):
        denoised = gems.denoise(noisy, model=tmp_path / "model", noise_sigma=1, bounds=(0, None))
    assert list(denoised.columns) == list("hgfedcba")
    assert rmse(denoised, new) < 0.75 * rmse(noisy, new)


def test_bad_input_is_a_value_error(truth):
    with pytest.raises(ValueError, match="the frame.*finite"):
        gems.inpaint(truth.mask(truth > 50, np.inf))
    with pytest.raises(ValueError, match="2 columns named '7'"):
        gems.inpaint(truth.rename(columns={"007": "7"}))
    with pytest.raises(ValueError, match="no columns of numbers"):
        gems.inpaint(truth.astype(str))
