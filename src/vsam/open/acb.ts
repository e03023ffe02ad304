// An ACB from OPEN to CLOSE: its outcome, message 4228I, and the automatic close when its task ends.
import { hex, zeroPadded } from '../../machine/digits.js';
import { freeArea } from '../../supervisor/getvis.js';
import type { Partition } from '../../supervisor/partition.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { snapCatalogError } from '../../supervisor/trace/snap.js';
import { CatalogError, catalogFilename, type Part } from '../catalog/index.js';
import { OpenCode, VsamRc } from '../codes.js';
import { ACB } from '../control-blocks.js';
import { asOpenFailure, asRequestFailure, OpenFailure } from '../failures.js';
import { OpenAcbs, type OpenEvent, VsamHooks } from '../hooks.js';
import type { Acb, AcbOptions, Rpl, ShowcbField, VsamFileAttributes, VsamFileName } from '../interface.js';
import { MESSAGES } from '../messages.js';
import { Request } from '../request/rpl.js';
import { SHOWCB_FIELDS } from '../show/fields.js';
import type { OpenFile } from './file.js';
import { openFile } from './open.js';
import { dispose, findTarget, labelOf, type Target } from './target.js';

/** The filename of an entry that is opened without a DLBL. */
const NO_FILENAME = '..INT..';

export class AccessControlBlock implements Acb {
  readonly filename: string;
  rc = 0;
  error = 0;
  reason = '';
  readonly #partition: Partition;
  readonly #catalogFilename: string;
  readonly #output: boolean;
  #target: Target | undefined;
  #file: OpenFile | undefined;
  #withdraw: (() => void) | undefined;

  private constructor(task: Task, name: VsamFileName, output: boolean) {
    const label = labelOf(task, name);
    this.filename = typeof name === 'string' ? name : (label?.filename ?? NO_FILENAME);
    this.#catalogFilename = this.filename === NO_FILENAME ? NO_FILENAME : catalogFilename(task, label);
    this.#partition = task.partition;
    this.#output = output;
  }

  static *open(task: Task, name: VsamFileName, options: AcbOptions, verify = false): Svc<AccessControlBlock> {
    const acb = new AccessControlBlock(task, name, options.output === true);
    let outcome: OpenFailure | undefined;
    const warn = (warning: OpenFailure): void =>
      void (outcome = outcome?.code === OpenCode.notClosed ? outcome : warning);
    try {
      acb.#target = yield* findTarget(task, name, options);
      acb.#file = yield* openFile(task, acb, acb.#target, { ...options, verify, warn });
      acb.#withdraw = task.atEnd(function* (cancel) {
        if (acb.isOpen) yield* acb.close(task, cancel !== undefined);
      });
    } catch (error) {
      outcome = asOpenFailure(error);
      if (outcome.cause instanceof CatalogError) yield* snapCatalogError(task, outcome.cause);
    }
    acb.#conclude(task, 'OPEN', outcome, acb.isOpen);
    const event = acb.#event(task, outcome);
    if (acb.isOpen) task.system.component(OpenAcbs).opens.set(acb, event);
    task.complex.component(VsamHooks).opened.emit(event);
    return acb;
  }

  /** The outcome is CLOSE's if that failed, and otherwise OPEN's. The DLBL's DISP does not apply. */
  static *verify(task: Task, name: VsamFileName, password: string | undefined): Svc<AccessControlBlock> {
    const label = labelOf(task, name);
    const kept = label ? { ...label, disposition: undefined, records: undefined } : name;
    const acb = yield* AccessControlBlock.open(task, kept, { output: true, password }, true);
    const { rc, error, reason } = acb;
    if (acb.isOpen && (yield* acb.close(task)) === VsamRc.done) Object.assign(acb, { rc, error, reason });
    return acb;
  }

  /** The ACB behind one that a program hands in. It must be of the task's own partition. */
  static of(task: Task, acb: Acb): AccessControlBlock {
    if (#partition in acb && acb.#partition === task.partition) return acb;
    throw new TypeError('the ACB is not one that this partition has opened');
  }

  /** Nothing unless the ACB is open. */
  static fileOf(acb: AccessControlBlock): OpenFile | undefined {
    return acb.isOpen ? acb.#file : undefined;
  }

  get isOpen(): boolean {
    return this.#file?.isOpen ?? false;
  }

  get address(): number {
    return this.isOpen ? this.#opened.acbAddress : 0;
  }

  get attributes(): VsamFileAttributes {
    return this.#opened.attributes;
  }

  get loading(): boolean {
    return this.isOpen && this.#opened.base.loading;
  }

  show(field: ShowcbField, object: Part = 'data'): number {
    if (field === 'ERROR') return this.error;
    const file = this.#opened;
    const cluster = file.parts.through ?? file.base;
    const component = object === 'index' ? cluster.index : cluster.main;
    return component ? SHOWCB_FIELDS[field]({ file, cluster, component }) : 0;
  }

  newRequest(task: Task, areaBytes: number = this.attributes.maximumRecordBytes): Rpl {
    const file = this.#opened;
    if (!file.isOpen) throw new TypeError(`the ACB of ${this.filename} has been closed`);
    if (!Number.isInteger(areaBytes) || areaBytes < 0) {
      throw new RangeError(`${areaBytes} is not the length of an area`);
    }
    const request = new Request(task, file, areaBytes);
    file.requests.set(
      request,
      task.atEnd(() => request.disconnect(task)),
    );
    return request;
  }

  *freeRequest(task: Task, rpl: Rpl): Svc {
    const file = AccessControlBlock.fileOf(this);
    if (!file || !(rpl instanceof Request) || !file.requests.has(rpl)) return;
    if (file.attributes.output) yield* file.sphere.gate.pass(task, rpl.settle(task));
    yield* rpl.disconnect(task);
    const withdraw = file.requests.get(rpl);
    withdraw?.();
    if (file.requests.delete(rpl)) rpl.free(task);
  }

  *close(task: Task, canceled = false): Svc<number> {
    const file = this.#file;
    if (!file?.isOpen) return this.#warnNotOpen(task, 'CLOSE');
    return yield* task.uninterrupted(file.sphere.gate.pass(task, this.#close(task, file, canceled)));
  }

  *temporaryClose(task: Task): Svc<number> {
    const file = this.#file;
    if (!file?.isOpen) return this.#warnNotOpen(task, 'TCLOSE');
    const settle = function* (): Svc {
      for (const request of file.requests.keys()) yield* request.settle(task);
      if (file.isOpen) yield* file.sphere.settle(task);
    };
    return this.#conclude(task, 'TCLOSE', yield* attempt(file.sphere.gate.pass(task, settle())), false);
  }

  /** WRTBFR */
  *writeBuffers(task: Task): Svc<number> {
    const sphere = AccessControlBlock.fileOf(this)?.sphere;
    if (!sphere) return VsamRc.logicalError;
    try {
      yield* sphere.gate.pass(task, sphere.flush(task));
      return VsamRc.done;
    } catch (error) {
      return asRequestFailure(error).rc;
    }
  }

  get #opened(): OpenFile {
    if (this.#file) return this.#file;
    throw new TypeError(`the OPEN of ${this.filename} failed, so its ACB knows nothing of the file`);
  }

  /** Goes through every step whatever fails, and reports the first failure. */
  *#close(task: Task, file: OpenFile, canceled: boolean): Svc<number> {
    if (!file.isOpen) return this.rc;
    const { strings, resources, blocks } = file.parts;
    const failures: (OpenFailure | undefined)[] = [];
    file.isOpen = false;
    this.#withdraw?.();
    for (const [request, withdraw] of file.requests) {
      failures.push(yield* attempt(request.settle(task)));
      yield* request.disconnect(task);
      request.free(task);
      // Another task's locks stay its own to release, at its next request or its end.
      withdraw();
    }
    file.requests.clear();
    try {
      failures.push(yield* attempt(file.sphere.leave(task)));
      if (this.#target) failures.push(yield* attempt(dispose(task, this.#target, canceled)));
    } finally {
      if (resources) resources.users.delete(file);
      else strings.free(task);
      freeArea(task, blocks);
      task.system.component(OpenAcbs).opens.delete(this);
    }
    const outcome = failures.find((failure) => failure);
    this.#conclude(task, 'CLOSE', outcome, false);
    task.complex.component(VsamHooks).closed.emit(this.#event(task, outcome));
    return this.rc;
  }

  #warnNotOpen(task: Task, macro: string): number {
    return this.#conclude(task, macro, new OpenFailure(OpenCode.alreadyClosed, 'THE FILE IS NOT OPEN'), true);
  }

  #conclude(task: Task, macro: string, outcome: OpenFailure | undefined, isWarning: boolean): number {
    this.rc = !outcome ? VsamRc.done : isWarning ? VsamRc.warning : VsamRc.logicalError;
    this.error = outcome?.code ?? OpenCode.none;
    this.reason = outcome?.message ?? '';
    if (this.#file?.isOpen) ACB.error.set(this.#file.parts.blocks.bytes, this.error);
    if (!outcome) return this.rc;
    const codes = { code: hex(this.error, 2), decimal: zeroPadded(this.error, 3) };
    const names = { filename: this.filename.padEnd(7), macro: macro.padEnd(5), catalog: this.#catalogFilename };
    task.system.console.write(task, MESSAGES.openOrClose({ ...names, ...codes, reason: this.reason }));
    return this.rc;
  }

  #event(task: Task, outcome: OpenFailure | undefined): OpenEvent {
    const { located, catalog } = this.#target ?? {};
    const cluster = located?.path ? located.base : located?.cluster;
    const { shareOption = 0, crossSystemShareOption = 0 } = cluster?.attributes ?? {};
    return {
      task,
      acb: this,
      filename: this.filename,
      output: this.#output,
      shareOption,
      crossSystemShareOption,
      cluster: cluster?.name ?? '',
      catalog: catalog?.name ?? '',
      catalogVolume: catalog?.volser ?? '',
      rc: this.rc,
      code: this.error,
      reason: this.reason,
      refusal: outcome?.refusal,
    };
  }
}

function* attempt(service: Svc): Svc<OpenFailure | undefined> {
  try {
    yield* service;
    return undefined;
  } catch (error) {
    return asOpenFailure(error);
  }
}
