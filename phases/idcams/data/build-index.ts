// Loads an alternate index from the records of its base cluster.
import { type Acb, copyBytes, encodeAixRecord, Feedback, type Svc, VsamRc } from '../../../src/api/index.js';
import { IndexPairs } from './index-pairs.js';
import { MESSAGES } from './messages.js';
import { type OpenFiles, requestFailure } from './open-files.js';
import { keyText } from './source.js';

const RBA_BYTES = 4;
const HEADER_BYTES = 5;
const MOST_POINTERS = 0x7fff;
const ERRORS_LISTED = 50;

export class IndexBuilder {
  private errors = 0;
  private readonly primeKeys: boolean;
  private readonly keyBytes: number;
  private readonly pointerBytes: number;

  /** The base is open for input, and the empty alternate index for output. */
  constructor(
    private readonly files: OpenFiles,
    private readonly base: Acb,
    private readonly index: Acb,
  ) {
    this.primeKeys = base.attributes.organization === 'KSDS';
    this.keyBytes = index.attributes.keyLength;
    this.pointerBytes = this.primeKeys ? base.attributes.keyLength : RBA_BYTES;
  }

  /** Returns how many errors it has reported. */
  *build(): Svc<number> {
    const { vse, context } = this.files;
    const pairs = new IndexPairs(vse, this.keyBytes + this.pointerBytes);
    try {
      yield* this.load(pairs);
    } finally {
      pairs.free();
    }
    if (this.errors > ERRORS_LISTED) {
      yield* context.report(4, MESSAGES.moreErrors({ count: this.errors - ERRORS_LISTED }));
    }
    return this.errors;
  }

  private *load(pairs: IndexPairs): Svc {
    const { index, keyBytes, primeKeys } = this;
    const { vse } = this.files;
    const { maximumRecordBytes, cluster } = index.attributes;
    const { uniqueKey } = cluster.attributes;
    const room = Math.min(
      MOST_POINTERS,
      Math.floor((maximumRecordBytes - HEADER_BYTES - keyBytes) / this.pointerBytes),
    );
    const rpl = vse.vsam.rpl(index);
    let group: { key: Buffer; pointers: Buffer[]; excess: number } | undefined;
    const complain = this.complain.bind(this);
    function* putGroup(): Svc {
      if (!group) return;
      const { key, pointers, excess } = group;
      if (excess > 0) yield* complain(MESSAGES.excessPointers({ key: keyText(key, vse.codepage), excess, room }));
      if ((yield* rpl.put(encodeAixRecord({ primeKeys, key, pointers }))) !== VsamRc.done) {
        throw requestFailure(index, rpl);
      }
    }
    for (let pass = 0; pass === 0 || pairs.partial; pass++) {
      if (pass > 0) pairs.nextPass();
      yield* this.gather(pairs, pass === 0);
      for (const view of pairs.sorted()) {
        const pair = Buffer.from(view);
        const key = pair.subarray(0, keyBytes);
        const pointer = pair.subarray(keyBytes);
        if (!group?.key.equals(key)) {
          yield* putGroup();
          group = { key, pointers: [pointer], excess: 0 };
        } else if (uniqueKey) {
          yield* complain(MESSAGES.notUnique({ key: keyText(key, vse.codepage), record: this.nameOf(pointer) }));
        } else if (group.pointers.length < room) {
          group.pointers.push(pointer);
        } else {
          group.excess++;
        }
      }
    }
    yield* putGroup();
  }

  private *gather(pairs: IndexPairs, firstPass: boolean): Svc {
    const { base, keyBytes, pointerBytes } = this;
    const { alternateKeyOffset } = this.index.attributes.cluster.attributes;
    const rpl = this.files.vse.vsam.rpl(base);
    const pair = Buffer.alloc(keyBytes + pointerBytes);
    let rc = yield* rpl.point({ first: true });
    while (rc === VsamRc.done && (rc = yield* rpl.get()) === VsamRc.done) {
      if (this.primeKeys) copyBytes(rpl.area, base.attributes.keyOffset, pair, keyBytes, pointerBytes);
      else pair.writeUInt32BE(rpl.rba, keyBytes);
      if (rpl.length >= alternateKeyOffset + keyBytes) {
        copyBytes(rpl.area, alternateKeyOffset, pair, 0, keyBytes);
        pairs.add(pair);
      } else if (firstPass) {
        yield* this.complain(MESSAGES.noAlternateKey({ record: this.nameOf(pair.subarray(keyBytes)) }));
      }
    }
    if (rc !== VsamRc.logicalError || rpl.feedback !== Feedback.endOfFile) throw requestFailure(base, rpl);
    yield* rpl.endRequest();
  }

  private nameOf(pointer: Buffer): string {
    return this.primeKeys ? keyText(pointer, this.files.vse.codepage) : `AT RBA ${pointer.readUInt32BE()}`;
  }

  private *complain(message: string): Svc {
    if (++this.errors <= ERRORS_LISTED) yield* this.files.context.report(4, message);
  }
}
