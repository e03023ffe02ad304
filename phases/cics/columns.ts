// Columns 73 to 80 of a card are for a sequence number.

export const LAST_COLUMN = 72;
const SEQUENCE_NUMBER = /(?<=^.{72})[ \w]{7}\d$/;

/** Whether those columns hold the rest of a line that is too long, and not a number or a name. */
export function runsOver(card: string): boolean {
  const text = card.replace(SEQUENCE_NUMBER, '').trimEnd();
  return /[()=,]/.test(text.slice(LAST_COLUMN)) || /^[^ *]\S/.test(text.slice(LAST_COLUMN - 1));
}
