// A column that only tells units apart, picked as a regressor.
import { isGroupName } from "../design/layout-clues";
import { withoutFactor } from "../formula/literals";
import { IDENTIFIER_ADVICE, identifierRemedies } from "../formula/identifiers";
import { quoted, whole } from "../phrases";
import type { Problem } from "../problems";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { changesOf } from "./order-clues";

/** Levels from which a category is taken for an identifier: one known to name units, or any other. */
const [MANY_UNITS, MANY_LEVELS] = [20, 40];

const isNamedAsOne = (column: string) => /(^|[\s_.])id$/i.test(column) || /[a-z]I[Dd]$/.test(column);

export function identifiers({ fit: { design }, estimator }: StandardErrors): Problem[] {
  const { model, terms, encoder, layout } = design;
  const { table } = layout.frame;
  return encoder.variables.flatMap(({ label, expression, levels }) => {
    const inner = withoutFactor(expression);
    if (inner.kind !== "name" || !table.names.includes(inner.name)) return [];
    const column = inner.name;
    const holding = terms.filter(({ columns }) =>
      columns.some((j) => encoder.recipes[j].parts.some(({ variable }) => variable.label === label)),
    );
    // Beside an interaction, each level's own coefficients are what was asked for.
    if (holding.length !== 1 || holding[0].variables.length > 1) return [];
    if (column === layout.clock.time?.name || table.typeOf(column) === "date") return [];
    const namesUnits = column === layout.clock.group?.name || isNamedAsOne(column);
    const isCluster = estimator.clusterColumns?.includes(column) ?? false;
    const count = levels?.length ?? (namesUnits ? new Set(encoder.numbers(column)).size : 0);
    if (count < (namesUnits || isCluster ? MANY_UNITS : MANY_LEVELS)) return [];
    // A treatment, such as a variety, is scattered over the rows, and is what the formula is about.
    const isScattered = () => 2 * changesOf(layout, layout.frame.table.column(column).levels()).count > layout.count;
    if (levels && !namesUnits && !isCluster && !isGroupName(column) && count < layout.count / 1.5 && isScattered())
      return [];
    // Numbers that never repeat have no levels to absorb.
    if (!levels && 2 * count > layout.count) return [];
    const fault = levels
      ? `${quoted(column)} has ${whole(count)} levels, each with a coefficient, and a regressor that is constant within them cannot be told from those.`
      : `${quoted(column)} is fitted as a number, with one slope across its ${whole(count)} values.`;
    const message = `${fault} If it identifies units, ${IDENTIFIER_ADVICE}.`;
    return [
      {
        code: "identifier",
        message,
        field: "formula",
        column,
        remedies: identifierRemedies(model, table.names, column),
      },
    ];
  });
}
