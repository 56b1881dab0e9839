// A hint's values, quoted so that they can be pasted into the shell that the user most likely has.

/** PowerShell splits a bare word at a comma, and reads one that starts with a dash and a letter as its own parameter. */
const BARE = /^(?!-\D)[\p{L}\p{N}_.:=/+-]+$/u;
/** PowerShell also takes typographic quotation marks for plain ones. */
const SINGLE_QUOTES = /['‘’‚‛]/g;

/** For PowerShell and cmd alike, unless PowerShell would expand it within double quotes. */
function onWindows(text: string): string {
  return /[$`“”„]/.test(text) ? `'${text.replace(SINGLE_QUOTES, "$&$&")}'` : `"${text.replaceAll('"', '""')}"`;
}

/** For sh and PowerShell alike, unless it has both an apostrophe and a sign that double quotes do not protect. */
function elsewhere(text: string): string {
  if (text.search(SINGLE_QUOTES) >= 0 && !/["$`\\!“”„]/.test(text)) return `"${text}"`;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export function shellWord(value: string | number, platform: string = process.platform): string {
  const text = String(value);
  if (BARE.test(text)) return text;
  return platform === "win32" ? onWindows(text) : elsewhere(text);
}
