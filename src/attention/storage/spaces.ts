// Which address space and which addresses a storage command means.
import { hex } from '../../machine/digits.js';
import type { Range } from '../../machine/storage.js';
import { type Partition, STATIC_PARTITIONS } from '../../supervisor/partition.js';
import { STORAGE_MAP } from '../../supervisor/system.js';
import { type Call, Refusal } from '../command.js';
import { MESSAGES } from './messages.js';

/** By partition id, or by space id: 0 to B, and S for the shared areas alone. BG is the default. */
export function spaceNamed(call: Call, id: string | undefined): Partition {
  if (id === 'S') return call.system.attention;
  return call.partition(id !== undefined && /^[0-9AB]$/.test(id) ? STATIC_PARTITIONS[parseInt(id, 16)] : (id ?? 'BG'));
}

export function privateRange({ startAddress, allocationBytes }: Partition): Range {
  return { address: startAddress, length: allocationBytes };
}

/** The addresses that exist in a space, in order. */
export function rangesOf(space: Partition): Range[] {
  return [{ address: 0, length: space.startAddress + space.allocationBytes }, STORAGE_MAP.sva31];
}

export function hexNumber(call: Call, text: string | undefined): number {
  if (text === undefined || !/^[0-9A-F]{1,8}$/.test(text)) throw call.invalid(text, []);
  return parseInt(text, 16);
}

/** As much of the range as exists. Its first byte must. */
export function existingPart(space: Partition, { address, length }: Range): Range {
  const home = rangesOf(space).find((range) => address >= range.address && address < range.address + range.length);
  if (!home) {
    throw new Refusal(MESSAGES.badAddress({ address: hex(address, 8), id: space.id === 'AR' ? 'S' : space.id }));
  }
  return { address, length: Math.min(length, home.address + home.length - address) };
}
