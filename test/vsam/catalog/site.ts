// A bare system with a master catalog on DOSRES, and a user catalog UCAT with space on WORK01.
import idcams from '../../../phases/idcams/index.js';
import { Vtoc } from '../../../src/access/vtoc/vtoc.js';
import type { Svc, Task } from '../../../src/supervisor/task.js';
import { type Catalog, catalogForLabel, locate } from '../../../src/vsam/catalog/index.js';
import { BareSystem } from '../../support/bare-system.js';

export const cardsOf = (text: string) => text.replace(/^\n/, '').trimEnd().split('\n');

export class Site extends BareSystem {
  static async create(type = '3390', amount = 'CYLINDERS(100)') {
    const site = new Site();
    site.addDisk(0x140, 'DOSRES');
    site.addDisk(0x141, 'WORK01', type);
    site.system.parameters.set('SYSCAT', 'DOSRES');
    await site.must(`
      DEFINE MASTERCATALOG (NAME(MASTER) VOLUME(DOSRES) CYLINDERS(2))
      DEFINE USERCATALOG (NAME(UCAT) VOLUME(WORK01) RECORDS(3000))
      DEFINE SPACE (VOLUMES(WORK01) ${amount}) CATALOG(UCAT)`);
    site.dlbl('IJSYSUC', 'UCAT');
    return site;
  }

  dlbl(filename: string, fileId: string, more = {}) {
    const label = { kind: 'DLBL', filename, fileId, code: 'VSAM', extents: [], ...more } as const;
    this.system.labels.add('system', label);
    return label;
  }

  idcams(text: string, parm?: string) {
    return this.runPhase(idcams, [...cardsOf(text), '/*'], parm);
  }

  /** Each command may be longer than a card. */
  commands(...commands: string[]) {
    return this.idcams(commands.map(continued).join('\n'));
  }

  async ok(...commands: string[]) {
    return this.must(commands.map(continued).join('\n'));
  }

  /** Runs a service on the job's catalog. */
  inCatalog<Result>(body: (task: Task, catalog: Catalog) => Svc<Result>, partition = 'BG') {
    return this.run(function* (task) {
      return yield* body(task, yield* catalogForLabel(task, undefined));
    }, partition);
  }

  cluster(name: string) {
    return this.inCatalog(function* (task, catalog) {
      return (yield* locate(task, catalog, name))?.cluster;
    });
  }

  vtoc(volser: string) {
    return this.run(function* (task) {
      return (yield* Vtoc.read(task, task.system.units.findVolume(volser)!)).files;
    });
  }

  /** The next IPL on the same disks, or under another name a second system. `allShared` adds each disk with SHR. */
  sibling(name = this.system.name, allShared = false) {
    const other = new Site(name, this.complex);
    for (const { address, device, shared } of this.system.units.disks) {
      other.system.units.add(address, device, shared || allShared);
    }
    other.system.parameters.set('SYSCAT', 'DOSRES');
    for (const label of this.system.labels.list('system')) other.system.labels.add('system', label);
    return other;
  }

  /** The listing of commands that must end with code 0. */
  async must(text: string) {
    const { rc, listing } = await this.idcams(text);
    if (rc !== 0) throw new Error(listing);
    return listing;
  }
}

/** Every value of a dash-filled LISTCAT field. */
export function fields(listing: string, label: string) {
  return [...listing.matchAll(new RegExp(` ${label}-+([^-\\s]\\S*)`, 'g'))].map(([, value]) =>
    /^\d+$/.test(value) ? Number(value) : value,
  );
}

/** The entries of a LISTCAT listing, as TYPE NAME, without the names that VSAM made up. */
export function headings(listing: string) {
  const found = [...listing.matchAll(/^ *([A-Z]+) -{3,} (\S+)$/gm)];
  return found.filter(([, , name]) => !name.includes('VSAMDSET')).map(([, type, name]) => `${type} ${name}`);
}

/** The condition code of each command that was run or refused. */
export function codes(listing: string) {
  return [...listing.matchAll(/^(?:IDC0001I|IDC3003I|EMU5116I) .* (\d+)$/gm)].map(([, code]) => Number(code));
}

/** A command of any length, on as many cards as it needs. */
export function continued(command: string) {
  return `  ${command.replace(/(.{1,64})( |$)/g, (_, part, more) => (more ? `${part} -\n  ` : part))}`;
}
