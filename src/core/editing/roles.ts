import { quoteName } from "../formula/expression";
import { type Model, type ModelPatch, timeColumns } from "../model/model";
import { knownVarianceIn, weightsIn } from "./offers";
import {
  absorbedColumns,
  randomEffectsOf,
  withAbsorbed,
  withRandomEffects,
  withRandomIntercept,
  withSlopesFollowing,
} from "../formula/random-terms";
import { columnsIn, NO_TERMS, readTerms, withResponse, withTerms, writeTerms, type Terms } from "../formula/terms";

/** What a column can be to a model. `none` takes it out of every role. */
export type Role =
  | "response"
  | "regressor"
  | "time"
  | "group"
  | "weights"
  | "coordinate"
  | "label"
  | "known variance"
  | "random"
  | "absorbed"
  | "none";

/** The roles of each column that has any. */
export function rolesOf(model: Model, columnNames: readonly string[]): Map<string, Role[]> {
  const read = readTerms(model.formula, columnNames) ?? NO_TERMS;
  const { response, terms, absorbed = [] } = read;
  const holders: [Role, readonly (string | undefined)[]][] = [
    ["response", columnsIn(response)],
    ["regressor", terms.flatMap(columnsIn)],
    ["random", randomEffectsOf(read).flatMap(({ columns, slopes }) => [...columns, ...slopes.flatMap(columnsIn)])],
    ["absorbed", absorbed.flatMap(absorbedColumns)],
    ["time", timeColumns(model)],
    ["group", [model.group, ...(model.group?.split(":") ?? [])]],
    ["weights", [model.weights?.column]],
    ["known variance", [model.knownVariance?.column]],
    ["coordinate", model.coordinates ?? []],
    ["label", [model.label]],
  ];
  const roles = new Map<string, Role[]>();
  for (const [role, columns] of holders)
    for (const column of new Set(columns)) if (column) roles.set(column, [...(roles.get(column) ?? []), role]);
  return roles;
}

/** Gives the column the role, or takes it away if the column has it. */
export function rolePatch(model: Model, terms: Terms, column: string, role: Role): ModelPatch {
  const uses = (text: string) => columnsIn(text).includes(column);
  const withoutColumn = terms.terms.filter((term) => !uses(term));
  const response = uses(terms.response) ? "" : terms.response;
  const random = randomEffectsOf(terms);
  const isRandom = random.some(({ columns, slopes }) => columns.includes(column) || slopes.some(uses));
  const otherRandom = random
    .filter(({ columns }) => !columns.includes(column))
    .map((each) => ({ ...each, slopes: each.slopes.filter((slope) => !uses(slope)) }));
  const notRandom = isRandom ? withRandomEffects(terms, otherRandom) : terms;
  const isAbsorbed = terms.absorbed?.some(uses);
  const absorbed = terms.absorbed?.filter((effect) => !uses(effect));
  switch (role) {
    case "random":
      return { formula: writeTerms(isRandom ? notRandom : withRandomIntercept(terms, [column])) };
    case "absorbed":
      return { formula: writeTerms(isAbsorbed ? { ...terms, absorbed } : withAbsorbed(terms, [column])) };
    case "response":
      return { formula: writeTerms(uses(terms.response) ? { ...terms, response } : withResponse(terms, column)) };
    case "regressor": {
      const added = withTerms({ ...terms, response }, quoteName(column));
      return {
        formula: writeTerms(
          terms.terms.some(uses) ? withSlopesFollowing(terms, { ...terms, terms: withoutColumn }) : added,
        ),
      };
    }
    case "weights":
      return { weights: model.weights?.column === column ? null : weightsIn(column, model.weights) };
    case "known variance":
      return { knownVariance: model.knownVariance?.column === column ? null : knownVarianceIn(column) };
    case "coordinate": {
      const held = model.coordinates ?? [];
      const coordinates = held.includes(column) ? held.filter((other) => other !== column) : [...held, column];
      return { coordinates: coordinates.length > 0 ? coordinates : null };
    }
    case "time":
      return { time: timeColumns(model).includes(column) ? null : column };
    case "none": {
      const layout = (rolesOf({ ...model, formula: "" }, []).get(column) ?? []).map((held) =>
        rolePatch(model, terms, column, held),
      );
      const inFormula = uses(terms.response) || terms.terms.some(uses) || isRandom || isAbsorbed;
      return Object.assign(
        inFormula ? { formula: writeTerms({ ...notRandom, response, terms: withoutColumn, absorbed }) } : {},
        ...layout,
      );
    }
    default:
      return { [role]: model[role] === column ? null : column };
  }
}
