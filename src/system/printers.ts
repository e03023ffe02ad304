// Where the paper and cards of the real unit-record devices go.
// An entry that a POWER task prints becomes a host file. What a job writes to such a device itself joins its report.
// What the system prints, such as a trace or a dump, stays with the printer until the machine is shut down.
import path from 'node:path';
import { zeroPadded } from '../machine/digits.js';
import { syncFiles, writePieces } from '../machine/host-files.js';
import { UnitRecordDevice } from '../machine/unit-record.js';
import { WriterHooks } from '../power/index.js';
import type { Unit } from '../supervisor/io/units.js';
import type { QueueEntry } from '../supervisor/spooler.js';
import type { System } from '../supervisor/system.js';
import type { Machine } from './machine.js';
import { Paper, type TextPiece, unpacked, wholeText } from './output-text.js';

/** A name from a deck, made safe to be part of a file name. */
export function safeName(name: string): string {
  return name.replace(/[^A-Za-z0-9@#$_-]/g, '_');
}

/** What a system printed outside any job. */
export interface Printout {
  readonly system: string;
  readonly cuu: string;
  readonly listing: string;
}

export class Printers {
  private readonly stacks: { system: string; cuu: string; paper: Paper }[] = [];
  private readonly printing = new Map<Unit, Paper>();

  constructor(private readonly machine: Machine) {
    const writers = machine.complex.component(WriterHooks);
    writers.entryStarted.listen(({ unit, entry }) =>
      this.printing.set(unit, new Paper(entry.queue === 'PUN' ? 'PUN' : 'LST', machine.jobs.packer)),
    );
    writers.entryEnded.listen(({ system, unit, entry }) => {
      this.deliver(system, unit, entry, this.printing.get(unit)?.pieces ?? []);
      this.printing.delete(unit);
    });
  }

  connect(system: System): void {
    const { complex, jobs } = this.machine;
    for (const unit of system.units.all) {
      if (!(unit.device instanceof UnitRecordDevice)) continue;
      const queue = unit.device.deviceClass === 'punch' ? 'PUN' : 'LST';
      unit.device.output.listen((record) => {
        const partition = complex.dispatcher.current?.partition;
        const paper = partition === system.attention ? this.paperOf(system.name, unit.cuu) : this.printing.get(unit);
        const job = paper || !partition ? undefined : jobs.jobIn(partition);
        (paper ?? (job && (job.unspooled[queue] ??= new Paper(queue, jobs.packer))))?.add(record);
      });
    }
  }

  get printouts(): Printout[] {
    return this.stacks.map(({ system, cuu, paper }) => ({ system, cuu, listing: wholeText(paper.pieces) }));
  }

  /** SYSA.02E.lst */
  deliverPrintouts(): void {
    for (const { system, cuu, paper } of this.stacks) this.store(`${system}.${cuu}`, 'lst', paper.pieces);
  }

  private paperOf(system: string, cuu: string): Paper {
    let stack = this.stacks.find((one) => one.system === system && one.cuu === cuu);
    if (!stack) this.stacks.push((stack = { system, cuu, paper: new Paper('LST', this.machine.jobs.packer) }));
    return stack.paper;
  }

  /** PAYROLL.00012.00E.lst */
  private deliver(system: System, unit: Unit, entry: QueueEntry, text: readonly TextPiece[]): void {
    this.machine.jobs.notePrinted(system, entry, text);
    this.store(`${safeName(entry.name)}.${zeroPadded(entry.number, 5)}.${unit.cuu}`, entry.queue.toLowerCase(), text);
  }

  /** In the --out folder, or else in a lasting installation's `output` folder. */
  private store(name: string, extension: string, text: readonly TextPiece[]): void {
    const { files, options, installation } = this.machine;
    const folder =
      options.out ?? (installation.folder === undefined ? undefined : path.join(installation.folder, 'output'));
    if (folder === undefined) return;
    files.makeFolder(folder);
    const stem = path.join(folder, name);
    let file = `${stem}.${extension}`;
    for (let again = 2; files.kind(file); again++) file = `${stem}.${again}.${extension}`;
    writePieces(files, file, unpacked(text));
    // POWER is about to delete the entry, and then this is the only copy.
    if (installation.folder !== undefined) syncFiles(files, [file]);
  }
}
