// SDAID, of which a system has one: `system.component(Sdaid)`. A job or the operator sets it up; the operator starts and ends it.
import { PAGE_BYTES } from '../../machine/storage.js';
import { SUPERVISOR_MAP } from '../../supervisor/control-blocks.js';
import type { Unit } from '../../supervisor/io/units.js';
import type { System } from '../../supervisor/system.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { startSystemTask } from '../../supervisor/tasking.js';
import { TraceBuffer } from '../../supervisor/trace/buffer.js';
import { textItem } from '../../supervisor/trace/entry.js';
import { DiagnosisError } from '../../supervisor/trace/error.js';
import { entryOf, type TraceEvent, watch } from '../../supervisor/trace/events.js';
import { WaitState } from '../../supervisor/trace/wait-state.js';
import { claimDrive, DriveUse, driveUser, isTape, releaseDrive } from '../tape/drives.js';
import { MESSAGES } from './messages.js';
import { outOfOrder, SdaidSetup } from './setup.js';
import type { Trace } from './statements.js';
import { UnfreedStorage } from './unfreed.js';
import { TraceWriter } from './writer.js';

/** From READY to ENDSD. */
interface Session {
  /** How often each trace has met its event. */
  readonly counts: Map<Trace, number>;
  readonly unit: Unit | undefined;
  readonly buffer: TraceBuffer | undefined;
  readonly unfreed: UnfreedStorage | undefined;
  writer?: TraceWriter;
  started: boolean;
  events: number;
}

export class Sdaid {
  /** What the operator is setting up at the console. */
  setup: SdaidSetup | undefined;
  private session: Session | undefined;
  private stopWatching: (() => void) | undefined;

  constructor(private readonly system: System) {
    system.shutDownActions.unshift((task) => this.endIfSetUp(task));
  }

  begin(): SdaidSetup {
    if (this.session) throw outOfOrder('IS SET UP ALREADY. ENDSD ENDS IT');
    return new SdaidSetup(this.system);
  }

  /** Returns the message that says so. */
  *ready(task: Task, setup: SdaidSetup): Svc<string> {
    const output = setup.complete();
    const traces = setup.traces;
    const unit = this.system.units.at(output.tape ?? output.printer ?? -1);
    if (unit) yield* this.reserve(task, unit);
    this.begin();
    if (unit && isTape(unit)) unit.component(DriveUse).user = this.system.attention;
    const unfreed = traces.some(({ kind }) => kind === 'GETVIS') ? new UnfreedStorage() : undefined;
    const counts = new Map(traces.map((trace) => [trace, 0]));
    this.session = { counts, unit, buffer: this.newBuffer(output.bufferBytes), unfreed, started: false, events: 0 };
    this.setup = undefined;
    return MESSAGES.ready();
  }

  start(): void {
    const { system } = this;
    const session = this.current();
    if (this.stopWatching) throw outOfOrder('IS STARTED ALREADY');
    if (session.unit) session.writer ??= new TraceWriter(system, session.unit);
    this.write(session, textItem(session.started ? 'SDAID TRACE STARTED AGAIN' : 'START OF SDAID TRACE'));
    session.started = true;
    const { hooks } = system.complex;
    const { unfreed } = session;
    const stops = [
      watch(system, new Set([...session.counts.keys()].map(({ kind }) => kind)), (event) => this.take(session, event)),
    ];
    if (unfreed) {
      // Whoever frees an area, it is no leak.
      stops.push(
        watch(
          system,
          new Set(['GETVIS']),
          ({ getvis }) => getvis?.macro === 'FREEVIS' && getvis.code === 0 && unfreed.freed(getvis),
        ),
        hooks.stepEnded.listen(({ task }) => task.system === system && unfreed.stepEnded(task.partition.id)),
      );
    }
    this.stopWatching = () => stops.forEach((stop) => stop());
  }

  stop(): void {
    const session = this.current();
    if (!this.stopWatching) throw outOfOrder('IS NOT STARTED');
    this.pause();
    this.write(session, textItem('SDAID TRACE STOPPED'));
  }

  *end(task: Task): Svc {
    if (this.setup && !this.session) return void (this.setup = undefined);
    const session = this.current();
    const { unit, unfreed, events } = session;
    this.pause();
    this.session = undefined;
    if (session.started) {
      for (const line of [...(unfreed?.lines ?? []), 'END OF SDAID TRACE']) this.write(session, textItem(line));
    }
    if (session.writer) yield* session.writer.end(task);
    if (unit && isTape(unit)) {
      unit.component(DriveUse).user = undefined;
      yield* releaseDrive(task, unit);
    }
    this.system.console.write(task, MESSAGES.ended({ events, where: unit ? `X'${unit.cuu}'` : 'THE BUFFER' }));
  }

  private *endIfSetUp(task: Task): Svc {
    if (this.session) yield* this.end(task);
  }

  private current(): Session {
    if (this.session) return this.session;
    throw outOfOrder(this.setup ? 'NEEDS READY FIRST' : 'IS NOT SET UP');
  }

  private pause(): void {
    this.stopWatching?.();
    this.stopWatching = undefined;
  }

  private *reserve(task: Task, unit: Unit): Svc {
    const refuse = (problem: string): DiagnosisError =>
      new DiagnosisError(MESSAGES.wrongDevice({ cuu: unit.cuu, problem }));
    if (unit.down) throw refuse('DOWN');
    if (!isTape(unit)) return;
    const user = driveUser(this.system, unit);
    if (user) throw refuse(`IN USE BY ${user.id}`);
    if (!(yield* claimDrive(task, unit))) throw refuse('IN USE BY ANOTHER SYSTEM');
  }

  /** The buffer outlasts ENDSD, so that it can still be dumped. */
  private newBuffer(bytes: number | undefined): TraceBuffer | undefined {
    const { storage } = this.system;
    const { address, length } = SUPERVISOR_MAP.sdaidBuffer;
    storage.unmap(address, length);
    if (bytes === undefined) return undefined;
    return TraceBuffer.format(
      storage.map(address, Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES).bytes.subarray(0, bytes),
    );
  }

  /** An event that several traces choose is written once, with all that they ask for. */
  private take(session: Session, event: TraceEvent): void {
    const { counts, writer, unfreed } = session;
    if (event.task === writer?.subtask.task || !this.stopWatching) return;
    const chosen = [...counts].flatMap(([trace, before]) => {
      if (trace.kind !== event.kind || !trace.filters.every((filter) => filter(event))) return [];
      counts.set(trace, before + 1);
      return before + 1 >= trace.first && before < trace.last ? [trace] : [];
    });
    if (chosen.length === 0) return;
    session.events++;
    this.write(session, entryOf(event, Object.assign({}, ...chosen.map(({ content }) => content))));
    if (event.getvis?.macro === 'GETVIS' && event.getvis.code === 0) unfreed?.obtained(event.getvis);
    if (chosen.some(({ then }) => then === 'HALT')) this.system.component(WaitState).halt(event.heading);
    if (chosen.some(({ then }) => then === 'TERMINATE')) {
      this.pause();
      startSystemTask(this.system, 'ENDSD', (task) => this.endIfSetUp(task));
    }
  }

  private write({ buffer, writer }: Session, entry: Buffer): void {
    buffer?.add(entry);
    writer?.add(entry);
  }
}
