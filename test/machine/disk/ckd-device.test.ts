// Channel programs as a DOS program or an ECKD driver writes them, byte for byte.
import { describe, expect, test } from 'vitest';
import { runChannelProgram } from '../../../src/machine/channel.js';
import { driveFor } from '../../../src/machine/disk/drive.js';
import { type CkdType, geometryNamed, recordsPerTrack } from '../../../src/machine/disk/geometry.js';
import { Volume } from '../../../src/machine/disk/volume.js';
import { Storage } from '../../../src/machine/storage.js';

const [CC, SLI] = [0x40, 0x20];
const [UNIT_CHECK, UNIT_EXCEPTION] = [0x0e, 0x0d];
const LOOP = [0x08] as const;
type Ccw = readonly [command: number, data?: string | number];

function drive(type = '3390') {
  const device = driveFor(Volume.blank(geometryNamed(type)!));
  /** Data is hex to write, or a length to read. LOOP is a TIC to the CCW before it. */
  return (...ccws: Ccw[]) => {
    const storage = new Storage();
    const { bytes } = storage.map(0x10000, 0x100000);
    const areas = ccws.map(([command, data = 0], index) => {
      const at = 0x1000 + index * 0x10000;
      const length = typeof data === 'number' ? data : bytes.write(data.replaceAll(' ', ''), at, 'hex');
      bytes.writeUInt32BE(
        ((command << 24) | ((index < ccws.length - 1 ? CC | SLI : SLI) << 16) | length) >>> 0,
        8 * index,
      );
      bytes.writeUInt32BE(0x10000 + (command === 0x08 ? 8 * (index - 1) : at), 8 * index + 4);
      return bytes.subarray(at, at + length);
    });
    const { unitStatus, residual } = runChannelProgram(storage, 0x10000, device, 'SYSA');
    const last = areas.at(-1)!;
    return { unitStatus, data: last.toString('hex', 0, last.length - residual), sense: Buffer.from(device.sense) };
  };
}

const seek = (cchh: string): Ccw => [0x07, `0000${cchh}`];
const at = (cchhr: string): Ccw[] => [seek(cchhr.slice(0, 8)), [0x31, cchhr], LOOP];
const extent = (mask: string, from: string, to: string): Ccw => [0x63, `${mask}c0 0000 0000 0000 ${from} ${to}`];
const locate = (operation: string, cchhr: string): Ccw => [
  0x47,
  `${operation}000001 ${cchhr.slice(0, 8)} ${cchhr} ff0000`,
];

/** Cylinder 1 head 0 has two keyed records, and head 1 has a third and an end-of-file record. */
function written(type?: string) {
  const run = drive(type);
  run(...at('0001000000'), [0x1d, '00010000 01 01 0002 a1 1111'], [0x1d, '00010000 02 01 0002 a2 2222']);
  run(...at('0001000100'), [0x1d, '00010001 01 01 0002 a3 3333'], [0x1d, '00010001 02 00 0000']);
  return run;
}

// The figures are those of IBM's track capacity tables.
describe.each([
  [
    '3390',
    50,
    [
      [80, 78],
      [512, 49],
      [1024, 33],
      [4096, 12],
      [18452, 3],
      [18453, 2],
      [27998, 2],
      [27999, 1],
      [56664, 1],
    ],
  ],
  [
    '3380',
    53,
    [
      [80, 83],
      [512, 46],
      [1024, 31],
      [4096, 10],
      [15476, 3],
      [23476, 2],
      [23477, 1],
      [47476, 1],
    ],
  ],
  [
    '3350',
    47,
    [
      [80, 72],
      [512, 27],
      [4096, 4],
      [6233, 3],
      [9442, 2],
      [9443, 1],
      [19069, 1],
    ],
  ],
  [
    '3330',
    39,
    [
      [80, 61],
      [512, 20],
      [4096, 3],
      [6447, 2],
      [6448, 1],
      [13030, 1],
    ],
  ],
  [
    '2314',
    25,
    [
      [80, 40],
      [512, 11],
      [2298, 3],
      [3520, 2],
      [3522, 1],
      [7294, 1],
    ],
  ],
  [
    '9345',
    45,
    [
      [512, 41],
      [4096, 10],
      [22928, 2],
      [22929, 1],
      [46456, 1],
    ],
  ],
] as const)('a %s', (name, labels, table) => {
  const type = geometryNamed(name)!.type as CkdType;

  test('holds as many records on a track as the real one', () => {
    expect(table.map(([bytes]) => [bytes, recordsPerTrack(type, 0, bytes)])).toEqual(table);
    expect([recordsPerTrack(type, 44, 96), recordsPerTrack(type, 0, type.maxRecordBytes + 1)]).toEqual([labels, 0]);
  });

  test('refuses one more with invalid track format', () => {
    const run = drive(name);
    const write = (record: number) => {
      const id = (number: number) => `00000001${number.toString(16).padStart(2, '0')}`;
      return run(...at(id(record - 1)), [0x1d, `${id(record)} 00 0200`]);
    };
    const fitting = table.find(([bytes]) => bytes === 512)![1];
    for (let record = 1; record <= fitting; record++) expect(write(record).unitStatus).toBe(0x0c);
    expect(write(fitting + 1).sense[1]).toBe(0x40);
  });

  test('reads by classic and by ECKD commands alike', () => {
    const run = written(name);
    expect(run(...at('0001000002'), [0x06, 9]).data).toBe('2222');
    expect(run(extent('40', '00010000', '00010001'), locate('06', '0001000002'), [0x86, 9], [0x86, 9]).data).toBe(
      '3333',
    );
  });
});

describe('classic commands', () => {
  test('find a record by its key on a later track, and update it', () => {
    const run = written();
    run(seek('00010000'), [0xa9, 'a3'], LOOP, [0x05, '44']);
    expect(run(seek('00010000'), [0xc9, 'a2'], LOOP, [0x06, 9]).data).toBe('4400');
  });

  test('read the count, the home address and record 0', () => {
    const run = written();
    expect(run(seek('00010000'), [0x12, 8]).data).toBe('0001000001010002');
    expect(run(seek('00010000'), [0x1a, 5], [0x9a, 5]).data).toBe('0000010001');
    expect(run(seek('00010000'), [0x39, '00010000'], LOOP, [0x16, 16]).data).toBe('0001000000000008' + '00'.repeat(8));
  });

  test('end with unit exception at an end-of-file record', () => {
    expect(written()(...at('0001000102'), [0x06, 9]).unitStatus).toBe(UNIT_EXCEPTION);
  });

  test('erase the rest of the track with a format write', () => {
    const run = written();
    run(...at('0001000000'), [0x1d, '00010000 01 00 0001 55']);
    expect(run(seek('00010000'), [0x5e, 99]).data).toBe('000100000100000155');
  });
});

test('Read Track gives record 0, the records and an end mark, and then the next track', () => {
  const start = [extent('40', '00010000', '00010001'), locate('4c', '0001000000'), [0xde, 200]] as const;
  expect(written()(...start, [0xde, 200]).data).toBe(
    `0001000100000008${'00'.repeat(8)}0001000101010002a333330001000102000000${'ff'.repeat(8)}`,
  );
});

describe('a unit check has its cause in sense bytes 0 and 1, and changes nothing', () => {
  test.each<[string, string, Ccw[]]>([
    ['no record found', '0008', [...at('0001000009'), [0x06, 9]]],
    ['end of cylinder', '0020', [seek('00010000'), [0xa9, 'ff'], LOOP, [0x06, 9]]],
    ['a seek past the volume', '8000', [seek('ffff0000')]],
    ['a seek address that is cut short', '8000', [[0x07, '0000 0001']]],
    ['an unknown command', '8000', [[0xf3, 1]]],
    [
      'a track outside the extent',
      '0004',
      [extent('c0', '00020000', '00020001'), locate('01', '0001000001'), [0x05, '99']],
    ],
    ['Locate Record without Define Extent', '8000', [locate('06', '0001000001')]],
    ['a write without a search', '8000', [seek('00010000'), [0x05, '99']]],
    [
      'a write after Locate Record for reading',
      '8000',
      [extent('c0', '00010000', '00010001'), locate('06', '0001000001'), [0x05, '99']],
    ],
    ['a write under a mask that forbids it', '8002', [[0x1f, '40'], ...at('0001000001'), [0x05, '99']]],
    [
      'a format write under a mask for updates',
      '8002',
      [[0x1f, '80'], ...at('0001000000'), [0x1d, '00010000 01 00 0000']],
    ],
    [
      'record 0 under the usual mask',
      '8002',
      [seek('00010000'), [0x39, '00010000'], LOOP, [0x15, '00010000 00 00 0008']],
    ],
  ])('%s', (_, sense, program) => {
    const run = written();
    const end = run(...program);
    expect([end.unitStatus, end.sense.toString('hex', 0, 2)]).toEqual([UNIT_CHECK, sense]);
    expect(run(...at('0001000001'), [0x06, 9]).data).toBe('1111');
  });

  test('and the place of the head in bytes 5, 6 and 29 to 31', () => {
    const { sense } = drive()(...at('0123000409'), [0x06, 9]);
    expect([sense.toString('hex', 5, 7), sense.toString('hex', 29, 32)]).toEqual(['2314', '012304']);
  });
});

describe('an FBA disk', () => {
  const blocks = (mask: string): Ccw => [0x63, `${mask}00 0200 00000076 00000000 00000003`];

  test('writes and reads across its image groups, and fills a short write with zeros', () => {
    const run = drive('9336');
    run(blocks('c0'), [0x43, '01000003 00000001'], [0x41, 'ab'.repeat(1025)]);
    expect(run(blocks('40'), [0x43, '06000002 00000002'], [0x42, 1024]).data).toBe('ab'.repeat(513) + '00'.repeat(511));
  });

  test('keeps a program within its extent and its mask', () => {
    const run = drive('3370');
    expect(run(blocks('c0'), [0x43, '06000002 00000003']).sense.toString('hex', 0, 2)).toBe('0004');
    expect(run(blocks('40'), [0x43, '01000001 00000000'], [0x41, 'ab']).sense.toString('hex', 0, 2)).toBe('8002');
  });
});
