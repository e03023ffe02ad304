// What a request must meet before the file is looked at.
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import { recordNumberKey } from '../format/keys.js';
import type { VsamFileAttributes, VsamGet, VsamSearch } from '../interface.js';

function refuseIf(wrong: boolean | undefined, feedback: number, reason: string): void {
  if (wrong) throw new RequestFailure(feedback, reason);
}

export const isNumbered = ({ access, organization }: VsamFileAttributes): boolean =>
  access === 'KEY' && (organization === 'RRDS' || organization === 'VRDS');

/** Whether a search names a record. */
export function checkSearch(file: VsamFileAttributes, search: VsamSearch): boolean {
  const { key, rrn, rba, first, last, generic, greaterOrEqual, backward } = search;
  const given =
    Number(key !== undefined) +
    Number(rrn !== undefined) +
    Number(rba !== undefined) +
    Number(!!first) +
    Number(!!last);
  if (given === 0) return false;
  refuseIf(given > 1, Feedback.badOptions, 'THE REQUEST NAMES ITS RECORD IN MORE THAN ONE WAY');
  refuseIf(
    backward && (generic || greaterOrEqual || first),
    Feedback.badOptions,
    'A BACKWARD REQUEST NEEDS A FULL, EQUAL KEY',
  );
  if (key !== undefined || rrn !== undefined) {
    refuseIf(file.organization === 'ESDS', Feedback.keyedOnEsds, 'AN ESDS HAS NO KEYS');
    refuseIf(file.access !== 'KEY', Feedback.notOpenedForThis, 'THE FILE IS NOT OPEN FOR KEYED ACCESS');
    refuseIf(key !== undefined && isNumbered(file), Feedback.badOptions, 'THE RECORDS HAVE NUMBERS, NOT KEYS');
    refuseIf(rrn !== undefined && !isNumbered(file), Feedback.badOptions, 'THE RECORDS HAVE KEYS, NOT NUMBERS');
  }
  refuseIf(
    rba !== undefined && file.access === 'KEY',
    Feedback.notOpenedForThis,
    'THE FILE IS NOT OPEN FOR ADDRESSED ACCESS',
  );
  if (key && key.length !== file.keyLength && !(generic && key.length > 0 && key.length < file.keyLength)) {
    throw new RequestFailure(
      Feedback.badKeyLength,
      `THE KEY HAS ${key.length} BYTES, AND THE FILE'S ${file.keyLength}`,
    );
  }
  return true;
}

/** What the GET after this one must not go below, if both have SKP. `last` is the same for this one. */
export function nextSkipKey(last: Buffer | undefined, { skip, key, rrn, rba, backward }: VsamGet): Buffer | undefined {
  if (!skip) return undefined;
  refuseIf(backward || rba !== undefined, Feedback.badOptions, 'SKP GOES FORWARD BY KEY');
  const argument = key ?? (rrn === undefined ? undefined : recordNumberKey(rrn >>> 0));
  const below = argument && last && Buffer.compare(argument, last.subarray(0, argument.length)) < 0;
  refuseIf(below, Feedback.outOfSequence, 'THE KEY IS BELOW THAT OF THE REQUEST BEFORE');
  return argument && Buffer.from(argument);
}

/** The key of a GET that gives a whole one, and asks for nothing else. */
export function plainKeyOf(file: VsamFileAttributes, request: VsamGet): Buffer | undefined {
  const { key, rrn, rba, first, last, greaterOrEqual, backward, update, keepPosition, skip } = request;
  const more = first || last || greaterOrEqual || backward || update || keepPosition || skip;
  return key?.length === file.keyLength && rrn === undefined && rba === undefined && !more ? key : undefined;
}

/** The lengths that a PUT may have. */
export class RecordLengths {
  readonly shortest: number;
  readonly longest: number;
  /** The blocks of a FIXBLK file hold whole records. */
  private readonly unit: number;

  constructor({ cluster, access, keyOffset, keyLength, maximumRecordBytes }: VsamFileAttributes) {
    const { organization, samFormat, samRecordBytes, ...base } = cluster.attributes;
    const keyEnd = Math.max(keyOffset + keyLength, organization === 'KSDS' ? base.keyOffset + base.keyLength : 0);
    this.unit = (access !== 'CNV' && samFormat === 'FIXBLK' && samRecordBytes) || 1;
    this.longest = maximumRecordBytes;
    this.shortest = access === 'CNV' || organization === 'RRDS' ? maximumRecordBytes : Math.max(this.unit, keyEnd);
  }

  allow(length: number): boolean {
    return length >= this.shortest && length <= this.longest && (this.unit === 1 || length % this.unit === 0);
  }

  check(length: number): void {
    if (this.allow(length)) return;
    const { shortest, longest, unit } = this;
    const allowed =
      shortest === longest ? longest : `${shortest} TO ${longest}${unit > 1 ? `, IN STEPS OF ${unit}` : ''}`;
    throw new RequestFailure(Feedback.badRecordLength, `THE RECORD HAS ${length} BYTES, AND THE FILE TAKES ${allowed}`);
  }
}
