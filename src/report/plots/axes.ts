import { dateOf, DAY } from "../../core/model/days";
import { extent } from "../../core/plots/reduce";
import type { Axis, Chart, Layer } from "../../core/plots/picture";

/** An axis fitted to what is drawn on it. */
export interface Ruler {
  readonly domain: readonly [number, number];
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

function reach(layer: Layer, axis: "x" | "y"): readonly number[] {
  switch (layer.mark) {
    case "heat":
      return [];
    case "field": {
      const half = (layer.tile?.[axis === "x" ? "width" : "height"] ?? 0) / 2;
      const [least, greatest] = extent(layer[axis]);
      return [least - half, greatest + half];
    }
    case "rule":
      return layer.axis === axis ? [layer.at] : [];
    case "band":
      return axis === "x" ? layer.x : [...layer.lower, ...layer.upper];
    case "intervals":
      return layer.along === axis ? [...layer.lower, ...layer.upper] : layer.at;
    default:
      return layer[axis];
  }
}

/** `count` is about how many ticks there is room for. */
export function rulerOf(chart: Chart, side: "x" | "y", count: number): Ruler {
  const { names, kind, include = [] } = chart[side];
  if (names) {
    const every = Math.ceil(names.length / count);
    const ticks = names.map((label, at) => ({ at, label })).filter(({ at }) => at % every === 0);
    // Names read from the top down.
    return { domain: side === "x" ? [-0.5, names.length - 0.5] : [names.length - 0.5, -0.5], ticks };
  }
  const values = [...include, ...chart.layers.flatMap((layer) => reach(layer, side))];
  if (kind === "log") return logarithmic(padded(extent(values.map(Math.log10))), count);
  const domain = padded(extent(values));
  if (kind === "date") return { domain, ticks: [] };
  const round = (about: number) => roundTicks(domain, about, kind === "whole" ? 1 : 0);
  // One tick gives no scale.
  const ticks = chart[side].ticks ?? [count, 4, 6].map(round).find(({ length }) => length > 1) ?? round(count);
  return { domain: chart[side].isDownward ? [domain[1], domain[0]] : domain, ticks: labelled(ticks, kind) };
}

function padded([least, greatest]: [number, number]): [number, number] {
  if (least > greatest) return [0, 1];
  const isFlat = greatest - least <= 1e-12 * Math.abs(least);
  const margin = isFlat ? Math.abs(least) / 10 || 1 : 0.04 * (greatest - least);
  return [least - margin, greatest + margin];
}

/** The multiples within the domain of a step of 1, 2 or 5 times a power of ten. */
export function roundTicks([least, greatest]: readonly [number, number], count: number, leastStep = 0): number[] {
  const rough = (greatest - least) / Math.max(count, 2.5);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(leastStep, power * ([1, 2, 5].find((factor) => 1.25 * factor * power >= rough) ?? 10));
  const first = Math.ceil(least / step);
  const length = Math.floor(greatest / step) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(15)));
}

/** All alike, in the fewest digits that are exact. Thousands are marked from 10,000 on, so that years have no comma. */
export function labelled(ticks: readonly number[], kind?: Axis["kind"]): Ruler["ticks"] {
  const values = ticks.map((at) => (kind === "share" ? Number((100 * at).toPrecision(15)) : at));
  const largest = Math.max(...values.map(Math.abs));
  // Large values that differ only in their last digits are shorter written out.
  const isRound = values.every((value) => Number(value.toPrecision(4)) === value);
  const isExtreme = largest >= (isRound ? 1e9 : 1e15) || (largest > 0 && largest < 1e-4);
  let decimals = 0;
  while (decimals < 20 && values.some((value) => Number(value.toFixed(decimals)) !== value)) decimals++;
  const format = new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, useGrouping: largest >= 1e4 });
  const spell = (value: number) => (isExtreme ? value.toExponential().replace(/e\+0$|\+/, "") : format.format(value));
  return ticks.map((at, i) => ({ at, label: spell(values[i]).replaceAll("-", "−") + (kind === "share" ? "%" : "") }));
}

export function logarithmic([least, greatest]: [number, number], count: number): Ruler {
  const domain = [10 ** least, 10 ** greatest] as const;
  if (greatest - least < 1) return { domain, ticks: labelled(roundTicks(domain, count - 1)) };
  const factors = 2 * (greatest - least) <= count + 1 ? [1, 2, 5] : [1];
  const ticks = roundTicks([Math.floor(least), greatest], factors.length > 1 ? 100 : count, 1)
    .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
    .filter((at) => at >= domain[0] && at <= domain[1]);
  // Each has its own decimals, but all or none have their thousands marked.
  const companions = ticks.some((at) => at >= 1e4) ? [1e4] : [];
  return { domain, ticks: ticks.map((at) => labelled([at, ...companions])[0]) };
}

/** Ticks that count days or hours name no year, so the axis's label does. */
export function labelOf({ label, kind }: Axis, { domain }: Ruler): string {
  if (kind !== "date" || domain[1] - domain[0] > 120) return label;
  // The domain's margins may reach into a year that has no data.
  const inset = 0.04 * (domain[1] - domain[0]);
  const years = new Set([domain[0] + inset, domain[1] - inset].map((days) => new Date(days * DAY).getUTCFullYear()));
  return `${label} (${[...years].join("–")})`;
}

/** One position on an axis, in words. */
export function spelled(value: number, { kind, names }: Axis, digits: number): string {
  if (names) return names[Math.round(value)];
  if (kind === "date")
    return dateOf(value)
      .toISOString()
      .replace(/(T00:00)?(:00)?\.\d+Z$/, "")
      .replace("T", " ");
  if (kind === "share") return `${Number((100 * value).toPrecision(digits))}%`;
  // Never fewer digits than a year and its fraction need.
  return String(Number(Math.abs(value) >= 1000 ? value.toFixed(2) : value.toPrecision(digits)));
}
