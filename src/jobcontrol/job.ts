// What job control remembers from one statement to the next. All of it ends with the job.
import type { RecordPort } from '../supervisor/io/logical-units.js';
import type { DiskLabel, LabelGroup } from '../supervisor/labels.js';
import type { Svc } from '../supervisor/task.js';
import type { DataGuess } from './data-guess.js';
import type { Condition } from './syntax/conditions.js';

/** A procedure that is being run. As a port it is SYSIPT to the programs that read its in-line data. */
export class Procedure implements RecordPort {
  /** The index of the next card. */
  position = 0;

  constructor(
    readonly name: string,
    readonly cards: readonly Buffer[],
    /** Catalogued with DATA=YES. */
    readonly holdsData: boolean,
  ) {}

  *read(): Svc<Buffer | undefined> {
    return this.next();
  }

  next(): Buffer | undefined {
    return this.position < this.cards.length ? this.cards[this.position++] : undefined;
  }
}

/** A parameter's value. One that is passed to a procedure by name is the same object on both levels. */
export interface Parameter {
  value: string | undefined;
}

/** The job stream itself, or a procedure within it. */
export class Level {
  readonly parameters = new Map<string, Parameter>();
  /** Of its ON statements, newest first. */
  readonly conditions: Condition[] = [];
  /** Set while the operator types the statements: the text with which the next one is asked for. */
  prompt: string | undefined;
  /** Set while data for a program that did not run may be coming. */
  data: DataGuess | undefined;

  constructor(readonly procedure?: Procedure) {}

  /** A procedure's parameters outlast the jobs in it. */
  forgetJob(): void {
    this.conditions.length = 0;
    this.data = undefined;
    if (!this.procedure) this.parameters.clear();
  }

  set(name: string, value: string): void {
    const parameter = this.parameters.get(name);
    if (parameter) parameter.value = value;
    else this.parameters.set(name, { value });
  }
}

export class Job {
  /** When the job began, in elapsed time, which TIME does not set. Absent until its JOB statement or, without one, its first step. */
  startMicros: number | undefined;
  /** Its JOB statement was typed, so the job stream holds no /& for it. */
  fromConsole = false;
  /** The level of its JOB statement. */
  depth = 0;
  lastRc = 0;
  /** Absent until a step passes a return code. */
  maxRc: number | undefined;
  canceled = false;
  /** A DATE statement has given the job its date, which ZONE then leaves alone. */
  hasOwnDate = false;
  /** The program of the last step. */
  lastPhase: string | undefined;
  /** The label that a GOTO is looking for, or $EOJ. */
  target: string | undefined;
  /** The last statement was an IF that was false. */
  skipsNext = false;
  /** Where OPTION STDLABEL, PARSTD or CLASSTD sends the labels. Absent: they are the job's own. */
  labelGroup: LabelGroup | undefined;
  /** The job's labels are those of an earlier step, and give way to the next new one. */
  labelsUsed = false;
  /** The DLBL that an EXTENT would belong to. */
  openLabel: DiskLabel | undefined;

  /** `switches` are the options that are on. */
  constructor(readonly switches: Set<string>) {}
}
