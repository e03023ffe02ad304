import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TraceBuffer } from '../../../src/supervisor/trace/buffer.js';

test('a trace buffer holds the longest run of latest entries that fits', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array({ minLength: 1, maxLength: 60 }), { maxLength: 40, size: 'max' }), (entries) => {
      const bytes = Buffer.alloc(32 + 200);
      const buffer = TraceBuffer.format(bytes);
      for (const entry of entries) buffer.add(Buffer.from(entry));
      let room = 200;
      const kept = entries.toReversed().filter((entry) => (room -= entry.length + 4) >= 0);
      expect(TraceBuffer.at(bytes).entries).toEqual(kept.reverse().map((entry) => Buffer.from(entry)));
    }),
    { seed: 1 },
  );
});
