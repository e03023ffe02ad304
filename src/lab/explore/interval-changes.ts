// What the PUT of a whole control interval has done to the records in it.
import { FormatDamage, isSlotEmpty, recordsOf, type UpdateEvent } from '../../system/workbench.js';

type NamedRecord = Pick<UpdateEvent, 'key' | 'rba' | 'rrn'> & { readonly bytes: Buffer };

/** The same for every update of one record. */
export function recordName({ key, rba, rrn }: Pick<UpdateEvent, 'key' | 'rba' | 'rrn'>): string {
  return key?.toString('latin1') ?? String(rrn ?? rba);
}

/** An update for each record that differs. Nothing if the CI does not hold plain records that can be told apart. */
export function changesIn(update: UpdateEvent): UpdateEvent[] | undefined {
  const before = recordsIn(update, update.before);
  const after = recordsIn(update, update.after);
  if (!before || !after) return undefined;
  return [...new Map([...before, ...after])].flatMap(([name, { key, rba, rrn }]) => {
    const old = before.get(name)?.bytes;
    const now = after.get(name)?.bytes;
    return old && now?.equals(old) ? [] : [{ ...update, key, rba, rrn, before: old, after: now }];
  });
}

function recordsIn(update: UpdateEvent, ci: Buffer | undefined): Map<string, NamedRecord> | undefined {
  const { organization, spanned, compressed, samFormat } = update.acb.attributes.cluster.attributes;
  if (organization === 'VRDS' || spanned || compressed || samFormat) return undefined;
  try {
    return new Map((ci ? named(update, ci) : []).map((record) => [recordName(record), record]));
  } catch (error) {
    if (error instanceof FormatDamage) return undefined;
    throw error;
  }
}

function named({ acb, rba = 0 }: UpdateEvent, ci: Buffer): NamedRecord[] {
  const { organization, keyOffset, keyLength } = acb.attributes.cluster.attributes;
  return recordsOf(ci).flatMap((bytes, slot, slots): NamedRecord[] => {
    if (organization === 'KSDS') return [{ bytes, key: bytes.subarray(keyOffset, keyOffset + keyLength) }];
    if (organization === 'ESDS') return [{ bytes, rba: rba + bytes.byteOffset - ci.byteOffset }];
    return isSlotEmpty(ci, slot) ? [] : [{ bytes, rrn: (rba / ci.length) * slots.length + slot + 1 }];
  });
}
