import { describe, expect, it } from "vitest";
import { wordsByEncoding } from "../../src/core/table/accents";
import { decodeText } from "../../src/core/table/encoding";
import { fit } from "../../src/library";
import { columnsOf, encode, read } from "./support";

const tableOf = (name, labels, rows = 300) =>
  `${name};y\n${Array.from({ length: rows }, (_, row) => `${labels[row % labels.length]};${(row * 37) % 101}\n`).join("")}`;

/** Each is a table with only these few words. That is often too little for the detector. */
const TABLES = [
  ["windows-1252", "Fläche (m²)", ["a"]],
  ["windows-1252", "Größe", ["Preis (€)"]],
  ["windows-1252", "Année", ["Île-de-France", "Côte d’Azur", "à"]],
  ["windows-1252", "Região", ["São Paulo", "Conceição", "Paraná"]],
  ["windows-1252", "°C", ["µg"]],
  ["windows-1252", "år", ["Tromsø", "Ærø"]],
  ["windows-1252", "price £", ["a"]],
  ["windows-1250", "Województwo", ["Łódzkie", "Śląskie", "Małopolskie"]],
  ["windows-1250", "Cena (zł)", ["a"]],
  ["windows-1250", "Cena (Kč)", ["Počet"]],
  ["windows-1254", "Yıl", ["Sıcaklık"]],
  ["shift_jis", "価格", ["値段"]],
  ["windows-1252", "Volume (m³)", ["Søen", "Crème"]],
  ["windows-1250", "Město", ["Plzeň", "České Budějovice", "Třebíč"]],
  ["windows-1250", "Város", ["Győr", "Hódmezővásárhely"]],
  ["iso-8859-2", "Województwo", ["Łódzkie", "Śląskie", "Dolnośląskie"]],
  ["windows-1251", "Регион", ["Москва", "Тверская область"]],
  ["windows-1251", "год", ["цена"]],
  ["koi8-r", "Регион", ["Москва", "Тверская область"]],
  ["ibm866", "Регион", ["Москва", "Тверская область"]],
  ["windows-1253", "Περιοχή", ["Αττική", "Κρήτη", "Θεσσαλία"]],
  ["windows-1254", "Şehir", ["İstanbul", "Muğla", "Aydın"]],
  ["windows-1255", "עיר", ["ירושלים", "חיפה", "תל אביב"]],
  ["windows-1256", "المدينة", ["القاهرة", "الرياض", "بغداد"]],
  ["windows-1257", "Pilsēta", ["Rīga", "Liepāja", "Jūrmala"]],
  ["windows-874", "จังหวัด", ["เชียงใหม่", "ภูเก็ต", "ขอนแก่น"]],
  ["macintosh", "Fläche", ["Zürich", "Köln"]],
  ["gbk", "地区", ["北京", "上海", "浙江"]],
  ["gbk", "价格", ["面积"]],
  ["big5", "縣市", ["臺北市", "高雄市", "新竹縣"]],
  ["shift_jis", "都道府県", ["北海道", "東京都", "データ"]],
  ["shift_jis", "価格", ["面積"]],
  ["euc-jp", "都道府県", ["北海道", "さいたま", "データ"]],
  ["euc-kr", "지역", ["서울", "부산", "경기도"]],
  ["euc-kr", "가격", ["면적"]],
];

describe("legacy encodings", () => {
  it.each([
    ["shift_jis", "▲12", -12],
    ["windows-1251", "€18", 18],
    ["macintosh", "–7", -7],
    ["ibm866", "9\u00a0318", 9318],
  ])("a guess spoils no figure of %s, such as %s", (encoding, cell, value) => {
    const table = read(encode(`x;y\n5;1\n${cell};2\n6;3\n`, encoding));
    expect([...table.column("x").values]).toEqual([5, value, 6]);
  });

  it.each([
    ["macintosh", ["Gène", "Gêne", "Géne"]],
    ["windows-1251", ["Мама", "Папа", "Рама"]],
  ])("a guess joins no levels of %s", (encoding, labels) => {
    expect(
      read(encode(tableOf("g", labels, 12), encoding))
        .column("g")
        .levels().names,
    ).toHaveLength(3);
  });
  it.each(TABLES)("a model that names the words reads %s: %s", (encoding, name, labels) => {
    const filter = labels.map((label) => `\`${name}\` == "${label}"`).join(" | ");
    const model = { version: 1, data: "d.csv", formula: "y ~ 1", filter };
    expect(fit(model, { "d.csv": encode(tableOf(name, labels), encoding) }).rows.used).toBe(300);
  });

  it.each([
    ["windows-1252", "Année", ["Île-de-France", "Côte d’Azur", "à"]],
    ["windows-1252", "Größe", ["Preis (€)"]],
    ["windows-1251", "Регион", ["Москва", "Тверская область"]],
    ["gbk", "地区", ["北京", "上海", "浙江"]],
    ["shift_jis", "都道府県", ["北海道", "東京都", "データ"]],
    ["euc-kr", "지역", ["서울", "부산", "경기도"]],
  ])("are detected without one: %s", (encoding, name, labels) => {
    expect(columnsOf(read(encode(tableOf(name, labels), encoding)))[name].slice(0, labels.length)).toEqual(labels);
  });

  it("are noticed however late the first accent comes, and so is UTF-8", () => {
    const text = `town,x\n${"Aby,1\n".repeat(30_000)}Köln,2\n`;
    for (const file of [encode(text, "windows-1252"), text])
      expect(read(file).column("town").levels().names).toEqual(["Aby", "Köln"]);
  });

  it("can be chosen, and the picker shows what each gives", () => {
    const file = encode("cèna,x\n1,2\n", "windows-1252");
    const table = read(file, { encoding: "CP1250" });
    expect([table.names[0], table.report.encoding]).toEqual(["cčna", "windows-1250"]);
    expect(wordsByEncoding(file)).toMatchObject({ "windows-1252": "cèna", "windows-1250": "cčna" });
  });
});

describe("Unicode", () => {
  const text = "größe\tprice\n1\t😀\n";
  const utf32 = (text) => new Uint8Array(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);

  it.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16 with no mark", Buffer.from(text, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["UTF-32", utf32(`\ufeff${text}`)],
  ])("%s", (_, bytes) => {
    expect(decodeText(bytes)).toBe(text);
  });

  it("stays UTF-8 where one character is cut short", () => {
    const bytes = Buffer.concat([
      Buffer.from(`地区,x\n${"北京,1\n上海,2\n".repeat(5)}`),
      Buffer.of(0xe6, 0xb5),
      Buffer.from(",3\n"),
    ]);
    expect(read(bytes).names).toEqual(["地区", "x"]);
  });
});
