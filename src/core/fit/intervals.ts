// The profile-likelihood intervals of a result's error parameters.
import { criticalT } from "../numeric/distributions";
import { once } from "../numeric/vectors";
import { listed, quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Progress } from "../progress";
import type { ErrorParameter, Result } from "../result";
import { figure } from "./figures";
import type { Fit } from "./fit";
import { shownValue } from "./fit-statistics";
import { likelihoodAround } from "./likelihood";
import { ownInterval } from "./own-profile";
import { canProfile, Profile, withScaleInside } from "./profile";
import { ProfileEnds } from "./profile-ends";

const OPEN = "the likelihood never falls far enough on that side";

function assertKnown(names: readonly string[], parameters: readonly ErrorParameter[]): void {
  const known = parameters.map(({ name }) => name);
  const unknown = names.filter((name) => !known.includes(name));
  if (unknown.length === 0) return;
  const others = known.length > 0 ? `Its error parameters are ${listed(known.map(quoted), 8)}.` : "It has none.";
  throw new AitkenError(
    "bad-model",
    `An interval is asked for ${listed(unknown.map(quoted))}, but the model has no such error parameter. ${others}`,
    { field: "intervals", remedies: [{ label: "Give all the intervals", patch: { intervals: true } }] },
  );
}

/** With `names`, the other parameters are left as they are. Each step of `progress` has the intervals found so far. */
export function withIntervals(
  fitted: Fit,
  { errorParameters, level }: Result,
  progress: Progress,
  names: readonly string[] = errorParameters.map(({ name }) => name),
): ErrorParameter[] {
  assertKnown(names, errorParameters);
  const fit = withScaleInside(fitted);
  const depth = criticalT(level, null);
  const isWanted = ({ name, fixed }: ErrorParameter) => !fixed && names.includes(name);
  const total = errorParameters.filter(isWanted).length;
  let intervals: readonly ErrorParameter[] = [];
  const report = () => progress({ task: "Profiling the likelihood", done: intervals.length, total, intervals });
  const likelihood = once(() => likelihoodAround(fit, report));
  const ends = once(() => ProfileEnds.of(fit, likelihood()));

  const withInterval = (parameter: ErrorParameter, index: number): ErrorParameter => {
    const none = (reason: string) => ({ ...parameter, lower: null, upper: null, reason });
    const own = fit.profiles?.get(parameter.name);
    if (own) {
      const [lower, upper] = ownInterval(own, depth).map(figure);
      return { ...parameter, lower, upper, reason: parameter.reason ?? (upper === null ? OPEN : undefined) };
    }
    if (fit.design.outcome)
      return none(
        fit.hasLikelihood ? "with a family, only a term of one effect is profiled" : "this fit has no likelihood",
      );
    if (!canProfile(fit, index)) return none(parameter.reason ?? "a profile interval needs a fit by REML or ML alone");
    const profile = new Profile(fit, index, likelihood());
    const [lower, upper] = ([-1, 1] as const).map((side) => {
      const end = ends()?.end(index, depth ** 2 / 2, side);
      return end === undefined ? profile.limit(depth, side) : figure(shownValue(fit, index, end));
    });
    const finding = profile.finding();
    if (finding) return none(finding);
    const isOpen = lower === null || upper === null;
    const reason = parameter.reason ?? (isOpen ? OPEN : undefined);
    return { ...parameter, lower, upper, reason };
  };

  return errorParameters.map((parameter, index) => {
    if (!isWanted(parameter)) return parameter;
    const found = withInterval(parameter, index);
    intervals = [...intervals, found];
    return found;
  });
}
