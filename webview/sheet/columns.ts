import { whole } from "../../src/core/phrases";
import type { ColumnType } from "../../src/core/table/table";
import type { ColumnAddress, ColumnProfile } from "../../src/worker/sheet-queries";
import type { Role } from "../../src/core/editing/roles";

export interface SheetColumn extends ColumnAddress {
  /** Stays the same when a refit moves the column. */
  readonly key: string;
  readonly name: string;
  readonly type: ColumnType;
  readonly help?: string;
}

export function sheetColumns(
  part: ColumnAddress["part"],
  columns: readonly { name: string; type: ColumnType; help?: string }[],
): SheetColumn[] {
  return columns.map((column, index) => ({ ...column, part, index, key: `${part}:${column.name}` }));
}

export function addressOf({ part, index }: ColumnAddress): ColumnAddress {
  return { part, index };
}

/** The words of a header's second line. */
export interface HeaderDetails {
  readonly type: string;
  readonly roles: string;
  readonly missing: string;
  readonly strays: string;
}

export function headerDetails(
  { part, name, type }: SheetColumn,
  roles: ReadonlyMap<string, readonly Role[]>,
  profile?: ColumnProfile,
): HeaderDetails {
  return {
    type: { data: type, figures: "computed", whitened: "whitened" }[part],
    roles: (part === "data" && roles.get(name)?.join(", ")) || "",
    missing: profile?.missing ? `${whole(profile.missing)} missing` : "",
    strays: profile?.strays ? `${whole(profile.strays)} stray` : "",
  };
}

/** The same decimals down a column, enough to give its typical figure `digits` digits. */
export function figureFormat(sizes: ColumnProfile["sizes"], digits: number): (value: number) => string {
  const { typical, largest } = sizes ?? { typical: 0, largest: 0 };
  const decimals = typical > 0 ? Math.max(0, digits - 1 - Math.floor(Math.log10(typical))) : 0;
  const scientific = (value: number) => value.toExponential(digits - 1);
  if (decimals > digits + 3 || largest >= 1e12) return scientific;
  return (value) => value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
}

/** How many characters to keep free after a number's text, so that its column's decimal marks are in line. */
export function decimalPadding(text: string, decimal: string, profile?: ColumnProfile): number {
  const fraction = text.includes(decimal) ? text.length - text.lastIndexOf(decimal) : 0;
  return Math.max(0, (profile?.lengths?.fraction ?? 0) - fraction);
}
