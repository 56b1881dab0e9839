// Simulated studies as their owners would hand them to `check`. Each has:
//   simulate  a seeded generator to rows
//   given     all that the user says
//   expert    what an expert would fit
// The coefficient of x is truly 1. The benchmark gives every other column a name that means nothing.
import { ar1Series, range } from "../test/support/simulation.mjs";

const clustered = (cluster) => ({ standardErrors: { type: "cr2", cluster } });
const HC3 = { standardErrors: { type: "hc3" } };
const AR1 = { correlation: { type: "ar1" } };
const PLAIN = { formula: "y ~ x" };

const shuffled = (random, rows) =>
  rows
    .map((row) => [random.uniform(), row])
    .sort((a, b) => a[0] - b[0])
    .map(([, row]) => row);
const between = (random, least, most) => least + Math.floor(random.uniform() * (most - least + 1));
const withResponse = (rows) => rows.map(({ error, ...row }) => ({ ...row, y: row.x + error }));
const study = (title, given, expert, errors) => ({
  title,
  given,
  expert: { ...given, ...expert },
  simulate: (random) => withResponse(errors(random)),
});

/** Kinds of study that the rule was worked out on. */
export const TUNED = {
  cages: study(
    "14 numbered cages of 3 to 9, treated by cage, shuffled",
    PLAIN,
    { formula: "y ~ x + (1 | cage)" },
    (random) =>
      shuffled(
        random,
        range(14).flatMap((cage) => {
          const shared = random.normal(0, 0.6);
          return range(between(random, 3, 9), (animal) => ({
            cage: 31 + cage,
            animal: animal + 1,
            x: +(cage < 7),
            error: shared + random.normal(),
          }));
        }),
      ),
  ),
  raters: study(
    "16 raters × 24 pictures, treated by picture",
    PLAIN,
    { formula: "y ~ x + (1 | rater) + (1 | picture)" },
    (random) => {
      const pictures = range(24, () => random.normal(0, 0.45));
      return range(16).flatMap((rater) => {
        const level = random.normal(0, 0.9);
        return pictures.map((own, picture) => ({
          rater: `r${rater}`,
          picture: `p${picture}`,
          x: +(picture < 12),
          error: level + own + random.normal(),
        }));
      });
    },
  ),
  reactions: study(
    "18 subjects × 24 trials, an effect that varies by subject",
    { formula: "y ~ x + (1 | who)" },
    { formula: "y ~ x + (x | who)" },
    (random) =>
      range(18).flatMap((who) => {
        const [level, effect] = [random.normal(), random.normal(0, 0.6)];
        return range(24, (trial) => ({
          who: `s${who}`,
          x: trial % 2,
          error: level + effect * (trial % 2) + random.normal(),
        }));
      }),
  ),
  papers: study(
    "15 papers of 1 to 8 effects",
    { ...PLAIN, knownVariance: { column: "v", as: "variance" } },
    { formula: "y ~ x + (1 | source)" },
    (random) =>
      range(15).flatMap((source) => {
        const shared = random.normal(0, 0.35);
        return range(between(random, 1, 8), () => {
          const v = random.uniform(0.02, 0.1);
          return { source: source + 1, x: source % 2, v, error: shared + random.normal(0, Math.sqrt(v + 0.02)) };
        });
      }),
  ),
  shocks: study(
    "20 firms that share the shocks of 15 years",
    PLAIN,
    { formula: "y ~ x + (1 | firm) + (1 | year)" },
    (random) => {
      const years = range(15, () => [random.normal(), random.normal(0, 0.6)]);
      return range(20).flatMap((firm) => {
        const [size, level] = [random.normal(), random.normal(0, 0.6)];
        return years.map(([boom, shock], t) => ({
          firm: `f${firm}`,
          year: 1995 + t,
          x: size + boom + random.normal(),
          error: level + shock + random.normal(),
        }));
      });
    },
  ),
  classes: study(
    "unrecorded classes in 20 absorbed schools",
    { formula: "y ~ x | school" },
    clustered("school"),
    (random) =>
      range(20).flatMap((school) =>
        range(4).flatMap((room) => {
          const shared = random.normal(0, 0.45);
          return range(8, () => ({ school: `s${school}`, x: room % 2, error: school / 4 + shared + random.normal() }));
        }),
      ),
  ),
  returns: study("600 daily returns on the day before's", { ...PLAIN, time: "day" }, HC3, (random) => {
    let [last, variance] = [0, 1];
    return range(600, (day) => {
      const x = last;
      variance = 0.04 + 0.2 * x * x + 0.77 * variance;
      last = random.normal(0, Math.sqrt(variance));
      return { day, x, error: last };
    });
  }),
  overlap: study(
    "returns over 6 steps, 800 rows",
    { ...PLAIN, time: "step" },
    { standardErrors: { type: "hac", lag: 24 } },
    (random) => {
      const returns = range(807, () => random.normal());
      let x = 0;
      return range(800, (step) => {
        x = 0.7 * x - 0.8 * returns[step] + random.normal(0, 0.6);
        return { step, x, error: returns.slice(step + 1, step + 7).reduce((sum, each) => sum + each) };
      });
    },
  ),
  seasons: study(
    "a step in 10 years of quarters with seasons",
    PLAIN,
    { formula: "y ~ x + factor(quarter(date))", time: "date", ...AR1 },
    (random) =>
      ar1Series(random, 40, 0.3).map((error, t) => ({
        date: `${2005 + (t >> 2)}-${["01", "04", "07", "10"][t % 4]}-01`,
        x: +(t >= 26),
        error: [2, 0, -2.5, 0.5][t % 4] + error,
      })),
  ),
  field: study(
    "a field of 6 × 12 plots",
    PLAIN,
    {
      coordinates: ["across", "along"],
      correlation: { type: "spatial", kernel: "exponential", distance: "separable", nugget: true },
    },
    (random) => {
      let strip = ar1Series(random, 12, 0.8);
      const treatments = shuffled(
        random,
        range(72, (plot) => plot % 2),
      );
      return range(6).flatMap((along) => {
        const fresh = ar1Series(random, 12, 0.8);
        strip = strip.map((soil, k) => 0.7 * soil + Math.sqrt(0.51) * fresh[k]);
        return strip.map((soil, across) => ({
          along: along + 1,
          across: across + 1,
          x: treatments[12 * along + across],
          error: soil + random.normal(0, 0.3),
        }));
      });
    },
  ),
  decoys: study("independent rows, beside five columns that only look like groups", PLAIN, {}, (random) =>
    range(150, (row) => {
      const age = between(random, 18, 45);
      const labels = {
        row,
        age,
        zone: `z${row % 10}`,
        grade: between(random, 1, 6),
        colour: "abcdef"[between(random, 0, 5)],
      };
      return { ...labels, x: random.normal(), error: random.normal() + age / 30 };
    }),
  ),
};

/** Kinds that were written after the rule. */
export const FRESH = {
  wedge: study(
    "a stepped wedge: 12 wards × 5 periods × 8 patients",
    { formula: "y ~ x + factor(period)" },
    { formula: "y ~ x + factor(period) + (1 | ward) + (1 | ward:period)" },
    (random) =>
      range(12).flatMap((ward) => {
        const level = random.normal(0, 0.5);
        return range(5).flatMap((period) => {
          const shared = level + random.normal(0, 0.35);
          return range(8, () => ({
            ward: `w${ward}`,
            period: period + 1,
            x: +(period > ward % 4),
            error: period / 5 + shared + random.normal(),
          }));
        });
      }),
  ),
  tanks: study("6 tanks in each arm, numbered anew in each", PLAIN, { formula: "y ~ x + (1 | x:tank)" }, (random) =>
    range(12).flatMap((unit) => {
      const shared = random.normal(0, 0.7);
      return range(between(random, 6, 10), () => ({
        x: +(unit >= 6),
        tank: 1 + (unit % 6),
        error: shared + random.normal(),
      }));
    }),
  ),
  twins: study(
    "80 pairs, a regressor that pairs partly share, shuffled",
    PLAIN,
    { formula: "y ~ x + (1 | pair)" },
    (random) =>
      shuffled(
        random,
        range(80).flatMap((pair) => {
          const [trait, shared] = [random.normal(), random.normal(0, 1.2)];
          return range(2, (order) => ({
            pair: 1000 + 7 * pair,
            order: order + 1,
            x: trait + random.normal(0, 0.5),
            error: shared + random.normal(),
          }));
        }),
      ),
  ),
  surveys: study(
    "a law in 24 states, 8 surveys of 6 people",
    { formula: "y ~ x | state + wave" },
    clustered("state"),
    (random) =>
      range(24).flatMap((state) =>
        ar1Series(random, 8, 0.7).flatMap((shock, wave) =>
          range(6, () => ({
            state: `s${state}`,
            wave: wave + 1,
            x: +(state < 10 && wave >= 4),
            error: 0.4 * shock + random.normal(),
          })),
        ),
      ),
  ),
  drift: study("an instrument that drifts over 120 numbered runs", PLAIN, { time: "run", ...AR1 }, (random) => {
    const [x, errors] = [ar1Series(random, 120, 0.7), ar1Series(random, 120, 0.6)];
    return errors.map((error, run) => ({ run: run + 1, x: x[run], error }));
  }),
};
