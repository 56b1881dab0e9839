import type { Layout } from "../../design/layout";
import type { StructureSpec } from "../../model/model";
import { evenly, once, picked, total } from "../../numeric/vectors";
import { quoted } from "../../phrases";
import { AitkenError } from "../../problems";
import type { InR, RContext } from "../in-r";
import { NO_CORRELATION, type Parameter, positiveScale, shareScale } from "../parameter";
import type { Correlation, CorrelationStructure } from "../structure";
import { contrastFactor, mergesOf } from "./contrasts";
import { denseCost } from "./dense";
import { Distances } from "./distances";
import { matchLabels } from "./labels";
import type { Tree } from "./newick";
import { NUGGET, nuggetInName, nuggetInR, withNugget } from "./nugget";
import { chosenTree, treesIn } from "./tree-choice";

const MODELS = [
  {
    value: "brownian",
    label: "Brownian",
    help: "Errors are as alike as the share of history that two tips have in common.",
  },
  {
    value: "pagel",
    label: "Pagel's lambda",
    help: "Brownian, weakened by a factor that is estimated: 0 is independence, 1 is Brownian.",
  },
  {
    value: "ou",
    label: "Ornstein-Uhlenbeck",
    help: "The correlation fades with the distance along the tree, at a rate that is estimated.",
  },
];

const NO_SIGNAL = {
  meaning: "related tips have errors no more alike than others, so independent errors fit as well",
  instead: NO_CORRELATION,
};

/** The rows of a layout on the tips of a tree. */
class Placement {
  /** Per row, its tip; -1 for a row to be predicted that has none. */
  readonly nodes: Int32Array;
  /** The same of the observed rows alone. */
  readonly tips: Int32Array;
  readonly depths: Float64Array;
  private readonly shared: Float64Array;
  private sharedWith = -1;

  constructor(
    readonly tree: Tree,
    readonly layout: Layout,
    spec: StructureSpec,
    hasNoise: boolean,
  ) {
    const tips = matchLabels(layout, {
      what: "the tree",
      code: "label-mismatch",
      names: tree.tips.map(({ name }) => name),
      allowsRepeats: hasNoise,
      forRepeats: { label: "Add a nugget", patch: { correlation: { ...spec, nugget: true } } },
    });
    this.nodes = tips.map((tip) => (tip < 0 ? -1 : tree.tips[tip].node));
    this.tips = this.nodes.filter((_, row) => layout.isObserved(row));
    this.depths = new Float64Array(tree.parents.length);
    for (let node = 1; node < tree.parents.length; node++)
      this.depths[node] = this.depths[tree.parents[node]] + tree.lengths[node];
    this.shared = new Float64Array(tree.parents.length);
  }

  /** The depth of two rows' last common ancestor. Each new `row` costs a pass over the tree. */
  sharedDepth(row: number, other: number): number {
    const { nodes, shared, depths } = this;
    const { parents } = this.tree;
    if (nodes[row] < 0 || nodes[other] < 0) return NaN;
    if (row === other) return depths[nodes[row]];
    if (this.sharedWith !== row) {
      shared.fill(-1);
      for (let node = nodes[row]; node >= 0; node = parents[node]) shared[node] = depths[node];
      for (let node = 1; node < shared.length; node++) if (shared[node] < 0) shared[node] = shared[parents[node]];
      this.sharedWith = row;
    }
    return shared[nodes[other]];
  }

  /** Refuses a tip at the root where depth is variance, and two tips with no distance between them unless each has an error of its own. */
  assertApart({ needsDepth, allowsTwins }: { needsDepth: boolean; allowsTwins: boolean }): void {
    const { tree, layout, nodes } = this;
    const anchors = new Int32Array(tree.parents.length);
    for (let node = 1; node < anchors.length; node++)
      anchors[node] = tree.lengths[node] > 0 ? node : anchors[tree.parents[node]];
    const refusal = (rows: number[], fault: string) => {
      const names = rows.map((row) => quoted(tree.tips.find(({ node }) => node === nodes[row])?.name ?? ""));
      const { lines, phrase } = layout.linesOf(rows);
      return new AitkenError(
        "not-positive-definite",
        `In the tree, ${names.join(" and ")} (${phrase} of the data) ${fault}`,
        { field: "correlation", lines },
      );
    };
    for (let group = 0; group < layout.groupCount; group++) {
      const rowAt = new Map<number, number>();
      for (let row = layout.groupStarts[group]; row < layout.groupStarts[group + 1]; row++) {
        if (!layout.isObserved(row)) continue;
        const anchor = anchors[nodes[row]];
        const twin = rowAt.get(anchor);
        if (twin !== undefined && !allowsTwins)
          throw refusal(
            [twin, row],
            "are sister tips at distance zero, so their errors would have to be identical. Give their branches a length, keep one of them, or estimate Pagel's lambda.",
          );
        if (anchor === 0 && needsDepth)
          throw refusal(
            [row],
            "is at distance zero from the root, so it would have no error at all. Give its branch a length.",
          );
        rowAt.set(anchor, row);
      }
    }
  }
}

const LAMBDA: Parameter = {
  name: "lambda",
  about: "lambda is 0 where ancestry does not matter, and 1 under Brownian motion.",
  ...shareScale([0.002, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 0.995, 0.9999], true),
  boundaries: [
    { ...NO_SIGNAL, isClosed: true },
    { meaning: "the errors follow the tree as closely as Brownian motion does, which fits as well", isClosed: true },
  ],
};

function brownian(placement: Placement, parameters: Parameter[]): Correlation {
  const { tree, layout, nodes, tips } = placement;
  const meanDepth = total(picked(placement.depths, tips)) / tips.length;
  const depths = placement.depths.map((depth) => depth / meanDepth);
  const merges = once(() => mergesOf(tree.parents, depths, nodes, layout.groupStarts));
  const tipDepths = picked(depths, nodes);
  return {
    parameters,
    factor: ([lambda = 1]) => contrastFactor(merges(), tipDepths, lambda),
    plusDiagonal: ([lambda = 1], weight, noise) => contrastFactor(merges(), tipDepths, lambda, weight, noise),
    entries:
      ([lambda = 1]) =>
      (row, other) =>
        ((nodes[row] === nodes[other] ? 1 : lambda) * placement.sharedDepth(row, other)) / meanDepth,
  };
}

function ornsteinUhlenbeck(placement: Placement): Correlation {
  const { layout, nodes, depths } = placement;
  const cost = denseCost(layout, "The OU model", "Use Pagel's lambda or Brownian motion, which have no such limit.");
  const patristic = (row: number, other: number) =>
    depths[nodes[row]] + depths[nodes[other]] - 2 * placement.sharedDepth(row, other);
  const distances = new Distances(layout, patristic);
  const { least, usual, most } = distances.spacing;
  const alpha: Parameter = {
    name: "alpha",
    ...positiveScale(
      1e-6 / most,
      14 / least,
      evenly(Math.log(0.02 / most), Math.log(5 / usual), cost < 1.5e7 ? 16 : 7),
    ),
    boundaries: [
      { meaning: "nothing pulls the errors back to a level, so Brownian motion fits as well", isArbitrary: true },
      { ...NO_SIGNAL, isArbitrary: true },
    ],
  };
  const decay = (scaled: number) => Math.exp(-scaled);
  return {
    parameters: [alpha],
    denseCost: cost,
    factor: ([rate]) => distances.factor(decay, 1 / rate, 1),
    approximate: distances.isLarge ? ([rate]) => distances.approximateFactor(decay, 1 / rate, 1) : undefined,
    entries:
      ([rate]) =>
      (row, other) =>
        decay(rate * patristic(row, other)),
  };
}

/** With one row to a tip and all tips equally deep, lambda and a nugget weaken the tree in the very same way. */
function withNuggetHeld(correlation: Correlation, spec: StructureSpec, { tips, depths }: Placement): Correlation {
  const areLevel = tips.every((tip) => Math.abs(depths[tip] / depths[tips[0]] - 1) < 1e-3);
  if (spec.model !== "pagel" || !spec.nugget || spec.fixed || !areLevel || new Set(tips).size < tips.length)
    return correlation;
  const message =
    "The data cannot determine lambda and the nugget apart: with one row for each tip, only lambda × (1 − nugget) matters. The nugget is held at 0, and lambda stands for both.";
  const remedies = [{ label: "Remove the nugget", patch: { correlation: { ...spec, nugget: undefined } } }];
  return {
    ...correlation,
    parameters: correlation.parameters.map((own) => (own.name === "nugget" ? { ...own, fixedAt: 0 } : own)),
    warnings: [{ code: "undetermined", message, field: "correlation", remedies }],
  };
}

function inR(spec: StructureSpec, r: RContext): InR {
  // ape drops the spaces of some names and keeps the quotes of others.
  const bare = (names: string) => `gsub("[ _']", "", ${names})`;
  const label = r.factor(r.layout.frame.model.label ?? "");
  const { isNexus, trees } = treesIn(spec, r.files);
  const choice = trees.length > 1 ? `[[${Number(spec.tree)}]]` : "";
  const reading = `tree <- ${isNexus ? "read.nexus" : "read.tree"}(${r.string(String(spec.file))})${choice}
tree$tip.label <- ${bare("tree$tip.label")}
tips <- ${bare(`data$${label}`)}
levels(data$${label}) <- ${bare(`levels(data$${label})`)}`;
  const make = { brownian: "corBrownian", pagel: "corPagel" }[String(spec.model)] ?? "corMartins";
  const call = { make, args: [r.values[0] ?? "1", "tree", `form = ~ ${label}`], isPrepared: true };
  const lacking = spec.nugget
    ? { lacking: "tree with a nugget" }
    : r.layout.clock.group && { lacking: "tree within groups" };
  if (spec.model === "ou")
    return {
      packages: ["ape"],
      nlme: lacking ?? call,
      preparation: `${reading}\ndistance <- cophenetic(tree)[tips, tips]`,
      definition: nuggetInR(spec, "exp(-p[1] * distance[rows, rows])"),
    };
  const shared = `shared[rows, rows]${r.among ? ` / mean(diag(shared)[${r.among}])` : ""}`;
  const weakened = `${shared} * ifelse(outer(tips[rows], tips[rows], "=="), 1, p[1])`;
  return {
    packages: ["ape"],
    nlme: lacking ?? { ...call, variances: "diag(shared)" },
    preparation: `${reading}\nshared <- vcv(tree)[tips, tips]\nshared <- shared / mean(diag(shared))`,
    definition: nuggetInR(spec, spec.model === "pagel" ? weakened : shared),
  };
}

export const tree: CorrelationStructure = {
  type: "tree",
  label: "Tree (phylogeny)",
  inWords: "correlation by shared ancestry",
  nuggetInWords: "variation within species",
  holdsIndependenceIf: ({ model }, isUltrametric) =>
    isUltrametric && (model === "pagel" || model === "ou") ? "at an edge" : undefined,
  help: "Species or languages, whose errors are alike as far as they share their history.",
  fields: [
    {
      name: "file",
      kind: "file",
      label: "Tree file",
      help: "A tree with branch lengths, in Newick or NEXUS format.",
      extensions: ["nwk", "newick", "tre", "tree", "trees", "treefile", "nex", "nexus", "nxs", "phy", "txt"],
    },
    {
      name: "model",
      kind: "choice",
      label: "Evolution",
      help: "How the errors evolve along the tree.",
      choices: MODELS,
      initial: "pagel",
    },
    {
      name: "tree",
      kind: "count",
      label: "Tree number",
      help: "Which tree, counted from 1, where the file holds several.",
      most: 1_000_000,
      optional: true,
    },
    NUGGET,
  ],
  needs: ["label"],
  uses: [],
  unordered: true,
  name: (spec) => `${MODELS.find(({ value }) => value === spec.model)?.label} on a tree${nuggetInName(spec)}`,
  prepare(spec, layout, files, hasNoise) {
    const placement = new Placement(chosenTree(spec, files), layout, spec, hasNoise);
    const allowsTwins = spec.model === "pagel" && spec.fixed?.lambda !== 1;
    if (!hasNoise) placement.assertApart({ needsDepth: spec.model !== "ou", allowsTwins });
    const inherited =
      spec.model === "ou" ? ornsteinUhlenbeck(placement) : brownian(placement, spec.model === "pagel" ? [LAMBDA] : []);
    return withNuggetHeld(withNugget(inherited, spec, layout), spec, placement);
  },
  inR,
};
