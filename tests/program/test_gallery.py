"""The cases of docs/gallery.md on small grids, each against an exact or a published value."""
import numpy as np
import pytest
from support import run

pytestmark = pytest.mark.large


def pressure(frame):
    return 0.4 * (frame["energy"] - (frame["rho_u"]**2 + frame["rho_v"]**2) / (2 * frame["rho"]))


def front(x, values, level):
    """Where the values last fall through a level."""
    n = np.flatnonzero(values > level)[-1]
    return np.interp(level, values[[n + 1, n]], x[[n + 1, n]])


def pressure_ratio(mach):
    """Across a normal shock, for a gamma of 1.4."""
    return (7 * mach**2 - 1) / 6


def root(function, low, high):
    """Of a function that rises."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return low


def oblique_shock(mach, angle):
    """The turn of the stream, the Mach number behind, and the ratio of the pressures."""
    normal = mach * np.sin(angle)
    turn = angle - np.arctan(np.tan(angle) * (normal**2 + 5) / (6 * normal**2))
    behind = np.sqrt((normal**2 + 5) / (7 * normal**2 - 1)) / np.sin(angle - turn)
    return turn, behind, pressure_ratio(normal)


def test_double_mach():
    """The undisturbed shock is spread over three cells, and lies within two of its exact place."""
    end = run("double-mach", cells="240,60").last
    x, row = end["x"], 48
    incident = 1 / 6 + (end["y"][row] + 20 * 0.2) / np.sqrt(3)
    assert front(x, end["rho"][row], (8 + 1.4) / 2) == pytest.approx(incident, abs=2 / 60)
    foot = front(x, end["rho"][0], (8 + 1.4) / 2)
    assert foot == pytest.approx(2.8, abs=0.05)  # as Woodward and Colella draw it


def test_forward_step():
    """The foot of the step feels Rayleigh's pitot pressure, and the Mach stem stands above it."""
    end = run("forward-step", cells="120,40").last
    p = pressure(end)
    pitot = pressure_ratio(3) * (1 + 0.2 * (3**2 + 5) / (7 * 3**2 - 1))**3.5
    assert p[0, 23] == pytest.approx(pitot, rel=0.02)
    assert front(end["x"][:40], -p[-1, :40], -5) == pytest.approx(0.6, abs=0.075)


def test_rayleigh_taylor():
    """From the mode of an incompressible fluid, the velocity grows as cosh(sqrt(A g k) t).

    That holds without dissipation, and up to g/(k c²) = 2% for compression.
    """
    size = "1e-5*exp(-8*pi*abs(y - 0.5))"
    start, end = run("rayleigh-taylor", cells="32,128", t_end=1, scheme="ec4",
                     initial__v=f"{size}*cos(8*pi*x)",
                     initial__u=f"{size}*sign(y - 0.5)*sin(8*pi*x)").frames
    mode = start["rho_v"] / start["rho"]
    growth = (end["rho_v"] * mode).sum() / (start["rho_v"] * mode).sum()
    assert np.arccosh(growth) == pytest.approx(np.sqrt(8 * np.pi / 3), rel=0.03)


def test_oblique_shock():
    turn, mach, first = oblique_shock(2.9, np.radians(29))
    angle = root(lambda angle: oblique_shock(mach, angle)[0] - turn, np.arcsin(1 / mach), 1)
    out = run("oblique-shock", cells="120,30")
    p = 1.4 * pressure(out.last)
    assert p[20, 45:75].mean() == pytest.approx(first, rel=2e-3)
    assert p[5, 90:115].mean() == pytest.approx(first * oblique_shock(mach, angle)[2], rel=2e-3)
    # The case's `exact`: as if both shocks, of 2.2 in all and about 2 long, were one cell astray.
    assert out.summary["errors"]["p"]["l1"] < 2.2 * 2 / 4 / 30


def test_sedov():
    """Sedov's pressure at the centre is 0.373 of that behind the shock, whose speed is 1/2."""
    end = run("sedov", cells=80).last
    assert end["x"][end["rho"][0].argmax()] == pytest.approx(1, abs=1.2 / 80)
    assert end["x"][end["rho"].diagonal().argmax()] == pytest.approx(np.sqrt(0.5), abs=1.2 / 80)
    assert pressure(end)[0, 0] == pytest.approx(0.373 * 0.5**2 / 1.2, rel=0.02)


def test_shu_osher():
    """The shock keeps its mean speed, and shortens the waves of entropy as it compresses them."""
    end = run("shu-osher").last
    x, rho = end["x"], end["rho"]
    assert front(x, rho, 2.2) == pytest.approx(-4 + 1.8 * 3 * np.sqrt(1.4), abs=0.025)
    entropy = (end["energy"] - end["rho_u"]**2 / (2 * rho)) / rho**1.4
    waves = (x > 0.8) & (x < 2.2)
    rises = x[waves][1:][np.diff(np.sign(entropy[waves] - entropy[waves].mean())) > 0]
    assert len(rises) >= 4
    assert np.diff(rises).mean() == pytest.approx(2 * np.pi / 5 * 7 / 27, rel=0.03)


def test_swirl():
    """Half way, each point has come along the steady flow for a time of period/pi."""
    def backwards(z):
        x, y = np.pi * z.real, np.pi * z.imag
        return -np.sin(x)**2 * np.sin(2 * y) + 1j * np.sin(y)**2 * np.sin(2 * x)

    errors = []
    for cells in 100, 200:
        start, middle, end = run("swirl", f"on{cells}", cells=cells).frames
        z, dt = np.add.outer(1j * start["y"], start["x"]), 3 / np.pi / 100
        for _ in range(100):
            z = z + dt * backwards(z + dt / 2 * backwards(z))
        wound = np.exp(-abs(z - 0.5 - 0.75j)**2 / 0.1**2)
        errors.append(np.array([abs(middle["u"] - wound).sum(), abs(end["u"] - start["u"]).sum()])
                      / start["u"].sum())
    # The spiral is a few cells thick, and its ridge is limited: that is of second order at best.
    assert (errors[1] < 0.1).all() and (np.log2(errors[0] / errors[1]) > 1.7).all()


def test_partial_dam_break():
    """Until the gap's corners are felt, its middle has Stoker's solution."""
    g = 9.81
    h = root(lambda h: (h - 5) * np.sqrt(g * (h + 5) / (10 * h))
             - 2 * (np.sqrt(10 * g) - np.sqrt(g * h)), 5, 10)
    u = 2 * (np.sqrt(10 * g) - np.sqrt(g * h))
    start, end = run("partial-dam-break", cells=200, t_end=2.4).frames
    assert end["h"][132, 95:115].mean() == pytest.approx(h, rel=2e-3)
    assert end["hu"][132, 95:115].mean() == pytest.approx(h * u, rel=5e-3)
    bore = front(end["x"], end["h"][132], (h + 5) / 2)
    assert bore == pytest.approx(100 + 2.4 * h * u / (h - 5), abs=0.5)
    assert np.nansum(end["h"]) == pytest.approx(np.nansum(start["h"]), rel=1e-13)


def test_geostrophic_adjustment():
    """The linear equations have u = step J0(sqrt(t² - x²)) within |x| < t, and dv/dt = -u."""
    end = run("geostrophic-adjustment").last
    near = abs(end["x"]) < 15
    x, middles = abs(end["x"][near]), (np.arange(400) + 0.5) / 400
    t = x + np.outer(middles, 30 - x)
    u = 0.01 * np.mean([np.cos(np.sqrt(t**2 - x**2) * np.sin(np.pi * angle))
                        for angle in middles[::10]], axis=0)
    v = -(30 - x) * u.mean(axis=0)
    assert abs(end["hv"][0, near] / end["h"][0, near] - v).mean() < 0.01**2  # what they neglect
