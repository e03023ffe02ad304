// IBM standard tape labels. A volume is laid out like this, * being a tape mark:
//
//   VOL1 HDR1 HDR2 * data * EOF1 EOF2 * HDR1 HDR2 * data * EOF1 EOF2 * *
//
// A file that goes on on another volume ends with EOV1 EOV2 *. Older systems write no second label.
import { DAY_MILLIS, type JulianDate, julianDate } from '../../machine/calendar.js';
import { BLANK, NAMES } from '../../machine/codepage.js';
import { zeroPadded } from '../../machine/digits.js';
import { chars, type Field, type Layout, layout } from '../../machine/layout.js';
import type { Label } from '../../supervisor/labels.js';

export const TAPE_LABEL_BYTES = 80;
/** Behind the headers, the data and the trailers. */
export const TAPEMARKS_PER_FILE = 3;
export const MILLION = 1_000_000;

/** Decimal digits. Anything else reads as nothing. */
function digits(offset: number, length: number): Field<number | undefined> {
  const text = chars(offset, length);
  return {
    offset,
    length,
    get: (bytes, base) => (/^ *\d+$/.test(text.get(bytes, base)) ? Number(text.get(bytes, base)) : undefined),
    set: (bytes, value = 0, base = 0) => text.set(bytes, zeroPadded(value % 10 ** length, length), base),
  };
}

const LATEST_YEAR = 2999;

/** cyyddd, with a blank for the 1900s and 0 for the 2000s. A later year than it can hold becomes the latest. */
function date(offset: number): Field<JulianDate | undefined> {
  const century = digits(offset, 1);
  const year = digits(offset + 1, 2);
  const day = digits(offset + 3, 3);
  return {
    offset,
    length: 6,
    get: (bytes, base) => {
      const dayOfYear = day.get(bytes, base);
      const hundreds = 20 + (century.get(bytes, base) ?? -1);
      return dayOfYear ? { year: 100 * hundreds + (year.get(bytes, base) ?? 0), day: dayOfYear } : undefined;
    },
    set: (bytes, value, base) => {
      const held = Math.min(value?.year ?? 0, LATEST_YEAR);
      if (held >= 2000) century.set(bytes, Math.floor(held / 100) - 20, base);
      year.set(bytes, held, base);
      day.set(bytes, value?.day, base);
    },
  };
}

export const TAPE_VOL1 = layout(TAPE_LABEL_BYTES, { id: chars(0, 4), volser: chars(4, 6), owner: chars(41, 10) });

/** HDR1, EOF1 and EOV1. */
export const TAPE_LABEL1 = layout(TAPE_LABEL_BYTES, {
  id: chars(0, 4),
  fileId: chars(4, 17),
  /** Of the file's first volume. */
  volser: chars(21, 6),
  volumeSequence: digits(27, 4),
  fileSequence: digits(31, 4),
  generation: digits(35, 4),
  version: digits(39, 2),
  created: date(41),
  expires: date(47),
  security: digits(53, 1),
  blocks: digits(54, 6),
  systemCode: chars(60, 13),
  millionsOfBlocks: digits(76, 4),
});
export type Label1 = ReturnType<typeof TAPE_LABEL1.read>;

/** HDR2, EOF2 and EOV2. */
export const TAPE_LABEL2 = layout(TAPE_LABEL_BYTES, {
  id: chars(0, 4),
  /** F, V or U. */
  recordFormat: chars(4, 1),
  /** Zero if the length needs `largeBlockBytes`. */
  blockBytes: digits(5, 5),
  recordBytes: digits(10, 5),
  volumeSwitched: digits(16, 1),
  jobAndStep: chars(17, 17),
  /** B blocked, S spanned, R both. */
  blockAttribute: chars(38, 1),
  largeBlockBytes: digits(70, 10),
});
export type Label2 = ReturnType<typeof TAPE_LABEL2.read>;

/** A label that is blank but for the given fields. */
export function buildTapeLabel<Declared>(
  kind: Layout<Declared>,
  values: Parameters<Layout<Declared>['build']>[0],
): Buffer {
  const label = Buffer.alloc(TAPE_LABEL_BYTES, BLANK);
  kind.write(label, values);
  return label;
}

/** VOL1, HDR2, UHL1 and so on; nothing for what is not a label. */
export function tapeLabelId(block: Buffer | string): string | undefined {
  if (typeof block === 'string' || block.length !== TAPE_LABEL_BYTES) return undefined;
  return /^(?:(?:VOL|UVL|HDR|EOF|EOV)\d|U[HT]L.)$/.exec(NAMES.decode(block, 0, 4))?.[0];
}

/** A standard label, by the fields that its kind has. A user label has none. */
export interface TapeLabelContent {
  readonly id: string;
  readonly volume?: ReturnType<typeof TAPE_VOL1.read>;
  readonly file?: Label1;
  readonly format?: Label2;
}

/** Nothing if the block is not a label. */
export function readTapeLabel(block: Buffer): TapeLabelContent | undefined {
  const id = tapeLabelId(block);
  if (id === undefined) return undefined;
  if (id === 'VOL1') return { id, volume: TAPE_VOL1.read(block) };
  if (/^(HDR|EO[FV])1/.test(id)) return { id, file: TAPE_LABEL1.read(block) };
  return /^(HDR|EO[FV])2/.test(id) ? { id, format: TAPE_LABEL2.read(block) } : { id };
}

/** yyyy/ddd */
export function dateText(date: JulianDate | undefined): string | undefined {
  return date && `${date.year}/${zeroPadded(date.day, 3)}`;
}

/** The expiration date that a DLBL or TLBL statement gives a file that is written at this time. */
export function expiryOf(label: Partial<Label>, timeOfDay: number, defaultDays: number): JulianDate {
  return label.date ?? julianDate(timeOfDay + (label.retentionDays ?? defaultDays) * DAY_MILLIS);
}

/** An initialized tape has a header label without a file behind it: all zeros, or without a file id. */
export function isDummyHeader({ fileId }: Label1): boolean {
  return /^[0\0]*$/.test(fileId);
}
