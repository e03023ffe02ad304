// An open CSD. Every failure is a CsdError.
import { type Acb, Feedback, hex, type Macros, OpenCode, type Rpl, type Svc, VsamRc } from '../../../src/api/index.js';
import type { StoredDefinition } from './definitions.js';
import { CsdError, MESSAGES, refuse, ReturnCode } from './messages.js';
import {
  type Dated,
  decodeEntry,
  encodeEntry,
  type Entry,
  KEY_BYTES,
  keyPrefix,
  type Member,
  RecordFault,
} from './records.js';
import { matches } from './terms.js';

export const PRIMARY_CSD = 'DFHCSD';
const NOT_INITIALIZED = 'IT HAS NOT BEEN INITIALIZED';

export type Access = 'read' | 'update' | 'initialize';

export class CsdFile {
  private readonly rpl: Rpl;

  private constructor(
    private readonly vse: Macros,
    private readonly acb: Acb,
  ) {
    this.rpl = vse.vsam.rpl(acb);
  }

  /** Has the CSD open while `work` runs, and no longer: that is what lets regions and batch jobs take turns. */
  static *use<Result>(vse: Macros, filename: string, access: Access, work: (csd: CsdFile) => Svc<Result>): Svc<Result> {
    const acb = yield* vse.vsam.open(filename, { output: access !== 'read', nameSharing: true });
    if (!acb.isOpen) {
      const reason = acb.error === OpenCode.empty ? NOT_INITIALIZED : acb.reason;
      throw new CsdError(MESSAGES.notOpened({ filename, code: hex(acb.error, 2), reason }), ReturnCode.severe);
    }
    const csd = new CsdFile(vse, acb);
    let result: Result;
    try {
      yield* csd.identify(access);
      result = yield* work(csd);
    } catch (error) {
      if (error instanceof CsdError) yield* vse.vsam.close(acb);
      throw error;
    }
    if ((yield* vse.vsam.close(acb)) > VsamRc.warning) csd.fail(acb.reason);
    return result;
  }

  /** Loads an empty CSD. */
  *load(entries: readonly Entry[]): Svc {
    const records = [{ type: 'control' } as const, ...entries].map((entry) => this.encode(entry));
    for (const record of records.sort(Buffer.compare)) this.require(yield* this.rpl.put(record));
  }

  /** The definitions in the groups that match a generic name, in key order. */
  *definitions(groups: string): Svc<Dated<StoredDefinition>[]> {
    const entries = yield* this.browse(groups);
    return entries.filter((entry) => 'given' in entry).filter(({ group }) => matches(groups, group));
  }

  /** The members of the lists that match a generic name, list by list and in their order. */
  *members(lists: string): Svc<Dated<Member>[]> {
    const entries = yield* this.browse(lists);
    const members = entries.filter((entry) => entry.type === 'member').filter(({ list }) => matches(lists, list));
    const names = [...new Set(members.map(({ list }) => list))];
    return members.sort((a, b) => names.indexOf(a.list) - names.indexOf(b.list) || a.position - b.position);
  }

  /** What a name stands for. Groups and lists cannot have the same names. */
  *kindOf(name: string): Svc<'GROUP' | 'LIST' | undefined> {
    if (!this.found(yield* this.rpl.get({ key: keyPrefix(name), generic: true }))) return undefined;
    return this.decode().type === 'member' ? 'LIST' : 'GROUP';
  }

  *has(entry: Entry): Svc<boolean> {
    return this.found(yield* this.rpl.get({ key: keyOf(entry) }));
  }

  /** Adds the entry, or replaces the one with its key. */
  *write(entry: Entry, writtenAt?: number): Svc {
    const record = this.encode(entry, writtenAt);
    const update = this.found(yield* this.rpl.get({ key: keyOf(entry), update: true }));
    this.require(yield* this.rpl.put(record, { update, direct: true }));
  }

  *erase(entry: Entry): Svc {
    if (this.found(yield* this.rpl.get({ key: keyOf(entry), update: true }))) this.require(yield* this.rpl.erase());
  }

  /** Refuses an entry that is too long for the file, so that a command can ask before its first write. */
  encode(entry: Entry, writtenAt = this.vse.timeOfDay): Buffer {
    const record = encodeEntry(entry, writtenAt);
    const { maximumRecordBytes } = this.acb.attributes;
    if (record.length > maximumRecordBytes) {
      refuse(`A RECORD OF ${record.length} BYTES IS NEEDED, AND THE CSD'S RECORDSIZE IS ${maximumRecordBytes}`);
    }
    return record;
  }

  private *identify(access: Access): Svc {
    const { organization, keyLength, keyOffset } = this.acb.attributes;
    if (organization !== 'KSDS' || keyLength !== KEY_BYTES || keyOffset !== 0) {
      this.fail(`IT IS NOT A KSDS WITH KEYS(${KEY_BYTES} 0)`);
    }
    if (access === 'initialize') {
      if (!this.acb.loading) refuse('THE CSD IS NOT EMPTY. TO START AFRESH, DELETE AND DEFINE ITS CLUSTER');
    } else if (this.acb.loading) this.fail(NOT_INITIALIZED);
    else if (!this.found(yield* this.rpl.get({ first: true })) || this.decode().type !== 'control') {
      this.fail('IT HAS NO CONTROL RECORD');
    }
  }

  /** Every entry whose group or list starts as the generic name does. */
  private *browse(pattern: string): Svc<Dated<Entry>[]> {
    const fixed = pattern.search(/[*+]/);
    const prefix = fixed < 0 ? keyPrefix(pattern) : keyPrefix(pattern).subarray(0, fixed);
    const entries: Dated<Entry>[] = [];
    const start = prefix.length > 0 ? { key: prefix, generic: true } : { first: true };
    if (!this.found(yield* this.rpl.point(start))) return entries;
    while (this.found(yield* this.rpl.get()) && prefix.compare(this.rpl.area, 0, prefix.length) === 0) {
      entries.push(this.decode());
    }
    return entries;
  }

  private decode(): Dated<Entry> {
    try {
      return decodeEntry(this.rpl.record);
    } catch (error) {
      if (error instanceof RecordFault) this.fail(error.message);
      throw error;
    }
  }

  private found(rc: number): boolean {
    const { feedback } = this.rpl;
    if (rc === VsamRc.logicalError && (feedback === Feedback.notFound || feedback === Feedback.endOfFile)) return false;
    this.require(rc);
    return true;
  }

  private require(rc: number): void {
    if (rc !== 0) this.fail(this.rpl.reason);
  }

  private fail(reason: string): never {
    throw new CsdError(MESSAGES.unusable({ filename: this.acb.filename, reason }), ReturnCode.severe);
  }
}

function keyOf(entry: Entry): Buffer {
  return encodeEntry(entry, 0).subarray(0, KEY_BYTES);
}
