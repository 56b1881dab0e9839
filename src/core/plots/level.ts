/** A confidence or significance level, not rounded to a whole per cent: "99.5%". */
export function levelText(level: number): string {
  return `${Number((100 * level).toPrecision(10))}%`;
}
