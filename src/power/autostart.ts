// The statements that follow EXEC IPWPOWER. SET and FORMAT take effect before the queues are opened, the rest after.
import { type Operand, parseOperands } from '../api/syntax/operands.js';
import { SyntaxFault } from '../api/syntax/parser.js';
import { readDataCard } from '../supervisor/io/records.js';
import type { Unit } from '../supervisor/io/units.js';
import { STATIC_PARTITIONS } from '../supervisor/partition.js';
import { KILOBYTE, MEGABYTE, STORAGE_MAP } from '../supervisor/system.js';
import type { Svc, Task } from '../supervisor/task.js';
import { deviceOf, Operands, Refusal } from './commands/request.js';
import { findCommand, runCommand, splitCommand } from './commands/table.js';
import { standardDevices, start } from './commands/tasks.js';
import { type DynamicClass, PARTITION_SUFFIXES } from './dynamic-classes.js';
import { DEFAULT_MEMBER_TYPE } from './jecl/check.js';
import { STATEMENT_COLUMNS } from './jecl/statement.js';
import { MESSAGES } from './messages.js';
import type { Power, PowerSettings } from './power.js';
import type { SpooledDevices } from './spooled-partition.js';
import { byKeyword, type Keywords, matching, nameValue, numberIn, oneOf, systemValue, wrong } from './values.js';

const MOST_DEVICES = 14;

const SETTINGS: Keywords<Partial<PowerSettings>> = {
  SYSID: (operand) => ({ systemId: systemValue(operand) }),
  MEMTYPE: (operand) => ({ memberType: nameValue(operand) }),
};

export class Autostart {
  readonly settings: PowerSettings = { systemId: '', memberType: DEFAULT_MEMBER_TYPE, format: false };
  private readonly actions: { readonly statement: string; readonly run: (power: Power) => Svc<unknown> }[] = [];
  /** Those of the PSTART or DYNCLASS statement that was read last. */
  private devices: SpooledDevices | undefined;

  private constructor(private readonly task: Task) {}

  static *read(task: Task): Svc<Autostart> {
    const autostart = new Autostart(task);
    for (let card; task.partition.units.isAssigned('SYSIPT') && (card = yield* readDataCard(task));) {
      const statement = task.complex.codepage.decodeTrimmed(card, 0, STATEMENT_COLUMNS).trim();
      try {
        if (statement !== '' && !statement.startsWith('*')) autostart.interpret(statement);
      } catch (error) {
        autostart.report(statement, error);
      }
    }
    return autostart;
  }

  *carryOut(power: Power): Svc {
    for (const { statement, run } of this.actions) {
      try {
        yield* run(power);
      } catch (error) {
        this.report(statement, error);
      }
    }
    power.dispatch();
  }

  private report(statement: string, error: unknown): void {
    if (!(error instanceof SyntaxFault || error instanceof Refusal)) throw error;
    this.task.system.console.write(this.task, MESSAGES.wrongAutostart({ statement, cause: error.message }));
  }

  private interpret(statement: string): void {
    const { task } = this;
    const { verb, field } = splitCommand(statement);
    const later = (run: (power: Power) => Svc<unknown>): void => void this.actions.push({ statement, run });
    if (verb.includes('=')) return this.assign(parseOperands(verb));
    this.devices = undefined;
    if (verb === 'SET') {
      for (const operand of parseOperands(field)) Object.assign(this.settings, byKeyword(SETTINGS, operand));
    } else if (verb === 'DYNCLASS') {
      const dynamicClass = dynamicClassOf(new Operands(parseOperands(field)), this.newDevices());
      later((power) => define(power, dynamicClass));
    } else if (findCommand(verb)?.name === 'PSTART' && STATIC_PARTITIONS.includes(field.split(',')[0])) {
      const devices = this.newDevices();
      later((power) => start({ task, power, operands: new Operands(parseOperands(field)) }, devices));
    } else {
      later((power) => runCommand(task, power, statement));
    }
  }

  private newDevices(): SpooledDevices {
    return (this.devices = standardDevices(this.task.system));
  }

  /** FORMAT=, READER=, PRINTERS= and PUNCHES=. */
  private assign(operands: readonly Operand[]): void {
    const [first] = operands;
    if (first.keyword === 'FORMAT') {
      const files = operands.map((operand) => oneOf(operand, operand === first ? ['Q', 'D', 'NO'] : ['Q', 'D', 'A']));
      this.settings.format = files[0] !== 'NO';
      return;
    }
    const spool = (deviceClass: 'reader' | 'printer' | 'punch', most: number): Unit[] => {
      if (!this.devices) throw new Refusal('it must follow PSTART of a partition, or DYNCLASS');
      if (operands.length > most) throw wrong(first, `at most ${most} devices`);
      return first.text === 'NO' ? [] : operands.map((operand) => deviceOf(this.task.system, operand, deviceClass));
    };
    const changes = byKeyword<Partial<SpooledDevices>>(
      {
        READER: () => ({ reader: spool('reader', 1)[0] }),
        PRINTERS: () => ({ printers: spool('printer', MOST_DEVICES) }),
        PUNCHES: () => ({ punches: spool('punch', MOST_DEVICES) }),
      },
      first,
    );
    Object.assign(this.devices ?? {}, changes);
  }
}

function* define(power: Power, dynamicClass: DynamicClass): Svc {
  power.dynamicClasses.byLetter.set(dynamicClass.letter, dynamicClass);
}

function bytesValue(operand: Operand): number {
  const wanted = `a size such as 512K or 32M, up to ${STORAGE_MAP.private.length / MEGABYTE}M`;
  const text = matching(operand, /^[1-9]\d*[KM]$/, wanted);
  const bytes = parseInt(text) * (text.endsWith('K') ? KILOBYTE : MEGABYTE);
  if (bytes > STORAGE_MAP.private.length) throw wrong(operand, wanted);
  return bytes;
}

function dynamicClassOf(operands: Operands, devices: SpooledDevices): DynamicClass {
  // The other three letters would give the ids of AR and the static partitions.
  const letter = matching(operands.next(), /^[C-EG-Z]$/, 'a letter other than A, B and F');
  const given = operands.take<Partial<DynamicClass>>({
    ALLOC: (operand) => ({ allocationBytes: bytesValue(operand) }),
    SIZE: (operand) => ({ sizeBytes: bytesValue(operand) }),
    MAX: (operand) => ({ mostPartitions: numberIn(operand, 1, PARTITION_SUFFIXES.length) }),
    PROFILE: (operand) => ({ profile: nameValue(operand) }),
  });
  operands.end();
  const defaults = { allocationBytes: 32 * MEGABYTE, sizeBytes: MEGABYTE, mostPartitions: 9, profile: 'STDPROF' };
  const dynamicClass: DynamicClass = Object.assign({ letter, devices, enabled: true, ...defaults }, ...given);
  if (dynamicClass.sizeBytes >= dynamicClass.allocationBytes) throw new Refusal('SIZE must be less than ALLOC');
  return dynamicClass;
}
