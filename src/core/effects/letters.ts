// Letters in place of all pairs: means that share one do not differ. This is Piepho's insertion and absorption.
import type { Mean, MeansContrast } from "../result";

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

type Group = readonly number[];

const isWithin = (group: Group, other: Group) => group.every((member) => other.includes(member));

/** By the row's index, for the pairs of one `by`. None where a pair has no test, or the alphabet is too short. */
export function lettersOf(rows: readonly Mean[], pairs: readonly MeansContrast[], level: number): Map<number, string> {
  const tested = pairs.filter(({ p }) => p !== null);
  const members = [...new Set(tested.flatMap(({ later, earlier }) => [earlier, later]))];
  const isWhole = tested.length === (members.length * (members.length - 1)) / 2;
  if (!isWhole || members.some((row) => rows[row].estimate === null)) return new Map();
  members.sort((a, b) => (rows[a].estimate ?? 0) - (rows[b].estimate ?? 0));
  let groups: Group[] = [[...members.keys()]];
  for (const { later, earlier } of tested.filter(({ p }) => (p ?? 1) < 1 - level)) {
    const pair = [later, earlier].map((row) => members.indexOf(row));
    const kept = groups.filter((group) => !isWithin(pair, group));
    const split = groups
      .filter((group) => isWithin(pair, group))
      .flatMap((group) => pair.map((left) => group.filter((member) => member !== left)));
    groups = [...kept, ...split.filter((group) => !kept.some((other) => isWithin(group, other)))];
    if (groups.length > 20 * LETTERS.length) return new Map();
  }
  if (groups.length > LETTERS.length) return new Map();
  groups.sort((a, b) => a.map((rank, k) => rank - (b[k] ?? -1)).find((gap) => gap !== 0) ?? 0);
  const lettersAt = (rank: number) => groups.map((group, k) => (group.includes(rank) ? LETTERS[k] : "")).join("");
  return new Map(members.map((row, rank) => [row, lettersAt(rank)]));
}
