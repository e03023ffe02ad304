// Puts a spanned record together from its segments.
import type { Svc, Task } from '../../supervisor/task.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import { RecordMap, Segment } from '../format/control-interval.js';
import type { OpenComponent } from '../open/component.js';

export interface SpannedRecord {
  readonly bytes: Buffer;
  readonly updateNumber: number;
  readonly segments: number;
}

/** `cis` are those that the segments can be in, in order. The record ends with its last segment. */
export function* readSpanned(task: Task, data: OpenComponent, cis: readonly number[]): Svc<SpannedRecord> {
  const map = new RecordMap();
  const segments: Buffer[] = [];
  let updateNumber: number | undefined;
  for (const ci of cis) {
    const bytes = yield* data.copyOf(task, ci);
    try {
      map.read(bytes);
    } catch (error) {
      throw data.damage(ci, error);
    }
    updateNumber ??= map.updateNumber;
    const inPlace = map.segment !== Segment.none && (map.segment === Segment.first) === (segments.length === 0);
    if (!inPlace || map.updateNumber !== updateNumber) break;
    segments.push(bytes.subarray(0, map.starts[1]));
    if (map.segment === Segment.last) {
      return { bytes: Buffer.concat(segments), updateNumber, segments: segments.length };
    }
  }
  const place = `RBA ${cis[0] * data.ciBytes} OF ${data.entry.name}`;
  throw new RequestFailure(
    Feedback.inconsistentSegments,
    `THE SEGMENTS OF THE RECORD AT ${place} DO NOT BELONG TOGETHER`,
  );
}
