import type { Picture } from "../../src/core/plots/picture";
import { PAGE_WIDTH, PAPER } from "../../src/report/plots/palette";
import { renderPicture } from "../../src/report/plots/render";

export type ImageFormat = "svg" | "png";

/** Pixels of a PNG to each of the picture's: 300 to the inch at the width of a page. */
const SHARPNESS = 3;

/** A file is drawn anew, on white and at one width, whatever the theme and the window. */
export async function imageOf(picture: Picture, format: ImageFormat): Promise<string | Uint8Array> {
  const { svg } = renderPicture(picture, { document, palette: PAPER, width: PAGE_WIDTH, captioned: true });
  const text = `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(svg)}\n`;
  if (format === "svg") return text;

  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * SHARPNESS, image.height * SHARPNESS);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}
