import { defineMessages } from '../message-table.js';

export const MESSAGES = defineMessages({
  waiting: {
    id: 'EMU8010A',
    text: 'WAIT STATE, PSW 000A0000 {code}: {reason}\n{advice} .key {key}',
    cause: 'A trace has stopped all partitions, because its output device failed or because it was told to stop here.',
    action:
      'See to the device or look at storage. The directive .key then stands in for the key of the hardware console.',
  },
  snap: {
    id: 'EMU8040I',
    text: 'SNAP 001: CATALOG RETURN CODE ({codes}) IN JOB {job}, PHASE {phase}\n{reason}',
    cause:
      'A catalog request failed while IKQVEDA had this trace enabled. The codes are return code, module and reason.',
    action: 'For a dump at this error, enable the trace with DUMP=(codes).',
  },
});
