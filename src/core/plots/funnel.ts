import { poolsOneMean } from "../diagnostics/egger";
import { wayBackOf } from "../formula/effect-sizes";
import { criticalT } from "../numeric/distributions";
import { levelText } from "../phrases";
import type { Layer } from "./picture";
import type { Plot } from "./plot";
import { extent } from "./reduce";
import { effectAxis } from "./forest";
import { originsOf, scatter } from "./scatter";

export const funnel: Plot = {
  id: "funnel",
  title: "Funnel plot",
  applies: ({ fit, result }) => poolsOneMean(fit) && result.coefficients[0].estimate !== null,
  draw(analysis) {
    const { fit, design, result } = analysis;
    const sds = (fit.covariance.knownVariances ?? design.y).map(Math.sqrt);
    // Only a ratio has an axis on which the funnel's sides stay straight.
    const { axis, shown } = effectAxis(analysis, sds, wayBackOf(result)?.isRatio === true);
    const [pooled, common] = [fit.coefficients[0], result.heterogeneity?.common?.estimate ?? NaN];
    const widest = 1.05 * extent(sds)[1];
    const reach = criticalT(result.level, null) * widest;
    const name = `${levelText(result.level)} limits`;
    const x = [common - reach, common, common + reach].map(shown);
    const guides: Layer[] = [
      { mark: "line", tone: "guide", name, dashed: true, x, y: [widest, 0, widest] },
      { mark: "rule", tone: "rival", name: "Common effect", dashed: true, axis: "x", at: shown(common) },
      { mark: "rule", tone: "model", name: "Pooled", axis: "x", at: shown(pooled) },
    ];
    const { layers, notes } = scatter(design.y.map(shown), sds, originsOf(design.layout));
    return {
      caption: `Each point is a row. The limits are those of sampling error alone, round the common effect.`,
      guide: "If small studies lean to one side, they may have been published for it, or differ in some real way.",
      notes,
      charts: [{ x: axis, y: { label: "Standard error", isDownward: true }, layers: [...guides, ...layers] }],
    };
  },
};
