// The types of all that the core gives. `Result` is in result/result.ts.
export type * from "./result/answers";
export type * from "./result/causes";
export type * from "./result/comparison";
export type * from "./result/fit";
export type * from "./result/ranking";
export type * from "./result/result";
