// The user's own words for titles and for the names of axes, in place of Aitken's.
import type { Model } from "../core/model/model";
import type { Picture } from "../core/plots/picture";

export type Captions = Model["captions"];

export const captioned = (text: string, captions: Captions = {}) =>
  Object.hasOwn(captions, text) ? captions[text] : text;

export const withTitle = <Titled extends { readonly title: string }>(titled: Titled, captions: Captions): Titled => ({
  ...titled,
  title: captioned(titled.title, captions),
});

export function withCaptions(picture: Picture, captions: Captions): Picture {
  const charts = picture.charts.map((chart) => {
    const [x, y] = [chart.x, chart.y].map((axis) => ({ ...axis, label: captioned(axis.label, captions) }));
    return { ...chart, x, y };
  });
  return { ...withTitle(picture, captions), charts };
}

/** What can be reworded in a picture. */
export const wordsOf = ({ title, charts }: Picture) => [
  ...new Set([title, ...charts.flatMap(({ x, y }) => [x.label, y.label])].filter(Boolean)),
];

/** An empty text gives Aitken's own back. Null where none is left. */
export function reworded(captions: Captions, ours: string, theirs: string): Captions | null {
  const entries = Object.entries({ ...captions, [ours]: theirs }).filter(([key, text]) => text !== "" && text !== key);
  return entries.length > 0 ? Object.fromEntries(entries) : null;
}
