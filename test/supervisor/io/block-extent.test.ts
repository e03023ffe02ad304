import { expect, test } from 'vitest';
import { requireStorage } from '../../../src/supervisor/getvis.js';
import { BlockExtent } from '../../../src/supervisor/io/block-extent.js';
import { BareSystem } from '../../support/bare-system.js';

test.each(['3390', '3380', '3350', '3330', '2314', '9345', '9336', '3370'])(
  'on a %s, blocks that cross tracks read back as they were formatted and updated',
  async (type) => {
    const bare = new BareSystem();
    const extent = new BlockExtent(bare.addDisk(0x140, 'WORK01', type), { start: 12, count: 400 }, 4096, 2048);
    await bare.run(function* (task) {
      const areas = Array.from({ length: 40 }, () => requireStorage(task, 4096));
      const addresses = areas.map((area) => area.address);
      areas.forEach((area, index) => area.bytes.fill(index));
      yield* extent.format(task, 0, addresses.slice(0, 12));
      yield* extent.format(task, 12, addresses.slice(12));
      yield* extent.write(task, 11, addresses.slice(1, 4));
      yield* extent.read(task, 10, addresses.slice(0, 5));
      expect(areas.slice(0, 5).map(({ bytes }) => [bytes[0], bytes[4095]])).toEqual(
        [10, 1, 2, 3, 14].map((n) => [n, n]),
      );
    });
  },
);
