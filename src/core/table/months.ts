import { once } from "../numeric/vectors";

const LANGUAGES = [
  "january february march april may june july august september october november december",
  "januar februar marz april mai juni juli august september oktober november dezember",
  "janner feber mrz april mei juni juli augustus september oktober november desember",
  "januari februari maart april maj juni juli augusti september oktober november december",
  "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
  "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
  "gennaio febbraio mrt aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
  "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
  "styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien",
  "stycznia lutego marca kwietnia maja czerwca lipca sierpnia wrzesnia pazdziernika listopada grudnia",
  "ocak subat mart nisan mayıs haziran temmuz agustos eylul ekim kasım aralık",
  "январь февраль март апрель маи июнь июль август сентябрь октябрь ноябрь декабрь",
  "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
  "січень лютии березень квітень травень червень липень серпень вересень жовтень листопад грудень",
  "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня",
  "ιανουαριου φεβρουαριου μαρτιου απριλιου μαιου ιουνιου ιουλιου αυγουστου σεπτεμβριου οκτωβριου νοεμβριου δεκεμβριου",
  "ianuarie februarie marts aprilie mai iunie iulie august setiembre octombrie noiembrie decembrie",
];

/** Taken only in full, since their beginnings are other languages' months. */
const UNABRIDGED = [
  "leden unor brezen duben kveten cerven cervenec srpen zari rijen listopad prosinec",
  "ledna unora brezna dubna kvetna cervna cervence srpna zari rijna listopadu prosince",
  "tammikuu helmikuu maaliskuu huhtikuu toukokuu kesakuu heinakuu elokuu syyskuu lokakuu marraskuu joulukuu",
  "januar februar marcius aprilis majus junius julius augusztus szeptember oktober november december",
  "januari februari maret april mei juni juli agustus september oktober november desember",
];

/** Every name and abbreviation of three letters or more; 0 for one that could be two months. */
const months = once(() => {
  const table = new Map<string, number>();
  for (const language of LANGUAGES) {
    for (const [at, name] of language.split(" ").entries()) {
      for (let length = 3; length <= name.length; length++) {
        const start = name.slice(0, length);
        table.set(start, (table.get(start) ?? at + 1) === at + 1 ? at + 1 : 0);
      }
    }
  }
  for (const language of UNABRIDGED) for (const [at, name] of language.split(" ").entries()) table.set(name, at + 1);
  return table;
});

/** Lower case, without accents. */
export function plainLetters(text: string): string {
  return text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC");
}

/** 1 to 12 for a month's name in plain letters, else 0. */
export function monthNumber(word: string): number {
  return months().get(word.replace(/(?<=kuu)ta$/, "")) ?? 0;
}
