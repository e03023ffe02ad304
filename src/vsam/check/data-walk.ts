// Reads all the data of one cluster: in key order as far as its index leads, and the rest in RBA order.
import { NAMES } from '../../machine/codepage.js';
import { hexBytes } from '../../machine/digits.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { caBytes, type Cluster, type Component } from '../catalog/index.js';
import { freeBytes, isEndOfFile, isSplitting, usedBytes } from '../format/control-interval.js';
import { decodeIndexRecord, type IndexEntry } from '../format/index-record.js';
import { compareKeys } from '../format/keys.js';
import { type ReadArea, reading } from './ci-reader.js';
import { areaRbaOf, checkIndex, isFull, type SequenceSetRecord } from './index-tree.js';
import { type AreaMap, type CheckOptions, CiState, Findings } from './report.js';
import { damageIn, type RecordVisitor, Unpacker } from './unpack.js';

const MICROS_PER_CI = 20;

export function keyText(key: Buffer): string {
  const text = NAMES.printable(key);
  return text === NAMES.decode(key) ? `'${text}'` : `X'${hexBytes(key)}'`;
}

export class DataWalk {
  readonly findings: Findings;
  readonly areas: AreaMap[] = [];
  records = 0;
  /** Whether all the records could be read, and the index leads to them all. */
  complete = true;
  private readonly unpacker: Unpacker;
  private readonly unclosed: boolean;
  private readonly ciBytes: number;
  private readonly cisPerCa: number;
  private readonly mapped = new Set<number>();
  private readonly lost = { cis: 0, areas: 0 };
  /** The key of the record before, and the range that the index gives the current CI. */
  private readonly lastKey: Buffer;
  private bounds: { low?: Buffer; high?: Buffer; first: boolean } = { first: true };

  constructor(
    private readonly task: Task,
    readonly cluster: Cluster,
    private readonly options: CheckOptions,
    private readonly visit?: RecordVisitor,
  ) {
    this.findings = new Findings(cluster);
    this.unpacker = new Unpacker(cluster);
    this.unclosed = cluster.data.openForOutput > 0;
    ({ ciBytes: this.ciBytes, cisPerCa: this.cisPerCa } = cluster.data.geometry);
    this.lastKey = Buffer.alloc(cluster.attributes.keyLength);
  }

  *run(): Svc<this> {
    const { task, cluster, findings } = this;
    const { data, index, attributes } = cluster;
    if (this.unclosed) findings.warning('state', 'IT IS OPEN FOR OUTPUT, OR WAS NOT CLOSED. IN THAT CASE RUN VERIFY');
    if (data.highUsedRba === 0 || attributes.samFormat === 'NOCIFORMAT') return this;
    const indexCis = index ? yield* this.readIndex(index) : [];
    // VERIFY leaves an unfinished split as it is. The next request that comes to it ends it.
    findings.excused = indexCis.some((ci) => ci && isSplitting(ci));
    const tree = index && checkIndex(cluster, index, indexCis, findings);
    this.complete = tree?.whole ?? true;
    yield* reading(task, data, (read) => this.readData(read, tree?.sequenceSet ?? []));
    this.areas.sort((a, b) => a.rba - b.rba);
    if (this.lost.cis > 0) {
      const { cis, areas } = this.lost;
      const cause = `THE KEYS COMPRESS TOO POORLY FOR AN INDEX CI OF ${index?.geometry.ciBytes} BYTES`;
      findings.warning('waste', `${cis} DATA CIS IN ${areas} CONTROL AREAS CANNOT BE USED: ${cause}`);
    }
    const counted = data.statistics.records;
    if (this.complete && !this.unclosed && !attributes.samFormat && counted !== this.records) {
      findings.warning('state', `THE CATALOG COUNTS ${counted} RECORDS, AND THE FILE HAS ${this.records}`);
    }
    return this;
  }

  /** A file that is not closed may go on past its high-used RBA, up to a software end of file. */
  private readIndex(index: Component): Svc<(Buffer | undefined)[]> {
    const { ciBytes, cisPerCa } = index.geometry;
    const used = index.highUsedRba / ciBytes;
    const limit = Math.min(this.unclosed ? Infinity : used, index.highAllocatedRba / ciBytes);
    return reading(this.task, index, function* (read) {
      const cis: (Buffer | undefined)[] = [];
      for (let ca = 0; cis.length < limit; ca++) {
        for (const ci of yield* read(ca, Math.min(cisPerCa, limit - cis.length))) {
          if (cis.length >= used && (!ci || isEndOfFile(ci))) return cis;
          cis.push(ci && Buffer.from(ci));
        }
      }
      return cis;
    });
  }

  private *readData(read: ReadArea, sequenceSet: readonly SequenceSetRecord[]): Svc {
    const { data, index } = this.cluster;
    for (const record of sequenceSet) yield* this.readIndexedArea(read, record);
    const indexWhole = this.complete;
    const bytes = caBytes(data.geometry);
    for (const { lowRba, endRba, keyRange } of data.extents) {
      const end = Math.min(endRba, data.keyRanges[keyRange]?.highUsedRba ?? data.highUsedRba);
      for (let rba = lowRba; rba < end; rba += bytes) {
        if (this.mapped.has(rba)) continue;
        const before = this.records;
        yield* this.readPlainArea(read, rba, Math.min(this.cisPerCa, Math.ceil((end - rba) / this.ciBytes)));
        if (!index || !indexWhole) continue;
        const count = this.records - before;
        // Under option 4 a split tells the catalog of its new area first, so a power cut leaves the copies there for good.
        const copies = this.cluster.attributes.shareOption === 4;
        if (copies) this.records = before;
        else this.complete &&= count === 0;
        if (count > 0 && !this.unclosed && !copies) {
          this.findings.error('data', `THE INDEX DOES NOT LEAD TO THE ${count} RECORDS OF THIS CONTROL AREA`, rba);
        } else this.findings.warning('waste', `THE INDEX DOES NOT LEAD TO THE CONTROL AREA AT RBA ${rba}`);
      }
    }
  }

  private *readPlainArea(read: ReadArea, rba: number, count: number): Svc {
    const map = this.newMap(rba);
    const keyed = this.cluster.index !== undefined;
    const cis = yield* read(rba / caBytes(this.cluster.data.geometry), count);
    cis.forEach((ci, number) => {
      this.bounds = { first: true };
      // Without the index there is no telling which segments of a keyed file's spanned records belong together.
      if (keyed && this.cluster.attributes.spanned) map[number] = ci ? this.fullness(ci) : CiState.damaged;
      else map[number] = this.readCi(ci, rba + number * this.ciBytes);
    });
    if (this.task.spend(count * MICROS_PER_CI)) yield;
  }

  private *readIndexedArea(read: ReadArea, { rba: indexRba, ci: indexCi, lowKey }: SequenceSetRecord): Svc {
    const { cluster, findings, cisPerCa, ciBytes } = this;
    const record = decodeIndexRecord(indexCi, cluster.attributes.keyLength);
    const rba = areaRbaOf(cluster, record.base);
    const used = record.entries.flatMap(({ pointers }) => pointers);
    const fault = this.faultOfArea(rba, [...used, ...record.free]);
    if (fault) {
      this.complete = false;
      return findings.error('index', fault, indexRba);
    }
    this.mapped.add(rba);
    const count = this.options.quick ? Math.min(cisPerCa, Math.max(...used) + 2) : cisPerCa;
    const cis = yield* read(rba / caBytes(cluster.data.geometry), count);
    const map = this.newMap(rba).fill(CiState.lost);
    record.entries.forEach((entry, place) =>
      this.readEntry(entry, record.entries[place - 1]?.key ?? lowKey, cis, rba, map),
    );
    const splitting = used.some((number) => cis[number] && isSplitting(cis[number])) || isSplitting(indexCi);
    const full = isFull(indexCi, record);
    for (const number of record.free) {
      const ci = cis[number];
      map[number] = full ? CiState.lost : CiState.free;
      if (!ci || usedBytes(ci) === 0 || splitting || this.unclosed) continue;
      map[number] = CiState.damaged;
      findings.error('data', 'THE INDEX HAS IT AS FREE, BUT IT IS NOT EMPTY', rba + number * ciBytes);
    }
    const lost = map.reduce((sum, state) => sum + Number(state === CiState.lost), 0);
    this.lost.cis += lost;
    this.lost.areas += Math.sign(lost);
    if (this.task.spend(count * MICROS_PER_CI)) yield;
  }

  private faultOfArea(rba: number, pointers: readonly number[]): string | undefined {
    const { data } = this.cluster;
    const end = Math.min(this.unclosed ? Infinity : data.highUsedRba, data.highAllocatedRba);
    if (rba % caBytes(data.geometry) !== 0 || rba >= end) return `IT MAPS RBA ${rba}, WHERE NO CONTROL AREA IS IN USE`;
    if (this.mapped.has(rba)) return `IT MAPS THE CONTROL AREA AT RBA ${rba}, AS ANOTHER RECORD DOES`;
    if (pointers.some((number) => number >= this.cisPerCa)) return 'IT POINTS OUTSIDE ITS CONTROL AREA';
    return new Set(pointers).size < pointers.length ? 'IT POINTS TWICE TO ONE DATA CI' : undefined;
  }

  private readEntry(
    entry: IndexEntry,
    low: Buffer | undefined,
    cis: (Buffer | undefined)[],
    areaRba: number,
    map: Int8Array,
  ): void {
    this.bounds = { low, high: entry.key, first: true };
    for (const number of entry.pointers) map[number] = this.readCi(cis[number], areaRba + number * this.ciBytes);
    if (!this.unpacker.midRecord) return;
    this.unpacker.reset();
    map[entry.pointers[0]] = this.damaged(
      'ITS SPANNED RECORD HAS NO LAST SEGMENT',
      areaRba + entry.pointers[0] * this.ciBytes,
    );
  }

  /** Returns what the map says of the CI. */
  private readCi(ci: Buffer | undefined, rba: number): number {
    if (!ci) return this.damaged('IT CANNOT BE READ', rba);
    const splitting = isSplitting(ci);
    let misplaced: string | undefined;
    const keyed = this.lastKey.length > 0;
    const damage = damageIn(() =>
      this.unpacker.read(ci, rba, (bytes, start, end, recordRba, slot) => {
        const fault = keyed ? this.faultOfKey(bytes, start, splitting) : undefined;
        misplaced ||= fault;
        if (fault !== undefined) return;
        this.records++;
        this.visit?.(bytes, start, end, recordRba, slot);
      }),
    );
    if (splitting && !damage) {
      this.findings.warning('data', 'A SPLIT OF IT WAS NOT FINISHED. THE NEXT UPDATE ENDS IT', rba);
    }
    const fault = damage ?? misplaced;
    return fault ? this.damaged(fault, rba) : this.fullness(ci);
  }

  /** An empty text for a record that an unfinished split has already copied elsewhere. */
  private faultOfKey(bytes: Buffer, start: number, splitting: boolean): string | undefined {
    const { bounds, lastKey } = this;
    const at = start + this.cluster.attributes.keyOffset;
    const ascends = bounds.first || compareKeys(bytes, at, lastKey) > 0;
    const outside =
      (bounds.high && compareKeys(bytes, at, bounds.high) > 0) ||
      (bounds.low && compareKeys(bytes, at, bounds.low) <= 0);
    for (let index = 0; index < lastKey.length; index++) lastKey[index] = bytes[at + index];
    bounds.first = false;
    if (!ascends) return `KEY ${keyText(lastKey)} IS NOT HIGHER THAN THE ONE BEFORE IT`;
    if (outside) return splitting ? '' : `KEY ${keyText(lastKey)} IS OUTSIDE THE RANGE THAT THE INDEX GIVES THIS CI`;
    return undefined;
  }

  private fullness(ci: Buffer): number {
    if (usedBytes(ci) === 0) return 0;
    return Math.max(1, Math.floor(100 - (100 * freeBytes(ci)) / ci.length));
  }

  private damaged(text: string, rba: number): number {
    this.complete = false;
    this.findings.error('data', text, rba);
    return CiState.damaged;
  }

  private newMap(rba: number): Int8Array {
    const cis = new Int8Array(this.cisPerCa).fill(CiState.free);
    if (this.options.map) this.areas.push({ rba, cis });
    return cis;
  }
}
