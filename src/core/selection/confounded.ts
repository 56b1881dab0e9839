// A treatment that was given to one unit for each of its levels has no replicate, however many rows each unit has.
import type { Analysis } from "../analysis/analysis";
import { isGroupName } from "../design/layout-clues";
import { counted, quoted } from "../phrases";
import type { Problem } from "../problems";
import { areAlike, type Factor, type Factors } from "./factors";

/** By its values alone such a unit is only another spelling of the treatment, so its name or the model must say more. */
export function confounded({ design }: Pick<Analysis, "design">, { all, roles }: Factors): Problem[] {
  const { regressors = [], units = [] } = roles;
  const namesUnits = ({ name }: Factor) =>
    units.includes(name) || (isGroupName(name) && !/group|code|class/i.test(name));
  const hasMeanPerLevel = ({ name, count }: Factor) =>
    design.terms.some(({ label, columns }) => label.includes(name) && columns.length >= count - 1);
  const treatments = all.filter((factor) => regressors.includes(factor.name) && !namesUnits(factor));
  return treatments.filter(hasMeanPerLevel).flatMap((treatment) => {
    const unit = all.find(
      (other) => namesUnits(other) && !regressors.includes(other.name) && areAlike(other, treatment),
    );
    if (!unit) return [];
    const message =
      `Each level of ${quoted(treatment.name)} has just one ${quoted(unit.name)}, so its effect cannot be told from the differences between those ${counted(unit.count, "unit")}. ` +
      `Its standard error counts each row as a replicate, and no error model can mend that. It takes more than one ${quoted(unit.name)} for each level.`;
    return [{ code: "confounded", message, field: "formula", column: unit.name }];
  });
}
