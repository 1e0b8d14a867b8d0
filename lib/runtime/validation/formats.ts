/** @module The string formats that take more than a pattern. */

function isDate(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false;
  const [year = 0, month = 0, day = 0] = text.split('-').map(Number);
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day >= 1 && day <= ([31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0);
}

function isTime(text: string): boolean {
  return /^([01]\d|2[0-3]):([0-5]\d:[0-5]\d|(14|29|44|59):60)(\.\d+)?(z|[+-]([01]\d|2[0-3]):?[0-5]\d)$/i.test(text);
}

export const date = { test: isDate };

/** Specs use `time` for opening hours as often as for instants, so the offset may be left out. */
export const time = { test: (text: string): boolean => isTime(text) || isTime(`${text}Z`) };

export const dateTime = {
  test: (text: string): boolean => isDate(text.slice(0, 10)) && 'Tt '.includes(text[10]!) && isTime(text.slice(11)),
};

export const base64 = {
  test: (text: string): boolean => text.length % 4 === 0 && !/[^A-Za-z\d+/]/.test(text.replace(/==?$/, '')),
};

export const uriReference = {
  test: (text: string): boolean => !/[^\w\-.~:/?#[\]@!$&'()*+,;=%]|%(?![\da-f]{2})/i.test(text),
};

export const uri = {
  test: (text: string): boolean => /^[a-z][a-z\d+.-]*:/i.test(text) && uriReference.test(text),
};
