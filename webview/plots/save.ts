import type { Picture } from "../../src/core/plots/picture";
import { PAGE_WIDTH, PAPER } from "../../src/report/plots/palette";
import { renderPicture } from "../../src/report/plots/render";

export type ImageFormat = "svg" | "png";

/** Pixels of a PNG to each of the picture's: 300 to the inch at the width of a page. */
const SHARPNESS = 3;

/** The chunk that says "300 dots to the inch", with its checksum. It follows a PNG's signature and header. */
const RESOLUTION = [0, 0, 0, 9, 112, 72, 89, 115, 0, 0, 46, 35, 0, 0, 46, 35, 1, 120, 165, 63, 118];
const HEADER_BYTES = 33;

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
  const png = await canvas.convertToBlob();
  const stated = new Blob([png.slice(0, HEADER_BYTES), Uint8Array.from(RESOLUTION), png.slice(HEADER_BYTES)]);
  return new Uint8Array(await stated.arrayBuffer());
}
