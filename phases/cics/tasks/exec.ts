// The EXEC interface: checks each command, charges its time, and passes it to the part of the region that does it.
import {
  type Area,
  type Cics,
  type CicsBrowse,
  CicsCondition,
  type CicsData,
  type CicsRecord,
  type Codepage,
  type GetmainOptions,
  type KeySearch,
  type Ridfld,
  type Svc,
} from '../../../src/api/index.js';
import { Browse } from '../files/browse.js';
import { dsaFor } from '../storage/dsas.js';
import { programNamed } from './programs.js';
import { type CicsTask, COMMAND_MICROS } from './task.js';

const DEEPEST_LINK = 100;
const LONGEST_RESOURCE = 255;
/** 99 hours, 59 minutes and 59 seconds. */
const LONGEST_INTERVAL = 359_999;

export class Exec implements Cics {
  readonly codepage: Codepage;
  readonly applid: string;
  readonly transaction: string;
  readonly taskNumber: number;
  readonly input: Buffer;
  readonly #task: CicsTask;
  /** What GETMAIN gave the task, as against what the region took for it. */
  readonly #obtained = new WeakSet<Area>();
  #depth = 0;
  /** Until the program says what it is doing, explanations quote its commands. */
  #describesItself = false;

  constructor(task: CicsTask) {
    this.#task = task;
    this.codepage = task.vse.codepage;
    this.applid = task.region.applid;
    ({ transaction: this.transaction, number: this.taskNumber, input: this.input } = task);
  }

  get timeOfDay(): number {
    return this.#task.vse.timeOfDay;
  }

  *runFirstProgram(): Svc {
    try {
      yield* this.#run(this.#task.definition.program ?? '', undefined);
    } catch (error) {
      if (this.#depth === 0 && error instanceof CicsCondition) this.#task.fail('APCT', error.message);
      throw error;
    }
  }

  *read(file: string, ridfld: Ridfld, options: KeySearch & { update?: boolean } = {}): Svc<CicsRecord> {
    yield* this.#begin(`READ FILE(${file})${options.update ? ' UPDATE' : ''}`);
    const { files } = this.#task;
    return yield* options.update ? files.readUpdate(file, ridfld, options) : files.read(file, ridfld, options);
  }

  *rewrite(file: string, record: CicsData): Svc {
    yield* this.#begin(`REWRITE FILE(${file})`);
    yield* this.#task.files.rewrite(file, record);
  }

  *write(file: string, record: CicsData, rrn?: number): Svc<Buffer | number> {
    yield* this.#begin(`WRITE FILE(${file})`);
    return yield* this.#task.files.write(file, record, rrn);
  }

  *delete(file: string, ridfld?: Ridfld): Svc {
    yield* this.#begin(`DELETE FILE(${file})`);
    yield* this.#task.files.delete(file, ridfld);
  }

  *unlock(file: string): Svc {
    yield* this.#begin(`UNLOCK FILE(${file})`);
    yield* this.#task.files.unlock(file);
  }

  *startbr(file: string, ridfld?: Ridfld, search: KeySearch = {}): Svc<CicsBrowse> {
    yield* this.#begin(`STARTBR FILE(${file})`);
    return yield* Browse.start(this.#task, file, ridfld, search);
  }

  *enq(resource: string, { nosuspend = false } = {}): Svc {
    yield* this.#begin(`ENQ RESOURCE(${resource})`);
    if (resource === '' || resource.length > LONGEST_RESOURCE) {
      throw new CicsCondition('LENGERR', `A RESOURCE HAS 1 TO ${LONGEST_RESOURCE} CHARACTERS`);
    }
    const wait = nosuspend ? undefined : { type: 'KC_ENQ', name: resource, timeout: 'AKCS' };
    const wanted = { id: `ENQ ${resource}`, meaning: `the CICS resource '${resource}'` };
    if (!(yield* this.#task.region.enqueues.acquire(this.#task, wanted, wait))) {
      throw new CicsCondition('ENQBUSY', `ANOTHER TASK HAS ${resource}`);
    }
  }

  *deq(resource: string): Svc {
    yield* this.#begin(`DEQ RESOURCE(${resource})`);
    yield* this.#task.region.enqueues.release(this.#task, `ENQ ${resource}`);
  }

  *syncpoint(): Svc {
    yield* this.#begin('SYNCPOINT');
    yield* this.#task.unitOfWork.commit();
  }

  *rollback(): Svc {
    yield* this.#begin('SYNCPOINT ROLLBACK');
    yield* this.#task.unitOfWork.backOut();
  }

  *getmain(bytes: number, { below = false, shared, key, nosuspend }: GetmainOptions = {}): Svc<Area> {
    yield* this.#begin(`GETMAIN FLENGTH(${bytes})`);
    const task = this.#task;
    const { storage } = task.region;
    const dsa = dsaFor(key ?? task.definition.taskdatakey, below, shared);
    const area = yield* storage.require(task, dsa, bytes, nosuspend);
    (shared ? storage.shared : task.areas).add(area);
    this.#obtained.add(area);
    return area;
  }

  *freemain(area: Area): Svc {
    yield* this.#begin('FREEMAIN');
    const { region, areas } = this.#task;
    if (!region.storage.shared.delete(area) && !(this.#obtained.has(area) && areas.delete(area))) {
      throw new CicsCondition('INVREQ', 'THE AREA IS NOT ONE THAT THE TASK HAS FROM GETMAIN');
    }
    region.storage.free(area);
  }

  *writeq(queue: string, data: CicsData, item?: number): Svc<number> {
    yield* this.#begin(`WRITEQ TS QUEUE(${queue})`);
    return yield* this.#task.region.temporaryStorage.write(this.#task, queue, this.#bytesOf(data), item);
  }

  *readq(queue: string, item?: number): Svc<Buffer> {
    yield* this.#begin(`READQ TS QUEUE(${queue})`);
    return this.#task.region.temporaryStorage.read(queue, item);
  }

  *deleteq(queue: string): Svc {
    yield* this.#begin(`DELETEQ TS QUEUE(${queue})`);
    this.#task.region.temporaryStorage.delete(queue);
  }

  *delay(seconds: number): Svc {
    yield* this.#begin('DELAY');
    yield* this.#task.suspend({ type: 'ICWAIT', name: '' }, this.#task.vse.sleep(interval(seconds)));
  }

  *suspend(): Svc {
    yield* this.#begin('SUSPEND');
    this.#task.region.dispatcher.giveWay(this.#task);
    yield* this.#task.awaitTurn();
  }

  compute(microseconds: number): Svc {
    return this.#task.compute(microseconds);
  }

  *start(transaction: string, { seconds = 0, data }: { seconds?: number; data?: CicsData } = {}): Svc {
    yield* this.#begin(`START TRANSID(${transaction})`);
    const { manager } = this.#task.region;
    manager.startable(transaction);
    manager.attachAfter(interval(seconds), transaction, data === undefined ? undefined : this.#bytesOf(data));
  }

  *link(program: string, commarea?: Buffer): Svc {
    yield* this.#begin(`LINK PROGRAM(${program})`);
    const depth = this.#depth;
    if (depth > DEEPEST_LINK) this.#task.fail('ASRA', `ITS LINKS NEST MORE THAN ${DEEPEST_LINK} DEEP`);
    try {
      yield* this.#run(program, commarea);
    } catch (error) {
      // A condition that the linked program has not caught is not one of the LINK.
      if (this.#depth > depth && error instanceof CicsCondition) {
        this.#task.fail(error.abendCode, `${error.resp}, ${error.message}`);
      }
      throw error;
    }
  }

  *writeOperator(text: string): Svc {
    yield* this.#begin('WRITE OPERATOR');
    this.#task.region.vse.wto(text);
  }

  *askOperator(text: string, unattendedReply = ''): Svc<string> {
    yield* this.#begin('WRITE OPERATOR REPLY');
    const task = this.#task;
    return yield* task.suspend({ type: 'WTO', name: 'REPLY' }, task.vse.wtor(text, unattendedReply));
  }

  abend(code: string): never {
    return this.#task.fail(code.slice(0, 4), 'THE PROGRAM ASKED FOR IT');
  }

  describeActivity(text: string): void {
    this.#describesItself = true;
    this.#task.vse.describeActivity(text);
  }

  reportFailedCheck(text: string): void {
    this.#task.vse.reportFailedCheck(text);
  }

  /** An exception leaves `#depth` where it was thrown. */
  *#run(name: string, commarea: Buffer | undefined): Svc {
    const program = yield* programNamed(this.#task.region, name);
    const depth = this.#depth;
    yield* program.use(this.#task, ({ run }) => {
      this.#depth++;
      return this.#task.runProgram(run(this, commarea));
    });
    this.#depth = depth;
  }

  #begin(command: string): Svc {
    if (!this.#describesItself) this.#task.vse.describeActivity(`EXEC CICS ${command}`);
    return this.#task.compute(COMMAND_MICROS);
  }

  #bytesOf(data: CicsData): Buffer {
    return typeof data === 'string' ? this.codepage.encode(data) : Buffer.from(data);
  }
}

function interval(seconds: number): number {
  if (seconds >= 0 && seconds <= LONGEST_INTERVAL) return seconds;
  throw new CicsCondition('INVREQ', `AN INTERVAL IS 0 TO ${LONGEST_INTERVAL} SECONDS`);
}
