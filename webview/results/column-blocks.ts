/**
 * Splits a table's columns into blocks that each fit beside the first column, as R prints a wide table. Each block is
 * the indices of its columns. None is left alone in the last, so that an interval's two ends stay together.
 */
export function columnBlocks(widths: readonly number[], room: number): number[][] {
  const blocks: number[][] = [[]];
  const fits = (block: readonly number[]) => block.reduce((sum, column) => sum + widths[column], widths[0]) <= room;
  for (let column = 1; column < widths.length; column++) {
    const block = blocks[blocks.length - 1];
    if (block.length === 0 || fits([...block, column])) block.push(column);
    else blocks.push([column]);
  }
  const [earlier, last] = blocks.slice(-2);
  if (last?.length === 1 && earlier.length > 2 && fits([last[0] - 1, last[0]])) last.unshift(...earlier.splice(-1));
  return blocks;
}
