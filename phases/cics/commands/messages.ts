// The messages of CEMT and CEDA.
import { defineMessages, formatDate, formatTime } from '../../../src/api/index.js';
import type { CommandContext } from '../region/interface.js';

export const MESSAGES = defineMessages({
  wrong: {
    id: 'EMU9400I',
    text: '{problem}',
    cause: 'A CEMT command is not written as it should be. It has changed nothing.',
    action: 'CEMT alone lists its commands, and CEMT SET with only a resource lists what can be set.',
  },
  refused: {
    id: 'EMU9401I',
    text: '{option} FAILED: {reason}',
    cause: 'The region could not do what CEMT asked for. The options after this one are not applied to the resource.',
    action: 'Remove the cause, and give the command again.',
  },
  waitsForTask: {
    id: 'EMU9402I',
    text: 'FILE {file} IS STILL IN USE BY TASK {task}, TRANSACTION {transaction}',
    cause: 'A file is not closed or disabled while a task has a request, a browse or an uncommitted change on it.',
    action: 'Wait for the task to end or take a syncpoint, purge it, or give SET FILE FORCECLOSE.',
  },
  printed: {
    id: 'EMU9403I',
    text: 'THE STATISTICS ARE PRINTED ON SYSLST',
    cause: 'CEMT PERFORM STATISTICS has run.',
    action: "Read the listing of the region's job.",
  },
  notInstalled: {
    id: 'EMU9404I',
    text: 'E {type} {name} IS NOT INSTALLED: {reason}',
    cause: 'The region has refused a definition of CEDA INSTALL. The others are installed.',
    action: 'A file that is installed already must be closed and not enabled.',
  },
  installed: {
    id: 'EMU9405I',
    text: 'I {count} DEFINITION(S) INSTALLED',
    cause: 'They stay installed over a warm or emergency start.',
    action: 'To have them after a cold start too, add their group to a list of GRPLIST.',
  },
  onlyStored: {
    id: 'EMU9406I',
    text: 'W THESE TYPES ARE ONLY KEPT IN THE CSD: {types}',
    cause: 'Terminals, maps and links between regions are not emulated.',
    action: 'None.',
  },
});

/** The last line of every answer. */
export function lastLine({ vse, region }: CommandContext, outcome: string): string {
  const now = vse.timeOfDay;
  return `${outcome}  TIME: ${formatTime(now, '.')}  DATE: ${formatDate(now)}  APPLID=${region.applid}`;
}
