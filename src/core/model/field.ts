// How a field of a model describes itself. `fields.ts` has one such description for each.

/** How a flag's text stands for a value. `cli/forms.ts` reads and writes each form, and names its value. */
export type Form =
  | "text"
  | "switch"
  | "off"
  | "sign"
  | "number"
  | "share"
  | "one or list"
  | "terms"
  | "numbers"
  | "more numbers"
  | "pairs of lists"
  | "labels"
  | "stars"
  | "unpivot"
  | "method"
  | "variance"
  | "correlation"
  | "standard errors"
  | "means"
  | "rivals"
  | "texts"
  | "list"
  | "more texts"
  | "pairs";

export interface Flag {
  /** By default "text", or "switch" where it has neither a `value` nor `choices`. */
  readonly form?: Form;
  /** What its value is called, where its form or its choices do not say. */
  readonly value?: string;
  /** All that its value may be. */
  readonly choices?: readonly (string | number)[];
  /** It sets this member of the field, and not all of it. */
  readonly member?: string;
  readonly short?: string;
  readonly help: string;
}

/** How the texts of a value name columns. */
export type Naming =
  | "name" // a column's name, as it is
  | "column" // a name, a:b, or an expression
  | "expression"
  | "coefficient" // a coefficient, a term or a parameter, in which a level may follow its column
  | "keys" // each key is a column's name
  | "coefficient keys"
  | "structure" // its entry in the catalogue says which of its fields do
  | "reading" // it has the fields of `read`
  | "model"; // it has a model's fields in turn

export interface ModelField {
  /** Of its control in the panel, where a message may name it. */
  readonly label?: string;
  /** A message names the first. */
  readonly flags?: Readonly<Record<string, Flag>>;
  /** For the whole value, or for each of its members. */
  readonly names?: Naming | Readonly<Record<string, Naming>>;
  /** It asks something of a fit, so changing it never repeats the fit. A slow one is answered after the coefficients. */
  readonly question?: "quick" | "slow";
}
