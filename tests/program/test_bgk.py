"""The vector-BGK model, and entropy production cell by cell."""
import h5py
import numpy as np
import pytest
from pytest import approx

from support import BUILD, SOURCE, case_file, kinflux, message, run

WAVE = "sin(2*pi*x)*cos(2*pi*y)"
SQUARE = "domain: {x: [0, 1], y: [0, 1]}\ncells: [20, 20]\nboundary: periodic\nt_end: 0.2\n"
LINE = "domain: {x: [0, 1]}\ncells: 64\nboundary: periodic\nt_end: 0.4\n"
JUMP = "(abs(x - 0.4) + abs(y - 0.55) < 0.3)"
FLOWS = {
    "burgers": f'{{u: "0.3 + {WAVE} + {JUMP}"}}',
    "shallow-water": f'{{h: "1 + 2*{JUMP}", u: "0.5*{WAVE}", v: "0.3"}}',
    "euler": f'{{rho: "1 + 2*{JUMP}", u: "0.5*{WAVE}", v: "0.3", p: "1 + 3*{JUMP}"}}'}
FIELDS = {"burgers": ["u"], "shallow-water": ["h", "hu", "hv"],
          "euler": ["rho", "rho_u", "rho_v", "energy"]}


def flow(equation, dim=2):
    initial = FLOWS[equation]
    if dim == 1:
        initial = initial.replace(', v: "0.3"', "").replace("y", "0.5")
    return case_file(f"equation: {equation}\n{SQUARE if dim == 2 else LINE}initial: {initial}\n")


def bgk(case, epsilon, output="out", **keys):
    return run(case, output, model="bgk", epsilon=epsilon, overwrite="true", **keys)


def velocities(log):
    return [name for name in ("H1", "H2", "H3", "H4") if name in log]


def physics(equation, U, d):
    """G, η and ω along d."""
    if equation == "burgers":
        return U ** 2 / 2, U[0] ** 2, 2 / 3 * U[0] ** 3
    u, kinetic = U[1 + d] / U[0], (U[1] ** 2 + U[2] ** 2) / (2 * U[0])
    G = u * U
    if equation == "shallow-water":
        p = 9.81 / 2 * U[0] ** 2
        G[1 + d] += p
        return G, kinetic + p, u * (kinetic + 2 * p)
    p = 0.4 * (U[3] - kinetic)
    G[1 + d] += p
    G[3] += u * p
    eta = -U[0] * np.log(p / U[0] ** 1.4) / 0.4
    return G, eta, u * eta


def telegraph(x, epsilon, time, speed=2):
    """u of u_t + v_x = 0, v_t + λ² u_x = (u - v)/ε, from u = v = sin 2πx."""
    k = 2j * np.pi
    rates, modes = np.linalg.eig([[0, -k], [1 / epsilon - speed ** 2 * k, -1 / epsilon]])
    return np.imag(modes[0] @ (np.exp(rates * time) * np.linalg.solve(modes, [1, 1]))
                   * np.exp(k * x))


SINE = "equation: advection\nvelocity: {x: 1}\ninitial: {u: sin(2*pi*x)}\nlambda: 2\n" + LINE


@pytest.mark.parametrize("epsilon, errors", [(0.1, [4.60e-4, 1.15e-4, 2.87e-5]),
                                             (0.01, [1.71e-2, 4.34e-3, 1.09e-3])])
def test_advection_follows_the_telegraph_equation(epsilon, errors):
    """The figures are those of an independent code in NumPy."""
    for cells, error in zip((64, 128, 256), errors):
        last = bgk(case_file(SINE), epsilon, cells=cells, t_end=0.5).last
        assert abs(last["u"] - telegraph(last["x"], epsilon, 0.5)).max() == approx(error, rel=0.02)


def test_instant_relaxation_is_lax_friedrichs_and_a_short_step_interpolates():
    out = bgk(case_file(SINE), 0, t_end=2.25 / 128)
    u = out.frames[0]["u"]
    for share in 1, 1, 0.25:
        u = u + share * (0.75 * np.roll(u, 1) + 0.25 * np.roll(u, -1) - u)
    assert out.last["u"] == approx(u, abs=1e-14)


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("equation", FLOWS)
def test_total_of_the_entropies_never_rises(equation, dim):
    for epsilon in 0, 1e-3, 0.03, 1:
        out = bgk(flow(equation, dim), epsilon, frames=3, budget="true")
        log, budget = out.table("entropy"), out.table("budget")
        total = sum(log[H] for H in velocities(log))
        assert np.diff(total).max() < 0
        assert (total >= log["eta"] - 1e-13).all()
        assert np.ptp(log["total_" + FIELDS[equation][0]]) < 1e-13
        for H in velocities(log):
            assert budget[H + "_change"] == approx(np.diff(log[H]), abs=1e-13)
            assert budget[H + "_production"].max() < 0
            assert abs(budget[H + "_boundary"]).max() < 1e-13
        assert abs(sum(budget[H + "_exchange"] for H in velocities(log))).max() < 1e-13


@pytest.mark.parametrize("equation", FLOWS)
def test_frames_hold_the_populations_and_their_own_entropies(equation):
    out = bgk(flow(equation), 0.05, populations="true", t_end=0.05)
    last, log = out.last, out.table("entropy")
    U = np.array([last[name] for name in FIELDS[equation]])
    f = np.array([[last[f"F{m}_{name}"] for name in FIELDS[equation]] for m in (1, 2, 3, 4)])
    assert f.sum(0) == approx(U, abs=1e-14)
    for m in range(4):
        kappa, W = log["lambda"][-1] / 2 * (1 if m < 2 else -1), U
        for _ in range(400):  # a contraction, as the waves are slower than κ
            W = (W + 4 * f[m] - physics(equation, W, m % 2)[0] / kappa) / 2
        _, eta, omega = physics(equation, W, m % 2)
        assert abs(W - U).max() > 0.05
        assert last[f"H{m + 1}"] == approx((eta + omega / kappa) / 4, abs=1e-13)
        assert last[f"H{m + 1}"].mean() == approx(log[f"H{m + 1}"][-1], abs=1e-13)
    distance = sum(last[H] for H in velocities(log)) - physics(equation, U, 0)[1]
    assert last["nonequilibrium"] == approx(distance, abs=1e-13) and distance.min() > 0


def test_an_equation_of_ones_own_finds_its_entropies_by_newton():
    """Without relaxation, streaming keeps each H_m exactly, however far from equilibrium."""
    case = SOURCE / "examples/isothermal.yaml"
    keys = dict(program=BUILD / "examples/isothermal", boundary="periodic", cells=12, exact="none")
    log = bgk(case, 1e30, **keys).table("entropy")
    whole = slice(0, int(np.argmax(log["dt"][1:] < 0.999 * log["dt"][1])) or -1)
    assert len(log["time"][whole]) > 5 and np.ptp(log["eta"][whole]) > 1e-3
    for H in velocities(log):
        assert np.ptp(log[H][whole]) < 1e-13


@pytest.mark.large
def test_distance_from_the_entropy_solution_is_of_first_order_in_epsilon():
    errors = [bgk("burgers-smooth", epsilon, cells=4096, t_end=0.05, **{"lambda": 1.5})
              .summary["errors"]["u"]["l1"] for epsilon in (2e-3, 1e-3, 5e-4)]
    assert np.log2(np.divide(errors[:-1], errors[1:])) == approx(1, abs=0.07)


@pytest.mark.parametrize("equation, initial", [
    ("shallow-water", '{h: "2 + cos(pi*x)", u: "sin(pi*x)/3", v: "sin(pi*y)/2"}'),
    ("euler", '{rho: "2 + cos(pi*x)", u: "sin(pi*x)/3", v: "sin(pi*y)/2", p: "2 + cos(pi*y)"}')])
def test_a_wall_is_a_mirror(equation, initial):
    case = case_file(f"equation: {equation}\n{SQUARE}initial: {initial}\nlambda: 15\n")
    box = bgk(case, 0.02, boundary="wall").last
    whole = bgk(case, 0.02, cells=40, domain="{x: [0, 2], y: [0, 2]}").last
    for name in FIELDS[equation]:
        assert box[name] == approx(whole[name][:20, :20], abs=1e-13)


@pytest.mark.parametrize("side", ["fixed", "outflow", "absorbing"])
def test_a_pulse_leaves_by_an_open_side(side):
    case = case_file(SINE)
    out = bgk(case, 1e-3, boundary=side, cells=256, initial__u="1 + exp(-200*(x - 0.5)^2)", t_end=1)
    assert abs(out.last["u"] - 1).max() < 1e-4


def test_a_strong_front_of_populations_leaves_by_an_outflow_side():
    out = bgk("strong-shock", 0.01, **{"lambda": 50})
    assert out.last["energy"][0] < 0.9 * out.frames[0]["energy"][0]


@pytest.mark.parametrize("side", ["exact", '{kind: state, value: {u: "x + 2*y - 2*t"}}'])
def test_a_side_gives_its_state_at_the_ghost_cells_place_and_time(side):
    """Instant relaxation carries a plane exactly."""
    case = case_file(f"equation: advection\nvelocity: {{x: 1, y: 0.5}}\n{SQUARE}"
                     'initial: {u: "x + 2*y"}\nexact: {u: "x + 2*y - 2*t"}\n')
    sides = {f"boundary__{name}": side for name in ("west", "east", "south", "north")}
    assert bgk(case, 0, frames=3, **sides).summary["errors"]["u"]["linf"] < 1e-14


SIDES = dict(boundary__west="wall", boundary__east="outflow", boundary__south="fixed",
             boundary__north='[wall, {kind: state, from: 0.3, value: {rho: "1 + x*t", p: 1}}]')


@pytest.mark.large
@pytest.mark.parametrize("equation, sides", [("shallow-water", {}), ("euler", SIDES)])
def test_ranks_and_a_resume_change_no_bit(equation, sides):
    keys = dict(model="bgk", epsilon=0.01, populations="true", production="true", frames=2, **sides)
    case = flow(equation)
    unbroken = run(case, "unbroken", **keys)
    kinflux("run", case, output="out", max_steps=7, ranks=4, status=75, **keys)
    with h5py.File("out/checkpoint.h5") as file:
        assert file.attrs["format_version"] == 2
    refused = kinflux("run", case, output="out", resume="true", status=2, **{**keys, "epsilon": 1})
    assert "epsilon" in message(refused)
    out = run("out/case.yaml", resume="true", max_steps="none", ranks=3)
    for ours, theirs in zip(out.frames, unbroken.frames, strict=True):
        assert {n: v.tobytes() for n, v in ours.items()} == {n: v.tobytes()
                                                             for n, v in theirs.items()}
    for name, column in unbroken.table("entropy").items():
        assert out.table("entropy")[name] == approx(column, abs=1e-12)


@pytest.mark.parametrize("words, cause", [
    ("periodic-flow -cells 16,8", "square cells"),
    ("lake-at-rest", "bed: model bgk takes no terrain"),
    ("dam-break -manning 0.03", "option -manning: model bgk takes no source"),
    ("dam-break -boundary.west.kind surface -boundary.west.value 10", "the kind surface"),
    ("sod -source.rho 1", "model bgk takes no source"),
    ("advection -velocity.x 1+t", "model bgk needs it steady"),
    ("ritter", "no safeguard for empty cells"),
    ("sod -scheme es1", "option -scheme: model bgk has no use"),
    ("sod -cfl 0.5", "option -cfl: model bgk has no use"),
    ("sod -lambda 1", "lambda = 1 is too small")])
def test_what_it_cannot_do_is_refused(words, cause):
    assert cause in message(kinflux("run", *words.split(), model="bgk", epsilon=0.1, status=2))


def test_epsilon_goes_with_the_model():
    assert "epsilon: missing" in message(kinflux("check", "sod", model="bgk", status=2))
    assert "only with model: bgk" in message(kinflux("check", "sod", epsilon=1, status=2))


def test_a_lambda_that_becomes_too_small_fails_the_run():
    done = kinflux("run", "sod", model="bgk", epsilon=0, status=3, **{"lambda": 1.5})
    assert "lambda = 1.5 is too small for the state" in message(done)
    done = kinflux("run", "double-rarefaction", model="bgk", epsilon=0.1, output="far", status=3,
                   **{"lambda": 2.8})
    assert "lambda = 2.8 is too small for the population" in message(done)


# ---- Production, cell by cell. ----

@pytest.mark.parametrize("case, keys", [
    ("sod", dict(scheme="es2-limited")), ("thacker-2d", dict(scheme="es3", cells=24)),
    ("cylindrical-dam-break", dict(scheme="es-sharp", cells=24, ranks=2))])
def test_production_sums_to_the_budgets_rate_and_is_nowhere_positive(case, keys):
    """A step of 1e-9 after the last but one frame has that frame's rate."""
    run(case, t_end=0.1, production="true", budget="true", **keys)
    out = run(case, t_end=0.1 + 1e-9, production="true", budget="true", resume="true", **keys)
    frame, log, budget = out.frames[-2], out.table("entropy"), out.table("budget")
    volume = np.prod([np.diff(frame[axis])[0] for axis in "xy" if axis in frame])
    for H in velocities(log):
        rates = frame[H + "_production"]
        assert rates.max() <= 1e-12 * -rates.min()
        assert rates.sum() * volume == approx(budget[H + "_production"][-1] / log["dt"][-1], 1e-5)
    assert frame["eta_production"] == approx(sum(frame[H + "_production"] for H in velocities(log)))


def test_a_shock_produces_what_the_jump_conditions_say():
    """At a standing shock of Burgers' equation from 1 to -1, that is [[ω]] = -4/3."""
    case = case_file(f'equation: burgers\n{LINE}initial: {{u: "x < 0.5 ? 1 : -1"}}\n')
    for keys in {"scheme": "es1"}, {"model": "bgk", "epsilon": 0.01, "lambda": 2}:
        last = run(case, boundary="fixed", t_end=2, production="true", overwrite="true",
                   **keys).last
        assert last["eta_production"].mean() == approx(-4 / 3, rel=1e-3)


@pytest.mark.large
def test_production_changes_no_bit_and_is_drawn():
    plain = run("cylindrical-dam-break", "plain", cells=16)
    out = run("cylindrical-dam-break", cells=16, production="true")
    assert out.last["h"].tobytes() == plain.last["h"].tobytes()
    bgk("dam-break", 1e-3, "bgk", cells=32, production="true", populations="true")
    kinflux("bgk", program=BUILD / "kinflux-plot")
    assert {"production", "equilibrium"} <= {path.stem for path in out.folder.parent.glob(
        "bgk/plots/*")}
