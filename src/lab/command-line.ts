// Writes the command that repeats a run, ready to be pasted into a shell.
import type { Attachment, MachineOptions } from '../system/index.js';

const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

function attachmentText({ cuu, file, readOnly, capacityBytes }: Attachment): string {
  return `${cuu}=${file}${readOnly ? ',ro' : ''}${capacityBytes === undefined ? '' : `,size=${capacityBytes}`}`;
}

/** `words` are the command and its files. Where the output goes is no part of the run, and is left out. */
export function commandLine(words: readonly string[], options: MachineOptions): string {
  const { seed, switches, system, phases, clock, codepage, timeLimitSeconds, attach = [], standIns = {} } = options;
  const valued: (readonly [flag: string, value: string | number | undefined])[] = [
    ['--seed', seed],
    ['--switches', switches && (switches.join(',') || 'none')],
    ['--system', system],
    ['--phases', phases],
    ['--clock', clock],
    ['--codepage', codepage],
    ['--time-limit', timeLimitSeconds],
    ...attach.map((attachment) => ['--attach', attachmentText(attachment)] as const),
    ...Object.entries(standIns).map(([phase, rc]) => ['--stand-in', `${phase}=${rc}`] as const),
  ];
  const flags = valued.flatMap(([flag, value]) => (value === undefined ? [] : [flag, String(value)]));
  return ['vse', ...words, ...flags, ...(options.provision ? ['--provision'] : [])].map(quoted).join(' ');
}
