// How many seeds a test tries: a few in `npm test`, and all in `npm run soak`.

export const SOAK = process.env.MODE === 'soak';

/** VSE_SEEDS=17 or VSE_SEEDS=100-199 takes the place of the usual seeds. */
export function seeds(quick: number, soak: number): number[] {
  const [first, last = first] = process.env.VSE_SEEDS?.split('-').map(Number) ?? [1, SOAK ? soak : quick];
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
