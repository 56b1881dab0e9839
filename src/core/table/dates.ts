import { monthNumber, plainLetters } from "./months";
import { narrow } from "./text";

/** A date's fields as written, before the column settles their order and the century. */
export interface WrittenDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** Since midnight, on the clock that it was written by. */
  readonly seconds: number;
  /** How many seconds that clock is ahead of UTC. */
  readonly offset: number;
  /** The cell does not say which is the day: `day` holds its first number and `month` its second. */
  readonly isUnordered: boolean;
  readonly period: Period;
  /** Such as 1960:2 or 1960KW02: the quarter that it is, if the column has no higher such number. */
  readonly quarter?: { readonly year: number; readonly part: number };
}

export type Period = "day" | "week" | "month" | "quarter" | "half-year" | "year";
type CalendarDate = Omit<WrittenDate, "seconds" | "offset">;

const DAY_SECONDS = 86_400;
const SPREADSHEET_1970 = 25_569;
const LONGEST = 70;
/** Such as "s12" or "P-0417": too little for a date. */
const LABEL = /^(?![qQ][1-4](?:19|20)\d\d$)[a-zA-Z]{0,2}[-_ ]?\d*$/;
const USUAL =
  /^(?:([12]\d{3})[-/](\d\d?)[-/](\d\d?)|(\d\d?)[./-](\d\d?)[./-]([12]\d{3}))(?:[ T]([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?:Z|([+-])(\d\d):(\d\d))?)?$/;
const TIME =
  /(?:t|(?<=[a-z]\d{2,4}):|[\s,_]+(?:at |um |a )?)(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))(?: ?([ap])\.? ?m\.?| uhr)? ?(z|utc|gmt|[cem]es?[tz]|bst|[ecmp][sd]t|[jk]st)? ?(?:([+-])(\d\d?)(?::?(\d\d))?)?$/;
/** Hours east of UTC. CST is left out, since it is China's as well as Chicago's. */
// prettier-ignore
const ZONES = new Map(Object.entries({
  z: 0, utc: 0, gmt: 0, bst: 1, cet: 1, mez: 1, cest: 2, mesz: 2, eet: 2, eest: 3, jst: 9, kst: 9,
  edt: -4, est: -5, cdt: -5, mdt: -6, mst: -7, pdt: -7, pst: -8,
}));
/** The year before the first of each era in Japan and Taiwan. */
// prettier-ignore
const ERAS = new Map(Object.entries({
  明治: 1867, 大正: 1911, 昭和: 1925, 平成: 1988, 令和: 2018, 民國: 1911, 民国: 1911,
  M: 1867, T: 1911, S: 1925, H: 1988, R: 2018,
}));
/** H31.4.18 and 令和1/5/1. Taiwan leaves its era out: 112/01/05. */
const ERA_DAY = /^(?:([MTSHR]|\p{Lo}{2}) ?(\d\d?|元)[./-]|(1[0-2]\d)\/(?=\d\d\/\d\d))(?=\d\d?[./-]\d\d?(?: |$))/u;
const WEEKDAY =
  /^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|mo|di|mi|do|fr|sa|so|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|lunes|martes|miercoles|jueves|viernes|sabado|domingo)[.,]* /;
const FILLER = /^(?:st|nd|rd|th|er|e|eme|o|º|of|de|del|r|г|年|년|月|월|日|일|第)$/;
const MARKERS: readonly (readonly [RegExp, string])[] = [
  [/^(?:q|qtr|quarter|quartal|t|trim|trimestre|k|kv|kvartal|kwartaal|кв|квартал|季度|年第|분기)$/, "Q"],
  [/^(?:h|s|half|halbjahr|semestre|semester)$/, "H"],
  [/^(?:w|kw|wk|week)$/, "W"],
  [/^m$/, "M"],
];
const NUMERALS = ["i", "ii", "iii", "iv", "一", "二", "三", "四"];

/** A tidy cell as a date, in any of the ways that people write one. */
export function parseDate(cell: string): WrittenDate | undefined {
  const date = parseUsualDate(cell) ?? parseAnyDate(cell.replace(ERA_DAY, commonYear));
  if (!date) return undefined;
  const { year, month, day, isUnordered } = date;
  const isValid = (month: number, day: number) => !Number.isNaN(dayNumber(year < 100 ? 2000 + year : year, month, day));
  return isValid(month, day) || (isUnordered && isValid(day, month)) ? date : undefined;
}

function commonYear(written: string, era = "民國", year?: string, yearInTaiwan?: string): string {
  const before = ERAS.get(era);
  return before ? `${before + (Number(year ?? yearInTaiwan) || 1)}-` : written;
}

/** A long series of readings has a text for every row, and the full rules take five times as long. */
function parseUsualDate(cell: string): WrittenDate | undefined {
  const fields = USUAL.exec(cell);
  if (!fields) return undefined;
  const isUnordered = fields[1] === undefined;
  const [year, month, day] = isUnordered ? [fields[6], fields[5], fields[4]] : [fields[1], fields[2], fields[3]];
  const seconds = Number(fields[7] ?? 0) * 3600 + Number(fields[8] ?? 0) * 60 + Number(fields[9] ?? 0);
  const offset = fields[10] ? Number(fields[10] + fields[11]) * 3600 + Number(fields[10] + fields[12]) * 60 : 0;
  return { year: +year, month: +month, day: +day, seconds, offset, isUnordered, period: "day", quarter: undefined };
}

function parseAnyDate(cell: string): WrittenDate | undefined {
  if (cell.length > LONGEST || LABEL.test(cell) || !/[\d０-９][\d０-９年月]/.test(cell)) return undefined;
  let text = regular(/[^ -~]/.test(cell) ? respelled(cell) : cell.toLowerCase());
  const time = TIME.exec(text);
  if (time) text = text.slice(0, time.index);
  const date = calendarDate(text.replace(WEEKDAY, ""));
  const [seconds, offset] = time ? clockOf(time) : [0, 0];
  if (!date || Number.isNaN(seconds + offset) || (time && date.period !== "day")) return undefined;
  const { year, month, day, isUnordered, period, quarter } = date;
  return { year, month, day, seconds, offset, isUnordered, period, quarter };
}

/** Spellings whose fields stand in an odd order or have odd marks between them, and the usual ones for them. */
const IRREGULAR: readonly (readonly [RegExp, string])[] = [
  // C and Java print the year after the time of day.
  [/( \d\d:\d\d:.*)( \d{4})$/, "$2$1"],
  [/^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)/, "$1-$2-$3 $4:$5:$6"],
  [/^(\d{4})(\d\d)(\d\d)(?=[ t]\d\d?:)/, "$1-$2-$3"],
  [/(?<=\dt\d\d)$/, ":00"],
  [/(?<=\d\.\d{4} \d\d?)\.(\d\d)\.(\d\d)$/, ":$1:$2"],
  [/(?<=\d\.\d{4} \d\d?)\.(\d\d)$/, ":$1"],
  [/^q([1-4])(?=\d{4}$)/, "q$1 "],
  // Korea's quarters, and the months of Statistics Netherlands.
  [/^(\d{4})[ .] ?([1-4])\/4$/, "$1q$2"],
  [/^(\d{4})mm(?=\d\d$)/, "$1m"],
];
const QUARTER_MONTHS = /\b(?:(jan\w*-mar\w*)|(apr\w*-jun\w*)|(jul\w*-sep\w*)|oct\w*-dec\w*)/;

function regular(text: string): string {
  return IRREGULAR.reduce((spelled, [odd, usual]) => spelled.replace(odd, usual), text).replace(
    QUARTER_MONTHS,
    (_, first, second, third) => `q${first ? 1 : second ? 2 : third ? 3 : 4}`,
  );
}

/** In plain letters and signs, with an era's year as the common one and East Asia's quarters as Q. */
function respelled(cell: string): string {
  return plainLetters(narrow(cell))
    .replace(/\s/g, " ")
    .replace(/[‐‑–−~〜]/g, "-")
    .replace(/^(\p{L}{2}) ?(\d{1,3}|元)(?=年)/u, (all, era: string, year: string) => {
      const before = ERAS.get(era);
      return before ? String(before + (Number(year) || 1)) : all;
    })
    .replace(/(1-3|4-6|7-9|10-12)月期?$/, (_, months: string) => ` q${(parseInt(months) + 2) / 3}`)
    .replace("四半期", "q")
    .replace(/ ?(?:\([日月火水木金土일월화수목금토]\)|(?:星期|周)[一二三四五六日天]|[日月火水木金土]曜日)/, "")
    .replace(/(\d+)[時时시] ?(\d\d)[分분]$/, " $1:$2")
    .replace(
      / ?(?:(上午|午前|오전)|下午|午後|오후) ?([\d:]+)$/,
      (_, morning, time) => ` ${time} ${morning ? "am" : "pm"}`,
    );
}

function clockOf(time: RegExpExecArray): [seconds: number, offset: number] {
  const [, hours, minutes = "0", seconds = "0", half, name = "z", sign, ...zone] = time;
  const second = Number(seconds.replace(",", "."));
  if (Number(hours) > (half ? 12 : 24) || Number(minutes) > 59 || second >= 61) return [NaN, NaN];
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const offset = sign ? (Number(zone[0]) * 60 + Number(zone[1] ?? 0)) * (sign === "-" ? -60 : 60) : 0;
  return [hour * 3600 + Number(minutes) * 60 + second, (ZONES.get(name) ?? NaN) * 3600 + offset];
}

/** Spells a date as a letter per field: Y a full year, n a small number, N a month's name, and the `MARKERS`. */
function fieldsOf(text: string): { shape: string; numbers: number[] } | undefined {
  let shape = "";
  const numbers: number[] = [];
  for (const token of text.match(/\d+|[一二三四]|(?:(?![一二三四])\p{L})+|(?<!\d):|:(?![qm])|[^ :./,'_°-]/gu) ?? []) {
    const isDigits = token[0] <= "9" && token[0] >= "0";
    const number = isDigits ? Number(token) : monthNumber(token) || (NUMERALS.indexOf(token) % 4) + 1;
    if (isDigits && token.length > 2 && (token.length !== 4 || number < 1000 || number > 2999)) return undefined;
    if (isDigits || number > 0) {
      shape += isDigits ? (token.length === 4 ? "Y" : "n") : NUMERALS.includes(token) ? "R" : "N";
      numbers.push(number);
    } else if (!FILLER.test(token)) {
      shape += MARKERS.find(([pattern]) => pattern.test(token))?.[1] ?? "?";
    }
  }
  return { shape, numbers };
}

function calendarDate(text: string): CalendarDate | undefined {
  const { shape, numbers } = fieldsOf(text.replace(/^(\d{4}):(?=\d\d?$)/, "$1-")) ?? { shape: "", numbers: [] };
  const [first, second, third] = numbers;
  const on = (year: number, month: number, day: number, period: Period = "day", isUnordered = false) => {
    return { year, month, day, period, isUnordered };
  };
  const [year, part] = shape.startsWith("Y") ? [first, second] : [second, first];
  if (/^(?:Ynn|YNn|YMnn)$/.test(shape)) return on(first, second, third);
  if (/^n[NR]Y$|^nNn$/.test(shape)) return on(third, second, first);
  if (/^Nn[Yn]$/.test(shape)) return on(third, first, second);
  if (shape === "nnY" || (shape === "nnn" && /^\d+([./-])\d+\1\d\d$/.test(text))) {
    return on(third, second, first, "day", true);
  }
  if (/^(?:YN|NY|YMn)$/.test(shape) || (shape === "Nn" && /\D\d\d$/.test(text))) return on(year, part, 1, "month");
  const quarter = /^\d{4}(?:[-/:.]|kw0)\d$|^\d[-/]\d{4}$/.test(text) ? { year, part } : undefined;
  if (/^\d{4}\.[1-4]$/.test(text)) return { ...on(year, 3 * part - 2, 1, "quarter"), quarter };
  if (/^(?:Yn|nY)$/.test(shape) && /^\d+(?:[-/:]\d+|\.\d{4}|[年년] ?\d+[月월])$|^\d{4}\. ?\d\d$/.test(text)) {
    return { ...on(year, part, 1, "month"), quarter };
  }
  if (/^\d{4}jj00$/.test(text)) return on(first, 1, 1, "year");
  if (/^(?:YQ[nR]|Y[nR]Q|YQ[nR]Q|Q[nR]Y|[nR]QY|YR|RY)$/.test(shape) || /^(?:q[1-4][ '/-]+|[1-4]q ?)\d\d$/.test(text)) {
    return on(year, 3 * part - 2, 1, "quarter");
  }
  if (/^(?:YHn|YnH|HnY|nHY)$/.test(shape)) return on(year, 6 * part - 5, 1, "half-year");
  if (/^(?:YWn|WnY)$/.test(shape) && part >= 1 && part <= 53) {
    // An ISO week starts on Monday, and the first holds 4 January.
    const fourth = new Date(Date.UTC(year, 0, 4)).getUTCDay() || 7;
    const monday = new Date(Date.UTC(year, 0, 7 * part - 2 - fourth));
    return { ...on(monday.getUTCFullYear(), monday.getUTCMonth() + 1, monday.getUTCDate(), "week"), quarter };
  }
  return undefined;
}

/** For a column that is declared to hold dates: a year, 199007, 20140102, or a spreadsheet's count of days. */
export function parseDigitDate(cell: string): WrittenDate | undefined {
  if (/^\d{5}$/.test(cell)) return parseDate(formatDate(Number(cell) - SPREADSHEET_1970));
  const [, year, month = "01", day = "01"] = /^(\d{4})(\d\d)?(\d\d)?$/.exec(cell) ?? [];
  return year ? parseDate(`${year}-${month}-${day}`) : undefined;
}

/** Days since 1970-01-01; NaN for a day that the calendar lacks. */
export function dayNumber(year: number, month: number, day: number, seconds = 0): number {
  const time = Date.UTC(year, month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || time < Date.UTC(year, month, 1));
  return exists ? (time / 1000 + seconds) / DAY_SECONDS : NaN;
}

/** ISO 8601, with the time of day where there is one. */
export function formatDate(days: number): string {
  const written = new Date(Math.round(days * DAY_SECONDS * 1000)).toISOString();
  return written.replace(/(?:T00:00:00)?\.000Z$|Z$/, "").replace("T", " ");
}
