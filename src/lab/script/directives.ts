// The directives of an operator script. Each reads its operands when the script is loaded, and gives what it will do.
import type { Deck } from '../../system/decks.js';
import { FAULT_KINDS, HARDWARE_KEYS, WaitState } from '../../system/faults.js';
import { CPU_ID, VOLSER } from '../../system/definition.js';
import type { TextFile } from '../../system/installation.js';
import { parseIplProcedure } from '../../system/ipl-procedure.js';
import { isLookup, lookUp } from '../../system/views/index.js';
import { geometryNamed, hex, HostError, messageOf, parseCuu } from '../../system/workbench.js';
import { type Player, ScriptStop } from './player.js';
import { type DirectiveForm, need, waitMicrosIn } from './syntax.js';

/** Resolves to a complaint if a check does not hold. */
export type Action = (player: Player) => Promise<string | void> | void;

/** What a directive can refer to. Names are relative to the script, or those of its own `.file` sections. */
export interface Surroundings {
  deck(name: string): Deck;
  textFile(name: string): TextFile;
  tapePath(name: string): string;
  /** Notes that the script names this system. */
  system(name: string): string;
}

interface Directive extends DirectiveForm {
  /** Takes those parts of a DirectiveLine. Throws what `explained` takes. */
  read(text: string, words: readonly string[], surroundings: Surroundings): Action;
}

export const DIRECTIVES: Readonly<Record<string, Directive>> = {
  submit: {
    operands: 'FILE...',
    help: 'puts the decks into the reader together',
    read(_, names, surroundings) {
      need(names.length > 0);
      const decks = names.map((name) => surroundings.deck(name));
      return async ({ machine, system }) => {
        if (!system.spooler) throw new ScriptStop(`POWER is not running on ${system.name}`);
        await machine.submit(system, decks);
      };
    },
  },
  idle: {
    operands: '',
    help: 'runs until nothing can go on without the operator',
    read(text) {
      need(text === '');
      return (player) => player.run();
    },
  },
  until: {
    operands: '/REGEX/',
    help: 'runs until a console line that no .until has passed matches',
    read(text) {
      const pattern = patternOf(text);
      return (player) => player.until(pattern);
    },
  },
  wait: {
    operands: 'SECONDS',
    help: 'lets virtual time pass',
    read(text) {
      const micros = waitMicrosIn(text);
      return (player) => {
        player.machine.allowTime(micros);
        return player.run(undefined, player.machine.complex.clock.nowMicros + micros);
      };
    },
  },
  expect: {
    operands: '/REGEX/',
    help: 'fails unless the console log or a listing so far matches',
    read(text) {
      const pattern = patternOf(text);
      return async (player) =>
        (await player.find(pattern)) === undefined ? `nothing so far matches ${text}` : undefined;
    },
  },
  never: {
    operands: '/REGEX/',
    help: 'fails if the console log or a listing so far matches',
    read(text) {
      const pattern = patternOf(text);
      return async (player) => {
        const line = await player.find(pattern);
        return line === undefined ? undefined : `${text} matches: ${line.trim()}`;
      };
    },
  },
  system: {
    operands: 'NAME [IPL=FILE] [CPUID=id]',
    help: 'addresses that system from here on, and IPLs it if it is down',
    read(_, [given, ...options], surroundings) {
      need(given !== undefined && options.every((option) => /^(IPL|CPUID)=./i.test(option)));
      const valueOf = (keyword: string): string | undefined =>
        options.find((option) => option.toUpperCase().startsWith(keyword))?.slice(keyword.length);
      const name = surroundings.system(given);
      const file = valueOf('IPL=');
      const cpuId = valueOf('CPUID=')?.toUpperCase();
      if (cpuId !== undefined && !CPU_ID.test(cpuId)) throw new HostError('a CPU id has 12 hex digits');
      const procedure = file === undefined ? undefined : surroundings.textFile(file);
      if (procedure) parseIplProcedure(procedure);
      return (player) => player.address(name, { procedure, cpuId });
    },
  },
  volume: {
    operands: 'CUU VOLSER TYPE [NAME...]',
    help: 'before their IPL, gives the named systems (or all) one more empty disk',
    read(_, words, surroundings) {
      const [cuu, volser, type, ...names] = words.map((word) => word.toUpperCase());
      need(type !== undefined && VOLSER.test(volser));
      if (!geometryNamed(type)) throw new HostError(`${type} is not a disk type`);
      const systems = names.length > 0 ? names.map((name) => surroundings.system(name)) : undefined;
      const disk = { address: hex(addressOf(cuu), 3), volser, type, systems };
      return ({ machine }) => {
        const up = [...machine.complex.systems.keys()].find((name) => systems?.includes(name) ?? true);
        if (up) throw new ScriptStop(`${up} is running, and .volume must come before its IPL`);
        machine.addDisk(disk);
      };
    },
  },
  poweroff: {
    operands: '[AFTER n WRITES CUU]',
    help: "cuts the current system's power, now or at that write",
    read(text) {
      if (text === '') return ({ machine, system }) => machine.powerOff(system);
      const [, count, cuu] = /^AFTER\s+([1-9]\d*)\s+WRITES?\s+(\S+)$/i.exec(text) ?? [];
      need(cuu !== undefined);
      const address = addressOf(cuu);
      return ({ machine, system }) => {
        const unit = system.units.at(address);
        if (!unit) throw new ScriptStop(`${system.name} has no device at ${cuu}`);
        let left = Number(count);
        machine.complex.hooks.ioStarted.listen((event) => {
          if (event.unit === unit && event.end.wrote && --left === 0) machine.powerOff(system);
        });
      };
    },
  },
  mount: {
    operands: 'CUU FILE',
    help: 'mounts a tape, made if missing',
    read(_, words, surroundings) {
      need(words.length === 2);
      const address = addressOf(words[0]);
      const file = surroundings.tapePath(words[1]);
      return ({ machine, system, options }) => {
        if (system.units.at(address)?.device.deviceClass !== 'tape') {
          throw new ScriptStop(`${words[0]} is not a tape drive`);
        }
        machine.attach({ cuu: hex(address, 3), file }, options.tapeFiles);
      };
    },
  },
  fault: {
    operands: `CUU ${FAULT_KINDS.join('|')}`,
    help: "makes the device's next I/O fail, and its retries",
    read(_, words) {
      const kind = FAULT_KINDS.find((known) => known === words[1]?.toLowerCase());
      need(kind !== undefined && words.length === 2);
      const address = addressOf(words[0]);
      return ({ system }) => {
        const unit = system.units.at(address);
        if (!unit) throw new ScriptStop(`${system.name} has no device at ${words[0]}`);
        const { deviceClass } = unit.device;
        if (kind === 'end-of-tape' && deviceClass !== 'tape') throw new ScriptStop(`${unit.cuu} is not a tape drive`);
        if (deviceClass === 'console') throw new ScriptStop(`${unit.cuu} is the console, which cannot fail`);
        unit.condition.fault = kind;
      };
    },
  },
  key: {
    operands: HARDWARE_KEYS.join('|'),
    help: 'presses that key of the hardware console, to end a wait state',
    read(text) {
      const key = HARDWARE_KEYS.find((known) => known === text.toUpperCase());
      need(key !== undefined);
      return ({ system }) => {
        if (!system.component(WaitState).press(key)) throw new ScriptStop(`${system.name} does not wait for that key`);
      };
    },
  },
  look: {
    operands: 'WHAT [NAME...]',
    help: "reads what a view of the console's screen read, and so takes the same time",
    read(_, words) {
      need(isLookup(words));
      return async ({ machine, system }) => void (await lookUp(machine, system, words));
    },
  },
  say: {
    operands: 'TEXT',
    help: 'prints a remark between the console lines',
    read: (text) => (player) => player.options.say?.(text),
  },
};

function addressOf(cuu: string): number {
  const address = parseCuu(cuu);
  if (address === undefined) throw new HostError(`${cuu} is not a device address`);
  return address;
}

function patternOf(text: string): RegExp {
  const [, source, flags] = /^\/(.+)\/([isu]*)$/.exec(text) ?? [];
  need(source !== undefined);
  try {
    return new RegExp(source, `${flags}m`);
  } catch (error) {
    throw new HostError(messageOf(error));
  }
}
