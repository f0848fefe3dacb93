// Properties of one equation and of each velocity's flux, on seeded random states. It is compiled
// against each equation's header, and for users' equations against the worked example.
#include "check.h"

#include "kinetic/generic/face.h"

#include "library/own_equation.h"

#ifdef USERS_PATH
extern const KinfluxEquation isothermal;
#endif

enum { TRIALS = 2000 };

static const Equation *equation = &EQUATION;
static Method method;
static const Physics *const p = &method.physics;

typedef struct {
  double primitives[FIELDS], aux[MAX_AUX];
} State;

static State random_state(void) {
  State s = {.aux = {uniform(-2, 2), uniform(-2, 2)}};
  FOR_FIELDS (k, p) s.primitives[k] = equation->positive[k] ? exp(uniform(-1, 1)) : uniform(-2, 2);
  if (p->user) s.primitives[0] = uniform(1, 3);
  return s;
}

// Jumps of every size, down to none. The bed and the advection velocity stay as they are.
static State state_near(State s) {
  double jump = uniform(0, 1) < 0.05 ? 0 : pow(10, fmin(uniform(-14, 4), 0));
  State other = random_state();
  FOR_FIELDS (k, p) s.primitives[k] += jump * (other.primitives[k] - s.primitives[k]);
  return s;
}

static Cell cell(State s) {
  double U[FIELDS] = {0};
  conserved_of(p, s.primitives, U);
  return cell_of(p, U, s.aux);
}

typedef struct {
  double U[FIELDS], G[2][FIELDS], V[FIELDS], eta, omega[2];
} Values;

static Values values_of(const Cell *c) {
  Values at = {.eta = entropy(p, c)};
  double primitives[FIELDS] = {0};
  primitives_of(p, c, primitives);
  conserved_of(p, primitives, at.U);
  entropy_variables(p, c, at.V);
  for (int d = 0; d < 2; d++) {
    flux(p, d, c, at.G[d]);
    at.omega[d] = entropy_flux(p, d, c);
  }
  return at;
}

static double population(const Velocities *v, int m, const Values *at, int k) {
  return share(v, m, at->U[k], at->G[0][k], at->G[1][k]);
}

// χ_m = v_m^d (V·F_m - H_m)
static double potential(const Velocities *v, int m, int d, const Values *at) {
  double chi = -share(v, m, at->eta, at->omega[0], at->omega[1]);
  FOR_FIELDS (k, p) chi += at->V[k] * population(v, m, at, k);
  return v->lambda * velocity_sense(v, m, d) * chi;
}

static double flux_of(const Velocities *v, int m, int d, const Face *face, int k) {
  return velocity_flux(v, velocity_sense(v, m, d), face->state[k], face->flux[k],
                       face->dissipation[k]);
}

// [[V]]·f_m - [[χ_m]]: the entropy that velocity m makes at a face.
static double production_of(const Velocities *v, int m, int d, const Cell c[4], const Face *face) {
  Values l = values_of(&c[1]), r = values_of(&c[2]);
  double made = potential(v, m, d, &l) - potential(v, m, d, &r);
  FOR_FIELDS (k, p) made += (r.V[k] - l.V[k]) * flux_of(v, m, d, face, k);
  return made;
}

// Each trial has its own dimension, direction, λ and kind of dissipation.
static int start_trial(int trial) {
  method.velocities = velocities_of(trial % 3 ? 2 : 1, uniform(5, 20));
  method.dissipation = trial % 2 ? ROE : LOCAL;
  return trial % 3 == 2;
}

static void random_stencil(State s[4], Cell c[4]) {
  s[1] = random_state();
  s[0] = state_near(s[1]);
  s[2] = state_near(s[1]);
  s[3] = state_near(s[2]);
  for (int n = 0; n < 4; n++) c[n] = cell(s[n]);
}

TEST(the_moments_give_back_the_state_and_its_fluxes) {
  const Velocities *v = &method.velocities;
  for (int trial = 0; trial < TRIALS; trial++) {
    int d = start_trial(trial);
    Cell c = cell(random_state());
    Values at = values_of(&c);
    double eta = 0, omega = 0, U[FIELDS] = {0}, G[FIELDS] = {0};
    for (int m = 0; m < v->count; m++) {
      double speed = v->lambda * velocity_sense(v, m, d),
             H = share(v, m, at.eta, at.omega[0], at.omega[1]);
      eta += H;
      omega += speed * H;
      FOR_FIELDS (k, p) {
        U[k] += population(v, m, &at, k);
        G[k] += speed * population(v, m, &at, k);
      }
    }
    assert_close(eta, at.eta, 1e-13);
    assert_close(omega, at.omega[d], 1e-12);
    FOR_FIELDS (k, p) {
      assert_close(U[k], at.U[k], 1e-13);
      assert_close(G[k], at.G[d][k], 1e-12);
    }
  }
}

TEST(equal_states_give_the_exact_flux_of_each_velocity) {
  const Velocities *v = &method.velocities;
  for (int trial = 0; trial < TRIALS; trial++) {
    int d = start_trial(trial);
    Cell c = cell(random_state());
    Values at = values_of(&c);
    Face face = complete_face(&method, trial / 6 % SCHEME_COUNT, d, (Cell[]){c, c, c, c});
    FOR_FIELDS (k, p) {
      for (int m = 0; m < v->count; m++)
        assert_close(flux_of(v, m, d, &face, k),
                     v->lambda * velocity_sense(v, m, d) * population(v, m, &at, k), 1e-12);
      assert_close(total_flux(v, face.state[k], face.flux[k], face.dissipation[k]), at.G[d][k],
                   1e-12);
    }
  }
}

TEST(each_velocity_conserves_its_entropy) {
  for (int trial = 0; trial < TRIALS; trial++) {
    int d = start_trial(trial);
    State s[4];
    Cell c[4];
    random_stencil(s, c);
    Face face = complete_face(&method, EC, d, c);
    for (int m = 0; m < method.velocities.count; m++)
      assert_close(production_of(&method.velocities, m, d, c, &face), 0, 2e-12);
  }
}

TEST(each_velocity_dissipates_its_share_of_the_entropy) {
  static const Scheme schemes[] = {ES1, ES2, ES2_LIMITED};
  const Velocities *v = &method.velocities;
  double most = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    int d = start_trial(trial);
    State s[4];
    Cell c[4];
    random_stencil(s, c);
    Face face = complete_face(&method, schemes[trial / 6 % 3], d, c);
    double production = face.production[0] + face.production[1];
    assert_at_most(production, 0);
    assert_at_most(complete_face(&method, ES_SHARP, d, c).production[0], 0);
    for (int m = 0; m < v->count; m++)
      assert_close(production_of(v, m, d, c, &face), production / v->count, 2e-12);
    most = fmax(most, -production);
  }
  assert_true(most > 0.1);
}

// What a cell of es3 answers for at its two faces is what each velocity makes there, and its sum is
// never positive, although one of the two often is.
TEST(each_cell_of_es3_dissipates_for_each_velocity) {
  const Velocities *v = &method.velocities;
  int lending = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    int d = start_trial(trial);
    State s[4];
    Cell c[4];
    random_stencil(s, c);
    Face face = complete_face(&method, ES3, d, c);
    double production = face.production[0] + face.production[1];
    for (int m = 0; m < v->count; m++)
      assert_close(production_of(v, m, d, c, &face), production / v->count,
                   1e-11 * (1 + fabs(production)));
    CellDissipation own = cell_dissipation(
        p, d, c,
        (Real[]){scheme_weight(p, ES3, d, &c[0], &c[1]), scheme_weight(p, ES3, d, &c[1], &c[2])});
    assert_close(own.production[1], face.production[0], 0);
    assert_at_most(own.production[0] + own.production[1], 0);
    lending += own.production[0] > 0 || own.production[1] > 0;
  }
  assert_true(lending > 5);
}

static void swap(double *pair) {
  double first = pair[0];
  pair[0] = pair[1];
  pair[1] = first;
}

TEST(y_is_x_with_the_components_exchanged) {
  for (int trial = 0; trial < TRIALS; trial++) {
    start_trial(3 * trial + 1);
    State s[4];
    Cell c[4], turned[4];
    random_stencil(s, c);
    for (int n = 0; n < 4; n++) {
      if (equation->momentum != NONE) swap(s[n].primitives + equation->momentum);
      if (equation->momentum == NONE) swap(s[n].aux);
      turned[n] = cell(s[n]);
    }
    // A user's waves come from a Cholesky factor, which depends on the order of the fields. So does
    // the piecewise path, in the square of the jump.
    Scheme scheme = p->user ? EC : trial / 2 % SCHEME_COUNT;
    double tolerance = 1e-11;
    if (p->user && p->user->given.piecewise_path)
      FOR_FIELDS (k, p) tolerance += 100 * square(s[2].primitives[k] - s[1].primitives[k]);
    Face x = complete_face(&method, scheme, 0, c), y = complete_face(&method, scheme, 1, turned);
    for (int m = 0; m < 4; m++) {
      double f[FIELDS] = {0};
      FOR_FIELDS (k, p) f[k] = flux_of(&method.velocities, m ^ 1, 1, &y, k);
      if (equation->momentum != NONE) swap(f + equation->momentum);
      FOR_FIELDS (k, p) assert_close(flux_of(&method.velocities, m, 0, &x, k), f[k], tolerance);
    }
  }
}

// Central differences in the conserved fields.
static Values derivative(State s, int k) {
  const double step = 1e-6;
  Values ends[2] = {0};
  for (int side = 0; side < 2; side++) {
    double U[FIELDS] = {0};
    conserved_of(p, s.primitives, U);
    U[k] += side ? step : -step;
    Cell c = cell_of(p, U, s.aux);
    ends[side] = values_of(&c);
  }
  double *low = (double *)&ends[0], *high = (double *)&ends[1];
  for (size_t n = 0; n < sizeof(Values) / sizeof(double); n++)
    high[n] = (high[n] - low[n]) / (2 * step);
  return ends[1];
}

TEST(the_entropy_pair_is_compatible) {
  for (int trial = 0; trial < TRIALS; trial++) {
    int d = start_trial(trial);
    State s = random_state();
    Cell c = cell(s);
    Values at = values_of(&c);
    double gradient[FIELDS] = {0};
    entropy_flux_gradient(p, d, &c, gradient);
    FOR_FIELDS (k, p) {
      Values by = derivative(s, k);
      assert_close(at.V[k], by.eta, 1e-6);
      assert_close(dot(p, at.V, by.G[d]), by.omega[d], 1e-6);
      assert_close(gradient[k], by.omega[d], 1e-6);
    }
  }
}

// ∂G/∂U r = s r, and (Σ scale r rᵀ) ∂V/∂U is the identity for a system.
TEST(the_waves_are_the_scaled_eigenvectors) {
  for (int trial = 0; trial < TRIALS; trial++) {
    int d = start_trial(trial);
    State s = random_state();
    Cell c = cell(s);
    const bool in_cell = trial / 3 % 2;
    Waves waves = in_cell ? waves_in(p, d, &c) : waves_at(p, d, &c, &c);
    Values by[FIELDS] = {0};
    double r[FIELDS][FIELDS] = {0}, w[FIELDS] = {0}, fastest = 0;
    FOR_FIELDS (k, p) {
      double unit[FIELDS] = {0};
      unit[k] = 1;
      combine(&waves, d, unit, r[k]);
      by[k] = derivative(s, k);
    }
    FOR_FIELDS (n, p) {
      fastest = fmax(fastest, fabs(waves.speed[n]));
      project(&waves, d, by[n].V, w);
      FOR_FIELDS (k, p) {
        double product = 0, identity = 0;
        FOR_FIELDS (l, p) {
          product += by[l].G[d][k] * r[n][l];
          identity += waves.scale[l] * r[l][k] * w[l];
        }
        assert_close(w[k], dot(p, r[k], by[n].V), 1e-11);
        if (in_cell || !p->user) assert_close(product, waves.speed[n] * r[n][k], 1e-6);
        const double face_scale = FACE_WAVE_SCALE;
        assert_close(identity, (k == n) * (in_cell ? 1 : face_scale), 1e-5);
      }
    }
    assert_close(max_abs_speed(p, d, &c), fastest, p->user ? 1e-6 : 1e-13);
  }
}

#ifdef HAS_SAFEGUARD
// Depths, densities and pressures over twelve decades, some dry, on beds with steps of any height.
static Cell harsh_cell(void) {
  State s = random_state();
  double reach = pow(10, uniform(-3, 1));
  FOR_FIELDS (k, p)
    s.primitives[k] *= equation->positive[k] ? pow(10, fmin(uniform(-11, 8), 1)) : reach;
  s.aux[0] *= pow(10, uniform(-6, 1));
#ifdef HAS_BED
  if (uniform(0, 1) < 0.1) s.primitives[0] = 0;
#endif
  return cell(s);
}

// Mostly a neighbour of much the same state, on a bed that is level or drops by up to a hundred
// depths, so that faces of every weight turn up.
static Cell harsh_neighbour(const Cell *c) {
  if (uniform(0, 1) < 0.3) return harsh_cell();
  State s = {0};
  double change = pow(10, uniform(-2, 0.5));
  primitives_of(p, c, s.primitives);
  FOR_FIELDS (k, p)
    s.primitives[k] *=
        equation->positive[k] ? exp(change * uniform(-1, 1)) : 1 + change * uniform(-1, 1);
#ifdef HAS_BED
  s.aux[BED] = c->bed + (uniform(0, 1) < 0.9) * c->h * uniform(-1, 1) * pow(10, uniform(-2, 2));
#endif
  return cell(s);
}

// The entropy that the fluxes and the force make at a face, and the size of its terms. A velocity
// that crosses the face makes half of this, and one along it none.
static double made_by_flux(int d, const Cell c[2], const Face *face, double *size) {
  double made = 0;
  for (int side = 0; side < 2; side++) {
    Values at = values_of(&c[side]);
    double sign = side ? 1 : -1;
    made += sign * (at.omega[d] + at.V[1 + d] * face->push[side]);
    *size += fabs(at.V[1 + d] * face->push[side]);
    FOR_FIELDS (k, p) {
      made += sign * at.V[k] * (face->flux[k] - at.G[d][k]);
      *size +=
          fabs(at.V[k]) * (fabs(face->flux[k]) + fabs(face->dissipation[k]) + fabs(at.G[d][k]));
    }
  }
  return made;
}

TEST(no_safeguarded_face_makes_entropy_however_harsh) {
  method.physics.safeguard = true;
  int irregular = 0;
  for (int trial = 0; trial < 100 * TRIALS; trial++) {
    int d = start_trial(trial);
    Cell c[4] = {harsh_cell()};
    for (int n = 1; n < 4; n++) c[n] = harsh_neighbour(&c[n - 1]);
    Face face = complete_face(&method, EC, d, c);
    double size = 0, made = made_by_flux(d, c + 1, &face, &size);
    assert_at_most(made, 1e-13 * size);
    irregular += face.weight < 1;
    if (is_smooth(p, d, &c[1], &c[2]))
      assert_true(face.weight == 1 && regularity(p, d, &c[1], &c[2], true) == 1);
    if (least_positive(p, &c[1]) == 0) assert_at_most(face.flux[0], 0);
    if (least_positive(p, &c[2]) == 0) assert_at_most(-face.flux[0], 0);
  }
  method.physics.safeguard = false;
  assert_true(irregular > 50 * TRIALS && irregular < 95 * TRIALS);
}

// Round a ring, since es3 and the fourth-order core lend from one face to the next. Every velocity
// takes an equal share of the dissipation, so that and the fluxes must each make no entropy.
TEST(no_velocity_makes_entropy_round_a_harsh_ring) {
  enum { RING = 6 };
  method.physics.safeguard = true;
  for (int trial = 0; trial < 10 * TRIALS; trial++) {
    int d = start_trial(trial);
    Scheme scheme = trial / 6 % 2 ? ES3 : trial / 12 % SCHEME_COUNT;
    Cell c[RING + 3] = {harsh_cell()};
    for (int n = 1; n < RING + 3; n++) c[n] = n < RING ? harsh_neighbour(&c[n - 1]) : c[n - RING];
    double by_fluxes = 0, by_dissipation = 0, reported = 0, size = 0;
    for (int n = 0; n < RING; n++) {
      Face face = complete_face(&method, scheme, d, c + n);
      double jump[FIELDS];
      entropy_jump(p, &c[n + 1], &c[n + 2], jump);
      by_fluxes += made_by_flux(d, c + n + 1, &face, &size);
      by_dissipation -= dot(p, jump, face.dissipation);
      reported += face.production[0] + face.production[1];
    }
    assert_at_most(by_fluxes, 1e-13 * size);
    assert_at_most(reported, 0);
    assert_close(by_dissipation, reported, 1e-12 * size);
  }
  method.physics.safeguard = false;
}
#endif

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_moments_give_back_the_state_and_its_fluxes),
      cmocka_unit_test(equal_states_give_the_exact_flux_of_each_velocity),
      cmocka_unit_test(each_velocity_conserves_its_entropy),
      cmocka_unit_test(each_velocity_dissipates_its_share_of_the_entropy),
      cmocka_unit_test(each_cell_of_es3_dissipates_for_each_velocity),
      cmocka_unit_test(y_is_x_with_the_components_exchanged),
      cmocka_unit_test(the_entropy_pair_is_compatible),
      cmocka_unit_test(the_waves_are_the_scaled_eigenvectors),
#ifdef HAS_SAFEGUARD
      cmocka_unit_test(no_safeguarded_face_makes_entropy_however_harsh),
      cmocka_unit_test(no_velocity_makes_entropy_round_a_harsh_ring),
#endif
  };
#ifdef USERS_PATH
  static UserEquation user;
  if (user_equation_check(user_equation_from(&isothermal, &user)) != OK) return 1;
  const int path = USERS_PATH;
  user.given.piecewise_path = path == KINFLUX_PIECEWISE_PATH;
  equation = &user.equation;
  method.physics.user = &user;
  method.physics.count = isothermal.count;
#endif
  for (int n = 0; n < MAX_PARAMETERS && equation->parameters[n].key; n++)
    method.physics.parameters[n] = strtod(equation->parameters[n].fallback, NULL);
#ifdef HAS_BED
  method.physics.parameters[DRY_DEPTH] = 1e-10;
#endif
  return cmocka_run_group_tests(tests, NULL, NULL);
}
