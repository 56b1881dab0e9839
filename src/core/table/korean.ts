// Windows' Korean (CP949) is EUC-KR with 8,822 more syllables. Browsers and desktop VS Code decode those; Node does not.
import { once } from "../numeric/vectors";

const FIRST_SYLLABLE = 0xac00;
const LAST_SYLLABLE = 0xd7a3;
const REPLACEMENT = 0xfffd;

const isLetter = (byte: number) => (byte >= 0x41 && byte <= 0x5a) || (byte >= 0x61 && byte <= 0x7a);

/** The character of each pair of bytes. The syllables that EUC-KR lacks take the free pairs, in Unicode's order. */
const characters = once(() => {
  const table = new Uint16Array(1 << 16);
  const decoder = new TextDecoder("euc-kr");
  for (let lead = 0xa1; lead < 0xff; lead++) {
    for (let trail = 0xa1; trail < 0xff; trail++) {
      const character = decoder.decode(Uint8Array.of(lead, trail)).charCodeAt(0);
      table[(lead << 8) | trail] = character >= 0xe000 && character < 0xf900 ? REPLACEMENT : character;
    }
  }
  table.set(["€".charCodeAt(0), "®".charCodeAt(0)], 0xa2e6);
  const taken = new Set(table);
  let syllable = FIRST_SYLLABLE;
  for (let pair = 0x8141; syllable <= LAST_SYLLABLE; pair++) {
    const trail = pair & 0xff;
    if (table[pair] || !(isLetter(trail) || (trail > 0x80 && trail < 0xff))) continue;
    while (taken.has(syllable)) syllable++;
    table[pair] = syllable++;
  }
  return table;
});

/** Takes a file's bytes piece by piece, as a `TextDecoder` does when it streams. */
export class KoreanDecoder {
  private lead = 0;

  decode(bytes: Uint8Array): string {
    const table = characters();
    let text = "";
    for (const byte of bytes) {
      const { lead } = this;
      this.lead = lead === 0 && byte >= 0x80 ? byte : 0;
      if (this.lead) continue;
      const character = lead === 0 ? byte : table[(lead << 8) | byte] || REPLACEMENT;
      text += String.fromCharCode(character);
      // A damaged character must not swallow the separator after it.
      if (character === REPLACEMENT && byte < 0x80) text += String.fromCharCode(byte);
    }
    return text;
  }
}

export function decoderFor(encoding: string): { decode(bytes: Uint8Array, options: { stream: true }): string } {
  return encoding === "euc-kr" ? new KoreanDecoder() : new TextDecoder(encoding);
}
