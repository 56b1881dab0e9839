import { analyse } from "chardet";
import { decoderFor } from "./korean";

// A table has too little running text for chardet alone, which calls one "ä" among digits anything at all. So each
// encoding is judged by whether it makes words of the bytes, and chardet's statistics settle the close cases.

interface Candidate {
  readonly encoding: string;
  /** How common it is, as a head start. */
  readonly prior: number;
  /** What chardet calls it. */
  readonly family?: RegExp;
  /** The letters beyond ASCII of each language that it serves. */
  readonly alphabets?: readonly string[];
  /** Spellings that its languages avoid, and that another encoding's words turn into. */
  readonly avoids?: RegExp;
  /** For two bytes a character: the ranges of the first bytes of everyday characters, and the least second byte. */
  readonly everyday?: { readonly leads: readonly (readonly [number, number])[]; readonly trail: number };
}

const WESTERN = ["äöüßé", "àâçéèêëîïôùûüœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòùíóúç", "åäöæøé", "áðéíóúýþæö", "äöõüšž"];
const CENTRAL = ["ąćęłńóśźż", "áčďéěíňóřšťúůýžäľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"];
const CYRILLIC = ["абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ", "абвгдђежзијклљмнњопрстћуфхцчџш"];

// prettier-ignore
const CANDIDATES: readonly Candidate[] = [
  { encoding: "windows-1252", prior: 0.2, family: /1252|8859-1$/, alphabets: WESTERN, avoids: /[ìù]\p{L}|õ(?!e)|ç[^aouãõáóú]|[îû].*a$|[ðýþ]|è[aeiou]|ø[íá]|^kè/iu },
  { encoding: "windows-1250", prior: 0.1, family: /1250|8859-2/, alphabets: CENTRAL, avoids: /ń[aeou]|yý|ý.*ý/iu },
  { encoding: "windows-1251", prior: 0.13, family: /1251/, alphabets: CYRILLIC, avoids: /^[ъыь]|[бвгджзклмнпрстфхцчшщ]й/iu },
  { encoding: "windows-1254", prior: 0.08, family: /1254|8859-9/, alphabets: ["çğıİöşüâ"] },
  { encoding: "windows-1253", prior: 0.08, family: /1253|8859-7/, alphabets: ["αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ"] },
  { encoding: "windows-1257", prior: 0.04, family: /1257/, alphabets: ["ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"] },
  { encoding: "windows-1255", prior: 0.04, family: /1255|8859-8/, alphabets: ["אבגדהוזחטיךכלםמןנסעףפץצקרשת"] },
  { encoding: "windows-1256", prior: 0.04, family: /1256/, alphabets: ["ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگک"] },
  { encoding: "iso-8859-2", prior: 0.05, family: /8859-2/, alphabets: CENTRAL },
  { encoding: "koi8-r", prior: 0.03, family: /KOI8/, alphabets: CYRILLIC },
  { encoding: "ibm866", prior: 0.02, alphabets: CYRILLIC },
  { encoding: "macintosh", prior: 0.03, alphabets: WESTERN },
  { encoding: "windows-874", prior: 0.02, family: /874/, alphabets: ["กขคฆงจฉชซญฎฏฐฑฒณดตถทธนบปผฝพฟภมยรฤลวศษสหฬอฮะัาำิีึืุูเแโใไๆ็่้๊๋์"] },
  { encoding: "gbk", prior: 0.12, family: /GB18030/, everyday: { leads: [[0xa1, 0xa3], [0xb0, 0xd7]], trail: 0xa1 } },
  { encoding: "shift_jis", prior: 0.12, family: /Shift_JIS/, everyday: { leads: [[0x81, 0x83], [0x88, 0x98]], trail: 0x40 } },
  { encoding: "euc-kr", prior: 0.11, family: /EUC-KR/, everyday: { leads: [[0xa1, 0xa3], [0xb0, 0xc8]], trail: 0xa1 } },
  { encoding: "big5", prior: 0.08, family: /Big5/, everyday: { leads: [[0xa1, 0xc6]], trail: 0x40 } },
  { encoding: "euc-jp", prior: 0.05, family: /EUC-JP/, everyday: { leads: [[0xa1, 0xa5], [0xb0, 0xcf]], trail: 0xa1 } },
];

/** Chinese and Korean share most of their bytes, so what tables often say in each tells a few words apart. */
const FREQUENT =
  /[年月日时间地区省市县国人口数量价格面积总值率名称号类别产业收入年齡時間區縣國數價積總稱號類別產業년월일시도구군지역국가인수량격면적계율명호별산업연령성]/gu;

const SEARCHED_BYTES = 1 << 20;
const MOST_WORDS = 400;
const CHARDET_WEIGHT = 0.2;
const FREQUENT_WEIGHT = 0.15;
const SIGNS = /[€£¥°±§©®™µ²³½¼×‰–—‘’“”„«»…•·´ºª№¿¡\u00a0]/;
/** Where a sign does not stand, but another encoding's letter would: zł turns into z³. */
const MISPLACED_SIGN = /[a-ln-su-wy-z]³|[‰’].*[‰’¿]|‰./;
const ASCII_LETTER = /[a-z]/i;

/** The encoding of bytes that are not valid UTF-8. */
export function guessEncoding(bytes: Uint8Array): string {
  const words = foreignWords(bytes.subarray(0, SEARCHED_BYTES));
  const sample = Uint8Array.from(words.join(" ") + " ", (byte) => byte.charCodeAt(0));
  // Some versions of Node take Windows-1252 for Latin-1 unless it is streamed.
  const decode = (encoding: string) => decoderFor(encoding).decode(sample, { stream: true });
  const asUtf8 = decode("utf-8");
  if (count(asUtf8, /[^\p{ASCII}\ufffd]/gu) > 4 * count(asUtf8, /\ufffd/g)) return "utf-8";
  const opinions = analyse(sample);
  const scores = CANDIDATES.map(({ encoding, prior, family, alphabets = [], avoids, everyday }) => {
    const text = decode(encoding);
    const foreign = count(text, /\P{ASCII}/gu);
    const fits = everyday
      ? [everydayShare(sample, everyday) + (FREQUENT_WEIGHT * count(text, FREQUENT)) / foreign]
      : alphabets.map((alphabet) => wordShare(text, alphabet, avoids));
    const confidence = opinions.find(({ name }) => family?.test(name))?.confidence ?? 0;
    const holes = count(text, /[\ufffd\x80-\x9f]/g) / foreign;
    return Math.max(...fits) - 4 * holes + prior + (CHARDET_WEIGHT * confidence) / 100;
  });
  return CANDIDATES[scores.indexOf(Math.max(...scores.filter(Number.isFinite)))]?.encoding ?? "windows-1252";
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** The distinct runs of letters that hold a byte beyond ASCII, a character for each byte. */
function foreignWords(bytes: Uint8Array): string[] {
  const words = new Set<string>();
  for (let start = 0; start < bytes.length && words.size < MOST_WORDS; start++) {
    let end = start;
    let bits = 0;
    while (bytes[end] >= 0x40) bits |= bytes[end++];
    if (bits & 0x80) words.add(String.fromCharCode(...bytes.subarray(start, Math.min(end, start + 200))));
    start = end;
  }
  return [...words];
}

/** The share of the characters beyond ASCII that stand where this language could have them. */
function wordShare(text: string, alphabet: string, avoids?: RegExp): number {
  const isLatin = /\p{Script=Latin}/u.test(alphabet);
  let [fitting, total] = [0, 0];
  for (const word of text.split(" ")) {
    const foreign = count(word, /\P{ASCII}/gu);
    const letters = count(word, /[^\P{L}\p{ASCII}]/gu);
    const hasAscii = ASCII_LETTER.test(word);
    const isWord = isLatin ? letters < 3 || letters < 0.7 * word.length : !hasAscii && word.length > 1;
    const hasOddCase = /\p{Ll}[^\P{Lu}A-Z]|[^\P{Ll}a-z]\p{Lu}|[ςךםןףץ]\p{L}/u.test(word);
    const likelihood = (hasOddCase ? 0.4 : 1) * (avoids?.test(word) ? 0.7 : 1) * (isLatin && !hasAscii ? 0.7 : 1);
    total += foreign;
    for (const [at, character] of word.split("").entries()) {
      if (character < "\x80") continue;
      if (SIGNS.test(character)) {
        const isInside = /^\p{L}.\p{L}$/u.test(word.slice(Math.max(at - 1, 0), at + 2));
        const isOdd = (isInside && !/[’´–\u00a0]/.test(character)) || MISPLACED_SIGN.test(word);
        fitting += isOdd || (foreign > 2 && !letters) ? 0 : 0.9;
      } else if (isWord && /[\p{L}\p{M}]/u.test(character)) {
        const isNative = alphabet.includes(character) || alphabet.includes(character.toLowerCase());
        fitting += (isNative ? 1 : 0.6) * likelihood;
      }
    }
  }
  return fitting / total;
}

/** The share of everyday characters. One alone among ASCII letters is more likely an accent and its neighbour. */
function everydayShare(sample: Uint8Array, { leads, trail }: NonNullable<Candidate["everyday"]>): number {
  let [fitting, total, previous] = [0, 0, -3];
  for (let at = 0; at < sample.length; at++) {
    const lead = sample[at];
    if (lead < 0x80) continue;
    const isEveryday = sample[at + 1] >= trail && leads.some(([least, most]) => lead >= least && lead <= most);
    const isAlone = previous !== at - 2 && sample[at + 2] < 0x80;
    const isAmongLetters = isAlone && (sample[at - 1] > 0x40 || sample[at + 2] > 0x40);
    fitting += (isEveryday ? 1 : 0.3) * (isAmongLetters ? 0.5 : 1);
    total++;
    previous = at++;
  }
  // Chinese and Japanese use twice as many first bytes, so a text that keeps to Korean's is Korean.
  const narrowness = leads.at(-1)?.[1] === 0xc8 && fitting === total ? 0.02 * Math.min(total - 3, 5) : 0;
  return fitting / total + narrowness;
}
