// A trace tape has no labels. A trace is one file of blocks:
//
//   | Offset | Bytes | Content                                                             |
//   | 0      | 8     | SDAIDTRC                                                            |
//   | 8      | 2     | The version                                                         |
//   | 10     | 1     | X'80': the trace ends with this block. X'40': so does this tape.    |
//   | 12     |       | Entries (see supervisor/trace/entry.ts), each after a 4-byte length |
import { chars, flag, layout, u16, u32 } from '../../machine/layout.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { TRACE_VERSION } from '../../supervisor/trace/entry.js';
import { DiagnosisError } from '../../supervisor/trace/error.js';
import type { Tape, TapeBlock } from '../tape/tape.js';
import { MESSAGES } from './messages.js';

const EYECATCHER = 'SDAIDTRC';
const BLOCK = layout(12, { eyecatcher: chars(0, 8), version: u16(8), last: flag(10, 0x80), full: flag(10, 0x40) });
const PREFIX = layout(4, { length: u32(0) });
const PREFERRED_BLOCK_BYTES = 16_384;

/** How many of the entries go into one block. */
export function entriesPerBlock(entries: readonly Buffer[]): number {
  let bytes = 0;
  const count = entries.findIndex((entry) => (bytes += PREFIX.byteLength + entry.length) > PREFERRED_BLOCK_BYTES);
  return count < 0 ? entries.length : Math.max(1, count);
}

export function traceBlock(entries: readonly Buffer[], flags: { last?: boolean; full?: boolean }): Buffer {
  const header = BLOCK.build({ eyecatcher: EYECATCHER, version: TRACE_VERSION, ...flags });
  return Buffer.concat([header, ...entries.flatMap((entry) => [PREFIX.build({ length: entry.length }), entry])]);
}

/** The next block, or why there is none. */
export function* readOrExplain(task: Task, tape: Tape): Svc<TapeBlock | { readonly damage: string }> {
  try {
    return yield* tape.read(task);
  } catch (error) {
    if (error instanceof IoError) return { damage: error.reason };
    throw error;
  }
}

/** Hands over the entries of a file, counted from 1. Returns a message if the trace does not end on this tape. */
export function* readTrace(
  task: Task,
  tape: Tape,
  file: number,
  take: (entry: Buffer) => Svc,
): Svc<string | undefined> {
  let blocks = 0;
  let entries = 0;
  const stop = (problem: string): string => {
    if (blocks === 0) throw new DiagnosisError(MESSAGES.notATrace({ file, cuu: tape.unit.cuu, problem }));
    return MESSAGES.traceCutShort({ entries, problem });
  };
  yield* tape.control(task, 'REW');
  yield* tape.control(task, 'FSF', file - 1);
  for (; ; blocks++) {
    const block = yield* readOrExplain(task, tape);
    if (typeof block === 'string') return stop(blocks === 0 ? 'IT IS EMPTY' : 'ITS END IS MISSING');
    if ('damage' in block) return stop(block.damage);
    const { eyecatcher, version, last, full } = BLOCK.read(block);
    if (eyecatcher !== EYECATCHER || block.length < BLOCK.byteLength) {
      return stop(`BLOCK ${blocks + 1} HOLDS OTHER DATA`);
    }
    if (version > TRACE_VERSION) return stop('A NEWER RELEASE WROTE IT');
    for (let at = BLOCK.byteLength; at < block.length; entries++) {
      const start = at + PREFIX.byteLength;
      at = start + PREFIX.length.get(block, at);
      if (at > block.length) return MESSAGES.traceCutShort({ entries, problem: `BLOCK ${blocks + 1} IS NOT WHOLE` });
      yield* take(block.subarray(start, at));
    }
    if (last || full) return last ? undefined : MESSAGES.continued();
  }
}
