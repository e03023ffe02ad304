// An RPL: checks a request, runs it through its cursor, and reports the outcome.
// Three requests take a short way past `perform`, which is what makes them fast: a sequential GET or PUT whose CI
// is at hand, and a GET by key that neither waits for a lock nor leaves a position or a hold behind.
import { type Area, copyBytes } from '../../machine/storage.js';
import { freeArea, requireStorage } from '../../supervisor/getvis.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Feedback, VsamRc } from '../codes.js';
import { CONTROL_BLOCK_SUBPOOL, Eyecatcher, Register, RPL } from '../control-blocks.js';
import { asRequestFailure, FunctionCode, RequestFailure } from '../failures.js';
import { compareKeys } from '../format/keys.js';
import type { Rpl, VsamGet, VsamPut, VsamSearch } from '../interface.js';
import type { OpenFile } from '../open/file.js';
import type { Cursor } from '../records/cursor.js';
import { Contention, Hold } from './hold.js';
import { checkSearch, isNumbered, nextSkipKey, plainKeyOf, RecordLengths } from './rules.js';

const REQUEST_MICROS = 4;
const SEQUENTIAL = {};

/** The record that was read for update. */
interface Held {
  readonly record: Buffer;
  readonly sequential: boolean;
  readonly keepsPosition: boolean;
}

export class Request implements Rpl {
  readonly address: number;
  readonly area: Buffer;
  feedback = 0;
  functionCode = 0;
  reason = '';
  length = 0;
  rba = 0;
  rrn = 0;
  readonly #task: Task;
  readonly #file: OpenFile;
  readonly #cursor: Cursor;
  readonly #hold: Hold;
  readonly #lengths: RecordLengths;
  /** The RPL, and behind it the record area. */
  readonly #storage: Area;
  #string: Area | undefined = undefined;
  #direction: 'forward' | 'backward' | undefined = 'forward';
  /** What the last request was, if the next of its kind may take the short way. */
  #streaming: 'get' | 'put' | undefined = undefined;
  #held: Held | undefined = undefined;
  #skipKey: Buffer | undefined = undefined;

  constructor(task: Task, file: OpenFile, areaBytes: number) {
    this.#task = task;
    this.#file = file;
    this.#cursor = file.newCursor();
    this.#hold = new Hold(file.base, file.sphere.holds);
    this.#lengths = new RecordLengths(file.attributes);
    this.#storage = requireStorage(task, RPL.byteLength + areaBytes, { subpool: CONTROL_BLOCK_SUBPOOL });
    this.address = this.#storage.address;
    this.area = this.#storage.bytes.subarray(RPL.byteLength);
    const area = this.address + RPL.byteLength;
    RPL.write(this.#storage.bytes, { eyecatcher: Eyecatcher.rpl, area, areaLength: areaBytes, acb: file.acbAddress });
  }

  get record(): Buffer {
    return this.area.subarray(0, this.length);
  }

  get hasString(): boolean {
    return this.#string !== undefined;
  }

  get(request?: VsamGet): Svc<number> {
    return request ? this.#getAsAsked(request) : this.#getNext();
  }

  *put(record: Buffer, request: VsamPut = SEQUENTIAL): Svc<number> {
    if (this.#task.spend(REQUEST_MICROS)) yield;
    const { update, direct, rrn } = request;
    if (
      this.#streaming === 'put' &&
      !update &&
      !direct &&
      rrn === undefined &&
      this.#file.sphere.gate.holder === undefined
    ) {
      const taken = !this.#hold.needed && this.#lengths.allow(record.length) && this.#cursor.tryInsert?.(record);
      if (taken) return this.#acknowledge(undefined, record);
    }
    return yield* this.#performPut(record, request);
  }

  *erase(): Svc<number> {
    if (this.#task.spend(REQUEST_MICROS)) yield;
    const held = this.#held;
    return yield* this.#perform(true, () => this.#replace(held, undefined), true);
  }

  *point(search: VsamSearch): Svc<number> {
    if (this.#task.spend(REQUEST_MICROS)) yield;
    return yield* this.#perform(false, () => this.#point(search));
  }

  *endRequest(): Svc<number> {
    if (this.#task.spend(REQUEST_MICROS)) yield;
    this.#direction = undefined;
    return yield* this.#perform(this.#file.attributes.output, () => this.#flush());
  }

  /** For CLOSE and TCLOSE, within the gate: passes on what the cursor has kept back. */
  *settle(task: Task): Svc {
    this.#streaming = undefined;
    if (this.#cursor.flush && this.#file.attributes.output) {
      yield* this.#file.sphere.cooperate(task, this.#cursor.flush(task), true);
    }
  }

  /** Gives up the hold, the string and the position: for CLOSE, or when the RPL's task ends. */
  *disconnect(task: Task): Svc {
    this.#streaming = this.#held = this.#direction = undefined;
    this.#giveString();
    if (task === this.#task) yield* this.#hold.release(task);
    else this.#hold.abandon();
  }

  free(task: Task): void {
    freeArea(task, this.#storage);
  }

  *#getNext(): Svc<number> {
    if (this.#task.spend(REQUEST_MICROS)) yield;
    if (this.#streaming === 'get' && this.#file.sphere.gate.holder === undefined) {
      try {
        if (this.#cursor.step()) return this.#deliver();
      } catch (error) {
        return this.#fail(error);
      }
    }
    return yield* this.#performGet(SEQUENTIAL);
  }

  *#getAsAsked(request: VsamGet): Svc<number> {
    const task = this.#task;
    if (task.spend(REQUEST_MICROS)) yield;
    const cursor = this.#cursor;
    const { attributes, base, sphere } = this.#file;
    const key = plainKeyOf(attributes, request);
    const unhindered = !base.loading && !this.#hold.active && sphere.cooperating.length === 0;
    if (!(key && cursor.startLookUp && unhindered && sphere.gate.tryEnter(task))) {
      return yield* this.#performGet(request);
    }
    try {
      this.#streaming = this.#held = undefined;
      this.#takeString();
      this.#direction = this.#skipKey = undefined;
      const found = cursor.startLookUp(task, key);
      return (typeof found === 'boolean' ? found : yield* found) ? this.#deliver() : this.#notFound(false);
    } catch (error) {
      return this.#fail(error);
    } finally {
      sphere.gate.leave(task);
      this.#giveString();
    }
  }

  // A closure in `get` or `put` themselves would cost every call an allocation, also on the short way.
  #performGet(request: VsamGet): Svc<number> {
    return this.#perform(false, () => this.#retrieve(request));
  }

  #performPut(record: Buffer, request: VsamPut): Svc<number> {
    const held = this.#held;
    if (request.update) return this.#perform(true, () => this.#replace(held, record), true);
    return this.#perform(true, () => this.#insert(record, request));
  }

  /** `service` is started again after each wait for a lock. Unless it `continues` an update, a hold ends first. */
  *#perform(changes: boolean, service: () => Svc<number>, continues = false): Svc<number> {
    const task = this.#task;
    const { sphere } = this.#file;
    const hold = this.#hold;
    const hadString = this.#string !== undefined;
    let rc: number | undefined;
    this.#streaming = this.#held = undefined;
    if (!continues && hold.active) yield* task.uninterrupted(hold.release(task));
    for (let contention: Contention | undefined; rc === undefined;) {
      let entered = false;
      try {
        if (contention) yield* hold.wait(task, contention);
        this.#takeString();
        const request = sphere.cooperating.length > 0 ? sphere.cooperate(task, service(), changes) : service();
        entered = sphere.gate.tryEnter(task);
        rc = entered ? yield* request : yield* sphere.gate.pass(task, request);
      } catch (error) {
        if (error instanceof Contention) contention = error;
        else rc = this.#fail(error);
      } finally {
        if (entered) sphere.gate.leave(task);
      }
    }
    if (this.#held === undefined) {
      if (hold.active) yield* task.uninterrupted(hold.release(task));
      if (this.#direction === undefined || (changes && !hadString && this.#streaming === undefined)) this.#giveString();
    }
    return rc;
  }

  #takeString(): void {
    const file = this.#file;
    const task = this.#task;
    this.#requireOpen(false);
    this.#string ??= file.strings.take(file.acbAddress, this.address);
    task.setRegister(Register.ambl, file.amblAddress);
    task.setRegister(Register.rpl, this.address);
    task.setRegister(Register.plh, this.#string.address);
  }

  #giveString(): void {
    if (this.#string) this.#file.strings.give(this.#string);
    this.#string = undefined;
  }

  /** Another task can close the file while this one waits its turn, so each service asks again. */
  #requireOpen(output: boolean | undefined, mayLoad = true): void {
    const { isOpen, attributes, base } = this.#file;
    if (!isOpen) throw new RequestFailure(Feedback.notOpenedForThis, 'THE FILE IS NOT OPEN');
    if (output && !attributes.output) {
      throw new RequestFailure(Feedback.notOpenedForThis, 'THE FILE IS NOT OPEN FOR OUTPUT');
    }
    if (base.loading && !mayLoad) {
      throw new RequestFailure(
        Feedback.loading,
        'THE FILE IS BEING LOADED, AND TAKES ONLY SEQUENTIAL PUTS UNTIL IT IS CLOSED',
      );
    }
  }

  *#retrieve(request: VsamGet): Svc<number> {
    const task = this.#task;
    const cursor = this.#cursor;
    const { attributes, base, sphere } = this.#file;
    const { update = false, skip = false, keepPosition = false } = request;
    const direction = request.backward || request.last ? 'backward' : 'forward';
    this.#requireOpen(update, false);
    const direct = checkSearch(attributes, request);
    if (direct) {
      this.#skipKey = nextSkipKey(this.#skipKey, request);
      this.#direction = undefined;
      const found = yield* cursor.locate(task, request);
      if (found ? keepPosition || skip : skip) this.#direction = direction;
      if (!found) return this.#notFound(request.first || request.last);
    } else if (this.#direction !== direction) {
      throw new RequestFailure(
        Feedback.notPositioned,
        `THE RPL HAS NO POSITION FOR READING ${direction.toUpperCase()}`,
      );
    } else if (!(yield* cursor.advance(task, direction === 'backward'))) {
      return this.#notFound(true);
    }
    const rc = this.#deliver();
    if (update) {
      const record = Buffer.from(this.record);
      // If the CI cannot be had, the same record comes next.
      cursor.inclusive = true;
      yield* this.#hold.take(task, cursor.ci, this.#file.lockKeyOf(record, cursor.rrn));
      this.#held = { record, sequential: !direct || skip, keepsPosition: this.#direction !== undefined };
      this.#direction = direction;
    } else if (this.#direction === 'forward' && !(base.output && sphere.cooperating.length > 0)) {
      this.#streaming = 'get';
    }
    cursor.inclusive = false;
    return rc;
  }

  *#point(search: VsamSearch): Svc<number> {
    const { first, last, greaterOrEqual, backward } = search;
    this.#requireOpen(false, false);
    if (!checkSearch(this.#file.attributes, search)) {
      throw new RequestFailure(Feedback.badOptions, 'POINT NAMES NO RECORD');
    }
    this.#direction = this.#skipKey = undefined;
    const found = yield* this.#cursor.locate(this.#task, search);
    const atEnd = !found && (first || last || greaterOrEqual);
    if (found || atEnd) this.#direction = backward || last ? 'backward' : 'forward';
    return found ? this.#conclude(VsamRc.done, Feedback.none) : this.#notFound(atEnd);
  }

  *#insert(record: Buffer, { direct = false, rrn }: VsamPut): Svc<number> {
    const { attributes, deferWrites } = this.#file;
    this.#requireOpen(true, !direct || attributes.organization === 'RRDS' || attributes.organization === 'ESDS');
    if (rrn !== undefined && !isNumbered(attributes)) {
      throw new RequestFailure(Feedback.badOptions, 'THE RECORDS HAVE NO NUMBERS');
    }
    this.#lengths.check(record.length);
    if (!direct && this.#direction !== 'forward') this.#cursor.rewind();
    const insertion = { sequential: !direct, defer: !direct || deferWrites, rrn, claim: this.#hold };
    yield* this.#cursor.insert(this.#task, record, insertion);
    if (!direct) {
      this.#direction = 'forward';
      this.#streaming = 'put';
    }
    return this.#acknowledge(undefined, record);
  }

  *#replace(held: Held | undefined, record: Buffer | undefined): Svc<number> {
    const { attributes, deferWrites } = this.#file;
    const { keyOffset, keyLength } = attributes;
    this.#requireOpen(true, false);
    if (!held) throw new RequestFailure(Feedback.notReadForUpdate, 'THE REQUEST BEFORE WAS NO GET FOR UPDATE');
    if (!held.keepsPosition) this.#direction = undefined;
    if (record) this.#lengths.check(record.length);
    if (record && compareKeys(record, keyOffset, held.record.subarray(keyOffset), keyLength) !== 0) {
      throw new RequestFailure(Feedback.keyChanged, 'AN UPDATE CANNOT CHANGE THE KEY');
    }
    yield* this.#cursor.replace(this.#task, held.record, record, held.sequential || deferWrites);
    return this.#acknowledge(held.record, record);
  }

  *#flush(): Svc<number> {
    this.#requireOpen(false);
    if (this.#cursor.flush) yield* this.#cursor.flush(this.#task);
    yield* this.#file.sphere.flush(this.#task);
    return this.#conclude(VsamRc.done, Feedback.none);
  }

  #deliver(): number {
    const cursor = this.#cursor;
    const { length } = cursor;
    this.length = length;
    if (length > this.area.length) {
      cursor.inclusive = true;
      throw new RequestFailure(
        Feedback.areaTooSmall,
        `THE RECORD HAS ${length} BYTES, AND ITS AREA ${this.area.length}`,
      );
    }
    copyBytes(cursor.bytes, cursor.start, this.area, 0, length);
    this.#file.base.main.counts.retrieved++;
    this.#notePlace(length);
    return this.#conclude(VsamRc.done, cursor.more ? Feedback.moreWithThisKey : Feedback.none);
  }

  #acknowledge(before: Buffer | undefined, after: Buffer | undefined): number {
    this.#notePlace(after?.length ?? 0);
    if (this.#file.updated.active) this.#file.announceUpdate(this.#task, this, before, after);
    return this.#conclude(VsamRc.done, Feedback.none);
  }

  #notePlace(length: number): void {
    this.rrn = this.#cursor.rrn;
    RPL.rba.set(this.#storage.bytes, (this.rba = this.#cursor.rba));
    RPL.recordLength.set(this.#storage.bytes, length);
  }

  #notFound(atEnd: boolean | undefined): number {
    return atEnd
      ? this.#conclude(VsamRc.logicalError, Feedback.endOfFile, 'END OF FILE')
      : this.#conclude(VsamRc.logicalError, Feedback.notFound, 'THERE IS NO SUCH RECORD');
  }

  #fail(error: unknown): number {
    const { rc, feedback, message, functionCode } = asRequestFailure(error);
    this.#streaming = undefined;
    return this.#conclude(rc, feedback, message, functionCode);
  }

  #conclude(rc: number, feedback: number, reason = '', functionCode: number = FunctionCode.base): number {
    this.feedback = feedback;
    this.reason = reason;
    this.functionCode = functionCode;
    if (this.#file.isOpen) RPL.feedback.set(this.#storage.bytes, (functionCode << 16) | (rc << 8) | feedback);
    return rc;
  }
}
