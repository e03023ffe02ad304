// A change to a record: making it, and undoing it. An undo may be repeated, and is right even if the change was never made.
import { Feedback, type Svc, VsamRc } from '../../../src/api/index.js';
import type { CicsFile } from '../files/file.js';
import { type Layout, type Place, type Records, samePlace } from '../files/records.js';
import { MESSAGES } from '../messages.js';
import type { Region } from '../region/region.js';

const RECORD_BYTES_SHOWN = 60;

export interface Change {
  readonly file: string;
  /** How the file finds the record, and what tells it from others with that alternate key. */
  readonly place: Place;
  readonly identity: Place;
  /** Absent for a WRITE. */
  readonly before?: Buffer;
  /** The `digest` of what the task left. */
  readonly after: number;
}

/** FNV-1a, and 0 for no record. */
export const digest = (record: Buffer | undefined): number =>
  record ? record.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193) >>> 0, 0x811c9dc5) : 0;

/** Reads the record, which in a path may be any of those with its key. Returns register 15, and 4 if it is not there. */
export function* findRecord(
  layout: Layout,
  records: Records,
  place: Place,
  identity: Place,
  update = false,
): Svc<number> {
  let rc = yield* records.get({ ...layout.searchFor(place), update, keepPosition: layout.isPath });
  while (rc === VsamRc.done && !samePlace(layout.identify(records), identity)) {
    if (records.feedback !== Feedback.moreWithThisKey) return VsamRc.warning;
    rc = yield* records.get({ update });
  }
  const absent =
    rc === VsamRc.logicalError && [Feedback.notFound, Feedback.loading].some((code) => code === records.feedback);
  return absent ? VsamRc.warning : rc;
}

/** Replaces or erases the record that is `held`, or adds one, and keeps the data tables in step. */
export function* applyChange(
  file: CicsFile,
  records: Records,
  place: Place,
  held: boolean,
  after: Buffer | undefined,
): Svc<number> {
  const { acb } = file;
  const numbered = typeof place === 'number' && acb?.attributes.access === 'KEY';
  const insert = { direct: !acb?.loading || acb.attributes.organization === 'ESDS', rrn: numbered ? place : undefined };
  const rc = yield* after ? records.put(after, held ? { update: true, direct: true } : insert) : records.erase();
  if (rc !== VsamRc.done || !acb) return rc;
  for (const table of file.tablesInStep) table.follow(table.keyOf(after ?? records.record), after);
  return rc;
}

/** Returns register 15, and 4 if the change cannot be undone by its nature. `onHeld` hears that the CI is held. */
export function* undo(
  region: Region,
  file: CicsFile,
  records: Records,
  change: Change,
  onHeld?: () => void,
): Svc<number> {
  const { place, identity, before, after } = change;
  const layout = file.layout as Layout;
  if (layout.appends && !before) return VsamRc.warning;
  const found = yield* findRecord(layout, records, place, identity, true);
  if (found > VsamRc.warning) return found;
  onHeld?.();
  const current = found === VsamRc.done ? Buffer.from(records.record) : undefined;
  if (current && before ? current.equals(before) : current === before) return VsamRc.done;
  const rc = yield* applyChange(file, records, place, current !== undefined, before);
  if (rc === VsamRc.done && digest(current) !== after) {
    const lost = current ? layout.show(current.subarray(0, RECORD_BYTES_SHOWN)) : 'DELETED';
    region.say(MESSAGES.overwritten, { record: layout.show(identity), file: file.name, lost });
  }
  return rc;
}

/** Counts an undo, or says why it failed. */
export function concludeUndo(region: Region, file: CicsFile, change: Change, failure: string | undefined): number {
  if (failure === undefined) {
    file.counts.backouts++;
    return 1;
  }
  const appended = file.layout?.appends && !change.before;
  const record = appended ? 'AT THE END' : (file.layout?.show(change.identity) ?? '');
  const reason = appended ? 'NOTHING IS DELETED FROM AN ESDS' : failure;
  region.say(MESSAGES.notBackedOut, { record, file: file.name, reason });
  return 0;
}
