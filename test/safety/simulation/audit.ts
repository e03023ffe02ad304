// What must hold once every job has ended: nothing is held, no update is missing, and all space comes back.
import { Macros } from '../../../src/api/macros.js';
import { NAMES } from '../../../src/machine/codepage.js';
import { TapeDevice } from '../../../src/machine/tape/tape-device.js';
import type { System } from '../../../src/supervisor/system.js';
import type { Machine } from '../../../src/system/machine.js';
import { idcams, job, runJob, step } from '../cards.js';
import { dlbl, LIBRARY, LOADED_RECORDS, SHARED_CATALOG, SHARED_FILES } from './jobs.js';
import { counterOf, type Ledger, leftIn, locksOf } from './watchers.js';

export function heldIn(system: System): string[] {
  const drives = system.units.all.filter(({ device }) => device instanceof TapeDevice && device.owner);
  const jobPartitions = [...system.partitions.values()].filter(({ id }) => id !== 'F1');
  return [
    ...jobPartitions.flatMap(leftIn),
    ...jobPartitions.filter((each) => each.dynamicClass).map(({ id }) => `${id} outlives its job`),
    ...locksOf(system, () => true).map((lock) => `${system.name} still holds ${lock}`),
    ...[...system.locks.waiters].map(() => `${system.name} has a waiter for a lock`),
    ...drives.map(({ cuu }) => `tape drive ${cuu} is still reserved`),
  ];
}

/** Each system can have every file and lock, so the lock file has nothing stale; and then the files are sound. */
export async function unusableFrom(machine: Machine, system: System): Promise<string[]> {
  const files = Object.keys(SHARED_FILES);
  const cards = [
    ...files.map(dlbl),
    ...step('EXERCISE', ...files.flatMap((file) => [`OPEN ${file} OUTPUT`, `CLOSE ${file}`])),
    ...step('EXERCISE', ...[0, 1].map((lock) => `LOCK 'SIMX${lock}' SCOPE=EXT VOLID=SHARE1`)),
    "// EXEC VSAMCHK,PARM='CATALOG=SHARED.USER.CATALOG,MAP=NO'",
    "// EXEC VSAMCHK,PARM='CATALOG=VSESP.USER.CATALOG,MAP=NO'",
    ...LIBRARY,
    ...step('LIBR', ' TEST LIB=SIMLIB SYSDUMP'),
  ];
  const { status, maxRc, listing } = await runJob(machine, system, job('AUDIT', cards));
  return status === 'ended' && maxRc <= 4 ? [] : [`the audit of ${system.name} failed:\n${listing}`];
}

export function lostUpdates(machine: Machine, system: System, ledger: Ledger): Promise<string[]> {
  return machine.perform(system, function* (task) {
    const { vsam } = new Macros(task, undefined);
    const faults: string[] = [];
    for (const [cluster, owed] of ledger.owed) {
      const acb = yield* vsam.open({ catalog: 'SHARED.USER.CATALOG', entry: cluster });
      const rpl = vsam.rpl(acb);
      const found = new Map<string, number>();
      while ((yield* rpl.get()) === 0) {
        const key = NAMES.decode(rpl.record, 0, 5);
        if (found.has(key)) faults.push(`${cluster} has ${key} twice`);
        found.set(key, counterOf(rpl.record));
      }
      if (found.size < LOADED_RECORDS / 2) faults.push(`${cluster} has only ${found.size} records: ${rpl.reason}`);
      for (const [key, value] of owed) {
        const kept = typeof value === 'number' ? found.get(key)! >= value : found.has(key) === value;
        if (!kept) faults.push(`an update of ${key} in ${cluster} is lost: ${value}, and now ${found.get(key)}`);
        if (value === true && (yield* rpl.get({ key: NAMES.encode(key) })) !== 0) {
          faults.push(`${key} of ${cluster} is not found by its key`);
        }
      }
      yield* vsam.close(acb);
    }
    return faults;
  });
}

/** Deletes all that the jobs may have made, and gives the lines that say what is in use then. */
export async function spaceAfterCleaning(machine: Machine, system: System): Promise<string[]> {
  const cards = [
    // A label that a power cut left behind goes with the next change of space on its volume.
    ...idcams(`DEFINE CLUSTER (NAME(SIM.TEMP.U) NIXD VOL(SHARE1) TRK(1) UNIQUE) ${SHARED_CATALOG}`),
    ...idcams(`DELETE SIM.TEMP.* PURGE ${SHARED_CATALOG}`, 'DELETE SIM.* PURGE CATALOG(VSESP.USER.CATALOG)'),
    ...LIBRARY,
    ...step('LIBR', ' ACCESS S=SIMLIB.S', ' DELETE *.*'),
    ...idcams(`LISTCAT ${SHARED_CATALOG}`, 'LISTCAT SPACE ALL CATALOG(VSESP.USER.CATALOG)'),
    '// ASSGN SYS004,DISK,VOL=SHARE1,SHR',
    '// EXEC LVTOC',
  ];
  const { listing } = await runJob(machine, system, job('CLEAN', cards));
  for (const command of ['L RDR,ALL', 'L LST,ALL', 'L PUN,ALL']) system.console.enter(command);
  await machine.run();
  const shown = machine.log.length;
  system.console.enter('D Q');
  await machine.run();
  const queueSpace = machine.log.slice(shown).map(({ text }) => text);
  const inUse = /^ *(CLUSTER|AIX|DATA|INDEX) -|USED|FREE/;
  return [...listing.split('\n'), ...queueSpace].filter((line) => inUse.test(line));
}
