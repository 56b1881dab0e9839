import { catalogue } from "../../src/core/catalogue";

export const NUMBERS = ["y", "x", "z", "w", "year", "lon", "lat"];
export const CATEGORIES = ["firm", "arm", "name"];

export const CONTEXT = {
  catalogue: catalogue(),
  table: {
    columns: [
      ...NUMBERS.map((name) => ({ name, type: "number" })),
      ...CATEGORIES.map((name) => ({ name, type: "category" })),
    ],
    proposed: { time: "year", group: "firm", coordinates: ["lon", "lat"], label: "name" },
  },
};

export const model = (fields = {}) => ({ version: 1, data: "d.csv", formula: "y ~ x", ...fields });
