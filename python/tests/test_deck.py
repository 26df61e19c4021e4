"""Keywords and atoms become the deck that they mean."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk, fcc111
from ase.calculators.calculator import InputError, kpts2ndarray

from femdft import Femdft
from femdft.deck import settings_of


def electrons(atoms: Atoms | None = None, **keywords: Any) -> Any:
    return settings_of(keywords, atoms or bulk("Si"))["electrons"]


@pytest.mark.parametrize(
    "kpts",
    [
        (4, 3, 1),
        {"size": (2, 3, 4), "gamma": True},
        {"size": (2, 3, 4), "gamma": False},
        {"density": 2.0},
        {"density": 2.0, "even": True, "gamma": True},
    ],
)
def test_a_grid_has_the_points_that_ase_gives_it(kpts: Any) -> None:
    keys = electrons(kpts=kpts)
    size = np.array(keys["kpoints"])
    ours = (np.indices(tuple(size)).reshape(3, -1).T + np.array(keys["kshift"]) / 2) / size
    points = [
        {tuple(row) for row in np.rint(2 * k * size) % (2 * size)} for k in (ours, kpts2ndarray(kpts, bulk("Si")))
    ]
    assert points[0] == points[1]


@pytest.mark.parametrize("kpts", [3.0, {"density": 3, "even": True}, {"size": np.array([4, 4, 1]), "gamma": False}])
def test_an_open_axis_is_not_sampled(kpts: Any) -> None:
    keys = electrons(fcc111("Al", (1, 1, 2), vacuum=5), kpts=kpts)
    assert (keys["kpoints"][2], keys["kshift"][2]) == (1, 0)
    assert keys["kpoints"][0] > 1


def test_listed_points() -> None:
    assert electrons(kpts=[(0, 0, 0.5)]) == {"kpoint-list": [[0, 0, 0.5, 1]], "complete-kpoints": False}
    assert electrons(kpts=np.array([[0, 0, 0.5, 3]])) == {"kpoint-list": [[0, 0, 0.5, 3]]}


def test_any_key_of_a_deck_passes_through() -> None:
    keywords = {
        "accuracy": "high",
        "solver": {"max_steps": np.int64(7)},
        "complete_kpoints": False,
        "pseudopotentials": {"Si": Path("Si.upf")},
        "electrons": {"spin": True},
        "smearing": ("Marzari-Vanderbilt", 0.1),
        "xc": None,
    }
    assert settings_of(keywords, bulk("Si")) == {
        "accuracy": "high",
        "solver": {"max-steps": 7},
        "electrons": {
            "complete-kpoints": False,
            "pseudopotentials": {"Si": str(Path.cwd() / "Si.upf")},
            "spin": True,
            "smearing": {"kind": "cold", "width": "0.1 eV"},
        },
    }


def test_a_path_among_the_keywords_can_be_recorded() -> None:
    recorded = Femdft(pseudopotentials={"Si": Path("Si.upf")}).todict()
    assert recorded == {"pseudopotentials": {"Si": str(Path.cwd() / "Si.upf")}}


def test_initial_charges_and_moments_serve_unless_a_keyword_does() -> None:
    atoms = Atoms("H3", charges=[0.3333] * 3, magmoms=[[0, 0.6, 0.8], [0, -0.3, -0.4], [0, 0, 0]])
    assert electrons(atoms) == {"charge": 1, "moments": pytest.approx([1, -0.5, 0])}
    assert electrons(atoms, charge=0, spin=False) == {"charge": 0, "spin": False}
    assert electrons(atoms, spin_orbit=True)["moments"] == [[0, 0.6, 0.8], [0, -0.3, -0.4], [0, 0, 0]]
    atoms.arrays["initial_magmoms"][2] = [1, 0, 0]
    assert electrons(atoms)["moments"] == [[0, 0.6, 0.8], [0, -0.3, -0.4], [1, 0, 0]]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"kpts": "444"}, "Cannot use kpts"),
        ({"kpts": {"sise": (4, 4, 4)}}, "Cannot use kpts"),
        ({"kpts": (4, 4)}, "Cannot use kpts"),
        ({"kpts": (2, 2, 2), "kshift": (1, 1, 1)}, "in one way"),
        ({"xc": "pbe", "electrons": {"xc": "lda"}}, "given both"),
        ({"smearing": 0.1}, "a kind and a width"),
        ({"charge": np.nan}, "charge holds nan"),
        ({"task": "relax"}, "optimisers"),
    ],
)
def test_bad_keywords(keywords: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message):
        electrons(**keywords)
