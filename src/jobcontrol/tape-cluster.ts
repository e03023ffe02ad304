// The ESDS of a virtual tape, whose records joined are an AWS image.
// A tape that has only been added to is saved by adding records, so that a power cut cannot take its earlier files.
import type { HostFile } from '../machine/host-files.js';
import { Cancel, CancelCode } from '../supervisor/cancel.js';
import type { Svc, Task } from '../supervisor/task.js';
import { Feedback, VsamRc } from '../vsam/codes.js';
import type { Rpl } from '../vsam/interface.js';
import { AccessControlBlock } from '../vsam/open/acb.js';
import { MESSAGES } from './messages.js';
import { Fault } from './syntax/fault.js';

/** A tape in a cluster is held in memory while it is on a drive. */
export const CAPACITY_BYTES = 128 * 1024 * 1024;
/** Adding to a tape writes over no more than its last tape marks and trailer labels. */
const TRAILER_BYTES = 1024;

interface ClusterName {
  readonly catalog: string;
  readonly entry: string;
}

export function* loadCluster(task: Task, name: ClusterName, file: HostFile, at: number): Svc {
  const acb = yield* AccessControlBlock.open(task, name, {});
  if (!acb.isOpen) throw new Fault(`${name.entry} cannot be opened: ${acb.reason}`, at, 'refused');
  const rpl = acb.newRequest(task);
  let rc;
  while ((rc = yield* rpl.get()) === VsamRc.done && file.size() <= 2 * CAPACITY_BYTES) {
    file.write(file.size(), rpl.record);
  }
  const { feedback, reason } = rpl;
  yield* acb.close(task);
  if (rc === VsamRc.logicalError && feedback === Feedback.endOfFile) return;
  throw new Fault(`${name.entry} cannot be read: ${reason || 'it is too large for a virtual tape'}`, at, 'refused');
}

/** Throws a Cancel if it cannot. */
export function* saveCluster(task: Task, name: ClusterName, file: HostFile): Svc {
  if (!(yield* write(task, name, file, false))) yield* write(task, name, file, true);
}

/** False if the cluster has to be `reset` for this tape. */
function* write(task: Task, name: ClusterName, file: HostFile, reset: boolean): Svc<boolean> {
  const notSaved = (reason: string): Cancel =>
    new Cancel(CancelCode.ioError, MESSAGES.tapeNotSaved({ file: name.entry, reason }), false);
  const acb = yield* AccessControlBlock.open(task, name, { output: true, reset });
  if (!acb.isOpen) throw notSaved(acb.reason);
  const rpl = acb.newRequest(task);
  const length = acb.attributes.maximumRecordBytes;
  const kept = acb.loading ? 0 : yield* updateTrailer(rpl, file);
  let failure: string | undefined;
  for (let at = kept ?? Infinity; at < file.size() && failure === undefined; at += length) {
    if ((yield* rpl.put(file.read(at, length))) !== VsamRc.done) failure = rpl.reason;
  }
  if ((yield* acb.close(task)) > VsamRc.warning) failure ??= acb.reason;
  if (failure !== undefined) throw notSaved(failure);
  return kept !== undefined;
}

/** Makes the records the start of the tape, and gives their length. Nothing if more than their trailer differs. */
function* updateTrailer(rpl: Rpl, file: HostFile): Svc<number | undefined> {
  const updates: { rba: number; record: Buffer }[] = [];
  let end = 0;
  let firstChange = Infinity;
  for (; (yield* rpl.get()) === VsamRc.done; end += rpl.length) {
    const { rba, record: old } = rpl;
    const record = file.read(end, old.length);
    if (record.equals(old)) continue;
    firstChange = Math.min(firstChange, end + old.findIndex((byte, at) => byte !== record[at]));
    if (record.length < old.length || end + old.length - firstChange > TRAILER_BYTES) return undefined;
    updates.push({ rba, record });
  }
  if (rpl.feedback !== Feedback.endOfFile || end - firstChange > TRAILER_BYTES) return undefined;
  for (const { rba, record } of updates) {
    const read = (yield* rpl.get({ rba, update: true })) === VsamRc.done;
    if (!read || (yield* rpl.put(record, { update: true })) !== VsamRc.done) return undefined;
  }
  return end;
}
