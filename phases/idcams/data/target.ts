// The file that REPRO writes.
import { type Acb, Feedback, type FileSpec, type Rpl, type Svc, VsamRc } from '../../../src/api/index.js';
import type { Arguments } from '../frame/arguments.js';
import { CommandFailure } from '../frame/command.js';
import { MESSAGES } from './messages.js';
import { type OpenFiles, requestFailure } from './open-files.js';
import { isVsam, keyText, LENGTH_FIELD_BYTES, longestRecord, type Source } from './source.js';

const LONGEST_USUAL_BLOCK = 32760;
const UNIT_RECORD_BYTES: Readonly<Record<string, number>> = { SYSPCH: 80, SYSLST: 132 };

/** Writes the source's current record. If the file rejects it, the result is the message that says so. */
export type Target = (record: Buffer) => Svc<string | undefined>;

interface Lengths {
  readonly name: string;
  readonly shortest: number;
  readonly longest: number;
}

export function* openTarget(files: OpenFiles, args: Arguments, output: Arguments, source: Source): Svc<Target> {
  const { vse, context } = files;
  const { text: filename, password } = output.values[0];
  const name = files.nameOf(filename);
  refuseSameFile(files, args);
  const label = vse.label(filename);
  const implicit = label?.kind === 'DLBL' && label.records !== undefined;
  if (isVsam(files, output) && !implicit) {
    const acb = yield* files.vsam(filename, { output: true, reset: args.has('REUSE'), password });
    const from = source.vsam?.attributes;
    const to = acb.attributes;
    if (from?.catalog === to.catalog && from.cluster.ci === to.cluster.ci) {
      throw new CommandFailure(MESSAGES.sameFile({ name }));
    }
    return vsamTarget(files, acb, source, args.has('REPLACE'));
  }
  if (filename in UNIT_RECORD_BYTES) {
    const write = (record: Buffer): Svc => (filename === 'SYSPCH' ? vse.punch(record) : context.print(record));
    return checked(source, { name, shortest: 1, longest: UNIT_RECORD_BYTES[filename] }, write);
  }
  const file = yield* files.samOutput(formatFor(source, files.specOf(output, 'output')));
  const { recfm } = file.format;
  const longest = longestRecord(file.format);
  const shortest = recfm.startsWith('F') ? longest : recfm === 'U' ? 1 : 0;
  return checked(source, { name, shortest, longest }, (record) => file.put(record));
}

/** This has to be known before OPEN, which may empty the file. */
function refuseSameFile({ vse }: OpenFiles, args: Arguments): void {
  const [from, to] = ['INFILE', 'OUTFILE'].map((keyword) => vse.label(args.text(keyword) ?? ''));
  if (from?.kind !== 'DLBL' || to?.kind !== 'DLBL') return;
  const sameVsam =
    from.code === 'VSAM' && to.code === 'VSAM' && from.fileId === to.fileId && from.catalog === to.catalog;
  if (from === to || sameVsam) throw new CommandFailure(MESSAGES.sameFile({ name: from.fileId ?? from.filename }));
}

/** What the ENVIRONMENT leaves out follows from the input. */
function formatFor({ longest, recfm: natural }: Source, spec: FileSpec): FileSpec {
  const { recfm = natural, blockBytes } = spec;
  const described = longest + LENGTH_FIELD_BYTES;
  // Of a file without labels only the largest possible length is known, and then the device's limit is the better guess.
  const variable = described + LENGTH_FIELD_BYTES <= (blockBytes ?? LONGEST_USUAL_BLOCK) ? described : undefined;
  const lengths = { F: blockBytes ?? longest, FB: longest, V: variable, VB: variable, VS: described, VBS: described };
  return { ...spec, recfm, recordBytes: spec.recordBytes ?? (recfm === 'U' ? undefined : lengths[recfm]) };
}

function lengthFault(source: Source, { name, shortest, longest }: Lengths, { length }: Buffer): string | undefined {
  if (length >= shortest && length <= longest) return undefined;
  const allowed = shortest === longest ? longest : `${shortest} TO ${longest}`;
  return MESSAGES.wrongLength({ record: `INPUT RECORD ${source.number}`, length, name, allowed });
}

function checked(source: Source, lengths: Lengths, write: (record: Buffer) => Svc): Target {
  return function* (record) {
    const fault = lengthFault(source, lengths, record);
    if (fault === undefined) yield* write(record);
    return fault;
  };
}

function vsamTarget({ vse }: OpenFiles, acb: Acb, source: Source, replace: boolean): Target {
  const { name, organization, keyOffset, keyLength, maximumRecordBytes: longest, alternateIndex } = acb.attributes;
  const keyed = organization === 'KSDS';
  const shortest = organization === 'RRDS' ? longest : keyed ? keyOffset + keyLength : 1;
  const lengths = { name, shortest, longest };
  const numbered = organization === 'RRDS' || organization === 'VRDS';
  const numberedBy = source.vsam?.addressing === 'NUMBER' ? source.vsam.rpl : undefined;
  const rpl: Rpl = vse.vsam.rpl(acb);
  // Through a path the records come in no order of the base cluster's.
  const plain = alternateIndex ? { direct: true } : undefined;
  let copied = 0;
  return function* (record) {
    const fault = lengthFault(source, lengths, record);
    if (fault !== undefined) return fault;
    const rrn = numbered ? (numberedBy?.rrn ?? ++copied) : undefined;
    let rc = yield* rpl.put(record, numbered ? { rrn } : plain);
    if (rc === VsamRc.done) return undefined;
    const key = keyed ? record.subarray(keyOffset, keyOffset + keyLength) : undefined;
    const taken = rc === VsamRc.logicalError && rpl.feedback === Feedback.duplicate;
    if (taken && replace && !acb.loading && (key || numbered)) {
      // The duplicate may be one of an alternate key, and then there is nothing to replace.
      if ((yield* rpl.get({ key, rrn, update: true })) === VsamRc.done) rc = yield* rpl.put(record, { update: true });
      if (rc === VsamRc.done) return undefined;
    }
    const identity = key ? `KEY ${keyText(key, vse.codepage)}, ` : numbered ? `NUMBER ${rrn}, ` : '';
    const which = `${identity}INPUT RECORD ${source.number}`;
    if (rc !== VsamRc.logicalError) throw requestFailure(acb, rpl);
    if (taken) return MESSAGES.duplicate({ record: which });
    if (rpl.feedback === Feedback.outOfSequence) return MESSAGES.outOfSequence({ record: which });
    const ofThisRecord: number[] = [Feedback.noKeyRange, Feedback.tooManyPointers, Feedback.badRecordLength];
    if (ofThisRecord.includes(rpl.feedback)) return MESSAGES.rejected({ record: which, reason: rpl.reason });
    throw requestFailure(acb, rpl);
  };
}
